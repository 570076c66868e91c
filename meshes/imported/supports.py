"""What holds a user's mesh, and whether that is enough."""

from collections.abc import Sequence

import numpy as np
from numpy import ndarray

from meshes.imported.boundary import SHARPEST_FACET, STRAIGHT, Outline, Region
from meshes.imported.files.content import MeshError

DIRECTIONS = {"x": np.diag([1.0, 0.0]), "y": np.diag([0.0, 1.0]), "xy": np.eye(2)}
NORMAL = "normal"


def _projectors(sums: ndarray) -> ndarray:
    """Projectors onto the directions that sums of d dᵀ hold; directions nearly alike count as one."""
    sizes, axes = np.linalg.eigh(sums)
    return (axes * (sizes > STRAIGHT**2)[:, None]) @ axes.swapaxes(1, 2)


class Supports:
    """Projectors (n, 2, 2) onto the held directions of each outline edge and of each vertex.

    `by_points` is the share of a vertex's that no edge gives. Raises MeshError if a body is left free.
    """

    def __init__(self, outline: Outline, held: Sequence[tuple[str, Region, str]], axisymmetric: bool) -> None:
        self.outline = outline
        mesh = outline.mesh
        edges, vertices = np.zeros((len(outline.start), 2, 2)), np.zeros((mesh.vertex_count, 2, 2))
        points = vertices.copy()
        for name, region, direction in held:
            if direction == NORMAL:
                edges[region.edges] += self._normals(name, region)
            else:
                edges[region.edges] += DIRECTIONS[direction]
                points[region.points] += DIRECTIONS[direction]
        if axisymmetric:
            edges[(np.abs(outline.x[0]) <= 1e-12 * mesh.size).all(axis=1)] += DIRECTIONS["x"]
            points[mesh.points[mesh.node_of_vertex, 0] == 0] += DIRECTIONS["x"]
        vertices[outline.start] += edges
        vertices[outline.end] += edges
        self.edges, self.vertices = _projectors(edges), _projectors(vertices + points)
        self.by_points = self.vertices - _projectors(vertices)
        self.pins = np.flatnonzero(np.trace(self.by_points, axis1=1, axis2=2) > 0.5)
        self._refuse_free_bodies(axisymmetric)

    def _normals(self, name: str, region: Region) -> ndarray:
        outline, edges = self.outline, region.edges
        kinks = np.abs(outline.angle[edges[np.isin(outline.previous[edges], edges)]] - np.pi)
        faceted = ((kinks > STRAIGHT) & (kinks <= SHARPEST_FACET)).any()
        if len(region.points) or faceted or (outline.bend[edges] > STRAIGHT).any():
            raise MeshError(
                f'{name!r} is not made of straight edges, so it cannot be held as "normal". '
                'Hold it in "x", "y" or "xy".'
            )
        along, across = outline.tangents[:, edges, 1]
        normals = np.c_[across, -along]
        # Rounded coordinates tilt each edge a little, which would stop the sliding: share one direction.
        left = np.ones(len(edges), dtype=bool)
        while left.any():
            alike = left & (np.linalg.norm(normals - normals[left.argmax()], axis=1) <= 2 * STRAIGHT)
            mean = outline.length[edges[alike]] @ normals[alike]
            normals[alike], left = mean / np.linalg.norm(mean), left & ~alike
        return normals[:, :, None] * normals[:, None, :]

    def _refuse_free_bodies(self, axisymmetric: bool) -> None:
        outline, mesh = self.outline, self.outline.mesh
        body_of_vertex = np.zeros(mesh.vertex_count, dtype=int)
        body_of_vertex[mesh.vertices[mesh.vertices >= 0]] = np.repeat(mesh.body, mesh.corners)
        bodies = np.r_[body_of_vertex, mesh.body[outline.cells]]
        x = np.r_[mesh.points[mesh.node_of_vertex], outline.x[:, :, 1].T]
        held = np.r_[self.vertices, self.edges]
        groups = np.split(np.argsort(bodies, kind="stable"), np.cumsum(np.bincount(bodies))[:-1])
        for body, mine in enumerate(groups):
            if motions := _free_motions(x[mine], held[mine], axisymmetric):
                which, remedy = "the body", "Add a support that stops this."
                if len(groups) > 1:
                    cell = mesh.name(int(np.argmax(mesh.body == body)))
                    which = f"one of {len(groups)} separate bodies, with {cell},"
                    remedy = "Support each body, or join them: only a shared edge does, not a single node."
                raise MeshError(
                    f"{which} is unrestrained: it is free to {' and to '.join(motions)}. {remedy}"
                )


def _free_motions(x: ndarray, held: ndarray, axisymmetric: bool) -> list[str]:
    """The rigid motions of one body that its supports allow, in words."""
    total = held.sum(axis=0)
    if axisymmetric:
        return ["move along the axis (y)"] if total[1, 1] < STRAIGHT**2 else []
    arm = (x - x.mean(axis=0)) / np.ptp(x, axis=0).max()
    modes = np.concatenate(
        [np.broadcast_to(np.eye(2), held.shape), (arm[:, ::-1] * [-1, 1])[..., None]], axis=2
    )
    stopped = np.linalg.svd((held @ modes).reshape(-1, 3), compute_uv=False)
    free = int((stopped <= 1e-6 * max(stopped[0], 1)).sum())
    motions = [f"move in {axis}" for axis, size in zip("xy", np.diag(total), strict=True) if size < 1e-12]
    if not motions and np.linalg.det(total) < 1e-12 * np.trace(total) ** 2:
        motions = ["slide along its supports"]
    return motions + ["rotate"] * (free > len(motions))
