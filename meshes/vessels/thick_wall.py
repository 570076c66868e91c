"""Meridian sections of round vessels; x is the radius and y the axis."""

import numpy as np
from numpy import ndarray

from meshes.structured.mapped import Block, MappedMesh


def _log_radius_breaks(inner_radius: float, thickness: float) -> ndarray:
    # Stress falls with a power of the radius, so equal steps in its logarithm resolve it evenly.
    span = np.log1p(thickness / inner_radius)
    return np.linspace(0, span, int(np.ceil(span / 0.7)) + 1)


def cylinder_slice(inner_radius: float, thickness: float, level: int) -> MappedMesh:
    """A slice of a long tube's wall: `bore`, `outside`, and the cuts `bottom` and `top`."""
    height = min(thickness, np.sqrt(inner_radius * thickness))
    block = Block(
        lambda u, v: (inner_radius * np.exp(u), v),
        _log_radius_breaks(inner_radius, thickness),
        [0, height],
        {"u0": "bore", "u1": "outside", "v0": "bottom", "v1": "top"},
    )
    return MappedMesh([block], level)


def hemisphere(inner_radius: float, thickness: float, level: int) -> MappedMesh:
    """Half a hollow sphere: `bore`, `outside`, the equator `bottom`, and the `axis`."""
    block = Block(
        lambda u, v: (inner_radius * np.exp(u) * np.cos(v), inner_radius * np.exp(u) * np.sin(v)),
        _log_radius_breaks(inner_radius, thickness),
        np.linspace(0, np.pi / 2, 3),
        {"u0": "bore", "u1": "outside", "v0": "bottom", "v1": "axis"},
    )
    return MappedMesh([block], level)
