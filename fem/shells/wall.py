"""An elliptic boiler's wall as a solid in plane strain, with pressure on its inner face."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np
from numpy import ndarray

from fem.convergence import converge, rising_orders
from fem.discretisation.space import Space, State
from fem.mechanics.elasticity import Solid, displacement, normal_stress
from fem.mechanics.finite_strain import Inflation, cauchy_normal_stress
from fem.post.linearisation import linearised, unit_shear
from fem.post.peaks import Measure, peak_on_boundary, sampled_field
from fem.shells.results import wall_sample
from fem.solution import Resolution, Sample, Solution
from fem.solvers.linear import LinearSystem, Spring
from meshes.shells.elliptic_wall import elliptic_wall
from meshes.structured.grading import halved
from meshes.structured.mapped import MappedMesh

LINEAR_SCHEDULE = rising_orders(5, 11)  # the stress seldom settles below order 7


@dataclass(frozen=True)
class _Wall:
    """A quarter of the wall, with half of the tie."""

    semi_major: float
    semi_minor: float
    thickness: float
    tie_area: float | None
    solid: Solid
    _meshes: dict[int, MappedMesh] = field(default_factory=dict)

    def discretise(self, at: Resolution) -> Inflation:
        if at.level not in self._meshes:
            shape = (self.semi_major, self.semi_minor, self.thickness)
            self._meshes[at.level] = elliptic_wall(*shape, tied=bool(self.tie_area), level=at.level)
        space = Space(self._meshes[at.level], at.order, 2)
        faces = [name for name in space.mesh.sides if name.startswith("inner")]
        fixed = [space.dofs("major", 1), space.dofs("minor", 0)]
        return Inflation(self.solid, space, faces, fixed, self._tie(space))

    def _tie(self, space: Space) -> Spring | None:
        if not self.tie_area:
            return None
        # A point force would make the stress infinite, so the tie pulls as a beam's shear does: parabolically.
        pattern = unit_shear(space, "minor", self.thickness, self.semi_minor)
        return Spring(self.solid.modulus * self.tie_area / (2 * self.semi_minor), pattern)

    def sample(
        self, problem: Inflation, solution: ndarray, reactions: ndarray, hoop: Measure, large: bool
    ) -> Sample:
        """The results; with `large`, sections are taken in their deformed place."""
        space = problem.space
        peak = peak_on_boundary(space, solution, lambda at: np.abs(hoop(at)), "inner", "outer")
        is_inner = np.hypot(peak.point[0] / self.semi_major, peak.point[1] / self.semi_minor) < 1
        candidates = [(peak.value, "inner face" if is_inner else "outer face", peak.point)]
        moved = solution if large else 0 * solution
        tie = None
        if problem.spring and self.tie_area:
            tie = (2 * problem.spring.stiffness * float(problem.spring.pattern @ solution), self.tie_area)
            mean, bending = linearised(space, reactions, "minor", 1, moved)
            candidates.append(
                (abs(mean) + abs(bending), "linearised through the wall", (0.0, self.semi_minor))
            )
        return wall_sample(
            axis_changes=self._axis_changes(space, solution),
            mid_wall_stress=self._mid_wall_stress(space, reactions, moved),
            peak=max(candidates),
            tie=tie,
            unknowns=space.size,
            draw_quarter=lambda: sampled_field(space, solution, displacement, hoop, "hoop stress"),
        )

    def _mid_wall_stress(self, space: Space, reactions: ndarray, moved: ndarray) -> float:
        """The mean stress at the major axis. Summing the whole body's forces cancels a thin wall's rounding."""
        force = -reactions.reshape(2, -1)[1, space.numbering.nodal_dofs[0]].sum()
        inner, outer = (
            space.vertex_values(moved, (self.semi_major + side * self.thickness / 2, 0))[0]
            for side in (-1, 1)
        )
        return float(force / (self.thickness + outer - inner))

    def _axis_changes(self, space: Space, solution: ndarray) -> tuple[float, float]:
        """How far the middle of the wall moves at the ends of the major and the minor axis."""
        across = halved(space.mesh.blocks[0].u, space.mesh.level)
        layer = int(np.searchsorted(across, 0.0)) - 1
        cells = np.array([space.mesh.sides[cut][0][layer] for cut in ("major", "minor")])
        middle = -across[layer] / (across[layer + 1] - across[layer])
        moved = displacement(
            space.state_at(solution, cells, np.array([[[middle], [middle]], [[0.0], [1.0]]]))
        )
        return moved[0, 0, 0], moved[1, 1, 0]


def _linear(problem: Inflation, pressure: float) -> tuple[ndarray, ndarray]:
    """The small-displacement solution and its reactions."""
    space, solid = problem.space, problem.solid
    system = LinearSystem(space, solid.tensor(space), problem.fixed, problem.spring)
    load = np.sum([solid.pressure_load(space, face, pressure) for face in problem.faces], axis=0)
    solution = system.solve(load)
    return solution, system.forces(solution) - load


def _small_displacements(wall: _Wall, pressure: float, tolerance: float) -> Solution:
    def hoop(state: State) -> ndarray:
        return normal_stress(wall.solid.stress(state), state.tangents[:, 1])

    def sample(at: Resolution) -> Sample:
        problem = wall.discretise(at)
        return wall.sample(problem, *_linear(problem, pressure), hoop, large=False)

    return converge(sample, tolerance, LINEAR_SCHEDULE)


def _large_displacements(wall: _Wall, pressure: float, tolerance: float) -> Solution:
    accuracy = max(1e-3 * tolerance, 1e-10)
    previous: list[tuple[Space, ndarray]] = []

    def hoop(state: State) -> ndarray:
        return cauchy_normal_stress(wall.solid, state, state.tangents[:, 1])

    def sample(at: Resolution) -> Sample:
        problem = wall.discretise(at)
        solution = None
        if previous and previous[-1][0].mesh is problem.space.mesh:
            solution = problem.newton(problem.space.embed(*previous[-1]), pressure, accuracy)
        if solution is None:
            reach = np.abs(_linear(problem, pressure)[0]).max() / wall.semi_minor
            solution = problem.solve_incrementally(pressure, 0.15 / max(reach, 0.15), accuracy)
        previous[:] = [(problem.space, solution)]
        return wall.sample(problem, solution, problem.residual(solution, pressure), hoop, large=True)

    return converge(sample, tolerance)


def _model(solve: Callable[[_Wall, float, float], Solution]) -> Callable[..., Solution]:
    def model(
        semi_major: float,
        semi_minor: float,
        thickness: float,
        pressure: float,
        modulus: float,
        poisson: float,
        tolerance: float,
        tie_area: float | None = None,
    ) -> Solution:
        material = Solid(modulus, poisson, "plane-strain")
        return solve(_Wall(semi_major, semi_minor, thickness, tie_area, material), pressure, tolerance)

    return model


solid = _model(_small_displacements)
nonlinear = _model(_large_displacements)
