"""Cambered leaves that turn far, stretch, shear and slide on each other without friction.

Unloaded, they are concentric arcs in touch. A joint pairs points of the two faces that lie opposite each
other. Equilibrium is found with the pairs held; then they are paired anew, until they stay.
"""

import numpy as np
from numpy import ndarray

from fem import Field, beam_field
from fem.beams.cantilever_stack import Cantilevers, cross
from fem.beams.reissner import Rods, Section
from fem.discretisation.quadrature import gauss_line
from fem.mechanics.mindlin_plate import SHEAR_FACTOR
from fem.solution import Body, NoEquilibrium, Resolution, Sample
from fem.solvers.anderson import fixed_point
from fem.solvers.nnls import Flexibility, contact_forces
from fem.springs.leaves.flat import FlatStack
from fem.springs.leaves.pressure_cells import PressureCells
from fem.springs.leaves.results import HIDDEN_BY_CONTACT, leaf_results
from meshes.curves import camber_curvature, chord
from meshes.field import joined
from meshes.springs.leaves import Leaves

FIRST_STEP, GROWTH = 0.25, 1.4  # the first load step's deflection over length, and each step over the last
SOFTEST = 4.0  # linear deflection over length, past which the leaves merely hang from the buckle
CORNER = 0.01  # of the thickness: tips this nearly flush share their normal, as rounded corners would
ROUGHLY = 0.1  # the accuracy of the flat stack that gives the first guess
MOST_PASSES = 40
SIDES = np.array([[-1.0], [1.0]])  # a joint pushes the leaf below it down, and the one above it up


