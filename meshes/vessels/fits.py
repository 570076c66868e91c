"""Meridian sections of one round body fitted over another; x is the radius and y the axis.

The outer body's bore is `fit`, the inner body's side of it is `seat`, and the plane y = 0 is `middle`.
"""

from itertools import product

import numpy as np
from numpy import ndarray

from meshes.structured.corners import toward_corner
from meshes.structured.grading import graded
from meshes.structured.mapped import Block, MappedMesh, identity

# An axle's end effects fade as exp(−2.7 z/r), so one that stands out by four radii is as good as endless.
_OVERHANG = 4.0


def _radii(inner_radius: float, thickness: float) -> ndarray:
    # Stress falls with a power of the radius, so equal steps in its logarithm resolve it evenly.
    cells = int(np.ceil(np.log1p(thickness / inner_radius) / 0.35))
    return np.geomspace(inner_radius, inner_radius + thickness, cells + 1)


def fitted_slice(bore_radius: float, fit_radius: float, outer_thickness: float, level: int) -> MappedMesh:
    """A slice of a tube with its `bore` and its cut `top`, or of a shaft with its `axis`, inside a ring."""
    inner = _radii(bore_radius, fit_radius - bore_radius) if bore_radius else np.array([0.0, fit_radius])
    heights = [0.0, np.sqrt((fit_radius - bore_radius) * outer_thickness) / 2]
    names = {"u0": "bore" if bore_radius else "axis", "u1": "seat", "v0": "middle", "v1": "top"}
    outer = Block(identity, _radii(fit_radius, outer_thickness), heights, {"u0": "fit", "v0": "middle"})
    return MappedMesh([Block(identity, inner, heights, names), outer], level)


def edge_zone(radius: float, thickness: float, length: float) -> float:
    """The side of the squares that are graded toward the edge of the fit."""
    return min(radius / 2, thickness, length / 4)


def hub_on_axle(radius: float, thickness: float, length: float, layers: int, level: int) -> MappedMesh:
    """Half a hub on a long solid axle, with `layers` of ever smaller cells round the edge of the fit."""
    half = length / 2
    size = edge_zone(radius, thickness, length)

    def away(distance: float) -> list[ndarray]:
        """Distances from the edge: across the graded square, then on to `distance` if there is more."""
        if distance < 1.4 * size:
            return [np.array([0.0, distance])]
        breaks = graded(size, distance, growth=3.0)
        return [breaks[:2], breaks[1:]]

    blocks = []
    for (outward, depth), (upward, reach) in [
        ((-1, radius), (-1, half)),
        ((-1, radius), (1, _OVERHANG * radius)),
        ((1, thickness), (-1, half)),
    ]:
        for (i, across), (j, along) in product(enumerate(away(depth)), enumerate(away(reach))):
            names = {}
            if i == 0 and upward < 0:
                names["u0" if outward > 0 else "u1"] = "fit" if outward > 0 else "seat"
            if i > 0 and outward < 0:
                names["u0"] = "axis"
            if j > 0 and upward < 0:
                names["v0"] = "middle"
            x, y = radius + outward * across, half + upward * along
            if i or j:
                blocks.append(Block(identity, np.sort(x), np.sort(y), names))
            else:
                sides = {"left" if outward > 0 else "right": name for name in names.values()}
                blocks += toward_corner((x[0], y[0]), (x[1], y[1]), layers, sides)
    return MappedMesh(blocks, level)
