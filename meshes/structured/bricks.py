"""Hexahedral meshes whose cells follow the true geometry exactly."""

from collections.abc import Callable, Mapping, Sequence
from copy import copy
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
import skfem
from numpy import ndarray
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree
from skfem.refdom import RefHex

from meshes.structured.grading import halved
from meshes.structured.mapped import Block

Chart = Callable[[ndarray, ndarray, ndarray], tuple[ndarray, ndarray, ndarray]]
Breaks = Sequence[float] | ndarray

# Side 2k + e of a cell is where its local coordinate k equals e. This is its number in scikit-fem.
FACET_OF_SIDE = np.array([5, 0, 3, 2, 4, 1])
_CORNERS = np.indices((2, 2, 2)).reshape(3, -1).astype(float)
_COMPLEX_STEP = 1e-30


@dataclass(frozen=True)
class Brick:
    """A grid of cells in (u, v, w), carried onto the part by `chart`, of either handedness.

    The chart must be analytic, as a plane Block's. Bricks that share a face must share its breaks and run along it
    alike. `boundaries` names the sides "u0" to "w1", each with one name or several; `region` names the cells.
    """

    chart: Chart
    u: Breaks
    v: Breaks
    w: Breaks
    boundaries: Mapping[str, str] = field(default_factory=dict)
    region: str = ""


def extruded(plan: Block, heights: Breaks, bottom: str = "", top: str = "", region: str = "") -> Brick:
    """A plane block, raised along z."""
    names = {**plan.boundaries, "w0": bottom, "w1": top}
    return Brick(lambda u, v, w: (*plan.chart(u, v), w), plan.u, plan.v, heights, names, region)


def revolved(section: Block, angles: Breaks, start: str = "", end: str = "", region: str = "") -> Brick:
    """A block in (radius, z), turned about the z axis from x toward y."""

    def chart(u: ndarray, v: ndarray, angle: ndarray) -> tuple[ndarray, ndarray, ndarray]:
        radius, z = section.chart(u, v)
        return radius * np.cos(angle), radius * np.sin(angle), z

    return Brick(chart, section.u, section.v, angles, {**section.boundaries, "w0": start, "w1": end}, region)


def moved(brick: Brick, motion: Chart) -> Brick:
    """The brick, with each of its points (x, y, z) taken elsewhere."""
    return replace(brick, chart=lambda u, v, w: motion(*brick.chart(u, v, w)))


