"""A pile of beams that are clamped at one end and loaded on patches of their faces, on one scikit-fem basis.

Such a beam is statically determinate, so its stiffness matrix is solved by one sweep from the tip and one from the
root. No cell's stiffness is added to another's, and a cell may be a million times shorter than its neighbour.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy import ndarray
from numpy.polynomial import legendre, polynomial
from skfem import LinearForm

from fem.beams.straight import flexibility, taut_string
from fem.discretisation.assembly import Operator, assemble, cached_solve
from fem.discretisation.basis import continuous_basis, line_basis, lines_basis
from fem.discretisation.elements import ElementLineLegendre, ElementLineP, element_of
from fem.discretisation.quadrature import legendre_table
from fem.post.maximise import maximise_each
from fem.solution import Body

_SAME_PLACE = 1e-11  # of the length


class _UnitCell(NamedTuple):
    """Gauss points and weights, and matrices for a cell that is held at its start."""

    x: ndarray
    dx: ndarray
    slopes: ndarray  # from loads on its other unknowns to u' at the points
    unknowns: ndarray  # from u' at the points to those unknowns
    running: ndarray  # from u' to u
    modes: ndarray  # from values to Legendre coefficients
    powers: ndarray  # from those to powers of a coordinate on [−1, 1]


@cached_solve(8)
def _unit_cell(order: int) -> _UnitCell:
    cell = line_basis([0.0, 1.0], element_of(ElementLineP, order), spare_points=1)
    value, slope = cell.shape_functions.parts[0].table[:, 0, :, 1:]
    slopes = np.linalg.solve(Operator(taut_string, cell).cell_matrices()[0, 1:, 1:], slope.T)
    x, count = cell.X[0], len(cell.W)
    powers = np.array([np.pad(legendre.leg2poly([0] * k + [1]), (0, count - 1 - k)) for k in range(count)])
    unknowns, modes = (slopes * cell.W).T, np.linalg.inv(legendre_table(x, count - 1)).T.copy()
    return _UnitCell(x, cell.W, slopes, unknowns, unknowns @ value.T, modes, powers)


def cross(first: ndarray, second: ndarray) -> ndarray:
    """Of plane vectors x + iy."""
    return first.real * second.imag - first.imag * second.real


def _times(field: ndarray, matrix: ndarray) -> ndarray:
    """One product for all cells, which is much quicker than a stack of them."""
    return (field.reshape(-1, field.shape[-1]) @ matrix).reshape(field.shape[:-1] + matrix.shape[1:])


class _Runs:
    """Running sums along the last axis that start afresh in each group, so that no rounding is handed on."""

    def __init__(self, groups: ndarray) -> None:
        self.starts = np.searchsorted(groups, np.arange(groups[-1] + 2))
        self._shape = (groups[-1] + 1, np.diff(self.starts).max() + 1)
        self._slots = self.slots(groups, np.arange(len(groups)))

    def slots(self, groups: ndarray, members: ndarray) -> ndarray:
        return groups * self._shape[1] + members - self.starts[groups]

    def _table(self, values: ndarray, shift: int) -> ndarray:
        table = np.zeros((*values.shape[:-1], self._shape[0] * self._shape[1]), values.dtype)
        table[..., self._slots + shift] = values
        return table.reshape(*values.shape[:-1], *self._shape)

    def before(self, values: ndarray, slots: ndarray | None = None) -> ndarray:
        """The sum of the members before each one, or before each of `slots`."""
        sums = self._table(values, 1).cumsum(axis=-1).reshape(*values.shape[:-1], -1)
        return sums.take(self._slots if slots is None else slots, axis=-1)

    def onward(self, values: ndarray) -> ndarray:
        """The sum of each member and those after it."""
        sums = self._table(values, 0)[..., ::-1].cumsum(axis=-1)[..., ::-1]
        return sums.reshape(*values.shape[:-1], -1).take(self._slots, axis=-1)


class Cantilevers:
    """Beams from 0 to their `lengths`, top first, with cells that end at `breaks`: (beam numbers, places).

    Joint k lies on top of beam k. It is a row of patches, each from one edge to the next, and then a point.
    `joints` gives every edge's joint, and `edges` (2, n) its place on the top face of the beam below and on the
    bottom face of the one above. Joint 0 has none above: give 0 there, where a force does nothing.
    Fields are arrays, real or complex, whose last two axes run over the cells and their Gauss points `x`.
    """

    def __init__(
        self, lengths: ndarray, breaks: tuple[ndarray, ndarray], joints: ndarray, edges: ndarray, order: int
    ) -> None:
        self.lengths, self.edges, self.order, self._unit = lengths, edges, order, _unit_cell(order)
        self._pitch, count = 2 * lengths.max(), len(lengths)
        bearers = np.array([joints, (joints - 1) % count])
        self._divide(np.append(breaks[0], bearers), np.append(breaks[1], edges))
        self._cells, self._joints = _Runs(self.owners), _Runs(joints)
        self.size = order * len(self.owners) + count

        # For each face and cell: the first edge past it, and the share of its own patch that lies beyond x.
        middles = self.starts + self.widths / 2
        facing = np.array([self.owners, (self.owners + 1) % count])
        pairs = zip(self.key(joints, edges), self.key(facing, middles), strict=True)
        ahead = np.array([keys.searchsorted(cells) for keys, cells in pairs])
        self._loaded = ahead < self._joints.starts[facing + 1]
        inside = self._loaded & (ahead > self._joints.starts[facing])
        self._own_edge = np.where(inside, ahead - 1, -1)
        face = np.array([[0], [len(joints)]])
        self._ahead, self._own = ahead * self._loaded + face, (ahead - 1) * inside + face
        start, end = edges.take(self._own), edges.take(self._ahead)
        slope = inside / np.where(inside, end - start, 1.0)
        self._share = ((end[..., None] - self.x) * slope[..., None]).clip(0, 1)
        self._first_cell = self.key(self.owners, middles).searchsorted(self.key(bearers, edges))
        self._first_slot = self._cells.slots(bearers, self._first_cell)

    def _divide(self, owners: ndarray, places: ndarray) -> None:
        rising = np.lexsort((places, owners))
        owners, places = owners[rising], places[rising]
        lengths = self.lengths[owners]
        near = _SAME_PLACE * lengths
        first = np.append(True, owners[1:] > owners[:-1])
        kept = first | (np.append(0.0, places[1:] - places[:-1]) > near) & (places < lengths - near)
        self.owners, self.starts = owners[kept], places[kept]
        self.ends = np.where(np.append(first[kept][1:], True), lengths[kept], np.append(self.starts[1:], 0.0))
        self.widths, self._keys = self.ends - self.starts, self.key(self.owners, self.starts)
        nodes = np.column_stack([self.starts, self.ends]).ravel()  # each cell apart, as the sweeps take them
        element = element_of(ElementLineP, self.order)
        self._basis = lines_basis(np.arange(len(nodes)) // 2, nodes, element, len(self._unit.x))
        self.x, self.dx = self._basis.x[0], self._basis.dx

    def key(self, beams: ndarray, x: ndarray) -> ndarray:
        """A number that rises along each beam and from one to the next, for searching."""
        return beams * self._pitch + x

    def _across(self, rate: ndarray) -> ndarray:
        return _times(rate, self._unit.dx) * self.widths

    def _within(self, rate: ndarray) -> ndarray:
        return _times(rate, self._unit.running) * self.widths[:, None]

    def totals(self, rate: ndarray) -> ndarray:
        """The integral along each beam."""
        return np.add.reduceat(self._across(rate), self._cells.starts[:-1])

    def from_root(self, rate: ndarray) -> ndarray:
        """The field that grows at this rate from zero at the clamp."""
        return self._within(rate) + self._cells.before(self._across(rate))[..., None]

    def from_tip(self, rate: ndarray) -> ndarray:
        """The integral of the rate from each point to the free end."""
        return self._cells.onward(self._across(rate))[..., None] - self._within(rate)

    def balancing(self, work: LinearForm, **parameters: Any) -> ndarray:
        """The moment M for which ∫ M φ' is this work on every rotation φ."""
        loads = assemble(work, self._basis, **parameters)[self._basis.element_dofs.T]
        loads[:, 1] = self._cells.onward(loads[:, 0] + loads[:, 1]) - loads[:, 0]
        return loads[:, 1:] @ self._unit.slopes

    def bodies(self, rates: ndarray) -> list[Body]:
        """Each beam on a basis of its own, with the fields that grow at these rates (components, cells, points)."""
        unknowns, bodies = _times(rates, self._unit.unknowns) * self.widths[:, None], []
        for cells in map(slice, self._cells.starts, self._cells.starts[1:]):
            basis = continuous_basis(np.append(0.0, self.ends[cells]), self.order, len(rates))
            solution = basis.zeros()
            solution[basis.nodal_dofs[:, 1:]] = unknowns[:, cells, 0].cumsum(axis=1)
            solution[basis.interior_dofs] = (
                unknowns[:, cells, 1:].transpose(2, 0, 1).reshape(-1, basis.nelems)
            )
            bodies.append(Body(basis, solution))
        return bodies

    def _beyond(self, forces: ndarray) -> ndarray:
        return self._joints.onward(forces).take(self._ahead) * self._loaded

    def outboard(self, forces: ndarray) -> ndarray:
        """How much of the forces (2, n), each spread evenly on its patch, acts beyond each point."""
        top, bottom = forces.take(self._own)[..., None] * self._share
        return top + bottom + self._beyond(forces).sum(axis=0)[:, None]

    def _by_patch(self, field: ndarray) -> ndarray:
        sums = np.zeros(self.edges.size, field.dtype)
        np.add.at(sums, self._own.ravel(), self._across(field).ravel())
        return sums.reshape(2, -1)

    def patch_means(self, rate: ndarray) -> ndarray:
        """The mean (2, n) of `from_root` on each patch. The rate may be a pair, one for each face."""
        at_edges = self._cells.before(self._across(rate), self._first_slot)
        if rate.ndim == 3:
            at_edges = at_edges[[0, 1], [0, 1]]
        return at_edges + self._by_patch(self._share * rate)

    def flexibilities(
        self, director: ndarray, forces: ndarray, bending: ndarray, shearing: ndarray
    ) -> list[ndarray]:
        """Each beam's flexibility under unit `forces` (2, n) on its patches, the top face's first.

        Forces and the cross-sections' normal `director` are x + iy; `bending` and `shearing` are rigidities.
        A straight beam's moments are quadratic in a cell, so three numbers there hold all their energy.
        """
        # Inboard of its patch, every force's moment is a sum of the same three fields.
        amounts = np.stack([cross(self.patch_means(director), forces), -forces.imag, forces.real], axis=-1)
        place = self.from_root(director)
        shear = self._share * cross(director, forces.take(self._own)[..., None])
        moment = self.from_tip(shear) - self._beyond(self._by_patch(shear))[..., None]
        moments = np.array([np.ones_like(self.x), place.real, place.imag, *moment])
        shears = np.array([np.zeros_like(self.x), -director.real, -director.imag, *shear])
        polynomials = self._basis.with_element(element_of(ElementLineLegendre, 2))
        # Legendre's polynomials are orthogonal in a uniform cell, so its flexibility is diagonal.
        compliance = np.einsum(
            "cii->ci", Operator(flexibility, polynomials, rigidity=bending).cell_matrices()
        )
        in_bending = _times(moments, self._unit.modes[:, :3]) * np.sqrt(compliance)
        in_shear = _times(shears, self._unit.modes[:, :2]) * np.sqrt(compliance[:, :2] * bending / shearing)
        fields = np.concatenate([in_bending, in_shear], axis=-1)
        blocks, firsts = [], np.append(self._joints.starts, self._joints.starts[-1])
        on_patch = np.where(self._own_edge < 0, -1, self._own_edge - firsts[self.owners])
        for beam, (low, high) in enumerate(zip(self._cells.starts, self._cells.starts[1:], strict=False)):
            top, bottom = slice(*firsts[beam : beam + 2]), slice(*firsts[beam + 1 : beam + 3])
            # The last row is a spare one, for cells that lie on no patch.
            own = np.concatenate([amounts[0, top], amounts[1, bottom], np.zeros((1, 3))])
            reach = np.concatenate([self._first_cell[0, top], self._first_cell[1, bottom], [0]]) - low
            rows = own @ fields[:3, low:high].reshape(3, -1)
            np.copyto(rows, 0.0, where=np.arange(rows.shape[1]) >= reach[:, None] * fields.shape[-1])
            by_cell = rows.reshape(len(own), high - low, -1)
            by_cell[on_patch[:, low:high], np.arange(high - low)] = fields[3:, low:high]
            blocks.append(rows[:-1] @ rows[:-1].T)
        return blocks

    def fitted(self, field: ndarray, degree: int | None = None) -> ndarray:
        """A field that may jump between cells, as polynomials (powers, ..., cells) for `at`."""
        kept = slice(None if degree is None else degree + 1)
        # Going by way of Legendre coefficients keeps the digits that one product would lose.
        powers = _times(_times(field, self._unit.modes[:, kept]), self._unit.powers[kept, kept])
        return np.ascontiguousarray(powers.transpose(-1, *range(powers.ndim - 1)))

    def solution(self, rate: ndarray) -> ndarray:
        """`from_root` as polynomials for `at`."""
        powers = self.fitted(self._within(rate), self.order)
        powers[0] += self._cells.before(self._across(rate))
        return powers

    def at(self, powers: ndarray, beams: ndarray, x: ndarray) -> ndarray:
        """Polynomials at places along the numbered beams. On a break they are the next cell's."""
        cells = self._keys.searchsorted(self.key(beams, np.maximum(x, 0.0)), side="right") - 1
        along = 2 * (x - self.starts[cells]) / self.widths[cells] - 1
        values = powers[-1].take(cells, axis=-1)
        for power in powers[-2::-1]:
            values *= along
            values += power.take(cells, axis=-1)
        return values

    def peaks(self, powers: ndarray) -> tuple[ndarray, ndarray]:
        """Each beam's largest magnitude of polynomials (powers, fields, cells), and its place."""

        def evaluate(cells: ndarray, along: ndarray) -> tuple[ndarray, ndarray]:
            values = polynomial.polyval(2 * along[0] - 1, powers[:, :, cells, None], tensor=False)
            return np.abs(values).max(axis=0), (
                self.starts[cells, None] + self.widths[cells, None] * along[0]
            )[None]

        values, places = zip(*maximise_each(evaluate, self._cells.starts, 1, rivals=4), strict=True)
        return np.array(values), np.ravel(places)
