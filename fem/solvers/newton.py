"""Newton's method with load steps, for any problem that can state its residual and its tangent."""

from typing import Protocol

import numpy as np
from numpy import ndarray

from fem.solution import NoEquilibrium
from fem.solvers.linear import Solver
from fem.solvers.singular import SingularMatrix

_MOST_ITERATIONS, _MOST_STEPS = 16, 60
_CONTRACTION = 0.3
_ON_THE_WAY = 1e-4  # the accuracy of the load steps before the last


class NonlinearProblem(Protocol):
    def residual(self, solution: ndarray, load: float) -> ndarray:
        """Internal less external forces: zero in equilibrium, but for the reactions."""

    def tangent(self, solution: ndarray, load: float, last_step: ndarray | None) -> Solver:
        """The inverse of the residual's derivative. Raises SingularMatrix where the state is not stable."""


def newton(
    problem: NonlinearProblem, start: ndarray, load: float, accuracy: float, modified: bool = False
) -> ndarray | None:
    """The equilibrium near `start`, or None if the iteration does not find a stable one.

    The `modified` method keeps a tangent for as long as each step is far smaller than the one before.
    """
    solution, step, solve = start, None, None
    for _ in range(_MOST_ITERATIONS):
        unbalanced = -problem.residual(solution, load)
        trial = solve(unbalanced) if modified and solve else None
        if trial is None or step is None or np.abs(trial).max() > _CONTRACTION * np.abs(step).max():
            try:
                solve = problem.tangent(solution, load, step)
            except SingularMatrix:
                return None
            trial = solve(unbalanced)
        step = trial
        solution = solution + step
        if np.abs(step).max() <= accuracy * np.abs(solution).max():
            return solution
    return None


def solve_incrementally(
    problem: NonlinearProblem, unloaded: ndarray, load: float, first_share: float, accuracy: float
) -> ndarray:
    """The equilibrium reached by raising the load in steps, from `first_share` of it."""
    solution, reached, increment = unloaded, 0.0, min(first_share, 1.0)
    for _ in range(_MOST_STEPS):
        share = min(reached + increment, 1.0)
        found = newton(problem, solution, share * load, accuracy if share == 1 else _ON_THE_WAY)
        if found is None:
            if not reached:
                problem.tangent(
                    unloaded, 0.0, None
                )  # if this raises, the matrix is at fault and not the load
            increment = (share - reached) / 4
            if increment < 1e-3 * reached:
                break
        elif share == 1:
            return found
        else:
            solution, increment, reached = found, 3 * (share - reached), share
    raise NoEquilibrium(f"no stable equilibrium was found above {reached:.1%} of the load")
