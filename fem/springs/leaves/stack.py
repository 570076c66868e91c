"""Half a leaf spring: what its models share, and the refinement of their contact.

Neighbouring leaves meet in a joint. It carries a point force at its end and an even pressure on each of its
cells, whose mean gap may not be negative. Cells are split where the leaves still overlap inside them.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy import ndarray

from fem.beams.cantilever_stack import Cantilevers
from fem.convergence import converge
from fem.post.field import Field, joined
from fem.solution import Estimate, Location, NoEquilibrium, Resolution, Sample, Solution

FIRST_EDGES = np.array([0, 1, 2, 4, 8, 16, 24, 32, 40, 48, 56, 60, 62, 63, 64]) / 64
NARROWEST = 2.0**-18  # of a joint; the gaps of narrower cells differ by less than rounding
MOST_CELLS = 250  # in a joint; its cost grows as their cube
LEVELS, FINEST_LEVEL, MOST_PASSES = 7, 14, 40
# Margins on what rounding hides under a point force. Exact three-leaf cases need up to 1.4 and 2.5.
BLUNTED, SHARPENED = 2.0, 3.0
SIDES = np.array([[-1.0], [1.0]])  # a joint pushes the leaf below it down, and the one above it up
BESIDE_CLAMP = 0.5 ** np.arange(3, 12)  # more places to seek overlap, as shares of a joint's first cell


@dataclass(frozen=True)
class Leaf:
    """A leaf from the buckle to its tip. `taper(x)` is the share of `thickness` left, smooth between `breaks`."""

    length: float
    thickness: float
    taper: Callable[[ndarray], ndarray] | None = None
    breaks: tuple[float, ...] = ()

    def depth(self, x: ndarray) -> ndarray:
        return self.thickness * (self.taper(x) if self.taper else np.ones_like(x))


class Stack(ABC):
    """Leaves clamped at the buckle, top first, with a load down on the first one's tip.

    Joint k lies on top of leaf k; the first is the load. All joints' `edges`, as shares of their lengths, stand in
    one array, and `joints` says whose each is. `forces` act on the cell that starts at an edge, or on a joint's end.
    After `solve`, `beams` holds the mesh, `faces` the stresses (bottom and top, cells, points), and `deflection`
    how far the load has sunk.
    """

    beams: Cantilevers
    faces: ndarray
    deflection: float
    shear_modulus = np.inf
    resolves_tip_forces = True  # they need finer cells than the stresses do

    def __init__(
        self, leaves: Sequence[Leaf], width: float, load: float, modulus: float, tips_only: bool = False
    ) -> None:
        self.leaves, self.width, self.load, self.modulus = leaves, width, load, modulus
        self.numbers = np.arange(len(leaves))
        self.lengths, self.thicknesses = np.array([(leaf.length, leaf.thickness) for leaf in leaves], float).T
        breaks = [np.append(leaf.breaks, np.arange(8) / 8 * leaf.length) for leaf in leaves]
        self._breaks = self.numbers.repeat(list(map(len, breaks))), np.concatenate(breaks)
        edges = np.ones(1) if tips_only else FIRST_EDGES
        self._divide(
            np.append(0, self.numbers[1:].repeat(len(edges))), np.append(1.0, np.tile(edges, len(leaves) - 1))
        )
        self.forces = np.append(load, np.zeros(len(self.edges) - 1))
        # As shares of the largest stress: what the last solve left unbalanced, and the worst error of any kind.
        self.residual = self.remainder = 0.0

    def _divide(self, joints: ndarray, edges: ndarray) -> None:
        self.joints, self.edges = joints, edges
        self.starts, self.ends = joints.searchsorted(self.numbers), joints.searchsorted(self.numbers + 1) - 1

    @abstractmethod
    def solve(self, order: int, accuracy: float) -> bool:
        """Find the forces on the present cells. False if the leaves slid, so that it must be done again."""

    @abstractmethod
    def overlap(self, numbers: ndarray, x: ndarray) -> ndarray:
        """How deep these leaves, at `x` along them, reach into the ones above."""

    @abstractmethod
    def drawing(self, number: int, x: ndarray) -> Field:
        """This leaf, sampled at `x`."""

    def depth(self, numbers: ndarray, x: ndarray) -> ndarray:
        """The thickness at each row of `x`, on leaves whose `numbers` never fall."""
        depth = np.empty_like(x)
        firsts = numbers.searchsorted(np.arange(len(self.leaves) + 1))
        for leaf, first, last in zip(self.leaves, firsts, firsts[1:], strict=False):
            depth[first:last] = leaf.depth(x[first:last]) if leaf.taper else leaf.thickness
        return depth

    def rigidity(self, depth: ndarray) -> ndarray:
        return self.modulus * self.width / 12 * depth**2 * depth

    def shear_rigidity(self, depth: ndarray) -> ndarray:
        return 5 / 6 * self.shear_modulus * self.width * depth

    def section_modulus(self, depth: ndarray) -> ndarray:
        return self.width / 6 * depth**2

    def mesh(self, upper: ndarray, lower: ndarray, order: int) -> None:
        """Mesh the leaves, given where each edge lies along the leaf above it and the one below."""
        edges = np.array([lower, upper * (self.joints > 0)])
        self.beams = Cantilevers(self.lengths, self._breaks, self.joints, edges, order)
        self.depths = self.depth(self.beams.owners, self.beams.x)

    def widths(self, edges: ndarray) -> ndarray:
        """From each edge to the next of its joint; 0 at a joint's end."""
        widths = np.zeros_like(edges)
        widths[..., :-1] = edges[..., 1:] - edges[..., :-1]
        widths[..., self.ends] = 0.0
        return widths

    def refine(self, order: int, accuracy: float) -> None:
        """Solve, and split cells, until none disturbs the stress by more than `accuracy` of the largest."""
        for _ in range(MOST_PASSES):
            settled = self.solve(order, accuracy)
            stress = np.abs(self.faces).max()
            errors, self._blur = self._cell_errors()
            if stress == 0:
                return
            if not self._split(errors / (accuracy * stress)) and settled:
                self.remainder = max(errors.max() / stress, self.residual)
                return
        raise NoEquilibrium("the places where the leaves touch did not settle")

    def _split(self, excess: ndarray) -> bool:
        """Split the cells whose error is `excess` times what is allowed. False if there is none to split."""
        chosen = (np.maximum.reduceat(excess, self.starts) > 1) & (self.ends - self.starts < MOST_CELLS)
        if not chosen.any():
            return False
        widths = self.widths(self.edges)
        # Cells that are near their limit go too, or each would cost a pass of its own.
        wanted = np.where(excess > 8, 4, 1 + (excess > 0.5)) * chosen[self.joints]
        parts = np.minimum(wanted, widths / NARROWEST).astype(int).clip(min=1)
        parent = np.arange(len(parts)).repeat(parts)
        rank = np.arange(len(parent)) - parent.searchsorted(parent)
        self._divide(self.joints[parent], self.edges[parent] + rank * (widths / parts)[parent])
        self.forces = (self.forces / parts)[parent]
        return True

    def _probes(self) -> tuple[ndarray, ndarray, ndarray]:
        """Where to seek overlap, leaf by leaf: the leaf's number, the place, and its weight in an integral."""
        beams, edges = self.beams, self.beams.edges[0]
        cellular = self.ends > self.starts
        beside = np.outer(edges[self.starts[cellular] + 1], BESIDE_CLAMP)
        x = np.append(np.column_stack([beams.x, beams.ends]), beside)
        weights = np.append(np.column_stack([beams.dx, 0 * beams.ends]), 0 * beside)
        numbers = np.append(
            beams.owners.repeat(beams.x.shape[1] + 1), self.numbers[cellular].repeat(len(BESIDE_CLAMP))
        )
        kept = np.flatnonzero(x < (edges[self.ends] * cellular * (1 - 1e-9))[numbers])
        kept = kept[numbers[kept].argsort(kind="stable")]
        return numbers[kept], x[kept], weights[kept]

    def _cell_errors(self) -> tuple[ndarray, ndarray]:
        """For each cell of the joints, the stress it would take to undo the overlap left in it,
        and the stress that an overlap lost in rounding could hide there.
        """
        errors, blurs = np.zeros((2, len(self.edges)))
        numbers, x, weights = self._probes()
        if not len(x):
            return errors, blurs
        edges, key = self.beams.edges[0], self.beams.key
        cells = key(self.joints, edges).searchsorted(key(numbers, x), side="right") - 1
        widths, ends = self.widths(edges), edges[self.ends][self.joints]
        width, clear = widths[cells], np.minimum(x, ends[cells] - x)
        above, below = self.depth(numbers - 1, x), self.depth(numbers, x)
        bending = (1 / self.rigidity(above) + 1 / self.rigidity(below)) / 24
        shearing = 1 / self.shear_rigidity(self.thicknesses)
        shear = (shearing + shearing[self.numbers - 1])[numbers]

        # A cell's mean overlap is what the solver left, and no splitting would cure it.
        overlap = self.overlap(numbers, x)
        mean = np.bincount(cells, overlap * weights / width)[cells]
        rounding = 2e-15 * len(self.leaves) * self.deflection * (x / self.lengths[0]) ** 2
        overlap = np.maximum(overlap - np.maximum(mean, 0.0) - rounding, 0.0)
        reach = np.minimum(width, 3 * x)  # the clamp stiffens what is near it
        give = bending * reach**2 + shear
        # Leaves that touch at one point need no flattening: only their force is spread and misplaced.
        nearby = np.convolve(self.forces * (widths > 0), np.ones(3), "same")[cells]
        spread = nearby * width / 4 + overlap / (bending * np.maximum(reach, clear) * 4 * reach + shear)
        blur = np.minimum(rounding / give, np.cbrt(rounding * nearby**2 / bending) / 4)
        weakest = self.section_modulus(np.minimum(above, below))
        np.maximum.at(errors, cells, np.minimum(overlap / give, spread) / weakest)
        np.maximum.at(blurs, cells, blur / weakest)
        narrowest = self.widths(self.edges) <= NARROWEST
        # Where the tip force's share fades, it feels a moment on the short lever of one thickness.
        thickness = self.thicknesses[self.joints]
        fading = (edges + widths > ends - 3 * thickness) & (edges < ends - thickness)
        lever = np.maximum(self.lengths[0] / (2 * len(self.leaves) * thickness), 1.0)
        fading &= self.resolves_tip_forces
        return errors * ~narrowest * np.where(fading, lever, 1.0), np.maximum(blurs, errors * narrowest)

    def peak_bounds(self) -> tuple[ndarray, ndarray]:
        """The least and most that each leaf's peak stress can be, where rounding spreads a point force.

        That blunts the kink in one leaf, and leaves too sharp a kink in the other.
        """
        beams, faces = self.beams, self.beams.fitted(self.faces)
        bearers, widths = np.array([self.joints, np.maximum(self.joints - 1, 0)]), self.widths(beams.edges)
        middles = beams.edges + widths / 2
        peaks, places = beams.peaks(faces)
        at_peak = np.abs(places[bearers] - middles) <= widths
        excess, ceilings = np.zeros((2, len(self.leaves)))
        np.maximum.at(excess, bearers, SHARPENED * self._blur * at_peak)
        stress = np.abs(beams.at(faces, bearers, middles)).max(axis=0)
        np.maximum.at(ceilings, bearers, stress + BLUNTED * self._blur)
        return peaks - excess, ceilings

    def _tip_forces(self) -> ndarray:
        """The force on each joint's end, with the pressure so near it that only the cells could tell them apart.

        Pressure counts in full within one thickness of the end, and fades out over the next two.
        """
        edges = self.beams.edges[0]
        distance = (edges[self.ends][self.joints] - edges) / self.thicknesses[self.joints]
        fading = np.clip(distance - 1, 0, 2) * np.pi / 2
        counted = np.minimum(distance, 1) + (fading + np.sin(fading)) / np.pi
        shares = np.divide(
            self.widths(counted), self.widths(distance), np.ones_like(edges), where=distance > 0
        )
        return np.add.reduceat(self.forces * shares, self.starts)

    def sample(self) -> Sample:
        faces = self.beams.fitted(self.faces)
        roots = np.abs(self.beams.at(faces, self.numbers, np.zeros(len(self.leaves)))).max(axis=0)
        highest, places = self.beams.peaks(faces)
        values = {
            "root_stress": roots.max(),
            "peak_stress": highest.max(),
            "deflection": self.deflection,
            "leaf_root_stress": roots,
            "leaf_peak_stress": highest,
            "tip_force": self._tip_forces(),
        }
        root, peak = _first_largest(roots), _first_largest(highest)
        along = 0.0 if roots[peak] >= highest[peak] * (1 - 1e-9) else float(places[peak])
        locations = {"root_stress": self._location(root, 0.0), "peak_stress": self._location(peak, along)}
        return Sample(values, self.beams.size, self._draw, locations)

    def _location(self, number: int, along: float) -> Location:
        share = along / self.leaves[number].length
        where = f"{share:.0%} of the way from the buckle to its tip" if along else "at the buckle"
        point = self.axis(number, np.array(along))
        return Location(f"leaf {number + 1}, {where}", (float(point.real), float(point.imag)))

    def axis(self, number: int, x: ndarray) -> ndarray:
        """The leaf's unloaded centre line as x + iy, from the top leaf's at the buckle."""
        depths = [leaf.thickness for leaf in self.leaves[: number + 1]]
        return x - 1j * (sum(depths) - (depths[0] + depths[-1]) / 2)

    def _draw(self) -> Field:
        halves = [self.drawing(k, np.linspace(0, leaf.length, 81)) for k, leaf in enumerate(self.leaves)]
        return joined(halves).mirrored(0)


