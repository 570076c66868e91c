"""The historic formulas, written out a second time.

These values catch a slip in `analytic` or in the units. They say nothing of whether a formula is right,
nor of whether its source was read rightly: both copies follow the same reading.
"""

import numpy as np

from references import Values


def stayed_strip(
    pitch: float, thickness: float, pressure: float, membrane_force: float, modulus: float, **_: float
) -> Values:
    half, stiffness = pitch / 2, modulus * thickness**3
    sag = pressure * half**4 * (1 - 2 * membrane_force * half**2 / stiffness) / (2 * stiffness)
    return {("deflection", "formulas", "redtenbacher"): sag}


def stayed_panel(pitch_x: float, pitch_y: float, thickness: float, pressure: float, **_: float) -> Values:
    half = max(pitch_x, pitch_y) / 2
    return {("peak_stress", "formulas", "redtenbacher"): 2 * pressure * half**2 / thickness**2}


def round_plate(
    radius: float, thickness: float, pressure: float, modulus: float, edge: str, **_: float
) -> Values:
    constant = {"clamped": 1 / 6, "supported": 5 / 6}[edge]
    return {("deflection", "formulas", "grashof"): constant * pressure * radius**4 / (modulus * thickness**3)}


def elliptic_shell(
    semi_major: float, semi_minor: float, thickness: float, pressure: float, modulus: float, **_: float
) -> Values:
    a, b = semi_major, semi_minor
    change = pressure / modulus * (2 * a**3 * (a - b) / thickness**3 + a**2 / thickness)
    return {
        ("minor_axis_change", "formulas", "redtenbacher"): change,
        ("peak_stress", "formulas", "redtenbacher"): pressure * a**2 / (b * thickness),
    }


def _eq_8(a: float, b: float, thickness: float, pressure: float) -> tuple[float, float]:
    """The tie force is bulge/(give + b/ω). His slip, π/4 for π/8, is kept."""
    bulge = 2 * pressure * (a - b) * a**3 / thickness**3 + a * b * pressure / thickness
    return bulge, 12 * a**3 * (np.pi / 4 - 1 / np.pi) / thickness**3 + b / (2 * thickness)


def stayed_ellipse(
    semi_major: float, semi_minor: float, thickness: float, tie_area: float, pressure: float, **_: float
) -> Values:
    bulge, give = _eq_8(semi_major, semi_minor, thickness, pressure)
    return {("tie_stress", "formulas", "redtenbacher"): bulge / (give * tie_area + semi_minor)}


def sized_ties(
    semi_major: float, semi_minor: float, thickness: float, pressure: float, tie_stress: float
) -> Values:
    bulge, give = _eq_8(semi_major, semi_minor, thickness, pressure)
    return {("tie_area", "formulas", "redtenbacher"): (bulge / tie_stress - semi_minor) / give}


def leaf_spring(
    half_lengths: list[float], thicknesses: list[float], width: float, load: float, modulus: float, **_: float
) -> Values:
    """His three-term equations for the forces on the tips, the first of which is the load."""
    count = len(half_lengths)
    length, soft = np.append(half_lengths, 0.0), np.array(thicknesses) ** -3.0
    rows = np.eye(count, count + 1)
    for k in range(1, count):
        rows[k, k - 1 : k + 2] = (
            length[k] ** 2 * (length[k] - 3 * length[k - 1]) * soft[k - 1],
            2 * length[k] ** 3 * (soft[k - 1] + soft[k]),
            length[k + 1] ** 2 * (length[k + 1] - 3 * length[k]) * soft[k],
        )
    force = np.linalg.solve(rows[:, :count], load * np.eye(count)[0])
    bending = 2 * force[0] * length[0] ** 3 - force[1] * length[1] ** 2 * (3 * length[0] - length[1])
    return {("deflection", "formulas", "redtenbacher"): 2 * bending * soft[0] / (width * modulus)}


def thick_cylinder(
    inner_radius: float, thickness: float, pressure: float, outer_pressure: float, **_: float
) -> Values:
    """μ² = (σ + p₀)/(σ + 2p₁ − p₀), solved for σ."""
    square = (1 + thickness / inner_radius) ** 2
    stress = (pressure - square * (2 * outer_pressure - pressure)) / (square - 1)
    return {("hoop_stress", "formulas", "redtenbacher"): stress}


def thick_sphere(
    inner_radius: float, thickness: float, pressure: float, outer_pressure: float, **_: float
) -> Values:
    """μ³ = 2 (σ + p₀)/(2σ + 3p₁ − p₀), solved for σ."""
    cube = (1 + thickness / inner_radius) ** 3
    stress = (2 * pressure - cube * (3 * outer_pressure - pressure)) / (2 * (cube - 1))
    return {("hoop_stress", "formulas", "redtenbacher"): stress}


def shrink_fit(
    diameter: float,
    hub_thickness: float,
    interference: float,
    shaft_modulus: float,
    hub_modulus: float,
    **_: float,
) -> Values:
    square = (1 + 2 * hub_thickness / diameter) ** 2
    give = 1 / shaft_modulus + (square + 1) / ((square - 1) * hub_modulus)
    return {("contact_pressure", "formulas", "textbook"): interference / diameter / give}


def torsion_bar(width: float, height: float, torque: float, **_: float) -> Values:
    short, long = sorted((width, height))
    return {("peak_shear", "formulas", "textbook"): 9 * torque / (2 * long * short**2)}
