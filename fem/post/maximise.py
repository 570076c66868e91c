"""Find the largest value of a piecewise smooth function, between the points that sample it."""

from collections.abc import Callable, Sequence
from functools import cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy import ndarray

from fem.discretisation.quadrature import square_grid

Evaluate = Callable[[ndarray, ndarray], tuple[ndarray, ndarray]]

_NEAR_TIE = 0.03  # patches whose coarse scan comes this near to the best are searched closely too
_NEGLIGIBLE = 1e-11  # a relative gain that ends the search
_PREDICTABLE = 1e-9  # one that a close look's quadratic gives well enough, without a closer one
_MOST_ROUNDS = 16
_REACH = 6.0  # steps of the grid over which a quadratic is trusted


class Peak(NamedTuple):
    value: float
    point: tuple[float, ...]


@cache
def _grid(count: int, dimensions: int) -> ndarray:
    along = np.linspace(0, 1, count)
    return along[None] if dimensions == 1 else square_grid(along)


def maximise(evaluate: Evaluate, patches: int, dimensions: int, rivals: int = 8) -> Peak:
    """The largest value over unit intervals or squares, on each of which the function is smooth.

    `evaluate(patches, local)` gives values (patches, points) and positions (axes, patches, points). It is called first
    with the same local points (dimensions, points) for all patches, and then with (dimensions, patches, points)
    for at most `rivals` of them.
    """
    return maximise_each(evaluate, [0, patches], dimensions, rivals)[0]


def maximise_each(
    evaluate: Evaluate, bounds: Sequence[int] | ndarray, dimensions: int, rivals: int = 8
) -> list[Peak]:
    """`maximise` for each group of patches, from one of the rising `bounds` to the next."""
    count, close_count = (33, 9) if dimensions == 1 else (13, 5)
    values, x = evaluate(np.arange(bounds[-1]), _grid(count, dimensions))
    tops, places = values.max(axis=1), values.argmax(axis=1)
    found: list[dict[int, Peak]] = []
    for start, stop in pairwise(bounds):
        if not np.isfinite(top := tops[start:stop].max()):
            return [Peak(float(top), tuple(x[:, 0, 0].tolist()))] * (len(bounds) - 1)
        chosen = (start + _rivals(values[start:stop], tops[start:stop], top)[:rivals]).tolist()
        found.append({p: Peak(float(tops[p]), tuple(x[:, p, places[p]].tolist())) for p in chosen})
    windows = {
        (group, patch): ([0.0] * dimensions, 1.0) for group, peaks in enumerate(found) for patch in peaks
    }
    rows = values[[patch for _, patch in windows]]
    for _ in range(_MOST_ROUNDS):
        closer, highest = {}, [max(peaks.values()).value for peaks in found]
        for ((group, patch), (low, width)), row in zip(windows.items(), rows, strict=True):
            gain, window = _next_window(row.reshape((count,) * dimensions), low, width)
            height, top, (value, point) = float(row.max()), highest[group], found[group][patch]
            if width < 1 and gain <= _PREDICTABLE * abs(top):
                found[group][patch] = Peak(max(value, height + gain), point)
            # The margin allows for a parabola that underrates the rise.
            elif height + 10 * gain > top + _NEGLIGIBLE * abs(top):
                closer[group, patch] = window
        if not closer:
            break
        windows, count = closer, close_count
        lows, widths = (np.array(part) for part in zip(*windows.values(), strict=True))
        local = lows.T[:, :, None] + widths[:, None] * _grid(count, dimensions)[:, None]
        rows, x = evaluate(np.array([patch for _, patch in windows]), local)
        for index, ((group, patch), point) in enumerate(
            zip(windows, rows.argmax(axis=1).tolist(), strict=True)
        ):
            if rows[index, point] > found[group][patch].value:
                found[group][patch] = Peak(float(rows[index, point]), tuple(x[:, index, point].tolist()))
    return list(map(_first_highest, found))