class CamberedStack(PressureCells):
    """Leaves of even thickness. Places in a joint are arc lengths along the unloaded faces that meet there.

    After a solve, `beams` holds the mesh and `faces` the stresses (bottom and top, cells, points).
    """

    beams: Cantilevers

    def __init__(self, leaves: Leaves, camber: float, poisson: float) -> None:
        super().__init__(leaves)
        self.lengths, self._half = leaves.lengths, leaves.thicknesses / 2
        top = camber_curvature(leaves.lengths[0], camber)
        curvatures = top / (1 + top * (2 * np.cumsum(self._half) - self._half - self._half[0]))
        stretching = leaves.modulus * leaves.width * leaves.thicknesses
        shearing = SHEAR_FACTOR * stretching / (2 * (1 + poisson))
        self._section = Section(stretching * leaves.thicknesses**2 / 12, stretching, shearing, curvatures)
        self._breaks = leaves.numbers.repeat(8), np.outer(leaves.lengths, np.arange(8) / 8).ravel()
        # The length of each leaf's faces over that of its axis.
        self._top, self._bottom = 1 - curvatures * self._half, 1 + curvatures * self._half
        self._curvatures = curvatures / self._top
        # For each joint, the lengths of its upper and lower faces. The load has only a lower one.
        upper, lower = np.roll(self.lengths * self._bottom, 1), self.lengths * self._top
        upper[0] = lower[0]
        self._face_lengths = upper, lower
        self._pairs = np.tile(self.edges * np.minimum(upper, lower)[self.joints], (2, 1))
        self._paired_joints = self.joints
        self._lower_share = self._share(lower - upper)
        self._moment: ndarray | None = None

    def _share(self, protrusion: ndarray) -> ndarray:
        """The lower leaf's part in the normal at each joint's end: a tip presses square to the face it meets."""
        return np.clip(0.5 + protrusion / (4 * CORNER * self._half), 0, 1)

    def sample(self, at: Resolution, accuracy: float) -> Sample:
        """Solve, and split cells, until none disturbs the stress by more than `accuracy` of the largest."""
        for _ in range(MOST_PASSES):
            settled, stress = self._solve(at.order + 1, accuracy), np.abs(self.faces).max() or 1.0
            errors, blurs = self.errors(self.beams, self._section, self._overlap, self.deflection)
            if not self.split(errors / (accuracy * stress)) and settled:
                return self._results(max(errors.max() / stress, self._unbalanced), blurs)
        raise NoEquilibrium("the places where the leaves touch did not settle")

    def _results(self, remainder: float, blurs: ndarray) -> Sample:
        beams, leaves, faces = self.beams, self.leaves, self.beams.fitted(self.faces)
        roots = np.abs(beams.at(faces, leaves.numbers, 0 * self.lengths)).max(axis=0)
        found = np.array([roots, *beams.peaks(faces)])
        values, locations = leaf_results(leaves, found, remainder, lambda k, x: tuple(self._axis(k, x)))
        values |= {"deflection": self.deflection, "tip_force": self.tip_forces(beams)}
        hidden = {name: HIDDEN_BY_CONTACT * remainder * np.max(value) for name, value in values.items()}
        bounds = self.peak_bounds(beams, faces, found, blurs)
        for name, extremes in (("leaf_peak_stress", bounds), ("peak_stress", bounds.max(axis=1))):
            hidden[name] = np.maximum(hidden[name], np.abs(extremes - values[name]).max(axis=0))
        return Sample(values, beams.size, self._draw, locations, least_errors=hidden, bodies=self._bodies)

    def _solve(self, order: int, accuracy: float) -> bool:
        """Find the forces on the present cells. False if the leaves slid, so that it must be done again."""
        if self._moment is None:
            self._approach(order)
        if len(self.edges) != self._pairs.shape[1]:
            self._pair()
        self._balance(order, accuracy)
        held = self._pairs
        self._pair()
        slid = np.abs(np.diff(self._pairs - held, axis=0))[0]
        weakest = self.leaves.section_modulus(2 * np.minimum(self._half[1:], self._half[:-1]))
        misplaced = np.add.reduceat(self.forces * slid, self.starts)[1:]
        return bool((misplaced <= accuracy * np.abs(self.faces).max() * weakest / 4).all())

    def _approach(self, order: int) -> None:
        """Come near the full load in steps, on the first cells."""
        flat = FlatStack(self.leaves)
        flat.refine(0, ROUGHLY)
        softness = flat.deflection / self.lengths[0]
        if softness > SOFTEST:
            raise NoEquilibrium(
                f"by linear theory the load sinks {softness:.3g} times the half-length, "
                "so the leaves would hang from the buckle. Check the load and the thicknesses"
            )
        steps = int(np.ceil(np.log(max(softness / FIRST_STEP, 1.0)) / np.log(GROWTH)))
        joints, x, forces = flat.contacts
        along = 2 * joints + x / self.lengths[joints]
        cells = (2 * self.joints + self.edges).searchsorted(along, side="right") - 1
        self.forces = np.bincount(cells, forces, len(self.edges)) / GROWTH**steps
        for _ in range(steps):
            self._balance(order, 1e-2)
            self._pair()
            self.forces = self.forces * GROWTH
        self.forces[0] = self.leaves.load

    def _balance(self, order: int, accuracy: float) -> None:
        """Find equilibrium with the pairs held, by Anderson's acceleration of `_improve`."""
        upper, lower = self._pairs
        earlier = None if self._moment is None else (self.beams, self._moment)
        edges = np.array(
            [lower / self._top[self.joints], upper / self._bottom[self.joints - 1] * (self.joints > 0)]
        )
        self.beams = beams = Cantilevers(self.lengths, self._breaks, self.joints, edges, order)
        self.depths, self._rods = 2 * self._half[beams.owners, None], Rods(beams, self._section)
        moment = earlier[0].at(earlier[1], beams.owners[:, None], beams.x) if earlier else 0 * beams.x
        cut, linear, self._unloaded_gaps = moment.size, None, self._mean_chords()

        def improve(state: ndarray) -> ndarray:
            nonlocal linear
            normals = self._shape(state[:cut], state[cut:])
            linear = linear or self._linearise(normals)
            return self._improve(normals, state[cut:], *linear)

        to_stress = (np.ones(moment.shape) / self.leaves.section_modulus(self.depths)).ravel()
        found = fixed_point(
            improve, np.append(moment, self.forces), lambda state: state[:cut] * to_stress, accuracy / 8
        )
        if found is None:
            raise NoEquilibrium("the leaves found no equilibrium under this load")
        state, self._unbalanced = found
        self.forces = state[cut:]
        self._shape(state[:cut], self.forces)
        self._keep()

    def _mean_chords(self) -> ndarray:
        """From each patch on a lower face to its partner on the upper one, unloaded."""
        along, weights = gauss_line(3)
        upper, lower = self._pairs[..., None] + self.widths(self._pairs)[..., None] * along
        return chord(self._curvatures[self.joints, None], lower, upper) @ weights

    def _shape(self, moment: ndarray, forces: ndarray) -> ndarray:
        """Bend and load the leaves, and return the direction of every force on the leaf above it."""
        self._rods.bend(moment.reshape(self.beams.x.shape))
        lower, upper = self._angles = self._rods.patch_angles()
        share = np.full(len(forces), 0.5)
        share[self.ends] = self._lower_share
        normals = 1j * np.exp(1j * (share * lower + (1 - share) * upper))
        normals[0] = 1j
        self._rods.load(SIDES * (forces * normals))
        return normals

    def _linearise(self, normals: ndarray) -> tuple[Flexibility, ndarray, ndarray]:
        """The gaps' elastic flexibility in the present shape, with that shape's directors and unit forces."""
        director, section, units = self._rods.director, self._rods.section, SIDES * normals
        blocks = self.beams.flexibilities(director, units, section.bending, section.shearing)
        return Flexibility.of_bodies(blocks, self.starts).without_first(), director, units

    def _improve(
        self, normals: ndarray, forces: ndarray, flexibility: Flexibility, director: ndarray, units: ndarray
    ) -> ndarray:
        """The moments and forces that would hold, and close the gaps, if the lever arms stayed as they are."""
        rods, beams = self._rods, self.beams
        arms = 1j * np.exp(1j * self._angles) * self._half[np.array([self.joints, self.joints - 1])]
        couples = -cross(arms, forces * normals)
        couples[:, 0] = 0.0  # the load acts on the axis
        moment, better = rods.moment_of(couples), forces.copy()
        if len(self.lengths) > 1:
            top, bottom = beams.patch_means(rods.face_rates(self.depths / 2, moment - rods.moment))
            gaps = ((self._unloaded_gaps + bottom - top) / normals).real[1:] - flexibility @ forces[1:]
            better[1:] = contact_forces(flexibility, gaps, self.forces[1:])
            self.forces = better
            moment += beams.from_tip(cross(director, beams.outboard((better - forces) * units)))
        return np.append(moment, better)

    def _keep(self) -> None:
        rods, beams = self._rods, self.beams
        direct = rods.tension / (self.depths * self.leaves.width)
        bending = rods.moment / self.leaves.section_modulus(self.depths)
        self.faces = np.array([direct + bending, direct - bending])
        self._moment, self._rotation = beams.fitted(rods.moment), beams.solution(rods.bending)
        self._top_moves, self._bottom_moves = map(beams.solution, rods.face_rates(self.depths / 2))
        self.deflection = abs(float(beams.totals(rods.displacement_rate.imag)[0]))

    def _offset(self, numbers: ndarray, upper: ndarray, lower: ndarray) -> ndarray:
        """From places on lower faces to places on the upper ones: along the lower leaf + i square to it."""
        at, above, x = self.beams.at, numbers - 1, lower / self._top[numbers]
        # Past its tip the upper leaf is carried on, moving as its tip does.
        inside = np.minimum(upper / self._bottom[above], self.lengths[above])
        apart = chord(self._curvatures[numbers], lower, upper)
        apart += at(self._bottom_moves, above, inside) - at(self._top_moves, numbers, x)
        return apart * np.exp(-1j * (self._section.curvature[numbers] * x + at(self._rotation, numbers, x)))

    def _opposite(self, numbers: ndarray, places: ndarray) -> ndarray:
        """The places on upper faces that the present pairs put opposite these on the lower ones."""
        (upper, lower), key = self._pairs, self.beams.key
        # A face may be longer than its leaf, so the keys go by places on the axis.
        known = key(self._paired_joints, lower / self._top[self._paired_joints])
        return places + np.interp(key(numbers, places / self._top[numbers]), known, upper - lower)

    def _pair(self) -> None:
        """Move the joints' edges on the upper faces to lie opposite those on the lower ones."""
        (upper_length, lower_length), joints, edges = self._face_lengths, self.joints, self.edges
        end = self._pairs[1, self._paired_joints.searchsorted(self.leaves.numbers + 1) - 1]
        upper = self._opposite(joints, edges * end[joints])
        for _ in range(2):
            upper[1:] -= self._offset(joints[1:], upper[1:], (edges * end[joints])[1:]).real
            protrusion = upper[self.ends] - upper_length + lower_length - end
            shift = lower_length - np.maximum(protrusion, 0.0) - end
            upper, end = upper + edges * shift[joints], end + shift
        upper[self.starts[1:]], upper[self.ends] = 0.0, np.minimum(upper[self.ends], upper_length)
        if (self.widths(upper)[edges < 1] <= 0).any():
            raise NoEquilibrium("the leaves turn too far from each other to follow their contact")
        self._pairs, self._paired_joints = np.array([upper, edges * end[joints]]), joints
        self._lower_share = self._share(protrusion)

    def _overlap(self, numbers: ndarray, x: ndarray) -> ndarray:
        """How deep these leaves, at `x` along them, reach into the ones above."""
        places = x * self._top[numbers]
        return -self._offset(numbers, self._opposite(numbers, places), places).imag

    def _axis(self, number: int, x: ndarray | float) -> ndarray:
        """The leaf's unloaded centre line (2, ...)."""
        axis = 1j * self.leaves.height(number) + chord(self._section.curvature[number], 0.0, np.asarray(x))
        return np.array([axis.real, axis.imag])

    def _bodies(self) -> list[Body]:
        """Each leaf along its arc length. The components are the displacements along x and y, and the rotation."""
        moving = self._rods.displacement_rate
        return self.beams.bodies(np.array([moving.real, moving.imag, self._rods.bending]))

    def _draw(self) -> Field:
        faces, halves = self.beams.fitted(self.faces), []
        for number, body in enumerate(self._bodies()):
            x = np.linspace(0, self.lengths[number], 81)
            u, (bottom, top) = body.basis.at(body.solution, x), self.beams.at(faces, np.array(number), x)
            depth = 2 * self._half[number]
            halves.append(
                beam_field(self._axis(number, x), depth, u[:2], u[2], (bottom, top), "lengthwise stress")
            )
        return joined(halves).mirrored(0)
