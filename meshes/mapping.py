"""Exact geometry as a scikit-fem Mapping. Raising the order cannot see geometry error, so there must be none."""

from typing import Any, Protocol

import numpy as np
from numpy import ndarray
from skfem import MappingAffine
from skfem.helpers import cross, det, inv
from skfem.mapping import Mapping

from meshes.inverse_map import find_cells, local_points

_COFACTOR_SIGNS = np.array([[1.0, -1.0], [-1.0, 1.0]])[:, :, None, None]


class Geometry(Protocol):
    """Curved cells over the straight scikit-fem mesh through their corners."""

    @property
    def topology(self) -> Any: ...

    def locate(self, cells: ndarray, local: ndarray) -> tuple[ndarray, ndarray]:
        """Positions (axes, cells, points) and Jacobians (axes, axes, cells, points) of local points."""


class ExactMapping(Mapping):
    """Local points X are (axes, points), the same in every cell, or (axes, cells, points)."""

    def __init__(self, geometry: Geometry) -> None:
        self.mesh, self.geometry = geometry.topology, geometry
        self.dim = self.mesh.dim()

    def F(self, X: ndarray, tind: ndarray | None = None) -> ndarray:
        return locate(self, X, tind)[0]

    def DF(self, X: ndarray, tind: ndarray | None = None) -> ndarray:
        return locate(self, X, tind)[1]

    def detDF(self, X: ndarray, tind: ndarray | None = None) -> ndarray:
        return det(self.DF(X, tind))

    def invDF(self, X: ndarray, tind: ndarray | None = None) -> ndarray:
        return inv(self.DF(X, tind))

    def invF(self, x: ndarray, tind: ndarray | None = None) -> ndarray:
        cells = np.arange(self.mesh.nelements) if tind is None else tind
        return local_points(self.geometry.locate, cells, x, len(self.mesh.t))[0]

    def find(self, x: ndarray) -> tuple[ndarray, ndarray]:
        """The cells (points) that hold points (axes, points), and the local coordinates (axes, points) there."""
        cells, local = find_cells(self.geometry.locate, np.full(self.mesh.nelements, len(self.mesh.t)), x)
        if (cells < 0).any():
            raise ValueError(f"the point {x[:, cells.argmin()]} is outside the mesh")
        return cells, local

    def _along_facets(self, X: ndarray, find: ndarray | None) -> tuple[ndarray, ndarray]:
        facets = np.arange(self.mesh.nfacets) if find is None else np.asarray(find)
        cells = self.mesh.f2t[0, facets]
        corners = (self.mesh.t[:, None, cells] == self.mesh.facets[:, facets]).argmax(axis=0)
        places = self.mesh.refdom.p[:, corners, None].swapaxes(0, 1)
        steps = places[[1, -1][: len(X)]] - places[0]  # a face's vertices are listed round it
        x, jacobian = locate(
            self, places[0] + sum(step * along for step, along in zip(steps, X, strict=True)), cells
        )
        return x, (jacobian * steps[:, None]).sum(axis=2)

    def G(self, X: ndarray, find: ndarray | None = None) -> ndarray:
        return self._along_facets(X, find)[0]

    def detDG(self, X: ndarray, find: ndarray | None = None) -> ndarray:
        tangents = self._along_facets(X, find)[1]
        return np.linalg.norm(tangents[0] if len(tangents) == 1 else cross(*tangents), axis=0)

    def normals(self, X: ndarray, tind: ndarray, find: ndarray, t2f: ndarray) -> ndarray:
        local = self.mesh.refdom.normals[(t2f[:, tind] == np.asarray(find)).argmax(axis=0)]
        normals = np.einsum("ijcq,ci->jcq", self.invDF(X, tind), local)
        return normals / np.linalg.norm(normals, axis=0)


def locate(mapping: Any, local: ndarray, cells: ndarray | None) -> tuple[ndarray, ndarray]:
    """Positions and Jacobians under any scikit-fem mapping, in one call where that is quicker."""
    cells = np.arange(mapping.mesh.nelements) if cells is None else cells
    if isinstance(mapping, ExactMapping):
        return mapping.geometry.locate(cells, local)
    if isinstance(mapping, MappingAffine):
        jacobian = mapping.A[:, :, cells, None].repeat(local.shape[-1], axis=-1)
        shared = local if local.ndim == 3 else local[:, None]
        return (jacobian * shared).sum(axis=1) + mapping.b[:, cells, None], jacobian
    return mapping.F(local, cells), mapping.DF(local, cells)


def determinant(jacobian: ndarray) -> ndarray:
    return jacobian[0, 0] if len(jacobian) == 1 else det(jacobian)


def inverse_transposed(jacobian: ndarray) -> ndarray:
    if len(jacobian) != 2:
        return 1 / jacobian if len(jacobian) == 1 else inv(jacobian).swapaxes(0, 1)
    cofactors = jacobian[::-1, ::-1] * _COFACTOR_SIGNS
    return cofactors / (jacobian[0, 0] * cofactors[0, 0] + jacobian[0, 1] * cofactors[0, 1])
