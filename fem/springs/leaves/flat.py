"""Flat Euler-Bernoulli leaves with small deflections. They may taper, but their gaps start closed.

Points of contact are added where the leaves overlap most and dropped where they would pull, until no overlap matters.
"""

from collections.abc import Callable
from functools import partial

import numpy as np
from numpy import ndarray

from fem import Field
from fem.beams.straight import mixed_bending, slope
from fem.discretisation.assembly import Operator
from fem.discretisation.basis import continuous_basis
from fem.post.maximise import maximise_each
from fem.solution import Body, NoEquilibrium, Resolution, Sample
from fem.solvers.factor import Factor
from fem.solvers.nnls import without_pulling
from fem.springs.leaves.point_contact import ContactMesh, Contacts, extremes
from fem.springs.leaves.results import HIDDEN_BY_CONTACT, fading, leaf_results
from meshes.field import joined, level_beam_field
from meshes.springs.leaves import Leaves

_QUICK_PASSES, _MOST_PASSES = 100, 300
_SHORT_OF_TIP = 1 - 1e-7  # where a stress is taken, as a tip may be thinned to nothing
_ROUNDING = 1e-6  # of the largest stress: below it refinement may stall, and what is left counts as error
_NEAREST = 1e-9  # of the longest leaf: no two contacts lie closer


class FlatStack:
    """After `refine`, `contacts` press and `mesh` carries their `moments` and `gaps`."""

    def __init__(self, leaves: Leaves, tips_only: bool = False) -> None:
        self.leaves, self._tips_only = leaves, tips_only
        forces = np.append(leaves.load, np.zeros(len(leaves.each) - 1))
        self.contacts = Contacts(leaves.numbers, leaves.lengths, forces)

    @property
    def deflection(self) -> float:
        """Under the load, by Clapeyron's theorem."""
        return 2 * self.mesh.energy(self.moments) / (self.leaves.load or 1.0)

    def _breaks(self, level: int) -> tuple[ndarray, ndarray]:
        """Each leaf is cut at its ends and where it or the one above tapers, more finely at each level."""
        leaves, cuts = self.leaves, []
        for number, leaf in enumerate(leaves.each):
            breaks = np.unique([0.0, leaf.length, *leaf.breaks, *leaves.each[max(number - 1, 0)].breaks])
            parts = max(level - 3, 1) if leaves.tapered else 1
            cuts.append(np.append(np.linspace(breaks[:-1], breaks[1:], parts, endpoint=False), breaks[-1]))
        return leaves.numbers.repeat(list(map(len, cuts))), np.concatenate(cuts)

    def refine(self, level: int, accuracy: float) -> None:
        """Until undoing any overlap would take at most `accuracy` of the largest stress."""
        breaks, candidates = self._breaks(level), self.contacts
        history: list[float] = []
        for passes in range(_MOST_PASSES):
            self.mesh = mesh = ContactMesh(self.leaves, breaks, candidates)
            every = np.ones(len(candidates.x), dtype=bool)
            reach = 2 if passes < _QUICK_PASSES else None
            forces = without_pulling(mesh.closing, candidates.forces, every, reach)
            self.contacts = candidates._replace(forces=forces).only((forces > 0) | (candidates.joints == 0))
            self.moments = mesh.moments(self.contacts)
            self.gaps = mesh.gaps(self.contacts, self.moments)
            errors, x = self._overlaps()
            self.remainder = max(float(errors.max()), _NEAREST)
            history.append(self.remainder)
            slow = min(history[-12:]) > min(history[:-12], default=np.inf) / 2
            stalled = slow and self.remainder < _ROUNDING
            if self.remainder <= accuracy or stalled:
                return
            candidates = self._with_deepest(errors, x, accuracy / 2)
        raise NoEquilibrium("the places where the leaves touch did not settle")

    def _overlaps(self) -> tuple[ndarray, ndarray]:
        """For each cell, the share of the largest stress that undoing its overlap would take, and where that lies."""
        leaves, mesh, (cubics, before, after, _) = self.leaves, self.mesh, self.gaps
        overlap, along = extremes(cubics, -1.0)
        x = np.where(along == 1, mesh.ends[1], mesh.ends[0] + along * (mesh.ends[1] - mesh.ends[0]))
        inward, outward = x - before[0], after[0] - x
        nearest, nearest_force = np.minimum(inward, outward), np.where(inward < outward, before[1], after[1])
        counts = (overlap > 0) & (nearest > _NEAREST * leaves.lengths[0]) & (mesh.owners > 0)
        if self._tips_only:
            counts &= x >= (1 - _NEAREST) * leaves.lengths[mesh.owners]
        errors, cells = np.zeros(len(x)), np.flatnonzero(counts)
        if not len(cells):
            return errors, x
        depths = mesh.depths[:, cells]
        bend = 3 * overlap[cells] / (1 / leaves.rigidity(depths)).sum(axis=0)
        inward, outward, nearest = inward[cells], outward[cells], nearest[cells]
        # A new force bends the stretch between its neighbours. The clamp, or a free end, leaves only one lever.
        outward = np.where((before[0, cells] == 0) | np.isinf(outward), np.minimum(inward, outward), outward)
        # Or the nearest force moves here, and takes the kink in the moment with it.
        moved = np.minimum(nearest_force[cells] * nearest, bend / nearest**2)
        weakest = leaves.section_modulus(depths.min(axis=0))
        errors[cells] = np.maximum(bend / (inward * outward), moved) / weakest
        largest = np.abs(self.moments[0]).max(axis=0) / leaves.section_modulus(
            leaves.thicknesses[mesh.owners]
        )
        return errors / largest.max(), x

    def _with_deepest(self, errors: ndarray, x: ndarray, least: float) -> Contacts:
        """The contacts, and between each two of them the deepest overlap if any there is above `least`."""
        mesh, (cubics, _, _, stretch) = self.mesh, self.gaps
        depth = np.where(errors > least, extremes(cubics, -1.0)[0], 0.0)
        cells = np.lexsort((-depth, stretch))[stretch.searchsorted(np.arange(stretch[-1] + 1))]
        cells = cells[depth[cells] > 0]
        added = (mesh.owners[cells], x[cells], np.zeros(len(cells)))
        merged = Contacts(*map(np.append, self.contacts, added))
        return merged.only(np.lexsort((merged.x, merged.joints)))

    def sample(self, at: Resolution, accuracy: float) -> Sample:
        self.refine(at.level, accuracy)
        leaves, mesh, contacts, moments = self.leaves, self.mesh, self.contacts, self.moments[0]

        def stress(cells: ndarray, along: ndarray) -> tuple[ndarray, ndarray]:
            (start, end), (inner, outer) = mesh.ends[:, cells, None], moments[:, cells, None]
            limit = _SHORT_OF_TIP * leaves.lengths[mesh.owners[cells], None]
            x = np.minimum(start + (end - start) * along[0], limit)
            moment = inner + (outer - inner) * (x - start) / (end - start)
            return np.abs(moment) / leaves.section_modulus(leaves.depth(mesh.owners[cells], x)), x[None]

        roots = stress(mesh.firsts[:-1], np.zeros((1, 1)))[0][:, 0]
        peaks, places = zip(*maximise_each(stress, mesh.firsts, 1, rivals=3), strict=True)
        found = np.array([roots, peaks, np.ravel(places)])
        values, locations = leaf_results(leaves, found, self.remainder, lambda k, x: (x, leaves.height(k)))
        from_end = (leaves.lengths[contacts.joints] - contacts.x) / leaves.thicknesses[contacts.joints]
        counted = contacts.forces * (1 + np.cos(fading(from_end))) / 2
        values["tip_force"] = np.bincount(contacts.joints, counted, len(roots))
        values["deflection"] = self.deflection
        hidden = {name: HIDDEN_BY_CONTACT * self.remainder * np.max(value) for name, value in values.items()}
        bodies = partial(_bodies, mesh, contacts, at.order)
        draw = partial(_field, leaves, bodies)
        return Sample(values, len(contacts.x), draw, locations, least_errors=hidden, bodies=bodies)


