"""The plastic limit load of a sheet: plane stress, von Mises, no hardening, small displacements.

By the kinematic theorem it is the least dissipation of any velocity on which the load does unit work.
The sheet has unit thickness and unit yield stress.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy import ndarray

from fem.discretisation.quad_element import gauss_line, square_grid
from fem.discretisation.space import Space
from fem.post.field import Field, grid_field
from fem.solvers.linear import Factor
from fem.solvers.socp import minimise

# The largest normal stress on the yield ellipse: at it a sheet necks, or thickens, along a line.
NECKING = 2 / np.sqrt(3)

# Three strain rates from the jets, scaled so that their norm is the dissipation.
_RATES = np.zeros((3, 2, 3))
_RATES[0, 0, 1] = _RATES[0, 1, 2] = 1.0
_RATES[1, 0, 1] = _RATES[2, 0, 2] = _RATES[2, 1, 1] = 1 / np.sqrt(3)
_RATES[1, 1, 2] = -1 / np.sqrt(3)
_FLAT = _RATES.reshape(3, 6)


class FrictionlessSupport(NamedTuple):
    """A smooth, fixed support along a boundary: a symmetry plane, or `unilateral` contact.

    The sheet may neck or thicken against it. That jump in velocity is a limit of smooth ones, so it
    leaves the limit load as it is, and spares the mesh a layer that it could never resolve.
    """

    boundary: str
    unilateral: bool


@dataclass(frozen=True)
class Collapse:
    """The multiple of the load at collapse, and its mechanism.

    `usage` is the von Mises stress at the Gauss points (cells, points); where the sheet stays rigid it
    is one of many that are admissible. `shares` are the parts of the dissipation spent against each wall.
    """

    factor: float
    space: Space
    velocity: ndarray
    usage: ndarray
    shares: dict[str, float]

    def field(self, length: float, yield_stress: float) -> Field:
        """The mechanism at the given scale. Its size is arbitrary: it moves by a hundredth of `length`."""
        along = gauss_line(self.space.shapes.order + 1)[0]
        grid = square_grid(np.concatenate([[0.0], along[1:-1], [1.0]]))
        state = self.space.state_at(self.velocity, self.space.mesh.cells, grid)
        movement = state.jets[:, 0] * (0.01 * length / np.abs(state.jets[:, 0]).max())
        stress = yield_stress * self.usage.reshape(-1, len(along), len(along))
        return grid_field(length * state.x, movement, stress, "von Mises stress at collapse")


class _Dissipation:
    """A sum of norms over the Gauss points of the cells, and then over those of the walls."""

    def __init__(
        self, space: Space, load: ndarray, walls: Sequence[FrictionlessSupport], fixed: Sequence[ndarray]
    ) -> None:
        self.space, self.load = space, load
        self._fixed = [np.zeros(0, dtype=int), *fixed]
        self._inside = space.dx.size
        faces = [space.boundary(wall.boundary) for wall in walls]
        sides = [len(face.cells) for face in faces]
        self._cells = np.concatenate([face.cells for face in faces])
        self._dofs = space.cell_dofs[:, self._cells].swapaxes(0, 1).reshape(len(self._cells), -1)
        self._lengths = np.concatenate([face.length for face in faces])
        self.wall_of_side = np.repeat(np.arange(len(walls)), sides)
        # Against a wall that only pushes, an advance a costs max(a, 0) = (|a| + a)/2.
        self._pushes = np.repeat([wall.unilateral for wall in walls], sides)[:, None]
        advance = np.concatenate([np.einsum("fcq,cqn->cqfn", f.outward / f.length, f.values) for f in faces])
        strength = np.where(self._pushes, NECKING / 2, NECKING)[:, :, None]
        self._jumps = strength * advance.reshape(*self._lengths.shape, -1)
        self.weights = np.concatenate([space.dx.ravel(), self._lengths.ravel()])
        self.linear = self._wall_forces(self._pushes * 1.0)

    def rates(self, velocity: ndarray) -> ndarray:
        rates = np.zeros((3, len(self.weights)))
        rates[:, : self._inside] = _FLAT @ self.space.state(velocity).jets.reshape(6, -1)
        rates[0, self._inside :] = self._wall_rates(velocity).ravel()
        return rates

    def forces(self, stresses: ndarray) -> ndarray:
        flux = (_FLAT.T @ stresses[:, : self._inside]).reshape(2, 3, *self.space.dx.shape)
        on_walls = stresses[0, self._inside :].reshape(self._lengths.shape)
        return self.space.vector(flux) + self._wall_forces(on_walls)

    def solver(self, moduli: ndarray) -> Callable[[ndarray], ndarray]:
        tensor = np.kron(_FLAT, _FLAT).T @ moduli[:, :, : self._inside].reshape(9, -1)
        matrices = self.space.matrices(tensor.reshape(2, 3, 2, 3, *self.space.dx.shape))
        springs = moduli[0, 0, self._inside :].reshape(self._lengths.shape) * self._lengths
        on_walls = (self._jumps.swapaxes(1, 2) * springs[:, None]) @ self._jumps
        for cell, matrix in zip(self._cells, on_walls, strict=True):
            matrices[cell] += matrix.reshape(matrices.shape[1:])
        return Factor(self.space, matrices, self._fixed).solve

    def spent_on_sides(self, velocity: ndarray) -> ndarray:
        jumps = self._wall_rates(velocity)
        return ((np.abs(jumps) + self._pushes * jumps) * self._lengths).sum(axis=1)

    def _wall_rates(self, velocity: ndarray) -> ndarray:
        return (self._jumps @ velocity[self._dofs][:, :, None])[:, :, 0]

    def _wall_forces(self, stresses: ndarray) -> ndarray:
        forces = (stresses * self._lengths)[:, None] @ self._jumps
        return np.bincount(self._dofs.ravel(), forces.ravel(), self.space.size)


def collapse(
    space: Space,
    load: ndarray,
    walls: Sequence[FrictionlessSupport],
    fixed: Sequence[ndarray] = (),
    gap: float = 1e-6,
) -> Collapse:
    """The collapse under a multiple of `load`, on one wall or more, found to the relative `gap`."""
    problem = _Dissipation(space, load, walls, fixed)
    value, velocity, stresses = minimise(problem, gap)
    usage = np.linalg.norm(stresses[:, : space.dx.size], axis=0).reshape(space.dx.shape)
    spent = np.bincount(problem.wall_of_side, problem.spent_on_sides(velocity))
    shares = {wall.boundary: float(part / value) for wall, part in zip(walls, spent, strict=True)}
    return Collapse(value, space, velocity, usage, shares)
