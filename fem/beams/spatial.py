"""A linear elastic rod along any curve in space, with corners: springs, rings and frames without branches.

The displacement u and the rotation θ are continuous fields on a `Line`, in fixed axes. The strains are
u' + t × θ and θ', with t the tangent. The section's force and moment are unknowns of their own, one degree
lower (a mixed method), so that a slender rod does not lock and any of its compliances may be zero.
Each cell is condensed to a 6 × 6 flexibility, and the cost grows only as the number of cells.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy import ndarray
from scipy.linalg import solve_banded

from fem.discretisation.line_element import Line
from fem.discretisation.quad_element import gauss_line

_BAND = 11  # a node's six movements alternate with a cell's six end loads


class Stations(NamedTuple):
    """Points (..., 3) of the centre line, its derivative by the parameter, and the section's first axis.

    Only the part of `across` that is normal to the centre line counts.
    """

    position: ndarray
    derivative: ndarray
    across: ndarray

    @property
    def axes(self) -> ndarray:
        """The rows (..., 3, 3) are the tangent and the section's two axes."""
        tangent = _unit(self.derivative)
        first = _unit(self.across - tangent * np.vecdot(tangent, self.across)[..., None])
        return np.stack([tangent, first, np.cross(tangent, first)], axis=-2)


# Both take parameters and their cells, of one shape. A compliance is (..., 6), in the section's axes:
# 1/EA, two of 1/(k GA), 1/GJ, and 1/EI about the first and the second axis.
Curve = Callable[[ndarray, ndarray], Stations]
Compliance = Callable[[ndarray, ndarray], ndarray]


def _unit(vectors: ndarray) -> ndarray:
    return vectors / np.sqrt(np.vecdot(vectors, vectors))[..., None]


def polyline(corners: ndarray, across: ndarray) -> Curve:
    """Straight members between corners (n + 1, 3), each with its first axis (n, 3); corner k is at parameter k."""
    chords = np.diff(corners, axis=0)

    def curve(s: ndarray, cells: ndarray) -> Stations:
        return Stations(corners[cells] + (s - cells)[..., None] * chords[cells], chords[cells], across[cells])

    return curve


def carried(arm: ndarray) -> ndarray:
    """The matrices (..., 6, 6) that refer a force and moment, acting at `arm` from a point, to that point."""
    matrix = np.tile(np.eye(6), (*arm.shape[:-1], 1, 1))
    matrix[..., 3:, :3] = np.cross(np.eye(3), arm[..., None, :])
    return matrix


