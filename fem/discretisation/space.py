"""High-order fields on a mapped mesh, with batched assembly.

A weak form is given by its coefficients on jets (value, d/dx, d/dy): a linear form by a flux
(components, 3, cells, points), a bilinear form by a tensor (components, 3, components, 3, cells, points).
The last two axes may have length one. Vectors hold one component after another.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy import ndarray

from fem.discretisation.numbering import numbering
from fem.discretisation.quad_element import gauss_line, quad_shapes
from meshes.structured.mapped import CORNERS, MappedMesh, side_points

# Once it has freed a block this large, glibc keeps the cell matrices' memory instead of mapping it afresh each time.
np.empty(3_000_000)


@dataclass(frozen=True)
class State:
    """A solution at points: positions (2, cells, points) and jets (components, 3, cells, points).

    `tangents[:, k]` is the derivative of the position along the cell's own direction k.
    """

    x: ndarray
    jets: ndarray
    tangents: ndarray


@dataclass(frozen=True)
class Boundary:
    """Gauss points along a named boundary, which runs with the body on its left."""

    cells: ndarray
    local: ndarray
    x: ndarray
    step: ndarray  # (2, sides, points): the tangent times the length that each point stands for
    values: ndarray  # (sides, points, functions)
    increments: ndarray  # the same shape: each function's change over that length

    @property
    def length(self) -> ndarray:
        return np.linalg.norm(self.step, axis=0)

    @property
    def outward(self) -> ndarray:
        """The outward normal times the length that each point stands for."""
        return np.array([self.step[1], -self.step[0]])


def _jet_transform(jacobian: ndarray) -> tuple[ndarray, ndarray]:
    """The matrices (cells, points, 3, 3) from local to global jets, and the Jacobian determinants."""
    (xu, xv), (yu, yv) = jacobian
    determinant = xu * yv - xv * yu
    transform = np.zeros((*determinant.shape, 3, 3))
    transform[..., 0, 0] = 1.0
    transform[..., 1, 1], transform[..., 1, 2] = yv / determinant, -yu / determinant
    transform[..., 2, 1], transform[..., 2, 2] = -xv / determinant, xu / determinant
    return transform, determinant


def _global_jets(jets: ndarray, jacobian: ndarray) -> ndarray:
    """Turn local jets into global ones, in place."""
    (xu, xv), (yu, yv) = jacobian / (jacobian[0, 0] * jacobian[1, 1] - jacobian[0, 1] * jacobian[1, 0])
    jets[:, 1], jets[:, 2] = yv * jets[:, 1] - yu * jets[:, 2], xu * jets[:, 2] - xv * jets[:, 1]
    return jets


def _used(jet: Any) -> slice:
    """The part of a jet that holds all its true entries; the two slopes mix, so they go together."""
    return slice(0, 1) if not jet[1:].any() else slice(0 if jet[0] else 1, 3)


class Space:
    """`components` continuous fields of one order, numbered by scikit-fem."""

    def __init__(self, mesh: MappedMesh, order: int, components: int) -> None:
        self.mesh, self.components = mesh, components
        self.shapes = quad_shapes(order)
        self.layout = numbering(mesh.topology, order, components)
        self.numbering, self.signs = self.layout.scalar, self.layout.signs
        self.size, self.cell_dofs = self.layout.size, self.layout.cell_dofs
        self.scalar_size = self.size // components
        self.x, self._jacobian = mesh.locate(mesh.cells, self.shapes.points)
        self._transform, determinant = _jet_transform(self._jacobian)
        if not (determinant > 0).all():
            raise ValueError("the mesh has an inverted cell")
        self.dx = determinant * self.shapes.weights
        self._boundaries: dict[str, Boundary] = {}

    def dofs(self, boundary: str, *components: int) -> ndarray:
        """The unknowns of the given components on a named boundary."""
        topology = self.mesh.topology
        facets = topology.boundaries[boundary]
        vertices = self.numbering.nodal_dofs[0, topology.facets[:, facets]]
        scalar = np.array(
            sorted({*vertices.ravel().tolist(), *self.numbering.facet_dofs[:, facets].ravel().tolist()})
        )
        return np.concatenate([scalar + component * self.scalar_size for component in components])

    def matrices(self, tensor: ndarray) -> ndarray:
        """Cell matrices (cells, components, functions, components, functions) of a symmetric form."""
        count, cells = self.shapes.count, len(self.dx)
        transform = self._transform
        weighted = transform.swapaxes(-1, -2) * self.dx[..., None, None]
        result = np.empty((cells, self.components, count, self.components, count))
        for test in range(self.components):
            for trial in range(test + 1):
                coefficients = tensor[test, :, trial]
                local = weighted @ coefficients.transpose(2, 3, 0, 1) @ transform
                # Many forms use a field's slopes only, or its value only; the rest of the jet is skipped.
                rows, columns = (_used(coefficients.any(axis=(other, 2, 3))) for other in (1, 0))
                block = self.shapes.integrate(local[..., rows, columns], rows, columns)
                result[:, test, :, trial] = block
                if trial != test:
                    result[:, trial, :, test] = block.swapaxes(1, 2)
        if self.signs.min() < 0:
            result *= self.signs[:, None, :, None, None] * self.signs[:, None, None, None, :]
        return result

    def vector(self, flux: ndarray) -> ndarray:
        """The assembled linear form."""
        local = ((flux * self.dx).transpose(2, 3, 0, 1) @ self._transform).transpose(2, 0, 3, 1)
        flat = self.shapes.table.reshape(-1, self.shapes.count)
        return self._scatter(self.mesh.cells, local.reshape(*local.shape[:2], -1) @ flat * self.signs)

    def boundary(self, name: str) -> Boundary:
        """Gauss points along a named boundary."""
        if name not in self._boundaries:
            self._boundaries[name] = self._boundary(name)
        return self._boundaries[name]

    def _boundary(self, name: str) -> Boundary:
        cells, sides = self.mesh.sides[name]
        along, weights = gauss_line(self.shapes.order + 2)
        local = side_points(sides, along)
        direction = (CORNERS[:, (sides + 1) % 4] - CORNERS[:, sides])[:, :, None] * weights
        x, jacobian = self.mesh.locate(cells, local)
        jets = self.shapes.on_sides[:, sides] * self.signs[cells, None]
        increments = np.einsum("jcq,jcqn->cqn", direction, jets[1:])
        return Boundary(cells, local, x, np.einsum("ijcq,jcq->icq", jacobian, direction), jets[0], increments)

    def boundary_vector(self, boundary: Boundary, forces: ndarray) -> ndarray:
        """The load of forces (components, sides, points) that act at a boundary's Gauss points."""
        return self._scatter(boundary.cells, np.einsum("fcq,cqn->fcn", forces, boundary.values))

    def amplitudes(self, solution: ndarray, cells: ndarray) -> ndarray:
        """The weight of each shape function (components, cells, functions)."""
        return solution[self.cell_dofs[:, cells]] * self.signs[cells]

    def state(self, solution: ndarray) -> State:
        """The solution at the Gauss points."""
        local = self.amplitudes(solution, self.mesh.cells)[:, None] @ self.shapes.table.swapaxes(1, 2)
        return State(self.x, _global_jets(local, self._jacobian), self._jacobian)

    def state_at(self, solution: ndarray, cells: ndarray, local: ndarray) -> State:
        """The solution at local points, (2, points) or (2, cells, points), of the given cells."""
        x, jacobian = self.mesh.locate(cells, local)
        jets = self.shapes.combine(self.amplitudes(solution, cells), local)
        return State(x, _global_jets(jets, jacobian), jacobian)

    def vertex_values(self, solution: ndarray, point: tuple[float, float]) -> ndarray:
        """Each component's value at the mesh vertex nearest to a point."""
        vertex = np.argmin(np.linalg.norm(self.mesh.topology.p.T - point, axis=1))
        return solution.reshape(self.components, -1)[:, self.numbering.nodal_dofs[0, vertex]]

    def embed(self, coarser: "Space", solution: ndarray) -> ndarray:
        """A solution of lower order on the same mesh, as a member of this space."""
        amplitudes = coarser.amplitudes(solution, self.mesh.cells)
        values = amplitudes @ coarser.shapes.jets(self.shapes.points)[0].T
        result = np.zeros(self.size)
        result[self.cell_dofs] = values @ np.linalg.inv(self.shapes.table[0]).T * self.signs
        return result

    def _scatter(self, cells: ndarray, contributions: ndarray) -> ndarray:
        return np.bincount(self.cell_dofs[:, cells].ravel(), contributions.ravel(), self.size)


def quadratic_form(strains: ndarray, moduli: ndarray) -> ndarray:
    """The tensor of the energy ½ eᵀ D e, for strains e = `strains` · jets.

    `strains` is (strains, components, 3, cells, points) and `moduli` is D, (strains, strains).
    """
    return np.einsum("sficq,sgjcq->figjcq", strains, np.tensordot(moduli, strains, 1))


def apply(tensor: ndarray, jets: ndarray) -> ndarray:
    """The flux that a bilinear form's tensor makes of jets."""
    return np.einsum("figjcq,gjcq->ficq", tensor, jets)
