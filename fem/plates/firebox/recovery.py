"""A solved wall's sheet: many copies of a few cells, searched for peaks and sampled for drawing."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy import ndarray

from fem import Field, assemble
from fem.discretisation.assembly import Operator
from fem.discretisation.basis import Basis
from fem.discretisation.quadrature import square_grid
from fem.discretisation.shape_functions import ShapeFunctions, State, as_field
from fem.mechanics.mindlin_plate import displacement, lateral_pressure
from fem.plates.firebox.substructures import TILE, CellLibrary, Construction
from fem.post.maximise import Peak, maximise
from fem.post.peaks import Measure
from fem.solution import Body
from fem.solvers.substructuring import Copies, Superelement
from meshes.field import grid_field
from meshes.mapping import ExactMapping
from meshes.structured.mapped import CORNERS, joined_cells


@dataclass(frozen=True)
class Patches:
    """Copies of a basis's `cells`, each with the weights (patches, functions, 3) of its own mirror image's functions.

    A cell's point x lies on the wall at `origins` + `mirrors` · x, both (2, patches).
    """

    basis: Basis
    cells: ndarray
    amplitudes: ndarray
    origins: ndarray
    mirrors: ndarray

    @classmethod
    def of(cls, library: CellLibrary, leaves: Mapping[Superelement, Copies], pressure: float) -> "Patches":
        own = [cell.superelement for cell in library.cells]
        used = {index: leaves[each] for index, each in enumerate(own) if each in leaves}
        cells = np.concatenate([np.full(copies.values.shape[1], index) for index, copies in used.items()])
        weights = np.concatenate([library.amplitudes(index, copies.values) for index, copies in used.items()])
        if (signs := library.basis.shape_functions.parts[0].scales) is not None:
            weights *= signs[cells, :, None]
        origins = np.hstack([copies.origins for copies in used.values()])
        mirrors = np.hstack([copies.mirrors for copies in used.values()])
        pitches = np.array([[library.construction.pitch_x], [library.construction.pitch_y]])
        # The mesh's origin and the wall's corner are both at 2 on their lattices.
        places = (origins + 2 * mirrors - 2) / TILE * pitches
        return cls(library.basis, cells, pressure * weights, places, mirrors)

    def _unmirrored(self, patches: ndarray, local: ndarray) -> tuple[ndarray, ndarray]:
        """Positions on the wall, and the Jacobians of the cells that the patches copy."""
        mesh, cells = self.basis.geometry, self.cells[patches]
        if local.ndim == 2:
            x, jacobian = (array[..., cells, :] for array in mesh.locate(mesh.cells, local))
        else:
            x, jacobian = mesh.locate(cells, local)
        return self.origins[:, patches, None] + self.mirrors[:, patches, None] * x, jacobian

    def state(self, patches: ndarray, local: ndarray) -> State:
        """Positions on the wall, and the solution in each cell's own mirror image."""
        x, jacobian = self._unmirrored(patches, local)
        (part,) = ShapeFunctions(self.basis, self.cells[patches], local, jacobian).parts
        return State(x, as_field(part.terms(self.amplitudes[patches]), part.shapes, True), jacobian)

    def before(self, limits: ndarray) -> ndarray:
        """The patches whose middles lie below both limits (2)."""
        middles = self.origins + self.mirrors * self.basis.x.mean(axis=-1)[:, self.cells]
        return np.flatnonzero((middles < limits[:, None]).all(axis=0))

    def peaks(self, searched: ndarray, *measures: Measure) -> list[Peak]:
        """The largest value in these patches of each measure, which no mirror may change."""
        scans: list[State] = []

        def search(measure: Measure) -> Peak:
            def evaluate(chosen: ndarray, local: ndarray) -> tuple[ndarray, ndarray]:
                if local.ndim == 2 and not scans:
                    scans.append(self.state(searched, local))
                state = scans[0] if local.ndim == 2 else self.state(searched[chosen], local)
                return measure(state), state.x

            return maximise(evaluate, len(searched), 2, rivals=len(searched))  # a wall has many near ties

        return list(map(search, measures))

    def field(self, stress: Measure, name: str) -> Field:
        count = int(np.clip(130 / np.sqrt(len(self.cells)), 3, 13))
        state = self.state(np.arange(len(self.cells)), square_grid(np.linspace(0, 1, count)))
        return grid_field(state.x, displacement(state), stress(state).reshape(-1, count, count), name)

    def locate(self, cells: ndarray, local: ndarray) -> tuple[ndarray, ndarray]:
        x, jacobian = self._unmirrored(cells, local)
        return x, self.mirrors[:, None, cells, None] * jacobian

    @cached_property
    def topology(self) -> Any:
        """The whole wall, with the boundaries `stay`, `side` (at constant x) and `top` (at constant y)."""
        sides = {}
        for name in ("stay", "side", "top"):
            cells, local = self.basis.geometry.sides[name]
            patches, which = np.nonzero(self.cells[:, None] == cells)
            sides[name] = np.array([patches, local[which]])
        return joined_cells(self.locate(np.arange(len(self.cells)), CORNERS)[0], sides)

    def body(self, built: Construction, pressure: float) -> Body:
        """The whole sheet on one basis, loaded by the pressure and by its stays."""
        whole = Basis(self.topology, self.basis.elem, ExactMapping(self), quadrature=self.basis.quadrature)
        (part,), solution = whole.shape_functions.parts, whole.zeros()
        slopes = np.vstack([np.ones(len(self.cells)), self.mirrors]).T[:, None]
        signs = 1.0 if part.scales is None else part.scales[..., None]
        solution[part.dofs] = self.amplitudes * slopes * signs
        load, on_stays = assemble(lateral_pressure, whole, pressure=pressure), whole.dofs_on("stay", 0, 1, 2)
        load[on_stays] = (Operator(built.sheet.stiffness, whole) @ solution)[on_stays]
        return Body(whole, solution, built.sheet.stiffness, load, built.held_on(whole, "side", "top"))
