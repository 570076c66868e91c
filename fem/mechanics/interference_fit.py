"""Two axisymmetric bodies pressed together on a cylindrical face, along which they slide without friction.

They are meshed as one. On the face they share their radial unknowns, and each has axial ones of its own.
That is contact only while the face is pressed everywhere, which `PressFit` checks.
"""

from collections.abc import Sequence
from copy import copy
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy import ndarray
from skfem import BilinearForm
from skfem.element import DiscreteField

from fem.discretisation.assembly import Operator, assemble
from fem.discretisation.basis import quad_basis
from fem.mechanics.elasticity import Solid
from fem.post.sampling import sampled_field
from fem.solution import Body, NoEquilibrium
from fem.solvers.linear import LinearSystem, held
from meshes.field import Field, joined
from meshes.structured.mapped import MappedMesh, side_points


@BilinearForm
def _radial_work(u: DiscreteField, v: DiscreteField, w: Any) -> ndarray:
    return u[0] * v[0] * w.x[0]


def metals(inputs: dict[str, Any], *bodies: str) -> list[Solid]:
    """From inputs such as `hub_modulus` and `hub_poisson`."""
    return [Solid(inputs[f"{body}_modulus"], inputs[f"{body}_poisson"], "axisymmetric") for body in bodies]


class PressFit:
    """A fit at `radius`, factored once for any overlap and load. Solving raises NoEquilibrium if the face pulls.

    The mesh names the outer body's face `fit`, a plane of symmetry `middle`, and the `axis` if it has one.
    """

    def __init__(self, mesh: MappedMesh, order: int, radius: float, inner: Solid, outer: Solid) -> None:
        self.radius, self.metals = radius, (inner, outer)
        self.bonded = bonded = quad_basis(mesh, order, 2)
        self.is_outer = bonded.x[0].mean(axis=1) > radius
        slipping = bonded.dofs_on("fit", 1)
        self.outer_numbers = np.arange(bonded.N)  # what the outer body calls each unknown
        self.outer_numbers[slipping] = bonded.N + np.arange(len(slipping))
        dofs = copy(bonded.dofs)
        dofs.element_dofs = np.where(self.is_outer, self.outer_numbers[dofs.element_dofs], dofs.element_dofs)
        dofs.N = bonded.N + len(slipping)
        self.basis = quad_basis(mesh, order, 2, dofs)
        on_axis = bonded.dofs_on("axis", 0) if "axis" in mesh.sides else np.zeros(0, int)
        self.fixed = held([bonded.dofs_on("middle", 1), on_axis])

        @BilinearForm
        def two_metals(u: DiscreteField, v: DiscreteField, w: Any) -> ndarray:
            return np.where(w.x[0] > radius, outer.stiffness.form(u, v, w), inner.stiffness.form(u, v, w))

        self._system = LinearSystem(two_metals, self.basis, [self.fixed, self.outer_numbers[self.fixed]])
        self._of_outer = Operator(outer.stiffness, self.basis.with_elements(np.flatnonzero(self.is_outer)))
        self._on_face = bonded.dofs_on("fit", 0)
        mass = assemble(_radial_work, bonded.face("fit"))
        self._face_mass = mass[self._on_face][:, self._on_face].toarray()

    def solve(self, overlap: float, load: ndarray | None = None) -> "Fitted":
        """The bodies when the inner is `overlap` larger in radius. The `load` acts on the inner one."""
        basis, load = self.basis, self.basis.zeros() if load is None else load
        widened = basis.zeros()  # the outer body's displacement is the shared one and the overlap
        widened[basis.nodal_dofs[0]] = overlap
        shared = self._system.solve(load - self._of_outer @ widened).solution
        reactions, size = self._of_outer @ (shared + widened), self.bonded.N
        vertices = np.unique(basis.mesh.facets[:, basis.mesh.boundaries["fit"]])
        # The reactions at the vertices are local means of the pressure, and converge even beside an edge.
        forces = reactions[basis.nodal_dofs[0, vertices]]
        if forces.min() < -1e-9 * np.abs(forces).max():
            raise NoEquilibrium("the bodies part over some of their face, which this model cannot follow")
        mean = float(forces.sum() / (self.radius * np.ptp(basis.mesh.p[1, vertices])))
        contact, pressure = np.zeros((2, size))
        contact[self._on_face] = reactions[self._on_face]
        pressure[self._on_face] = np.linalg.solve(self._face_mass, contact[self._on_face])
        solutions = (shared[:size], (shared + widened)[self.outer_numbers])
        loads = (load[:size] - contact, contact)
        return Fitted(self, solutions, loads, overlap, mean, Body(self.bonded, pressure))


@dataclass(frozen=True, eq=False)
class Fitted:
    """A solved fit: the inner and the outer body's solution and load, and the pressure as a first component."""

    fit: PressFit
    solutions: tuple[ndarray, ndarray]
    loads: tuple[ndarray, ndarray]
    overlap: float
    mean_pressure: float
    pressure: Body

    def bodies(self, chosen: ndarray | bool = True) -> list[Body]:
        """Each on its own cells, or on the `chosen` of them, with the other's unknowns held."""
        fit, bodies = self.fit, []
        for is_outer, (metal, solution, load) in enumerate(
            zip(fit.metals, self.solutions, self.loads, strict=True)
        ):
            basis = fit.bonded.with_elements(np.flatnonzero((fit.is_outer == is_outer) & chosen))
            others = np.setdiff1d(np.arange(basis.N), basis.element_dofs)
            own = solution.copy()
            own[others] = 0.0
            bodies.append(Body(basis, own, metal.stiffness, load, np.union1d(fit.fixed, others)))
        return bodies

    def stress(self, boundary: str, heights: Sequence[float] | ndarray = (0.0,)) -> ndarray:
        """The four stresses (4, heights) on a cylindrical boundary, in the body that it belongs to."""
        fit, mesh = self.fit, self.fit.bonded.geometry
        cells, sides = mesh.sides[boundary]
        start, end = mesh.locate(cells, side_points(sides, np.array([0.0, 1.0])))[0][1].T
        along = (np.asarray(heights)[:, None] - start) / (end - start)
        nearest = np.abs(along - 0.5).argmin(axis=1)
        local = side_points(sides[nearest], np.take_along_axis(along, nearest[:, None], axis=1))
        which = int(fit.is_outer[cells[0]])
        state, metal = Body(fit.bonded, self.solutions[which]).at(cells[nearest], local), fit.metals[which]
        stress = metal.stress(state)[:, :, 0]
        if abs(state.x[0, 0, 0] - fit.radius) <= 1e-12 * fit.radius:
            # The reactions give the radial stress far better than the strain across the face does.
            excess = stress[0] + self.pressure.at(cells[nearest], local).u[0, :, 0]
            stress[:3] -= np.outer([1, *[metal.poisson / (1 - metal.poisson)] * 2], excess)
        return stress

    def field(self, chosen: ndarray | bool = True) -> Field:
        """The hoop stress in the `chosen` cells, mirrored in the axis and in the plane y = 0."""
        inner, outer = (
            sampled_field(body, lambda at, metal=metal: metal.stress(at)[2], "hoop stress", points=9)  # type: ignore[misc]
            for body, metal in zip(self.bodies(chosen), self.fit.metals, strict=True)
        )
        # Magnified without its oversize, the inner body would seem to part from the outer.
        inner.displacement[:, 0] += self.overlap * inner.points[:, 0] / self.fit.radius
        return joined([inner, outer]).mirrored(1).mirrored(0)
