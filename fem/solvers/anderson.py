"""Anderson's acceleration of a fixed-point iteration, for where a tangent would cost too much."""

from collections.abc import Callable

import numpy as np
from numpy import ndarray

_MOST_ITERATIONS, _MEMORY = 60, 8


def fixed_point(
    improve: Callable[[ndarray], ndarray],
    state: ndarray,
    measured: Callable[[ndarray], ndarray],
    accuracy: float,
) -> tuple[ndarray, float] | None:
    """The state that `improve` leaves alone, to a relative `accuracy` in a linear measure of it; or None.

    Where rounding stalls the iteration before that, the relative change that is left comes with the state.
    """
    results: list[ndarray] = []
    changes: list[ndarray] = []
    misses: list[float] = []
    for _ in range(_MOST_ITERATIONS):
        result = improve(state)
        change, size = measured(result - state), np.abs(measured(result)).max()
        misses.append(np.abs(change).max() / size if size else 0.0)
        stalled = misses[-1] < 1e-4 and min(misses[-4:]) > min(misses[:-4], default=np.inf) / 2
        if stalled or misses[-1] <= accuracy:
            return result, misses[-1] * stalled
        results, changes, state = [*results[-_MEMORY:], result], [*changes[-_MEMORY:], change], result
        if len(results) > 1:
            state = result - np.linalg.lstsq(np.diff(changes, axis=0).T, change, rcond=1e-8)[0] @ np.diff(
                results, axis=0
            )
    return None
