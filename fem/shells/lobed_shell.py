"""A two-lobed boiler as a thin ring of unit length: a quarter of it, from the waist to a lobe's crown."""

import numpy as np
from numpy import ndarray

from fem import Field, assemble, converge, peak_in_cells, rising_orders
from fem.beams.curved import CurvedBeam
from fem.discretisation.basis import LineBasis, line_basis
from fem.discretisation.elements import ElementLineHermiteP, ElementVectorRotated, element_of
from fem.post.maximise import Peak
from fem.solution import Location, Resolution, Sample, Solution
from fem.solvers.linear import LinearSystem, Spring
from meshes.curves import ellipse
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
    lobe = CurvedBeam(ellipse(radius, radius, rise), modulus, thickness, relief=1 / radius)
    tie_stiffness = modulus * tie_area / (radius * np.cos(waist))

    def sample(at: Resolution) -> Sample:
        line = _basis(waist, at)
        (x_waist, x_crown), (y_waist, _), _, (turn_waist, turn_crown) = line.nodal_dofs[:, [0, -1]]
        # The other half holds the other lobe.
        tie = Spring(tie_stiffness / 2, 1.0 * (np.arange(line.N) == x_waist))
        system = LinearSystem(lobe.stiffness, line, [y_waist, turn_waist, x_crown, turn_crown], tie)
        quarter = system.solve(assemble(lobe.inner_pressure, line, pressure=pressure))

        def stresses(angle: ndarray) -> ndarray:
            return lobe.stresses(line.at(quarter.solution, angle), angle)

        def largest(parts: list[int]) -> Peak:
            return peak_in_cells(quarter, lambda at: np.abs(lobe.stresses(at.u, at.x[0])[parts]).sum(axis=0))

        def draw() -> Field:
            angle = np.linspace(waist, _CROWN, 91)
            return lobe.field(line.at(quarter.solution, angle), angle).mirrored(0).mirrored(1)

        def located(peak: Peak, face: str = "") -> Location:
            angle = np.array(peak.point)
            mean, bent = stresses(np.linspace(waist, _CROWN, 9))
            place = f"{np.degrees(_CROWN - angle[0]):.0f}° from the crown"
            if np.ptp(mean) + np.ptp(bent) <= tolerance * np.abs(mean).max():
                angle, place = np.array([_CROWN]), "alike all round"
            elif min(angle[0] - waist, _CROWN - angle[0]) < 0.01:
                place = "at the waist" if angle[0] < 1 else "at the crown"
            return Location(face + place, tuple(lobe.position(angle, 0)[:, 0]))

        mid_wall, bent, surface = largest([0]), largest([1]), largest([0, 1])
        face = "outer face, " if stresses(np.array(surface.point)).prod() > 0 else "inner face, "
        tie_force = tie_stiffness * quarter.solution[x_waist]
        values = {
            "tie_force": tie_force,
            "tie_stress": tie_force / tie_area,
            "mid_wall_stress": mid_wall.value,
            "peak_stress": surface.value,
            "wall_moment": bent.value * thickness**2 / 6,
        }
        locations = {"peak_stress": located(surface, face), "wall_moment": located(bent)}
        scales = {"wall_moment": pressure * thickness**2}
        return Sample(values, line.N, draw, locations, scales, bodies=[quarter])

    return converge(sample, tolerance, _SCHEDULE)


def _basis(waist: float, at: Resolution) -> LineBasis:
    """The wall meets the waist at a slant, so the displacement's slope there is taken along and across it."""
    breaks = halved(np.linspace(waist, _CROWN, 3), at.level)
    axes = np.tile(np.eye(2), (len(breaks) - 1, at.order + 1, 1, 1))
    axes[0, 1] = [[-np.sin(waist), np.cos(waist)], [np.cos(waist), np.sin(waist)]]
    return line_basis(breaks, ElementVectorRotated(element_of(ElementLineHermiteP, at.order), axes))
