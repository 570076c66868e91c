"""Half a roof bar, or half the sheet under it, from mid-span to the wall."""

from itertools import pairwise

import numpy as np
from numpy import ndarray

from meshes.structured.grading import graded
from meshes.structured.mapped import Block, MappedMesh, identity

_GROWTH = 5.0


def bolted_beam(
    half_span: float, depth: float, bolts: ndarray, diameter: float, face: str, level: int
) -> MappedMesh:
    """A rectangle about the axis y = 0, with cells that end at the edges of the bolts centred on x = `bolts`.

    Boundaries: `middle`, `end`, and `bolted`, which is the `face` "top" or "bottom".
    """
    feet = np.clip(bolts[:, None] + np.array([-0.5, 0.0, 0.5]) * diameter, 0, None).ravel()
    edges = np.unique([0.0, *feet, half_span])
    first = min(depth, diameter / 2)
    along = [0.0]
    for start, end in pairwise(edges):
        if end - start > 2.5 * first:
            half = graded(first, (end - start) / 2, _GROWTH)
            along.extend([*(start + half[1:-1]), *(end - half[-2:0:-1])])
        along.append(end)
    across = graded(0.3 * diameter, depth, _GROWTH) if depth > diameter / 2 else np.array([0.0, depth])
    if face == "top":
        across = depth - across[::-1]
    names = {"u0": "middle", "u1": "end", "v1" if face == "top" else "v0": "bolted"}
    return MappedMesh([Block(identity, along, across - depth / 2, names)], level)
