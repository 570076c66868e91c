"""One solve at one order: cell interiors condensed out, then a sparse factorisation of what is left."""

import numpy as np
from numpy import ndarray
from scipy.sparse import bsr_array, coo_array, csr_array
from scipy.sparse.linalg import splu

from fem.discretisation import tri_element as shapes
from fem.discretisation.quad_element import gauss_line, square_grid
from fem.discretisation.space import State
from fem.mechanics.elasticity import Solid, displacement, von_mises
from fem.post.field import Field, grid_field, joined
from fem.solvers.ordering import elimination_order, halving_codes
from fem.user_mesh.supports import Supports
from meshes.imported.mesh import CORNERS, cell_grid
from meshes.imported.refinement import Subdivision

_BATCH = 2_000_000  # entries of the strain matrices that are held at once


def _global_jets(local: ndarray, jacobian: ndarray) -> ndarray:
    """Jets in x and y from jets in u and v; the Jacobian's last axes broadcast against theirs."""
    (xu, xv), (yu, yv) = jacobian / (jacobian[0, 0] * jacobian[1, 1] - jacobian[0, 1] * jacobian[1, 0])
    value, by_u, by_v = local
    return np.array(np.broadcast_arrays(value, yv * by_u - yu * by_v, xu * by_v - xv * by_u))


