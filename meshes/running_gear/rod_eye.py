"""A quarter of a rod's eye and head. The pin is the z axis, the rod runs along x, and z = 0 is mid-thickness."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy import ndarray

from meshes.structured.bricks import BrickMesh, extruded
from meshes.structured.mapped import Block, identity

Outline = Callable[[ndarray], tuple[ndarray, ndarray]]


@dataclass(frozen=True)
class Eye:
    """A ring of radii `bore` and `outer`, which an arc of radius `blend` joins to a head of this `height`."""

    bore: float
    outer: float
    blend: float
    height: float
    thickness: float

    @property
    def blend_end(self) -> float:
        """How far from the pin the head's sides become straight."""
        return float(np.sqrt((self.outer + self.blend) ** 2 - (self.height / 2 + self.blend) ** 2))

    def mesh(self) -> BrickMesh:
        """Cells lie between rays from the pin. Boundaries: `bore`, `cut` through the head, `y0` and `z0`."""
        half, start = self.height / 2, self.blend_end
        tangent = np.arctan2(half + self.blend, start)
        end = start if start > self.outer + half / 2 else self.outer + half

        def blend(angle: ndarray) -> tuple[ndarray, ndarray]:
            return start - self.blend * np.sin(angle), half + self.blend * (1 - np.cos(angle))

        def rim(angle: ndarray) -> tuple[ndarray, ndarray]:
            return self.outer * np.cos(angle), self.outer * np.sin(angle)

        def spread(first: float, last: float, longest: float) -> ndarray:
            return np.linspace(first, last, int(np.ceil(abs(last - first) / longest)) + 1)

        # The pin's pressure has a kink at a right angle to the rod.
        round_the_rim = np.append(
            spread(tangent, np.pi / 2, np.pi / 6)[:-1], spread(np.pi / 2, np.pi, np.pi / 6)
        )
        pieces: list[tuple[Outline, ndarray, dict[str, str]]] = [
            (lambda y: (end + 0 * y, y), np.r_[0.0, half], {"v0": "y0"}),
            (lambda x: (x, half + 0 * x), spread(end, start, self.outer / 2), {}),
            (blend, np.linspace(0, np.pi / 2 - tangent, 3), {}),
            (rim, round_the_rim, {"v1": "y0"}),
        ]
        outward = (
            np.array([0.0, 0.35, 1.0]) if self.outer < 2.5 * self.bore else np.array([0.0, 0.2, 0.55, 1.0])
        )
        plan = [
            Block(self._rays(outline), outward, along, {"u0": "bore", **names})
            for outline, along, names in pieces
        ]
        plan.append(Block(identity, [end, end + self.height], [0.0, half], {"v0": "y0", "u1": "cut"}))
        return BrickMesh(
            [extruded(block, self.thickness * np.array([0.0, 0.35, 0.5]), "z0") for block in plan]
        )

    def _rays(self, outline: Outline) -> Callable[[ndarray, ndarray], tuple[ndarray, ndarray]]:
        def chart(outward: ndarray, along: ndarray) -> tuple[ndarray, ndarray]:
            x, y = outline(along)
            shrink = (self.bore / np.sqrt(x * x + y * y)) ** (1 - outward)
            return x * shrink, y * shrink

        return chart
