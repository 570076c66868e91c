"""A solved wall's sheet: many copies of a few cells, searched for peaks and sampled for drawing."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
from numpy import ndarray

from fem.discretisation.quad_element import square_grid
from fem.discretisation.space import Space, State
from fem.mechanics.mindlin_plate import displacement
from fem.plates.firebox.substructures import TILE, SubstructureLibrary
from fem.post.field import Field, grid_field
from fem.post.peaks import Measure, Peak
from fem.solvers.substructuring import Copies, Superelement

_POINTS = 9
_GRID = square_grid(np.linspace(0, 1, _POINTS))
_MOST_ROUNDS, _FINEST_REACH = 14, 1e-3
_MARGIN = (
    0.08  # more than a grid over the whole cell can miss a peak by; the miss goes with the reach squared
)


@dataclass(frozen=True)
class Patches:
    """Copies of the space's `cells`, each with its amplitudes (3, patches, functions).

    A cell's point x lies on the wall at `origins` + `mirrors` · x, both (2, patches).
    """

    space: Space
    cells: ndarray
    amplitudes: ndarray
    origins: ndarray
    mirrors: ndarray

    @classmethod
    def of(
        cls, library: SubstructureLibrary, leaves: Mapping[Superelement, Copies], pressure: float
    ) -> "Patches":
        used = {
            index: leaves[cell.superelement]
            for index, cell in enumerate(library.cells)
            if cell.superelement in leaves
        }
        cells = np.concatenate([np.full(copies.values.shape[1], index) for index, copies in used.items()])
        weights = np.hstack([library.amplitudes(index, copies.values) for index, copies in used.items()])
        origins = np.hstack([copies.origins for copies in used.values()])
        mirrors = np.hstack([copies.mirrors for copies in used.values()])
        pitches = np.array([[library.construction.pitch_x], [library.construction.pitch_y]])
        # The mesh's origin and the wall's corner are both at 2 on their lattices.
        return cls(
            library.space, cells, pressure * weights, (origins + 2 * mirrors - 2) / TILE * pitches, mirrors
        )

    def only(self, chosen: ndarray) -> "Patches":
        return replace(
            self,
            cells=self.cells[chosen],
            amplitudes=self.amplitudes[:, chosen],
            origins=self.origins[:, chosen],
            mirrors=self.mirrors[:, chosen],
        )

    def before(self, limits: ndarray) -> "Patches":
        """The patches whose middles lie below both limits (2)."""
        topology = self.space.mesh.topology
        middles = topology.p[:, topology.t].mean(axis=1)[:, self.cells]
        return self.only((self.origins + self.mirrors * middles < limits[:, None]).all(axis=0))

    def state(self, local: ndarray) -> State:
        """Positions on the wall, and jets in each cell's own mirror image, at the same points in every patch."""
        x, jacobian = self.space.mesh.locate(self.space.mesh.cells, local)
        jets = self.amplitudes[:, None] @ self.space.shapes.jets(local).swapaxes(1, 2)
        return self._mapped(x[:, self.cells], jacobian[:, :, self.cells], jets)

    def _state_in_each(self, local: ndarray) -> State:
        x, jacobian = self.space.mesh.locate(self.cells, local)
        return self._mapped(x, jacobian, self.space.shapes.combine(self.amplitudes, local))

    def _mapped(self, x: ndarray, jacobian: ndarray, jets: ndarray) -> State:
        (xu, xv), (yu, yv) = jacobian / (jacobian[0, 0] * jacobian[1, 1] - jacobian[0, 1] * jacobian[1, 0])
        value, along_u, along_v = jets.swapaxes(0, 1)
        mapped = np.stack([value, yv * along_u - yu * along_v, xu * along_v - xv * along_u], axis=1)
        return State(self.origins[..., None] + self.mirrors[..., None] * x, mapped, jacobian)

    def peaks(self, *measures: Measure) -> list[Peak]:
        """The largest value of each measure, which must not be negative nor change in a mirror."""
        scan = self.state(_GRID)
        values = np.concatenate([measure(scan) for measure in measures])
        sought, patch = np.divmod(np.arange(len(values)), len(self.cells))
        local = np.broadcast_to(_GRID[:, None], (2, *values.shape))
        reach = np.ones(len(values))
        for _ in range(_MOST_ROUNDS):
            kept = _rivals(values, sought, _MARGIN * reach**1.5)
            best = values[kept].argmax(axis=1)
            centre, sought, patch = local[:, kept, best], sought[kept], patch[kept]
            # On a slanting ridge the peak can lie outside the window, which must then follow it.
            escaping = ((_GRID[:, best] % 1 == 0) & (centre % 1 != 0)).any(axis=0)
            reach = np.minimum(reach[kept] * np.where(escaping, 2, 2 / (_POINTS - 1)), 1.0)
            local = np.clip(centre[..., None] + reach[:, None] * (_GRID[:, None] - 0.5), 0, 1)
            state = self.only(patch)._state_in_each(local)
            values = np.choose(sought[:, None], [measure(state) for measure in measures])
            if reach.max() < _FINEST_REACH:
                break
        found = []
        for number in range(len(measures)):
            mine = np.where(sought[:, None] == number, values, -1.0)
            winner, point = np.unravel_index(mine.argmax(), mine.shape)
            found.append(Peak(float(mine[winner, point]), tuple(state.x[:, winner, point].tolist())))
        return found

    def field(self, stress: Measure, name: str) -> Field:
        count = int(np.clip(130 / np.sqrt(len(self.cells)), 3, 13))
        state = self.state(square_grid(np.linspace(0, 1, count)))
        return grid_field(state.x, displacement(state), stress(state).reshape(-1, count, count), name)


def _rivals(values: ndarray, sought: ndarray, margins: ndarray) -> ndarray:
    """The patches within their margins of their measure's best. A wall has many near ties."""
    kept = []
    for number in np.unique(sought):
        mine = np.flatnonzero(sought == number)
        shares = values[mine] / (values[mine].max() or 1.0)
        near = shares.max(axis=1) >= shares.max() - margins[mine]
        # Of twins one is enough. Equal maxima do not make twins: neighbours share them on their borders.
        marks = shares[near].max(axis=1) + shares[near].mean(axis=1)
        kept.append(mine[near][np.unique(marks.round(12), return_index=True)[1]])
    return np.concatenate(kept)
