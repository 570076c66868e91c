"""A designed spring's ladder: flat leaves of one thickness in contact, with their end pieces thinned.

An end piece is the part of a leaf that juts past the next. It is thinned from below, where nothing touches it.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np
from numpy import ndarray

from fem.convergence import NEAR_ZERO
from fem.post.field import Field
from fem.post.maximise import maximise
from fem.solution import Location, Sample, Solution
from fem.springs.leaves.flat import FlatStack
from fem.springs.leaves.stack import Leaf, converge_stack

Lengths = Sequence[float]

POWERS = {"cubic": 1 / 3, "quadratic": 1 / 2}
# Thickness goes as a root of the distance from the tip, so cells shrink toward it: as shares of the end piece.
TIP_BREAKS = 3.0 ** -np.arange(9)


class DesignedStack(FlatStack):
    """Also measures what the design promises: equal stress, closed joints and stored work."""

    resolves_tip_forces = False

    def sample(self) -> Sample:
        sample = super().sample()
        values = {name: sample.values[name] for name in ("deflection", "root_stress", "peak_stress")}
        roots = np.asarray(sample.values["leaf_root_stress"])
        gap, where = self._widest_gap()
        values |= {"least_root_stress": roots.min(), "leaf_root_stress": roots, "gap": gap}
        values["energy"] = 2 * self._energy()
        locations = {**sample.locations, **({"gap": where} if where else {})}
        # A gap is a difference of two deflections, so it is refined as finely as they are.
        scales = {"gap": self.deflection / NEAR_ZERO}
        return replace(sample, values=values, locations=locations, scales=scales)

    def drawing(self, number: int, x: ndarray) -> Field:
        """Raised where it is thinned, so that the top face stays flush with the leaf above."""
        field, leaf = super().drawing(number, x), self.leaves[number]
        field.points[:, 1] += np.repeat((leaf.thickness - leaf.depth(x)) / 2, len(field.points) // len(x))
        return field

    def _energy(self) -> float:
        moment = self.faces[0] * self.section_modulus(self.depths)
        return float(self.beams.totals(moment**2 / self.rigidity(self.depths)).sum() / 2)

    def _widest_gap(self) -> tuple[float, Location | None]:
        beams = self.beams
        covered = np.flatnonzero(beams.owners > 0)
        if not len(covered):
            return 0.0, None

        def gaps(chosen: ndarray, along: ndarray) -> tuple[ndarray, ndarray]:
            cells = covered[chosen, None]
            numbers, x = beams.owners[cells], beams.starts[cells] + beams.widths[cells] * along[0]
            return -self.overlap(numbers, x), np.array(np.broadcast_arrays(x, numbers))

        gap, (along, leaf) = maximise(gaps, len(covered), 1)
        if gap <= 1e-7 * self.deflection:
            return max(gap, 0.0), None
        number = int(leaf)
        point = (along, float(self.axis(number, np.array(along)).imag))
        return gap, Location(f"between leaves {number} and {number + 1}", point)


def _leaf(length: float, start: float, thickness: float, taper: Callable[[ndarray], ndarray]) -> Leaf:
    """A leaf that is thinned from `start` to its tip."""
    breaks = length - (length - start) * TIP_BREAKS
    return Leaf(
        length, thickness, lambda x: np.where(x > start, taper(np.maximum(x, start)), 1.0), tuple(breaks)
    )


def _end_pieces(half_lengths: Lengths) -> list[tuple[float, float]]:
    return list(zip(half_lengths, [*half_lengths[1:], 0.0], strict=True))


def ideal_leaves(half_lengths: Lengths, thickness: float, inverse_gamma: float) -> list[Leaf]:
    """A cubic parabola, swollen toward the tip as the curvature of the leaves above falls off."""
    if inverse_gamma == 1:
        return [Leaf(length, thickness) for length in half_lengths]

    def leaf(length: float, start: float) -> Leaf:
        def taper(x: ndarray) -> ndarray:
            fall = (half_lengths[0] - inverse_gamma * x) / (half_lengths[0] - inverse_gamma * start)
            return np.cbrt((length - x) / (length - start) / fall)

        return _leaf(length, start, thickness, taper)

    return [leaf(*piece) for piece in _end_pieces(half_lengths)]


def made_leaves(half_lengths: Lengths, thickness: float, inverse_gamma: float, ends: str) -> list[Leaf]:
    """Plain parabolas, or no taper."""
    if ends == "square" or inverse_gamma == 1:
        return [Leaf(length, thickness) for length in half_lengths]

    def leaf(length: float, start: float) -> Leaf:
        return _leaf(length, start, thickness, lambda x: ((length - x) / (length - start)) ** POWERS[ends])

    return [leaf(*piece) for piece in _end_pieces(half_lengths)]


def ideal_taper(
    half_lengths: Lengths,
    thickness: float,
    inverse_gamma: float,
    width: float,
    load: float,
    modulus: float,
    tolerance: float,
) -> Solution:
    """Each end piece has its own taper, meant to bend it like the leaf above."""
    leaves = ideal_leaves(half_lengths, thickness, inverse_gamma)
    return converge_stack(DesignedStack(leaves, width, load, modulus), tolerance)


def as_made(
    half_lengths: Lengths,
    thickness: float,
    inverse_gamma: float,
    ends: str,
    width: float,
    load: float,
    modulus: float,
    tolerance: float,
) -> Solution:
    """The end pieces are cubic or quadratic parabolas, or cut square."""
    leaves = made_leaves(half_lengths, thickness, inverse_gamma, ends)
    return converge_stack(DesignedStack(leaves, width, load, modulus), tolerance)
