"""The section of a round plate, from its axis to its rim."""

from itertools import pairwise

import numpy as np

from meshes.structured.corners import toward_corner
from meshes.structured.grading import graded
from meshes.structured.mapped import Block, MappedMesh, identity


def plate_section(radius: float, thickness: float, layers: int, widest: float, level: int) -> MappedMesh:
    """The mid-plane is y = 0, and `layers` of cells shrink toward each corner of the rim.

    No cell is wider than `widest`. Boundaries: `axis`, `rim`, `loaded` (the top face) and `unloaded`.
    """
    half = thickness / 2
    inside = radius - half
    inward = [0.0]
    for start, end in pairwise(graded(min(1.5 * thickness, inside), inside, growth=4.0)):
        inward.extend(np.linspace(start, end, int(np.ceil((end - start) / widest)) + 1)[1:])
    outward = inside - np.array(inward[::-1])
    faces = {"u0": "axis", "v0": "unloaded", "v1": "loaded"}
    blocks = [
        Block(identity, outward, [-half, 0.0, half], faces),
        *toward_corner((radius, half), (inside, 0.0), layers, {"right": "rim", "top": "loaded"}),
        *toward_corner((radius, -half), (inside, 0.0), layers, {"right": "rim", "bottom": "unloaded"}),
    ]
    return MappedMesh(blocks, level)
