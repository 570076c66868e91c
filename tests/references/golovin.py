"""Golovin's closed form for a curved bar in pure bending, in plane stress."""

from math import log

from references import Values


def curved_bar(radius: float, depth: float, width: float, moment: float, **_: float) -> Values:
    a, b = radius - depth / 2, radius + depth / 2
    norm = (b**2 - a**2) ** 2 - (2 * a * b * log(b / a)) ** 2
    stress = 4 * moment / (width * norm) * (2 * b**2 * log(b / a) - (b**2 - a**2))
    return {("inner_stress", "models", "solid"): stress}
