"""Gauss points and Legendre polynomials on the unit interval, square, triangle and cube."""

from functools import cache
from typing import Any

import numpy as np
from numpy import ndarray
from numpy.polynomial import legendre
from scipy.special import eval_legendre, roots_jacobi
from skfem.quadrature import get_quadrature_line
from skfem.refdom import RefTet

from meshes.inverse_map import in_cell


@cache
def gauss_line(count: int) -> tuple[ndarray, ndarray]:
    """`count` Gauss points on [0, 1] and their weights."""
    points, weights = get_quadrature_line(2 * count - 1)
    return points[0], weights


@cache
def gauss_cell(corners: int, count: int) -> tuple[ndarray, ndarray]:
    """Points, `count` each way, and their weights: on the unit cube or square, or collapsed into the triangle."""
    along, weights = gauss_line(count)
    if corners == 8:
        return cube_grid(along), cube_grid(weights).prod(axis=0)
    square = square_grid(along)
    return in_cell(corners, square), np.outer(weights, weights).ravel() * (1 - square[1] * (corners == 3))


@cache
def gauss_tetrahedron(count: int) -> tuple[ndarray, ndarray]:
    """Stroud's conical product, `count` points each way, which is exact to degree 2 count − 1."""
    rules = [roots_jacobi(count, power, 0) for power in range(3)]
    u, v, w = np.meshgrid(*((1 + points) / 2 for points, _ in rules), indexing="ij")
    weights = np.einsum("i,j,k->ijk", *(weights for _, weights in rules)) / 64
    return np.array([u * (1 - v) * (1 - w), v * (1 - w), w]).reshape(3, -1), weights.ravel()


def gauss_in(refdom: Any, count: int) -> tuple[ndarray, ndarray]:
    """For any of scikit-fem's plane and solid reference cells."""
    return gauss_tetrahedron(count) if refdom is RefTet else gauss_cell(refdom.nnodes, count)


def square_grid(along: ndarray) -> ndarray:
    """All pairs of the given coordinates, as (2, points)."""
    return np.array(np.meshgrid(along, along, indexing="ij")).reshape(2, -1)


def cube_grid(along: ndarray) -> ndarray:
    """All triples of the given coordinates, as (3, points)."""
    return np.array(np.meshgrid(along, along, along, indexing="ij")).reshape(3, -1)


def legendre_table(points: ndarray, order: int) -> ndarray:
    """The Legendre polynomials on [0, 1], as (*points.shape, order + 1)."""
    if points.size < 200:  # one call in C beats a recurrence in Python
        return eval_legendre(np.arange(order + 1), 2 * points[..., None] - 1)
    return legendre.legvander(2 * points - 1, order)
