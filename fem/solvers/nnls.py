"""Frictionless contact between bodies in a row, condensed to the flexibility of their gaps.

The forces f ≥ 0 that leave gaps g₀ + G f ≥ 0, one of each pair being zero, solve a non-negative least-squares
problem. This is Lawson and Hanson's method for it, as in `scipy.optimize.nnls`, but on a banded G and from a
warm start, so that the cost grows gently with the number of bodies.
"""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np
from numpy import ndarray
from scipy.linalg.blas import dsbmv
from scipy.linalg.lapack import dpbsv

from fem.solution import NoEquilibrium

# Relative diagonal regularisation that keeps G positive definite.
_REGULARISATION = 2e-15
_ROUNDING = 2e-15


class Flexibility:
    """How far each gap opens under a unit force in each: symmetric, and kept as its lower band."""

    def __init__(self, band: ndarray) -> None:
        self.band = np.asfortranarray(band)

    @classmethod
    def of_bodies(cls, blocks: Sequence[ndarray], starts: Sequence[int] | ndarray) -> "Flexibility":
        """The sum of each body's own flexibility, whose contacts are numbered on from its start."""
        width = max(map(len, blocks))
        band = np.zeros((width, starts[-1] + len(blocks[-1])), order="F")
        for block, start in zip(blocks, starts, strict=True):
            size = len(block)
            # Read with rows one longer, a padded matrix has its diagonals in columns.
            skewed = np.zeros(size * (2 * size + 1))
            skewed[: 2 * size * size].reshape(size, -1)[:, :size] = block
            band[:size, start : start + size] += skewed.reshape(size, -1)[:, :size].T
        return cls(band)

    def without_first(self) -> "Flexibility":
        """That of the other gaps, where the first force is a known load."""
        return Flexibility(self.band[:, 1:])

    def __matmul__(self, forces: ndarray) -> ndarray:
        return dsbmv(len(self.band) - 1, 1.0, self.band, forces, lower=1)

    def closing(self, gaps: ndarray, touching: ndarray) -> ndarray:
        """The forces, of either sign, that close the `touching` gaps."""
        forces, index, width = np.zeros(len(gaps)), touching.nonzero()[0], len(self.band)
        if not (count := len(index)):
            return forces
        reach = (index.searchsorted(index + width) - np.arange(count)).max()
        padded = np.concatenate([index, np.full(reach, len(gaps) + width)])
        # Row k is a view of the contacts from the k-th on.
        onward = np.ndarray((count, reach), padded.dtype, padded, strides=2 * padded.strides)
        band = self.band.T.take(onward + (index * (width - 1))[:, None], mode="clip")
        np.copyto(band, 0.0, where=onward >= (index + width)[:, None])
        diagonal = band[:, 0].copy()
        for attempt in range(8):
            band[:, 0] = diagonal * (1 + _REGULARISATION * 4**attempt)
            _, forces[index], failed = dpbsv(band.T, -gaps[index], lower=1)
            if not failed:
                return forces
        raise NoEquilibrium("the contact forces are lost in rounding")


def contact_forces(flexibility: Flexibility, gaps: ndarray, guess: ndarray | None = None) -> ndarray:
    """The pressing forces that keep every gap from closing past zero; `gaps` are those without any force."""
    forces = np.zeros(len(gaps)) if guess is None else np.maximum(guess, 0.0)
    forces = _descend(flexibility, gaps, forces, forces > 0)
    scale = np.sqrt(flexibility.band[0])
    tried = set()
    for _ in range(100 + 10 * len(gaps)):
        noise = _ROUNDING * (np.abs(gaps) + scale * (scale * forces).max())
        overlap = np.where(forces > 0, 0.0, -(gaps + flexibility @ forces) - noise) / scale
        # The energy falls at every step, so only rounding can bring a set of contacts back.
        touching = np.packbits(forces > 0).tobytes()
        if overlap.max() <= 0 or touching in tried:
            return forces
        tried.add(touching)
        beside = np.concatenate([[0.0], overlap, [0.0]])
        deepest = (overlap > 0) & (overlap >= beside[:-2]) & (overlap >= beside[2:])
        forces = _descend(flexibility, gaps, forces, (forces > 0) | deepest)
    raise NoEquilibrium("the places of contact did not settle")


def _descend(flexibility: Flexibility, gaps: ndarray, forces: ndarray, touching: ndarray) -> ndarray:
    """Forces of less energy that close some of the `touching` gaps, and pull at none."""
    target = flexibility.closing(gaps, touching)
    if target.min() >= 0:
        return target
    # Letting go of all that pull at once is quick, and nearly always a descent.
    while target.min() < 0:
        target = flexibility.closing(gaps, target > 0)
    if (target - forces) @ (gaps + flexibility @ ((target + forces) / 2)) < 0:
        return target
    return without_pulling(partial(flexibility.closing, gaps), forces, touching)


def _least_nearby(values: ndarray, reach: int) -> ndarray:
    padded = np.concatenate([np.full(reach, np.inf), values, np.full(reach, np.inf)])
    return np.min([padded[start : start + len(values)] for start in range(2 * reach + 1)], axis=0)


def without_pulling(
    closing: Callable[[ndarray], ndarray], forces: ndarray, touching: ndarray, reach: int | None = None
) -> ndarray:
    """From pressing `forces` toward those that close the `touching` gaps, releasing contacts that would pull.

    Releasing the first to pull, one at a time, always lowers the energy. With a `reach`, the first among
    that many neighbours on either side goes too, which is far quicker and nearly always a descent.
    """
    touching = touching.copy()
    while (pulling := (target := closing(touching)) < 0).any():
        steps = np.divide(forces, forces - target, np.full(len(forces), np.inf), where=pulling)
        forces = np.maximum(forces + steps.min() * (target - forces), 0.0)
        touching &= ~pulling | (steps > (_least_nearby(steps, reach) if reach else steps.min()))
    return target
