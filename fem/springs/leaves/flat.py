"""Flat Euler-Bernoulli leaves with small deflections. They may taper, but their gaps start closed."""

import numpy as np
from numpy import ndarray

from fem.post.field import Field, beam_field
from fem.solvers.nnls import Flexibility, contact_forces
from fem.springs.leaves.stack import SIDES, Stack


class FlatStack(Stack):
    """Everything is linear but the contact, so one solve settles a set of cells."""

    def solve(self, order: int, accuracy: float) -> bool:
        edges = self.edges * self.lengths[self.joints]
        self.mesh(edges, edges, order)
        beams, rigidity = self.beams, self.rigidity(self.depths)
        if len(self.leaves) > 1:
            blocks = beams.flexibilities(np.ones_like(beams.x), 1j * SIDES * np.ones_like(edges), rigidity)
            flexibility = Flexibility.of_bodies(blocks, self.starts)
            gaps = flexibility @ np.append(self.load, np.zeros(len(edges) - 1))
            self.forces[1:] = contact_forces(flexibility.without_first(), gaps[1:], self.forces[1:])

        moment = beams.from_tip(beams.outboard(SIDES * self.forces))
        stress = moment / self.section_modulus(self.depths)
        self.faces, self._slopes = np.array([stress, -stress]), beams.from_root(moment / rigidity)
        self._rises = beams.solution(self._slopes)
        self.deflection = abs(float(beams.totals(self._slopes)[0]))
        return True

    def overlap(self, numbers: ndarray, x: ndarray) -> ndarray:
        return self.beams.at(self._rises, numbers, x) - self.beams.at(self._rises, numbers - 1, x)

    def drawing(self, number: int, x: ndarray) -> Field:
        beams, axis, leaf = self.beams, self.axis(number, x), np.array(number)
        bottom, top, slope = beams.at(beams.fitted(np.array([*self.faces, self._slopes])), leaf, x)
        return beam_field(
            np.array([axis.real, axis.imag]),
            self.leaves[number].depth(x),
            np.array([np.zeros_like(x), beams.at(self._rises, leaf, x)]),
            slope,
            (bottom, top),
            "bending stress",
        )
