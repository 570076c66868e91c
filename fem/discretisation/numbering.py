"""How the unknowns of a mesh are numbered and ordered. Parts of one shape share all of it, so it is kept."""

from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np
from numpy import ndarray
from scipy.sparse import coo_array
from scipy.sparse.csgraph import reverse_cuthill_mckee
from skfem import MeshQuad
from skfem.assembly import Dofs

from fem.discretisation.quad_element import quad_shapes

_SMALL = 40  # cells; for more, the index arrays are large and the solve dwarfs their cost


class Band(NamedTuple):
    """The free edge unknowns in banded order, and where the condensed cell matrices' entries go."""

    free: ndarray
    source: ndarray
    target: ndarray
    width: int


class Numbering:
    """scikit-fem's numbering of one connectivity and order, one component after another."""

    def __init__(self, topology: MeshQuad, order: int, components: int) -> None:
        shapes = quad_shapes(order)
        self._topology = topology
        self.scalar = Dofs(topology, shapes.element)
        self.signs = shapes.signs(topology)
        self.size = components * int(self.scalar.N)
        offsets = int(self.scalar.N) * np.arange(components)
        self.cell_dofs = self.scalar.element_dofs.T[None] + offsets[:, None, None]
        by_cell = self.cell_dofs.swapaxes(0, 1)
        self.outer = by_cell[:, :, : shapes.on_edges].reshape(topology.nelements, -1)
        self.inner = by_cell[:, :, shapes.on_edges :].reshape(topology.nelements, -1)
        self._last_band: tuple[bytes, Band] | None = None

    @cached_property
    def _mean_rank(self) -> ndarray:
        """For each edge unknown, the mean rank of its cells in a Cuthill-McKee sweep; NaN for the others."""
        first, second = self._topology.f2t[:, self._topology.f2t[1] >= 0]
        neighbours = coo_array((np.ones(len(first)), (first, second)), shape=(len(self.outer),) * 2)
        rank = np.argsort(reverse_cuthill_mckee(neighbours.tocsr()))
        uses = np.bincount(self.outer.ravel(), minlength=self.size)
        total = np.bincount(self.outer.ravel(), np.repeat(rank, self.outer.shape[1]), self.size)
        return np.where(uses > 0, total / np.maximum(uses, 1), np.nan)

    def band(self, fixed: ndarray) -> Band:
        """The lower band's layout with these unknowns held."""
        key, last = fixed.tobytes(), self._last_band
        if last is None or last[0] != key:
            last = self._last_band = key, self._new_band(fixed)
        return last[1]

    def _new_band(self, fixed: ndarray) -> Band:
        rank = self._mean_rank.copy()
        rank[fixed] = np.nan
        free = np.flatnonzero(~np.isnan(rank))
        free = free[np.argsort(rank[free], kind="stable")]
        position = np.full(self.size, -1)
        position[free] = np.arange(len(free))
        rows, columns = position[self.outer][:, :, None], position[self.outer][:, None, :]
        source = np.flatnonzero((columns >= 0) & (rows >= columns))
        width = int((rows - columns).ravel()[source].max()) + 1
        return Band(free, source, (columns * (width - 1) + rows).ravel()[source], width)


def numbering(topology: MeshQuad, order: int, components: int) -> Numbering:
    if topology.nelements > _SMALL:
        return Numbering(topology, order, components)
    return _shared(tuple(topology.t.ravel().tolist()), order, components)


@lru_cache(maxsize=32)
def _shared(vertices: tuple[int, ...], order: int, components: int) -> Numbering:
    cells = np.array(vertices).reshape(4, -1)
    return Numbering(MeshQuad(np.zeros((2, cells.max() + 1)), cells, validate=False), order, components)
