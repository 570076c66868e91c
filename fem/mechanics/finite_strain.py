"""Large displacements: St Venant-Kirchhoff material under a pressure that follows the wall.

The body is in plane strain or axisymmetric. Strains are listed as xx, yy, xy and, in axisymmetry, hoop.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy import ndarray

from fem.discretisation.space import Boundary, Space, State, quadratic_form
from fem.mechanics.elasticity import Solid
from fem.solution import Buckled, NoEquilibrium
from fem.solvers.linear import Factor, Spring

_IN_PLANE = [0, 1, 3]
_WITH_HOOP = [0, 1, 3, 2]


def _revolved(solid: Solid) -> bool:
    return solid.idealisation == "axisymmetric"


def _deformation_gradient(state: State) -> ndarray:
    return state.jets[:, 1:] + np.eye(2)[:, :, None, None]


def _hoop_extension(state: State) -> ndarray:
    """u/r, which on the axis tends to du/dr."""
    on_axis = np.abs(state.x[0]) <= 1e-12 * np.abs(state.x).max()
    return np.where(on_axis, state.jets[0, 1], state.jets[0, 0] / np.where(on_axis, 1.0, state.x[0]))


def _green_strain(solid: Solid, state: State) -> ndarray:
    # From the displacement gradient, as FᵀF − I would cancel to noise under a small load.
    (ux, uy), (vx, vy) = state.jets[:, 1:]
    strains = [ux + (ux**2 + vx**2) / 2, vy + (uy**2 + vy**2) / 2, uy + vx + ux * uy + vx * vy]
    if _revolved(solid):
        hoop = _hoop_extension(state)
        strains.append(hoop + hoop**2 / 2)
    return np.array(strains)


def _strain_rates(solid: Solid, state: State) -> ndarray:
    """How Green's strains change with the jets, at Gauss points."""
    gradient = _deformation_gradient(state)
    rates = np.zeros((4 if _revolved(solid) else 3, *state.jets.shape))
    rates[0, :, 1] = rates[2, :, 2] = gradient[:, 0]
    rates[1, :, 2] = rates[2, :, 1] = gradient[:, 1]
    if _revolved(solid):
        rates[3, 0, 0] = (1 + state.jets[0, 0] / state.x[0]) / state.x[0]
    return rates


def _as_matrix(stress: ndarray) -> ndarray:
    return stress[np.array([[0, 2], [2, 1]])]


def _moduli(solid: Solid) -> ndarray:
    kept = _WITH_HOOP if _revolved(solid) else _IN_PLANE
    return solid.moduli[np.ix_(kept, kept)]


def _second_piola(solid: Solid, state: State) -> ndarray:
    return np.tensordot(_moduli(solid), _green_strain(solid, state), 1)


def _volume_ratio(solid: Solid, state: State, gradient: ndarray) -> ndarray:
    area = gradient[0, 0] * gradient[1, 1] - gradient[0, 1] * gradient[1, 0]
    return area * (1 + _hoop_extension(state)) if _revolved(solid) else area


def cauchy_normal_stress(solid: Solid, state: State, fibre: ndarray) -> ndarray:
    """The true stress along the material fibre that had the direction `fibre`."""
    gradient = _deformation_gradient(state)
    second_piola = _as_matrix(_second_piola(solid, state))
    turned = np.einsum("ijcq,jcq->icq", gradient, fibre)
    pulled_back = np.einsum("ijcq,icq->jcq", gradient, turned / np.linalg.norm(turned, axis=0))
    volume = _volume_ratio(solid, state, gradient)
    return np.einsum("icq,ijcq,jcq->cq", pulled_back, second_piola, pulled_back) / volume


def cauchy_hoop_stress(solid: Solid, state: State) -> ndarray:
    """The true stress round the axis of an axisymmetric body."""
    volume = _volume_ratio(solid, state, _deformation_gradient(state))
    return _second_piola(solid, state)[3] * (1 + _hoop_extension(state)) ** 2 / volume


