"""Reissner-Mindlin plates. The three components are the deflection and the two slopes of the section's normal."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy import ndarray
from skfem import BilinearForm, LinearForm
from skfem.element import DiscreteField
from skfem.helpers import ddot, dot, eye, grad, trace

from fem.discretisation.shape_functions import State
from fem.mechanics.elasticity import symmetric

SHEAR_FACTOR = 5 / 6


def curvature(u: DiscreteField) -> ndarray:
    return symmetric(grad(u)[1:])


def shear_strain(u: DiscreteField) -> ndarray:
    return grad(u)[0] - u[1:]


@LinearForm
def lateral_pressure(v: DiscreteField, w: Any) -> ndarray:
    return w.pressure * v[0]


@dataclass(frozen=True)
class Plate:
    """An isotropic plate under uniform membrane forces along x and y, tension positive."""

    thickness: float
    modulus: float
    poisson: float
    membrane: tuple[float, float] = (0.0, 0.0)

    @cached_property
    def stiffness(self) -> BilinearForm:
        @BilinearForm
        def mindlin_plate(u: DiscreteField, v: DiscreteField, _: Any) -> ndarray:
            """Bending of the section's normal, transverse shear, and the membrane forces' work on the slopes."""
            bending = ddot(self.moment(curvature(u)), curvature(v))
            shear = self.shear_stiffness * dot(shear_strain(u), shear_strain(v))
            return bending + shear + dot(np.array(self.membrane), grad(u)[0] * grad(v)[0])

        return mindlin_plate

    @property
    def rigidity(self) -> float:
        return self.modulus * self.thickness**3 / (12 * (1 - self.poisson**2))

    @property
    def shear_stiffness(self) -> float:
        return SHEAR_FACTOR * self.modulus * self.thickness / (2 * (1 + self.poisson))

    def moment(self, curvature: ndarray) -> ndarray:
        return self.rigidity * ((1 - self.poisson) * curvature + self.poisson * eye(trace(curvature), 2))

    def face_stress(self, state: State) -> ndarray:
        """The largest magnitude of a principal stress on either face."""
        (xx, xy), (_, yy) = self.moment(curvature(state.u)) * (6 / self.thickness**2)
        along_x, along_y = (force / self.thickness for force in self.membrane)

        def face(sign: float) -> ndarray:
            first, second = xx + sign * along_x, yy + sign * along_y
            return np.abs(first + second) / 2 + np.sqrt((first - second) ** 2 / 4 + xy**2)

        return np.maximum(face(1), face(-1)) if any(self.membrane) else face(1)


def displacement(state: State) -> ndarray:
    """The mid-plane's movement in space."""
    deflection = state.u[0]
    return np.array([0 * deflection, 0 * deflection, deflection])
