"""Plane blocks for a disc about the origin, and for what lies between a circle and a straight outline."""

from dataclasses import replace

import numpy as np
from numpy import ndarray

from meshes.structured.mapped import Block

Point = tuple[float, float]


def ring_to_outline(radius: float, angles: ndarray, start: Point, end: Point, outward: ndarray) -> Block:
    """From the arc between two angles, at u = 0, to the line between two points, at u = 1."""

    def chart(u: ndarray, v: ndarray) -> tuple[ndarray, ndarray]:
        angle, near = angles[0] + (angles[1] - angles[0]) * v, radius * (1 - u)
        x, y = (first + (last - first) * v for first, last in zip(start, end, strict=True))
        return near * np.cos(angle) + u * x, near * np.sin(angle) + u * y

    return Block(chart, outward, [0.0, 1.0])


def disc_sectors(radius: float, angles: ndarray) -> list[Block]:
    """A quarter of a disc between three `angles`, or a half between five: a core, and a cell along each arc.

    Boundaries: `y0` and `x0`, the cuts along the x and the y axis.
    """
    half = len(angles) == 5
    corners = (
        radius * np.resize([0.45, 0.62], (len(angles), 1)) * np.array([np.cos(angles), np.sin(angles)]).T
    )
    whole = np.r_[0.0, 1.0]

    def core(first: int, names: dict[str, str]) -> Block:
        a, b, c = corners[first : first + 3]

        def chart(u: ndarray, v: ndarray) -> tuple[ndarray, ndarray]:
            x, y = (a[k] * u * (1 - v) + b[k] * u * v + c[k] * (1 - u) * v for k in (0, 1))
            return x, y

        return Block(chart, whole, whole, names)

    blocks = [core(0, {"v0": "y0"}), core(2, {"u0": "y0"})] if half else [core(0, {"v0": "y0", "u0": "x0"})]
    for k in range(len(angles) - 1):
        ring = ring_to_outline(radius, angles[k : k + 2], corners[k], corners[k + 1], whole)
        sides = {"v0": "y0" * (k == 0), "v1": ("x0", "y0")[half] * (k == len(angles) - 2)}
        blocks.append(replace(ring, boundaries=sides))
    return blocks
