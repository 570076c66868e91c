"""Nested substructures: a superelement is condensed once, and then used at many places and in mirror image.

An unknown is a column of four integers: an identity, two coordinates on a lattice, and the axis whose
mirror changes its sign (0 or 1, or `EVEN`). Superelements join where identity and coordinates agree.
"""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy import ndarray
from scipy.linalg.blas import dtrsm
from scipy.linalg.lapack import dpotrf

from fem.solvers.singular import SingularMatrix

EVEN = 2
MIRRORS = ((1, 1), (-1, 1), (1, -1), (-1, -1))
_LATTICE = 4096  # above any coordinate


def lattice_unknowns(basis: Any, pitches: ndarray, turns_with: Sequence[int] | ndarray) -> ndarray:
    """A basis's unknowns, on a lattice that is 2 at the origin, even at every half pitch, and odd between."""
    halves = basis.doflocs[:2] / (pitches[:, None] / 2)
    lattice, axes = 2 + np.floor(halves + 1e-9) + np.ceil(halves - 1e-9), np.zeros(basis.N, int)
    axes[basis.element_dofs] = np.resize(turns_with, basis.Nbfun)[:, None]
    return np.vstack([np.arange(basis.N), lattice.astype(int), axes])


class Placed(NamedTuple):
    """A superelement whose point X lies at `origin` + `mirror` · X."""

    superelement: "Superelement"
    origin: tuple[int, int] = (0, 0)
    mirror: tuple[int, int] = (1, 1)


class Copies(NamedTuple):
    """Every use of a superelement: its own unknowns (unknowns, uses), and its origins and mirrors (2, uses)."""

    values: ndarray
    origins: ndarray
    mirrors: ndarray


class Link(NamedTuple):
    """Where a part's outer unknowns stand among those of the superelement that holds it, and with which signs."""

    part: Placed
    positions: ndarray
    signs: ndarray


class Superelement:
    """A stiffness and load, condensed to the outer unknowns, which follow the first `inner` ones.

    Raises SingularMatrix unless the inner ones' stiffness is definite. If none raises, the whole is stable.
    """

    def __init__(
        self, unknowns: ndarray, stiffness: ndarray, load: ndarray, inner: int, links: Sequence[Link] = ()
    ) -> None:
        self.outer, self.links = unknowns[:, inner:], links
        self.height: int = 1 + max((link.part.superelement.height for link in links), default=0)
        self.eliminated: int = inner + sum(link.part.superelement.eliminated for link in links)
        self.stiffness, self.load = stiffness[inner:, inner:], load[inner:]
        self._lower, self._coupling = np.zeros((0, 0)), np.zeros((0, len(load) + 1))
        if inner:
            self._lower, failed = dpotrf(stiffness[:inner, :inner], lower=True)
            if failed:
                raise SingularMatrix
            coupled = np.column_stack([stiffness[:inner, inner:], load[:inner]])
            self._coupling = dtrsm(1.0, self._lower, coupled.T, side=1, lower=True, trans_a=True).T
            carried = self._coupling.T @ self._coupling
            self.stiffness, self.load = self.stiffness - carried[:-1, :-1], self.load - carried[:-1, -1]

    def expanded(self, outer: ndarray) -> ndarray:
        """All the unknowns, from columns of outer ones."""
        if not len(self._lower):
            return outer
        remaining = self._coupling[:, -1:] - self._coupling[:, :-1] @ outer
        return np.vstack([dtrsm(1.0, self._lower, remaining, lower=True, trans_a=True), outer])


def merged(parts: Sequence[Placed], is_outer: Callable[[ndarray], ndarray]) -> Superelement:
    """Parts joined into one superelement. `is_outer` picks the unknowns that other superelements will share."""
    moved = [part.superelement.outer.copy() for part in parts]
    for unknowns, part in zip(moved, parts, strict=True):
        unknowns[1:3] = np.array(part.origin)[:, None] + np.array(part.mirror)[:, None] * unknowns[1:3]
    every = np.concatenate(moved, axis=1)
    outer = is_outer(every)
    keys = ((outer * _LATTICE + every[1]) * _LATTICE + every[2]) * 2**32 + every[0]
    _, first, index = np.unique(keys, return_index=True, return_inverse=True)
    size = len(first)
    stiffness, load, links = np.zeros((size, size)), np.zeros(size), []
    ends = np.cumsum([unknowns.shape[1] for unknowns in moved])
    for part, mine in zip(parts, np.split(index, ends[:-1]), strict=True):
        signs = np.array([*part.mirror, 1.0])[part.superelement.outer[3]]
        matrix = part.superelement.stiffness
        if part.mirror != (1, 1):
            matrix = matrix * signs * signs[:, None]
        np.add.at(stiffness.ravel(), (mine[:, None] * size + mine).ravel(), matrix.ravel())
        load[mine] += signs * part.superelement.load
        links.append(Link(part, mine, signs[:, None]))
    return Superelement(every[:, first], stiffness, load, size - int(outer[first].sum()), links)


def solved(whole: Placed) -> dict[Superelement, Copies]:
    """The solution in every use of every undivided superelement. The whole has no outer unknowns."""
    start = Copies(np.zeros((0, 1)), np.array(whole.origin)[:, None], np.array(whole.mirror)[:, None])
    waiting, leaves = {whole.superelement: [start]}, {}
    while waiting:
        # Tallest first, so that all the uses of a superelement are known before it is expanded.
        superelement = max(waiting, key=lambda superelement: superelement.height)
        outer, origins, mirrors = (
            np.hstack(arrays) for arrays in zip(*waiting.pop(superelement), strict=True)
        )
        values = superelement.expanded(outer)
        if not superelement.links:
            leaves[superelement] = Copies(values, origins, mirrors)
        for part, positions, signs in superelement.links:
            origin, mirror = np.array([part.origin, part.mirror])[:, :, None]
            uses = Copies(signs * values[positions], origins + mirrors * origin, mirrors * mirror)
            waiting.setdefault(part.superelement, []).append(uses)
    return leaves
