"""Frictionless contact of flat Euler-Bernoulli leaves, by the force method.

Such leaves press on each other mostly at isolated points. Joint k lies on top of leaf k, and its forces bend both
its leaves by a moment that is linear between them. Those moments, and not the forces, are the unknowns, as in
Clapeyron's three-moment equation: the matrix is then sparse, and well conditioned however close two contacts lie.
Joint 0 is the load.
"""

from typing import NamedTuple

import numpy as np
from numpy import ndarray

from fem.beams.straight import flexibility
from fem.discretisation.assembly import Operator
from fem.discretisation.basis import lines_basis
from fem.discretisation.elements import ElementLineP, element_of
from fem.solvers.factor import solve_banded
from meshes.springs.leaves import Leaves

_SAME_PLACE = 1e-12  # of the longest leaf


class Contacts(NamedTuple):
    """Points, sorted by joint and then along it, and the forces there."""

    joints: ndarray
    x: ndarray
    forces: ndarray

    def only(self, chosen: ndarray) -> "Contacts":
        return Contacts(*(array[chosen] for array in self))


class Gaps(NamedTuple):
    """The gap above each cell, as a cubic (4, cells) in the share of the way along it, and the contacts either side.

    `before` and `after` (2, cells) are their places and forces. The clamp counts as one, and so does infinity.
    Cells between the same two contacts have the same `stretch` number.
    """

    cubics: ndarray
    before: ndarray
    after: ndarray
    stretch: ndarray


