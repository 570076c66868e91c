"""A rigid, frictionless pin that just fills a hole of radius one, and pushes along x on half a sheet.

The arc of contact does not depend on the load. Over it the pressure is a series in √(1 − t²) U₂ₙ(t), with
t the share of the arc and U Chebyshev's second kind, and closes the gap in Galerkin's sense. Any arc but the
true one needs an infinite pressure at its end, which shows as a last term that does not vanish.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy import ndarray
from skfem import LinearForm
from skfem.element import DiscreteField
from skfem.helpers import dot, grad, mul

from fem.discretisation.assembly import assemble_cases
from fem.discretisation.basis import Basis, BoundaryBasis
from fem.discretisation.quadrature import gauss_line
from fem.mechanics.elasticity import Solid
from fem.solution import Body, NoEquilibrium
from fem.solvers.linear import LinearSystem
from meshes.structured.mapped import side_points

_SLACK = 1e-2  # room for discretisation error in the signs of gap and pressure


@LinearForm
def pin_pressure(v: DiscreteField, w: Any) -> ndarray:
    return -w.pressure * dot(w.n, v)


def hole_arc(basis: Basis, end: float) -> tuple[BoundaryBasis, ndarray]:
    """The basis on the `hole` from angle 0 to `end`, and the angles (sides, points) of its quadrature points.

    They crowd toward `end`, so as to integrate a square root. The mesh must run evenly in angle within each cell.
    """
    cells, sides = basis.geometry.sides["hole"]
    x, y = basis.geometry.locate(cells, side_points(sides, np.array([0.0, 1.0])))[0]
    last, first = np.arctan2(np.abs(y), x).T[:, :, None]
    kept = first[:, 0] < end
    first, last, (along, weights) = first[kept], last[kept], gauss_line(basis.elem.maxdeg + 12)
    start, stop = np.arccos(first / end), np.arccos(np.minimum(last / end, 1.0))
    phase = start + (stop - start) * along
    angle, length = end * np.cos(phase), end * np.sin(phase) * (start - stop) * weights
    return BoundaryBasis(
        basis, cells[kept], sides[kept], (last - angle) / (last - first), length / (last - first)
    ), angle


@dataclass(frozen=True)
class PinContactSolution:
    """The sheet under a unit force on half the pin: the half-angle of contact and the pressure's terms."""

    sheet: Body
    angle: float
    terms: ndarray
    advance: float

    def pressure(self, angle: ndarray) -> ndarray:
        return np.tensordot(self.terms, _pressures(angle / self.angle, len(self.terms)), 1)

    def hoop_stress(self, sheet: Solid, harmonics: int) -> Callable[[ndarray], ndarray]:
        """The stress along the rim as a function of the angle. It has a cusp where the contact ends.

        Hoop stress plus pressure is smooth there, so a short cosine series of that sum converges far
        faster than the elements' own stress at a point.
        """
        whole, touching = (hole_arc(self.sheet.basis, end) for end in (np.pi, self.angle))
        tangent, n = np.array([-np.sin(whole[1]), np.cos(whole[1])]), np.arange(harmonics)
        stretch = sheet.modulus * dot(tangent, mul(grad(whole[0].state(self.sheet.solution).u), tangent))
        squeeze = (1 - sheet.poisson) * self.pressure(touching[1])
        series = sum(
            (values * arc.dx).ravel() @ np.cos(angle.reshape(-1, 1) * n)
            for (arc, angle), values in ((whole, stretch), (touching, squeeze))
        )
        cosines = series * np.where(n == 0, 1, 2) / np.pi
        return lambda angle: np.cos(angle[..., None] * n) @ cosines - self.pressure(angle)

    def touches_on_one_arc(self) -> bool:
        """Whether the pin pulls nowhere on the arc, and cuts into the sheet nowhere outside it."""
        arc, angle = hole_arc(self.sheet.basis, np.pi)
        u, v = np.asarray(arc.state(self.sheet.solution).u)
        gap, pressure = (u - self.advance) * np.cos(angle) + v * np.sin(angle), self.pressure(angle)
        return bool(gap.min() > -_SLACK * self.advance and pressure.min() > -_SLACK * pressure.max())


def _pressures(share: ndarray, count: int) -> ndarray:
    """Each term (count, ...) at shares of the arc."""
    return np.sin(np.multiply.outer(2 * np.arange(count) + 1, np.arccos(np.minimum(share, 1.0))))


class _Trial(NamedTuple):
    """The gap closed over an arc that may be the wrong one."""

    angle: float
    terms: ndarray
    advance: float
    load: ndarray


def solve_contact(system: LinearSystem, guess: float, terms: int) -> PinContactSolution:
    """Find the arc of contact by the secant method, from a `guess` at its half-angle."""
    before, now = (_pressed(system, angle, terms) for angle in (guess - 1e-3, guess))
    for _ in range(30):
        step = now.terms[-1] * (now.angle - before.angle) / (before.terms[-1] - now.terms[-1])
        if abs(step) < 1e-7:
            sheet = system.body(system.factor.solve(now.load), now.load)
            return PinContactSolution(sheet, now.angle, now.terms, now.advance)
        angle = np.clip(now.angle + np.clip(step, -0.2, 0.2), 0.2, 3.0)
        before, now = now, _pressed(system, float(angle), terms)
    raise NoEquilibrium("the arc of contact did not settle")


def _pressed(system: LinearSystem, end: float, count: int) -> _Trial:
    arc, angle = hole_arc(system.stiffness.basis, end)
    loads = assemble_cases(pin_pressure, arc, pressure=_pressures(angle / end, count))
    resultants = loads[:, arc.nodal_dofs[0]].sum(axis=1)
    terms = np.linalg.solve(system.factor.boundary_flexibility(loads), resultants)
    advance = 1 / float(terms @ resultants)
    return _Trial(end, advance * terms, advance, advance * terms @ loads)
