"""Cell breaks along one direction."""

from collections.abc import Sequence

import numpy as np
from numpy import ndarray


def graded(first: float, length: float = 1.0, growth: float = 3.0) -> ndarray:
    """Breaks from 0 to `length`: the first cell is at most `first` wide, and they grow geometrically."""
    if first >= length:
        return np.array([0.0, length])
    layers = int(np.ceil(np.log(length / first) / np.log(growth)))
    return np.concatenate([[0.0], np.geomspace(first, length, layers + 1)])


def widening(first: float, length: float, growth: float = 3.0) -> ndarray:
    """Graded breaks, without the sliver that a length just above `first` would leave."""
    return graded(first if length > 1.5 * first else length, length, growth)


def halved(breaks: Sequence[float] | ndarray, times: int) -> ndarray:
    """The breaks with every cell cut in two, `times` over."""
    if not times:
        return np.array(breaks, dtype=float)
    cells = len(breaks) - 1
    return np.interp(np.linspace(0, cells, cells * 2**times + 1), np.arange(cells + 1), breaks)
