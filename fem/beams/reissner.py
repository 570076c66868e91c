"""Plane cantilevers with large rotations, stretch and shear (Reissner's beam), circular arcs when unloaded.

Points and forces are complex numbers, x + iy. Displacements are kept apart from the unloaded shape,
so that the smallest load keeps its digits.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy import ndarray
from skfem import LinearForm
from skfem.element import DiscreteField

from fem.beams.cantilever_stack import Cantilevers, cross
from fem.beams.straight import slope


@LinearForm
def work_on_rotation(v: DiscreteField, w: Any) -> ndarray:
    """Reissner's beam is in equilibrium when this equals ∫ EI θ' v'.

    `force` and `couple` are those of all loads beyond a section, and `tangent` is that of the deformed axis.
    """
    return cross(w.tangent, w.force) * v + w.couple * slope(v)


@dataclass(frozen=True)
class Section:
    """The rigidities EI, EA and κGA, and the unloaded axis's curvature: one of each for every beam."""

    bending: ndarray
    stretching: ndarray
    shearing: ndarray
    curvature: ndarray


class Rods:
    """The shape under a bending moment at the Gauss points and a force on each of the beams' patches.

    It is in equilibrium when `moment_of` the same forces gives that moment back.
    """

    def __init__(self, beams: Cantilevers, section: Section) -> None:
        self.beams = beams
        self.section = Section(**{name: each[beams.owners, None] for name, each in vars(section).items()})
        self._unloaded = np.exp(1j * self.section.curvature * beams.x)

    def bend(self, moment: ndarray) -> None:
        """Turn the cross-sections."""
        self.moment, self.bending = moment, moment / self.section.bending
        half_turn = self.beams.from_root(self.bending) / 2
        sine = np.sin(half_turn)
        self._turn = self._unloaded * (2 * sine * (1j * np.cos(half_turn) - sine))
        self.director = self._unloaded + self._turn  # the normal of the cross-section

    def load(self, forces: ndarray) -> None:
        """Stretch and shear the axis."""
        self.resultant = self.beams.outboard(forces)
        local = self.resultant * self.director.conj()
        self.tension = local.real
        strain = self.director * (
            local.real / self.section.stretching + 1j * (local.imag / self.section.shearing)
        )
        self.tangent = self.director + strain
        self.displacement_rate = self._turn + strain

    def patch_angles(self) -> ndarray:
        """The mean angle of the cross-section's normal on each patch."""
        return self.beams.patch_means(self.section.curvature + self.bending)

    def moment_of(self, couples: ndarray) -> ndarray:
        """The bending moment that the forces, and a couple on each patch, exert on this shape."""
        return self.beams.balancing(
            work_on_rotation, tangent=self.tangent, force=self.resultant, couple=self.beams.outboard(couples)
        )

    def face_rates(self, offset: ndarray, extra_moment: ndarray | None = None) -> ndarray:
        """The rates of displacement at `offset` to the left and right, to first order in an extra moment."""
        curvature, axis = self.section.curvature, self.displacement_rate
        fanning = curvature * self._turn + self.bending * self.director
        if extra_moment is not None:
            extra_bend = extra_moment / self.section.bending
            extra_turn = 1j * self.beams.from_root(extra_bend)
            axis = axis + self.tangent * extra_turn
            fanning += ((curvature + self.bending) * extra_turn + extra_bend) * self.director
        fanning *= offset
        return np.array([axis - fanning, axis + fanning])
