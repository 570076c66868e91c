"""The shapes of a study's dimensioned sketch. Coordinates are in metres, x to the right and y up."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy import ndarray

__all__ = ["Arrow", "Measure", "Note", "Outline", "arc", "rectangle"]

Point = tuple[float, float]


@dataclass(frozen=True, eq=False)
class Outline:
    """A polygon (n, 2): a `part`, a `second` part, a `hole` in one; or an open `line` or centre `axis`."""

    points: Sequence[Point] | ndarray
    style: Literal["part", "second", "hole", "line", "axis"] = "part"


@dataclass(frozen=True)
class Measure:
    """A dimension line, labelled with `name` and the true distance between its points.

    It stands `offset` to the left of the way from `start` to `end`, as a share of the sketch's size.
    Give `value` where the drawn distance is not the true one.
    """

    start: Point
    end: Point
    name: str
    offset: float = 0.0
    value: float | None = None


@dataclass(frozen=True)
class Arrow:
    """A load that points at `tip` along `direction`; `label` stands at its tail."""

    tip: Point
    direction: Point
    label: str = ""


@dataclass(frozen=True)
class Note:
    """Words centred on a point."""

    point: Point
    text: str


Shape = Outline | Measure | Arrow | Note


def rectangle(left: float, bottom: float, right: float, top: float) -> list[Point]:
    return [(left, bottom), (right, bottom), (right, top), (left, top)]


def arc(radius: float, centre: Point = (0.0, 0.0), start: float = 0.0, end: float = 2 * np.pi) -> ndarray:
    """Points (n, 2) on a circle."""
    angle = np.linspace(start, end, 97)
    return np.column_stack([centre[0] + radius * np.cos(angle), centre[1] + radius * np.sin(angle)])
