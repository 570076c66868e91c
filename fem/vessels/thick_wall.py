"""Thick cylinder and sphere under pressure, as axisymmetric solids."""

import numpy as np
from numpy import ndarray

from fem import Field, converge, sampled_field, solve_linear
from fem.discretisation.basis import Basis, quad_basis
from fem.mechanics.elasticity import Solid, von_mises
from fem.solution import Location, Resolution, Sample, Solution
from meshes.structured.mapped import side_points
from meshes.vessels.thick_wall import cylinder_slice, hemisphere

PROFILE_POINTS = 5


def cylinder(
    inner_radius: float,
    thickness: float,
    pressure: float,
    outer_pressure: float,
    ends: str,
    modulus: float,
    poisson: float,
    tolerance: float,
) -> Solution:
    """A slice far from the ends of a long tube; closed ends pull on it with the pressure they carry."""
    solid = Solid(modulus, poisson, "axisymmetric")
    bore, outside = inner_radius**2, (inner_radius + thickness) ** 2
    end_stress = (pressure * bore - outer_pressure * outside) / (outside - bore) if ends == "closed" else 0.0

    def sample(resolution: Resolution) -> Sample:
        basis = quad_basis(cylinder_slice(inner_radius, thickness, resolution.level), resolution.order, 2)
        pressures = {"bore": pressure, "outside": outer_pressure, "top": -end_stress}
        return _wall_sample(solid, basis, pressures, [basis.dofs_on("bottom", 1)], inner_radius, thickness)

    return converge(sample, tolerance)


def sphere(
    inner_radius: float,
    thickness: float,
    pressure: float,
    outer_pressure: float,
    modulus: float,
    poisson: float,
    tolerance: float,
) -> Solution:
    """Half the sphere, free to slide on its equator."""
    solid = Solid(modulus, poisson, "axisymmetric")

    def sample(resolution: Resolution) -> Sample:
        basis = quad_basis(hemisphere(inner_radius, thickness, resolution.level), resolution.order, 2)
        pressures = {"bore": pressure, "outside": outer_pressure}
        fixed = [basis.dofs_on("bottom", 1), basis.dofs_on("axis", 0)]
        return _wall_sample(solid, basis, pressures, fixed, inner_radius, thickness)

    return converge(sample, tolerance)


def _wall_sample(
    solid: Solid,
    basis: Basis,
    pressures: dict[str, float],
    fixed: list[ndarray],
    inner_radius: float,
    thickness: float,
) -> Sample:
    load = sum(
        [solid.pressure_load(basis.face(name), value) for name, value in pressures.items() if value],
        basis.zeros(),
    )
    wall = solve_linear(solid.stiffness, basis, load, fixed)

    # The cells along `bottom` take equal steps in the logarithm of the radius.
    cells, sides = basis.geometry.sides["bottom"]
    log_radii = np.log1p(np.linspace(0, thickness / inner_radius, PROFILE_POINTS))
    steps = len(cells) * log_radii / log_radii[-1]
    index = np.minimum(steps.astype(int), len(cells) - 1)
    state = wall.at(cells[index], side_points(sides[index], (steps - index)[:, None]))
    stress = solid.stress(state)[:, :, 0]
    radial, _, hoop, _ = stress

    def draw() -> Field:
        half = sampled_field(wall, lambda at: solid.stress(at)[2], "hoop stress")
        return half.mirrored(1).mirrored(0)

    values = {
        "hoop_stress": hoop[0],
        "outer_hoop_stress": hoop[-1],
        "von_mises_stress": von_mises(stress)[0],
        "hoop_profile": hoop,
        "radial_profile": radial,
    }
    bore = Location("at the bore", (inner_radius, 0.0))
    scale = max(pressures["bore"], pressures["outside"], np.abs(hoop).max())
    locations = {"hoop_stress": bore, "von_mises_stress": bore}
    return Sample(values, basis.N, draw, locations, scales=dict.fromkeys(values, scale), bodies=[wall])
