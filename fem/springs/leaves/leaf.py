"""The leaves of half a spring, clamped at the buckle, and what every model of them reports."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy import ndarray

from fem import converge
from fem.solution import Location, Resolution, Sample, Solution

_LEVELS, _FINEST_LEVEL = 7, 14
# What a contact just short of being refined can hide, over its own indicator; changes between levels miss it.
HIDDEN_BY_CONTACT = 8.0


@dataclass(frozen=True)
class Leaf:
    """A leaf from the buckle to its tip. `taper(x)` is the share of `thickness` left, smooth between `breaks`."""

    length: float
    thickness: float
    taper: Callable[[ndarray], ndarray] | None = None
    breaks: tuple[float, ...] = ()

    def depth(self, x: ndarray) -> ndarray:
        return self.thickness * (self.taper(x) if self.taper else np.ones_like(x))


class Leaves:
    """Top first, with a `load` down on the first one's tip. None is longer than the one above."""

    def __init__(self, each: Sequence[Leaf], width: float, load: float, modulus: float) -> None:
        self.each, self.width, self.load, self.modulus = each, width, load, modulus
        self.numbers, self.tapered = np.arange(len(each)), any(leaf.taper for leaf in each)
        self.lengths, self.thicknesses = np.array([(leaf.length, leaf.thickness) for leaf in each], float).T

    def depth(self, numbers: ndarray, x: ndarray) -> ndarray:
        """The thickness at each row of `x` (rows, points), on leaves whose `numbers` never fall."""
        depth = self.thicknesses[numbers, None] * np.ones(x.shape)
        firsts = numbers.searchsorted(np.arange(len(self.each) + 1))
        for leaf, first, last in zip(self.each, firsts, firsts[1:], strict=False) if self.tapered else ():
            depth[first:last] = leaf.depth(x[first:last])
        return depth

    def rigidity(self, depth: ndarray) -> ndarray:
        return self.modulus * self.width / 12 * depth**2 * depth

    def section_modulus(self, depth: ndarray) -> ndarray:
        return self.width / 6 * depth**2

    def height(self, number: int) -> float:
        """Of a leaf's axis at the buckle, above the top leaf's."""
        return float(
            (self.thicknesses[0] + self.thicknesses[number]) / 2 - self.thicknesses[: number + 1].sum()
        )

    def results(
        self,
        roots: ndarray,
        peaks: ndarray,
        places: ndarray,
        remainder: float,
        point: Callable[[int, float], tuple[float, ...]],
    ) -> tuple[dict[str, float | ndarray], dict[str, Location]]:
        """From each leaf's stress at its root, and its peak with the place; `point` finds a place in the drawing."""

        def location(number: int, along: float) -> Location:
            share = along / self.lengths[number]
            where = f"{share:.0%} of the way from the buckle to its tip" if along else "at the buckle"
            return Location(f"leaf {number + 1}, {where}", point(number, along))

        # Leaves that bend alike tie, and what the contact leaves unresolved should not choose among them.
        alike = 1 - max(HIDDEN_BY_CONTACT * remainder, 1e-7)
        root, peak = (int(np.argmax(each >= each.max() * alike)) for each in (roots, peaks))
        along = 0.0 if roots[peak] >= peaks[peak] * alike else float(places[peak])
        values = {
            "root_stress": roots.max(),
            "peak_stress": peaks.max(),
            "leaf_root_stress": roots,
            "leaf_peak_stress": peaks,
        }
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
