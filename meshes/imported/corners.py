"""Where a user's mesh has no stress to report, judged from its corners' angles and supports.

Raising the order cannot tell: a weak singularity grows too slowly to show. The limiting angles are those
of a wedge's eigenfunctions (Williams), taken at the worst Poisson's ratio.
"""

import numpy as np
from numpy import ndarray

from meshes.imported.boundary import STRAIGHT
from meshes.imported.supports import Supports

_NO_KINK = 1e-6  # radians
_RIGHT_ANGLE = np.radians(1)  # how far from one a corner may be, and count as one


def _edge_kinds(supports: Supports) -> ndarray:
    held, tangents = supports.edges, supports.outline.tangents
    count = np.rint(np.trace(held, axis1=1, axis2=2))
    along = np.einsum("iek,eij,jek->ek", tangents, held, tangents)
    tests = [count == 0, count == 2, along.max(axis=1) < STRAIGHT**2, along.min(axis=1) > 1 - STRAIGHT**2]
    return np.select(tests, ["free", "clamped", "sliding", "held lengthwise"], "held obliquely")


class Corners:
    """`singular` gives the reason for each vertex without a stress. `facets` gives, for each vertex at
    which the mesh kinks though the part does not, the edges that stand for the curve.

    `degree` is that of the polynomial that an edge's stress is fitted with, or -1 for none.
    """

    def __init__(self, supports: Supports, pressures: ndarray) -> None:
        self._supports, self._pressures = supports, pressures
        outline = self._outline = supports.outline
        self.kinds = _edge_kinds(supports)
        self.singular: dict[int, str] = {}
        self.facets: dict[int, list[int]] = {}
        self.kinks: dict[int, float] = {}  # the size of each facet's kink
        self.degree = np.full(len(outline.start), -1)
        for edge, vertex in enumerate(outline.start.tolist()):
            if reason := self._judge(int(outline.previous[edge]), edge):
                self.singular[vertex] = reason
        self.singular.update(dict.fromkeys(supports.pins.tolist(), "a point support"))

    def _judge(self, before: int, after: int) -> str | None:
        outline, angle = self._outline, self._outline.angle[after]
        kinds = {self.kinds[before], self.kinds[after]}
        loads = self._pressures[[before, after]]
        alike = np.abs(self._supports.edges[before] - self._supports.edges[after]).max() < 2 * STRAIGHT
        far = {before: before, after: int(outline.next[after])}
        if kinds == {"sliding"} and abs(angle - np.pi) <= 2 * STRAIGHT:
            return None
        if "sliding" in kinds and kinds <= {"sliding", "free", "clamped"}:
            # A sliding edge is a mirror, which doubles the angle.
            curve = {edge: end for edge, end in far.items() if self.kinds[edge] != "sliding"} or far
            if self._is_facet(after, 2 * angle - np.pi, curve) or angle <= np.pi / 2 + _NO_KINK:
                return None
            return "a corner of more than 90° on a sliding support or the axis"
        if alike:
            if loads[0] != loads[1] and kinds != {"clamped"} and abs(angle - np.pi / 2) > _RIGHT_ANGLE:
                return "a re-entrant corner" if angle > np.pi + _RIGHT_ANGLE else "a step in the pressure"
            if self._is_facet(after, angle - np.pi, far) or abs(angle - np.pi) <= _NO_KINK:
                return None
            if angle > np.pi:
                return "a re-entrant corner"
            return None if kinds <= {"free", "clamped"} else "a corner of a support"
        if kinds == {"free", "clamped"}:
            return "the end of a clamped edge" if angle > np.pi / 4 else None
        square = angle <= np.pi / 2 + STRAIGHT
        if "held lengthwise" in kinds and kinds & {"free", "sliding"} and square and not loads.any():
            return None
        return "the end of a support"

    def _is_facet(self, after: int, kink: float, far: dict[int, int]) -> bool:
        """Note the kink at an edge's start if it is only the mesh's."""
        outline, edges = self._outline, list(far)
        curved = (outline.bend[edges] > STRAIGHT).any()
        if abs(kink) <= _NO_KINK or not outline.is_facet(kink, far):
            return False
        self.facets[int(outline.start[after])] = edges
        self.kinks[int(outline.start[after])] = abs(kink)
        polygon = not curved and abs(kink) > STRAIGHT
        self.degree[edges] = np.where(polygon | (self.degree[edges] == 0), 0, 2)
        return True
