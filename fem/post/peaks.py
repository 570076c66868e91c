"""Search a solution for its largest value, and sample it for drawing."""

from collections.abc import Callable

import numpy as np
from numpy import ndarray

from fem.discretisation.quad_element import square_grid
from fem.discretisation.space import Space, State
from fem.post.field import Field, grid_field
from fem.post.maximise import Peak, maximise
from meshes.structured.mapped import side_points

Measure = Callable[[State], ndarray]


def peak_in_cells(space: Space, solution: ndarray, measure: Measure) -> Peak:
    """The largest value of `measure` anywhere in the mesh."""

    def evaluate(cells: ndarray, local: ndarray) -> tuple[ndarray, ndarray]:
        is_scan = local.strides[1] == 0  # the same points in every cell
        state = space.state_at(solution, cells, local[:, 0] if is_scan else local)
        return measure(state), state.x

    return maximise(evaluate, len(space.mesh.cells), 2)


def peak_on_boundary(space: Space, solution: ndarray, measure: Measure, *boundaries: str) -> Peak:
    """The largest value of `measure` on the named boundaries."""
    cells, sides = np.concatenate([space.mesh.sides[name] for name in boundaries], axis=1)

    def evaluate(chosen: ndarray, along: ndarray) -> tuple[ndarray, ndarray]:
        state = space.state_at(solution, cells[chosen], side_points(sides[chosen], along[0]))
        return measure(state), state.x

    return maximise(evaluate, len(cells), 1)


def sampled_field(
    space: Space, solution: ndarray, displacement: Measure, stress: Measure, name: str
) -> Field:
    """The solution on a grid in every cell; `displacement` gives two or three components."""
    count = int(np.clip(60 / np.sqrt(len(space.mesh.cells)), 4, 17))
    state = space.state_at(solution, space.mesh.cells, square_grid(np.linspace(0, 1, count)))
    return grid_field(state.x, displacement(state), stress(state).reshape(-1, count, count), name)
