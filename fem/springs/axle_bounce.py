"""A loaded spring whose buckle rises and falls once on every rail, while the load also swings freely.

The forced motion is the steady harmonic one, so there is no time step. The free swing is the first mode, let go
from rest at the worst instant: the peak is the value at rest plus the two amplitudes.
"""

from dataclasses import replace
from typing import Any

import numpy as np
from numpy import ndarray

from fem import converge
from fem.inputs import from_inputs, simplified
from fem.post.maximise import maximise
from fem.solution import NoEquilibrium, Resolution, Sample, Solution
from fem.springs.sprung_load import GRAVITY, Modes, Spring

# So near to resonance, the last digits of the inputs decide the answer.
_AT_RESONANCE = 1e-6


def forced_motion(modes: Modes, frequency: float, hop: float, damping_ratio: float) -> ndarray:
    """Complex amounts of the modes, seen from the buckle. Damping is in proportion to stiffness."""
    if not hop:
        return np.zeros(len(modes.frequencies), dtype=complex)
    ratios = frequency / modes.frequencies
    stiffness = 1 - ratios**2 + 2j * damping_ratio * ratios[0]
    if np.abs(stiffness).min() < _AT_RESONANCE:
        raise NoEquilibrium("at resonance an undamped swing grows without bound")
    return frequency**2 * hop * modes.inertia / stiffness


def damped(speed: float, wheel_hop: float, free_swing: float, damping_ratio: float, **rest: Any) -> Solution:
    """The spring has mass, weight and viscous damping."""
    spring = from_inputs(Spring, rest, load=rest["sprung_weight"] / 2)
    frequency, half_length = 2 * np.pi * speed / rest["rail_length"], spring.half_length

    def sample(resolution: Resolution) -> Sample:
        modes = Modes(spring, resolution.order)
        forced = forced_motion(modes, frequency, wheel_hop, damping_ratio)
        free = np.zeros(len(forced))
        free[0] = free_swing / modes.tip[0]
        parts = np.column_stack([modes.at_rest, free, forced])

        def stress(_: ndarray, along: ndarray) -> tuple[ndarray, ndarray]:
            x = half_length * along.reshape(1, 1, -1)
            return np.abs(modes.stresses(x.ravel()) @ parts).sum(axis=1)[None], x

        peak = maximise(stress, 1, 1)
        # The momentum of spring and load gives the buckle's force more accurately than the shear there does.
        half_force = (
            modes.mass * GRAVITY
            + modes.frequencies[0] ** 2 * modes.inertia @ free
            + frequency**2 * abs(modes.mass * wheel_hop + modes.inertia @ forced)
        )
        x = float(peak.point[0])
        phases = np.exp(-1j * np.angle(modes.stresses(np.array([x]))[0] @ parts))
        worst = (parts @ (phases / phases[0])).real
        values = {"journal_load": float(2 * half_force), "peak_stress": peak.value}
        values["resonant_rail_length"] = speed * modes.period
        found = modes.sample(values, {"peak_stress": modes.location(x)}, worst)
        return replace(found, scales={"resonant_rail_length": half_length})

    return converge(sample, rest["tolerance"], spring.schedule(frequency))


spring_mass = simplified(damped, damping_ratio=0.0)
massless = simplified(damped, damping_ratio=0.0, density=0.0)
