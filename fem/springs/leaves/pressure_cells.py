"""Contact between leaves that give in shear, and its refinement.

Shear spreads their contact into a pressure. So a joint carries a point force at its end and an even pressure on each
of its cells, whose mean gap may not be negative. Cells are split where the leaves still overlap inside them.
"""

from collections.abc import Callable

import numpy as np
from numpy import ndarray

from fem.beams.cantilever_stack import Cantilevers
from fem.beams.reissner import Section
from fem.springs.leaves.results import fading
from meshes.springs.leaves import Leaves

FIRST_EDGES = np.array([0, 1, 2, 4, 8, 16, 24, 32, 40, 48, 56, 60, 62, 63, 64]) / 64
NARROWEST = 2.0**-18  # of a joint; the gaps of narrower cells differ by less than rounding
MOST_CELLS = 250  # in a joint; its cost grows as their cube
BESIDE_CLAMP = 0.5 ** np.arange(3, 12)  # more places to seek overlap, as shares of a joint's first cell
GAP_ROUNDING = 2e-15  # of the deflection, for each leaf
# Margins on what rounding hides under a point force. Exact three-leaf cases need up to 1.4 and 2.5.
BLUNTED, SHARPENED = 2.0, 3.0


class PressureCells:
    """Joint k lies on top of leaf k; the first is the load.

    All joints' `edges`, as shares of their lengths, stand in one array, and `joints` says whose each is.
    `forces` act on the cell that starts at an edge, or on a joint's end.
    """

    def __init__(self, leaves: Leaves) -> None:
        self.leaves, others = leaves, leaves.numbers[1:]
        self._divide(
            np.append(0, others.repeat(len(FIRST_EDGES))), np.append(1.0, np.tile(FIRST_EDGES, len(others)))
        )
        self.forces = np.append(leaves.load, np.zeros(len(self.edges) - 1))

    def _divide(self, joints: ndarray, edges: ndarray) -> None:
        self.joints, self.edges, numbers = joints, edges, self.leaves.numbers
        self.starts, self.ends = joints.searchsorted(numbers), joints.searchsorted(numbers + 1) - 1

    def widths(self, edges: ndarray) -> ndarray:
        """From each edge to the next of its joint; 0 at a joint's end."""
        widths = np.zeros_like(edges)
        widths[..., :-1] = edges[..., 1:] - edges[..., :-1]
        widths[..., self.ends] = 0.0
        return widths

    def split(self, excess: ndarray) -> bool:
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

    def _probes(self, beams: Cantilevers) -> tuple[ndarray, ndarray, ndarray]:
        """Where to seek overlap, leaf by leaf: the leaf's number, the place, and its weight in an integral."""
        edges, lower = beams.edges[0], self.leaves.numbers[1:]
        beside = np.outer(edges[self.starts[1:] + 1], BESIDE_CLAMP)
        x = np.append(np.column_stack([beams.x, beams.ends]), beside)
        weights = np.append(np.column_stack([beams.dx, 0 * beams.ends]), 0 * beside)
        numbers = np.append(beams.owners.repeat(beams.x.shape[1] + 1), lower.repeat(len(BESIDE_CLAMP)))
        kept = np.flatnonzero((numbers > 0) & (x < edges[self.ends][numbers] * (1 - 1e-9)))
        return numbers[kept], x[kept], weights[kept]

    def errors(
        self, beams: Cantilevers, section: Section, overlap_at: Callable[..., ndarray], sinking: float
    ) -> tuple[ndarray, ndarray]:
        """For each cell: the stress that would undo the overlap left in it, and what rounding could hide there."""
        leaves, (errors, blurs) = self.leaves, np.zeros((2, len(self.edges)))
        numbers, x, weights = self._probes(beams)
        if not len(x):
            return errors, blurs
        edges, thicknesses = beams.edges[0], leaves.thicknesses
        cells = beams.key(self.joints, edges).searchsorted(beams.key(numbers, x), side="right") - 1
        widths, ends = self.widths(edges), edges[self.ends][self.joints]
        width, clear = widths[cells], np.minimum(x, ends[cells] - x)
        bending, shear = (
            (1 / each + np.roll(1 / each, 1))[numbers] for each in (24 * section.bending, section.shearing)
        )
        # A cell's mean overlap is what the solver left, and no splitting would cure it.
        overlap = overlap_at(numbers, x)
        mean = np.bincount(cells, overlap * weights / width)[cells]
        rounding = GAP_ROUNDING * len(thicknesses) * sinking * (x / leaves.lengths[0]) ** 2
        overlap = np.maximum(overlap - np.maximum(mean, 0.0) - rounding, 0.0)
        reach = np.minimum(width, 3 * x)  # the clamp stiffens what is near it
        compliance = bending * reach**2 + shear
        # Leaves that touch at one point need no flattening: only their force is spread and misplaced.
        nearby = np.convolve(self.forces * (widths > 0), np.ones(3), "same")[cells]
        spread = nearby * width / 4 + overlap / (bending * np.maximum(reach, clear) * 4 * reach + shear)
        blur = np.minimum(rounding / compliance, np.cbrt(rounding * nearby**2 / bending) / 4)
        weakest = leaves.section_modulus(np.minimum(thicknesses, np.roll(thicknesses, 1)))[numbers]
        np.maximum.at(errors, cells, np.minimum(overlap / compliance, spread) / weakest)
        np.maximum.at(blurs, cells, blur / weakest)
        narrowest, thickness = self.widths(self.edges) <= NARROWEST, thicknesses[self.joints]
        # Between one and three thicknesses from the tip, scale the error indicator by L/(2nt),
        # since the reported tip force is sensitive there.
        near_tip = (edges + widths > ends - 3 * thickness) & (edges < ends - thickness)
        lever = np.maximum(leaves.lengths[0] / (2 * len(thicknesses) * thickness), 1.0)
        return errors * ~narrowest * np.where(near_tip, lever, 1.0), np.maximum(blurs, errors * narrowest)

    def peak_bounds(self, beams: Cantilevers, faces: ndarray, found: ndarray, blurs: ndarray) -> ndarray:
        """The least and the most (2, leaves) that each leaf's peak stress can be.

        Smearing a point contact force lowers the peak moment in one leaf and raises it in the other.
        """
        bearers, widths = np.array([self.joints, np.maximum(self.joints - 1, 0)]), self.widths(beams.edges)
        (_, peaks, places), middles = found, beams.edges + widths / 2
        excess, ceilings = np.zeros(len(peaks)), peaks.copy()
        np.maximum.at(excess, bearers, SHARPENED * blurs * (np.abs(places[bearers] - middles) <= widths))
        np.maximum.at(
            ceilings, bearers, np.abs(beams.at(faces, bearers, middles)).max(axis=0) + BLUNTED * blurs
        )
        return np.array([peaks - excess, ceilings])

    def tip_forces(self, beams: Cantilevers) -> ndarray:
        """The force on each joint's end, with the pressure so near it that only the cells could tell them apart."""
        edges = beams.edges[0]
        distance = (edges[self.ends][self.joints] - edges) / self.leaves.thicknesses[self.joints]
        counted = np.minimum(distance, 1) + (fading(distance) + np.sin(fading(distance))) / np.pi
        shares = np.divide(
            self.widths(counted), self.widths(distance), np.ones_like(edges), where=distance > 0
        )
        return np.add.reduceat(self.forces * shares, self.starts)
