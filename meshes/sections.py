"""The upper half of a bar's cross-section, about its centre: x across the width, y up the height.

A coiled bar's axis of winding is the line x = -coil_radius. The boundaries are "symmetry" (y = 0), and
"surface" and "bore" of a round section, or "left", "top" and "right" of a rectangle.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy import ndarray

from meshes.structured.grading import graded
from meshes.structured.mapped import Block, MappedMesh, identity

_CORE = 0.45  # the half side of a disc's central square, as a share of the radius
_CORNER_CELL = 0.04  # of the short side: warping goes as r² log r in a corner


@dataclass(frozen=True)
class Round:
    """A solid circle, or a tube if it has a bore."""

    radius: float
    bore_radius: float = 0.0

    @property
    def width(self) -> float:
        return 2 * self.radius


@dataclass(frozen=True)
class Rectangle:
    """In a coil the width is radial, and the height lies along the axis of winding."""

    width: float
    height: float


Section = Round | Rectangle


def section_of(
    radius: float | None, bore_radius: float, width: float | None, height: float | None
) -> Section:
    """Round if there is a radius, otherwise the rectangle."""
    if radius is not None:
        return Round(radius, bore_radius)
    if width is None or height is None:
        raise ValueError("a section needs a radius, or a width and a height")
    return Rectangle(width, height)


@lru_cache(maxsize=16)
def half_section(section: Section, coil_radius: float, level: int) -> MappedMesh:
    """Cells graded toward corners, a small bore, and the inside of a tight coil."""
    clearance = coil_radius - section.width / 2  # the length over which stress changes near the axis
    if clearance <= 0:
        raise ValueError("the section reaches the axis of its coil")
    if isinstance(section, Rectangle):
        return MappedMesh([_rectangle(section, clearance)], level)
    if section.bore_radius:
        return MappedMesh([_tube(section, clearance)], level)
    return MappedMesh(_disc(section.radius, clearance), level)


def _rectangle(section: Rectangle, clearance: float) -> Block:
    half_width, half_height = section.width / 2, section.height / 2
    corner = _CORNER_CELL * min(section.width, section.height)
    inner = min(corner, clearance / 4)

    def from_face(first: float, length: float) -> ndarray:
        return graded(first, length, growth=4.0) - length

    # In a flat, tight coil the stress falls as a power of the radius, right across the width.
    left = graded(inner, half_width, growth=2.5 if clearance < half_width else 4.0) - half_width
    across = np.concatenate([left[:-1], -from_face(corner, half_width)[::-1]])
    sides = {"v0": "symmetry", "u0": "left", "v1": "top", "u1": "right"}
    return Block(identity, across, -from_face(inner, half_height)[::-1], sides)


def _tube(section: Round, clearance: float) -> Block:
    outer, bore = section.radius, section.bore_radius
    middle = (outer + bore) / 2
    radii = np.array([bore, outer])
    if outer > 2 * bore or outer - bore > clearance:
        from_bore, from_surface = graded(bore, middle - bore, 2.5), graded(clearance / 2, outer - middle)
        radii = np.concatenate([bore + from_bore[:-1], outer - from_surface[::-1]])
    inside = graded(min(0.7 * np.sqrt(clearance / outer), np.pi / 4), np.pi / 2, growth=2.0)
    angles = np.concatenate([[0.0, np.pi / 4], np.pi - inside[::-1]])

    def polar(radius: ndarray, angle: ndarray) -> tuple[ndarray, ndarray]:
        return radius * np.cos(angle), radius * np.sin(angle)

    return Block(polar, radii, angles, {"v0": "symmetry", "v1": "symmetry", "u0": "bore", "u1": "surface"})


def _disc(radius: float, clearance: float) -> list[Block]:
    """A central square, and three blocks that blend its sides into the circle."""

    def core(x: ndarray, y: ndarray) -> tuple[ndarray, ndarray]:
        return _CORE * radius * x, _CORE * radius * y

    def right(outward: ndarray, along: ndarray) -> tuple[ndarray, ndarray]:
        angle, square = np.pi / 4 * along, _CORE * (1 - outward)
        x, y = square + outward * np.cos(angle), square * along + outward * np.sin(angle)
        return radius * x, radius * y

    def top(along: ndarray, outward: ndarray) -> tuple[ndarray, ndarray]:
        y, x = right(outward, along)
        return x, y

    def left(along: ndarray, outward: ndarray) -> tuple[ndarray, ndarray]:
        x, y = right(outward, along)
        return -x, y

    layers = 1 - graded(clearance / radius)[::-1]
    up, across = graded(np.sqrt(clearance / radius) * 0.7, growth=2.0), [-1.0, 0.0, 1.0]
    return [
        Block(core, across, up, {"v0": "symmetry"}),
        Block(right, layers, up, {"v0": "symmetry", "u1": "surface"}),
        Block(top, across, layers, {"v1": "surface"}),
        Block(left, up, layers, {"u0": "symmetry", "v1": "surface"}),
    ]


def area_and_inertias(section: Section) -> tuple[float, float, float]:
    """The area, and its second moments about the first axis (along the width) and the second."""
    if isinstance(section, Round):
        area = np.pi * (section.radius**2 - section.bore_radius**2)
        inertia = area * (section.radius**2 + section.bore_radius**2) / 4
        return area, inertia, inertia
    area = section.width * section.height
    return area, area * section.height**2 / 12, area * section.width**2 / 12


def outline(section: Section) -> ndarray:
    """A closed ring of points (17, 2) round the section, along its first and second axes."""
    angle = np.linspace(0, 2 * np.pi, 17)
    ring = np.column_stack([np.cos(angle), np.sin(angle)])
    if isinstance(section, Round):
        return section.radius * ring
    return ring / np.abs(ring).max(axis=1, keepdims=True) * [section.width / 2, section.height / 2]
