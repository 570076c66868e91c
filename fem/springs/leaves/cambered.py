"""Cambered leaves that turn far, stretch, shear and slide on each other without friction.

Unloaded, they are concentric arcs in touch. A joint pairs points of the two faces that lie opposite each
other. Equilibrium is found with the pairs held; then they are paired anew, until they stay.
"""

from collections.abc import Sequence

import numpy as np
from numpy import ndarray
from scipy.optimize import brentq

from fem.beams.cantilever_stack import cross
from fem.beams.reissner import Rods, Section, chord
from fem.discretisation.quad_element import gauss_line
from fem.post.field import Field, beam_field
from fem.solution import NoEquilibrium
from fem.solvers.nnls import Flexibility, contact_forces
from fem.springs.leaves.flat import FlatStack
from fem.springs.leaves.stack import SIDES, Leaf, Stack

FIRST_STEP, GROWTH = 0.25, 1.4  # the first load step's deflection over length, and each step over the last
SOFTEST = 4.0  # linear deflection over length, past which the leaves merely hang from the buckle
CORNER = 0.01  # of the thickness: tips this nearly flush share their normal, as rounded corners would
MOST_ITERATIONS, MEMORY = 60, 8


def camber_curvature(length: float, camber: float) -> float:
    """The curvature of the arc of this length whose end rises by `camber`."""
    if camber < 1e-6 * length:
        return 2 * camber / length**2
    turn = brentq(lambda a: 2 * np.sin(a / 2) ** 2 / a - camber / length, 1e-6, 2.3, xtol=1e-18)
    return float(turn / length)


class CamberedStack(Stack):
    """Leaves of even thickness. Places in a joint are arc lengths along the unloaded faces that meet there."""

    def __init__(
        self,
        leaves: Sequence[Leaf],
        width: float,
        load: float,
        camber: float,
        modulus: float,
        poisson: float,
    ) -> None:
        super().__init__(leaves, width, load, modulus)
        self.shear_modulus = modulus / (2 * (1 + poisson))
        self._half = self.thicknesses / 2
        top = camber_curvature(leaves[0].length, camber)
        curvatures = top / (1 + top * (2 * np.cumsum(self._half) - self._half - self._half[0]))
        depths = self.thicknesses
        self._section = Section(
            self.rigidity(depths), modulus * width * depths, self.shear_rigidity(depths), curvatures
        )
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

    def solve(self, order: int, accuracy: float) -> bool:
        if self._moment is None:
            self._approach(order)
        if len(self.edges) != self._pairs.shape[1]:
            self._pair()
        self._balance(order, accuracy)
        held = self._pairs
        self._pair()
        slid = np.abs(np.diff(self._pairs - held, axis=0))[0]
        weakest = self.section_modulus(np.minimum(self.thicknesses[1:], self.thicknesses[:-1]))
        misplaced = np.add.reduceat(self.forces * slid, self.starts)[1:]
        return bool((misplaced <= accuracy * np.abs(self.faces).max() * weakest / 4).all())

    def _approach(self, order: int) -> None:
        """Come near the full load in steps, on the first cells."""
        flat = FlatStack(self.leaves, self.width, self.load, self.modulus)
        flat.solve(order, 1.0)
        softness = flat.deflection / self.leaves[0].length
        if softness > SOFTEST:
            raise NoEquilibrium(
                f"by linear theory the load sinks {softness:.3g} times the half-length, "
                "so the leaves would hang from the buckle. Check the load and the thicknesses"
            )
        steps = int(np.ceil(np.log(max(softness / FIRST_STEP, 1.0)) / np.log(GROWTH)))
        self.forces = flat.forces / GROWTH**steps
        for _ in range(steps):
            self._balance(order, 1e-2)
            self._pair()
            self.forces = self.forces * GROWTH
        self.forces[0] = self.load

    def _balance(self, order: int, accuracy: float) -> None:
        """Find equilibrium with the pairs held, by Anderson's acceleration of `_improve`."""
        upper, lower = self._pairs
        earlier = None if self._moment is None else (self.beams, self._moment)
        self.mesh(upper / self._bottom[self.joints - 1], lower / self._top[self.joints], order)
        beams, self._rods = self.beams, Rods(self.beams, self._section)
        moment = earlier[0].at(earlier[1], beams.owners[:, None], beams.x) if earlier else 0 * beams.x
        cut, to_stress = moment.size, 1 / self.section_modulus(self.depths).ravel()
        self._unloaded_gaps = self._mean_chords()

        state, linear = np.append(moment, self.forces), None
        results: list[ndarray] = []
        changes: list[ndarray] = []
        misses: list[float] = []
        for _ in range(MOST_ITERATIONS):
            forces = state[cut:]
            normals = self._shape(state[:cut], forces)
            linear = linear or self._linearise(normals)
            result = self._improve(normals, forces, *linear)
            change = (result - state)[:cut] * to_stress
            size = np.abs(result[:cut] * to_stress).max()
            misses.append(np.abs(change).max() / size if size else 0.0)
            # Very thin leaves stall on rounding; what is left then counts in the error.
            stalled = misses[-1] < 1e-4 and min(misses[-4:]) > min(misses[:-4], default=np.inf) / 2
            if stalled or misses[-1] <= accuracy / 8:
                self.residual = misses[-1] if stalled else 0.0
                self.forces = result[cut:]
                self._shape(result[:cut], self.forces)
                self._keep()
                return
            results, changes = [*results[-MEMORY:], result], [*changes[-MEMORY:], change]
            state = result
            if len(results) > 1:
                weights = np.linalg.lstsq(np.diff(changes, axis=0).T, change, rcond=1e-8)[0]
                state = result - weights @ np.diff(results, axis=0)
        raise NoEquilibrium("the leaves found no equilibrium under this load")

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
        if len(self.leaves) > 1:
            top, bottom = beams.patch_means(rods.face_rates(self.depths / 2, moment - rods.moment))
            gaps = ((self._unloaded_gaps + bottom - top) / normals).real[1:] - flexibility @ forces[1:]
            better[1:] = contact_forces(flexibility, gaps, self.forces[1:])
            self.forces = better
            moment += beams.from_tip(cross(director, beams.outboard((better - forces) * units)))
        return np.append(moment, better)

    def _keep(self) -> None:
        rods, beams = self._rods, self.beams
        direct = rods.tension / (self.depths * self.width)
        bending = rods.moment / self.section_modulus(self.depths)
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
        end = self._pairs[1, self._paired_joints.searchsorted(self.numbers + 1) - 1]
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

    def overlap(self, numbers: ndarray, x: ndarray) -> ndarray:
        places = x * self._top[numbers]
        return -self._offset(numbers, self._opposite(numbers, places), places).imag

    def axis(self, number: int, x: ndarray) -> ndarray:
        return super().axis(number, np.zeros_like(x)) + chord(self._section.curvature[number], 0.0, x)

    def drawing(self, number: int, x: ndarray) -> Field:
        beams, axis, leaf = self.beams, self.axis(number, x), np.array(number)
        moved = beams.at(beams.solution(self._rods.displacement_rate), leaf, x)
        bottom, top = beams.at(beams.fitted(self.faces), leaf, x)
        return beam_field(
            np.array([axis.real, axis.imag]),
            self.leaves[number].thickness,
            np.array([moved.real, moved.imag]),
            beams.at(self._rotation, leaf, x),
            (bottom, top),
            "lengthwise stress",
        )
