"""A strip of unit width over equally spaced ribs: half a span, from a rib to the middle."""

from collections.abc import Callable
from functools import partial

import numpy as np
from numpy import ndarray
from skfem import BilinearForm
from skfem.element import DiscreteField

from fem import Field, converge
from fem.beams.straight import curvature, euler_bernoulli, line_load, slope, timoshenko
from fem.discretisation.basis import LineBasis, continuous_basis, hermite_basis
from fem.mechanics.mindlin_plate import Plate
from fem.solution import Body, Location, Resolution, Sample, Solution
from fem.solvers.linear import LinearSystem, buckling_if
from meshes.field import level_beam_field
from meshes.structured.grading import graded, halved

Shape = Callable[[DiscreteField], tuple[ndarray, ndarray, ndarray]]  # deflection, rotation and moment


def beam(
    pitch: float, thickness: float, pressure: float, membrane_force: float, modulus: float, tolerance: float
) -> Solution:
    """An Euler-Bernoulli beam-column."""
    return converge(partial(beam_sample, pitch, thickness, pressure, membrane_force, modulus), tolerance)


def beam_sample(
    pitch: float, thickness: float, pressure: float, membrane_force: float, modulus: float, at: Resolution
) -> Sample:
    """One discretisation of `beam`."""
    rigidity = modulus * thickness**3 / 12
    line = hermite_basis(_breaks(pitch, membrane_force, rigidity, at.level), at.order)
    strip = _stable_solution(partial(euler_bernoulli, rigidity), membrane_force, line, pressure)
    return _sample(strip, lambda u: (u, slope(u), rigidity * curvature(u)), pitch, thickness, membrane_force)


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
        line = continuous_basis(_breaks(pitch, membrane_force, sheet.rigidity, at.level), at.order, 2)
        form = partial(timoshenko, sheet.rigidity, sheet.shear_stiffness)
        strip = _stable_solution(form, membrane_force, line, pressure)
        return _sample(
            strip, lambda u: (u[0], u[1], sheet.rigidity * slope(u)[1]), pitch, thickness, membrane_force
        )

    return converge(sample, tolerance)


def _breaks(pitch: float, membrane_force: float, rigidity: float, level: int) -> ndarray:
    # Under tension the bending gathers in a layer at the rib.
    layer = np.sqrt(rigidity / membrane_force) if membrane_force > 0 else pitch
    return halved(graded(min(pitch / 4, 1.5 * layer), pitch / 2, growth=2.5), level)


def _stable_solution(
    form: Callable[[float], BilinearForm], tension: float, line: LineBasis, pressure: float
) -> Body:
    (rib, _), (rib_turn, middle_turn) = line.nodal_dofs[:, [0, -1]]
    with buckling_if(tension < 0, lambda: LinearSystem(form(0.0), line, [rib, middle_turn])):
        if tension < 0:
            # Neighbouring spans buckle in opposite directions, turning on the rib, long before the level shape does.
            LinearSystem(form(tension), line, [rib, middle_turn])
        system = LinearSystem(form(tension), line, [rib, rib_turn, middle_turn])
        return system.solve(line_load(line, pressure))


def _sample(strip: Body, shape: Shape, pitch: float, thickness: float, membrane_force: float) -> Sample:
    membrane = membrane_force / thickness
    # The moment falls steadily from the rib to the middle, so its extremes are at the two ends.
    sags, _, moments = shape(strip.basis.at(strip.solution, np.array([0.0, pitch / 2])))
    bending = 6 * np.abs(moments) / thickness**2

    def draw() -> Field:
        x = np.linspace(0, pitch, 121)
        sag, rotation, moment = shape(strip.basis.at(strip.solution, np.minimum(x, pitch - x)))
        turn, top = rotation * np.sign(pitch / 2 - x), 6 * moment / thickness**2
        return level_beam_field(
            x, thickness, -sag, -turn, (membrane - top, membrane + top), "stress along x"
        ).mirrored(0)

    at_rib = Location("over a rib", (0.0, 0.0))
    peak = at_rib if bending[0] >= bending[1] else Location("in mid-span", (pitch / 2, 0.0))
    values = {"bending_stress": bending[0], "peak_stress": bending.max() + abs(membrane)}
    values["deflection"] = float(sags[1])
    locations = {"bending_stress": at_rib, "peak_stress": peak}
    return Sample(values, strip.basis.N, draw, locations, bodies=[strip])
