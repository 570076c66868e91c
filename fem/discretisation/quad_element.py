"""scikit-fem's hierarchical quadrilateral, tabulated once per order.

A jet is a function's value with its two first derivatives, in that order.
"""

from functools import cache, cached_property, lru_cache

import numpy as np
from numpy import ndarray
from numpy.polynomial import legendre
from scipy.special import eval_legendre
from skfem import ElementLinePp, ElementQuadP, MeshQuad
from skfem.quadrature import get_quadrature_line

from meshes.structured.mapped import side_points

_MOST_KEPT = 600  # coordinates


@cache
def gauss_line(count: int) -> tuple[ndarray, ndarray]:
    """`count` Gauss points on [0, 1] and their weights."""
    points, weights = get_quadrature_line(2 * count - 1)
    return points[0], weights


@cache
def gauss_square(count: int) -> tuple[ndarray, ndarray]:
    """count² Gauss points on the unit square (2, points) and their weights."""
    points, weights = gauss_line(count)
    return square_grid(points), np.outer(weights, weights).ravel()


def square_grid(along: ndarray) -> ndarray:
    """All pairs of the given coordinates, as (2, points)."""
    return np.array(np.meshgrid(along, along, indexing="ij")).reshape(2, -1)


@cache
def _legendre_derivative(order: int, times: int) -> ndarray:
    coefficients = legendre.legder(np.eye(order + 1), times, scl=2)
    return np.pad(coefficients, [(0, order + 1 - len(coefficients)), (0, 0)])


def legendre_table(points: ndarray, order: int, derivatives: int) -> list[ndarray]:
    """Legendre polynomials on [0, 1] and their derivatives, each (*points.shape, order + 1)."""
    if points.size < 200:  # one call in C beats a recurrence in Python
        values = eval_legendre(np.arange(order + 1), 2 * points[..., None] - 1)
    else:
        values = legendre.legvander(2 * points - 1, order)
    return [values, *(values @ _legendre_derivative(order, times) for times in range(1, derivatives + 1))]


def _product_jets(local: ndarray, order: int) -> ndarray:
    values, slopes = legendre_table(local, order, 1)
    first = np.stack([values[0], slopes[0], values[0]])
    second = np.stack([values[1], values[1], slopes[1]])
    return (first[..., :, None] * second[..., None, :]).reshape(*first.shape[:-1], -1)


class QuadShapes:
    """The element of one order. Asking it for new points is slow, so it is refitted exactly, once."""

    def __init__(self, order: int) -> None:
        self.order = order
        self.element = ElementQuadP(order)
        self.count = (order + 1) ** 2
        self.on_edges = 4 * order  # vertex and edge functions come first
        self.points, self.weights = gauss_square(order + 1)
        values = np.array([self.element.lbasis(self.points, index)[0] for index in range(self.count)])
        self._coefficients = np.linalg.solve(_product_jets(self.points, order)[0], values.T)
        self.table = self.jets(self.points)
        self.on_sides = self.jets(side_points(np.arange(4), gauss_line(order + 2)[0]))

    @cached_property
    def _factors(self) -> tuple[ndarray, ndarray, ndarray]:
        """Each function is a product of two along a line. For every pair of jet entries, the products of
        those along u and along v at the Gauss points; and where each pair of functions lies among them."""
        width = self.order + 1
        line, points = ElementLinePp(self.order), gauss_line(width)[0]
        values, slopes = (
            np.array([line.lbasis(points[None], k)[part] for k in range(width)]).reshape(width, -1)
            for part in range(2)
        )
        products = np.einsum("iq,jr->ijqr", values, values).reshape(self.count, -1)
        first, second = np.divmod(np.linalg.solve(products.T, self.table[0]).argmax(axis=0), width)
        pairs = [
            np.einsum("aiq,bjq->abqij", jet, jet).reshape(3, 3, width, -1)
            for jet in (np.array([values, slopes, values]), np.array([values, values, slopes]))
        ]
        place = (first[:, None] * width + first) * self.count + second[:, None] * width + second
        return pairs[0], pairs[1], place

    def integrate(self, coefficients: ndarray, rows: slice, columns: slice) -> ndarray:
        """Σ over Gauss points of jetᵀ · coefficients · jet, for coefficients (cells, points, rows, columns).

        Summing along v and then along u takes a third of the work of one product over all points.
        """
        along_u, along_v, place = self._factors
        cells, width = len(coefficients), self.order + 1
        grid = coefficients.transpose(0, 2, 3, 1).reshape(
            *coefficients.shape[:1], *coefficients.shape[2:], width, width
        )
        inner = (grid @ along_v[rows, columns]).reshape(cells, -1, self.count)
        both = along_u[rows, columns].reshape(-1, self.count).T @ inner
        return both.reshape(cells, -1).take(place, axis=1)

    def jets(self, local: ndarray) -> ndarray:
        """Every shape function's jet at local points (2, ...), as (3, ..., functions)."""
        return _product_jets(local, self.order) @ self._coefficients

    def combine(self, amplitudes: ndarray, local: ndarray) -> ndarray:
        """Jets (components, 3, cells, points) of sums with amplitudes (components, cells, functions)."""
        if local.ndim == 2 and local.size <= _MOST_KEPT:
            # The same points serve every cell, as in a scan for a peak: one product with a kept table does it.
            jets = amplitudes @ _kept_table(self, local.astype(float).tobytes())
            return jets.reshape(*amplitudes.shape[:2], 3, -1).swapaxes(1, 2)
        width = self.order + 1
        modes = (amplitudes @ self._coefficients.T).reshape(*amplitudes.shape[:2], width, width)
        (along_u, along_v), (slope_u, slope_v) = legendre_table(local, self.order, 1)
        partial = along_u @ modes
        pairs = ((partial, along_v), (slope_u @ modes, along_v), (partial, slope_v))
        return np.stack([np.vecdot(*pair) for pair in pairs], axis=1)

    def signs(self, mesh: MeshQuad) -> ndarray:
        """±1 (cells, functions) that makes odd edge functions agree between neighbours.

        ElementQuadP ignores edge direction, which is silently wrong on all but tensor-product meshes.
        """
        reversed_edge = mesh.t[[0, 1, 3, 0]] > mesh.t[[1, 2, 2, 3]]
        odd = np.arange(2, self.order + 1) % 2 == 1
        signs = np.ones((mesh.nelements, self.count))
        flipped = reversed_edge.T[:, :, None] & odd
        signs[:, 4 : self.on_edges] = np.where(flipped, -1.0, 1.0).reshape(mesh.nelements, -1)
        return signs


@lru_cache(maxsize=32)
def _kept_table(shapes: QuadShapes, points: bytes) -> ndarray:
    return shapes.jets(np.frombuffer(points).reshape(2, -1)).reshape(-1, shapes.count).T.copy()


@cache
def quad_shapes(order: int) -> QuadShapes:
    """The shared tables of one order, 3 or more."""
    return QuadShapes(order)
