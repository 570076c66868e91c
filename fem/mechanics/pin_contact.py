"""A rigid, frictionless pin that just fills a hole of radius one, and pushes along x on half a sheet.

The arc of contact does not depend on the load. Over it the pressure is a series in √(1 − t²) U₂ₙ(t), with
t the share of the arc and U Chebyshev's second kind, and closes the gap in Galerkin's sense. Any arc but the
true one needs an infinite pressure at its end, which shows as a last term that does not vanish.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy import ndarray

from fem.discretisation.quad_element import gauss_line, legendre_table
from fem.discretisation.space import Space
from fem.mechanics.elasticity import Solid
from fem.solution import NoEquilibrium
from fem.solvers.linear import Factor
from meshes.structured.mapped import side_points

_SLACK = 1e-2  # room for discretisation error in the signs of gap and pressure


class Rim:
    """Points on the `hole` from angle 0 to `end`, crowded toward `end` so as to integrate a square root.

    The mesh must run along the hole evenly in angle within each cell.
    """

    def __init__(self, space: Space, end: float) -> None:
        cells, sides = space.mesh.sides["hole"]
        x, y = space.mesh.locate(cells, side_points(sides, np.array([0.0, 1.0])))[0]
        last, first = np.arctan2(np.abs(y), x).T[:, :, None]
        kept = first[:, 0] < end
        self.cells, first, last = cells[kept], first[kept], last[kept]
        along, weights = gauss_line(space.shapes.order + 12)
        start, stop = np.arccos(first / end), np.arccos(np.minimum(last / end, 1.0))
        self.phase = start + (stop - start) * along
        self.angle = end * np.cos(self.phase)
        self.length = end * np.sin(self.phase) * (start - stop) * weights
        self._space, self._sides, self._along = space, sides[kept], (last - self.angle) / (last - first)
        self.local = side_points(self._sides, self._along)

    @property
    def values(self) -> ndarray:
        """The vertex and edge functions (cells, points, functions); the others vanish on the rim."""
        shapes = self._space.shapes
        tabled = shapes.on_sides[0, self._sides] * self._space.signs[self.cells, None]
        return (
            legendre_table(self._along, shapes.order, 0)[0]
            @ _to_legendre(shapes.order)
            @ tabled[..., : shapes.on_edges]
        )


@cache
def _to_legendre(order: int) -> ndarray:
    """The matrix from a polynomial's values at a side's Gauss points to its Legendre series."""
    return np.linalg.pinv(legendre_table(gauss_line(order + 2)[0], order, 0)[0])


@dataclass(frozen=True)
class PinContactSolution:
    """The sheet under a unit force on half the pin: the half-angle of contact and the pressure's terms."""

    space: Space
    solution: ndarray
    angle: float
    terms: ndarray
    advance: float

    def pressure(self, angle: ndarray) -> ndarray:
        phase = np.arccos(np.minimum(angle / self.angle, 1.0))
        return _pressures(phase, len(self.terms)) @ self.terms

    def hoop_stress(self, sheet: Solid, harmonics: int) -> Callable[[ndarray], ndarray]:
        """The stress along the rim as a function of the angle. It has a cusp where the contact ends.

        Hoop stress plus pressure is smooth there, so a short cosine series of that sum converges far
        faster than the elements' own stress at a point.
        """
        whole, touching, n = Rim(self.space, np.pi), Rim(self.space, self.angle), np.arange(harmonics)
        tangent = np.array([-np.sin(whole.angle), np.cos(whole.angle)])
        gradient = self.space.state_at(self.solution, whole.cells, whole.local).jets[:, 1:]
        stretch = sheet.modulus * np.einsum("icq,ijcq,jcq->cq", tangent, gradient, tangent)
        squeeze = (1 - sheet.poisson) * self.pressure(touching.angle)
        series = sum(
            (values * rim.length).ravel() @ np.cos(rim.angle.reshape(-1, 1) * n)
            for rim, values in ((whole, stretch), (touching, squeeze))
        )
        cosines = series * np.where(n == 0, 1, 2) / np.pi
        return lambda angle: np.cos(angle[..., None] * n) @ cosines - self.pressure(angle)

    def touches_on_one_arc(self) -> bool:
        """Whether the pin pulls nowhere on the arc, and cuts into the sheet nowhere outside it."""
        rim = Rim(self.space, np.pi)
        u, v = self.space.state_at(self.solution, rim.cells, rim.local).jets[:, 0]
        gap = (u - self.advance) * np.cos(rim.angle) + v * np.sin(rim.angle)
        pressure = self.pressure(rim.angle)
        return bool(gap.min() > -_SLACK * self.advance and pressure.min() > -_SLACK * pressure.max())


def _pressures(phase: ndarray, count: int) -> ndarray:
    return np.sin(phase[..., None] * (2 * np.arange(count) + 1))


class _Trial(NamedTuple):
    """The gap closed over an arc that may be the wrong one."""

    angle: float
    terms: ndarray
    advance: float
    load: ndarray


def solve_contact(space: Space, stiffness: Factor, guess: float, terms: int) -> PinContactSolution:
    """Find the arc of contact by the secant method, from a `guess` at its half-angle."""
    before, now = (_pressed(space, stiffness, angle, terms) for angle in (guess - 1e-3, guess))
    for _ in range(30):
        step = now.terms[-1] * (now.angle - before.angle) / (before.terms[-1] - now.terms[-1])
        if abs(step) < 1e-7:
            return PinContactSolution(space, stiffness.solve(now.load), now.angle, now.terms, now.advance)
        angle = np.clip(now.angle + np.clip(step, -0.2, 0.2), 0.2, 3.0)
        before, now = now, _pressed(space, stiffness, float(angle), terms)
    raise NoEquilibrium("the arc of contact did not settle")


def _pressed(space: Space, stiffness: Factor, angle: float, count: int) -> _Trial:
    rim = Rim(space, angle)
    normal = np.array([np.cos(rim.angle), np.sin(rim.angle)])
    forces = normal[..., None] * _pressures(rim.phase, count) * rim.length[..., None]
    by_cell = rim.values.swapaxes(1, 2) @ forces
    places = space.cell_dofs[:, rim.cells, : space.shapes.on_edges, None] + space.size * np.arange(count)
    loads = np.bincount(places.ravel(), by_cell.ravel(), count * space.size).reshape(count, -1)
    resultants = forces[0].sum(axis=(0, 1))
    terms = np.linalg.solve(stiffness.boundary_flexibility(loads), resultants)
    advance = 1 / float(terms @ resultants)
    return _Trial(angle, advance * terms, advance, advance * terms @ loads)
