"""Reissner-Mindlin plates. The fields are the deflection and the two slopes of the section's normal."""

from dataclasses import dataclass

import numpy as np
from numpy import ndarray

from fem.discretisation.space import Space, State, quadratic_form

SHEAR_FACTOR = 5 / 6

# Rows: three curvatures, two shear strains, and the two slopes on which the membrane forces work.
_STRAINS = np.zeros((7, 3, 3, 1, 1))
_STRAINS[0, 1, 1] = _STRAINS[1, 2, 2] = _STRAINS[2, 1, 2] = _STRAINS[2, 2, 1] = 1.0
_STRAINS[3, 0, 1] = _STRAINS[4, 0, 2] = _STRAINS[5, 0, 1] = _STRAINS[6, 0, 2] = 1.0
_STRAINS[3, 1, 0] = _STRAINS[4, 2, 0] = -1.0


@dataclass(frozen=True)
class Plate:
    """An isotropic plate under uniform membrane forces along x and y, tension positive."""

    thickness: float
    modulus: float
    poisson: float
    membrane: tuple[float, float] = (0.0, 0.0)

    @property
    def rigidity(self) -> float:
        return self.modulus * self.thickness**3 / (12 * (1 - self.poisson**2))

    @property
    def shear_stiffness(self) -> float:
        return SHEAR_FACTOR * self.modulus * self.thickness / (2 * (1 + self.poisson))

    @property
    def _bending(self) -> ndarray:
        poisson = self.poisson
        return self.rigidity * np.array([[1, poisson, 0], [poisson, 1, 0], [0, 0, (1 - poisson) / 2]])

    def tensor(self) -> ndarray:
        """The stiffness form."""
        moduli = np.diag([0.0, 0.0, 0.0, self.shear_stiffness, self.shear_stiffness, *self.membrane])
        moduli[:3, :3] = self._bending
        return quadratic_form(_STRAINS, moduli)

    def face_stress(self, state: State) -> ndarray:
        """The largest magnitude of a principal stress on either face."""
        (xx, xy), (yx, yy) = state.jets[1:, 1:] * (6 * self.rigidity / self.thickness**2)
        mean, half_difference = (1 + self.poisson) / 2 * (xx + yy), (1 - self.poisson) / 2 * (xx - yy)
        twist = (1 - self.poisson) / 2 * (xy + yx)
        along_x, along_y = (force / self.thickness for force in self.membrane)

        def face(sign: float) -> ndarray:
            radius = np.sqrt((half_difference + sign * (along_x - along_y) / 2) ** 2 + twist**2)
            return np.abs(mean + sign * (along_x + along_y) / 2) + radius

        return np.maximum(face(1), face(-1)) if any(self.membrane) else face(1)


def pressure_load(space: Space, pressure: float) -> ndarray:
    """The load of a uniform pressure, along the deflection."""
    flux = np.zeros((3, 3, 1, 1))
    flux[0, 0] = pressure
    return space.vector(flux)


def displacement(state: State) -> ndarray:
    """The mid-plane's movement in space."""
    deflection = state.jets[0, 0]
    return np.array([0 * deflection, 0 * deflection, deflection])
