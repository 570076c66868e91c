"""The plastic limit load of a sheet: plane stress, von Mises, no hardening, small displacements.

By the kinematic theorem it is the least dissipation of any velocity on which the load does unit work.
The sheet has unit thickness and unit yield stress.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy import ndarray
from skfem import BilinearForm, LinearForm
from skfem.element import DiscreteField
from skfem.helpers import dot, grad, mul

from fem.discretisation.assembly import Operator, assemble
from fem.discretisation.basis import Basis, BoundaryBasis
from fem.discretisation.quadrature import gauss_line, square_grid
from fem.solution import Body
from fem.solvers.factor import Factor
from fem.solvers.linear import Fixed, Solver, held
from fem.solvers.socp import minimise
from meshes.field import Field, grid_field

# The largest normal stress on the yield ellipse: at it a sheet necks, or thickens, along a line.
NECKING = 2 / np.sqrt(3)


def flow(u: DiscreteField) -> ndarray:
    """Three strain rates, scaled so that their norm is the dissipation."""
    (xx, xy), (yx, yy) = grad(u)
    return np.array([xx + yy, (xx - yy) / np.sqrt(3), (xy + yx) / np.sqrt(3)])


def necking(u: DiscreteField, w: Any) -> ndarray:
    """The same for the jump in velocity against a support."""
    return w.strength * dot(u, w.n)


@LinearForm
def internal_work(v: DiscreteField, w: Any) -> ndarray:
    return dot(w.stress, flow(v))


@BilinearForm
def viscous_work(u: DiscreteField, v: DiscreteField, w: Any) -> ndarray:
    """Each step of the cone solver is a flow problem with moduli of its own at every point."""
    return dot(mul(w.moduli, flow(u)), flow(v))


@LinearForm
def support_work(v: DiscreteField, w: Any) -> ndarray:
    return w.stress * necking(v, w)


@BilinearForm
def viscous_support_work(u: DiscreteField, v: DiscreteField, w: Any) -> ndarray:
    return w.modulus * necking(u, w) * necking(v, w)


class FrictionlessSupport(NamedTuple):
    """A fixed support along a boundary: a symmetry plane, or `unilateral` contact.

    The sheet may neck or thicken against it. That jump in velocity is a limit of smooth ones, so it
    leaves the limit load as it is, and spares the mesh a layer that it could never resolve.
    """

    boundary: str
    unilateral: bool


@dataclass(frozen=True)
class Collapse:
    """The multiple of the load at collapse, and its mechanism, whose solution is a velocity.

    `usage` is the von Mises stress at the Gauss points (cells, points); where the sheet stays rigid it
    is one of many that are admissible. `shares` are the parts of the dissipation spent against each support.
    """

    factor: float
    mechanism: Body
    usage: ndarray
    shares: dict[str, float]

    def field(self, length: float, yield_stress: float) -> Field:
        """The mechanism at the given scale. Its size is arbitrary: it moves by a hundredth of `length`."""
        along = gauss_line(self.mechanism.basis.elem.maxdeg + 1)[0]
        grid = square_grid(np.concatenate([[0.0], along[1:-1], [1.0]]))
        state = self.mechanism.at(np.arange(len(self.usage)), grid)
        movement = state.u * (0.01 * length / np.abs(state.u).max())
        stress = yield_stress * self.usage.reshape(-1, len(along), len(along))
        return grid_field(length * state.x, movement, stress, "von Mises stress at collapse")


class _Dissipation:
    """A sum of norms over the Gauss points of the cells, and then over those of the supports."""

    def __init__(
        self, basis: Basis, load: ndarray, supports: Sequence[FrictionlessSupport], fixed: Fixed
    ) -> None:
        self.basis, self.load, self._fixed, self._inside = basis, load, held(fixed), basis.dx.size
        sides = [basis.geometry.sides[support.boundary] for support in supports]
        self._face = face = BoundaryBasis(basis, *np.hstack(sides), *gauss_line(basis.elem.maxdeg + 2))  # type: ignore[call-arg]
        self.support_of_side = np.repeat(np.arange(len(supports)), [each.shape[1] for each in sides])
        # Against unilateral contact, an advance a costs max(a, 0) = (|a| + a)/2.
        self._pushes = np.array([support.unilateral for support in supports], float)[
            self.support_of_side, None
        ]
        self._strength = NECKING / (1 + self._pushes) * np.ones(face.dx.shape)
        self.weights = np.concatenate([basis.dx.ravel(), face.dx.ravel()])
        self.linear = assemble(
            support_work, face, stress=self._pushes * np.ones(face.dx.shape), strength=self._strength
        )

    def _split(self, values: ndarray) -> tuple[ndarray, ndarray]:
        """Values at all points, as those in the cells and those on the supports, where only the first counts."""
        inside = values[..., : self._inside].reshape(values.shape[:-1] + self.basis.dx.shape)
        return inside, values.reshape(-1, len(self.weights))[0, self._inside :].reshape(self._face.dx.shape)

    def _jumps(self, velocity: ndarray) -> ndarray:
        return self._strength * dot(self._face.state(velocity).u, self._face.normals)

    def rates(self, velocity: ndarray) -> ndarray:
        rates = np.zeros((3, len(self.weights)))
        rates[:, : self._inside] = flow(self.basis.state(velocity).u).reshape(3, -1)
        rates[0, self._inside :] = self._jumps(velocity).ravel()
        return rates

    def forces(self, stresses: ndarray) -> ndarray:
        inside, outside = self._split(stresses)
        on_supports = assemble(support_work, self._face, stress=outside, strength=self._strength)
        return assemble(internal_work, self.basis, stress=inside) + on_supports

    def solver(self, moduli: ndarray) -> Solver:
        inside, outside = self._split(moduli)
        supports = Operator(viscous_support_work, self._face, modulus=outside, strength=self._strength)
        matrices = Operator(viscous_work, self.basis, moduli=inside).batches([supports])
        return Factor(self.basis, matrices, self._fixed).solve

    def spent_on_sides(self, velocity: ndarray) -> ndarray:
        jumps = self._jumps(velocity)
        return ((np.abs(jumps) + self._pushes * jumps) * self._face.dx).sum(axis=1)


def collapse(
    basis: Basis, load: ndarray, supports: Sequence[FrictionlessSupport], fixed: Fixed = (), gap: float = 1e-6
) -> Collapse:
    """The collapse under a multiple of `load`, on one support or more, found to the relative `gap`."""
    problem = _Dissipation(basis, load, supports, fixed)
    value, velocity, stresses = minimise(problem, gap)
    usage = np.linalg.norm(stresses[:, : basis.dx.size], axis=0).reshape(basis.dx.shape)
    spent = np.bincount(problem.support_of_side, problem.spent_on_sides(velocity))
    shares = {support.boundary: float(part / value) for support, part in zip(supports, spent, strict=True)}
    return Collapse(value, Body(basis, velocity), usage, shares)
