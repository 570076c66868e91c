"""An elliptic boiler's wall as a solid in plane strain, with pressure on its inner face."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache

import numpy as np
from numpy import ndarray

from fem.convergence import converge, rising_orders
from fem.discretisation.basis import Basis, quad_basis
from fem.discretisation.shape_functions import State
from fem.mechanics.elasticity import Solid, normal_stress, unit_shear
from fem.mechanics.finite_strain import Inflation
from fem.post.linearisation import linearised
from fem.post.peaks import Measure, peak_on_boundary
from fem.post.sampling import sampled_field
from fem.shells.results import wall_sample
from fem.solution import Body, Resolution, Sample, Solution
from fem.solvers.linear import Spring
from fem.solvers.newton import solve_incrementally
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
        basis = quad_basis(self._meshes[at.level], at.order, 2)
        faces = [name for name in basis.mesh.boundaries if name.startswith("inner")]
        fixed = [basis.dofs_on("major", 1), basis.dofs_on("minor", 0)]
        return Inflation(self.solid, basis, faces, fixed, self._tie(basis))

    def _tie(self, basis: Basis) -> Spring | None:
        if not self.tie_area:
            return None
        # A point force would make the stress infinite, so the tie pulls as a beam's shear does: parabolically.
        pattern = unit_shear(basis, "minor", self.thickness, self.semi_minor)
        return Spring(self.solid.modulus * self.tie_area / (2 * self.semi_minor), pattern)

    def sample(
        self, problem: Inflation, body: Body, reactions: Callable[[], ndarray], hoop: Measure, large: bool
    ) -> Sample:
        """The results; with `large`, sections are taken in their deformed place."""
        basis, solution = problem.basis, body.solution
        peak = peak_on_boundary(body, lambda at: np.abs(hoop(at)), "inner", "outer")
        is_inner = np.hypot(peak.point[0] / self.semi_major, peak.point[1] / self.semi_minor) < 1
        candidates = [(peak.value, "inner face" if is_inner else "outer face", peak.point)]
        moved = solution if large else 0 * solution
        tie = None
        if problem.spring and self.tie_area:
            tie = (2 * problem.spring.stiffness * float(problem.spring.pattern @ solution), self.tie_area)
            mean, bending = linearised(basis, reactions(), "minor", 1, moved)
            candidates.append(
                (abs(mean) + abs(bending), "linearised through the wall", (0.0, self.semi_minor))
            )
        return wall_sample(
            axis_changes=self._axis_changes(body),
            mid_wall_stress=self._mid_wall_stress(basis, -reactions() if large else body.load, moved),
            peak=max(candidates),
            tie=tie,
            quarter=body,
            draw_quarter=lambda: sampled_field(body, hoop, "hoop stress"),
        )

    def _mid_wall_stress(self, basis: Basis, load: ndarray, moved: ndarray) -> float:
        """The mean stress at the major axis. Summing the whole body's forces cancels a thin wall's rounding."""
        force, thickness = load[basis.nodal_dofs[1]].sum(), self.thickness
        for side in (-1, 1) if moved.any() else ():
            thickness += side * moved[basis.vertex_dofs((self.semi_major + side * self.thickness / 2, 0))[0]]
        return float(force / thickness)

    def _axis_changes(self, body: Body) -> tuple[float, float]:
        """How far the middle of the wall moves at the ends of the major and the minor axis."""
        mesh = body.basis.geometry
        across = halved(mesh.blocks[0].u, mesh.level)
        layer = int(np.searchsorted(across, 0.0)) - 1
        cells = np.array([mesh.sides[cut][0][layer] for cut in ("major", "minor")])
        middle = -across[layer] / (across[layer + 1] - across[layer])
        moved = body.at(cells, np.array([[[middle], [middle]], [[0.0], [1.0]]])).u
        return moved[0, 0, 0], moved[1, 1, 0]


def _small_displacements(wall: _Wall, pressure: float, tolerance: float) -> Solution:
    def hoop(state: State) -> ndarray:
        return normal_stress(wall.solid.stress(state), state.tangents[:, 1])

    def sample(at: Resolution) -> Sample:
        problem = wall.discretise(at)
        return wall.sample(problem, *problem.linearised(pressure), hoop, large=False)

    return converge(sample, tolerance, LINEAR_SCHEDULE)


def _large_displacements(wall: _Wall, pressure: float, tolerance: float) -> Solution:
    accuracy = max(1e-3 * tolerance, 1e-10)
    last: Body | None = None

    def sample(at: Resolution) -> Sample:
        nonlocal last
        problem = wall.discretise(at)
        solution = problem.from_lower_order(last, pressure, accuracy)
        if solution is None:
            reach = np.abs(problem.linearised(pressure)[0].solution).max() / wall.semi_minor
            solution = solve_incrementally(
                problem, problem.basis.zeros(), pressure, 0.15 / max(reach, 0.15), accuracy
            )
        last = Body(problem.basis, solution)

        def hoop(state: State) -> ndarray:
            return problem.fibre_stress(state, state.tangents[:, 1])

        return wall.sample(
            problem, last, cache(lambda: problem.residual(solution, pressure)), hoop, large=True
        )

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
