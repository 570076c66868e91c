"""The batched route against scikit-fem's plain assembly and against exact fields."""

import numpy as np
import pytest
from scipy.optimize import minimize
from scipy.sparse.linalg import spsolve
from skfem import Basis, BilinearForm, condense
from skfem.helpers import dd, ddot

from fem.discretisation.line_element import Line
from fem.discretisation.space import Space
from fem.mechanics.elasticity import Solid
from fem.mechanics.mindlin_plate import Plate
from fem.plain import plain_basis, plate_form, solid_form
from fem.post.peaks import maximise, peak_in_cells
from fem.solution import Buckled
from fem.solvers.linear import LinearSystem
from meshes.plates.stayed_panel import stay_cell
from meshes.structured.mapped import Block, MappedMesh, identity
from meshes.vessels.thick_wall import hemisphere

PLATE = Plate(0.2, 7.0, 0.3, (0.02, 0.005))
SOLIDS = [Solid(7.0, 0.3, kind) for kind in ("plane-stress", "plane-strain", "axisymmetric")]


@pytest.mark.parametrize("body", [PLATE, *SOLIDS], ids=str)
def test_solutions_equal_those_of_the_plain_weak_form(body):
    is_plate = body is PLATE
    mesh = stay_cell(1.0, 2.0, 0.3, 0.1, 0) if is_plate else hemisphere(1.0, 1.5, 0)
    space = Space(mesh, 4, 3 if is_plate else 2)
    fixed = space.dofs("stay" if is_plate else "bore", *range(space.components))
    load = np.random.default_rng(0).normal(size=space.size)
    fast = LinearSystem(space, body.tensor() if is_plate else body.tensor(space), [fixed]).solve(load)

    interleaved = np.arange(space.size).reshape(-1, space.components).T.ravel()
    matrix = (plate_form if is_plate else solid_form)(body).assemble(plain_basis(mesh, 4, space.components))
    matrix, load, plain, free = condense(matrix[interleaved][:, interleaved], load, D=fixed)
    plain[free] = spsolve(matrix, load)
    assert fast == pytest.approx(plain, abs=1e-9 * np.abs(plain).max())


def test_beam_matrix_equals_the_plain_weak_form():
    line = Line([0.0, 0.3, 1.0, 1.2], 6)
    form = BilinearForm(lambda u, v, w: (1 + w.x[0]) * ddot(dd(u), dd(v)))
    plain = form.assemble(Basis(line.mesh, line.element)).toarray()
    fast = line.integral(1 + line.x, line.operator(2), line.operator(2))
    assert fast == pytest.approx(plain, abs=1e-10 * np.abs(plain).max())


def bent_bar(order):
    """Two blocks whose shared edge runs opposite ways, under a pure moment: σxx = y exactly."""
    left = Block(identity, [0, 1], [-1, 0.2, 1], {"u0": "root"})
    right = Block(lambda u, v: (-u, -v), [-2, -1], [-1, -0.2, 1], {"u0": "tip"})
    space, solid = Space(MappedMesh([left, right]), order, 2), Solid(1.0, 0.0, "plane-stress")
    tip = space.boundary("tip")
    load = space.boundary_vector(tip, np.array([tip.x[1] * tip.length, 0 * tip.length]))
    return space, solid, load


def test_edges_that_run_opposite_ways_still_join():
    space, solid, load = bent_bar(5)
    assert (space.signs < 0).any()
    solution = np.random.default_rng(1).normal(size=space.size)
    along = np.linspace(0, 1, 7)
    from_left = space.state_at(solution, np.array([0]), np.array([1 + 0 * along, along]))
    from_right = space.state_at(solution, np.array([3]), np.array([1 + 0 * along, 1 - along]))
    assert from_left.x == pytest.approx(from_right.x)
    assert from_left.jets[:, 0] == pytest.approx(from_right.jets[:, 0])
    solution = LinearSystem(space, solid.tensor(space), [space.dofs("root", 0, 1)]).solve(load)
    assert solid.stress(space.state(solution))[0] == pytest.approx(space.x[1], abs=1e-10)
    assert peak_in_cells(space, solution, lambda at: solid.stress(at)[0]).value == pytest.approx(1.0)


def test_a_lower_order_embeds_exactly():
    coarse, fine = bent_bar(4)[0], bent_bar(7)[0]
    solution = np.random.default_rng(2).normal(size=coarse.size)
    expected = coarse.state_at(solution, coarse.mesh.cells, fine.shapes.points).jets
    assert fine.state(fine.embed(coarse, solution)).jets == pytest.approx(expected, abs=1e-9)


def test_an_indefinite_stiffness_is_buckling():
    space = Space(stay_cell(1.0, 1.0, 0.3, 1.0, 0), 4, 3)
    with pytest.raises(Buckled):
        LinearSystem(space, Plate(0.01, 1.0, 0.3, (-1e-4, 0.0)).tensor(), [space.dofs("stay", 0, 1, 2)])


def test_the_mesh_has_the_exact_area():
    assert Space(stay_cell(1.0, 3.0, 0.4, 0.01, 0), 9, 1).dx.sum() == pytest.approx(
        3 - np.pi * 0.04, rel=1e-11
    )


def test_the_error_falls_exponentially_with_the_order():
    # Lamé: the bore of a sphere with μ = 2, ν = 0 moves (μ³ + 2)/(2 (μ³ − 1)) p r/E.
    errors = []
    for order in (3, 5, 7):
        space, solid = Space(hemisphere(1.0, 1.0, 0), order, 2), Solid(1.0, 0.0, "axisymmetric")
        system = LinearSystem(space, solid.tensor(space), [space.dofs("bottom", 1), space.dofs("axis", 0)])
        solution = system.solve(solid.pressure_load(space, "bore", 1.0))
        errors.append(abs(space.vertex_values(solution, (1, 0))[0] - 5 / 7))
    assert errors[0] > 100 * errors[1] > 1e4 * errors[2]


def test_a_peak_between_samples_is_found():
    def hills(patches, local):
        height = np.array([1.0, 1.0001, 0.5])[patches, None]
        return height - 3 * (local[0] - 0.4137) ** 2 - (local[1] - 0.77) ** 2, local

    peak = maximise(hills, 3, 2)
    assert peak.value == pytest.approx(1.0001, abs=1e-9)
    assert peak.point == pytest.approx((0.4137, 0.77), abs=1e-4)


@pytest.mark.parametrize("dimensions", [1, 2])
def test_random_skewed_peaks_are_found_inside_and_on_the_edge(dimensions):
    rng = np.random.default_rng(dimensions)
    for _ in range(300):
        # Tops anywhere, and many just inside or outside an edge; ridges run at any angle.
        top = np.where(rng.random(dimensions) < 0.5, rng.random(dimensions), rng.normal(0, 0.01, dimensions))
        mix = rng.normal(size=(dimensions, dimensions))
        bend, skew = mix @ mix.T + 0.05 * np.eye(dimensions), rng.uniform(-1, 1, dimensions)

        def hill(local, top=top, bend=bend, skew=skew):
            away = np.moveaxis(local, 0, -1) - top
            return 2 - np.einsum("...i,ij,...j", away, bend, away) * np.exp(away @ skew / 2)

        best = minimize(lambda x: -hill(x), top.clip(0, 1), bounds=[(0, 1)] * dimensions, tol=1e-15)
        found = maximise(lambda _, local: (hill(local), local), 1, dimensions)
        assert found.value == pytest.approx(-best.fun, abs=2e-9)
