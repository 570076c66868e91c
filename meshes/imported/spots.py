"""Find a typed point, or a vertex, in a user's mesh."""

from typing import NamedTuple

import numpy as np
from numpy import ndarray

from meshes.imported.boundary import SHARPEST_FACET, STRAIGHT, Outline
from meshes.imported.files.content import MeshError
from meshes.imported.mesh import CORNERS

_SNAP = 1e-3  # of an edge's length: how far a typed point may miss the outline or a vertex


class Spot(NamedTuple):
    """A point of a cell. It may also be a vertex, and may lie a fraction `along` an edge of the outline."""

    cell: int
    local: ndarray
    vertex: int = -1
    edge: int = -1
    along: float = 0.0


def spot_at_vertex(outline: Outline, vertex: int) -> Spot:
    mesh = outline.mesh
    cell, corner = np.argwhere(mesh.vertices == vertex)[0]
    return Spot(int(cell), CORNERS[mesh.corners[cell]][:, corner], vertex, int(outline.leaving[vertex]))


def spot_at_point(outline: Outline, point: ndarray) -> Spot:
    """A point that is meant to be on the outline is moved onto it, as the mesh only comes near a curve."""
    mesh = outline.mesh
    edge, along, distance = outline.nearest(point)
    length, found = outline.length[edge], mesh.find(point)
    kinks = np.abs(outline.angle[[edge, outline.next[edge]]] - np.pi)
    facet = kinks[kinks <= SHARPEST_FACET].max(initial=0) / 6  # a chord's sagitta is an eighth of its turn
    curved = outline.bend[edge] / 100
    reach = length * max(facet, curved, 1e-6 if found else _SNAP)
    if found is None and distance > reach:
        nearest = outline.along(np.array([edge]), np.array([along]))[0].ravel()
        raise MeshError(
            f"the point {mesh.where(point)}, in the mesh's unit, is outside the body, whose nearest point "
            f"is {mesh.where(nearest)}. Check the point and the mesh's unit."
        )
    gaps = np.hypot(*(mesh.points[mesh.node_of_vertex] - point).T)
    on_outline = distance <= reach
    cell = outline.cells[edge] if on_outline or found is None else found[0]
    corners = mesh.points[mesh.nodes[cell, : mesh.corners[cell]]]
    close = np.flatnonzero(gaps <= _SNAP * np.hypot(*(corners - np.roll(corners, 1, axis=0)).T).min())
    if len(close) > 1:
        raise MeshError(
            f"the mesh is not joined at {mesh.where(point)}, so it has two values there. Move the point."
        )
    if len(close):
        return spot_at_vertex(outline, int(close[0]))
    if found and not on_outline:
        return Spot(*found)
    if min(along, 1 - along) <= STRAIGHT:
        return spot_at_vertex(outline, int((outline.start if along < 0.5 else outline.end)[edge]))
    local = mesh.side_points(outline.cells[[edge]], outline.sides[[edge]], np.array([along]))[0]
    return Spot(int(cell), local.ravel(), edge=edge, along=along)
