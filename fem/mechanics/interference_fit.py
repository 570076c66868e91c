"""Two axisymmetric bodies pressed together on a cylindrical face, along which they slide without friction.

They are meshed as one. On the face they share their radial unknowns, and each has axial ones of its own.
That is contact only while the face is pressed everywhere, which `PressFit` checks.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy import ndarray
from scipy.linalg import cho_factor, cho_solve

from fem.discretisation.numbering import Numbering
from fem.discretisation.quad_element import square_grid
from fem.discretisation.space import Space, apply
from fem.mechanics.elasticity import Solid, displacement
from fem.post.field import Field, grid_field, joined
from fem.solution import NoEquilibrium
from fem.solvers.linear import LinearSystem
from meshes.structured.mapped import MappedMesh, side_points


class SlidingSpace(Space):
    """Displacements that may slip along the named `face` of the outer body, which lies at `radius`."""

    def __init__(self, mesh: MappedMesh, order: int, face: str, radius: float) -> None:
        super().__init__(mesh, order, 2)
        self.face, self.radius = face, radius
        self.is_outer = self.x[0].mean(axis=1) > radius
        slipping = self.dofs(face, 1)
        self.outer_numbers = np.arange(self.size)  # what the outer body calls each unknown
        self.outer_numbers[slipping] = self.size + np.arange(len(slipping))
        self.cell_dofs = np.where(self.is_outer[:, None], self.outer_numbers[self.cell_dofs], self.cell_dofs)
        self.size += len(slipping)
        # The plain numbering is shared with other spaces, so the solver gets one of this space's own.
        self.layout = layout = Numbering(mesh.topology, order, 2)
        layout.size, layout.cell_dofs = self.size, self.cell_dofs
        layout.outer = np.where(self.is_outer[:, None], self.outer_numbers[layout.outer], layout.outer)

    def axial_dofs(self, boundary: str) -> ndarray:
        """The axial unknowns of both bodies on a boundary."""
        shared = self.dofs(boundary, 1)
        return np.union1d(shared, self.outer_numbers[shared])


class PressFit:
    """A fit, factored once for any overlap and load. Solving raises NoEquilibrium if the face pulls."""

    def __init__(self, space: SlidingSpace, inner: Solid, outer: Solid, fixed: Sequence[ndarray]) -> None:
        self.space, self._inner, self._outer = space, inner, outer
        self._of_outer = outer.tensor(space) * space.is_outer[:, None]
        self._system = LinearSystem(
            space, inner.tensor(space) * ~space.is_outer[:, None] + self._of_outer, fixed
        )
        self._widening = np.zeros(space.size)  # every point one unit further from the axis
        self._widening[space.numbering.nodal_dofs[0]] = 1.0

    def _outer_forces(self, solution: ndarray) -> ndarray:
        return self.space.vector(apply(self._of_outer, self.space.state(solution).jets))

    def solve(self, overlap: float, load: ndarray | float = 0.0) -> "Fitted":
        """The bodies when the inner is `overlap` larger in radius; `load` must keep off the outer's face."""
        space, widened = self.space, overlap * self._widening
        # The outer body's displacement is the shared one and the overlap.
        solution = self._system.solve(load - self._outer_forces(widened))
        reactions = self._outer_forces(solution + widened)
        topology = space.mesh.topology
        vertices = np.unique(topology.facets[:, topology.boundaries[space.face]])
        # The reactions at the vertices are local means of the pressure, and converge even beside an edge.
        forces = reactions[space.numbering.nodal_dofs[0, vertices]]
        if forces.min() < -1e-9 * np.abs(forces).max():
            raise NoEquilibrium("the bodies part over some of their face, which this model cannot follow")
        mean = float(forces.sum() / (space.radius * np.ptp(topology.p[1, vertices])))
        bodies = ((self._inner, solution), (self._outer, solution + widened))
        return Fitted(space, bodies, overlap, mean, _pressure(space, reactions))


def _pressure(space: SlidingSpace, reactions: ndarray) -> ndarray:
    """The pressure on the face that has these reactions, as the first component of a member of the space."""
    face, unknowns = space.boundary(space.face), space.dofs(space.face, 0)
    selection = space.cell_dofs[0, face.cells][:, :, None] == unknowns
    values = (face.values @ selection).reshape(-1, len(unknowns))
    mass = values.T * (space.radius * face.length.ravel()) @ values
    pressure = np.zeros(space.size)
    pressure[unknowns] = cho_solve(cho_factor(mass), reactions[unknowns])
    return pressure


@dataclass(frozen=True, eq=False)
class Fitted:
    """A solved fit: the inner and the outer body's material and displacement, and the pressure between."""

    space: SlidingSpace
    bodies: tuple[tuple[Solid, ndarray], tuple[Solid, ndarray]]
    overlap: float
    mean_pressure: float
    pressure: ndarray

    def stress(self, boundary: str, heights: Sequence[float] | ndarray = (0.0,)) -> ndarray:
        """The four stresses (4, heights) on a cylindrical boundary, in the body that it belongs to."""
        space = self.space
        cells, sides = space.mesh.sides[boundary]
        start, end = space.mesh.locate(cells, side_points(sides, np.array([0.0, 1.0])))[0][1].T
        along = (np.asarray(heights)[:, None] - start) / (end - start)
        nearest = np.abs(along - 0.5).argmin(axis=1)
        local = side_points(sides[nearest], np.take_along_axis(along, nearest[:, None], axis=1))
        solid, solution = self.bodies[int(space.is_outer[cells[0]])]
        state = space.state_at(solution, cells[nearest], local)
        stress = solid.stress(state)[:, :, 0]
        if np.allclose(state.x[0], space.radius, rtol=1e-12, atol=0):
            # The reactions give the radial stress far better than the strain across the face does.
            pressure = space.state_at(self.pressure, cells[nearest], local).jets[0, 0, :, 0]
            stress -= np.outer(solid.moduli[0] / solid.moduli[0, 0], stress[0] + pressure)
        return stress

    def field(self, cells: ndarray | None = None) -> Field:
        """The hoop stress in the given cells, or in all, mirrored in the axis and in the plane y = 0."""
        space, count = self.space, 9
        cells = space.mesh.cells if cells is None else cells
        parts = []
        for is_outer, (solid, solution) in enumerate(self.bodies):
            own = cells[space.is_outer[cells] == is_outer]
            state = space.state_at(solution, own, square_grid(np.linspace(0, 1, count)))
            hoop = solid.stress(state)[2].reshape(-1, count, count)
            moved = displacement(state)
            if not is_outer:
                # Magnified without its oversize, the inner body would seem to part from the outer.
                moved[0] += self.overlap * state.x[0] / space.radius
            parts.append(grid_field(state.x, moved, hoop, "hoop stress"))
        return joined(parts).mirrored(1).mirrored(0)
