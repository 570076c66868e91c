"""A thin curved beam that is rigid in shear. Its two components are its Cartesian displacements."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy import ndarray
from skfem import BilinearForm, LinearForm
from skfem.element import DiscreteField
from skfem.helpers import cross, dot

from fem.beams.straight import curvature, slope
from meshes.curves import PlaneCurve
from meshes.field import Field, beam_field


@dataclass(frozen=True)
class CurvedBeam:
    """A wall of unit length, on a Hermite basis in its mid-line's parameter.

    The moment follows the turning of the sections. With a `relief` of 1/ρ it follows the change in the
    curvature 1/ρ instead, so that an arc that only grows has one.
    """

    position: PlaneCurve
    modulus: float
    thickness: float
    relief: float = 0.0

    @cached_property
    def stiffness(self) -> BilinearForm:
        @BilinearForm
        def curved_beam(u: DiscreteField, v: DiscreteField, w: Any) -> ndarray:
            (tension, moment), (stretch, _, turning) = self.resultants(u, w.x[0]), self.strains(v, w.x[0])
            return (tension * stretch + moment * turning) * np.hypot(*self.position(w.x[0], 1))

        return curved_beam

    @property
    def inner_pressure(self) -> LinearForm:
        @LinearForm
        def pushing(v: DiscreteField, w: Any) -> ndarray:
            return w.pressure * cross(v, self.position(w.x[0], 1))

        return pushing

    def strains(self, u: DiscreteField, along: ndarray) -> tuple[ndarray, ndarray, ndarray]:
        """Stretch, rotation, and rotation per length."""
        velocity, acceleration, first = self.position(along, 1), self.position(along, 2), slope(u)
        speed_squared = dot(velocity, velocity)
        rotation = cross(velocity, first) / speed_squared
        turning = cross(acceleration, first) + cross(velocity, curvature(u))
        turning = turning - 2 * rotation * dot(velocity, acceleration)
        return dot(velocity, first) / speed_squared, rotation, turning / speed_squared**1.5

    def resultants(self, u: DiscreteField, along: ndarray) -> tuple[ndarray, ndarray]:
        """Tension and moment."""
        (stretch, _, turning), stiffness = self.strains(u, along), self.modulus * self.thickness
        return stiffness * stretch, stiffness * self.thickness**2 / 12 * (turning - self.relief * stretch)

    def stresses(self, u: DiscreteField, along: ndarray) -> ndarray:
        """The mid-wall stress, and what bending adds to it on the outer face."""
        tension, moment = self.resultants(u, along)
        return np.array([tension / self.thickness, 6 * moment / self.thickness**2])

    def field(self, u: DiscreteField, along: ndarray) -> Field:
        (mean, bent), rotation = self.stresses(u, along), self.strains(u, along)[1]
        faces = (mean + bent, mean - bent)
        return beam_field(
            self.position(along, 0), self.thickness, np.asarray(u), rotation, faces, "hoop stress"
        )
