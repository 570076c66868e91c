"""The largest value of a function of one variable."""

from collections.abc import Callable

import numpy as np


def largest(function: Callable[[np.ndarray], np.ndarray], start: float, end: float) -> float:
    """Sample, then close in on the best sample. That needs no smoothness, and finds a peak at an end too."""
    for _ in range(3):
        places = np.linspace(start, end, 401)
        samples = function(places)
        best = int(samples.argmax())
        start, end = places[max(best - 1, 0)], places[min(best + 1, len(places) - 1)]
    return float(samples[best])
