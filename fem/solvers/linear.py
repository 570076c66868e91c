"""Direct solves: cell interiors condensed out, then banded Cholesky on what is left."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from numpy import ndarray
from scipy.linalg import cholesky_banded
from scipy.linalg.lapack import dpbtrs, dtbtrs, dtrtri

from fem.discretisation.space import Space, apply
from fem.solution import Buckled


class Spring(NamedTuple):
    """A spring to ground, stretched by `pattern` · solution."""

    stiffness: float
    pattern: ndarray

    def force(self, solution: ndarray) -> ndarray:
        return self.stiffness * (self.pattern @ solution) * self.pattern


def _each_times(matrices: ndarray, vectors: ndarray) -> ndarray:
    return (matrices @ vectors[:, :, None])[:, :, 0]


def _shared_times(kinds: ndarray) -> Callable[[ndarray, ndarray], ndarray]:
    """The product of each cell's vector with the matrix of its kind, one whole kind at a time."""
    order = np.argsort(kinds)
    place = np.empty_like(kinds)
    place[order] = np.arange(len(kinds)) - np.searchsorted(kinds[order], kinds[order])

    def times(matrices: ndarray, vectors: ndarray) -> ndarray:
        grouped = np.zeros((len(matrices), place.max() + 1, vectors.shape[1]))
        grouped[kinds, place] = vectors
        return (grouped @ matrices.swapaxes(1, 2))[kinds, place]

    return times


class Factor:
    """A factored stiffness, with the `fixed` unknowns held at zero. Raises Buckled unless it is definite.

    Cells that are alike may share a matrix: `kinds` then gives each cell's index into `matrices`.
    """

    def __init__(
        self,
        space: Space,
        matrices: ndarray,
        fixed: Sequence[ndarray],
        spring: Spring | None = None,
        kinds: ndarray | None = None,
    ) -> None:
        cells, split = len(matrices), space.shapes.on_edges
        self._size, self._outer, self._inner = space.size, space.layout.outer, space.layout.inner
        outer, inner = self._outer.shape[1], self._inner.shape[1]
        band = space.layout.band(np.concatenate(fixed))
        self._free = band.free
        self._times = _each_times if kinds is None else _shared_times(kinds)
        try:
            lower = np.linalg.cholesky(matrices[:, :, split:, :, split:].reshape(cells, inner, inner))
            for factor in lower:
                factor[:] = dtrtri(factor.T, overwrite_c=True)[0].T
            self._inverse = lower
            self._coupling = self._inverse @ matrices[:, :, split:, :, :split].reshape(cells, inner, outer)
            condensed = matrices[:, :, :split, :, :split].reshape(cells, outer, outer)
            condensed = condensed - self._coupling.swapaxes(1, 2) @ self._coupling
            if kinds is not None:
                condensed = condensed[kinds]
            banded = np.bincount(band.target, condensed.ravel()[band.source], len(band.free) * band.width)
            self._band = cholesky_banded(banded.reshape(-1, band.width).T, True, True, check_finite=False)
        except np.linalg.LinAlgError as error:
            raise Buckled("the stiffness is not positive definite") from error
        self._spring = spring
        self._pulled = self._solve_body(spring.pattern) if spring else np.zeros(0)

    def solve(self, load: ndarray) -> ndarray:
        """The displacement under a load vector."""
        solution = self._solve_body(load)
        if self._spring:
            stiffness, pattern = self._spring
            solution -= self._pulled * (pattern @ solution) / (1 / stiffness + pattern @ self._pulled)
        return solution

    def boundary_flexibility(self, loads: ndarray) -> ndarray:
        """The work of each of the loads (loads, unknowns) on the displacement under each other.

        They must act on boundaries only. Cell interiors then take no part, and half a banded solve is enough.
        """
        ordered = loads[:, self._free]
        start = ordered.any(axis=0).argmax()  # the solve gives zeros until it meets a load
        half = dtbtrs(self._band[:, start:], ordered[:, start:].T, uplo="L")[0]
        flexibility = half.T @ half
        if self._spring:
            stiffness, pattern = self._spring
            stretch = loads @ self._pulled
            flexibility -= np.outer(stretch, stretch) / (1 / stiffness + pattern @ self._pulled)
        return flexibility

    def _solve_body(self, load: ndarray) -> ndarray:
        inner = self._times(self._inverse, load[self._inner])
        carried = self._times(self._coupling.swapaxes(1, 2), inner).ravel()
        reduced = load - np.bincount(self._outer.ravel(), carried, self._size)
        solution = np.zeros(self._size)
        solution[self._free] = dpbtrs(self._band, reduced[self._free], lower=True)[0]
        inner -= self._times(self._coupling, solution[self._outer])
        solution[self._inner] = self._times(self._inverse.swapaxes(1, 2), inner)
        return solution


class LinearSystem:
    """A linear problem, factored once and solved for any number of loads."""

    def __init__(
        self, space: Space, tensor: ndarray, fixed: Sequence[ndarray], spring: Spring | None = None
    ) -> None:
        self._space, self._tensor, self._spring = space, tensor, spring
        self._factor = Factor(space, space.matrices(tensor), fixed, spring)

    def forces(self, solution: ndarray) -> ndarray:
        """The stiffness times a solution; less the load, these are the reactions."""
        forces = self._space.vector(apply(self._tensor, self._space.state(solution).jets))
        return forces + self._spring.force(solution) if self._spring else forces

    def solve(self, load: ndarray) -> ndarray:
        """The displacement under a load vector."""
        solution = self._factor.solve(load)
        # Thin walls lose digits in the matrices but not in the stresses, so correct from those.
        for _ in range(8):
            correction = self._factor.solve(load - self.forces(solution))
            solution += correction
            if np.abs(correction).max() <= 1e-7 * np.abs(solution).max():
                break
        return solution
