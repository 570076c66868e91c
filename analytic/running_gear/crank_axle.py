"""The driving axle with inside cranks. Redtenbacher, strength of axles, case C, eq. 1 to 5.

His rules give diameters for 300 kgf/cm² in bending and 135 in torsion. Here they are turned round to give stresses.
`overhang` is his l₁, from wheel to neck, and `crank_offset` his l₂, from neck to crank.
"""

from math import pi

import numpy as np

from analytic.steps import step

BENDING_LIMIT, TORSION_LIMIT = 300.0, 135.0  # kgf/cm²
# Stress = factor × moment/d³: as eq. 5 rounds it, and as eq. 1 and 4 have it.
ROUNDED = BENDING_LIMIT * 0.32**3, TORSION_LIMIT * 0.335**3
UNROUNDED = 32 / pi, 16 / pi

Factors = tuple[float, float]


def pin_stress(
    factors: Factors,
    load: float,
    overhang: float,
    piston_force: float,
    crank_offset: float,
    pin_diameter: float,
) -> float:
    """Bending by √(Q² l₁² + P² l₂²). Eq. 2 and 5."""
    moment = step("moment", np.hypot(load * overhang, piston_force * crank_offset))
    return factors[0] * moment / pin_diameter**3


def middle_stress(
    factors: Factors,
    load: float,
    overhang: float,
    piston_force: float,
    crank_offset: float,
    middle_diameter: float,
) -> float:
    """The middle carries the same moment as the pin. Eq. 2 and 5."""
    return pin_stress(factors, load, overhang, piston_force, crank_offset, middle_diameter)


def neck_bending(factors: Factors, load: float, overhang: float, neck_diameter: float) -> float:
    """Bending by Q l₁. Eq. 3 and 5."""
    return factors[0] * load * overhang / neck_diameter**3


def neck_shear(factors: Factors, piston_force: float, crank_radius: float, neck_diameter: float) -> float:
    """Torsion by P r. Eq. 4 and 5."""
    return factors[1] * piston_force * crank_radius / neck_diameter**3


def neck_stress(
    factors: Factors,
    load: float,
    overhang: float,
    piston_force: float,
    crank_radius: float,
    neck_diameter: float,
) -> float:
    """The larger of σ and 300 τ/135, which is 300 at the larger of his two diameters. The text after eq. 4."""
    bending = step("neck bending", neck_bending(factors, load, overhang, neck_diameter))
    shear = step("neck shear", neck_shear(factors, piston_force, crank_radius, neck_diameter))
    return np.maximum(bending, shear * BENDING_LIMIT / TORSION_LIMIT)


def diameter(stress_at_unit_diameter: float, limit: float) -> float:
    """The diameter at which one of these stresses meets its limit."""
    return float((stress_at_unit_diameter / limit) ** (1 / 3))
