"""The short cuts in assembly and solution, each against the general route."""

import numpy as np
import pytest

from fem.discretisation.space import Space
from fem.discretisation.uniform_forms import rectangle_matrices, uniform_matrices
from fem.mechanics.elasticity import Solid
from fem.solvers.linear import Factor, Spring
from meshes.plates.rivet_seam import seam_strip
from meshes.plates.roof_bars import bolted_beam

SHEET = Solid(1.0, 0.3, "plane-stress")


def strip():
    return Space(seam_strip(2, 3, 9, 0, widest=0.8, rings=(0, 0.3, 1)), 5, 2)


def test_uniform_matrices_on_curved_cells():
    space = strip()
    tensor = SHEET.tensor(space)
    np.testing.assert_allclose(uniform_matrices(space, tensor), space.matrices(tensor), atol=1e-11)


def test_a_form_that_varies_is_refused():
    space = strip()
    with pytest.raises(ValueError, match="uniform"):
        uniform_matrices(space, SHEET.tensor(space) * space.x[0])


def test_like_rectangles_share_a_matrix():
    space = Space(bolted_beam(5.0, 1.0, np.arange(4.0), 0.2, "top", 0), 5, 2)
    tensor, fixed = SHEET.tensor(space), [space.dofs("middle", 0, 1)]
    matrices, kinds = rectangle_matrices(space, tensor)
    assert len(matrices) < len(kinds) / 2
    np.testing.assert_allclose(matrices[kinds], space.matrices(tensor), atol=1e-11)
    load = np.random.default_rng(0).normal(size=space.size)
    expected = Factor(space, space.matrices(tensor), fixed).solve(load)
    found = Factor(space, matrices, fixed, kinds=kinds).solve(load)
    np.testing.assert_allclose(found, expected, atol=1e-8 * np.abs(expected).max())


@pytest.mark.parametrize("sprung", [False, True])
def test_boundary_flexibility_is_the_work_of_single_solves(sprung):
    space = strip()
    loads = np.array([SHEET.pressure_load(space, name, 1.0) for name in ("hole", "edge", "midway")])
    spring = Spring(2.0, loads[0] + loads[1]) if sprung else None
    factor = Factor(space, space.matrices(SHEET.tensor(space)), [space.dofs("far", 0, 1)], spring)
    expected = loads @ np.array([factor.solve(load) for load in loads]).T
    np.testing.assert_allclose(factor.boundary_flexibility(loads), expected, rtol=1e-9)
