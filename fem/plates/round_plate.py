"""A round plate under pressure on its top face: as a thin plate, and as an axisymmetric solid."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np
from numpy import ndarray

from fem.convergence import converge
from fem.discretisation.line_element import Line, solve_definite
from fem.discretisation.space import Space, State
from fem.mechanics.elasticity import Solid, displacement
from fem.mechanics.finite_strain import Inflation, cauchy_hoop_stress, cauchy_normal_stress
from fem.post.field import Field, beam_field
from fem.post.linearisation import linearised, unit_shear
from fem.post.peaks import peak_on_boundary, sampled_field
from fem.solution import Location, Resolution, Sample, Solution
from fem.solvers.linear import LinearSystem
from meshes.plates.round_plate import plate_section
from meshes.structured.corners import layers_for
from meshes.structured.grading import halved
from meshes.structured.mapped import MappedMesh, side_points

Stresses = Callable[[State], ndarray]  # radial and hoop

_TIE = 1e-6  # stresses as close as this are one peak, placed at the first of them


def thin(
    radius: float,
    thickness: float,
    pressure: float,
    edge: str,
    modulus: float,
    poisson: float,
    tolerance: float,
) -> Solution:
    """Kirchhoff's plate."""
    rigidity = modulus * thickness**3 / (12 * (1 - poisson**2))

    def sample(at: Resolution) -> Sample:
        line = Line(halved([0.0, radius], at.level), at.order)
        radial, hoop = line.operator(2), line.operator(1) / line.x[:, None]
        stiffness = line.integral(rigidity * line.x, radial, radial + poisson * hoop)
        stiffness += line.integral(rigidity * line.x, hoop, hoop + poisson * radial)
        values, slopes = line.node_dofs
        fixed = [slopes[0], values[-1], *([slopes[-1]] if edge == "clamped" else [])]
        sag = solve_definite(stiffness, line.integral(pressure * line.x, line.operator(0)), fixed)

        def stresses(r: ndarray) -> ndarray:
            """Radial and hoop stress on the unloaded face."""
            bend = line.evaluate(sag, r, 2)
            turn = np.divide(line.evaluate(sag, r, 1), r, out=bend.copy(), where=r > 1e-6 * radius)
            return -6 * rigidity / thickness**2 * np.array([bend + poisson * turn, turn + poisson * bend])

        def draw() -> Field:
            r = np.linspace(0, radius, 61)
            moved, turned = np.array([0 * r, -line.evaluate(sag, r)]), -line.evaluate(sag, r, 1)
            faces = (stresses(r)[0], -stresses(r)[0])
            return beam_field(
                np.array([r, 0 * r]), thickness, moved, turned, faces, "radial stress"
            ).mirrored(0)

        # Both moments fall steadily from the centre, so their extremes are there and at the rim.
        centre, rim = stresses(np.array([0.0, radius]))[0]
        at_centre = Location("centre of the unloaded face", (0.0, -thickness / 2))
        at_peak = Location("rim", (radius, thickness / 2)) if -rim > centre else at_centre
        results = {"deflection": sag[values[0]], "centre_stress": centre, "peak_stress": max(centre, -rim)}
        return Sample(results, line.size, draw, {"centre_stress": at_centre, "peak_stress": at_peak})

    return converge(sample, tolerance)


