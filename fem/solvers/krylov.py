"""An iterative solve, for a system that is known only by its product with a vector."""

from collections.abc import Callable

from numpy import ndarray
from scipy.sparse.linalg import LinearOperator, gmres

from fem.solution import NoEquilibrium


def solve_iteratively(product: Callable[[ndarray], ndarray], load: ndarray) -> ndarray:
    """By GMRES, for a system near the identity."""
    system = LinearOperator((len(load),) * 2, product, dtype=float)
    solution, failed = gmres(system, load, rtol=1e-12, restart=300, maxiter=4)
    if failed:
        raise NoEquilibrium("the steady vibration was not found; more damping or another speed may help")
    return solution
