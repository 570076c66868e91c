"""The half-section of a shaft with one filleted shoulder. x is the radius and y the axis.

The shoulder's plane is y = 0, with the thin part below it. Cells lie between straight rays from the
outline to the axis, which fan out round the fillet. On the outline, a cell's u runs along it.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import pairwise

import numpy as np
from numpy import ndarray

from meshes.structured.grading import graded, widening
from meshes.structured.mapped import Block, Chart, MappedMesh, identity

# A flat narrower than this share of the fillet's radius would be a sliver, so the arc's idle end takes it up.
_NARROWEST_FLAT = 1e-4
_GROWTH = 4.0
_widening = partial(widening, growth=_GROWTH)

Breaks = Sequence[float] | ndarray
Ray = Callable[[ndarray], tuple[ndarray | float, ndarray | float, ndarray | float]]


@dataclass(frozen=True)
class Shoulder:
    """A step between two radii. A fillet larger than the step is cut off where it meets the thick part."""

    thin: float
    thick: float
    fillet: float

    @property
    def angle(self) -> float:
        """The angle that the fillet turns through."""
        return float(2 * np.arcsin(np.sqrt(min((self.thick - self.thin) / self.fillet, 1.0) / 2)))

    @property
    def width(self) -> float:
        """The fillet's length along the axis."""
        return float(self.fillet * np.sin(self.angle))


def _block(
    ray: Ray, along: Breaks, depths: Breaks, sides: Mapping[str, str], warp: Chart = identity
) -> Block:
    """`ray` gives the x and y of a point on the outline, and the y of its foot on the axis.

    `warp` takes the block's own coordinates to the ray's argument and the share of the way to the axis.
    """

    def chart(u: ndarray, v: ndarray) -> tuple[ndarray, ndarray]:
        place, depth = warp(u, v)
        x, y, foot = ray(place)
        return x * (1 - depth), y + (foot - y) * depth

    return Block(chart, along, depths, sides)


def _side(
    ray: Ray, stations: Sequence[float], radius: float, depths: ndarray, skin: Breaks, name: str
) -> list[Block]:
    """The plain shaft from the fillet outward, with cells that end at each of the `stations`.

    Nested corners of cells keep the fillet's fine `depths` local. Beyond them the breaks are `skin`.
    """
    start, span = stations[0], stations[1] - stations[0]
    sign = np.sign(span)
    reach = abs(span) if abs(span) < 1.5 * radius else radius

    def rising(breaks: Breaks) -> ndarray:
        return np.sort(sign * np.asarray(breaks))

    def core(u: ndarray, v: ndarray) -> tuple[ndarray, ndarray]:
        return start + reach * u, v

    def beside(u: ndarray, v: ndarray) -> tuple[ndarray, ndarray]:
        return start + reach * u, sign * u * v

    def beneath(u: ndarray, v: ndarray) -> tuple[ndarray, ndarray]:
        return start + reach * u * v, v

    distances = [reach, *(abs(station - start) for station in stations[1:] if abs(station - start) > reach)]
    pieces = [near + _widening(2 * radius, far - near)[1:] for near, far in pairwise(distances)]
    outline, end = {"v0": name}, {"u1" if sign > 0 else "u0": f"{name}_end"}
    far = start + rising(np.concatenate([[reach], *pieces]))
    return [
        _block(ray, rising([0, depths[1]]), depths[1] * np.asarray(skin), outline, core),
        _block(ray, rising(depths[1:]), skin, outline, beside),
        _block(ray, rising([0, 1]), depths[1:], {"v1": "axis"}, beneath),
        _block(ray, far, skin, {"v1": "axis", **outline, **end}),
    ]


def stepped_shaft(
    shoulder: Shoulder, below: Sequence[float], above: Sequence[float], layers: int = 0, skin: bool = False
) -> MappedMesh:
    """`below` and `above` are rising distances from the shoulder at which cells end, two or more of each.

    The boundaries are "axis", "fillet", the cylinders "thin" and "thick", "thin_end" and "thick_end".
    Each of `layers` adds finer cells at the fillet's ends, where the outline's curvature jumps.
    `skin` lays thin cells under the whole surface.
    """
    thin, thick, fillet = shoulder.thin, shoulder.thick, shoulder.fillet
    angle, width = shoulder.angle, shoulder.width
    arc, flat = fillet * angle, max(thick - thin - fillet, 0.0)
    taken_up = flat if flat < _NARROWEST_FLAT * fillet else 0.0
    lean = min(1.0, 0.6 * above[-1] / thick)
    finest = min(arc, thin) / 12 / 3**layers
    depths = graded(2 * finest / thin, 1.0, 3.0 if layers else _GROWTH)
    across = np.array([0.0, 0.25, 1.0] if skin else [0.0, 1.0])
    all_depths = np.concatenate([depths[1] * across, depths[2:]])

    def on_fillet(u: ndarray) -> tuple[ndarray, ndarray, ndarray]:
        x = thin + 2 * fillet * np.sin(angle * u / 2) ** 2 + taken_up * u**12
        y = fillet * np.sin(angle * u) - width
        return x, y, y + lean * x * np.tan(angle * u / 2)

    def on_thick(y: ndarray) -> tuple[float, ndarray, ndarray]:
        return thick, y, y + lean * thick * np.tan(angle / 2) * (1 - y / above[-1])

    # A square corner carries no stress, but the blunt one of a cut-off fillet does, and needs fine cells.
    to_corner = 1 - graded(2 * finest / arc, 0.5, _GROWTH)[-2::-1] if angle < 1.2 else np.ones(1)
    turns = np.concatenate([graded(finest / arc, 0.5, 2.0 if layers else 2.5), to_corner])
    blocks = [_block(on_fillet, turns, all_depths, {"v0": "fillet", "v1": "axis"})]
    if flat > taken_up:
        radii = thin + fillet + _widening(2 * fillet, flat)
        blocks.append(_block(lambda x: (x, 0.0, lean * x), radii, all_depths, {"v1": "axis"}))
    blocks += _side(lambda y: (thin, y, y), [-y for y in (width, *below)], thin, depths, across, "thin")
    blocks += _side(on_thick, [0.0, *above], thick, depths, across, "thick")
    return MappedMesh(blocks)
