"""The sheet round a stay."""

import numpy as np
from numpy import ndarray

from meshes.structured.grading import graded
from meshes.structured.mapped import Block, MappedMesh, identity

_MOST_OBLONG = 1.5  # beyond this the angle at the far corner grows too sharp


def stay_cell(half_x: float, half_y: float, radius: float, layer: float, level: int) -> MappedMesh:
    """A quarter of a stay's field, the stay at the origin, with a ring of cells about `layer` wide round it.

    Boundaries: `stay`; `x_fixed` and `y_fixed`, the four lines of symmetry on which x or y is constant.
    """
    shorter = min(half_x, half_y)
    core_x, core_y = (half if half <= _MOST_OBLONG * shorter else shorter for half in (half_x, half_y))
    span = np.log(np.hypot(core_x, core_y) / radius)
    outward = np.linspace(0, 1, int(np.ceil(span / 1.1)) + 1)
    if (thin := layer / (radius * span)) < outward[1] / 2:
        outward = np.insert(outward, 1, thin)

    def along(near: float, far: float) -> ndarray:
        # A narrow gap between two stays needs small cells beside it.
        return (
            graded(3 * np.sqrt(near**2 - radius**2) / far, growth=2.5)
            if radius > 0.8 * near
            else np.r_[0.0, 1.0]
        )

    def toward(x: ndarray | float, y: ndarray | float, u: ndarray) -> tuple[ndarray, ndarray]:
        shrink = (radius / np.sqrt(x * x + y * y)) ** (1 - u)
        return x * shrink, y * shrink

    up, across = along(core_x, core_y) * core_y, along(core_y, core_x) * core_x
    east = {"u0": "stay", "v0": "y_fixed"} | ({"u1": "x_fixed"} if core_x == half_x else {})
    north = {"u0": "stay", "v1": "x_fixed"} | ({"u1": "y_fixed"} if core_y == half_y else {})
    blocks = [
        Block(lambda u, v: toward(core_x, v, u), outward, up, east),
        Block(lambda u, v: toward(-v, core_y, u), outward, -across[::-1], north),
    ]
    if core_x < half_x:
        beyond = core_x + graded(1.5 * shorter, half_x - core_x)
        blocks.append(Block(identity, beyond, up, {"v0": "y_fixed", "v1": "y_fixed", "u1": "x_fixed"}))
    if core_y < half_y:
        beyond = core_y + graded(1.5 * shorter, half_y - core_y)
        blocks.append(Block(identity, across, beyond, {"u0": "x_fixed", "u1": "x_fixed", "v1": "y_fixed"}))
    return MappedMesh(blocks, level)
