"""High-order fields along a line, for beams, rings and rods."""

from collections.abc import Callable, Sequence
from functools import cache

import numpy as np
from numpy import ndarray
from numpy.polynomial import Legendre, Polynomial
from scipy.linalg import cho_factor, cho_solve
from skfem import Element, ElementLinePp, MeshLine
from skfem.assembly import Dofs
from skfem.element import DiscreteField
from skfem.mapping import Mapping
from skfem.refdom import RefLine

from fem.discretisation.quad_element import gauss_line, legendre_table
from fem.post.peaks import Peak, maximise
from fem.solution import Buckled

_HERMITE_CUBICS = ([1, 0, -3, 2], [0, 1, -2, 1], [0, 0, 3, -2], [0, 0, -1, 1])
_SLOPES = [1, 3]


class ElementLineHermiteP(Element):
    """scikit-fem's cubic beam element carried to any order by twice-integrated Legendre bubbles."""

    nodal_dofs = 2
    refdom = RefLine

    def __init__(self, order: int) -> None:
        self.maxdeg, self.interior_dofs = order, order - 3
        self.dofnames = ["u", "u_x"] + ["u"] * self.interior_dofs
        self.doflocs = np.array([[0.0, 0.0, 1.0, 1.0] + [np.nan] * self.interior_dofs]).T
        bubbles = [Legendre.basis(degree, domain=[0, 1]).integ(2, lbnd=0) for degree in range(2, order - 1)]
        self._functions = [*map(Polynomial, _HERMITE_CUBICS), *bubbles]

    def lbasis(self, local: ndarray, index: int) -> tuple[ndarray, ndarray]:
        function = self._functions[index]
        return function(local[0]), function.deriv()(local)

    def gbasis(
        self, mapping: Mapping, local: ndarray, index: int, tind: ndarray | None = None
    ) -> tuple[DiscreteField]:
        width = mapping.detDF(local, tind)
        scale = width if index in _SLOPES else np.ones_like(width)
        value, slope, bend = (self._functions[index].deriv(k)(local[0]) * scale / width**k for k in range(3))
        return (DiscreteField(value, grad=slope[None], hess=bend[None, None]),)


@cache
def _element(order: int, smooth: bool) -> tuple[Element, ndarray]:
    """The element and its functions' Legendre coefficients, which evaluate fast at any point."""
    element = ElementLineHermiteP(order) if smooth else ElementLinePp(order)
    points, _ = gauss_line(order + 1)
    values = np.array([element.lbasis(points[None], index)[0] for index in range(order + 1)])
    return element, np.linalg.solve(legendre_table(points, order, 0)[0], values.T)


class Line:
    """One scalar field on the cells between rising `breaks`; `smooth` makes its slope continuous too.

    An operator is a matrix from the unknowns to a derivative at points, so that a weak form reads
    `line.integral(stiffness, curvature, curvature)`. Put loads and kinks on breaks.
    """

    def __init__(self, breaks: Sequence[float] | ndarray, order: int, smooth: bool = True) -> None:
        self.breaks = np.asarray(breaks, dtype=float)
        self.widths = np.diff(self.breaks)
        self.order = order
        self.mesh = MeshLine(self.breaks)
        self.element, self._coefficients = _element(order, smooth)
        numbering = Dofs(self.mesh, self.element)
        self.size = int(numbering.N)
        self.cell_dofs = numbering.element_dofs.T
        self.node_dofs = numbering.nodal_dofs  # row 0: values at the breaks; row 1, if smooth: slopes
        self._scales = np.ones(self.cell_dofs.shape)
        if smooth:
            self._scales[:, _SLOPES] = self.widths[:, None]
        # Two spare points, for coefficients that vary along a cell.
        along, weights = gauss_line(order + 3)
        self.x = (self.breaks[:-1, None] + self.widths[:, None] * along).ravel()
        self.dx = np.outer(self.widths, weights).ravel()

    def _cell_functions(self, x: ndarray, derivative: int, cells: ndarray | None) -> tuple[ndarray, ndarray]:
        if cells is None:
            cells = np.clip(np.searchsorted(self.breaks, x, side="right") - 1, 0, len(self.widths) - 1)
        width = self.widths[cells]
        table = legendre_table((x - self.breaks[cells]) / width, self.order, derivative)[derivative]
        functions = table @ self._coefficients * self._scales[cells] / width[..., None] ** derivative
        return functions, self.cell_dofs[cells]

    def operator(self, derivative: int = 0, x: ndarray | Sequence[float] | None = None) -> ndarray:
        """The matrix (points, unknowns) of a derivative at `x`, by default at the Gauss points."""
        functions, dofs = self._cell_functions(self.x if x is None else np.asarray(x), derivative, None)
        matrix = np.zeros((len(functions), self.size))
        np.put_along_axis(matrix, dofs, functions, axis=1)
        return matrix

    def evaluate(
        self, solution: ndarray, x: ndarray | float, derivative: int = 0, cells: ndarray | None = None
    ) -> ndarray:
        """A derivative of the solution at `x`. On a break it is the next cell's, unless `cells` says."""
        functions, dofs = self._cell_functions(np.atleast_1d(x), derivative, cells)
        return (functions * solution[dofs]).sum(axis=-1).reshape(np.shape(x))

    def integral(self, coefficient: ndarray | float, test: ndarray, trial: ndarray | None = None) -> ndarray:
        """∫ coefficient · test · trial dx as a matrix, or without `trial` as a load vector."""
        weighted = test.T * (coefficient * self.dx)
        return weighted.sum(axis=1) if trial is None else weighted @ trial

    def peak(self, measure: Callable[[ndarray, ndarray], ndarray]) -> Peak:
        """The largest of `measure(x, cells)`, both sides of every break included."""

        def evaluate(cells: ndarray, along: ndarray) -> tuple[ndarray, ndarray]:
            x = self.breaks[cells, None] + self.widths[cells, None] * along[0]
            return measure(x, np.broadcast_to(cells[:, None], x.shape)), x[None]

        return maximise(evaluate, len(self.widths), 1)


def solve_definite(stiffness: ndarray, load: ndarray, fixed: Sequence[int] | ndarray) -> ndarray:
    """Solve for one load or columns of them, `fixed` held at zero. Raises Buckled unless definite."""
    free = np.setdiff1d(np.arange(len(stiffness)), fixed)
    try:
        factor = cho_factor(stiffness[np.ix_(free, free)], check_finite=False)
    except np.linalg.LinAlgError as error:
        raise Buckled("the compression is past this model's buckling load") from error
    solution = np.zeros(load.shape)
    solution[free] = cho_solve(factor, load[free], check_finite=False)
    return solution