@dataclass(frozen=True)
class _Disc:
    """The solid plate and its load."""

    radius: float
    thickness: float
    pressure: float
    clamped: bool
    solid: Solid
    large: bool
    tolerance: float
    _meshes: dict[int, MappedMesh] = field(default_factory=dict)

    @property
    def load_number(self) -> float:
        """p r⁴/(Eδ⁴): about the small deflection, in thicknesses."""
        return self.pressure / self.solid.modulus * (self.radius / self.thickness) ** 4

    def _mesh(self, level: int) -> MappedMesh:
        # Stretching confines the bending to a band at the rim, this many times narrower than the plate.
        confinement = 1 + 1.5 * np.cbrt(self.load_number) if self.large else 1.0
        layers = layers_for(10 * self.tolerance, 2.0)
        if self.clamped:
            # The corners are singular, but the wider the band that bends, the less they count.
            share = confinement * self.thickness / self.radius
            layers = layers_for(self.tolerance / (share * (0.5 + 5 * share)), 0.85 - 0.5 * self.solid.poisson)
        widest = self.radius * max(1 / confinement, 0.125)
        if self.thickness > self.radius / 5:  # the rim's disturbance reaches the axis
            widest = min(widest, self.radius / 4)
        return plate_section(self.radius, self.thickness, layers, widest, level)

    def discretise(self, at: Resolution) -> Inflation:
        if at.level not in self._meshes:
            self._meshes[at.level] = self._mesh(at.level)
        space = Space(self._meshes[at.level], at.order, 2)
        if self.clamped:
            return Inflation(self.solid, space, ["loaded"], [space.dofs("axis", 0), space.dofs("rim", 0, 1)])
        # A knife edge would sink in without limit, so the rim's face carries the thrust as a shear.
        datum = np.intersect1d(space.dofs("rim", 1), space.dofs("loaded", 1))
        bearing = unit_shear(space, "rim", self.thickness)
        return Inflation(self.solid, space, ["loaded"], [space.dofs("axis", 0), datum], bearing=bearing)

    def sample(self, problem: Inflation, solution: ndarray, reactions: ndarray, stresses: Stresses) -> Sample:
        space = problem.space
        rim_rise = 0.0 if problem.bearing is None else problem.bearing @ solution
        centres = {face: self._at_centre(space, solution, stresses, face) for face in ("unloaded", "loaded")}
        peaks = [(abs(stress), place) for stress, place in centres.values()]
        if self.clamped:
            mean, bending = linearised(space, reactions, "rim", 1)
            corner = (self.radius, self.thickness / 2 * (1 if mean * bending >= 0 else -1))
            place = Location("rim, linearised through the thickness", corner)
            peaks.append(((abs(mean) + abs(bending)) / self.radius, place))
        else:
            for face in centres:
                peak = peak_on_boundary(space, solution, lambda at: np.abs(stresses(at)).max(axis=0), face)
                peaks.append((peak.value, Location(f"{face} face", peak.point)))
        largest = max(stress for stress, _ in peaks)
        values = {
            "deflection": rim_rise - space.vertex_values(solution, (0.0, 0.0))[1],
            "centre_stress": centres["unloaded"][0],
            "peak_stress": largest,
        }
        locations = {
            "centre_stress": centres["unloaded"][1],
            "peak_stress": next(place for stress, place in peaks if stress >= (1 - _TIE) * largest),
        }
        singular: tuple[str, ...] = ()
        if self.clamped and self.pressure:
            singular = ("corner_stress",)
            locations["corner_stress"] = Location("corners of the rim", (self.radius, self.thickness / 2))

        def draw() -> Field:
            # The drawing is cut off at the linearised peak, or the singular corners would take all its colours.
            def radial(state: State) -> ndarray:
                return np.clip(stresses(state)[0], -largest, largest)

            name = "radial stress, corners cut off" if self.clamped else "radial stress"
            return sampled_field(space, solution, displacement, radial, name).mirrored(0)

        return Sample(values, space.size, draw, locations, singular=singular)

    def _at_centre(
        self, space: Space, solution: ndarray, stresses: Stresses, face: str
    ) -> tuple[float, Location]:
        cells, sides = space.mesh.sides[face]
        innermost = [int(space.x[0, cells].min(axis=1).argmin())]
        state = space.state_at(solution, cells[innermost], side_points(sides[innermost], np.r_[0.0, 1.0]))
        end = state.x[0, 0].argmin()
        return stresses(state)[0, 0, end], Location(f"centre of the {face} face", (0.0, state.x[1, 0, end]))


def _small_displacements(disc: _Disc) -> Solution:
    def sample(at: Resolution) -> Sample:
        problem = disc.discretise(at)
        system = LinearSystem(problem.space, disc.solid.tensor(problem.space), problem.fixed)
        load = -problem.residual(np.zeros(problem.space.size), disc.pressure)
        solution = system.solve(load)
        reactions = system.forces(solution) - load
        return disc.sample(problem, solution, reactions, lambda state: disc.solid.stress(state)[[0, 2]])

    return converge(sample, disc.tolerance)


def _large_displacements(disc: _Disc) -> Solution:
    # Newton's last step bounds the error before it; what is left after it is far smaller.
    accuracy = float(np.clip(0.1 * disc.tolerance, 1e-9, 1e-5))
    first_share = 10 / max(disc.load_number, 10)  # a step of a few thicknesses at most
    previous: list[tuple[Space, ndarray]] = []

    def stresses(state: State) -> ndarray:
        outward = np.array([np.ones_like(state.x[0]), np.zeros_like(state.x[0])])
        return np.array(
            [cauchy_normal_stress(disc.solid, state, outward), cauchy_hoop_stress(disc.solid, state)]
        )

    def sample(at: Resolution) -> Sample:
        problem = disc.discretise(at)
        solution = None
        if previous and previous[-1][0].mesh is problem.space.mesh:
            solution = problem.newton(problem.space.embed(*previous[-1]), disc.pressure, accuracy)
        if solution is None:
            solution = problem.solve_incrementally(disc.pressure, first_share, accuracy)
        previous[:] = [(problem.space, solution)]
        return disc.sample(problem, solution, problem.residual(solution, disc.pressure), stresses)

    return converge(sample, disc.tolerance)


def _model(large: bool) -> Callable[..., Solution]:
    def model(
        radius: float,
        thickness: float,
        pressure: float,
        edge: str,
        modulus: float,
        poisson: float,
        tolerance: float,
    ) -> Solution:
        material = Solid(modulus, poisson, "axisymmetric")
        disc = _Disc(radius, thickness, pressure, edge == "clamped", material, large, tolerance)
        return _large_displacements(disc) if large else _small_displacements(disc)

    return model


solid = _model(large=False)
nonlinear = _model(large=True)
