"""Search a body's solution for its largest value."""

from collections.abc import Callable

import numpy as np
from numpy import ndarray

from fem.discretisation.shape_functions import State
from fem.post.maximise import Peak, maximise
from fem.solution import Body
from meshes.inverse_map import in_cell
from meshes.structured.bricks import face_points
from meshes.structured.mapped import side_points

Measure = Callable[[State], ndarray]
# From bricks' faces (2, faces) and points of the unit square on them, to values and positions.
FaceMeasure = Callable[[ndarray, ndarray], tuple[ndarray, ndarray]]


def peak_in_cells(body: Body, measure: Measure) -> Peak:
    """The largest `measure(at)` on a line or a plane mesh, as (value, point), with both sides of every kink included.

    `at.x` are positions and `at.u` is the solution there as a scikit-fem field; the measure is (cells, points).
    """
    mesh = body.basis.mesh
    if mesh.dim() > 2:
        raise ValueError("the peak search takes a line or a plane mesh")
    cells = np.arange(mesh.nelements) if body.basis.tind is None else body.basis.tind

    def evaluate(chosen: ndarray, local: ndarray) -> tuple[ndarray, ndarray]:
        state = body.at(cells[chosen], in_cell(len(mesh.t), local))
        return measure(state), state.x

    return maximise(evaluate, len(cells), mesh.dim())


def peak_on_boundary(body: Body, measure: Measure, *boundaries: str) -> Peak:
    """The largest value of `measure` on the named boundaries of mapped quadrilaterals or bricks."""
    cells, sides = np.concatenate([body.basis.geometry.sides[name] for name in boundaries], axis=1)

    def evaluate(chosen: ndarray, along: ndarray) -> tuple[ndarray, ndarray]:
        local = side_points(sides[chosen], along[0]) if len(along) == 1 else face_points(sides[chosen], along)
        state = body.at(cells[chosen], local)
        return measure(state), state.x

    return maximise(evaluate, len(cells), body.basis.mesh.dim() - 1)


def on_faces(body: Body, measure: Measure) -> FaceMeasure:
    def evaluate(faces: ndarray, square: ndarray) -> tuple[ndarray, ndarray]:
        state = body.at(faces[0], face_points(faces[1], square))
        return measure(state), state.x

    return evaluate


def peak_along_edge(body: Body, measure: FaceMeasure, boundary: str, start: str) -> Peak:
    """Where a boundary of extruded bricks meets the plane `start`, from which they are drawn out."""
    mesh = body.basis.geometry
    faces = mesh.faces(boundary, mesh.sides[start][0])
    return maximise(
        lambda chosen, at: measure(faces[:, chosen], np.array([at[0], 0 * at[0]])), faces.shape[1], 1
    )
