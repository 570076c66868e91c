"""Cell matrices from a coefficient tensor: Σ over quadrature points of tableᵀ · coefficients · table."""

from functools import cache

import numpy as np
from numpy import ndarray

from fem.discretisation.elements import ElementQuadOriented
from fem.discretisation.quadrature import gauss_line
from fem.discretisation.shape_functions import Part

# Once it has freed a block this large, glibc keeps the cell matrices' memory instead of mapping it afresh each time.
np.empty(3_000_000)


def block(
    tensor: ndarray, test: Part, trial: Part, dx: ndarray, cells: slice, grid: int, symmetric: bool
) -> ndarray:
    """The matrices (cells, test unknowns, trial unknowns) between two fields.

    `tensor` is (components, terms, components, terms, cells or 1, points or 1). `grid` is the number of Gauss points
    each way if they form a grid on a quadrilateral, or else 0.
    """
    if test.to_global is None:
        tensor = tensor * dx
    else:
        tensor = np.einsum("ahcq,fagbcq->fhgbcq", test.to_global[:, :, cells] * dx, tensor)
    if trial.to_global is not None:
        tensor = np.einsum("bkcq,fhgbcq->fhgkcq", trial.to_global[:, :, cells], tensor)
    if grid and test is trial and isinstance(test.scalar, ElementQuadOriented):
        matrices = _by_sum_factorisation(tensor, test.scalar, grid, symmetric)
    else:
        matrices = _by_products(
            tensor, *(p.table[:, cells] if p.table.shape[1] > 1 else p.table for p in (test, trial))
        )
    for part, rows in ((test, matrices), (trial, matrices.transpose(0, 3, 4, 1, 2))):
        if part.scales is not None:
            scales = part.scales[cells]
            changed = (scales != 1).nonzero()
            rows[changed] *= scales[changed][:, None, None, None]
        if part.axes is not None:
            axes = part.axes[cells]
            changed = (axes != np.eye(axes.shape[-1])).any(axis=(2, 3)).nonzero()
            rows[changed] = np.einsum("kfh,kfjg->khjg", axes[changed], rows[changed])
    return matrices.reshape(len(dx), test.dofs[0].size, trial.dofs[0].size)


def _by_products(tensor: ndarray, test: ndarray, trial: ndarray) -> ndarray:
    """For any element. Cells that share a table share one large product."""
    rows, terms, columns, _, cells, points = tensor.shape
    tables = max(test.shape[1], trial.shape[1])
    grouped = tensor.reshape(*tensor.shape[:4], tables, -1, points).transpose(4, 6, 1, 5, 0, 2, 3)
    fluxes = grouped.reshape(tables, points, -1, len(trial)) @ trial.transpose(1, 2, 0, 3)
    flat = test.transpose(1, 3, 2, 0).reshape(test.shape[1], -1, points * terms)
    sums = flat @ fluxes.reshape(tables, points * terms, -1)
    sums = sums.reshape(tables, test.shape[-1], -1, rows, columns, trial.shape[-1])
    by_cell = sums.transpose(0, 2, 1, 3, 5, 4)
    return by_cell.reshape(cells, test.shape[-1], rows, trial.shape[-1], columns).copy()


def _by_sum_factorisation(
    tensor: ndarray, element: ElementQuadOriented, grid: int, symmetric: bool
) -> ndarray:
    """Each function is a product of two along a line, so the sum runs along v and then along u."""
    components, cells = len(tensor), tensor.shape[4]
    products, (rows, columns), place = _factors(element, grid, components, symmetric)
    pairs = tensor[rows, :, columns].reshape(len(rows), 3, 3, cells, grid, grid)
    # Axes: whether the test and the trial function are differentiated by u, the point along u, and so for v.
    spread = np.zeros((cells, len(rows), 2, 2, grid, 2, 2, grid))
    by_u, by_v = np.array([0, 1, 0]), np.array([0, 0, 1])
    spread[:, :, by_u[:, None], by_u, :, by_v[:, None], by_v] = pairs.transpose(1, 2, 3, 0, 4, 5)
    along_v = (spread.reshape(-1, 4 * grid) @ products).reshape(cells * len(rows), 4 * grid, -1)
    return (products.T @ along_v).reshape(cells, -1).take(place, axis=1)


@cache
def _factors(
    element: ElementQuadOriented, grid: int, components: int, symmetric: bool
) -> tuple[ndarray, tuple[ndarray, ...], ndarray]:
    """Products of the line's functions; the pairs of components to sum; and where each entry then lies."""
    line, width = element.line.tabulate(gauss_line(grid)[0][None]), element.maxdeg + 1
    products = np.einsum("aqi,bqj->abqij", line, line).reshape(4 * grid, -1)
    pairs = np.tril_indices(components, 0 if symmetric else components)
    first, second = element.factors
    within = (first[:, None] * width + first) * width**2 + second[:, None] * width + second
    place = np.empty((width**2, components, width**2, components), dtype=np.intp)
    for number, (row, column) in enumerate(zip(*pairs, strict=True)):
        if symmetric:
            place[:, column, :, row] = number * width**4 + within.T
        place[:, row, :, column] = number * width**4 + within
    return products, pairs, place
