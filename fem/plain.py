"""The same weak forms in scikit-fem's own words: the readable twins that the fast route is held to."""

from typing import Any

import numpy as np
from numpy import ndarray
from skfem import Basis, BilinearForm, ElementQuadP, ElementVector
from skfem.element import DiscreteField
from skfem.helpers import ddot, div, dot, grad, sym_grad
from skfem.mapping import Mapping

from fem.discretisation.quad_element import quad_shapes
from fem.mechanics.elasticity import Solid
from fem.mechanics.mindlin_plate import Plate
from meshes.structured.mapped import MappedMesh


class ExactMapping(Mapping):
    """A mapped mesh's exact geometry, as scikit-fem asks for it."""

    def __init__(self, mapped: MappedMesh) -> None:
        self.mesh, self._mapped = mapped.topology, mapped

    def _locate(self, local: ndarray, cells: ndarray | None) -> tuple[ndarray, ndarray]:
        return self._mapped.locate(self._mapped.cells if cells is None else cells, local)

    def F(self, X: ndarray, tind: ndarray | None = None) -> ndarray:
        return self._locate(X, tind)[0]

    def detDF(self, X: ndarray, tind: ndarray | None = None) -> ndarray:
        return np.linalg.det(self._locate(X, tind)[1].transpose(2, 3, 0, 1))

    def invDF(self, X: ndarray, tind: ndarray | None = None) -> ndarray:
        return np.linalg.inv(self._locate(X, tind)[1].transpose(2, 3, 0, 1)).transpose(2, 3, 0, 1)


class OrientedQuadP(ElementQuadP):
    """ElementQuadP with its odd edge functions turned to agree between neighbours."""

    def gbasis(self, mapping: Any, X: ndarray, i: int, tind: ndarray | None = None) -> tuple[DiscreteField]:
        (field,) = super().gbasis(mapping, X, i, tind)
        sign = quad_shapes(self.p).signs(mapping.mesh)[slice(None) if tind is None else tind, i, None]
        return (DiscreteField(sign * np.asarray(field), grad=sign * field.grad),)


def plain_basis(mesh: MappedMesh, order: int, components: int) -> Basis:
    """A vector basis with the fast route's cells, order and quadrature; its components are interleaved."""
    shapes = quad_shapes(order)
    element = ElementVector(OrientedQuadP(order), components)
    quadrature = (shapes.points, shapes.weights)
    return Basis(mesh.topology, element, ExactMapping(mesh), quadrature=quadrature, disable_doflocs=True)


def solid_form(solid: Solid) -> BilinearForm:
    shear = solid.modulus / (2 * (1 + solid.poisson))
    lame = (
        2 * shear * solid.poisson / (1 - solid.poisson * (1 if solid.idealisation == "plane-stress" else 2))
    )

    def plane(u: Any, v: Any, _: Any) -> ndarray:
        return 2 * shear * ddot(sym_grad(u), sym_grad(v)) + lame * div(u) * div(v)

    def axisymmetric(u: Any, v: Any, w: Any) -> ndarray:
        radius = w.x[0]
        hoop_u, hoop_v = u[0] / radius, v[0] / radius
        stretching = 2 * shear * (ddot(sym_grad(u), sym_grad(v)) + hoop_u * hoop_v)
        return (stretching + lame * (div(u) + hoop_u) * (div(v) + hoop_v)) * radius

    return BilinearForm(axisymmetric if solid.idealisation == "axisymmetric" else plane)


def plate_form(plate: Plate) -> BilinearForm:
    def curvature(u: Any) -> ndarray:
        return (grad(u)[1:] + grad(u)[1:].swapaxes(0, 1)) / 2

    def form(u: Any, v: Any, _: Any) -> ndarray:
        bend_u, bend_v, slope_u, slope_v = curvature(u), curvature(v), grad(u)[0], grad(v)[0]
        bending = (1 - plate.poisson) * ddot(bend_u, bend_v) + plate.poisson * np.trace(bend_u) * np.trace(
            bend_v
        )
        membrane = plate.membrane[0] * slope_u[0] * slope_v[0] + plate.membrane[1] * slope_u[1] * slope_v[1]
        return (
            plate.rigidity * bending
            + plate.shear_stiffness * dot(slope_u - u[1:], slope_v - v[1:])
            + membrane
        )

    return BilinearForm(form)