def _rivals(values: ndarray, tops: ndarray, top: float) -> ndarray:
    """The patches that may hold the peak, highest first.

    Symmetric duplicates are skipped. Both max and mean are compared, since neighbours can share a maximum on an edge.
    """
    size = max(abs(top), top - values.min()) or 1.0
    near = np.flatnonzero(tops >= top - _NEAR_TIE * size)
    if len(near) > 1:
        marks = (np.array([values[near].mean(axis=1), -tops[near]]) / size).round(10)
        order = np.lexsort(marks)
        near = near[order[np.append(True, np.diff(marks[:, order]).any(axis=0))]]
    return near


def _first_highest(peaks: dict[int, Peak]) -> Peak:
    """Mirror images tie, and rounding should not choose among their places."""
    top = max(peaks.values()).value
    first = min(patch for patch, peak in peaks.items() if peak.value >= top - _PREDICTABLE * abs(top))
    return Peak(top, peaks[first].point)


def _next_window(values: ndarray, low: list[float], width: float) -> tuple[float, tuple[list[float], float]]:
    """From a grid of values on a square window: what a closer look may gain, and where to look.

    A quadratic through the points round the best one is climbed, within the patch and a few steps.
    """
    count, dimensions = len(values), values.ndim
    step = width / (count - 1)
    best = [int(index) for index in np.unravel_index(values.argmax(), values.shape)]
    middle = [min(max(index, 1), count - 2) for index in best]
    near = values[tuple(slice(index - 1, index + 2) for index in middle)]
    (a, b, c), (d, e, f), (g, h, i) = near.tolist() if dimensions == 2 else ([v] * 3 for v in near.tolist())
    slope, bend, twist = [(h - b) / 2, (f - d) / 2], [b - 2 * e + h, d - 2 * e + f], (a - c - g + i) / 4
    # Measure from the best point, in steps.
    here = [start + index * step for start, index in zip(low, best, strict=True)] + [0.0]
    du, dv = best[0] - middle[0], best[-1] - middle[-1] if dimensions == 2 else 0
    slope = [slope[0] + bend[0] * du + twist * dv, slope[1] + bend[1] * dv + twist * du]
    box = [(max(-x / step, -_REACH), min((1 - x) / step, _REACH)) for x in here[:2]]
    gain, move = _climb(slope, bend, twist, box)
    if width == 1.0:
        # A coarse quadratic may miss a top close by, unless the rise to the patch's edge is steep.
        edges = zip((du, dv), slope, bend, strict=True)
        gain += 1e-2 * sum(abs(k) for outward, rise, k in edges if outward * rise <= abs(k))
    centre = [x + step * change for x, change in zip(here[:dimensions], move, strict=False)]
    width = min(step * max(0.5, *map(abs, move[:dimensions])), 0.5)
    return gain, ([min(max(x - width / 2, 0.0), 1.0 - width) for x in centre], width)


def _climb(
    slope: list[float], bend: list[float], twist: float, box: list[tuple[float, float]]
) -> tuple[float, tuple[float, float]]:
    """The height and place of a quadratic's top within a box round the origin."""

    def along(axis: int, other: float) -> float:
        rise, (least, most) = slope[axis] + twist * other, box[axis]
        return min(max(-rise / bend[axis], least), most) if bend[axis] < 0 else most if rise > 0 else least

    places = [(0.0, 0.0), *((along(0, v), v) for v in box[1]), *((u, along(1, u)) for u in box[0])]
    if bend[0] < 0 and (determinant := bend[0] * bend[1] - twist**2) > 0:
        u = (twist * slope[1] - bend[1] * slope[0]) / determinant
        v = (twist * slope[0] - bend[0] * slope[1]) / determinant
        if box[0][0] <= u <= box[0][1] and box[1][0] <= v <= box[1][1]:
            places.append((u, v))
    return max(
        (u * (slope[0] + bend[0] * u / 2 + twist * v) + v * (slope[1] + bend[1] * v / 2), (u, v))
        for u, v in places
    )
