"""The conical coil spring. Spring text, "Verdrehungs-Federn", eq. 13 to 16.

The wire is round if it has a radius, and otherwise a rectangle, of which d is the shorter side.
"""

from math import pi, sqrt

import numpy as np


def _inertias(width: float | None, height: float | None) -> tuple[float, float, float]:
    """The rectangle's d, J₁ = F h²/12 and J₂ = F d²/12."""
    if width is None or height is None:
        raise ValueError("the wire needs a radius, or a width and a height")
    short, long = sorted((width, height))
    return short, short * long**3 / 12, long * short**3 / 12


def peak_shear(
    load: float,
    large_radius: float,
    wire_radius: float | None,
    wire_width: float | None = None,
    wire_height: float | None = None,
) -> float:
    """P R₂ = τ π r³/2 (eq. 13), or P R₂ = 8 τ J₂/(3 d) (eq. 15)."""
    if wire_radius is not None:
        return 2 * load * large_radius / (pi * wire_radius**3)
    short, _, weak = _inertias(wire_width, wire_height)
    return 3 * load * large_radius * short / (8 * weak)


def deflection(
    load: float,
    large_radius: float,
    small_radius: float,
    turns: float,
    shear_modulus: float,
    wire_radius: float | None,
    wire_width: float | None = None,
    wire_height: float | None = None,
) -> float:
    """f = k (P n π/G)(R₂² + R₁²)(R₂ + R₁), with k = 1/(2 J₀) (eq. 14) or 0.15 (1/J₁ + 1/J₂) (eq. 16)."""
    if wire_radius is not None:
        factor = 1 / (pi * wire_radius**4)
    else:
        _, strong, weak = _inertias(wire_width, wire_height)
        factor = 0.15 * (1 / strong + 1 / weak)
    radii = (large_radius**2 + small_radius**2) * (large_radius + small_radius)
    return factor * load * turns * pi / shear_modulus * radii


def wahl_peak_shear(load: float, large_radius: float, wire_radius: float | None) -> float | None:
    """Eq. 13 times Wahl's factor (4c − 1)/(4c − 4) + 0.615/c, c = R₂/r. For round wire only."""
    if wire_radius is None:
        return None
    index = large_radius / wire_radius
    return peak_shear(load, large_radius, wire_radius) * ((4 * index - 1) / (4 * index - 4) + 0.615 / index)


def largest_turn_share(large_radius: float, small_radius: float, turns: float) -> float:
    """The share of the deflection that the largest turn gives: the integral before eq. 14, over that turn."""

    def cubes(inner: float) -> float:
        return (large_radius**2 + inner**2) * (large_radius + inner)

    return cubes(large_radius - (large_radius - small_radius) / turns) / (turns * cubes(small_radius))


def touching_pitch(
    step: float, wire_radius: float | None, wire_width: float | None, wire_height: float | None
) -> float | None:
    """The pitch at which coils touch if their radii differ by `step`; None if one passes inside the other."""
    if wire_radius is not None:
        return sqrt(4 * wire_radius**2 - step**2) if step < 2 * wire_radius else None
    return wire_height if step < (wire_width or 0.0) * (1 - 1e-9) else None


def toppling_load(
    large_radius: float,
    small_radius: float,
    turns: float,
    pitch: float,
    shear_modulus: float,
    poisson: float,
    wire_radius: float | None,
    wire_width: float | None = None,
    wire_height: float | None = None,
) -> float | None:
    """The load that tips the spring over, clamped at its large end and free at the other; None if it closes first.

    Derived here: the coil is a column that shortens, bends and shears, each turn by its own radius.
    """
    modulus, count = 2 * (1 + poisson) * shear_modulus, 24
    # By eq. 14 or 16, from the deflection of one turn of unit radius.
    twist = deflection(1.0, 1.0, 1.0, 1.0, shear_modulus, wire_radius, wire_width, wire_height) / (2 * pi)
    if wire_radius is not None:
        tilt = spread = 4 / (modulus * pi * wire_radius**4)
    else:
        width, height = wire_width or 0.0, wire_height or 0.0
        tilt, spread = 12 / (modulus * width * height**3), 12 / (modulus * height * width**3)
    radii = large_radius + (small_radius - large_radius) * (np.arange(count) + 0.5) / count
    shortening, bending, shearing = (
        2 * pi * radii**3 * twist,
        pi * radii * (twist + tilt),
        pi * radii**3 * spread,
    )
    loads = pitch / shortening.mean() * np.geomspace(1e-4, 1, 500)
    # A unit moment at the clamp is spent on the way up by the load's lean; the top must be left with none.
    moment, turn, step = np.ones(len(loads)), np.zeros(len(loads)), turns / count
    spent = np.zeros(len(loads), bool)
    for short, bend, shear in zip(shortening, bending, shearing, strict=True):
        lever = np.maximum(pitch - loads * short, 0) + loads * shear
        turn += moment * bend * step / 2
        moment -= loads * lever * turn * step
        turn += moment * bend * step / 2
        spent |= moment <= 0
    return float(loads[spent.argmax()]) if spent.any() else None
