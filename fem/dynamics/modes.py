"""Buckling loads and natural modes of small models, from dense matrices in shapes of unit stiffness."""

import numpy as np
from numpy import ndarray
from scipy.linalg import eigh


def buckling_load(shapes: ndarray, geometric: ndarray) -> float:
    """The lowest P of K u = P G u."""
    return float(1 / np.linalg.eigvalsh(shapes.T @ geometric @ shapes)[-1])


def natural_modes(shapes: ndarray, mass: ndarray) -> tuple[ndarray, ndarray]:
    """All the rising ω of K u = ω² M u, and their modes as columns of unit stiffness."""
    # Solving for 1/ω² gives the lowest modes to full accuracy; the highest drown in rounding, harmlessly.
    inverse_squares, modes = eigh(shapes.T @ mass @ shapes, check_finite=False)
    inverse_squares = np.maximum(inverse_squares, np.finfo(float).eps ** 2 * inverse_squares[-1])
    return inverse_squares[::-1] ** -0.5, shapes @ modes[:, ::-1]
