"""The pieces of a stayed wall, whose edges lie one pitch beyond its outer stays."""

from itertools import product
from typing import NamedTuple

import numpy as np
from numpy import ndarray

from meshes.plates.stay_joint import Slab
from meshes.plates.stayed_panel import stay_cell
from meshes.structured.bricks import BrickMesh
from meshes.structured.grading import graded, widening
from meshes.structured.mapped import Block, MappedMesh, identity

Stays = tuple[tuple[int, int], ...]


def wall_corner(
    pitch_x: float, pitch_y: float, radius: float, layer: float, edge_layer: float, level: int
) -> MappedMesh:
    """From the corner stay, at the origin, to the wall's corner: a quarter field and the rim beyond it.

    Mirror images of these cells tile a wall of any size. Cells are about `layer` wide round the stay and
    at most `edge_layer` along the edges. Boundaries: `stay`; `side` and `top`, the wall's edges.
    """
    field = stay_cell(pitch_x / 2, pitch_y / 2, radius, layer, 0)
    x, y = field.topology.p
    across = np.sort(x[np.isclose(y, pitch_y / 2, rtol=1e-9, atol=0)])
    up = np.sort(y[np.isclose(x, pitch_x / 2, rtol=1e-9, atol=0)])

    def rim(pitch: float) -> ndarray:
        return pitch - graded(edge_layer, pitch / 2, growth=4.0)[::-1]

    blocks = [
        Block(identity, rim(pitch_x), up, {"u1": "side"}),
        Block(identity, across, rim(pitch_y), {"v1": "top"}),
        Block(identity, rim(pitch_x), rim(pitch_y), {"u1": "side", "v1": "top"}),
    ]
    return MappedMesh([*field.blocks, *blocks], level)


def solid_corner(field: Slab) -> BrickMesh:
    """`wall_corner` as a solid. The region `edge` is the last row of cells along `side` and `top`."""
    across, up = field.breaks(0), field.breaks(1)

    def rim(half: float) -> ndarray:
        return 2 * half - widening(min(field.thickness, half / 2), half, growth=5.0)[::-1]

    x, y = rim(field.half_x), rim(field.half_y)
    columns = [(across, "", "open"), (x[:-1], "", "open"), (x[-2:], "side", "edge")]
    rows = [(up, "", "open"), (y[:-1], "", "open"), (y[-2:], "top", "edge")]
    rims = [
        field.plain(xs, ys, {"u1": side, "v1": top}, min(first, second))
        for (xs, side, first), (ys, top, second) in product(columns, rows)
    ]
    return BrickMesh([*field.bricks(), *rims[1:]])


class Layout(NamedTuple):
    """A rectangle of tiles. Along each axis a tile is the near rim (−1), a field (0) or the far rim (1)."""

    kinds: tuple[tuple[int, ...], ...]
    broken: Stays

    @classmethod
    def of_wall(cls, columns: int, rows: int, broken: Stays) -> "Layout":
        return cls(tuple((-1, *[0] * count, 1) for count in (columns, rows)), tuple(sorted(broken)))

    def mirrored(self, mirror: tuple[int, int]) -> "Layout":
        kinds = tuple(
            tuple(m * kind for kind in line[::m]) for line, m in zip(self.kinds, mirror, strict=True)
        )
        across, up = (range(len(line))[::m] for line, m in zip(self.kinds, mirror, strict=True))
        return Layout(kinds, tuple(sorted((across[i], up[j]) for i, j in self.broken)))

    def cut(self, start: tuple[int, int], stop: tuple[int, int]) -> "Layout":
        (left, bottom), (right, top) = start, stop
        inside = [(i - left, j - bottom) for i, j in self.broken if left <= i < right and bottom <= j < top]
        return Layout((self.kinds[0][left:right], self.kinds[1][bottom:top]), tuple(inside))
