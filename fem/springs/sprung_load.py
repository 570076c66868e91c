"""Half of an ideal laminated spring with a load on its end, reduced to its natural modes.

The leaves laid side by side make one Euler-Bernoulli beam, clamped at the buckle, whose width falls evenly to
nothing at the end. Its modes are smooth even there, so one cell of high order serves. Down is positive.
"""

from dataclasses import dataclass

import numpy as np
from numpy import ndarray

from fem.discretisation.line_element import Line
from fem.dynamics.modes import natural_modes, unit_stiffness_basis
from fem.post.field import Field, beam_field
from fem.solution import Location, NoEquilibrium, Resolution

GRAVITY = 9.80665
_ORDERS = (4, 5, 6, 8, 10, 12, 15, 19, 24, 30, 38, 48, 60, 76, 96)


@dataclass(frozen=True)
class Spring:
    """`breadth` is that of all the leaves together, and `load` the weight on one end."""

    half_length: float
    breadth: float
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
        self.line = line = Line([0.0, spring.half_length], order)
        area = spring.breadth * spring.thickness * (1 - line.x / spring.half_length)
        rigidity = spring.modulus * area * spring.thickness**2 / 12
        basis = unit_stiffness_basis(
            np.sqrt(rigidity * line.dx)[:, None] * line.operator(2), line.node_dofs[:, 0]
        )
        masses = np.append(spring.density * area * line.dx, spring.load / GRAVITY)
        deflections = line.operator(0, np.append(line.x, spring.half_length))
        frequencies, shapes = natural_modes(basis, np.sqrt(masses)[:, None] * deflections)
        count = None if spring.density else 1
        self.frequencies, self.shapes = frequencies[:count], shapes[:, :count]
        self.mass = float(masses.sum())
        self.tip = deflections[-1] @ self.shapes
        self.inertia = masses @ deflections @ self.shapes
        self.at_rest = GRAVITY * self.inertia
        self.period = float(2 * np.pi / frequencies[0])

    def stresses(self, x: ndarray) -> ndarray:
        """Each mode's stress on the upper face, as (points, modes)."""
        return self.spring.modulus * self.spring.thickness / 2 * self.line.operator(2, x) @ self.shapes

    def location(self, x: float, when: str = "") -> Location:
        share = x / self.spring.half_length
        if not self.spring.density:
            place = "all along the spring"
        elif 0.005 < share < 0.995:
            place = f"{share:.0%} of the way from the buckle to the end"
        else:
            place = "at the buckle" if share < 0.5 else "at the end"
        return Location(place + when, (x, 0.0))

    def field(self, amounts: ndarray) -> Field:
        """The whole spring, one leaf deep, with these amounts of its modes."""
        x = np.linspace(0, self.spring.half_length, 121)
        sag, slope = (self.line.evaluate(self.shapes @ amounts, x, derivative) for derivative in (0, 1))
        stress = self.stresses(x) @ amounts
        axis, displacement = np.array([x, 0 * x]), np.array([0 * x, -sag])
        half = beam_field(
            axis, self.spring.thickness, displacement, -slope, (-stress, stress), "bending stress"
        )
        return half.mirrored(0)
