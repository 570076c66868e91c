"""What every model of an elliptic wall reports."""

from collections.abc import Callable, Sequence

import numpy as np
from numpy import ndarray

from fem import Field
from fem.solution import Body, Location, Sample


def wall_sample(
    axis_changes: tuple[float, float],
    mid_wall_stress: float,
    peak: tuple[float, str, Sequence[float] | ndarray],
    tie: tuple[float, float] | None,
    quarter: Body,
    draw_quarter: Callable[[], Field],
) -> Sample:
    """`axis_changes` are major then minor, `peak` is (stress, face, point), and `tie` is (force, area)."""
    stress, face, (x, y) = peak
    angle = np.degrees(np.arctan2(y, x))
    place = f"{angle:.0f}° from the major axis"
    if not 0.5 < angle < 89.5:
        place = f"at the end of the {'major' if angle < 45 else 'minor'} axis"
    values = {"peak_stress": stress}
    scales = {}
    if tie:
        values |= {"tie_force": tie[0], "tie_stress": tie[0] / tie[1]}
    else:
        changes = dict(zip(("major_axis_change", "minor_axis_change"), axis_changes, strict=True))
        values |= changes | {"mid_wall_stress": mid_wall_stress}
        scales = dict.fromkeys(changes, max(map(abs, axis_changes)))
    locations = {"peak_stress": Location(f"{face}, {place}", (x, y))}
    return Sample(
        values,
        quarter.basis.N,
        lambda: draw_quarter().mirrored(0).mirrored(1),
        locations,
        scales,
        bodies=[quarter],
    )
