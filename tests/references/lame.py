"""Lamé's closed forms for thick walls."""

from references import Values


def _bore_stress(ratio: float, inside: float, outside: float, dimension: int) -> float:
    """The radial stress is A − B/rⁿ and the hoop stress A + B/((n − 1) rⁿ), for a bore of radius one."""
    b = (inside - outside) / (1 - ratio**-dimension)
    return b - inside + b / (dimension - 1)


def thick_cylinder(
    inner_radius: float, thickness: float, pressure: float, outer_pressure: float, **_: float
) -> Values:
    stress = _bore_stress(1 + thickness / inner_radius, pressure, outer_pressure, 2)
    return {("hoop_stress", "models", "solid"): stress}


def thick_sphere(
    inner_radius: float, thickness: float, pressure: float, outer_pressure: float, **_: float
) -> Values:
    stress = _bore_stress(1 + thickness / inner_radius, pressure, outer_pressure, 3)
    return {("hoop_stress", "models", "solid"): stress}


def shrink_fit(
    diameter: float,
    hub_thickness: float,
    interference: float,
    shaft_modulus: float,
    hub_modulus: float,
    shaft_poisson: float,
    hub_poisson: float,
) -> Values:
    """Two discs in plane stress, whose hoop strains at the fit differ by the interference."""
    hub = (_bore_stress(1 + 2 * hub_thickness / diameter, 1, 0, 2) + hub_poisson) / hub_modulus
    shaft = (1 - shaft_poisson) / shaft_modulus
    return {("contact_pressure", "models", "disc"): interference / diameter / (hub + shaft)}
