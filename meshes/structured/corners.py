"""A rectangle graded toward a corner where the stress is singular.

Grading rows and columns would run slivers through the whole part, and those lose digits.
Nested L-shaped layers keep every cell in proportion, at two cells a layer.
"""

from collections.abc import Mapping

import numpy as np
from numpy import ndarray

from meshes.structured.mapped import Block

Point = tuple[float, float]

SHRINK = 0.2  # each layer's size over that of the one outside it


def toward_corner(
    corner: Point,
    opposite: Point,
    layers: int,
    boundaries: Mapping[str, str] | None = None,
    shrink: float = SHRINK,
) -> list[Block]:
    """The rectangle between two opposite corners, as 2 · `layers` + 1 cells that shrink toward the first.

    `boundaries` names its sides "left", "right", "bottom" and "top". The two sides away from `corner` are
    one edge each, and so join any plain cell. The two that meet there join another such rectangle with the
    same corner, side and layers. Keep the rectangle within about 2:1 of a square.
    """
    if layers < 1 or not 0 < shrink < 1 or corner[0] == opposite[0] or corner[1] == opposite[1]:
        raise ValueError("a graded corner needs a rectangle, a layer or more, and a shrink between 0 and 1")
    names = boundaries or {}
    (x, y), width, height = corner, opposite[0] - corner[0], opposite[1] - corner[1]
    near_x, far_x = ("left", "right") if width > 0 else ("right", "left")
    near_y, far_y = ("bottom", "top") if height > 0 else ("top", "bottom")
    sizes = shrink ** np.arange(layers, -1.0, -1)
    core, whole = np.array([0.0, sizes[0]]), np.array([0.0, 1.0])
    mirrored = width * height < 0

    def block(u: ndarray, v: ndarray, fan: str, sides: Mapping[str, str]) -> Block:
        def chart(first: ndarray, second: ndarray) -> tuple[ndarray, ndarray]:
            s, t = (second, first) if mirrored else (first, second)
            return x + width * (s * t if fan == "y" else s), y + height * (s * t if fan == "x" else t)

        # Exchanging u and v restores the orientation that a mirror image loses.
        exchange = str.maketrans("uv", "vu" if mirrored else "uv")
        named = {side.translate(exchange): names[name] for side, name in sides.items() if name in names}
        return Block(chart, *((v, u) if mirrored else (u, v)), named)

    return [
        block(core, core, "", {"u0": near_x, "v0": near_y}),
        block(sizes, whole, "x", {"v0": near_y, "u1": far_x}),
        block(whole, sizes, "y", {"u0": near_x, "v1": far_y}),
    ]


def layers_for(tolerance: float, exponent: float, shrink: float = SHRINK) -> int:
    """Layers that leave a share `tolerance` of the corner's energy in the last cell.

    The displacement there goes as distance to the power `exponent`: 1/2 at a crack, about 0.7 where a
    fixed face meets a free one. A high order resolves most of what the last cell holds.
    """
    return max(1, int(np.ceil(np.log(tolerance) / (2 * exponent * np.log(shrink)))))
