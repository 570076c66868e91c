"""The undamped motion of a structure after a short pulse or ramp of load, and its peak in space and time.

Each mode is integrated exactly, so there is no time step. Time is sampled only to find the peak, by a
search that bounds what can lie between its samples.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy import ndarray
from numpy.polynomial.chebyshev import chebvander

from fem.solution import NoEquilibrium

_FIRST_GRID = (48, 24)  # intervals in time and along the line
_SPLIT = 4
_MOST_BOXES = 50_000


class TransientPeak(NamedTuple):
    """A largest magnitude, its instant, and its place as a share of the line."""

    value: float
    time: float
    along: float


@dataclass(frozen=True, eq=False)
class Motion:
    """Modes that start at rest and obey q̈/ω² + q = loads · a(t).

    a is a pulse of unit area, (1 − cos 2πt/τ)/τ for the `duration` τ, or with `ramp` its integral, which rises
    from 0 to 1. A duration of zero gives an impulse or a step.
    """

    frequencies: ndarray
    loads: ndarray
    duration: float
    ramp: bool = False

    def _phasors(self, times: ndarray) -> ndarray:
        """∫ pulse(s) exp(−iωs) ds up to each time, in a form that holds where the pulse is in tune with a mode."""
        if not self.duration:
            return np.ones((len(times), len(self.frequencies)), dtype=complex)
        shares, index = np.unique(np.minimum(times / self.duration, 1.0), return_inverse=True)
        cycles = self.frequencies * self.duration / (2 * np.pi)
        turns = shares[:, None, None] * (np.array([-1, 0, 1]) - cycles[:, None])
        terms = np.exp(1j * np.pi * turns) * np.sinc(turns)
        return (shares[:, None] * (terms @ [-0.5, 1.0, -0.5]))[index]

    def at(self, times: ndarray) -> ndarray:
        """q as (times, modes)."""
        swing = self._phasors(times) * np.exp(1j * np.outer(times, self.frequencies))
        if not self.ramp:
            return self.loads * self.frequencies * swing.imag
        share = np.minimum(times / self.duration, 1.0) if self.duration else np.ones(len(times))
        level = share - np.sin(2 * np.pi * share) / (2 * np.pi)
        return self.loads * (level[:, None] - swing.real)

    def bounds(self, forced: bool) -> tuple[ndarray, ndarray]:
        """Bounds on each mode's |q| and |q̈|, while the load changes (`forced`) or afterwards."""
        own, size, duration = self.frequencies, np.abs(self.loads), self.duration
        if not forced:
            swing = size * np.abs(self._phasors(np.array([duration]))[0]) * (1.0 if self.ramp else own)
            return swing + size * self.ramp, swing * own**2
        pulse = 2 * np.pi / duration
        apart = np.maximum(np.abs(own - pulse), 1e-9 * pulse)
        if self.ramp:
            beat = np.minimum(1 / apart, (1 + 2 * np.pi) / (own + pulse))
            return 2 * size, size * own * pulse / duration * beat
        beat = np.minimum(2 / apart, duration) / (own + pulse)
        return size * np.minimum(own, 4 / duration), size * (own * pulse) ** 2 / duration * beat


def chebyshev_series(field: Callable[[ndarray], ndarray], degree: int) -> ndarray:
    """The Chebyshev coefficients of polynomials on 0..1, which `field` gives as (points, polynomials)."""
    nodes = np.cos(np.pi * (np.arange(degree + 1) + 0.5) / (degree + 1))
    return np.linalg.solve(chebvander(nodes, degree), field((1 + nodes) / 2))


def transient_peak(motion: Motion, series: ndarray, end: float, accuracy: float) -> TransientPeak:
    """The largest magnitude of a field up to the time `end`, short of the truth by the share `accuracy` at most.

    The columns of `series` are the Chebyshev coefficients of the field at rest and then of each mode's.
    One row stands for a value at a point.
    """
    best = _search(motion, series, motion.duration, end, accuracy, TransientPeak(0.0, 0.0, 0.0))
    return _search(motion, series, 0.0, motion.duration, accuracy, best) if motion.duration else best


def _search(
    motion: Motion, series: ndarray, start: float, end: float, accuracy: float, best: TransientPeak
) -> TransientPeak:
    """Branch and bound on boxes in time and in the angle θ of the series Σ cₖ cos kθ.

    Inside a box of side h a function exceeds its corners by no more than h²/8 of its second derivative.
    """
    degrees = np.arange(len(series))
    sizes, accelerations = motion.bounds(forced=start < motion.duration)
    heights = np.abs(series[:, 1:]).sum(axis=0)
    waviness = degrees**2 @ np.abs(series) @ np.append(1.0, sizes)
    times, angles = np.array([start]), np.zeros(1)
    step, arc = end - start, np.pi
    in_time, in_space = _FIRST_GRID[0], _FIRST_GRID[1] if len(series) > 1 else 1
    while True:
        step, arc = step / in_time, arc / in_space
        instants, when = _subdivided(times, step, in_time)
        places, where = _subdivided(angles, arc, in_space)
        amounts = np.column_stack([np.ones(len(instants)), motion.at(instants)])
        shapes = np.cos(np.outer(places, degrees)) @ series
        values = np.abs(amounts[when] @ shapes[where].transpose(0, 2, 1))
        box, row, column = np.unravel_index(values.argmax(), values.shape)
        if (top := float(values[box, row, column])) > best.value:
            best = TransientPeak(
                top, float(instants[when[box, row]]), (1 + np.cos(places[where[box, column]])) / 2
            )
        time_slack = heights @ np.minimum(accelerations * step**2 / 8, 2 * sizes)
        space_slack = waviness * arc**2 / 8
        edges = np.maximum(values[:, 1:], values[:, :-1])
        ceilings = np.maximum(edges[:, :, 1:], edges[:, :, :-1]) + time_slack + space_slack
        box, row, column = np.nonzero(ceilings > best.value * (1 + accuracy))
        if not len(box):
            return best
        if len(box) > _MOST_BOXES:
            raise NoEquilibrium("the vibration has too many peaks of nearly one height to find the highest")
        times, angles = instants[when[box, row]], places[where[box, column]]
        in_time = _SPLIT if _SPLIT * time_slack >= space_slack else 1
        in_space = _SPLIT if _SPLIT * space_slack >= time_slack else 1


def _subdivided(starts: ndarray, step: float, count: int) -> tuple[ndarray, ndarray]:
    """The points that cut intervals into `count` steps, and each interval's indices into them."""
    distinct, index = np.unique(starts, return_inverse=True)
    offsets = np.arange(count + 1)
    return (distinct[:, None] + step * offsets).ravel(), index[:, None] * (count + 1) + offsets
