"""A thin elliptic ring by the unit-load method, with its bending and its stretch, by Gauss quadrature."""

import numpy as np

from references import Values


def _flexibility(a: float, b: float, thickness: float) -> np.ndarray:
    """E times the mutual work in a quarter of: unit pressure, and unit outward forces on each axis's end."""
    nodes, weights = np.polynomial.legendre.leggauss(64)
    angle = np.pi / 4 * (nodes + 1)
    x, y, dx, dy = a * np.cos(angle), b * np.sin(angle), -a * np.sin(angle), b * np.cos(angle)
    speed = np.hypot(dx, dy)
    ds = np.pi / 4 * weights * speed
    tension = np.array([x * dy - y * dx, -dx, dy]) / speed
    moment = np.array([(x**2 + y**2) / 2, y, x])
    # Neither end of the quarter turns, so the redundant moment leaves a mean of zero.
    moment -= (moment @ ds / ds.sum())[:, None]
    return 12 / thickness**3 * (moment * ds) @ moment.T + (tension * ds) @ tension.T / thickness


def elliptic_shell(
    semi_major: float, semi_minor: float, thickness: float, pressure: float, modulus: float, **_: float
) -> Values:
    bulge = _flexibility(semi_major, semi_minor, thickness)[2, 0]
    return {("minor_axis_change", "models", "ring"): pressure * bulge / modulus}


def stayed_ellipse(
    semi_major: float, semi_minor: float, thickness: float, tie_area: float, pressure: float, **_: float
) -> Values:
    """The ties stretch as far as the crown rises, and each quarter takes half of their force."""
    bulge, _major, give = _flexibility(semi_major, semi_minor, thickness)[2]
    return {("tie_force", "models", "ring"): pressure * bulge / (give / 2 + semi_minor / tie_area)}


def sized_ties(
    semi_major: float, semi_minor: float, thickness: float, pressure: float, tie_stress: float
) -> Values:
    """The same condition, solved for the area at which the ties carry `tie_stress`."""
    bulge, _major, give = _flexibility(semi_major, semi_minor, thickness)[2]
    return {("tie_area", "models", "ring"): (pressure * bulge / tie_stress - semi_minor) / (give / 2)}
