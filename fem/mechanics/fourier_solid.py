"""A body of revolution bent in one plane: the first Fourier harmonic. x is the radius and y the axis.

The radial, axial and hoop displacements are U cos θ, W cos θ and V sin θ. The basis's three components
are U, W and U + V, so that a single-valued axis is simply one where the last two vanish.
Strains and stresses are amplitudes: x-hoop and y-hoop go with sin θ, and the others with cos θ.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy import ndarray
from skfem import BilinearForm, LinearForm
from skfem.element import DiscreteField
from skfem.helpers import ddot, dot, grad, mul

from fem.discretisation.assembly import assemble
from fem.discretisation.basis import Basis
from fem.discretisation.shape_functions import State
from fem.mechanics.elasticity import Solid, over_radius, symmetric

RADIAL, AXIAL, OVAL = range(3)


def strain(u: DiscreteField, x: ndarray) -> ndarray:
    """The tensor (3, 3, ...) in the radial, axial and hoop directions."""
    oval = over_radius(u, OVAL, x)
    gradient = np.zeros((3, 3, *oval.shape))
    gradient[:2, :2], gradient[2, :2] = grad(u)[:2], grad(u)[OVAL] - grad(u)[RADIAL]
    gradient[:, 2] = -oval, -over_radius(u, AXIAL, x), oval
    return symmetric(gradient)


@dataclass(frozen=True)
class BentSolid:
    """An isotropic body. Its forms are integrated round the whole circle."""

    modulus: float
    poisson: float

    @cached_property
    def stiffness(self) -> BilinearForm:
        @BilinearForm
        def first_harmonic(u: DiscreteField, v: DiscreteField, w: Any) -> ndarray:
            return ddot(self._hooke(strain(u, w.x)), strain(v, w.x)) * (np.pi * w.x[0])

        return first_harmonic

    def _hooke(self, strain: ndarray) -> ndarray:
        return Solid(self.modulus, self.poisson, "solid").hooke(strain)

    def axial_stress(self, state: State) -> ndarray:
        return self._hooke(strain(state.u, state.x))[1, 1]

    def surface_stress(self, state: State, tangent: ndarray, pressure: ndarray | float = 0.0) -> ndarray:
        """The stress along the outline, where `tangent` runs, under a known pressure.

        It needs only the strains within the surface, which converge sooner than those across it.
        """
        along = dot(tangent, mul(grad(state.u)[:2], tangent)) / dot(tangent, tangent)
        hoop, poisson = state.u[OVAL] / state.x[0], self.poisson
        return (self.modulus * (along + poisson * hoop) / (1 + poisson) - poisson * pressure) / (1 - poisson)


def supports(basis: Basis, axis: str, plane: str) -> list[ndarray]:
    """What is held for a solid axis and a plane of symmetry. Sideways forces must be in balance."""
    centre = np.intersect1d(basis.dofs_on(axis, RADIAL), basis.dofs_on(plane, RADIAL))
    return [basis.dofs_on(axis, AXIAL, OVAL), basis.dofs_on(plane, AXIAL), centre]


def traction_load(
    basis: Basis, boundary: str, traction: Callable[[ndarray], tuple[ndarray | float, ...]]
) -> ndarray:
    """The load of a traction on a named boundary: its radial, axial and hoop amplitudes at positions."""

    @LinearForm
    def work(v: DiscreteField, w: Any) -> ndarray:
        radial, axial, hoop = traction(w.x)
        return (radial * v[RADIAL] + axial * v[AXIAL] + hoop * (v[OVAL] - v[RADIAL])) * np.pi * w.x[0]

    return assemble(work, basis.face(boundary))
