"""A quarter of an elliptic wall, from the end of the major axis (x) to the end of the minor axis (y)."""

import numpy as np
from numpy import ndarray

from meshes.structured.bricks import BrickMesh, extruded
from meshes.structured.grading import graded
from meshes.structured.mapped import Block, MappedMesh

QUARTER = np.pi / 2


def ellipse_angles(semi_major: float, semi_minor: float, thickness: float) -> ndarray:
    """Breaks in the ellipse's parameter, closer where the inner face is most sharply curved."""
    a, b = semi_major, semi_minor
    sharp = np.sqrt(b**2 - (a * b * thickness / 2) ** (2 / 3)) / a
    # Curved cells lock when they are very slender, so a thin wall takes more of them.
    cells = int(np.clip(np.ceil(1.2 * (a / thickness) ** 0.25), 3, 16))
    even = np.linspace(0, QUARTER, cells + 1)
    if sharp > 2 * even[1] and thickness < 0.2 * b**2 / a:
        # Even a mild ellipse bends most sharply at the major axis, so its cells widen away from there.
        return QUARTER * np.linspace(0, 1, cells + 2) ** (1 + min(2.5 * (1 - b / a), 0.45))
    return np.concatenate([graded(0.3 * sharp, even[2], growth=1.8)[:-1], even[2:]])


def elliptic_wall(
    semi_major: float, semi_minor: float, thickness: float, tied: bool, level: int
) -> MappedMesh:
    """The wall, offset ±δ/2 along the normal, with faces `inner` and `outer` and cuts `major` and `minor`.

    If tied, the faces within about a thickness of the tie are named `inner_at_tie` and `outer_at_tie`.
    """
    a, b = semi_major, semi_minor

    def chart(offset: ndarray, angle: ndarray) -> tuple[ndarray, ndarray]:
        cos, sin = np.cos(angle), np.sin(angle)
        reach = offset / np.sqrt((b * cos) ** 2 + (a * sin) ** 2)
        return (a + b * reach) * cos, (b + a * reach) * sin

    across = graded((b**2 / a - thickness / 2) / 3, thickness, growth=2.0) - thickness / 2
    angles = ellipse_angles(a, b, thickness)
    faces = {"u0": "inner", "u1": "outer", "v0": "major"}
    if not tied:
        return MappedMesh([Block(chart, across, angles, faces | {"v1": "minor"})], level)
    last = QUARTER - angles[-2]
    near_tie = QUARTER - graded(min(thickness / a, last / 2), last, growth=3.0)[::-1]
    at_tie = {"u0": "inner_at_tie", "u1": "outer_at_tie", "v1": "minor"}
    blocks = [
        Block(chart, across, np.concatenate([angles[:-2], near_tie[:-1]]), faces),
        Block(chart, across, near_tie[-2:], at_tie),
    ]
    return MappedMesh(blocks, level)


def end_zone(semi_major: float, thickness: float, length: float) -> tuple[float, float]:
    """The distances from an end between which its own stress is looked for. The nearer keeps off its singular edges."""
    return min(thickness / 2, length / 8), min(
        max(2.5 * np.sqrt(semi_major * thickness), 2 * thickness), length / 2
    )


def elliptic_barrel(
    semi_major: float, semi_minor: float, thickness: float, length: float, tied: bool, level: int
) -> BrickMesh:
    """The wall's section drawn out along z, from the cut `middle` to the `end`. Local axes: across, round, along."""
    near, far = end_zone(semi_major, thickness, length)
    from_end = [0.0, *graded(near, far, growth=6.5)[1:]]
    if length / 2 > 3 * far:
        from_end += [*graded(1.9 * far, length / 2, growth=3.5)[1:]]
    else:  # the end's bending waves reach mid-length, so no cell may span much of one
        spans = (
            [(from_end[-2], far), (far, length / 2)]
            if length / 2 > 1.1 * far
            else [(from_end[-2], length / 2)]
        )
        from_end[-1:] = [
            x for a, b in spans for x in np.linspace(a, b, int(np.ceil((b - a) / (0.6 * far))) + 1)[1:]
        ]
    heights = length / 2 - np.array(from_end)[::-1]
    section = elliptic_wall(semi_major, semi_minor, thickness, tied, 0).blocks
    return BrickMesh([extruded(block, heights, "middle", "end") for block in section], level)
