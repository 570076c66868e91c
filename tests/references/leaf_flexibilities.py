"""A stack of flat leaves from the cantilever's influence function, with contact forces that only push."""

import numpy as np
from scipy.linalg import cholesky, solve_triangular
from scipy.optimize import nnls

from references import Values


def _influence(at: np.ndarray, loaded: np.ndarray) -> np.ndarray:
    """EI times the sag at each of `at` under a unit force at each of `loaded`."""
    near, far = np.minimum.outer(at, loaded), np.maximum.outer(at, loaded)
    return near**2 * (3 * far - near) / 6


def _stack(lengths: list[float], rigidities: np.ndarray, points: int) -> tuple[float, np.ndarray]:
    """The tip's sag and each root's moment for a unit load. A leaf bears at even steps, the last its tip."""
    places = np.concatenate([lengths[:1], *(np.linspace(0, end, points + 1)[1:] for end in lengths[1:])])
    # The load comes first. Each force pushes one leaf down, and the one above it, if any, up.
    below = np.concatenate([[0], np.repeat(np.arange(1, len(lengths)), points)])
    leaves = np.arange(len(lengths))[:, None]
    signs = (below == leaves).astype(float) - (below == leaves + 1)
    flexibility = (signs.T / rigidities) @ signs * _influence(places, places)
    # The forces make the complementary energy least, which its Cholesky factor turns into least squares.
    factor = cholesky(flexibility[1:, 1:])
    contact, _ = nnls(factor, -solve_triangular(factor, flexibility[1:, 0], trans="T"))
    forces = np.append(1.0, contact)
    return flexibility[0] @ forces, signs @ (forces * places)


def leaf_spring(
    half_lengths: list[float], thicknesses: list[float], width: float, load: float, modulus: float, **_: float
) -> Values:
    depths, values = np.array(thicknesses), {}
    for model, points in (("tips", 1), ("contact", 200)):
        sag, moments = _stack(half_lengths, modulus * width * depths**3 / 12, points)
        values["deflection", "models", model] = load * sag
        values["root_stress", "models", model] = load * np.abs(6 * moments / (width * depths**2)).max()
    return values
