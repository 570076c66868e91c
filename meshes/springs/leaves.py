"""The leaves of half a spring, clamped at the buckle."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy import ndarray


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
