"""Linear, nonlinear and constrained solvers. Nothing here knows any physics."""
