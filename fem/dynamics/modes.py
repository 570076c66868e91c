"""Buckling loads and natural modes of small, dense models.

A form ∫ c (Bu)² dx is passed as its root √(c dx) B, one row for each Gauss point. Factoring the root
loses half as many digits as factoring the matrix, which matters when one cell is far shorter than the rest.
"""

from collections.abc import Sequence

import numpy as np
from numpy import ndarray
from scipy.linalg import eigh, qr, solve_triangular


def unit_stiffness_basis(stiffness_root: ndarray, fixed: Sequence[int] | ndarray) -> ndarray:
    """Columns that span the unknowns, `fixed` held at zero, and in which the stiffness is the identity."""
    size = stiffness_root.shape[1]
    free = np.setdiff1d(np.arange(size), fixed)
    upper = qr(stiffness_root[:, free], mode="r", check_finite=False)[0][: len(free)]
    basis = np.zeros((size, len(free)))
    basis[free] = solve_triangular(upper, np.eye(len(free)), check_finite=False)
    return basis


def buckling_load(basis: ndarray, geometric_root: ndarray) -> float:
    """The lowest P of K u = P G u, from a unit stiffness basis and the root of G."""
    root = geometric_root @ basis
    return float(1 / np.linalg.eigvalsh(root.T @ root)[-1])


def natural_modes(basis: ndarray, mass_root: ndarray) -> tuple[ndarray, ndarray]:
    """All the rising ω of K u = ω² M u, and their modes as columns of unit stiffness."""
    root = mass_root @ basis
    # Solving for 1/ω² gives the lowest modes to full accuracy; the highest drown in rounding, harmlessly.
    inverse_squares, modes = eigh(root.T @ root, check_finite=False)
    inverse_squares = np.maximum(inverse_squares, np.finfo(float).eps ** 2 * inverse_squares[-1])
    return inverse_squares[::-1] ** -0.5, basis @ modes[:, ::-1]
