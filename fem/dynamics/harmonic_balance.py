"""The steady vibration of a structure whose compression pulsates, and its stability."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from numpy import ndarray
from scipy.linalg import expm

from fem.discretisation.basis import LineBasis
from fem.post.maximise import Peak, maximise
from fem.solvers.krylov import solve_iteratively

# Stepping makes false instabilities of strength 1/(4 steps), which a damping ratio of 0.001 absorbs.
_HALF_PERIOD_STEPS = 128
_SPARE_MODES = 3
_MOST_MODES = 12


@dataclass(frozen=True, eq=False)
class PulsatingSystem:
    """q̈/ωᵢ² + 2ζ q̇/ωᵢ + q − (mean + swing · wave(θ)) G q = f(θ), θ = speed · t, in modes of unit stiffness.

    The wave is even in θ. The compression must stay below the buckling load.
    """

    frequencies: ndarray
    geometric: ndarray
    mean: float
    swing: float
    damping: float
    wave: Callable[[ndarray], ndarray] = np.cos

    def response(self, speed: float, loads: ndarray) -> ndarray:
        """Harmonic balance: rows qₖ of q = Re Σ qₖ exp(ikθ), from rows fₖ of the load in the same form."""
        if self.wave is not np.cos:
            return self._response_to_any_wave(speed, loads)
        size = len(self.frequencies)
        steady = np.eye(size) - self.mean * self.geometric
        coupling = self.swing / 2 * self.geometric
        # Each harmonic meets only its neighbours, so eliminate downward: qₖ = carry qₖ₋₁ + rest.
        carry, rest = np.zeros((size, size)), np.zeros(size)
        steps = []
        for harmonic in range(len(loads) - 1, 0, -1):
            ratio = harmonic * speed / self.frequencies
            matrix = steady + np.diag(ratio * (2j * self.damping - ratio)) - coupling @ carry
            solved = np.linalg.solve(matrix, np.column_stack([coupling, loads[harmonic] + coupling @ rest]))
            carry, rest = solved[:, :-1], solved[:, -1]
            steps.append((carry, rest))
        # The constant term feeds the first harmonic twice as strongly, for cos θ · 1 is not halved.
        constant = np.linalg.solve(steady - 2 * coupling @ carry.real, (loads[0] + coupling @ rest).real)
        rows = [2 * constant]
        for carry, rest in reversed(steps):
            rows.append(carry @ rows[-1] + rest)
        return np.array([constant, *rows[1:]])

    def _response_to_any_wave(self, speed: float, loads: ndarray) -> ndarray:
        """Every harmonic meets every other, so the compression's share is found in time, and by iteration."""
        count, ratio = 4 * len(loads), np.arange(len(loads))[:, None] * speed / self.frequencies
        compression = (self.mean + self.swing * self.wave(2 * np.pi * np.arange(count) / count))[:, None]
        receptance = 1 / (1 + ratio * (2j * self.damping - ratio))
        halves = np.where(np.arange(len(loads)), 0.5, 1.0)[:, None]

        def left_over(forces: ndarray) -> ndarray:
            rows = forces.view(complex).reshape(loads.shape)
            motion = np.fft.irfft(rows * receptance * halves, count, axis=0)
            added = np.fft.rfft(compression * motion @ self.geometric, axis=0)[: len(loads)] / halves
            return (rows - added).view(float).ravel()

        forces = solve_iteratively(left_over, loads.astype(complex).view(float).ravel())
        return forces.view(complex).reshape(loads.shape) * receptance

    def lowest(self, speed: float) -> "PulsatingSystem":
        """The system cut down to the modes that this speed can excite, and a few more."""
        count = min(int(np.sum(self.frequencies < 2 * speed)) + _SPARE_MODES, _MOST_MODES)
        return replace(self, frequencies=self.frequencies[:count], geometric=self.geometric[:count, :count])

    def _stiffnesses(self, steps: int) -> ndarray:
        """The stiffness per unit mass in the middle of equal steps through half a period."""
        compression = self.mean + self.swing * self.wave(np.pi * (np.arange(steps) + 0.5) / steps)
        relative = np.eye(len(self.frequencies)) - compression[:, None, None] * self.geometric
        return relative * np.outer(self.frequencies, self.frequencies)

    def mean_frequencies(self) -> ndarray:
        """The natural frequencies under the compression, averaged over a period."""
        return np.sqrt(np.abs(np.linalg.eigvalsh(self._stiffnesses(8)))).mean(axis=0)

    def growth(self, speed: float) -> float:
        """The largest Floquet multiplier: by how much a free vibration can grow in one period."""
        size = len(self.frequencies)
        rates = np.zeros((_HALF_PERIOD_STEPS, 2 * size, 2 * size))
        rates[:, :size, size:] = np.diag(self.frequencies)
        rates[:, size:, :size] = -self._stiffnesses(_HALF_PERIOD_STEPS) / self.frequencies
        rates[:, size:, size:] = np.diag(-2 * self.damping * self.frequencies)
        half = expm(rates * (np.pi / speed / _HALF_PERIOD_STEPS))
        steps = np.concatenate([half, half[::-1]])
        while len(steps) > 1:
            steps = steps[1::2] @ steps[::2]
        return float(np.abs(np.linalg.eigvals(steps[0])).max())

    def is_unstable(self, speed: float) -> bool:
        """Whether the pulsation feeds a free vibration faster than the damping drains it."""
        if speed == 0 or self.swing == 0:
            return False
        softening = np.linalg.eigvalsh(self.geometric)[-1]
        stiffness = 1 - (self.mean + self.swing * self.wave(np.linspace(0, np.pi, 361))) * softening
        # Each rise in stiffness can raise the amplitude by its root at most; skip where twice that is drained.
        if 2 * np.pi * self.damping * self.frequencies[0] / speed > np.abs(np.diff(np.log(stiffness))).sum():
            return False
        return self.growth(speed) > 1

    def is_nearly_unstable(self, speed: float, margin: float) -> bool:
        """Whether an instability lies within the relative `margin` of this speed."""
        if speed == 0:
            return False
        # The bands can be far narrower than the margin. They lie at 2ω/k, and the fastest is the strongest.
        doubled = 2 * self.mean_frequencies()[0]
        centre = doubled / np.ceil(doubled / (speed * (1 + margin)))
        trials = [max(centre, speed * (1 - margin)), speed * (1 + margin)]
        return any(self.is_unstable(trial) for trial in trials)


