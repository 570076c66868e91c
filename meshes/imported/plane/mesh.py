"""A user's triangles and quadrilaterals, checked and joined, with their geometry kept exactly.

Every cell is a polynomial of at most second degree in each of its local coordinates (u, v), on the unit
square or the unit triangle. Arrays have four corners and sides to a cell; a triangle's last is -1.
"""

import numpy as np
from numpy import ndarray

from meshes.imported.files.content import Cell, MeshError, MeshFile, corner_count
from meshes.imported.mesh import CORNERS, ROUNDING, ImportedMesh, components
from meshes.inverse_map import in_cell

_GRID = np.array(np.meshgrid(*[np.linspace(0, 1, 7)] * 2)).reshape(2, -1)  # where a cell is checked for folds
_U, _V = np.array([[0, 1, 0, 2, 1, 0, 2, 1, 2], [0, 0, 1, 0, 1, 2, 1, 2, 2]])  # a triangle has the first six


def _monomials(local: ndarray) -> ndarray:
    """Values and both derivatives (3, ..., 9)."""
    u, v = (np.stack([np.ones_like(t), t, t * t], axis=-1) for t in local)
    return np.array(
        [u[..., _U] * v[..., _V], _U * u[..., _U - 1] * v[..., _V], _V * u[..., _U] * v[..., _V - 1]]
    )