class ContactMesh:
    """The leaves cut at `breaks` (leaves, places), and at the `candidates` of their own and the next joints."""

    def __init__(self, leaves: Leaves, breaks: tuple[ndarray, ndarray], candidates: Contacts) -> None:
        self.leaves, self.candidates, self._pitch = leaves, candidates, 2 * leaves.lengths[0]
        owners = np.concatenate([breaks[0], *(candidates.joints + shift for shift in (0, -1, 1))])
        x = np.concatenate([breaks[1], *[candidates.x] * 3])
        on_leaf = np.flatnonzero(x <= np.append(leaves.lengths, -1.0)[owners])
        keys = self.key(owners, x)
        rising = on_leaf[keys[on_leaf].argsort()]
        kept = rising[np.append(np.diff(keys[rising]) > _SAME_PLACE * self._pitch, True)]
        basis = lines_basis(owners[kept], x[kept], element_of(ElementLineP, 1), 7 if leaves.tapered else 2)
        self.owners, self.ends = owners[kept][basis.mesh.t[0]], x[kept][basis.mesh.t]
        self.firsts = self.owners.searchsorted(np.arange(len(leaves.lengths) + 1))
        self._middles = self.ends.mean(axis=0)
        depths = np.array([leaves.depth(np.maximum(self.owners - k, 0), basis.x[0]) for k in (0, 1)])
        # Of each cell's own leaf and the one above, at its middle.
        self.depths = depths[..., len(basis.W) // 2]
        self._own, self._above = (
            Operator(flexibility, basis, rigidity=leaves.rigidity(depth)).cell_matrices() for depth in depths
        )

    def key(self, numbers: ndarray, x: ndarray) -> ndarray:
        """A number that rises along each leaf or joint and from one to the next, for searching."""
        return numbers * self._pitch + x

    def _next(self, contacts: Contacts, shift: int) -> tuple[ndarray, ndarray]:
        """For each cell: the first contact beyond it in the joint `shift` below its top one, and if there is any."""
        keys = self.key(contacts.joints, contacts.x)
        index = keys.searchsorted(self.key(self.owners + shift, self._middles))
        index = np.minimum(index, len(contacts.x) - 1)
        return index, (contacts.joints[index] == self.owners + shift) & (contacts.x[index] > self._middles)

    def closing(self, touching: ndarray) -> ndarray:
        """The forces, of either sign, that close the gaps at the `touching` candidates. The load is the first."""
        contacts = joints, x, _ = self.candidates.only(touching)
        follows = np.append(joints[1:] == joints[:-1], False)
        # Each unknown is the moment there, one contact further in.
        inner = np.append(0.0, x[:-1] * follows[:-1])
        hats, unknowns = [], []
        for shift, sign in enumerate((1.0, -1.0)):
            index, found = self._next(contacts, shift)
            share = (self.ends - inner[index]) / (x - inner)[index]
            hats += [sign * found * (1 - share), sign * (found & follows[index]) * share]
            unknowns += [index, index + follows[index]]
        shapes = np.array(hats).transpose(2, 0, 1)
        moments = np.zeros(len(x) + 1)
        moments[0] = contacts.forces[0] * x[0]
        matrices = shapes @ self._own @ shapes.swapaxes(1, 2)
        moments[1:-1] = solve_banded(matrices, np.array(unknowns).T, moments[0])
        shears = (moments[:-1] - moments[1:] * follows) / (x - inner)
        forces = np.zeros(len(touching))
        forces[touching] = shears - np.append(shears[1:], 0.0) * follows
        forces[0] = contacts.forces[0]
        return forces

    def moments(self, contacts: Contacts) -> ndarray:
        """The hogging moments (2, ends, cells) in each cell's own leaf, and in the one above."""
        joints, x, forces = contacts
        stops = joints.searchsorted(joints, side="right")
        total, turning = (np.append(0.0, np.cumsum(each)) for each in (forces, forces * x))
        of_joints = []
        for shift in (-1, 0, 1):
            index, found = self._next(contacts, shift)
            stop = np.where(found, stops[index], index)
            of_joints.append(turning[stop] - turning[index] - self.ends * (total[stop] - total[index]))
        return np.array([of_joints[1] - of_joints[2], of_joints[0] - of_joints[1]])

    def energy(self, moments: ndarray) -> float:
        return float(np.einsum("ic,cij,jc->", moments[0], self._own, moments[0])) / 2

    def gaps(self, contacts: Contacts, moments: ndarray) -> Gaps:
        """Each gap is summed from the last contact, where it is zero, so that it keeps its digits."""
        widths, (index, found) = self.ends[1] - self.ends[0], self._next(contacts, 0)
        previous = self.key(contacts.joints, contacts.x).searchsorted(self.key(self.owners, self._middles))
        previous -= 1
        behind = (previous >= 0) & (contacts.joints[previous] == self.owners)
        before = np.array([contacts.x[previous], contacts.forces[previous]]) * behind
        after = np.where(found, [contacts.x[index], contacts.forces[index]], [[np.inf], [0.0]])
        # The angle by which the gap turns in a cell, shared between the cell's two ends.
        turns = np.einsum("cij,jc->ic", self._own, moments[0])
        turns -= np.einsum("cij,jc->ic", self._above, moments[1])
        turns *= self.owners > 0
        slopes = _running(turns.sum(axis=0), self.firsts[self.owners]) + turns[0]  # of the chords
        opens = np.append(True, (np.diff(previous) != 0) | (np.diff(self.owners) != 0))
        starts, stretch = np.flatnonzero(opens), np.cumsum(opens) - 1
        span = np.minimum(after[0], self.leaves.lengths[self.owners]) - before[0]
        slopes -= found * np.add.reduceat(slopes * widths, starts)[stretch] / span
        start, rise = _running(slopes * widths / span, starts[stretch]) * span, slopes * widths
        first, last = turns * widths
        return Gaps(np.array([start, rise - first, 2 * first - last, last - first]), before, after, stretch)


def _running(values: ndarray, starts: ndarray) -> ndarray:
    """The sum of the values from each one's start up to it, without itself."""
    sums = np.cumsum(values) - values
    return sums - sums[starts]


def extremes(cubics: ndarray, sign: float) -> tuple[ndarray, ndarray]:
    """Each cubic's largest value times `sign` on [0, 1], and its place."""
    constant, linear, square, cube = sign * cubics
    root = np.sqrt(np.maximum(square**2 - 3 * cube * linear, 0.0))
    with np.errstate(divide="ignore", invalid="ignore"):
        top = np.where(square < 0, linear / (root - square), -(square + root) / (3 * cube))
    places = np.array([np.nan_to_num(top).clip(0, 1), np.ones_like(top)])
    values = constant + places * (linear + places * (square + places * cube))
    return values.max(axis=0), np.where(values[0] > values[1], places[0], 1.0)
