"""A curved bar under a moment alone, as a solid in plane stress.

Far from the ends every section stays plane, by symmetry. So the sections are turned against each other about
the centre line, which strains a fibre by (r − R)/r for each unit of turn, and the unknown is what the bar moves
besides. That is small, so a thin bar loses no digits, and it slides freely on both cuts of a quarter ring.
"""

from typing import Any

import numpy as np
from numpy import ndarray
from skfem import LinearForm
from skfem.element import DiscreteField
from skfem.helpers import ddot, prod, sym_grad

from fem import Field, assemble, converge, rising_orders, solve_linear
from fem.discretisation.basis import quad_basis
from fem.discretisation.shape_functions import State
from fem.mechanics.elasticity import Solid
from fem.post.peaks import peak_on_boundary
from fem.solution import Location, Resolution, Sample, Solution
from meshes.field import grid_field
from meshes.springs.curved_bar import quarter_ring
from meshes.structured.mapped import side_points


def solid(
    radius: float,
    depth: float,
    width: float,
    angle: float,
    moment: float,
    modulus: float,
    poisson: float,
    tolerance: float,
) -> Solution:
    """A positive moment curves the bar further."""
    body = Solid(modulus, poisson, "plane-stress")

    def imposed_strain(x: ndarray) -> ndarray:
        r = np.hypot(x[0], x[1])
        fibre = np.array([-x[1], x[0]]) / r
        return (1 - radius / r) * prod(fibre, fibre)

    @LinearForm
    def unit_turn(v: DiscreteField, w: Any) -> ndarray:
        return -ddot(body.hooke(imposed_strain(w.x)), sym_grad(v))

    def strain(state: State) -> ndarray:
        return sym_grad(state.u) + imposed_strain(state.x)

    def sample(resolution: Resolution) -> Sample:
        basis = quad_basis(quarter_ring(radius, depth, resolution.level), resolution.order, 2)
        fixed = [basis.dofs_on("start", 1), basis.dofs_on("end", 0)]
        quarter = solve_linear(body.stiffness, basis, assemble(unit_turn, basis), fixed)
        # The moment comes from the energy, which converges twice as fast as the stresses.
        strains = strain(basis.state(quarter.solution))
        turn = moment / (width * (ddot(body.hooke(strains), strains) * basis.dx).sum() / (np.pi / 2))
        cells, sides = basis.geometry.sides["start"]
        cut = quarter.at(cells, side_points(sides, np.linspace(0, 1, 13)))
        hoop = turn * body.hooke(strain(cut))[1, 1].ravel()
        radial = peak_on_boundary(quarter, lambda at: np.abs(body.hooke(strain(at))[0, 0]), "start")
        values = {"inner_stress": abs(hoop[0]), "outer_stress": abs(hoop[-1]), "rotation": turn * angle}
        values |= {"radial_stress": abs(turn) * radial.value, "energy": moment * turn * angle / 2}
        where = f"{(radial.point[0] - radius) / depth + 0.5:.0%} of the depth from the hollow face"
        locations = {
            "inner_stress": Location("all along the hollow face", (0.0, radius - depth / 2)),
            "outer_stress": Location("all along the outer face", (0.0, radius + depth / 2)),
            "radial_stress": Location(where, (0.0, radial.point[0])),
        }

        def draw() -> Field:
            outward = cut.u[0].ravel() - radius
            return _swept(cut.x[0].ravel(), outward, hoop, turn, angle)

        return Sample(values, basis.N, draw, locations, {"radial_stress": abs(hoop[0])}, bodies=[quarter])

    return converge(sample, tolerance, rising_orders(first=5))


def _swept(radii: ndarray, outward: ndarray, hoop: ndarray, turn: float, angle: float) -> Field:
    """The whole bar from one section, as an arch that is held at its crown."""
    from_crown = np.linspace(-angle / 2, angle / 2, 61)[:, None]
    normal = np.array([np.sin(from_crown), np.cos(from_crown)])
    tangent = np.array([np.cos(from_crown), -np.sin(from_crown)])
    moved = outward * normal + radii * from_crown * tangent
    moved[1] -= outward.mean()
    return grid_field(radii * normal, turn * moved, np.tile(hoop, (len(from_crown), 1)), "bending stress")
