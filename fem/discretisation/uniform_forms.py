"""Short cuts to the cell matrices of a form in slopes alone that is the same everywhere, as in plane stress."""

import numpy as np
from numpy import ndarray

from fem.discretisation.space import Space


def uniform_matrices(space: Space, tensor: ndarray) -> ndarray:
    """`Space.matrices` on any mesh. Every pair of components shares the integrals of the slopes' products."""
    (xu, xv), (yu, yv) = space.mesh.locate(space.mesh.cells, space.shapes.points)[1]
    inverse = np.array([[yv, -yu], [-xv, xu]]) * space.shapes.weights / np.sqrt(space.dx)
    by_point = inverse.transpose(3, 0, 2, 1).reshape(len(space.shapes.weights), -1, 2) @ space.shapes.table[
        1:
    ].swapaxes(0, 1)
    slopes = by_point.reshape(len(by_point), 2, *space.signs.shape)
    slopes *= space.signs
    products = np.empty((2, 2, len(space.dx), space.shapes.count, space.shapes.count))
    for i, j in ((0, 0), (0, 1), (1, 1)):
        np.matmul(slopes[:, i].transpose(1, 2, 0), slopes[:, j].swapaxes(0, 1), out=products[i, j])
    products[1, 0] = products[0, 1].swapaxes(1, 2)
    return np.tensordot(_on_slopes(tensor), products, 2).transpose(2, 0, 3, 1, 4)


def rectangle_matrices(space: Space, tensor: ndarray) -> tuple[ndarray, ndarray]:
    """On rectangles along x and y: the distinct cell matrices, and the index of each cell's own.

    Such a form feels a rectangle's proportions but not its size.
    """
    shapes = space.shapes
    jacobian = space.mesh.locate(space.mesh.cells, np.full((2, 1), 0.5))[1][..., 0]
    aspect = jacobian[0, 0] / jacobian[1, 1]
    seen: dict[tuple[float, bytes], int] = {}
    keys = zip(np.log(aspect).round(12).tolist(), map(ndarray.tobytes, space.signs), strict=True)
    kinds = np.array([seen.setdefault(key, len(seen)) for key in keys])
    first = np.unique(kinds, return_index=True)[1]
    aspect, signs = aspect[first], space.signs[first]

    slopes = shapes.table[1:]
    on_square = (slopes.swapaxes(1, 2) * shapes.weights)[:, None] @ slopes
    stretch = np.array([[1 / aspect, np.ones_like(aspect)], [np.ones_like(aspect), aspect]])
    coefficients = np.einsum("fgij,ijc->cfgij", _on_slopes(tensor), stretch)
    blocks = np.tensordot(coefficients, on_square, 2)
    blocks *= (signs[:, :, None] * signs[:, None, :])[:, None, None]
    return blocks.swapaxes(2, 3), kinds


def _on_slopes(tensor: ndarray) -> ndarray:
    """The coefficients as (components, components, 2, 2)."""
    if tensor.shape[-2:] != (1, 1) or tensor[:, 0].any():
        raise ValueError("the form must be uniform, and in slopes alone")
    return tensor[:, 1:, :, 1:, 0, 0].swapaxes(1, 2)
