"""Sample a plane or solid body's solution at points, or for drawing."""

import numpy as np
from numpy import ndarray

from fem.discretisation.quadrature import cube_grid, square_grid
from fem.discretisation.shape_functions import State
from fem.post.peaks import Measure
from fem.solution import Body
from meshes.field import Field, brick_field, grid_field
from meshes.inverse_map import in_cell


def _own_components(state: State) -> ndarray:
    return np.asarray(state.u)


def values_at(body: Body, points: ndarray) -> ndarray:
    """The solution's components (components, points) at points (axes, points) of an exactly mapped body."""
    cells, local = body.basis.mapping.find(points)
    return np.asarray(body.at(cells, local[..., None]).u)[..., 0]


def sampled_field(
    body: Body, stress: Measure, name: str, displacement: Measure = _own_components, points: int | None = None
) -> Field:
    """The solution on a grid of `points` each way in every cell. `displacement` gives two or three components."""
    basis = body.basis
    count = points or int(np.clip(60 / np.sqrt(basis.nelems), 4, 17))
    cells = np.arange(basis.nelems) if basis.tind is None else basis.tind
    if basis.mesh.dim() == 3:
        count = points or min(count, 6)
        state = body.at(cells, cube_grid(np.linspace(0, 1, count)))
        values = stress(state).reshape(-1, count, count, count)
        return brick_field(state.x, displacement(state), values, name, basis.geometry.surface())
    state = body.at(cells, in_cell(len(basis.mesh.t), square_grid(np.linspace(0, 1, count))))
    return grid_field(state.x, displacement(state), stress(state).reshape(-1, count, count), name)