def harmonics_of(signal: Callable[[ndarray], ndarray], highest: int) -> ndarray:
    """Rows cₖ of Re Σ cₖ exp(ikθ) for a smooth periodic signal, which gives one row for each θ."""
    count = 4 * (highest + 1)
    rows = np.fft.rfft(signal(2 * np.pi * np.arange(count) / count), axis=0)[: highest + 1] * (2 / count)
    rows[0] /= 2
    return rows


def peak_over_period(
    line: LineBasis,
    harmonics: ndarray,
    derivative: int,
    measure: Callable[[ndarray, ndarray, ndarray], ndarray],
) -> Peak:
    """The largest `measure(x, θ, value)` and its (x, θ); `value` is a derivative of the vibrating field."""
    sectors = 5 + len(harmonics) // 3
    orders = np.arange(len(harmonics))

    def evaluate(patches: ndarray, local: ndarray) -> tuple[ndarray, ndarray]:
        cells, sector = np.divmod(patches[:, None], sectors)
        x = line.breaks[cells] + np.diff(line.breaks)[cells] * local[0]
        angle = 2 * np.pi * (sector + local[1] - 0.5) / sectors
        # The points form grids, so few places and angles are distinct.
        (places, place), (angles, instant) = (np.unique(a, return_inverse=True) for a in (x, angle))
        waves = np.exp(1j * np.outer(orders, angles))
        table = (line.probe(places, derivative) @ harmonics.T @ waves).real
        return measure(x, angle, table[place, instant].reshape(x.shape)), np.array([x, angle])

    return maximise(evaluate, line.nelems * sectors, 2)
