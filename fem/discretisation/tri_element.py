"""scikit-fem's hierarchical quadrilateral, and a triangle that joins it along shared edges at every order.

Functions are listed by vertex, then by side with rising degree, then those inside. Sides run anticlockwise.
"""

from functools import cache

import numpy as np
from numpy import ndarray
from numpy.polynomial.legendre import legder, legvander
from skfem.element import ElementH1
from skfem.refdom import RefTri

from fem.discretisation.quad_element import gauss_square, quad_shapes
from meshes.imported.mesh import cell_grid

_COMPLEX_STEP = 1e-30
_LEAST_TABULATED = 3


class ElementTriP(ElementH1):
    """A scikit-fem triangle of any order, whose side functions are those of ElementQuadP.

    scikit-fem's own triangles stop at order 4, and are not hierarchical.
    """

    nodal_dofs = 1
    refdom = RefTri

    def __init__(self, order: int) -> None:
        self.maxdeg, self.facet_dofs, self.interior_dofs = order, order - 1, (order - 1) * (order - 2) // 2
        self.dofnames = ["u"] * (1 + self.facet_dofs + self.interior_dofs)
        self.doflocs = np.concatenate(
            [RefTri.p.T, np.full((3 * self.facet_dofs + self.interior_dofs, 2), np.nan)]
        )
        # An integrated Legendre polynomial is t (1 − t) times a multiple of a Legendre polynomial's slope.
        degree = np.arange(2, order + 1)
        scale = -4 * np.sqrt(degree - 0.5) / (degree * (degree - 1))
        self._kernels = legder(np.eye(order + 1))[:, degree - 1] * scale

    def _values(self, u: ndarray, v: ndarray) -> ndarray:
        order, weights = self.maxdeg, [1 - u - v, u, v]
        ends = [(weights[start], weights[end]) for start, end in RefTri.facets]
        sides = [(a * b)[..., None] * legvander(b - a, order - 1) @ self._kernels for a, b in ends]
        across = v[..., None] * legvander(2 * v - 1, order)
        inside = [sides[0][..., : order - 2 - j] * across[..., j : j + 1] for j in range(order - 2)]
        return np.concatenate([np.stack(weights, axis=-1), *sides, *inside], axis=-1)

    def jets(self, local: ndarray) -> ndarray:
        """All functions at once, with their two derivatives: (3, ..., functions)."""
        u, v = local
        by_u, by_v = (
            self._values(u + 1j * _COMPLEX_STEP, v + 0j),
            self._values(u + 0j, v + 1j * _COMPLEX_STEP),
        )
        return np.array([by_u.real, by_u.imag / _COMPLEX_STEP, by_v.imag / _COMPLEX_STEP])

    def lbasis(self, local: ndarray, index: int) -> tuple[ndarray, ndarray]:
        function = self.jets(local)[..., index]
        return function[0], function[1:]


_triangle = cache(ElementTriP)


def _quadrilateral_jets(order: int, local: ndarray) -> ndarray:
    if order >= _LEAST_TABULATED:
        return quad_shapes(order).jets(local)
    # The lower orders are the first functions of each group.
    return quad_shapes(_LEAST_TABULATED).jets(local)[..., [0, 1, 2, 3] + [4, 6, 8, 10, 12] * (order - 1)]


def jets(corners: int, order: int, local: ndarray) -> ndarray:
    """Each function's value and two local derivatives (3, ..., functions) at points (2, ...)."""
    table = _triangle(order).jets(local) if corners == 3 else _quadrilateral_jets(order, local)
    for side in range(2, corners):  # these run clockwise in scikit-fem, so their odd functions change sign
        first = corners + side * (order - 1)
        table[..., first + 1 : first + order - 1 : 2] *= -1
    return table


def line_values(along: ndarray, order: int) -> ndarray:
    """What a side's functions are on that side: start, end, then rising degree."""
    return jets(4, order, np.array([along, 0 * along]))[0][..., [0, 1, *range(4, 3 + order)]]


@cache
def quadrature(corners: int, order: int) -> tuple[ndarray, ndarray, ndarray]:
    """Gauss points, their weights and the jets there; one point more each way than straight cells need."""
    square, weights = gauss_square(order + 2)
    points = cell_grid(corners, square)
    return points, weights * (1 - square[1] if corners == 3 else 1), jets(corners, order, points)
