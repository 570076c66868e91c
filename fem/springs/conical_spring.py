"""A coil spring whose radius falls evenly with the angle, as a rod along its own curve.

The large end is clamped at z = 0. The load acts down the axis, on a rigid arm from the small end.
"""

from dataclasses import replace
from functools import partial
from math import ceil
from typing import Any, Literal

import numpy as np
from numpy import ndarray
from numpy.polynomial import Chebyshev

from fem import Field, converge, rising_orders
from fem.beams.sections import peak_normal_stress, torsion, tube_field
from fem.beams.spatial import RodState, SpaceRod, carried
from fem.inputs import from_inputs
from fem.solution import Location, Resolution, Sample, Solution
from meshes.sections import area_and_inertias, section_of
from meshes.springs.coil import Coil

Theory = Literal["torsion", "rod", "curved"]

# A section's peak shear is the slowest value to converge, and lower orders never meet a usual tolerance.
_SCHEDULE = rising_orders(first=6, last=11)


class _Wire:
    """The twist of the wire at a few radii, and between them by interpolation in the curvature squared."""

    def __init__(self, coil: Coil, resolution: Resolution, curved: bool) -> None:
        self._coil = coil
        self._taper = (coil.large_radius / coil.small_radius) ** 2 - 1
        varies = curved and self._taper > 1e-9
        count = resolution.order - 3 + resolution.level if varies else 1
        shares = (1 - np.cos(np.linspace(0, np.pi, count))) / 2
        radii = coil.large_radius / np.sqrt(1 + self._taper * shares)
        # The peak is at the large end. Elsewhere only the constant matters, and it converges far sooner.
        coarse = resolution._replace(order=resolution.order - 2)
        self.at_large_end = torsion(coil.wire, resolution, coil.large_radius if curved else np.inf)
        twists = [self.at_large_end, *(torsion(coil.wire, coarse, float(radius)) for radius in radii[1:])]
        self._constant = Chebyshev.fit(shares, [twist.constant for twist in twists], count - 1, domain=[0, 1])
        # Stress times radius is nearly linear in the radius, which few points can draw.
        self._drawn = radii[::-1], (radii * [twist.peak_shear for twist in twists])[::-1]

    def constant(self, angle: ndarray) -> ndarray:
        share = ((self._coil.large_radius / self._coil.radius(angle)) ** 2 - 1) / max(self._taper, 1e-9)
        return np.asarray(self._constant(share))

    def drawn_shear(self, angle: ndarray) -> ndarray:
        radii, products = self._drawn
        radius = np.clip(self._coil.radius(angle), radii[0], radii[-1])
        return np.interp(radius, radii, products) / radius


def _sample(
    theory: Theory, coil: Coil, load: float, shear_modulus: float, poisson: float, resolution: Resolution
) -> Sample:
    wire = _Wire(coil, resolution, theory == "curved")
    _, *inertias = area_and_inertias(coil.wire)

    def compliance(angle: ndarray, cells: ndarray) -> ndarray:
        """Direct shear has no entry of its own, as the curved wire's constant includes it."""
        values = np.zeros((*angle.shape, 6))
        values[..., 3] = 1 / (shear_modulus * wire.constant(angle))
        if theory != "torsion":
            values[..., 4:] = 1 / (2 * (1 + poisson) * shear_modulus * np.array(inertias))
        return values

    breaks = np.linspace(0, coil.sweep, ceil(2 * coil.turns) * 2**resolution.level + 1)
    rod = SpaceRod(coil.curve, compliance, breaks, resolution.order - 1)
    first = np.zeros(1, int)
    root, tip = coil.curve(breaks[[0, -1]], first).position
    thrust = carried(tip * [-1, -1, 0]) @ [0, 0, -1, 0, 0, 0]
    loads = np.zeros((len(breaks), 6, 1))
    loads[-1, :, 0] = load * thrust
    state = rod.solve(loads, [(0, component) for component in range(6)])
    # The torque and both bending moments grow with the radius, so they peak at the large end.
    at_root = state.section_loads(breaks[:1], first)[0, :, 0]
    shear = float(abs(at_root[3]) * wire.at_large_end.peak_shear)
    values = {"peak_shear": shear, "deflection": float(thrust @ state.movements[-1, :, 0])}
    locations = {"peak_shear": Location(f"the large end, {wire.at_large_end.place}", tuple(root))}
    if theory != "torsion":
        values["bending_stress"] = float(peak_normal_stress(coil.wire, at_root * [0, 0, 0, 0, 1, 1]))
        locations["bending_stress"] = Location("the large end", tuple(root))
    scales = {"bending_stress": values["peak_shear"]}
    draw = partial(_draw, coil, wire, state)
    return Sample(values, rod.unknowns, draw, locations, scales, bodies=[state.body])


def _draw(coil: Coil, wire: _Wire, state: RodState) -> Field:
    angle = np.linspace(0, coil.sweep, int(np.clip(36 * coil.turns, 72, 1600)))
    cells = np.minimum((angle / coil.sweep * state.rod.count).astype(int), state.rod.count - 1)
    shear = np.abs(state.section_loads(angle, cells)[:, 3, 0]) * wire.drawn_shear(angle)
    return tube_field(state, coil.wire, angle, cells, shear[:, None], "peak shear of the section")


def _solve(
    theory: Theory, load: float, shear_modulus: float, poisson: float, tolerance: float, **shape: Any
) -> Solution:
    wire = section_of(shape["wire_radius"], 0.0, shape["wire_width"], shape["wire_height"])
    coil = from_inputs(Coil, shape, wire=wire)
    if theory == "torsion":
        coil = replace(coil, pitch=0.0)
    return converge(partial(_sample, theory, coil, load, shear_modulus, poisson), tolerance, _SCHEDULE)


twisted = partial(_solve, "torsion")
rod = partial(_solve, "rod")
curved = partial(_solve, "curved")
