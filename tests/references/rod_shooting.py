"""A pinned, tapered rod of I-section at its largest throw, by shooting on M″ + S M/EI = −q."""

from collections.abc import Callable
from functools import partial
from itertools import pairwise

import numpy as np
from scipy.integrate import OdeSolution, solve_ivp
from scipy.optimize import brentq

from references import Values
from references.peak import largest

Along = Callable[[float], float]


def _shoot(stations: list[float], softening: Along, load: Along, slope: float) -> list[OdeSolution]:
    """From the first pin, a segment at a time, since the taper has a kink at each station."""

    def rates(x: float, state: np.ndarray) -> list[float]:
        return [state[1], -softening(x) * state[0] - load(x)]

    state, segments = [0.0, slope], []
    for span in pairwise(stations):
        segments.append(
            solve_ivp(rates, span, state, "DOP853", dense_output=True, rtol=1e-12, atol=1e-12).sol
        )
        state = segments[-1](span[1])
    return segments


def _miss(stations: list[float], softening: Along, load: Along, slope: float) -> float:
    """The moment left at the far pin."""
    return _shoot(stations, softening, load, slope)[-1](stations[-1])[0]


def _rod(
    driving: bool,
    length: float,
    stations: list[float],
    heights: list[float],
    width: float,
    web_height: float,
    web_thickness: float,
    crank_radius: float,
    thrust: float,
    modulus: float,
    speed: float,
    density: float,
) -> Values:
    height = partial(np.interp, xp=stations, fp=heights)

    def vertical(x: float) -> float:
        return (width * height(x) ** 3 - (width - web_thickness) * web_height**3) / 12

    def lateral(x: float) -> float:
        return ((height(x) - web_height) * width**3 + web_height * web_thickness**3) / 12

    def whip(x: float) -> float:
        area = width * height(x) - (width - web_thickness) * web_height
        return density * area * speed**2 * crank_radius * (x / length if driving else 1)

    def bending_stress(force: float) -> float:
        def softening(x: float) -> float:
            return force / (modulus * vertical(x))

        # The equation is linear, so two shots give the slope that hits.
        slope = -_miss(stations, softening, whip, 0) / _miss(stations, softening, lambda _: 0, 1)
        return max(
            largest(lambda x, part=part: part(x)[0] * height(x) / (2 * vertical(x)), part.t_min, part.t_max)
            for part in _shoot(stations, softening, whip, slope)
        )

    def unloaded_miss(force: float) -> float:
        return _miss(stations, lambda x: force / (modulus * lateral(x)), lambda _: 0, 1)

    # Euler's loads of the weakest and the strongest section bracket the tapered rod's.
    euler = [np.pi**2 * modulus * lateral(x) / length**2 for x in stations]
    return {
        ("bending_stress", "models", "beam"): bending_stress(0),
        ("bending_stress", "models", "beam-column"): bending_stress(thrust),
        ("lateral_buckling_load", "models", "beam"): brentq(unloaded_miss, min(euler), max(euler)),
    }


coupling_rod = partial(_rod, False)
driving_rod = partial(_rod, True)
