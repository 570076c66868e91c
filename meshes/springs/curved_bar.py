"""A curved bar in its own plane, about its centre of curvature."""

import numpy as np

from meshes.structured.mapped import Block, MappedMesh


def quarter_ring(radius: float, depth: float, level: int) -> MappedMesh:
    """The faces `inner` and `outer`, and the cuts `start` (y = 0) and `end` (x = 0)."""
    inner = radius - depth / 2
    # Stress falls with a power of the radius, so equal steps in its logarithm resolve it evenly.
    span = np.log1p(depth / inner)
    block = Block(
        lambda u, v: (inner * np.exp(u) * np.cos(v), inner * np.exp(u) * np.sin(v)),
        np.linspace(0, span, int(np.ceil(span / 0.5)) + 1),
        np.linspace(0, np.pi / 2, 4),
        {"u0": "inner", "u1": "outer", "v0": "start", "v1": "end"},
    )
    return MappedMesh([block], level)
