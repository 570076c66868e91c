"""A user's mesh cut finer towards chosen vertices, without changing its shape.

Each piece is a straight-sided triangle or quadrilateral in the local coordinates of its parent cell.
"""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from numpy import ndarray

from meshes.imported.boundary import Outline
from meshes.imported.mesh import CORNERS

LAYERS, SHRINK = 5, 0.3


class _Piece(NamedTuple):
    vertices: list[int]
    local: ndarray  # (2, corners), in the parent


class Rim(NamedTuple):
    """The outline's edges as cut: each part's outline edge, its span (2, parts) of it, and its own numbers."""

    parent: ndarray
    span: ndarray
    start: ndarray
    end: ndarray
    edges: ndarray


class Subdivision:
    """Arrays are as in UnstructuredMesh, whose vertices keep their numbers."""

    def __init__(self, outline: Outline, towards: Iterable[int] = ()) -> None:
        mesh = self._mesh = outline.mesh
        self.vertex_count = mesh.vertex_count
        self._cuts: dict[tuple[int, int], int] = {}  # the vertex on an edge, near the first of its two ends
        pieces: dict[int, list[_Piece]] = {}
        for vertex in sorted(set(towards)):
            for cell in np.flatnonzero((mesh.vertices == vertex).any(axis=1)).tolist():
                count = mesh.corners[cell]
                mine = pieces.get(cell) or [_Piece(mesh.vertices[cell, :count].tolist(), CORNERS[count])]
                for _ in range(LAYERS):
                    mine = [part for piece in mine for part in self._split(piece, vertex)]
                pieces[cell] = mine
        whole = np.setdiff1d(mesh.cells, list(pieces))
        flat = [piece for mine in pieces.values() for piece in mine]
        self.parent = np.array([*whole, *(cell for cell, mine in pieces.items() for _ in mine)])
        self._first_piece = len(whole)
        self.cells = np.arange(len(self.parent))
        rows = np.array([[*piece.vertices, -1][:4] for piece in flat], dtype=int).reshape(-1, 4)
        self.vertices = np.concatenate([mesh.vertices[whole], rows])
        self.corners = (self.vertices >= 0).sum(axis=1)
        # Origin, the steps in u and in v, and the twist, of each cell's map into its parent.
        self._maps = np.zeros((4, 2, len(self.cells), 1))
        self._maps[1, 0] = self._maps[2, 1] = 1.0
        for cell, piece in enumerate(flat, start=len(whole)):
            a, b, c, d = piece.local.T[[0, 1, 2, -1]]
            self._maps[:, :, cell, 0] = a, b - a, d - a, (a - b + c - d) * (len(piece.vertices) == 4)
        self._number_edges(outline)

    def _new_vertex(self) -> int:
        self.vertex_count += 1
        return self.vertex_count - 1

    def _cut(self, near: int, far: int) -> int:
        if (near, far) not in self._cuts:
            self._cuts[near, far] = self._new_vertex()
        return self._cuts[near, far]

    def _split(self, piece: _Piece, vertex: int) -> list[_Piece]:
        """Cut the corner at a vertex off a piece. Only edges from that vertex are cut, so neighbours agree."""
        if vertex not in piece.vertices:
            return [piece]
        turn = piece.vertices.index(vertex)
        numbers, x = (
            piece.vertices[turn:] + piece.vertices[:turn],
            list(np.roll(piece.local, -turn, axis=1).T),
        )
        a, b, c, d = x[0], x[1], x[2], x[-1]
        numbers += [self._cut(vertex, numbers[1]), self._cut(vertex, numbers[-1])]
        x += [a + SHRINK * (b - a), a + SHRINK * (d - a)]
        parts = [[0, 3, 4], [3, 1, 2, 4]]
        if len(piece.vertices) == 4:
            numbers.append(self._new_vertex())
            x.append(a + SHRINK * (b + d - 2 * a) + SHRINK**2 * (a - b + c - d))
            parts = [[0, 4, 6, 5], [4, 1, 2, 6], [6, 2, 3, 5]]
        return [_Piece([numbers[k] for k in part], np.array([x[k] for k in part]).T) for part in parts]

    def _number_edges(self, outline: Outline) -> None:
        def key(start: ndarray, end: ndarray) -> ndarray:
            return np.minimum(start, end) * self.vertex_count + np.maximum(start, end)

        cells, sides = np.nonzero(self.vertices >= 0)
        start, end = self.vertices[cells, sides], self.vertices[cells, (sides + 1) % self.corners[cells]]
        keys, first, edges = np.unique(key(start, end), return_index=True, return_inverse=True)
        self.edge_count = len(keys)
        self.edges = np.full(self.vertices.shape, -1)
        self.edges[cells, sides] = edges
        self.reversed = np.zeros(self.vertices.shape, dtype=bool)  # against the edge; never on the outline
        self.reversed[cells, sides] = start != start[first[edges]]
        parts = [
            (edge, *part)
            for edge, (a, b) in enumerate(zip(outline.start.tolist(), outline.end.tolist(), strict=True))
            for part in self._parts(a, b, 0.0, 1.0)
        ]
        parent, start, end, low, high = map(np.array, zip(*parts, strict=True))
        self.rim = Rim(parent, np.array([low, high]), start, end, np.searchsorted(keys, key(start, end)))

    def _parts(self, start: int, end: int, low: float, high: float) -> list[tuple[int, int, float, float]]:
        for pair, share in (((start, end), SHRINK), ((end, start), 1 - SHRINK)):
            if pair in self._cuts:
                vertex, at = self._cuts[pair], low + share * (high - low)
                return self._parts(start, vertex, low, at) + self._parts(vertex, end, at, high)
        return [(start, end, low, high)]

    def _in_parent(self, cells: ndarray, local: ndarray) -> tuple[ndarray, ndarray]:
        origin, by_u, by_v, twist = self._maps[:, :, cells]
        u, v = local
        return origin + by_u * u + by_v * v + twist * u * v, np.stack([by_u + twist * v, by_v + twist * u], 1)

    def locate(self, cells: ndarray, local: ndarray) -> tuple[ndarray, ndarray]:
        """Positions and Jacobians, as UnstructuredMesh gives them."""
        if (cells < self._first_piece).all():
            return self._mesh.locate(self.parent[cells], local)
        in_parent, inner = self._in_parent(cells, local)
        x, outer = self._mesh.locate(self.parent[cells], in_parent)
        return x, np.einsum("ijcq,jkcq->ikcq", outer, inner)

    def find(self, parents: ndarray, local: ndarray) -> tuple[ndarray, ndarray]:
        """The cells (n) and the coordinates in them (2, n) of points (2, n) given in the parent mesh's cells."""
        cells, local = np.searchsorted(self.parent[: self._first_piece], parents), local.copy()
        in_piece = np.isin(parents, self.parent[self._first_piece :])
        for parent in np.unique(parents[in_piece]):
            mine, pieces = np.flatnonzero(parents == parent), np.flatnonzero(self.parent == parent)
            guess = np.full((2, len(pieces), len(mine)), 0.4)
            for _ in range(10):  # Newton's method, kept inside each piece
                x, ((xu, xv), (yu, yv)) = self._in_parent(pieces, guess)
                dx, dy = local[:, None, mine] - x
                guess = np.clip(
                    guess + np.array([yv * dx - xv * dy, xu * dy - yu * dx]) / (xu * yv - xv * yu), 0, 1
                )
                guess /= np.where(self.corners[pieces, None] == 3, np.maximum(guess.sum(axis=0), 1), 1)
            best = np.maximum(np.hypot(dx, dy), 1e-12).argmin(axis=0)
            cells[mine], local[:, mine] = pieces[best], guess[:, best, np.arange(len(mine))]
        return cells, local
