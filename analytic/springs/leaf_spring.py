"""Redtenbacher's spring of untapered leaves that press on each other at their tips only.

Die Gesetze des Lokomotiv-Baues, ch. VII, Gleichgewichts-Verhältnisse eines Federwerkes mit nicht zugespitzten
Endstücken. Leaves are listed from the top, longest first; `load` is on each end of the top leaf.
"""

from collections.abc import Sequence

import numpy as np
from numpy import ndarray

from analytic.steps import step

Lengths = Sequence[float]


def tip_forces(half_lengths: Lengths, thicknesses: Lengths, load: float) -> ndarray:
    """P₁ … Pₙ from eq. 15: each tip sinks as far as the leaf above it.

    The matrix is positive definite and negative off its diagonal, so no force can come out as a pull.
    """
    lengths, softness = np.asarray(half_lengths, float), np.asarray(thicknesses, float) ** -3.0
    coupling = lengths[1:] ** 2 * (lengths[1:] - 3 * lengths[:-1]) * softness[:-1]
    own = 2 * lengths[1:] ** 3 * (softness[:-1] + softness[1:])
    if not len(own):
        return step("tip force", np.array([load]))
    matrix = np.diag(own) + np.diag(coupling[1:], 1) + np.diag(coupling[1:], -1)
    known = np.append(-coupling[0] * load, np.zeros(len(own) - 1))
    return step("tip force", np.append(load, np.linalg.solve(matrix, known)))


def deflection(
    half_lengths: Lengths, thicknesses: Lengths, width: float, load: float, modulus: float
) -> float:
    """f = 2 [2 P₁ l₁³ − P₂ l₂² (3 l₁ − l₂)]/(b E δ₁³). Eq. 19."""
    first, second = (*half_lengths, 0.0)[:2]
    support = (*tip_forces(half_lengths, thicknesses, load), 0.0)[1]
    bending = 2 * load * first**3 - support * second**2 * (3 * first - second)
    return 2 * bending / (width * modulus * thicknesses[0] ** 3)


def leaf_root_stresses(half_lengths: Lengths, thicknesses: Lengths, width: float, load: float) -> ndarray:
    """Each leaf's stress at the buckle, 6 (Pₖ lₖ − Pₖ₊₁ lₖ₊₁)/(b δₖ²), as a magnitude. Eq. 20."""
    moments = tip_forces(half_lengths, thicknesses, load) * half_lengths
    return 6 * np.abs(moments - np.append(moments[1:], 0.0)) / (width * np.asarray(thicknesses) ** 2)


def root_stress(half_lengths: Lengths, thicknesses: Lengths, width: float, load: float) -> float:
    """The largest stress at the buckle, which he takes for the largest anywhere."""
    return leaf_root_stresses(half_lengths, thicknesses, width, load).max()


def leaf_peak_stresses(half_lengths: Lengths, thicknesses: Lengths, width: float, load: float) -> ndarray:
    """The larger of each leaf's root stress and that over the next tip, 6 Pₖ (lₖ − lₖ₊₁)/(b δₖ²).

    These are his own moments. He overlooks that they rise outward wherever Pₖ₊₁ exceeds Pₖ.
    """
    moments = -np.diff(half_lengths, append=0.0) * tip_forces(half_lengths, thicknesses, load)
    over_tip = 6 * moments / (width * np.asarray(thicknesses) ** 2)
    return np.maximum(leaf_root_stresses(half_lengths, thicknesses, width, load), over_tip)


def peak_stress(half_lengths: Lengths, thicknesses: Lengths, width: float, load: float) -> float:
    """The largest stress that his tip forces cause anywhere."""
    return float(leaf_peak_stresses(half_lengths, thicknesses, width, load).max())


def full_length_count(half_lengths: Lengths) -> int:
    return int(np.isclose(half_lengths, half_lengths[0], rtol=1e-9, atol=0).sum())


def textbook_stress(
    half_length: float, thickness: float, width: float, load: float, full: int, graduated: int
) -> float:
    """σ = 18PL/(bδ² (3n_f + 2n_g)) in the full-length leaves, and two thirds of that in the graduated ones.

    Not in the source. The full-length leaves bend as one plain cantilever and the others as a triangular one.
    """
    return (18 if full else 12) * load * half_length / (width * thickness**2 * (3 * full + 2 * graduated))


def textbook_deflection(
    half_length: float, thickness: float, width: float, load: float, full: int, graduated: int, modulus: float
) -> float:
    """f = 12PL³/(E bδ³ (3n_f + 2n_g)), at which the two cantilevers sink alike."""
    return 12 * load * half_length**3 / (modulus * width * thickness**3 * (3 * full + 2 * graduated))