def _bodies(mesh: ContactMesh, contacts: Contacts, order: int) -> list[Body]:
    """Each leaf under the forces on its two faces. Up is positive."""
    leaves, bodies = mesh.leaves, []
    for number, leaf in enumerate(leaves.each):
        breaks = np.unique(mesh.ends[:, mesh.owners == number])
        basis, (joints, x, forces) = continuous_basis(breaks, order, 2), contacts
        (deflections, moments), load = basis.nodal_dofs, basis.zeros()
        for joint, sign in ((number, -1.0), (number + 1, 1.0)):
            nearest = np.rint(np.interp(x[joints == joint], breaks, np.arange(len(breaks)))).astype(int)
            np.add.at(load, deflections[nearest], sign * forces[joints == joint])
        form = mixed_bending(lambda x, leaf=leaf: leaves.rigidity(leaf.depth(x)))  # type: ignore[misc]
        fixed = np.array([deflections[0], moments[-1]])
        solution = Factor(basis, Operator(form, basis).cell_matrices(), fixed, definite=False).solve(load)
        bodies.append(Body(basis, solution, form, load, fixed))
    return bodies


def _field(leaves: Leaves, bodies: Callable[[], list[Body]]) -> Field:
    """A leaf is thinned from below, so that its top face stays flush with the leaf above."""
    halves = []
    for number, (leaf, body) in enumerate(zip(leaves.each, bodies(), strict=True)):
        x = np.linspace(0, leaf.length, 81)
        inside = np.minimum(x, _SHORT_OF_TIP * leaf.length)
        u, depth = body.basis.at(body.solution, inside), leaf.depth(x)
        bottom = u[1] / leaves.section_modulus(leaf.depth(inside))
        half = level_beam_field(x, depth, u[0], slope(u)[0], (bottom, -bottom), "bending stress")
        raised = leaves.height(number) + (leaf.thickness - depth) / 2
        half.points[:, 1] += raised.repeat(len(half.points) // len(x))
        halves.append(half)
    return joined(halves).mirrored(0)