@dataclass(frozen=True)
class Inflation:
    """A body with pressure on the named `faces`, whose ends must be held, or slide along x or y.

    A `bearing` is the load vector of a unit force along y. It then carries the pressure's whole thrust
    along y, so that a point held in y is only a datum.
    """

    solid: Solid
    space: Space
    faces: Sequence[str]
    fixed: Sequence[ndarray]
    spring: Spring | None = None
    bearing: ndarray | None = None

    def _moved(self, face: Boundary, solution: ndarray) -> tuple[ndarray, ndarray | float]:
        """The face's steps where it now lies, and what its length is multiplied by there."""
        moved = solution[self.space.cell_dofs[:, face.cells]]
        step = face.step + np.einsum("cqn,fcn->fcq", face.increments, moved)
        if _revolved(self.solid):
            return step, face.x[0] + np.einsum("cqn,cn->cq", face.values, moved[0])
        return step, 1.0

    def residual(self, solution: ndarray, pressure: float) -> ndarray:
        """Internal less external forces: zero in equilibrium, but for the reactions."""
        space, state = self.space, self.space.state(solution)
        stress = _second_piola(self.solid, state) * self.solid.measure(space.x)
        forces = space.vector(np.einsum("sficq,scq->ficq", _strain_rates(self.solid, state), stress))
        for face in map(space.boundary, self.faces):
            (dx, dy), measure = self._moved(face, solution)
            resisted = pressure * measure * np.array([dy, -dx])
            forces += space.boundary_vector(face, resisted)
            if self.bearing is not None:
                forces -= resisted[1].sum() * self.bearing
        return forces + self.spring.force(solution) if self.spring else forces

    def _tangent(self, solution: ndarray, rates: ndarray, stress: ndarray, pressure: float) -> Factor:
        tensor = quadratic_form(rates, _moduli(self.solid))
        for component in range(2):
            tensor[component, 1:, component, 1:] += _as_matrix(stress)
        if _revolved(self.solid):
            tensor[0, 0, 0, 0] += stress[3] / self.space.x[0] ** 2
            tensor *= self.space.x[0]
        matrices = self.space.matrices(tensor)
        for face in map(self.space.boundary, self.faces):
            # The pressure's work is p times the enclosed volume, so its stiffness is symmetric.
            tested = pressure * face.values.swapaxes(1, 2)
            if _revolved(self.solid):
                (dx, dy), radius = self._moved(face, solution)
                np.add.at(matrices[:, 0, :, 0], face.cells, tested * dy[:, None] @ face.values)
                product = tested * np.expand_dims(radius, 1) @ face.increments
                coupling = (product - product.swapaxes(1, 2) - tested * dx[:, None] @ face.values) / 2
            else:
                product = tested @ face.increments
                coupling = (product - product.swapaxes(1, 2)) / 2
            np.add.at(matrices[:, 0, :, 1], face.cells, coupling)
            np.add.at(matrices[:, 1, :, 0], face.cells, coupling.swapaxes(1, 2))
        return Factor(self.space, matrices, self.fixed, self.spring)

    def newton(self, start: ndarray, pressure: float, accuracy: float) -> ndarray | None:
        """The equilibrium near `start`, or None if the iteration does not find a stable one."""
        solution, moduli = start.copy(), _moduli(self.solid)
        stress = _second_piola(self.solid, self.space.state(solution))
        for _ in range(16):
            state = self.space.state(solution)
            rates = _strain_rates(self.solid, state)
            try:
                tangent = self._tangent(solution, rates, stress, pressure)
            except Buckled:
                return None
            step = tangent.solve(-self.residual(solution, pressure))
            # A linear step stretches a turning wall spuriously; keeping that out of the tangent's stress
            # lets thin walls take long steps. The equilibrium found is the same.
            change = np.einsum("sficq,ficq->scq", rates, self.space.state(step).jets)
            stress = np.tensordot(moduli, _green_strain(self.solid, state) + change, 1)
            solution += step
            if np.abs(step).max() <= accuracy * np.abs(solution).max():
                return solution
        return None

    def solve_incrementally(self, pressure: float, first_share: float, accuracy: float) -> ndarray:
        """The equilibrium reached by raising the pressure in steps, from `first_share` of it."""
        solution, reached, increment = np.zeros(self.space.size), 0.0, min(first_share, 1.0)
        for _ in range(60):
            share = min(reached + increment, 1.0)
            found = self.newton(solution, share * pressure, accuracy if share == 1 else 1e-4)
            if found is None:
                increment = (share - reached) / 4
                if increment < 1e-3 * reached:
                    break
            elif share == 1:
                return found
            else:
                solution, increment, reached = found, 3 * (share - reached), share
        raise NoEquilibrium(f"no stable equilibrium was found above {reached:.1%} of the pressure")
