"""A body of revolution bent in one plane: the first Fourier harmonic. x is the radius and y the axis.

The radial, axial and hoop displacements are U cos θ, W cos θ and V sin θ. The three components on
the Space are U, W and U + V, so that a single-valued axis is simply one where the last two vanish.
Strains and stresses are amplitudes: xx, yy, hoop and xy go with cos θ; x-hoop and y-hoop with sin θ.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy import ndarray

from fem.discretisation.space import Space, State, quadratic_form

RADIAL, AXIAL, OVAL = range(3)
_VALUE, _BY_X, _BY_Y = range(3)


@dataclass(frozen=True)
class BentSolid:
    """An isotropic body. Its forms are integrated round the whole circle."""

    modulus: float
    poisson: float

    @cached_property
    def moduli(self) -> ndarray:
        """Hooke's law on engineering strains."""
        shear = self.modulus / (2 * (1 + self.poisson))
        lame, normal = 2 * shear * self.poisson / (1 - 2 * self.poisson), np.repeat([1.0, 0.0], 3)
        return lame * np.outer(normal, normal) + shear * np.diag(1 + normal)

    def tensor(self, space: Space) -> ndarray:
        """The stiffness form."""
        return quadratic_form(_strains(space.x), self.moduli) * (np.pi * space.x[0])

    def stress(self, state: State) -> ndarray:
        """The six stresses (6, cells, points)."""
        return np.tensordot(self.moduli, np.einsum("sficq,ficq->scq", _strains(state.x), state.jets), 1)

    def surface_stress(self, state: State, tangent: ndarray, pressure: ndarray | float = 0.0) -> ndarray:
        """The stress along the outline, where `tangent` runs, under a known pressure.

        It needs only the strains within the surface, which converge sooner than those across it.
        """
        along = np.einsum("icq,ijcq,jcq->cq", tangent, state.jets[:2, 1:], tangent) / (tangent**2).sum(axis=0)
        hoop = state.jets[OVAL, _VALUE] / state.x[0]
        poisson = self.poisson
        return (self.modulus * (along + poisson * hoop) / (1 + poisson) - poisson * pressure) / (1 - poisson)


def _strains(x: ndarray) -> ndarray:
    on_axis = np.abs(x[0]) <= 1e-12 * np.abs(x).max()
    # The jet that divides by the radius; on the axis f/r tends to df/dr.
    over_radius = np.array([~on_axis / np.where(on_axis, 1.0, x[0]), on_axis, np.zeros_like(x[0])])
    strains = np.zeros((6, 3, 3, *x.shape[1:]))
    strains[0, RADIAL, _BY_X] = strains[1, AXIAL, _BY_Y] = 1.0
    strains[2, OVAL] = over_radius
    strains[3, RADIAL, _BY_Y] = strains[3, AXIAL, _BY_X] = 1.0
    strains[4, OVAL, _BY_X] = strains[5, OVAL, _BY_Y] = 1.0
    strains[4, RADIAL, _BY_X] = strains[5, RADIAL, _BY_Y] = -1.0
    strains[4, OVAL] -= over_radius
    strains[5, AXIAL] -= over_radius
    return strains


def supports(space: Space, axis: str, plane: str) -> list[ndarray]:
    """What is held for a solid axis and a plane of symmetry. Sideways forces must be in balance."""
    centre = np.intersect1d(space.dofs(axis, RADIAL), space.dofs(plane, RADIAL))
    return [space.dofs(axis, AXIAL, OVAL), space.dofs(plane, AXIAL), centre]


def traction_load(
    space: Space, boundary: str, traction: Callable[[ndarray], tuple[ndarray | float, ...]]
) -> ndarray:
    """The load of a traction on a named boundary: its radial, axial and hoop amplitudes at positions."""
    face = space.boundary(boundary)
    radial, axial, hoop = traction(face.x)
    area = np.pi * face.x[0] * face.length
    return space.boundary_vector(face, np.array([(radial - hoop) * area, axial * area, hoop * area]))
