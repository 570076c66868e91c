"""The one direct solver. It condenses the cells' interiors out, and factors a band, a sparse matrix or fronts."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy import ndarray
from scipy.linalg.lapack import dpbtrf, dpbtrs, dpotrf, dtbtrs, dtrtri
from scipy.sparse.linalg import splu

from fem.discretisation.assembly import sparse_matrix
from fem.discretisation.bricks import BrickBasis
from fem.solvers.multifrontal import Multifrontal
from fem.solvers.ordering import band, nested_dissection
from fem.solvers.singular import SingularMatrix

Batches = ndarray | Iterable[ndarray]


def inverse_cholesky(matrices: ndarray) -> ndarray:
    """L⁻¹ of each matrix L Lᵀ in a stack."""
    inverses = np.array(matrices, order="C")
    for matrix in inverses if inverses.size else ():  # in place, and LAPACK sees the transpose
        if dpotrf(matrix.T, overwrite_a=True)[1] or dtrtri(matrix.T, overwrite_c=True)[1]:
            raise SingularMatrix
    return inverses


def _each_times(matrices: ndarray, vectors: ndarray) -> ndarray:
    return (matrices @ vectors[:, :, None])[:, :, 0]


class Factor:
    """Cell matrices, whole or in batches, factored with the `fixed` unknowns held at zero.

    Raises SingularMatrix unless they are positive definite. With `definite` false they need only be regular.
    If they are known to be `stable`, a sparse factor's pivots are not read, which would double its memory.
    """

    def __init__(
        self, basis: Any, matrices: Batches, fixed: ndarray, definite: bool = True, stable: bool = False
    ) -> None:
        dofs, self._size = basis.element_dofs.T, int(basis.N)
        given = [matrices] if isinstance(matrices, ndarray) else matrices
        self._fronts = None
        if definite and isinstance(basis, BrickBasis):
            self._fronts = Multifrontal(dofs, self._size, given, fixed)
            return
        split = basis.Nbfun - basis.elem.interior_dofs * definite
        is_fixed = np.zeros(self._size, dtype=bool)
        is_fixed[fixed] = True
        if not split or is_fixed[dofs[:, split:]].any():
            split = basis.Nbfun
        self._outer, self._inner = dofs[:, :split], dofs[:, split:]
        batches = [_condensed(batch, split) for batch in given]
        self._inverse, self._coupling, condensed = (
            np.concatenate(parts) if len(parts) > 1 else parts[0] for parts in zip(*batches, strict=True)
        )
        del batches
        self._band = self._sparse = None
        if definite and (layout := band(self._outer, fixed, self._size)):
            self._free = layout.free
            size = len(layout.free) * layout.width
            entries = np.bincount(layout.target, condensed.ravel()[layout.source], size)
            self._band, failed = dpbtrf(entries.reshape(-1, layout.width).T, lower=True, overwrite_ab=True)
            if failed:
                raise SingularMatrix
            return
        order = np.unique(self._outer)
        if definite:
            centres = np.asarray(basis.global_coordinates()).mean(axis=-1)
            order = nested_dissection(self._outer, centres, self._size)
        self._free = order[~is_fixed[order]]
        position = np.full(self._size, -1)
        position[self._free] = np.arange(len(self._free))
        matrix = sparse_matrix(condensed, position[self._outer], len(self._free))
        del condensed
        self._sparse = _sparse_factor(matrix, definite, stable)

    def solve(self, load: ndarray) -> ndarray:
        """The solution under a load (unknowns). Bricks and indefinite factors also take (unknowns, cases)."""
        if self._fronts:
            return self._fronts.solve(load)
        solution = np.zeros(load.shape)
        if self._inner.size:
            inner = _each_times(self._inverse, load[self._inner])
            carried = _each_times(self._coupling.swapaxes(1, 2), inner)
            load = load - np.bincount(self._outer.ravel(), carried.ravel(), self._size)
        if self._sparse is not None:
            solution[self._free] = self._sparse.solve(load[self._free])
        elif len(self._free):
            solution[self._free] = dpbtrs(self._band, load[self._free], lower=True)[0]
        if self._inner.size:
            inner -= _each_times(self._coupling, solution[self._outer])
            solution[self._inner] = _each_times(self._inverse.swapaxes(1, 2), inner)
        return solution

    def boundary_flexibility(self, loads: ndarray) -> ndarray:
        """The work of each of the loads (loads, unknowns) on the solution under each other.

        They must act on boundaries only. Cell interiors then take no part, and half a banded solve is enough.
        """
        ordered = loads[:, self._free]
        if self._sparse is not None:
            return ordered @ self._sparse.solve(ordered.T)
        start = ordered.any(axis=0).argmax()  # the solve gives zeros until it meets a load
        half = dtbtrs(self._band[:, start:], ordered[:, start:].T, uplo="L")[0]  # type: ignore[index]
        return half.T @ half


def _condensed(matrices: ndarray, split: int) -> tuple[ndarray, ndarray, ndarray]:
    """For cells whose interior unknowns follow `split`: L⁻¹ of those, L⁻¹ times their coupling, and what is left."""
    inverse = inverse_cholesky(matrices[:, split:, split:])
    coupling = inverse @ matrices[:, split:, :split]
    return inverse, coupling, matrices[:, :split, :split] - coupling.swapaxes(1, 2) @ coupling


def _sparse_factor(matrix: Any, definite: bool, stable: bool) -> Any:
    try:
        if not definite:
            return splu(matrix)
        factor = splu(matrix, "NATURAL", diag_pivot_thresh=0, options={"SymmetricMode": True})
    except RuntimeError as error:
        raise SingularMatrix from error
    if not stable and not (factor.U.diagonal() > 0).all():
        raise SingularMatrix
    return factor


def solve_banded(matrices: ndarray, dofs: ndarray, first: float) -> ndarray:
    """For cell matrices whose unknowns are in banded order already: the others, with no load and the `first` given."""
    size = int(dofs.max()) + 1
    rows, columns = dofs[:, :, None], dofs[:, None]
    lower = (rows >= columns) & (matrices != 0)
    offsets = (rows - columns)[lower]
    width = int(offsets.max()) + 1
    places = np.broadcast_to(columns, lower.shape)[lower] * width + offsets
    entries = np.bincount(places, matrices[lower], size * width)
    entries, load = entries.reshape(size, width), np.zeros(size + width)
    load[:width] = -first * entries[0]
    if size == 1:
        return np.zeros(0)
    band, failed = dpbtrf(entries[1:].T, lower=True, overwrite_ab=True)
    if failed:
        raise SingularMatrix
    return dpbtrs(band, load[1:size], lower=True)[0]