class PlaneMesh(ImportedMesh):
    """Anticlockwise cells."""

    dimension = 2

    def __init__(self, file: MeshFile, unit: float, axisymmetric: bool = False) -> None:
        if not file.cells:
            raise MeshError(
                "the file holds no triangles or quadrilaterals. Mesh the surface; in Gmsh, "
                "put it in a Physical Surface too, or it is not saved."
            )
        super().__init__(file, unit)
        self.corners = np.array([corner_count(cell.nodes) for cell in file.cells])
        # Corners in columns 0 to 3, mid-side nodes in 4 to 7, and the centre in 8.
        self.nodes = np.array([self._row(cell, file) for cell in file.cells])
        self.points = self._plane_points(file, axisymmetric)
        self._coefficients = self._fitted()
        clockwise = self._clockwise()
        # A cell may run either way round. One that is truly inverted then overlaps its neighbour, which `_join` finds.
        for count, order in ((3, [0, 2, 1, 3, 6, 5, 4, 7, 8]), (4, [0, 3, 2, 1, 7, 6, 5, 4, 8])):
            chosen = clockwise & (self.corners == count)
            self.nodes[chosen] = self.nodes[chosen][:, order]
        self._coefficients = self._fitted()
        self._join()

    def corner_places(self, cell: int) -> ndarray:
        return CORNERS[self.corners[cell]]

    def locate(self, cells: ndarray, local: ndarray) -> tuple[ndarray, ndarray]:
        table = _monomials(local if local.ndim == 3 else local[:, None])
        jets = (table @ self._coefficients[cells]).transpose(3, 0, 1, 2)
        return jets[:, 0], jets[:, 1:]

    def side_points(self, cells: ndarray, sides: ndarray, along: ndarray) -> tuple[ndarray, ndarray]:
        """Local points (2, sides, points) at fractions along sides, and the sides' local directions."""
        table = np.stack([CORNERS[3][:, [0, 1, 2, 0, 0]], CORNERS[4][:, [0, 1, 2, 3, 0]]], axis=1)
        start, end = (table[:, self.corners[cells] - 3, side, None] for side in (sides, sides + 1))
        return start + (end - start) * along, end - start

    def along_sides(self, cells: ndarray, sides: ndarray, along: ndarray) -> tuple[ndarray, ndarray]:
        """Positions and their derivatives along sides, both (2, sides, points)."""
        local, direction = self.side_points(cells, sides, along)
        x, jacobian = self.locate(cells, local)
        return x, (jacobian * direction).sum(axis=1)

    def _row(self, cell: Cell, file: MeshFile) -> list[int]:
        row = self._numbered(cell, file)
        if corner_count(row) == 3:
            row.insert(3, -1)
        return row + [-1] * (9 - len(row))

    def _plane_points(self, file: MeshFile, axisymmetric: bool) -> ndarray:
        points, labels = self._points_in_space(file), list(self.node_index)
        if np.ptp(points[:, 2]) > 10 * ROUNDING * self.size:
            raise MeshError(
                f"the mesh is not in an x-y plane: z differs between nodes {labels[points[:, 2].argmin()]} "
                f"and {labels[points[:, 2].argmax()]}. Draw the section in the x-y plane. For a solid, "
                "mesh the volume; in Gmsh, put it in a Physical Volume too, or it is not saved."
            )
        if axisymmetric:
            points[np.abs(points[:, 0]) <= ROUNDING * self.size, 0] = 0.0
            if points[node := points[:, 0].argmin(), 0] < 0:
                raise MeshError(
                    f"node {labels[node]} at {self.where(points[node, :2])} has a negative radius. "
                    "In axisymmetry x is the radius and y the axis: mesh only the half with x ≥ 0."
                )
        return points[:, :2]

    def _fitted(self) -> ndarray:
        """Each cell's polynomial (cells, 9, 2). Nodes left out are put where they change nothing."""
        coefficients = np.zeros((len(self.cells), 9, 2))
        for count, local in CORNERS.items():
            nodes = self.nodes[self.corners == count]
            corners, middles = self.points[nodes[:, :count]], nodes[:, 4 : 4 + count]
            halfway = (corners + np.roll(corners, -1, axis=1)) / 2
            x = [corners, np.where(middles[..., None] < 0, halfway, self.points[middles])]
            at = [local, (local + np.roll(local, -1, axis=1)) / 2]
            if count == 4:
                serendipity = (x[1] / 2 - corners / 4).sum(axis=1, keepdims=True)
                x.append(np.where(nodes[:, 8:, None] < 0, serendipity, self.points[nodes[:, 8:]]))
                at.append(np.full((2, 1), 0.5))
            table = _monomials(np.hstack(at))[0]
            fit = np.linalg.inv(table[:, : len(table)]) @ (np.hstack(x) - corners[:, :1])
            fit[:, 0] += corners[:, 0]
            coefficients[self.corners == count, : len(table)] = fit
        return coefficients

    def _clockwise(self) -> ndarray:
        """Which cells turn clockwise. One that turns both ways, or neither, is refused."""
        clockwise = np.zeros(len(self.cells), dtype=bool)
        for count in CORNERS:
            mine = self.cells[self.corners == count]
            for cells in np.array_split(mine, 1 + len(mine) // 5000):
                (xu, xv), (yu, yv) = jacobian = self.locate(cells, in_cell(count, _GRID))[1]
                area, least = xu * yv - xv * yu, 1e-10 * (jacobian**2).sum(axis=(0, 1)).max(axis=1)
                clockwise[cells] = area.max(axis=1) < -least
                if len(folded := cells[~clockwise[cells] & (area.min(axis=1) <= least)]):
                    raise self._bad(folded, "is inverted in part: it is folded, collapsed or not convex")
        return clockwise

    def is_folded(self, cells: ndarray) -> bool:
        jacobians = (
            self.locate(cells[self.corners[cells] == count], in_cell(count, _GRID))[1] for count in CORNERS
        )
        return any((xu * yv <= xv * yu).any() for (xu, xv), (yu, yv) in jacobians)

    def _sides(self) -> tuple[ndarray, ndarray, ndarray, ndarray]:
        """Every side's cell, its number there and the next one's, and the pairs of sides that meet."""
        cells, sides = np.nonzero(self.nodes[:, :4] >= 0)
        following = (sides + 1) % self.corners[cells]
        ends = np.sort([self.nodes[cells, sides], self.nodes[cells, following]], axis=0)
        keys = ends[0] * len(self.points) + ends[1]
        order = np.argsort(keys, kind="stable")
        same = np.flatnonzero(np.diff(keys[order]) == 0)
        if len(crowded := same[:-1][np.diff(same) == 1]):
            raise self._bad(np.unique(cells[order[crowded + 2]]), "is the third cell on one edge")
        return cells, sides, following, np.array([order[same], order[same + 1]])

    def _join(self) -> None:
        cells, sides, following, (first, second) = self._sides()
        starts = self.nodes[cells, sides]
        if len(overlap := first[starts[first] == starts[second]]):
            raise self._bad(np.unique(cells[overlap]), "is inverted or overlaps its neighbour")
        middle, tangent = (x[:, :, 0] for x in self.along_sides(cells, sides, np.array([0.5])))
        gap = np.hypot(*(middle[:, first] - middle[:, second])) > 1e-4 * np.hypot(*tangent[:, first])
        if gap.any():
            raise self._bad(np.unique(cells[first[gap]]), "is not joined to its neighbour at a mid-side node")
        ahead = np.arange(len(cells)) - sides + following
        vertex = components(len(cells), np.r_[first, second], np.r_[ahead[second], ahead[first]])
        edge = components(len(cells), first, second)
        self.vertices, self.edges = np.full((2, len(self.cells), 4), -1)
        self.vertices[cells, sides], self.edges[cells, sides] = vertex, edge
        self.vertex_count = int(vertex.max()) + 1
        self.node_of_vertex = np.zeros(self.vertex_count, dtype=int)
        self.node_of_vertex[vertex] = starts
        self.body = components(len(self.cells), cells[first], cells[second])
