"""The centre lines of curved beams and rods."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy import ndarray
from scipy.optimize import brentq


class Stations(NamedTuple):
    """Points (..., 3) of the centre line, its derivative by the parameter, and the section's first axis.

    Only the part of `across` that is normal to the centre line counts.
    """

    position: ndarray
    derivative: ndarray
    across: ndarray

    @property
    def axes(self) -> ndarray:
        """The rows (..., 3, 3) are the tangent and the section's two axes."""
        tangent = _unit(self.derivative)
        first = _unit(self.across - tangent * np.vecdot(tangent, self.across)[..., None])
        return np.stack([tangent, first, np.cross(tangent, first)], axis=-2)


Curve = Callable[[ndarray, ndarray], Stations]  # from parameters and their cells, of one shape
PlaneCurve = Callable[
    [ndarray, int], ndarray
]  # from parameters and an order to that derivative (2, ...) of the points


def _unit(vectors: ndarray) -> ndarray:
    return vectors / np.sqrt(np.vecdot(vectors, vectors))[..., None]


def polyline(corners: ndarray, across: ndarray) -> Curve:
    """Straight members between corners (n + 1, 3), each with its first axis (n, 3); corner k is at parameter k."""
    chords = np.diff(corners, axis=0)

    def curve(s: ndarray, cells: ndarray) -> Stations:
        return Stations(corners[cells] + (s - cells)[..., None] * chords[cells], chords[cells], across[cells])

    return curve


def ellipse(semi_x: float, semi_y: float, centre_y: float = 0.0) -> PlaneCurve:
    """An ellipse or circle, running anticlockwise with the angle of its parametric form."""

    def position(angle: ndarray, derivative: int) -> ndarray:
        turned = angle + derivative * np.pi / 2
        return np.array([semi_x * np.cos(turned), semi_y * np.sin(turned) + (0 if derivative else centre_y)])

    return position


def chord(curvature: ndarray | float, start: ndarray | float, end: ndarray) -> ndarray:
    """From one point to another of an arc that leaves the origin along x; both are given by arc length."""
    half_turn = curvature * (end - start) / 2
    return (end - start) * np.sinc(half_turn / np.pi) * np.exp(0.5j * curvature * (start + end))


def camber_curvature(length: float, camber: float) -> float:
    """The curvature of the arc of this length whose end rises by `camber`."""
    if camber < 1e-6 * length:
        return 2 * camber / length**2
    turn = brentq(lambda a: 2 * np.sin(a / 2) ** 2 / a - camber / length, 1e-6, 2.3, xtol=1e-18)
    return float(turn / length)
