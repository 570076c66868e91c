"""One solve of a user's mesh, at one order."""

from dataclasses import dataclass

import numpy as np
from numpy import ndarray
from skfem.assembly import Dofs
from skfem.element import DiscreteField

from fem import Field, sampled_field
from fem.discretisation.basis import Basis, BoundaryBasis
from fem.discretisation.elements import ElementQuadOriented, ElementTriP, ElementVectorRotated, element_of
from fem.discretisation.quadrature import gauss_cell, gauss_line
from fem.discretisation.shape_functions import State
from fem.mechanics.elasticity import Solid, von_mises
from fem.solution import Body
from fem.solvers.linear import LinearSystem
from meshes.imported.boundary import Outline
from meshes.imported.refinement import Subdivision
from meshes.imported.supports import Supports
from meshes.mapping import ExactMapping


@dataclass(frozen=True, eq=False)
class Deformation:
    """The solved body. `pin_shares` (pins, 2) is what each point support carries, as a share of all the load."""

    solid: Solid
    outline: Outline
    mesh: Subdivision
    body: Body
    pin_shares: ndarray
    largest_movement: float

    def state_at(self, cells: ndarray, local: ndarray) -> State:
        """The solution at local points (2, cells, points) of the user's own cells."""
        shape = local.shape[1:]
        pieces, inner = self.mesh.find(np.repeat(cells, shape[1]), local.reshape(2, -1))
        state = self.body.at(pieces, inner[:, :, None])
        arrays = (state.x, np.asarray(state.u), state.u.grad, state.tangents)
        x, value, grad, tangents = (array.reshape(*array.shape[:-2], *shape) for array in arrays)
        x[0, np.abs(x[0]) < 1e-10 * self.outline.mesh.size] = (
            0.0  # the hoop strain needs to know the axis exactly
        )
        return State(x, DiscreteField(value, grad), tangents)

    def field(self) -> Field:
        points = int(np.clip(200 / np.sqrt(len(self.mesh.cells)), 2, 9))
        return sampled_field(
            self.body, lambda at: von_mises(self.solid.stress(at)), "von Mises stress", points=points
        )


def _supported_basis(supports: Supports, mesh: Subdivision, order: int) -> tuple[Basis, ndarray, ndarray]:
    """The basis, its held unknowns, and each function's axes (functions, 2, 2), which follow oblique supports."""
    element = element_of(ElementQuadOriented if mesh.corners == 4 else ElementTriP, order, 2)
    topology, rim = mesh.topology, mesh.rim
    dofs = Dofs(topology, element)
    held = np.zeros((dofs.N // 2, 2, 2))
    held[topology.t[rim.sides, rim.cells]] = supports.edges[rim.parent]
    if order > 1:
        held[dofs.facet_dofs[::2, topology.t2f[rim.sides, rim.cells]] // 2] = supports.edges[rim.parent]
    held[: len(supports.vertices)] = supports.vertices
    sizes, axes = np.einsum("fii->fi", held).copy(), np.tile(np.eye(2), (len(held), 1, 1))
    if (oblique := np.abs(held[:, 0, 1]) > 1e-14).any():
        sizes[oblique], axes[oblique] = np.linalg.eigh(held[oblique])
        element = ElementVectorRotated(element.elem, axes[dofs.element_dofs[::2].T // 2])
    # One point more each way than straight cells need.
    rule = gauss_cell(mesh.corners, order + 2)
    basis = Basis(topology, element, ExactMapping(mesh), quadrature=rule, dofs=dofs)
    return basis, np.flatnonzero(sizes > 0.5), axes


def solve(solid: Solid, supports: Supports, mesh: Subdivision, pressures: ndarray, order: int) -> Deformation:
    """The body under a pressure on each edge of its outline."""
    basis, fixed, axes = _supported_basis(supports, mesh, order)
    rim = BoundaryBasis(basis, mesh.rim.cells, mesh.rim.sides, *gauss_line(order + 3))
    system = LinearSystem(solid.stiffness, basis, fixed, stable=True)
    body = system.solve(solid.pressure_load(rim, pressures[mesh.rim.parent, None] * np.ones(rim.dx.shape)))

    def at_vertices(vector: ndarray) -> ndarray:
        return np.einsum("vij,jv->vi", axes[: mesh.vertex_count], vector[basis.nodal_dofs])

    on_pins = at_vertices(system.reactions(body) if len(supports.pins) else basis.zeros())[supports.pins]
    shares = np.einsum("pij,pj->pi", supports.by_points[supports.pins], on_pins) / (
        np.abs(at_vertices(body.load)).sum() or 1.0
    )
    largest = float(np.abs(at_vertices(body.solution)).max())
    return Deformation(solid, supports.outline, mesh, body, shares, largest)
