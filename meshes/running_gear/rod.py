"""A tapered rod between two pins: its cross-sections, and the cells along it."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np
from numpy import ndarray

Plane = Literal["vertical", "lateral"]
PLANES: tuple[Plane, ...] = ("vertical", "lateral")

_LONGEST_CELL = 1 / 3
_SHORTEST_CELL = 1e-6
_STIFFNESS_STEP = 2.0


@dataclass(frozen=True)
class Rod:
    """Heights are linear between stations. A round rod's heights are its diameters."""

    stations: tuple[float, ...]
    heights: tuple[float, ...]
    section: str
    width: float
    web_height: float
    web_thickness: float
    modulus: float
    density: float

    @property
    def length(self) -> float:
        return self.stations[-1]

    def height(self, x: ndarray) -> ndarray:
        return np.interp(x, self.stations, self.heights)

    def _rectangles(self, x: ndarray) -> list[tuple[float, ndarray | float]]:
        """Centred rectangles (width, height) that add up to the section; a negative width takes away."""
        whole = (self.width, self.height(x))
        if self.section == "rectangle":
            return [whole]
        return [whole, (-self.width, self.web_height), (self.web_thickness, self.web_height)]

    def area(self, x: ndarray) -> ndarray:
        if self.section == "round":
            return np.pi / 4 * self.height(x) ** 2
        return np.asarray(sum(width * height for width, height in self._rectangles(x)))

    def inertia(self, x: ndarray, plane: Plane) -> ndarray:
        """The second moment of area for bending in this plane."""
        if self.section == "round":
            return np.pi / 64 * self.height(x) ** 4
        across, up = (1, 3) if plane == "vertical" else (3, 1)
        return np.asarray(sum(width**across * height**up for width, height in self._rectangles(x))) / 12

    @cached_property
    def breaks(self) -> ndarray:
        """The stations, halved until no cell is long or changes much in stiffness."""
        breaks = np.array(self.stations)
        while True:
            change = np.abs(np.diff(np.log([self.inertia(breaks, plane) for plane in PLANES]))).max(axis=0)
            share = np.diff(breaks) / self.length
            coarse = (share > _LONGEST_CELL) | (change > np.log(_STIFFNESS_STEP)) & (share > _SHORTEST_CELL)
            if not coarse.any():
                return breaks
            breaks = np.union1d(breaks, (breaks[:-1] + breaks[1:])[coarse] / 2)
