"""Find the value nearest to a start at which a margin passes through zero."""

from collections.abc import Callable, Iterator, Sequence
from functools import cache
from typing import NamedTuple

# The margin and its error; None where the part is impossible or the model has no answer.
Margin = Callable[[float], tuple[float, float] | None]

_HALVINGS = 8  # toward the end of what is possible


class Crossing(NamedTuple):
    value: float
    error: float
    rising: bool  # the margin is positive above the value


class NoCrossing(NamedTuple):
    """The margin has one sign from `low` to `high`, as far as the search could go."""

    satisfied: bool
    low: float
    high: float


class NoAnswer(Exception):
    """The margin is unknown everywhere, or just where it would cross."""


def nearest_crossing(margin: Margin, start: float, rays: Sequence[Sequence[float]]) -> Crossing | NoCrossing:
    """Walk each ray of values away from the start, the more promising one first.

    A margin within its error of zero has no sign, so an asymptote never passes for a crossing.
    """
    margin = cache(margin)

    def distance(ray: Sequence[float]) -> float:
        here, there = margin(start), margin(ray[0])
        return float("inf") if there is None else there[0] * (1 if here and here[0] > 0 else -1)

    signed: dict[float, bool] = {}
    reached = []
    for ray in sorted(rays, key=distance):
        for x in _walk(margin, start, ray):
            if (found := margin(x)) is None:
                continue
            reached.append(x)
            if abs(found[0]) > found[1]:
                signed[x] = found[0] > 0
                if opposite := [other for other, sign in signed.items() if sign != signed[x]]:
                    return _root(margin, *sorted([x, min(opposite, key=lambda other: abs(other - x))]))
    if not signed:
        raise NoAnswer
    return NoCrossing(any(signed.values()), min(reached), max(reached))


def _walk(margin: Margin, start: float, ray: Sequence[float]) -> Iterator[float]:
    """The start and the ray's values; where the possible ends, steps ever closer to that end."""
    yield start
    previous = start
    for x in ray:
        if margin(x) is not None:
            yield x
        if (margin(x) is None) != (margin(previous) is None):
            good, bad = (previous, x) if margin(x) is None else (x, previous)
            for _ in range(_HALVINGS):
                middle = (good + bad) / 2
                good, bad = (good, middle) if margin(middle) is None else (middle, bad)
                yield good
            if margin(x) is None:
                return
        previous = x


def _root(margin: Margin, low: float, high: float) -> Crossing:
    from scipy.optimize import brentq

    def known(x: float) -> tuple[float, float]:
        if (found := margin(x)) is None:
            raise NoAnswer
        return found

    root = brentq(lambda x: known(x)[0], low, high, xtol=1e-12 * (high - low), rtol=1e-7)
    error = 0.0
    if known(root)[1] > 1e-11:
        beside = root + (0.02 if high - root > root - low else -0.02) * (high - low)
        slope = abs((known(beside)[0] - known(root)[0]) / (beside - root))
        error = min(known(root)[1] / slope if slope else high - low, high - low) + 2e-7 * abs(root)
    return Crossing(float(root), error, known(high)[0] > 0)
