"""Cell matrices from a coefficient tensor: Σ over quadrature points of tableᵀ · coefficients · table."""

from functools import cache
from typing import Any

import numpy as np
from numpy import ndarray

from fem.discretisation.elements import ElementHexP, ElementQuadOriented
from fem.discretisation.quadrature import gauss_line
from fem.discretisation.shape_functions import Part

# Along each local axis: a number of Gauss points, or the one coordinate of a face.
Grid = tuple[int | tuple[int], ...]
Grids = list[Grid]  # one for all cells, or one for each

# Once it has freed a block this large, glibc keeps the cell matrices' memory instead of mapping it afresh each time.
np.empty(3_000_000)


def block(
    tensor: ndarray,
    test: Part,
    trial: Part,
    dx: ndarray,
    cells: slice | ndarray,
    grids: Grids,
    symmetric: bool,
) -> ndarray:
    """The matrices (cells, test unknowns, trial unknowns) between two fields.

    `tensor` is (components, terms, components, terms, cells or 1, points or 1). `grids` are those that the points
    form in all the basis's cells, if they do.
    """
    if test.to_global is None:
        tensor = tensor * dx
    else:
        tensor = np.einsum("ahcq,fagbcq->fhgbcq", test.to_global[:, :, cells] * dx, tensor)
    if trial.to_global is not None:
        tensor = np.einsum("bkcq,fhgbcq->fhgkcq", trial.to_global[:, :, cells], tensor)
    if grids and test is trial and isinstance(test.scalar, ElementQuadOriented | ElementHexP):
        own = [grids[cell] for cell in np.arange(len(grids))[cells]] if len(grids) > 1 else grids
        first, *others = dict.fromkeys(own)
        matrices = _by_sum_factorisation(tensor, test.scalar, first, symmetric)
        for grid in others:
            alike = np.array([each == grid for each in own])
            matrices[alike] = _by_sum_factorisation(tensor[:, :, :, :, alike], test.scalar, grid, symmetric)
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


def _by_sum_factorisation(tensor: ndarray, element: Any, grid: Grid, symmetric: bool) -> ndarray:
    """Each function is a product of functions along lines, so the sum runs along one axis at a time."""
    components, cells, dim = len(tensor), tensor.shape[4], len(element.factors)
    (rows, columns), place = _layout(element, components, symmetric)
    products = [_products(element, points) for points in grid]
    counts = [len(along) // 4 for along in products]
    pairs = tensor[rows, :, columns].reshape(len(rows), 1 + dim, 1 + dim, cells, *counts)
    # For each axis: whether the test and the trial function are differentiated along it, and the point on it.
    sums = np.zeros((cells, len(rows), *(size for count in counts for size in (2, 2, count))))
    index = [at for by in np.eye(1 + dim, dtype=int)[1:] for at in (by[:, None], by, slice(None))]
    sums[:, :, *index] = np.moveaxis(pairs, 0, 3)
    sums = sums.reshape(-1, len(products[-1])) @ products[-1]
    for done, along in enumerate(products[-2::-1], start=1):
        sums = along.T @ sums.reshape(-1, len(along), along.shape[1] ** done)
    return sums.reshape(cells, -1).take(place, axis=1)


@cache
def _products(element: Any, points: int | tuple[int]) -> ndarray:
    """Of the line's functions and their slopes, in pairs."""
    along = gauss_line(points)[0] if isinstance(points, int) else np.array(points, float)
    line = element.line.tabulate(along[None])
    return np.einsum("aqi,bqj->abqij", line, line).reshape(4 * len(along), -1)


@cache
def _layout(element: Any, components: int, symmetric: bool) -> tuple[tuple[ndarray, ...], ndarray]:
    """The pairs of components to sum, and where each entry then lies."""
    width = element.maxdeg + 1
    pairs, count = np.tril_indices(components, 0 if symmetric else components), element.factors.shape[1]
    within = np.zeros((count, count), dtype=np.intp)
    for degrees in element.factors:
        within = (within * width + degrees[:, None]) * width + degrees
    place = np.empty((count, components, count, components), dtype=np.intp)
    for number, (row, column) in enumerate(zip(*pairs, strict=True)):
        if symmetric:
            place[:, column, :, row] = number * count**2 + within.T
        place[:, row, :, column] = number * count**2 + within
    return pairs, place
