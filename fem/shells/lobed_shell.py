"""A two-lobed boiler as a thin ring of unit length: a quarter of it, from the waist to a lobe's crown."""

import numpy as np
from numpy import ndarray

from fem.beams.curved import cross, ellipse, vector_operator, vector_values
from fem.convergence import converge, rising_orders
from fem.discretisation.line_element import Line
from fem.post.field import Field, beam_field
from fem.post.peaks import Peak
from fem.solution import Location, Resolution, Sample, Solution
from meshes.structured.grading import halved

_CROWN = np.pi / 2
# Few cells of high order: in a thin curved beam, many cells lose digits and low orders lock.
_SCHEDULE = rising_orders(first=8, last=14, levels=2)


def ring(
    radius: float,
    half_height: float,
    thickness: float,
    tie_area: float,
    pressure: float,
    modulus: float,
    tolerance: float,
) -> Solution:
    """The lobes are joined rigidly at the waist, where the ties are a spring."""
    rise = half_height - radius
    waist = -np.arcsin(rise / radius)
    lobe = ellipse(radius, radius, rise)
    tie_stiffness = modulus * tie_area / (radius * np.cos(waist))
    stretching, bending = modulus * thickness, modulus * thickness**3 / 12

    def resultants(stretch: ndarray, turning: ndarray) -> ndarray:
        """Tension and moment. The moment follows the change in 1/ρ, so an arc that only grows has one."""
        return np.array([stretching * stretch, bending * (turning - stretch / radius)])

    def sample(at: Resolution) -> Sample:
        line = Line(halved(np.linspace(waist, _CROWN, 3), at.level), at.order)
        moved, first, second = (vector_operator(line, derivative) for derivative in range(3))
        stretch, _, turning = lobe.strains(line.x[:, None], first, second)
        tension, moment = resultants(stretch, turning)
        load = line.integral(pressure, cross(moved, lobe.position(line.x, 1)[:, :, None]))
        stiffness = line.integral(radius, stretch, tension) + line.integral(radius, turning, moment)
        x_waist = line.node_dofs[0, 0]
        stiffness[x_waist, x_waist] += tie_stiffness / 2  # the other half holds the other lobe
        modes = _symmetric_modes(line, waist)
        reduced = modes.T @ stiffness @ modes
        solution = np.zeros(len(load))
        # The matrix of a thin wall loses digits that its strains keep, so correct from those.
        for _ in range(3):
            unbalanced = load - line.integral(radius * (tension @ solution), stretch)
            unbalanced -= line.integral(radius * (moment @ solution), turning)
            unbalanced[x_waist] -= tie_stiffness / 2 * solution[x_waist]
            solution += modes @ np.linalg.solve(reduced, modes.T @ unbalanced)

        def strains(angle: ndarray, cells: ndarray | None = None) -> tuple[ndarray, ndarray, ndarray]:
            return lobe.strains(angle, *(vector_values(line, solution, angle, k, cells) for k in (1, 2)))

        def stresses(angle: ndarray, cells: ndarray | None = None) -> ndarray:
            """The mid-wall stress, and what bending adds to it on the outer face."""
            tension, moment = resultants(*strains(angle, cells)[::2])
            return np.array([tension / thickness, 6 * moment / thickness**2])

        def draw() -> Field:
            angle = np.linspace(waist, _CROWN, 91)
            mean, bent = stresses(angle)
            axis, shift = lobe.position(angle, 0), vector_values(line, solution, angle)
            faces = (mean + bent, mean - bent)
            quarter = beam_field(axis, thickness, shift, strains(angle)[1], faces, "hoop stress")
            return quarter.mirrored(0).mirrored(1)

        def located(peak: Peak, face: str = "") -> Location:
            angle = np.array(peak.point)
            mean, bent = stresses(np.linspace(waist, _CROWN, 9))
            place = f"{np.degrees(_CROWN - angle[0]):.0f}° from the crown"
            if np.ptp(mean) + np.ptp(bent) <= tolerance * np.abs(mean).max():
                angle, place = np.array([_CROWN]), "alike all round"
            elif min(angle[0] - waist, _CROWN - angle[0]) < 0.01:
                place = "at the waist" if angle[0] < 1 else "at the crown"
            return Location(face + place, tuple(lobe.position(angle, 0)[:, 0]))

        mid_wall = line.peak(lambda angle, cells: np.abs(stresses(angle, cells)[0]))
        bent = line.peak(lambda angle, cells: np.abs(stresses(angle, cells)[1]))
        surface = line.peak(lambda angle, cells: np.abs(stresses(angle, cells)).sum(axis=0))
        face = "outer face, " if stresses(np.array(surface.point)).prod() > 0 else "inner face, "
        tie_force = tie_stiffness * solution[x_waist]
        values = {
            "tie_force": tie_force,
            "tie_stress": tie_force / tie_area,
            "mid_wall_stress": mid_wall.value,
            "peak_stress": surface.value,
            "wall_moment": bent.value * thickness**2 / 6,
        }
        locations = {"peak_stress": located(surface, face), "wall_moment": located(bent)}
        scales = {"wall_moment": pressure * thickness**2}
        return Sample(values, modes.shape[1], draw, locations, scales)

    return converge(sample, tolerance, _SCHEDULE)


def _symmetric_modes(line: Line, waist: float) -> ndarray:
    """Columns that span the displacements whose ends slide on the lines of symmetry without turning."""
    (_, x_crown), (x_slope_waist, _) = line.node_dofs[:, [0, -1]]
    (y_waist, _), (y_slope_waist, y_slope_crown) = line.size + line.node_dofs[:, [0, -1]]
    modes = np.eye(2 * line.size)
    # The wall meets the waist at a slant, and its displacement may change only along its tangent there.
    modes[[x_slope_waist, y_slope_waist], x_slope_waist] = -np.sin(waist), np.cos(waist)
    return np.delete(modes, [x_crown, y_slope_crown, y_waist, y_slope_waist], axis=1)