def _first_largest(values: ndarray) -> int:
    """Leaves that bend alike tie, and rounding should not choose among them."""
    return int(np.argmax(values >= values.max() * (1 - 1e-7)))


def converge_stack(stack: Stack, tolerance: float) -> Solution:
    """Refine the contact, each level allowing a quarter of the last one's error in a cell."""

    def sample(resolution: Resolution) -> Sample:
        stack.refine(resolution.order, 4.0**-resolution.level)
        return stack.sample()

    first = min(max(int(np.ceil(-np.log(tolerance) / np.log(4))), 5), FINEST_LEVEL - 2)
    levels = range(first, min(first + LEVELS, FINEST_LEVEL + 1))
    solution = converge(sample, tolerance, [[Resolution(level, max(4, level // 2)) for level in levels]])

    floors, ceilings = stack.peak_bounds()
    bounds = {"leaf_peak_stress": (floors, ceilings), "peak_stress": (floors.max(), ceilings.max())}

    def widened(name: str, estimate: Estimate) -> Estimate:
        # A cell just short of being split changes nothing between levels, so differences miss its error.
        size = np.abs(estimate.value).max()
        least, most = bounds.get(name, (estimate.value, estimate.value))
        blurred = np.maximum(most - estimate.value, estimate.value - least)
        unseen = np.maximum(8 * stack.remainder * size, blurred)
        error = np.maximum(estimate.error, unseen)
        status = estimate.status if np.all(unseen <= tolerance * size) else "unconverged"
        return Estimate(estimate.value, error if np.ndim(error) else float(error), status)

    return replace(solution, estimates={name: widened(name, e) for name, e in solution.estimates.items()})