class SpaceRod:
    """A rod on the cells between `breaks` of the curve's parameter. Loads, supports and corners lie on breaks."""

    def __init__(
        self, curve: Curve, compliance: Compliance, breaks: Sequence[float] | ndarray, order: int
    ) -> None:
        self.curve = curve
        self.breaks = np.asarray(breaks, dtype=float)
        self.count = len(self.breaks) - 1
        self.unknowns = 6 * (self.count * order + 1)
        # Every cell is an image of this one, so no operator as wide as the whole rod is ever formed.
        self._cell = Line([0.0, 1.0], order, smooth=False)
        along, weights = gauss_line(order)
        widths = np.diff(self.breaks)[:, None]
        s = self.breaks[:-1, None] + widths * along
        cells = np.broadcast_to(np.arange(self.count)[:, None], s.shape)
        stations = curve(s, cells)
        chord = stations.derivative * widths[..., None]

        turning = carried(chord) - np.eye(6)
        strain = np.einsum("qf,ij->qifj", self._cell.operator(1, along), np.eye(6)) - np.einsum(
            "qf,cqji->cqifj", self._cell.operator(0, along), turning
        )
        # With its start held, a cell has as many strains at its Gauss points as it has unknowns.
        start, self._end = self._cell.node_dofs[0]
        self._free = np.delete(np.arange(order + 1), start)
        self._start = start
        shapes = np.linalg.inv(strain[:, :, :, self._free].reshape(self.count, 6 * order, 6 * order))
        at_end = 6 * int(np.flatnonzero(self._free == self._end)[0])
        # By virtual work, the end's rows are also the weighted section loads under unit loads on the end.
        sections = shapes[:, at_end : at_end + 6].swapaxes(1, 2).reshape(self.count, order, 6, 6)
        axes = np.zeros((*s.shape, 6, 6))
        axes[..., :3, :3] = axes[..., 3:, 3:] = stations.axes
        length = np.linalg.norm(chord, axis=-1) / weights
        yielding = (compliance(s, cells) * length[..., None])[..., None] * (axes @ sections)
        strains = (axes.swapaxes(-1, -2) @ yielding).reshape(self.count, 6 * order, 6)
        # A cell's other unknowns, from its end loads and from the movement of its start.
        self._by_load = shapes @ strains
        self._by_start = -shapes @ strain[:, :, :, start].reshape(self.count, 6 * order, 6)
        self._flexibility = self._by_load[:, at_end : at_end + 6]
        self._transfer = self._by_start[:, at_end : at_end + 6]

    def solve(self, loads: ndarray, fixed: Sequence[tuple[int, int]]) -> "RodState":
        """The response to forces and moments (breaks, 6, cases), with each (break, component) of `fixed` held."""
        scale = np.abs(self._flexibility).max()
        size = 12 * self.count + 6
        band = np.zeros((2 * _BAND + 1, size))
        node = 12 * np.arange(self.count)[:, None, None]
        down, along = np.indices((6, 6))
        held = np.array([12 * (at % (self.count + 1)) + component for at, component in fixed])
        free = np.ones(size)
        free[held] = 0.0
        for offset, block in ((0, -self._transfer), (6, -self._flexibility / scale), (12, np.eye(6))):
            rows, columns = node + 6 + down, node + offset + along
            band[_BAND + rows - columns, columns] = band[_BAND + columns - rows, rows] = block * free[columns]
        band[_BAND, held] = 1.0
        right = np.concatenate([loads, np.zeros(loads.shape)], axis=1).reshape(size + 6, -1)
        right[:size] = solve_banded((_BAND, _BAND), band, right[:size] * free[:, None], check_finite=False)
        solved = right.reshape(self.count + 1, 12, -1)
        return RodState(self, scale * solved[:, :6], solved[:-1, 6:])

    def interpolate(self, movements: ndarray, end_loads: ndarray, s: ndarray, cells: ndarray) -> ndarray:
        """Displacement and rotation (..., 6, cases) inside cells, from the values on the breaks."""
        others = self._by_load @ end_loads + self._by_start @ movements[:-1]
        amplitudes = np.empty((self.count, self._cell.size, *movements.shape[1:]))
        amplitudes[:, self._start] = movements[:-1]
        amplitudes[:, self._free] = others.reshape(self.count, -1, *movements.shape[1:])
        along = (s - self.breaks[cells]) / np.diff(self.breaks)[cells]
        functions = self._cell.operator(0, along.ravel()).reshape(*s.shape, -1)
        return np.einsum("...f,...fik->...ik", functions, amplitudes[cells])


@dataclass(frozen=True, eq=False)
class RodState:
    """Movements (breaks, 6, cases) and the loads on each cell's far end (cells, 6, cases), in fixed axes."""

    rod: SpaceRod
    movements: ndarray
    end_loads: ndarray

    def movement(self, s: ndarray, cells: ndarray) -> ndarray:
        """Displacement and rotation (..., 6, cases), in fixed axes."""
        return self.rod.interpolate(self.movements, self.end_loads, s, cells)

    def section_loads(self, s: ndarray, cells: ndarray) -> ndarray:
        """Tension, two shear forces, torque and two bending moments (..., 6, cases), in the section's axes.

        They follow by equilibrium from the cell's end loads, which converge twice as fast as its fields.
        """
        here, end = self.rod.curve(s, cells), self.rod.curve(self.rod.breaks[cells + 1], cells)
        loads = carried(end.position - here.position) @ self.end_loads[cells]
        axes = here.axes
        return np.concatenate([axes @ loads[..., :3, :], axes @ loads[..., 3:, :]], axis=-2)
