"""A crank axle as a frame of straight members: x along it, the left crank along y and the right along z."""

from dataclasses import dataclass

import numpy as np
from numpy import ndarray

from meshes.sections import Rectangle, Round, Section

# The members from the left wheel to the right one; corner k starts member k.
WEBS, PINS, MIDDLE = (2, 5, 7, 10), (3, 4, 8, 9), 6


@dataclass(frozen=True)
class Axle:
    overhang: float
    crank_offset: float
    crank_to_middle: float
    crank_radius: float
    pin_length: float
    pin: Round
    neck: Round
    middle: Round
    web: Rectangle  # its width lies along the axle
    modulus: float
    poisson: float

    @property
    def corners(self) -> ndarray:
        crank, half = self.crank_to_middle, (self.pin_length + self.web.width) / 2
        neck = crank + self.crank_offset
        x = np.array(
            [crank - half, crank - half, crank, crank + half, crank + half, neck, neck + self.overhang]
        )
        throw = self.crank_radius * np.array([0, 1, 1, 1, 0, 0, 0])
        left, right = np.column_stack([-x, throw, 0 * x]), np.column_stack([x, 0 * x, throw])
        return np.concatenate([left[::-1], right])

    def section(self, member: int) -> Section:
        if member in WEBS:
            return self.web
        return self.pin if member in PINS else self.middle if member == MIDDLE else self.neck
