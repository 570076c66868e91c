"""Straight beams in one plane. Each coefficient is a number, or a function of the place along the beam."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy import ndarray
from skfem import BilinearForm, LinearForm
from skfem.element import DiscreteField

from fem.discretisation.assembly import Operator, assemble
from fem.discretisation.basis import LineBasis
from fem.solvers.factor import inverse_cholesky

Coefficient = float | Callable[[ndarray], Any]


def _at(coefficient: Coefficient, w: Any) -> Any:
    return coefficient(w.x[0]) if callable(coefficient) else coefficient


def slope(u: DiscreteField) -> ndarray:
    """The first derivative of a field along a line, or of each of its components."""
    return u.grad.reshape(u.shape)


def curvature(u: DiscreteField) -> ndarray:
    """The second derivative."""
    return u.hess.reshape(u.shape)


def euler_bernoulli(rigidity: Coefficient, tension: float = 0.0) -> BilinearForm:
    """A beam-column, on a Hermite basis for its deflection."""

    @BilinearForm
    def bending(u: DiscreteField, v: DiscreteField, w: Any) -> ndarray:
        return _at(rigidity, w) * curvature(u) * curvature(v) + tension * slope(u) * slope(v)

    return bending


def timoshenko(rigidity: Coefficient, shear_rigidity: Coefficient, tension: float = 0.0) -> BilinearForm:
    """A beam-column whose two components are its deflection and its section's rotation."""

    @BilinearForm
    def bending_and_shear(u: DiscreteField, v: DiscreteField, w: Any) -> ndarray:
        (u_slope, u_bend), (v_slope, v_bend) = slope(u), slope(v)
        shear = _at(shear_rigidity, w) * (u_slope - u[1]) * (v_slope - v[1])
        return _at(rigidity, w) * u_bend * v_bend + shear + tension * u_slope * v_slope

    return bending_and_shear


@BilinearForm
def taut_string(u: DiscreteField, v: DiscreteField, _: Any) -> ndarray:
    """The geometric stiffness of a unit tension. On a basis for the rotation, the bending of a unit rigidity."""
    return slope(u) * slope(v)


@BilinearForm
def flexibility(moment: DiscreteField, virtual: DiscreteField, w: Any) -> ndarray:
    """Twice the complementary energy of bending, on a basis for the moment."""
    return moment * virtual / w.rigidity


def mixed_bending(rigidity: Coefficient) -> BilinearForm:
    """Herrmann's mixed form of Euler and Bernoulli's beam, which loses few digits on very short cells.

    The two components are the deflection and the moment. Hold the first at a clamp, and the second at a free end.
    """

    @BilinearForm
    def herrmann(u: DiscreteField, v: DiscreteField, w: Any) -> ndarray:
        (u_slope, u_shear), (v_slope, v_shear) = slope(u), slope(v)
        return -u[1] * v[1] / _at(rigidity, w) - u_slope * v_shear - u_shear * v_slope

    return herrmann


def inertia(mass: Coefficient) -> BilinearForm:
    """Of a deflection, with this mass per length."""

    @BilinearForm
    def translation(u: DiscreteField, v: DiscreteField, w: Any) -> ndarray:
        return _at(mass, w) * u * v

    return translation


def line_load(basis: LineBasis, load: Coefficient) -> ndarray:
    """A force per length along the deflection."""

    @LinearForm
    def work(v: DiscreteField, w: Any) -> ndarray:
        return _at(load, w) * (v[0] if hasattr(basis.elem, "elem") else v)

    return assemble(work, basis)


def dense(form: BilinearForm, basis: LineBasis) -> ndarray:
    """The form's whole matrix."""
    dofs, size = basis.element_dofs.T, int(basis.N)
    places = dofs[:, :, None] * size + dofs[:, None]
    matrices = Operator(form, basis).cell_matrices()
    return np.bincount(places.ravel(), matrices.ravel(), size**2).reshape(size, size)


def unit_stiffness_shapes(form: BilinearForm, basis: LineBasis, pinned: bool) -> ndarray:
    """Columns that span a beam's deflections, and in which its bending stiffness is the identity.

    The beam is clamped at its start, or `pinned` at both ends. Each column bends one cell and carries the rest along
    rigidly. No cell's stiffness is added to another's, so a very short cell costs no digits.
    """
    cells, x, (values, slopes) = np.arange(basis.nelems), basis.breaks, basis.nodal_dofs
    own = inverse_cholesky(Operator(form, basis).cell_matrices()[:, 2:, 2:]).swapaxes(1, 2)
    shapes = np.zeros((basis.N, *own.shape[::2]))
    shapes[basis.element_dofs[2:].T, cells[:, None]] = own
    beyond = (np.arange(len(x))[:, None] > cells)[..., None]
    shapes[values] = beyond * (own[:, 0] + (x[:, None] - x[1:])[..., None] * own[:, 1])
    shapes[slopes] = beyond * own[:, 1]
    if pinned:
        tilt = shapes[values[-1]] / (x[-1] - x[0])
        shapes[values] -= (x - x[0])[:, None, None] * tilt
        shapes[slopes] -= tilt
    return shapes.reshape(basis.N, -1)
