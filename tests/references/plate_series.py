"""The double Fourier series of an endless thin plate on a square grid of points."""

import numpy as np

from references import Values


def _partial_sum(terms: int) -> float:
    m, n = np.meshgrid(*[np.arange(-terms, terms + 1.0)] * 2)
    odd = (m + n) % 2 == 1  # the other waves are as high at the field's centre as at the points
    return float(np.sum(2 / (4 * np.pi**2 * (m[odd] ** 2 + n[odd] ** 2)) ** 2))


def plate_on_points() -> Values:
    """The centre's deflection in p a⁴/D. The tail falls as 1/terms², so extrapolation takes it out."""
    return {("deflection",): (4 * _partial_sum(400) - _partial_sum(200)) / 3}
