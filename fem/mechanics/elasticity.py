"""Linear elasticity in two dimensions. In axisymmetry x is the radius and y the axis.

Strains and stresses are listed as xx, yy, zz (the hoop direction in axisymmetry) and xy.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np
from numpy import ndarray

from fem.discretisation.space import Space, State, quadratic_form

Idealisation = Literal["plane-stress", "plane-strain", "axisymmetric"]


@dataclass(frozen=True)
class Solid:
    """An isotropic body: per unit thickness if plane, per radian if axisymmetric."""

    modulus: float
    poisson: float
    idealisation: Idealisation

    @cached_property
    def moduli(self) -> ndarray:
        """Hooke's law on engineering strains."""
        shear = self.modulus / (2 * (1 + self.poisson))
        if self.idealisation == "plane-stress":
            lame, normal = 2 * shear * self.poisson / (1 - self.poisson), np.array([1.0, 1.0, 0.0, 0.0])
        else:
            lame, normal = 2 * shear * self.poisson / (1 - 2 * self.poisson), np.array([1.0, 1.0, 1.0, 0.0])
        return lame * np.outer(normal, normal) + shear * np.diag(2 * normal + [0, 0, 0, 1])

    def measure(self, x: ndarray) -> ndarray | float:
        """What an area or a length in the section is multiplied by."""
        return x[0] if self.idealisation == "axisymmetric" else 1.0

    def _strains(self, x: ndarray) -> ndarray:
        axisymmetric = self.idealisation == "axisymmetric"
        strains = np.zeros((4, 2, 3, *(x.shape[1:] if axisymmetric else (1, 1))))
        strains[0, 0, 1] = strains[1, 1, 2] = strains[3, 0, 2] = strains[3, 1, 1] = 1.0
        if axisymmetric:
            on_axis = np.abs(x[0]) <= 1e-12 * np.abs(x).max()
            strains[2, 0, 0] = np.where(on_axis, 0.0, 1 / np.where(on_axis, 1.0, x[0]))
            strains[2, 0, 1] = on_axis  # there u/r tends to du/dr
        return strains

    def tensor(self, space: Space) -> ndarray:
        """The stiffness form."""
        return quadratic_form(self._strains(space.x), self.moduli) * self.measure(space.x)

    def pressure_load(self, space: Space, boundary: str, pressure: float) -> ndarray:
        """The load of a pressure that pushes on a named boundary."""
        face = space.boundary(boundary)
        return space.boundary_vector(face, -pressure * face.outward * self.measure(face.x))

    def stress(self, state: State) -> ndarray:
        """The four stresses (4, cells, points)."""
        strains = np.einsum("sficq,ficq->scq", self._strains(state.x), state.jets)
        return (self.moduli @ strains.reshape(4, -1)).reshape(strains.shape)


def displacement(state: State) -> ndarray:
    return state.jets[:, 0]


def von_mises(stress: ndarray) -> ndarray:
    xx, yy, zz, xy = stress
    return np.sqrt(((xx - yy) ** 2 + (yy - zz) ** 2 + (zz - xx) ** 2) / 2 + 3 * xy**2)


def normal_stress(stress: ndarray, direction: ndarray) -> ndarray:
    """The stress along a direction in the plane, which need not have unit length."""
    (xx, yy, _, xy), (dx, dy) = stress, direction
    return (xx * dx**2 + yy * dy**2 + 2 * xy * dx * dy) / (dx**2 + dy**2)
