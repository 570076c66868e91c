"""Finite-element models in SI floats: one core of scikit-fem forms, and a small model for each part."""

from fem.convergence import converge, halving_cells, rising_orders
from fem.discretisation.assembly import assemble
from fem.post.peaks import peak_in_cells
from fem.post.sampling import sampled_field
from fem.solution import Body, Buckled, Location, NoEquilibrium, Resolution, Sample, Solution
from fem.solvers.linear import solve_linear
from meshes.field import Field, beam_field

__all__ = [
    "Body",
    "Buckled",
    "Field",
    "Location",
    "NoEquilibrium",
    "Resolution",
    "Sample",
    "Solution",
    "assemble",
    "beam_field",
    "converge",
    "halving_cells",
    "peak_in_cells",
    "rising_orders",
    "sampled_field",
    "solve_linear",
]
