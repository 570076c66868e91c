"""Plane blocks for a disc about the origin, and for what lies between a circle and a straight outline."""

import numpy as np
from numpy import ndarray

from meshes.structured.mapped import Block, identity

Point = tuple[float, float]


def ring_to_outline(radius: float, angles: ndarray, start: Point, end: Point, outward: ndarray) -> Block:
    """From the arc between two angles, at u = 0, to the line between two points, at u = 1."""

    def chart(u: ndarray, v: ndarray) -> tuple[ndarray, ndarray]:
        angle, near = angles[0] + (angles[1] - angles[0]) * v, radius * (1 - u)
        x, y = (first + (last - first) * v for first, last in zip(start, end, strict=True))
        return near * np.cos(angle) + u * x, near * np.sin(angle) + u * y

    return Block(chart, outward, [0.0, 1.0])


def disc_sectors(radius: float, quarters: int) -> list[Block]:
    """One or two quarters of a disc, from x toward y: a square core, and a cell for every 45° of the rim.

    Boundaries: `y0` and `x0`, the cuts along the x and the y axis.
    """
    half = 0.45 * radius
    corners = [(half, 0.0), (half, half), (0.0, half), (-half, half), (-half, 0.0)]
    cuts = {"v0": "y0"} | ({"u0": "x0"} if quarters == 1 else {})
    blocks = [Block(identity, [-half, 0.0, half][2 - quarters :], [0.0, half], cuts)]
    for k in range(2 * quarters):
        ring = ring_to_outline(radius, np.pi / 4 * np.array([k, k + 1]), corners[k], corners[k + 1], np.r_[0.0, 1.0])
        sides = {"v0": "y0" * (k == 0), "v1": ("x0", "y0")[quarters - 1] * (k == 2 * quarters - 1)}
        blocks.append(Block(ring.chart, ring.u, ring.v, sides))
    return blocks