class Deformation:
    """The body under a pressure on each edge of its outline.

    Each function has an x and a y unknown, side by side. Those of vertices come first, then those of edges.
    """

    def __init__(
        self, solid: Solid, supports: Supports, mesh: Subdivision, pressures: ndarray, order: int
    ) -> None:
        self.solid, self.order = solid, order
        self.outline = supports.outline
        self.mesh = mesh
        self._count = mesh.vertex_count + (order - 1) * mesh.edge_count
        self._cells = {n: cells for n in CORNERS if len(cells := mesh.cells[mesh.corners == n])}
        self._inside: dict[int, ndarray] = {}  # each cell's inner unknowns, from its outer ones
        stiffness, load = self._stiffness(), self._load(pressures)
        free = self._free_directions(supports)
        on_pins = stiffness[(2 * supports.pins[:, None] + [0, 1]).ravel()]
        stiffness = (free.T @ stiffness @ free).tocsc()
        solution = np.zeros(len(load))
        if free.shape[1]:
            factor = splu(stiffness, "NATURAL", diag_pivot_thresh=0, options={"SymmetricMode": True})
            solution = free @ factor.solve(free.T @ load)
        self._solution, loads = solution.reshape(-1, 2), load.reshape(-1, 2)
        self.unknowns = free.shape[1] + sum(len(m) * m.shape[1] for m in self._inside.values())
        reactions = (on_pins @ solution).reshape(-1, 2) - loads[supports.pins]
        gross = np.abs(loads[: mesh.vertex_count]).sum() or 1.0
        # What each point support carries, as a share of all the load.
        self.pin_shares = np.einsum("pij,pj->pi", supports.by_points[supports.pins], reactions) / gross
        self.largest_movement = float(np.abs(self._solution[: mesh.vertex_count]).max())

    def _edge_functions(self, edges: ndarray) -> ndarray:
        return self.mesh.vertex_count + (self.order - 1) * edges[..., None] + np.arange(self.order - 1)

    def _outer(self, corners: int, cells: ndarray) -> tuple[ndarray, ndarray]:
        """The cells' vertex and edge functions, and the signs that make odd ones agree between neighbours."""
        mesh = self.mesh
        on_edges = self._edge_functions(mesh.edges[cells, :corners]).reshape(len(cells), -1)
        flipped = mesh.reversed[cells, :corners, None] & (np.arange(self.order - 1) % 2 == 1)
        signs = np.c_[np.ones((len(cells), corners)), np.where(flipped, -1.0, 1.0).reshape(len(cells), -1)]
        return np.c_[mesh.vertices[cells, :corners], on_edges], signs

    def _cell_matrices(self, corners: int, cells: ndarray) -> ndarray:
        points, weights, table = shapes.quadrature(corners, self.order)
        x, jacobian = self.mesh.locate(cells, points)
        value, by_x, by_y = _global_jets(table[:, None], jacobian[..., None])
        strains = np.zeros((*value.shape[:2], 4, value.shape[2], 2))
        strains[:, :, 0, :, 0] = strains[:, :, 3, :, 1] = by_x
        strains[:, :, 1, :, 1] = strains[:, :, 3, :, 0] = by_y
        if self.solid.idealisation == "axisymmetric":
            strains[:, :, 2, :, 0] = value / x[0][..., None]
        strains = strains.reshape(*strains.shape[:3], -1)
        area = (jacobian[0, 0] * jacobian[1, 1] - jacobian[0, 1] * jacobian[1, 0]) * weights
        stresses = self.solid.moduli @ strains * (area * self.solid.measure(x))[..., None, None]
        flat = (len(cells), -1, strains.shape[-1])
        return strains.reshape(flat).swapaxes(1, 2) @ stresses.reshape(flat)

    def _stiffness(self) -> csr_array:
        total = csr_array((2 * self._count,) * 2)
        for corners, cells in self._cells.items():
            split = 2 * corners * self.order
            _, points, functions = shapes.quadrature(corners, self.order)[2].shape
            condensed = np.empty((len(cells), split, split))
            inside = self._inside[corners] = np.empty((len(cells), 2 * functions - split, split))
            step = max(_BATCH // (8 * points * functions), 1)
            for batch in (slice(start, start + step) for start in range(0, len(cells), step)):
                matrices = self._cell_matrices(corners, cells[batch])
                inside[batch] = -np.linalg.solve(matrices[:, split:, split:], matrices[:, split:, :split])
                condensed[batch] = matrices[:, :split, :split] + matrices[:, :split, split:] @ inside[batch]
            numbers, signs = (np.repeat(array, 2, axis=1) for array in self._outer(corners, cells))
            condensed *= signs[:, :, None]
            condensed *= signs[:, None, :]
            unknowns = (2 * numbers + np.arange(split) % 2).astype(np.int32)
            rows, columns = np.repeat(unknowns, split, axis=1).ravel(), np.tile(unknowns, split).ravel()
            total += coo_array((condensed.ravel(), (rows, columns)), shape=total.shape).tocsr()
        return total

    def _load(self, pressures: ndarray) -> ndarray:
        rim = self.mesh.rim
        along, weights = gauss_line(self.order + 3)
        low, high = rim.span[:, :, None]
        x, tangent = self.outline.along(rim.parent, low + (high - low) * along)
        pushes = pressures[rim.parent, None] * (high - low) * weights * self.solid.measure(x)
        forces = np.array([-tangent[1], tangent[0]]) * pushes
        functions = np.c_[rim.start, rim.end, self._edge_functions(rim.edges)]
        load = np.zeros((self._count, 2))
        np.add.at(load, functions, (forces @ shapes.line_values(along, self.order)).transpose(1, 2, 0))
        return load.ravel()

    def _free_directions(self, supports: Supports) -> csr_array:
        """A column for each direction in which a function may move, in the order of elimination."""
        rim, held = self.mesh.rim, np.zeros((self._count, 2, 2))
        held[np.c_[rim.start, self._edge_functions(rim.edges)]] = supports.edges[rim.parent, None]
        held[: len(supports.vertices)] = supports.vertices
        sizes, axes = np.linalg.eigh(held)
        turned = bsr_array((axes, np.arange(self._count), np.arange(self._count + 1))).tocsr()
        turned.eliminate_zeros()
        columns = (2 * self._elimination_order()[:, None] + [0, 1]).ravel()
        return turned[:, columns[sizes.ravel()[columns] < 0.5]]

    def _elimination_order(self) -> ndarray:
        mesh = self.mesh
        codes = halving_codes(mesh.locate(mesh.cells, np.full((2, 1), 0.4))[0][:, :, 0])
        cells, sides = np.nonzero(mesh.vertices >= 0)
        functions = np.c_[mesh.vertices[cells, sides], self._edge_functions(mesh.edges[cells, sides])]
        return elimination_order(self._count, functions.ravel(), np.repeat(codes[cells], self.order))

    def state_at(self, cells: ndarray, local: ndarray) -> State:
        """The solution at local points (2, cells, points) of the user's own cells."""
        shape = local.shape[1:]
        pieces, inner = self.mesh.find(np.repeat(cells, shape[1]), local.reshape(2, -1))
        state = self._state(pieces, inner[:, :, None])
        return State(*(a.reshape(*a.shape[:-2], *shape) for a in (state.x, state.jets, state.tangents)))

    def _state(self, cells: ndarray, local: ndarray) -> State:
        x, jacobian = self.mesh.locate(cells, local)
        jets = np.empty((3, 2, *x.shape[1:]))
        for corners, all_cells in self._cells.items():
            if (mine := self.mesh.corners[cells] == corners).any():
                distinct, back = np.unique(cells[mine], return_inverse=True)
                functions, signs = self._outer(corners, distinct)
                outer = (self._solution[functions] * signs[..., None]).reshape(len(signs), -1, 1)
                inner = self._inside[corners][np.searchsorted(all_cells, distinct)] @ outer
                amplitudes = np.concatenate([outer, inner], axis=1).reshape(len(signs), -1, 2)
                table = shapes.jets(
                    corners, self.order, local[:, mine] if local.ndim == 3 else local[:, None]
                )
                jets[:, :, mine] = (table @ amplitudes[back]).transpose(0, 3, 1, 2)
        x[0, np.abs(x[0]) < 1e-10 * self.outline.mesh.size] = (
            0.0  # the hoop strain needs to know the axis exactly
        )
        return State(x, _global_jets(jets, jacobian).swapaxes(0, 1), jacobian)

    def field(self) -> Field:
        count = int(np.clip(200 / np.sqrt(len(self.mesh.cells)), 2, 9))
        grid = square_grid(np.linspace(0, 1, count))
        fields = []
        for corners, cells in self._cells.items():
            state = self._state(cells, cell_grid(corners, grid))
            stress = von_mises(self.solid.stress(state)).reshape(-1, count, count)
            fields.append(grid_field(state.x, displacement(state), stress, "von Mises stress"))
        return joined(fields)
