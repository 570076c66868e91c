"""A strip of unit width over equally spaced ribs: half a span, from a rib to the middle."""

from collections.abc import Callable

import numpy as np
from numpy import ndarray

from fem.convergence import converge
from fem.discretisation.line_element import Line, solve_definite
from fem.mechanics.mindlin_plate import Plate
from fem.post.field import Field, beam_field
from fem.solution import Location, Resolution, Sample, Solution
from meshes.structured.grading import graded, halved

Curve = Callable[[ndarray], ndarray]


def beam(
    pitch: float, thickness: float, pressure: float, membrane_force: float, modulus: float, tolerance: float
) -> Solution:
    """An Euler-Bernoulli beam-column."""
    return converge(
        lambda at: beam_sample(pitch, thickness, pressure, membrane_force, modulus, at), tolerance
    )


def beam_sample(
    pitch: float, thickness: float, pressure: float, membrane_force: float, modulus: float, at: Resolution
) -> Sample:
    """One discretisation of `beam`."""
    rigidity = modulus * thickness**3 / 12
    line = Line(_breaks(pitch, membrane_force, rigidity, at.level), at.order)
    deflection, slope, curvature = (line.operator(derivative) for derivative in range(3))
    stiffness = line.integral(rigidity, curvature, curvature) + line.integral(membrane_force, slope, slope)
    values, slopes = line.node_dofs
    solution = _stable_solution(
        stiffness, line.integral(pressure, deflection), values[0], slopes[0], slopes[-1]
    )
    return _sample(
        pitch,
        thickness,
        membrane_force,
        line.size,
        deflection=lambda x: line.evaluate(solution, x),
        rotation=lambda x: line.evaluate(solution, x, 1),
        moment=lambda x: rigidity * line.evaluate(solution, x, 2),
    )


def plate(
    pitch: float,
    thickness: float,
    pressure: float,
    membrane_force: float,
    modulus: float,
    poisson: float,
    tolerance: float,
) -> Solution:
    """A Reissner-Mindlin plate in cylindrical bending."""
    sheet = Plate(thickness, modulus, poisson)

    def sample(at: Resolution) -> Sample:
        line = Line(_breaks(pitch, membrane_force, sheet.rigidity, at.level), at.order, smooth=False)
        value, derivative = line.operator(0), line.operator(1)
        deflection, rotation = np.kron([1, 0], value), np.kron([0, 1], value)
        slope, curvature = np.kron([1, 0], derivative), np.kron([0, 1], derivative)
        stiffness = (
            line.integral(sheet.rigidity, curvature, curvature)
            + line.integral(sheet.shear_stiffness, slope - rotation, slope - rotation)
            + line.integral(membrane_force, slope, slope)
        )
        rib, middle = line.node_dofs[0, [0, -1]]
        load = line.integral(pressure, deflection)
        sag, turn = _stable_solution(stiffness, load, rib, line.size + rib, line.size + middle).reshape(2, -1)
        return _sample(
            pitch,
            thickness,
            membrane_force,
            2 * line.size,
            deflection=lambda x: line.evaluate(sag, x),
            rotation=lambda x: line.evaluate(turn, x),
            moment=lambda x: sheet.rigidity * line.evaluate(turn, x, 1),
        )

    return converge(sample, tolerance)


def _breaks(pitch: float, membrane_force: float, rigidity: float, level: int) -> ndarray:
    # Under tension the bending gathers in a layer at the rib.
    layer = np.sqrt(rigidity / membrane_force) if membrane_force > 0 else pitch
    return halved(graded(min(pitch / 4, 1.5 * layer), pitch / 2, growth=2.5), level)


def _stable_solution(stiffness: ndarray, load: ndarray, rib: int, rib_turn: int, middle_turn: int) -> ndarray:
    # Neighbouring spans buckle in opposite directions, turning on the rib, long before the level shape does.
    solve_definite(stiffness, load, [rib, middle_turn])
    return solve_definite(stiffness, load, [rib, rib_turn, middle_turn])


def _sample(
    pitch: float,
    thickness: float,
    membrane_force: float,
    unknowns: int,
    deflection: Curve,
    rotation: Curve,
    moment: Curve,
) -> Sample:
    membrane = membrane_force / thickness
    # The moment falls steadily from the rib to the middle, so its extremes are at the two ends.
    ends = np.array([0.0, pitch / 2])
    bending = 6 * np.abs(moment(ends)) / thickness**2

    def draw() -> Field:
        x = np.linspace(0, pitch, 121)
        folded = np.minimum(x, pitch - x)
        sag, turn = deflection(folded), rotation(folded) * np.sign(pitch / 2 - x)
        top = 6 * moment(folded) / thickness**2
        faces = (membrane - top, membrane + top)
        span = beam_field(
            np.array([x, 0 * x]), thickness, np.array([0 * x, -sag]), -turn, faces, "stress along x"
        )
        return span.mirrored(0)

    at_rib = Location("over a rib", (0.0, 0.0))
    peak = at_rib if bending[0] >= bending[1] else Location("in mid-span", (pitch / 2, 0.0))
    values = {
        "deflection": float(deflection(ends)[1]),
        "bending_stress": bending[0],
        "peak_stress": bending.max() + abs(membrane),
    }
    return Sample(values, unknowns, draw, {"bending_stress": at_rib, "peak_stress": peak})
