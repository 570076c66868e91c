"""Half of an ideal laminated spring with a load on its end, reduced to its natural modes.

The leaves laid side by side make one Euler-Bernoulli beam, clamped at the buckle, whose width falls evenly to
nothing at the end. Its modes are smooth even there, so one cell of high order serves. Down is positive.
"""

from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy import ndarray

from fem import Field
from fem.beams.straight import dense, euler_bernoulli, inertia, slope, unit_stiffness_shapes
from fem.discretisation.assembly import Operator
from fem.discretisation.basis import hermite_basis
from fem.dynamics.modes import natural_modes
from fem.solution import Body, Location, NoEquilibrium, Resolution, Sample
from meshes.field import level_beam_field

GRAVITY = 9.80665
_ORDERS = (4, 5, 6, 8, 10, 12, 15, 19, 24, 30, 38, 48, 60, 76, 96)


@dataclass(frozen=True)
class Spring:
    """`load` is the weight on one end."""

    half_length: float
    leaves: float
    width: float
    thickness: float
    modulus: float
    density: float
    load: float

    def schedule(self, frequency: float) -> list[list[Resolution]]:
        """Rising orders, of which the first already resolves the bending waves of this frequency."""
        slowness = np.sqrt(12 * self.density / self.modulus) / self.thickness
        first = 8 + self.half_length * np.sqrt(frequency * slowness) if self.density else 0
        orders = [order for order in _ORDERS if order >= first]
        if len(orders) < 3:
            raise NoEquilibrium(
                "the spring is shaken so fast that its bending waves are too short to resolve"
            )
        return [[Resolution(0, order) for order in orders]]


class Modes:
    """Every mode of the discrete spring that carries mass, scaled to unit stiffness.

    `tip` is each mode's deflection at the load, and `inertia` its load under a unit acceleration of the whole.
    """

    def __init__(self, spring: Spring, order: int) -> None:
        self.spring = spring
        self.line = line = hermite_basis([0.0, spring.half_length], order)

        def area(x: ndarray) -> ndarray:
            return spring.leaves * spring.width * spring.thickness * (1 - x / spring.half_length)

        self._form = euler_bernoulli(lambda x: spring.modulus * area(x) * spring.thickness**2 / 12)
        mass, ends = dense(inertia(lambda x: spring.density * area(x)), line), line.nodal_dofs[0]
        mass[ends[1], ends[1]] += spring.load / GRAVITY
        frequencies, shapes = natural_modes(unit_stiffness_shapes(self._form, line, pinned=False), mass)
        count = None if spring.density else 1
        self.frequencies, self.shapes = frequencies[:count], shapes[:, :count]
        momentum = mass[ends].sum(axis=0)  # of the whole at unit speed
        self.mass = float(momentum[ends].sum())
        self.tip = self.shapes[ends[1]]
        self.inertia = momentum @ self.shapes
        self.at_rest = GRAVITY * self.inertia
        self.period = float(2 * np.pi / frequencies[0])

    def stresses(self, x: ndarray) -> ndarray:
        """Each mode's stress on the upper face, as (points, modes)."""
        return self.spring.modulus * self.spring.thickness / 2 * self.line.probe(x, 2) @ self.shapes

    def location(self, x: float, when: str = "") -> Location:
        share = x / self.spring.half_length
        if not self.spring.density:
            place = "all along the spring"
        elif 0.005 < share < 0.995:
            place = f"{share:.0%} of the way from the buckle to the end"
        else:
            place = "at the buckle" if share < 0.5 else "at the end"
        return Location(place + when, (x, 0.0))

    def sample(self, values: dict[str, float], locations: dict[str, Location], amounts: ndarray) -> Sample:
        """The spring is drawn, and handed back, with these amounts of its modes."""
        sag, line = self.shapes @ amounts, self.line

        def bodies() -> list[Body]:
            return [Body(line, sag, self._form, Operator(self._form, line) @ sag, line.nodal_dofs[:, 0])]

        return Sample(values, line.N, partial(self._field, amounts), locations, bodies=bodies)

    def _field(self, amounts: ndarray) -> Field:
        x, depth = np.linspace(0, self.spring.half_length, 121), self.spring.thickness
        sag, stress = self.line.at(self.shapes @ amounts, x), self.stresses(x) @ amounts
        return level_beam_field(x, depth, -sag, -slope(sag), (-stress, stress), "bending stress").mirrored(0)
