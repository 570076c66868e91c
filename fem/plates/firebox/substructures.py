"""A stayed wall built of a few condensed superelements.

The wall is a grid of tiles: a field round each stay, and a ring of rim tiles half as wide. On the lattice a
tile runs from 0 to 4 each way, with its stay, or the wall's edge, at 2. Odd coordinates lie between the lines.
"""

from dataclasses import dataclass
from itertools import pairwise, product
from typing import NamedTuple, Protocol

import numpy as np
from numpy import ndarray

from fem import assemble
from fem.discretisation.assembly import Operator, discontinuous
from fem.discretisation.basis import Basis, quad_basis
from fem.mechanics.mindlin_plate import Plate, lateral_pressure
from fem.solvers.substructuring import EVEN, MIRRORS, Placed, Superelement, lattice_unknowns, merged
from meshes.plates.firebox_wall import Layout
from meshes.structured.mapped import MappedMesh

TILE = 4
_TURNS_WITH = np.array([EVEN, 0, 1])  # deflection, slope along x, slope along y


@dataclass(frozen=True)
class Construction:
    """What walls of any size share. The two sheets move as mirror images, so a stay's middle stands still."""

    sheet: Plate
    pitch_x: float
    pitch_y: float
    stay_diameter: float
    stay_length: float
    stay_modulus: float
    edge: str

    @property
    def stay_area(self) -> float:
        return np.pi * self.stay_diameter**2 / 4

    @property
    def stay_stiffness(self) -> ndarray:
        """Against the deflection and the two slopes of the stay's end."""
        gyration = self.stay_diameter**2 / 16
        return self.stay_modulus * self.stay_area / (self.stay_length / 2) * np.array([1, gyration, gyration])

    def held_on(self, basis: Basis, side: str, top: str) -> ndarray:
        """The unknowns that the wall's edges hold: those at constant x, and those at constant y."""
        clamped = self.edge == "clamped"
        return np.union1d(basis.dofs_on(side, 0, 2, *[1] * clamped), basis.dofs_on(top, 0, 1, *[2] * clamped))


class Tiles(Protocol):
    def tile(self, rim: tuple[bool, bool], broken: bool) -> list[Placed]:
        """The parts of a field, or of a tile that is the far rim along x or y."""


class Cell(NamedTuple):
    """A condensed cell. Its `free` functions are its first unknowns; `tied` ones follow the stay's end."""

    superelement: Superelement
    free: ndarray
    tied: ndarray
    ties: ndarray

    def amplitudes(self, values: ndarray) -> ndarray:
        """The weights (functions of all components, uses) that the superelement's unknowns stand for."""
        result = np.zeros((len(self.free), values.shape[1]))
        order = np.flatnonzero(self.free)
        result[order] = values[: len(order)]
        result[self.tied] = self.ties @ values[len(order) :]
        return result


