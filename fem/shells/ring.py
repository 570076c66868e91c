"""An elliptic boiler as a thin ring of unit length: extensible, rigid in shear, loaded on its mid-line."""

import numpy as np
from numpy import ndarray

from fem.beams.curved import cross, ellipse, vector_operator, vector_values
from fem.convergence import converge
from fem.discretisation.line_element import Line, solve_definite
from fem.post.field import Field, beam_field
from fem.shells.results import wall_sample
from fem.solution import Resolution, Sample, Solution
from meshes.shells.elliptic_wall import QUARTER, ellipse_angles
from meshes.structured.grading import halved


def ring(
    semi_major: float,
    semi_minor: float,
    thickness: float,
    pressure: float,
    modulus: float,
    tolerance: float,
    tie_area: float | None = None,
) -> Solution:
    """A quarter of the ring; ties, if any, are a spring at the end of the minor axis."""
    quarter = ellipse(semi_major, semi_minor)
    tie_stiffness = modulus * (tie_area or 0.0) / semi_minor

    def sample(at: Resolution) -> Sample:
        line = Line(halved(ellipse_angles(semi_major, semi_minor, thickness), at.level), at.order + 1)
        moved, first, second = (vector_operator(line, derivative) for derivative in range(3))
        stretch, _, bend = quarter.strains(line.x[:, None], first, second)
        velocity = quarter.position(line.x, 1)
        speed = np.linalg.norm(velocity, axis=0)
        stiffness = line.integral(modulus * thickness * speed, stretch, stretch)
        stiffness += line.integral(modulus * thickness**3 / 12 * speed, bend, bend)
        (x_major, x_minor), (x_turn_major, _) = line.node_dofs[:, [0, -1]]
        (y_major, y_minor), (_, y_turn_minor) = line.size + line.node_dofs[:, [0, -1]]
        stiffness[y_minor, y_minor] += tie_stiffness / 2  # the other half holds the next quarter
        load = line.integral(pressure, cross(moved, velocity[:, :, None]))
        solution = solve_definite(stiffness, load, [y_major, x_turn_major, x_minor, y_turn_minor])

        def derivative(angle: ndarray, order: int, cells: ndarray | None = None) -> ndarray:
            return vector_values(line, solution, angle, order, cells)

        def faces(angle: ndarray, cells: ndarray | None = None) -> ndarray:
            """Hoop stress on the outer and the inner face."""
            strain, _, curvature = quarter.strains(
                angle, derivative(angle, 1, cells), derivative(angle, 2, cells)
            )
            return modulus * np.array(
                [strain + curvature * thickness / 2, strain - curvature * thickness / 2]
            )

        def draw() -> Field:
            angle = np.linspace(0, QUARTER, 91)
            _, rotation, _ = quarter.strains(angle, derivative(angle, 1), derivative(angle, 2))
            outer, inner = faces(angle)
            axis, shift = quarter.position(angle, 0), derivative(angle, 0)
            return beam_field(axis, thickness, shift, rotation, (outer, inner), "hoop stress")

        peak = line.peak(lambda angle, cells: np.abs(faces(angle, cells)).max(axis=0))
        where = np.array(peak.point)
        face = ("outer", "inner")[int(np.abs(faces(where)).argmax())]
        return wall_sample(
            axis_changes=(solution[x_major], solution[y_minor]),
            mid_wall_stress=(load - stiffness @ solution)[y_major] / thickness,
            peak=(peak.value, f"{face} face", quarter.position(where, 0)[:, 0]),
            tie=(tie_stiffness * solution[y_minor], tie_area) if tie_area else None,
            unknowns=len(solution),
            draw_quarter=draw,
        )

    return converge(sample, tolerance)
