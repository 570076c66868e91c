"""What every model of a stack of leaves reports, and how its contact is refined."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy import ndarray

from fem import converge
from fem.solution import Location, Resolution, Sample, Solution
from meshes.springs.leaves import Leaves

_LEVELS, _FINEST_LEVEL = 7, 14
# What a contact just short of being refined can hide, over its own indicator; changes between levels miss it.
HIDDEN_BY_CONTACT = 8.0


def leaf_results(
    leaves: Leaves, stresses: ndarray, remainder: float, point: Callable[[int, float], tuple[float, ...]]
) -> tuple[dict[str, Any], dict[str, Location]]:
    """`stresses` (3, leaves) are those at the roots, the peaks, and the peaks' places, which `point` finds in space."""
    roots, peaks, places = stresses

    def location(number: int, along: float) -> Location:
        where = f"{along / leaves.lengths[number]:.0%} of the way from the buckle to its tip"
        return Location(f"leaf {number + 1}, {where if along else 'at the buckle'}", point(number, along))

    # Leaves that bend alike tie, and what the contact leaves unresolved should not choose among them.
    alike = 1 - max(HIDDEN_BY_CONTACT * remainder, 1e-7)
    root, peak = (int(np.argmax(each >= each.max() * alike)) for each in (roots, peaks))
    along = 0.0 if roots[peak] >= peaks[peak] * alike else float(places[peak])
    values = {"root_stress": roots.max(), "peak_stress": peaks.max()}
    values |= {"leaf_root_stress": roots, "leaf_peak_stress": peaks}
    return values, {"root_stress": location(root, 0.0), "peak_stress": location(peak, along)}


def fading(distance: ndarray) -> ndarray:
    """A joint's tip force counts the pressure within one thickness of its end in full, and fades out over two more.

    This is the phase, from 0 to π, of that cosine at a `distance` in thicknesses.
    """
    return np.clip(distance - 1, 0, 2) * np.pi / 2


def converge_stack(refined: Callable[[Resolution, float], Sample], tolerance: float) -> Solution:
    """Refine the contact. Each level leaves a quarter of the last one's error, as a share of the peak stress."""
    first = min(max(int(np.ceil(-np.log(tolerance) / np.log(4))), 5), _FINEST_LEVEL - 2)
    levels = range(first, min(first + _LEVELS, _FINEST_LEVEL + 1))
    schedule = [[Resolution(level, max(4, level // 2)) for level in levels]]
    return converge(lambda at: refined(at, 4.0**-at.level), tolerance, schedule)
