"""A linear elastic rod along any curve in space, with corners: springs, rings and frames without branches.

The displacement u and the rotation θ are six continuous components, in fixed axes. The strains are u' + t × θ
and θ', with t the tangent. The section's force and moment are six more, one degree lower and discontinuous
(Hellinger and Reissner's mixed form), so that a slender rod does not lock and any of its compliances may be zero.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
from numpy import ndarray
from skfem import BilinearForm, Element, ElementComposite
from skfem.element import DiscreteField
from skfem.helpers import cross, dot, mul

from fem.beams.straight import slope
from fem.discretisation.assembly import Operator
from fem.discretisation.basis import line_basis
from fem.discretisation.elements import ElementLineLegendre, ElementLineP, element_of
from fem.solution import Body
from fem.solvers.factor import Factor
from meshes.curves import Curve

# From parameters and their cells, of one shape, to (..., 6), in the section's axes:
# 1/EA, two of 1/(k GA), 1/GJ, and 1/EI about the first and the second axis.
Compliance = Callable[[ndarray, ndarray], ndarray]


def carried(arm: ndarray) -> ndarray:
    """The matrices (..., 6, 6) that refer a force and moment, acting at `arm` from a point, to that point."""
    matrix = np.tile(np.eye(6), (*arm.shape[:-1], 1, 1))
    matrix[..., 3:, :3] = np.cross(np.eye(3), arm[..., None, :])
    return matrix


@cache
def _mixed_element(order: int) -> Element:
    return ElementComposite(element_of(ElementLineP, order, 6), element_of(ElementLineLegendre, order - 1, 6))


class SpaceRod:
    """A rod on the cells between `breaks` of the curve's parameter. Loads, supports and corners lie on breaks."""

    def __init__(
        self, curve: Curve, compliance: Compliance, breaks: Sequence[float] | ndarray, order: int
    ) -> None:
        self.curve, self.breaks, self.count = curve, np.asarray(breaks, dtype=float), len(breaks) - 1
        # With as many Gauss points as the section loads have terms, the ends converge twice as fast.
        self.basis = line_basis(breaks, _mixed_element(order), spare_points=-1)
        self._order, self.unknowns = order, 6 * (self.count * order + 1)

        @BilinearForm
        def mixed_rod(
            u: DiscreteField, loads: DiscreteField, v: DiscreteField, virtual: DiscreteField, w: Any
        ) -> ndarray:
            s = w.x[0]
            cells = self.breaks[1:-1].searchsorted(s)
            stations = curve(s, cells)
            tangent, axes = (
                np.moveaxis(stations.derivative, -1, 0),
                np.moveaxis(stations.axes, (-2, -1), (0, 1)),
            )

            def work(section: DiscreteField, movement: DiscreteField) -> ndarray:
                return dot(section, slope(movement)) + dot(section[:3], cross(tangent, movement[3:]))

            def in_section(section: DiscreteField) -> ndarray:
                return np.concatenate([mul(axes, section[:3]), mul(axes, section[3:])])

            softness = np.moveaxis(np.broadcast_to(compliance(s, cells), (*s.shape, 6)), -1, 0)
            strains = softness * in_section(loads) * np.sqrt(dot(tangent, tangent))
            return work(loads, v) + work(virtual, u) - dot(strains, in_section(virtual))

        self.form = mixed_rod

    def solve(self, loads: ndarray, fixed: Sequence[tuple[int, int]]) -> "RodState":
        """The response to forces and moments (breaks, 6, cases), with each (break, component) of `fixed` held."""
        basis, lowest = self.basis, line_basis(self.breaks, _mixed_element(1))
        # A cell's bubbles pair off with its varying section loads, so both can be condensed out whatever the
        # compliance. That leaves the unknowns of the lowest order: the ends' movements and the mean section loads.
        kept = np.r_[:12, 6 * self._order + 6 : 6 * self._order + 12]
        inner, matrices = np.delete(np.arange(basis.Nbfun), kept), Operator(self.form, basis).cell_matrices()
        rows, others = matrices[:, kept], matrices[:, inner]
        following = -np.linalg.solve(others[:, :, inner], others[:, :, kept])
        condensed = rows[:, :, kept] + rows[:, :, inner] @ following
        held = np.array([basis.nodal_dofs[component, at] for at, component in fixed])
        vectors, solutions = np.zeros((2, basis.N, loads.shape[-1]))
        vectors[basis.nodal_dofs.T] = loads
        factor = Factor(lowest, condensed, held, definite=False)
        outer = factor.solve(vectors[: lowest.N])[lowest.element_dofs.T]
        solutions[basis.element_dofs[kept].T] = outer
        solutions[basis.element_dofs[inner].T] = following @ outer
        return RodState(self, solutions, vectors, held, condensed[:, 6:12] @ outer)


@dataclass(frozen=True, eq=False)
class RodState:
    """Solutions and loads (unknowns, cases), and the loads on each cell's far end (cells, 6, cases), in fixed axes."""

    rod: SpaceRod
    solutions: ndarray
    loads: ndarray
    fixed: ndarray
    end_loads: ndarray

    @property
    def movements(self) -> ndarray:
        """Displacement and rotation (breaks, 6, cases)."""
        return self.solutions[self.rod.basis.nodal_dofs.T]

    def combined(self, amounts: ndarray) -> "RodState":
        """The one case that is this sum of the cases."""
        solutions, loads, end_loads = (
            a @ amounts[:, None] for a in (self.solutions, self.loads, self.end_loads)
        )
        return RodState(self.rod, solutions, loads, self.fixed, end_loads)

    @property
    def body(self) -> Body:
        """In the first case."""
        return Body(self.rod.basis, self.solutions[:, 0], self.rod.form, self.loads[:, 0], self.fixed)

    def movement(self, s: ndarray, cells: ndarray) -> ndarray:
        """Displacement and rotation (points, 6) in the first case."""
        along = (s - self.rod.breaks[cells]) / np.diff(self.rod.breaks)[cells]
        return self.body.at(cells, along[None, :, None]).u[0][:, :, 0].T

    def section_loads(self, s: ndarray, cells: ndarray) -> ndarray:
        """Tension, two shear forces, torque and two bending moments (..., 6, cases), in the section's axes.

        They follow by equilibrium from the cell's end loads, which converge twice as fast as its fields.
        """
        here, end = self.rod.curve(s, cells), self.rod.curve(self.rod.breaks[cells + 1], cells)
        loads = carried(end.position - here.position) @ self.end_loads[cells]
        axes = here.axes
        return np.concatenate([axes @ loads[..., :3, :], axes @ loads[..., 3:, :]], axis=-2)
