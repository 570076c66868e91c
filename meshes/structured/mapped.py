"""Quadrilateral meshes whose cells follow the true geometry exactly.

Raising the element order cannot see geometry error, so there must be none.
"""

from collections.abc import Callable, Mapping, Sequence
from copy import copy
from dataclasses import dataclass, field
from functools import cached_property, lru_cache

import numpy as np
import skfem
from numpy import ndarray
from scipy.spatial import KDTree

from meshes.structured.grading import halved

Chart = Callable[[ndarray, ndarray], tuple[ndarray, ndarray]]

SIDES = ("v0", "u1", "v1", "u0")  # in the order of scikit-fem's local facets
CORNERS = np.array([[0.0, 1.0, 1.0, 0.0], [0.0, 0.0, 1.0, 1.0]])
_SIDE_STARTS = {4: CORNERS[:, :, None], 3: CORNERS[:, [0, 1, 3], None]}  # by the cell's number of corners
SIDE_STEPS = {corners: np.roll(starts, -1, axis=1) - starts for corners, starts in _SIDE_STARTS.items()}
SMALL_MESH = 100  # cells; for more, the index arrays are large and the solve dwarfs their cost

_COMPLEX_STEP = 1e-30
_MOST_KEPT_POINTS, _MOST_KEPT_SETS = 5000, 64


@dataclass(frozen=True)
class Block:
    """A grid of cells in (u, v), carried onto the part by `chart`.

    The chart is differentiated by a complex step, so it must be analytic: no abs, hypot or arctan2.
    It must keep orientation. Blocks that share an edge must share its breaks and run along it alike.
    `boundaries` names the sides "u0", "u1", "v0" and "v1", where u or v is least or greatest.
    """

    chart: Chart
    u: Sequence[float] | ndarray
    v: Sequence[float] | ndarray
    boundaries: Mapping[str, str] = field(default_factory=dict)


def identity(u: ndarray, v: ndarray) -> tuple[ndarray, ndarray]:
    """The chart of a block whose breaks are coordinates already."""
    return u, v


class MappedMesh:
    """Blocks joined where their vertices meet, each cell halved `level` times in both directions."""

    def __init__(self, blocks: Sequence[Block], level: int = 0) -> None:
        self.blocks, self.level = tuple(blocks), level
        self._located: dict[object, tuple[ndarray, ndarray]] = {}
        boxes: list[tuple[float, ...]] = []
        owners = []
        sides: dict[str, list[tuple[int, int]]] = {}
        for owner, block in enumerate(self.blocks):
            u, v = halved(block.u, level), halved(block.v, level)
            for i, j in np.ndindex(len(u) - 1, len(v) - 1):
                on_side = (j == 0, i == len(u) - 2, j == len(v) - 2, i == 0)
                for side, name in enumerate(SIDES):
                    if on_side[side] and name in block.boundaries:
                        sides.setdefault(block.boundaries[name], []).append((len(boxes), side))
                boxes.append((u[i], v[j], u[i + 1] - u[i], v[j + 1] - v[j]))
                owners.append(owner)
        self._boxes = np.array(boxes).T
        self.block_of_cell = np.array(owners)
        self.cells = np.arange(len(owners))
        self.sides = {name: np.array(pairs).T for name, pairs in sides.items()}  # name: (cells, local sides)

    def locate(self, cells: ndarray, local: ndarray) -> tuple[ndarray, ndarray]:
        """Positions (2, cells, points) and Jacobians (2, 2, cells, points) of local points.

        `local` is (2, points) for the same points in every cell, or (2, cells, points).
        """
        if len(cells) * local.shape[-1] > _MOST_KEPT_POINTS:
            return self._locate(cells, local)
        # Each order searches much the same points for its peak.
        key = (cells.tobytes(), local.shape, local.tobytes())
        if key not in self._located:
            if len(self._located) >= _MOST_KEPT_SETS:
                self._located.clear()
            self._located[key] = self._locate(cells, local)
        x, jacobian = self._located[key]
        return x.copy(), jacobian.copy()

    def _locate(self, cells: ndarray, local: ndarray) -> tuple[ndarray, ndarray]:
        u0, v0, du, dv = self._boxes[:, cells, None]
        u, v = u0 + du * local[0], v0 + dv * local[1]
        stepped_u, stepped_v = stepped = np.empty((2, 2, *u.shape), dtype=complex)
        stepped_u[:], stepped_v[:] = u, v
        stepped_u[0].imag, stepped_v[1].imag = _COMPLEX_STEP * du, _COMPLEX_STEP * dv
        image = np.empty_like(stepped)
        owners = self.block_of_cell[cells]
        distinct = set(owners.tolist())
        for owner in distinct:
            mine = owners == owner if len(distinct) > 1 else slice(None)
            x, y = self.blocks[owner].chart(stepped_u[:, mine], stepped_v[:, mine])
            image[0][:, mine], image[1][:, mine] = x, y
        return image.real[:, 0], image.imag / _COMPLEX_STEP

    @cached_property
    def topology(self) -> skfem.MeshQuad:
        """The straight-sided scikit-fem mesh through the cells' corners, with the named boundaries."""
        return joined_cells(self.locate(self.cells, CORNERS)[0], self.sides)


def connectivity(cells: ndarray) -> skfem.MeshQuad:
    """A mesh of cells (cells, 4) that has found its facets, and has no positions. Parts of one shape share it."""
    return (_connectivity if len(cells) <= SMALL_MESH else _connectivity.__wrapped__)(
        cells.astype(np.intp).tobytes()
    )


@lru_cache(maxsize=32)
def _connectivity(vertices: bytes) -> skfem.MeshQuad:
    cells = np.frombuffer(vertices, np.intp).reshape(-1, 4).T.copy()
    mesh = skfem.MeshQuad(np.zeros((2, cells.max() + 1)), cells, validate=False)
    _ = mesh.t2f
    return mesh


def joined_cells(corners: ndarray, sides: Mapping[str, ndarray]) -> skfem.MeshQuad:
    """Cells (2, cells, 4) joined where their corners meet. `sides` gives each boundary's cells and local sides."""
    shortest_edge = np.hypot(*(corners - corners[:, :, [1, 2, 3, 0]])).min()
    points = corners.reshape(2, -1).T
    twins = KDTree(points).query_ball_point(points, 1e-3 * shortest_edge)
    kept, vertex = np.unique([min(group) for group in twins], return_inverse=True)
    mesh = copy(connectivity(vertex.reshape(-1, 4)))
    mesh.doflocs = points[kept].T.copy()
    mesh._boundaries = {name: mesh.t2f[side, cell] for name, (cell, side) in sides.items()}
    return mesh


def side_points(sides: ndarray, along: ndarray, corners: int = 4) -> ndarray:
    """Local coordinates (2, sides, points) at fractions `along` of each side, running anticlockwise."""
    return _SIDE_STARTS[corners].take(sides, axis=1) + SIDE_STEPS[corners].take(sides, axis=1) * along