class BrickMesh:
    """Bricks joined where their vertices meet, each cell halved `level` times in all directions.

    The cells' own axes are turned so that neighbours agree on the direction of every edge and face. In a mesh
    of one brick they stay u, v and w. `sides` gives each boundary's cells and sides, and `regions` each one's cells.
    """

    def __init__(self, bricks: Sequence[Brick], level: int = 0) -> None:
        self._charts, self.level = [brick.chart for brick in bricks], level
        lows, sizes = [], []
        owners: list[int] = []
        sides: dict[str, list[tuple[int, int]]] = {}
        for owner, brick in enumerate(bricks):
            breaks = [halved(along, level) for along in (brick.u, brick.v, brick.w)]
            for index in np.ndindex(*(len(along) - 1 for along in breaks)):
                for side, name in brick.boundaries.items():
                    axis, end = "uvw".index(side[0]), int(side[1])
                    for word in name.split() if index[axis] == end * (len(breaks[axis]) - 2) else ():
                        sides.setdefault(word, []).append((len(owners), 2 * axis + end))
                lows.append([along[i] for along, i in zip(breaks, index, strict=True)])
                sizes.append([along[i + 1] - along[i] for along, i in zip(breaks, index, strict=True)])
                owners.append(owner)
        self._owners, self.cells = np.array(owners), np.arange(len(owners))
        names = np.array([brick.region for brick in bricks])[self._owners]
        self.regions = {str(name): np.flatnonzero(names == name) for name in np.unique(names)}
        self._origins, self._steps = np.array(lows), np.array(sizes)[:, None] * np.eye(3)
        self._offsets, self._mirrors = np.zeros((3, len(owners))), np.ones((3, len(owners)))
        flips, axes = _aligned(_joined(self.locate(self.cells, _CORNERS)[0])[1].reshape(-1, 2, 2, 2))
        self._origins += flips * np.array(sizes)
        self._steps = np.take_along_axis(self._steps * (1 - 2 * flips)[:, None], axes[:, None], axis=2)
        self.sides = {}
        for name, pairs in sides.items():
            cells, old = np.array(pairs).T
            new = 2 * np.argsort(axes)[cells, old // 2] + (old % 2 ^ flips[cells, old // 2])
            self.sides[name] = np.array([cells, new])

    def locate(self, cells: ndarray, local: ndarray) -> tuple[ndarray, ndarray]:
        """Positions (3, cells, points) and Jacobians (3, 3, cells, points) of local points.

        `local` is (3, points) for the same points in every cell, or (3, cells, points).
        """
        steps = self._steps[cells]
        within = self._origins[cells, :, None] + steps @ (local.swapaxes(0, 1) if local.ndim == 3 else local)
        stepped = within.swapaxes(0, 1)[:, None] + 1j * _COMPLEX_STEP * steps.transpose(1, 2, 0)[..., None]
        image, owners = np.empty_like(stepped), self._owners[cells]
        for owner in set(owners.tolist()):
            mine = owners == owner
            for axis, values in enumerate(self._charts[owner](*stepped[:, :, mine])):
                image[axis][:, mine] = values
        image *= self._mirrors[:, None, cells, None]
        return image.real[:, 0] + self._offsets[:, cells, None], image.imag / _COMPLEX_STEP

    def tiled(self, cells: ndarray, offsets: ndarray, mirrors: ndarray) -> "BrickMesh":
        """A mesh of copies of `cells`, whose points x lie at `offsets` + `mirrors` · x, both (3, copies).

        Copies must meet as mirror images do. They keep their boundaries' names, even where these are now inside.
        """
        tiled = copy(self)
        vars(tiled).pop("topology", None)
        tiled._owners, tiled._origins, tiled._steps = (
            self._owners[cells],
            self._origins[cells],
            self._steps[cells],
        )
        tiled._offsets, tiled._mirrors, tiled.cells = offsets, mirrors, np.arange(len(cells))
        tiled.regions = {name: np.flatnonzero(np.isin(cells, own)) for name, own in self.regions.items()}
        tiled.sides = {}
        for name, (own, sides) in self.sides.items():
            copies, which = np.nonzero(cells[:, None] == own)
            tiled.sides[name] = np.array([copies, sides[which]])
        return tiled

    @cached_property
    def topology(self) -> skfem.MeshHex:
        """The straight-sided scikit-fem mesh through the cells' corners, with the boundaries and regions."""
        points, vertices = _joined(self.locate(self.cells, RefHex.p)[0])
        mesh = skfem.MeshHex(points, vertices.T.copy(), validate=False)
        mesh._boundaries = {
            name: mesh.t2f[FACET_OF_SIDE[s], cells] for name, (cells, s) in self.sides.items()
        }
        mesh._subdomains = {name: cells for name, cells in self.regions.items() if name}
        return mesh

    def faces(self, boundary: str, cells: ndarray) -> ndarray:
        """The cells and sides (2, faces) that a boundary has among these cells."""
        return self.sides[boundary][:, np.isin(self.sides[boundary][0], cells)]

    def surface(self) -> ndarray:
        """The cells and sides (2, faces) that have no neighbour."""
        mesh = self.topology
        return np.array(np.nonzero(mesh.f2t[1, mesh.t2f[FACET_OF_SIDE].T] < 0))


def _joined(corners: ndarray) -> tuple[ndarray, ndarray]:
    """The distinct points (3, vertices) among corners (3, cells, 8), and each corner's number."""
    apart = np.linalg.norm(corners[..., None] - corners[:, :, None], axis=0)
    points = corners.reshape(3, -1).T
    twins = KDTree(points).query_ball_point(points, 1e-3 * apart[:, *np.triu_indices(8, 1)].min())
    kept, vertex = np.unique([min(group) for group in twins], return_inverse=True)
    return points[kept].T.copy(), vertex.reshape(-1, 8)


def _aligned(vertices: ndarray) -> tuple[ndarray, ndarray]:
    """Which axes of cells (cells, 2, 2, 2) to reverse, and the order to put them in, both (cells, 3).

    Parallel edges form sheets through the mesh. Each sheet gets one direction, and each cell sorts its axes by sheet.
    """
    cells, count = len(vertices), vertices.max() + 1
    ends = np.array([np.moveaxis(vertices, 1 + axis, 0).reshape(2, cells, 4) for axis in range(3)])
    directed = ends * count + ends[:, ::-1]  # (axes, forward or backward, cells, edges)
    edges, nodes = np.unique(directed.ravel(), return_inverse=True)[1] + 6 * cells, np.arange(6 * cells)
    links = coo_array((np.ones(len(edges)), (nodes.repeat(4), edges)), (edges.max() + 1,) * 2)
    forward, backward = (
        connected_components(links, directed=False)[1][nodes].reshape(3, 2, cells).transpose(1, 2, 0)
    )
    sheets = np.minimum(forward, backward)
    if (forward == backward).any() or not np.diff(np.sort(sheets)).all():
        raise ValueError("a layer of the mesh's cells crosses itself")
    return (forward > backward).astype(int), np.argsort(sheets)


def face_points(sides: ndarray, square: ndarray) -> ndarray:
    """Local coordinates (3, sides, points) of points (2, points) or (2, sides, points) on each of the sides."""
    axis, end = np.divmod(sides[:, None], 2)
    first, second = square[0], square[1]
    within = (first, np.where(axis == 0, first, second), second)
    return np.array([np.where(axis == k, end, within[k]) for k in range(3)])
