"""Stress linearised through a wall: the straight distribution that has the same force and moment."""

from collections.abc import Callable

import numpy as np
from numpy import ndarray

from fem.discretisation.basis import Basis
from fem.discretisation.quadrature import gauss_line
from fem.post.maximise import Peak, maximise
from fem.post.peaks import Measure
from fem.solution import Body
from meshes.structured.bricks import FACET_OF_SIDE, face_points


def linearised(
    basis: Basis, reactions: ndarray, cut: str, along: int, moved: ndarray | None = None
) -> tuple[float, float]:
    """Mean and bending stress on a cut, from its reactions, which converge far faster than stresses do.

    The cut runs along the axis `along`, and the body lies on its positive side; on the other side both
    signs turn. The bending stress is that at the cut's upper end. `moved` displaces the cut first.
    In axisymmetry the reactions are per radian, so divide by the cut's radius.
    """
    vertices = np.unique(basis.mesh.facets[:, basis.mesh.boundaries[cut]])
    nodal = basis.nodal_dofs[along, vertices]
    position = basis.zeros() if moved is None else moved.copy()
    position[nodal] += basis.mesh.p[along, vertices]
    depth = np.ptp(position[nodal])
    position[nodal] -= position[nodal].min() + depth / 2
    force = reactions[basis.nodal_dofs[1 - along, vertices]].sum()
    moment = reactions[basis.dofs_on(cut, 1 - along)] @ position[basis.dofs_on(cut, along)]
    return -force / depth, -6 * moment / depth**2


def through_wall(body: Body, stress: Measure, faces: ndarray, square: ndarray) -> tuple[ndarray, ndarray]:
    """Linearise `stress` (..., cells, points) along the bricks' edges, from points of `faces` to the wall's far side.

    `faces` are cells and sides (2, faces), each with as many cells behind it. Gives the linearised stress at the near
    and the far end (2, ..., faces, points), and the near end's positions.
    """
    mesh, (cells, sides), start = body.basis.mesh, faces, None
    along, weights = gauss_line(body.basis.elem.maxdeg + 1)
    force, moment, thickness = 0.0, 0.0, np.zeros(1)
    while True:
        near, far = face_points(sides, square), face_points(sides ^ 1, square)
        ends = [body.basis.mapping.F(local, cells) for local in (near, far)]
        start, depth = ends[0] if start is None else start, np.linalg.norm(ends[1] - ends[0], axis=0)
        local = near[..., None] + (far - near)[..., None] * along
        values = stress(body.at(cells, local.reshape(3, len(cells), -1)))
        values = values.reshape(*values.shape[:-1], -1, len(along))
        force += values @ weights * depth
        moment += (values @ weights * thickness + values @ (weights * along) * depth) * depth
        thickness = thickness + depth
        facets = mesh.t2f[FACET_OF_SIDE[sides ^ 1], cells]
        if (mesh.f2t[1, facets] < 0).any():
            mean, bending = force / thickness, 6 * (moment / thickness - force / 2) / thickness
            return np.array([mean - bending, mean + bending]), start
        cells = mesh.f2t[:, facets].sum(axis=0) - cells
        sides = (mesh.t2f[FACET_OF_SIDE][:, cells] == facets).argmax(axis=0)


def linearised_peak(body: Body, stress: Measure, rate: Callable[[ndarray], ndarray], faces: ndarray) -> Peak:
    """The largest `rate` of the linearised `stress` at both ends (2, ..., faces, points), behind `faces`."""

    def evaluate(chosen: ndarray, square: ndarray) -> tuple[ndarray, ndarray]:
        ends, x = through_wall(body, stress, faces[:, chosen], square)
        return rate(ends), x

    return maximise(evaluate, faces.shape[1], 2)