class CellLibrary:
    """The cells of `meshes.plates.firebox_wall.wall_corner` under unit pressure, and the quarter tiles they make."""

    def __init__(self, construction: Construction, mesh: MappedMesh, order: int) -> None:
        self.construction = construction
        self.basis = basis = quad_basis(mesh, order, 3)
        self._half = np.array([[construction.pitch_x], [construction.pitch_y]]) / 2
        self._stay_end = np.array([basis.N + np.arange(3), [2] * 3, [2] * 3, _TURNS_WITH])
        # A cell's own functions first, since they are condensed out first.
        self.order = np.roll(np.arange(basis.Nbfun), basis.elem.interior_dofs)
        self.cells = self._cells()
        centres = mesh.topology.p[:, mesh.topology.t].mean(axis=1)
        self.in_rim = centres > self._half
        self.quarters = {rim: self._quarter(rim) for rim in product((False, True), repeat=2)}
        # The membrane forces pass through the stay's end too, and work on its tilt.
        tilt = construction.stay_area * np.array([0.0, *construction.sheet.membrane])
        self.stay = Superelement(self._stay_end, np.diag(construction.stay_stiffness + tilt), np.zeros(3), 0)
        # Water enters the fracture and presses on the stub.
        self.stub = Superelement(self._stay_end, np.diag(tilt), np.array([construction.stay_area, 0, 0]), 0)

    def _rigid_end(self) -> ndarray:
        """The unknowns on the stay's circle (unknowns, 3) when its end moves and tilts as a rigid body."""
        basis, circle = self.basis, self.basis.face("stay")
        rigid, (vertices, along_x, along_y) = np.zeros((basis.N, 3)), basis.nodal_dofs
        rigid[vertices, 0] = rigid[along_x, 1] = rigid[along_y, 2] = 1.0
        rigid[vertices, 1:] = basis.mesh.p.T
        # Along the arc x and y are no polynomials, so the edge functions are fitted to them.
        (part,) = circle.shape_functions.parts
        for facet, dofs, values, x in zip(
            circle.find, part.dofs[..., 0], part.global_table()[0], circle.x.swapaxes(0, 1), strict=True
        ):
            fitted = np.isin(dofs, basis.facet_dofs[:, facet])
            missing = x.T - values[:, :4] @ rigid[dofs[:4], 1:]
            rigid[dofs[fitted], 1:] = np.linalg.lstsq(values[:, fitted], missing)[0]
        return rigid

    def _cells(self) -> list[Cell]:
        basis = self.basis
        held, on_stay = np.zeros((2, basis.N), dtype=bool)
        held[self.construction.held_on(basis, "side", "top")] = on_stay[basis.dofs_on("stay", 0, 1, 2)] = True
        unknowns, rigid = lattice_unknowns(basis, 2 * self._half[:, 0], _TURNS_WITH), self._rigid_end()
        matrices = Operator(self.construction.sheet.stiffness, basis).cell_matrices()
        loads = assemble(lateral_pressure, discontinuous(basis), pressure=1.0).reshape(basis.nelems, -1)
        inner, cells = basis.elem.interior_dofs, []
        for cell, (matrix, load) in enumerate(zip(matrices, loads, strict=True)):
            dofs = basis.element_dofs[self.order, cell]
            tied, free = on_stay[dofs], ~(on_stay | held)[dofs]
            end = self._stay_end[:, : 3 * tied.any()]
            ties = rigid[dofs[tied], : end.shape[1]]
            reduce = (self.order[free], self.order[tied], ties)
            stiffness = _reduced(_reduced(matrix, *reduce).T, *reduce)
            mine = np.hstack([unknowns[:, dofs[free]], end])
            cells.append(
                Cell(Superelement(mine, stiffness, _reduced(load, *reduce), inner), free, tied, ties)
            )
        return cells

    def _quarter(self, rim: tuple[bool, ...]) -> Superelement:
        mine = np.flatnonzero(np.equal(self.in_rim.T, rim).all(axis=1))
        origin = (-TILE * rim[0], -TILE * rim[1])
        parts = [Placed(self.cells[cell].superelement, origin) for cell in mine]
        return merged(parts, lambda unknowns: (unknowns[1:3] % 2 == 0).any(axis=0))

    def tile(self, rim: tuple[bool, bool], broken: bool) -> list[Placed]:
        mirrors = [(x, y) for x, y in MIRRORS if not (rim[0] and x < 0) and not (rim[1] and y < 0)]
        parts = [Placed(self.quarters[rim], (TILE * (x < 0), TILE * (y < 0)), (x, y)) for x, y in mirrors]
        return parts if any(rim) else [*parts, Placed(self.stub if broken else self.stay)]

    def amplitudes(self, cell: int, values: ndarray) -> ndarray:
        """A cell's unknowns (uses, functions, 3), from those of its superelement."""
        return self.cells[cell].amplitudes(values)[np.argsort(self.order)].T.reshape(values.shape[1], -1, 3)


def _reduced(rows: ndarray, free: ndarray, tied: ndarray, ties: ndarray) -> ndarray:
    return np.concatenate([rows[free], ties.T @ rows[tied]])


def assembled(
    library: Tiles, layout: Layout, known: dict[Layout, Superelement], at: tuple[int, int] = (0, 0)
) -> Placed:
    """Nested dissection, in which rectangles that are alike or mirror images are condensed only once."""
    image, mirror = max((layout.mirrored(mirror), mirror) for mirror in MIRRORS)
    width, height = (len(line) for line in image.kinds)
    if image not in known:
        if width == height == 1:
            parts = library.tile((bool(image.kinds[0][0]), bool(image.kinds[1][0])), bool(image.broken))
        else:
            parts = _halves(library, image, known)
        size = TILE * np.array([[width], [height]])
        known[image] = merged(parts, lambda unknowns: (unknowns[1:3] % size == 0).any(axis=0))
    origin = (TILE * (at[0] + width * (mirror[0] < 0)), TILE * (at[1] + height * (mirror[1] < 0)))
    return Placed(known[image], origin, mirror)


def _halves(library: Tiles, layout: Layout, known: dict[Layout, Superelement]) -> list[Placed]:
    """Two equal halves across the longer side, and the odd line of tiles between them."""
    width, height = (len(line) for line in layout.kinds)
    longer = max(width, height)
    cuts = sorted({0, longer // 2, longer - longer // 2, longer})
    across, up = (cuts, [0, height]) if width >= height else ([0, width], cuts)
    return [
        assembled(library, layout.cut((left, bottom), (right, top)), known, (left, bottom))
        for (left, right), (bottom, top) in product(pairwise(across), pairwise(up))
    ]
