"""A curved bar under a moment alone, as a solid in plane stress.

Far from the ends every section stays plane, by symmetry. So the sections are turned against each other about
the centre line, which strains a fibre by (r − R)/r for each unit of turn, and the unknown is what the bar moves
besides. That is small, so a thin bar loses no digits, and it slides freely on both cuts of a quarter ring.
"""

import numpy as np
from numpy import ndarray

from fem.convergence import converge, rising_orders
from fem.discretisation.space import Space, State
from fem.mechanics.elasticity import Solid, displacement
from fem.post.field import Field, grid_field
from fem.post.peaks import peak_on_boundary
from fem.solution import Location, Resolution, Sample, Solution
from fem.solvers.linear import LinearSystem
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

    def imposed_stress(x: ndarray) -> ndarray:
        r = np.hypot(*x)
        cos, sin = x / r
        strain = (1 - radius / r) * np.array([sin**2, cos**2, 0 * r, -2 * sin * cos])
        return np.tensordot(body.moduli, strain, 1)

    def stress(state: State) -> ndarray:
        return body.stress(state) + imposed_stress(state.x)

    def sample(resolution: Resolution) -> Sample:
        space = Space(quarter_ring(radius, depth, resolution.level), resolution.order, 2)
        xx, yy, zero, xy = imposed_stress(space.x)
        load = -space.vector(np.array([[zero, xx, xy], [zero, xy, yy]]))
        fixed = [space.dofs("start", 1), space.dofs("end", 0)]
        solution = LinearSystem(space, body.tensor(space), fixed).solve(load)

        # The moment comes from the energy, which converges twice as fast as the stresses.
        stresses = stress(space.state(solution))
        strains = np.tensordot(np.linalg.pinv(body.moduli), stresses, 1)
        turn = moment / (width * (stresses * strains * space.dx).sum() / (np.pi / 2))

        cells, sides = space.mesh.sides["start"]
        cut = space.state_at(solution, cells, side_points(sides, np.linspace(0, 1, 13)))
        hoop = turn * stress(cut)[1].ravel()
        radial = peak_on_boundary(space, solution, lambda at: np.abs(stress(at)[0]), "start")
        values = {
            "inner_stress": abs(hoop[0]),
            "outer_stress": abs(hoop[-1]),
            "radial_stress": abs(turn) * radial.value,
            "rotation": turn * angle,
            "energy": moment * turn * angle / 2,
        }
        share = (radial.point[0] - radius) / depth + 0.5
        locations = {
            "inner_stress": Location("all along the hollow face", (0.0, radius - depth / 2)),
            "outer_stress": Location("all along the outer face", (0.0, radius + depth / 2)),
            "radial_stress": Location(
                f"{share:.0%} of the depth from the hollow face", (0.0, radial.point[0])
            ),
        }

        def draw() -> Field:
            outward = displacement(cut)[0].ravel() - radius
            return _swept(cut.x[0].ravel(), outward, hoop, turn, angle)

        return Sample(values, space.size, draw, locations, scales={"radial_stress": abs(hoop[0])})

    return converge(sample, tolerance, rising_orders(first=5))


def _swept(radii: ndarray, outward: ndarray, hoop: ndarray, turn: float, angle: float) -> Field:
    """The whole bar from one section, as an arch that is held at its crown."""
    from_crown = np.linspace(-angle / 2, angle / 2, 61)[:, None]
    normal = np.array([np.sin(from_crown), np.cos(from_crown)])
    tangent = np.array([np.cos(from_crown), -np.sin(from_crown)])
    moved = outward * normal + radii * from_crown * tangent
    moved[1] -= outward.mean()
    return grid_field(radii * normal, turn * moved, np.tile(hoop, (len(from_crown), 1)), "bending stress")
