"""A coil whose radius falls evenly with the angle. Its large end lies at z = 0."""

from dataclasses import dataclass

import numpy as np
from numpy import ndarray

from meshes.curves import Stations
from meshes.sections import Section


@dataclass(frozen=True)
class Coil:
    large_radius: float
    small_radius: float
    turns: float
    pitch: float
    wire: Section

    @property
    def sweep(self) -> float:
        return 2 * np.pi * self.turns

    def radius(self, angle: ndarray) -> ndarray:
        return self.large_radius + (self.small_radius - self.large_radius) * angle / self.sweep

    def curve(self, angle: ndarray, cells: ndarray) -> Stations:
        cos, sin, zero = np.cos(angle), np.sin(angle), np.zeros(angle.shape)
        outward, forward = np.stack([cos, sin, zero], axis=-1), np.stack([-sin, cos, zero], axis=-1)
        radius, rise = self.radius(angle)[..., None], np.array([0, 0, self.pitch / (2 * np.pi)])
        taper = (self.small_radius - self.large_radius) / self.sweep
        position = radius * outward + angle[..., None] * rise
        return Stations(position, radius * forward + taper * outward + rise, outward)
