"""A loaded spring whose falling buckle is stopped, and the same spring when its load is put on suddenly.

In the drop, spring and load arrive in their shape at rest with the speed of a free fall. Peaks are sought in the
first swing only: later ones depend on a damping that no model here has.
"""

from typing import Any

import numpy as np

from fem import converge
from fem.convergence import FLOOR_OF_TOLERANCE, FLOOR_OF_VALUE
from fem.dynamics.modal_transient import Motion, chebyshev_series, transient_peak
from fem.inputs import from_inputs, simplified
from fem.solution import Resolution, Sample, Solution
from fem.springs.sprung_load import GRAVITY, Modes, Spring


def landing(modes: Modes, drop_height: float, impact_time: float) -> Motion:
    """The motion about the shape at rest, seen from the buckle."""
    return Motion(modes.frequencies, np.sqrt(2 * GRAVITY * drop_height) * modes.inertia, impact_time)


def spring_mass(drop_height: float, impact_time: float, tolerance: float, **rest: Any) -> Solution:
    """A spring with mass must be stopped over a positive `impact_time`, or its stress would not converge."""
    spring = from_inputs(Spring, rest)
    schedule = spring.schedule(2 * np.pi / impact_time if impact_time else 0.0)

    def sample(resolution: Resolution) -> Sample:
        modes = Modes(spring, resolution.order)
        # The search sharpens with the elements, and what it can miss is below the least error that is claimed.
        floor = max(FLOOR_OF_TOLERANCE * tolerance, FLOOR_OF_VALUE)
        accuracy = floor / 2 * schedule[0][0].order / resolution.order
        stresses = chebyshev_series(lambda at: modes.stresses(at * spring.half_length), resolution.order - 2)
        drop, half_swing = landing(modes, drop_height, impact_time), impact_time + modes.period / 2
        stress, deflection = (
            transient_peak(drop, np.column_stack([series @ modes.at_rest, series]), half_swing, accuracy)
            for series in (stresses, modes.tip[None])
        )
        loading = Motion(modes.frequencies, spring.load * modes.tip, impact_time, ramp=True)
        own_weight = stresses @ (modes.at_rest - loading.loads)
        sudden = transient_peak(
            loading, np.column_stack([own_weight, stresses]), impact_time + modes.period, accuracy
        )

        values = {"peak_stress": stress.value, "deflection": deflection.value, "sudden_stress": sudden.value}
        locations = {
            name: modes.location(peak.along * spring.half_length, f", after {1e3 * peak.time:.3g} ms")
            for name, peak in (("peak_stress", stress), ("sudden_stress", sudden))
        }
        return modes.sample(values, locations, modes.at_rest + drop.at(np.array([stress.time]))[0])

    return converge(sample, tolerance, schedule)


cushioned = simplified(spring_mass, density=0.0)
massless = simplified(spring_mass, density=0.0, impact_time=0.0)
