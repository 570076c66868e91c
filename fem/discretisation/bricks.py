"""scikit-fem bases on exactly mapped bricks."""

import numpy as np
from numpy import ndarray
from skfem import FacetBasis
from skfem.assembly import Dofs
from skfem.assembly.basis import AbstractBasis
from skfem.element import DiscreteField

from fem.discretisation.basis import Basis, LazyBasis
from fem.discretisation.elements import ElementHexP, element_of
from fem.discretisation.quadrature import gauss_cell
from meshes.mapping import ExactMapping, determinant, inverse_transposed, locate
from meshes.structured.bricks import FACET_OF_SIDE, BrickMesh, face_points


class BrickBasis(Basis):
    """A displacement on a BrickMesh."""

    def dofs_on(self, boundary: str, *components: int) -> ndarray:
        cells, sides = self.geometry.sides[boundary]
        on_side = self.elem.elem.factors[sides // 2] == sides[:, None] % 2
        dofs = self.dofs.element_dofs.T[cells].reshape(len(cells), -1, 3)
        return np.unique(dofs[on_side][:, components])

    def face(self, name: str) -> "FaceBasis":
        if name not in self._faces:
            self._faces[name] = FaceBasis(self, *self.geometry.sides[name])
        return self._faces[name]


class FaceBasis(LazyBasis, FacetBasis):
    """A solid's basis on `sides` of its `cells`. The normals point out of those cells."""

    def __init__(self, body: Basis, cells: ndarray, sides: ndarray) -> None:
        mesh, count = body.mesh, body.elem.maxdeg + 2
        square, weights = rule = gauss_cell(4, count)
        self.grids = [
            tuple((side % 2,) if k == side // 2 else count for k in range(3)) for side in sides.tolist()
        ]
        AbstractBasis.__init__(self, mesh, body.elem, body.mapping, None, rule, mesh.brefdom, body.dofs, True)
        self.tind = self.tind_normals = cells
        self.find, self.nelems = mesh.t2f[FACET_OF_SIDE[sides], cells], len(cells)
        self.local = face_points(sides, square)
        self.x, self.jacobian = locate(self.mapping, self.local, cells)
        normals, areas = outward_normals(self.jacobian, sides)
        self.dx, self.normals = areas * weights, DiscreteField(normals)


def outward_normals(jacobian: ndarray, sides: ndarray) -> tuple[ndarray, ndarray]:
    """From the Jacobians on one side of each cell: unit normals (3, faces, points), and the area per local area."""
    outward = inverse_transposed(jacobian)[:, sides // 2, np.arange(len(sides))] * (
        2 * (sides[:, None] % 2) - 1
    )
    size = np.linalg.norm(outward, axis=0)
    return outward / size, size * np.abs(determinant(jacobian))


def brick_basis(mesh: BrickMesh, order: int, sliding: str = "") -> BrickBasis:
    """The cells on the boundary `sliding`, and all others of their regions, share only z with those beyond it."""
    element = element_of(ElementHexP, order, 3)
    dofs = Dofs(mesh.topology, element)
    rule = gauss_cell(8, order + 1)
    basis = BrickBasis(mesh.topology, element, ExactMapping(mesh), quadrature=rule, dofs=dofs)
    if np.ptp(np.sign(determinant(basis.jacobian)), axis=1).any():
        raise ValueError("the mesh has a folded cell")
    if sliding:
        parted, number = basis.dofs_on(sliding, 0, 1), np.arange(dofs.N)
        number[parted] = dofs.N + np.arange(len(parted))
        own = np.concatenate([c for c in mesh.regions.values() if np.isin(mesh.sides[sliding][0], c).any()])
        dofs.element_dofs[:, own], dofs.N = number[dofs.element_dofs[:, own]], dofs.N + len(parted)
    return basis
