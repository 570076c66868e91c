"""A tube of outer diameter D, length L and thickness t under an outer pressure p.

The two theories of buckling are known here only at second hand. They are given the mean diameter, D − t.
"""

from analytic.steps import step

_INCH = 0.0254
_FOOT = 12 * _INCH
_PSI = 0.45359237 * 9.80665 / _INCH**2


def fairbairn_buckling_pressure(outer_diameter: float, length: float, thickness: float) -> float:
    """Fairbairn 1858: p = 806 300 t^2.19/(L D) psi, with L in feet, and t and D in inches."""
    t, d = step("thickness in inches", thickness / _INCH), step("diameter in inches", outer_diameter / _INCH)
    return step("pressure in psi", 806_300 * t**2.19 / (step("length in feet", length / _FOOT) * d)) * _PSI


def windenburg_buckling_pressure(
    outer_diameter: float, length: float, thickness: float, modulus: float, poisson: float
) -> float | None:
    """Windenburg and Trilling: p = 2.42 E (t/D)^2.5/[(1 − ν²)^0.75 (L/D − 0.45 √(t/D))], where that is positive."""
    diameter = outer_diameter - thickness
    span = length / diameter - 0.45 * (thickness / diameter) ** 0.5
    if span <= 0:
        return None
    return 2.42 * modulus * (thickness / diameter) ** 2.5 / ((1 - poisson**2) ** 0.75 * span)


def long_tube_buckling_pressure(
    outer_diameter: float, thickness: float, modulus: float, poisson: float
) -> float:
    """p = 2E (t/D)³/(1 − ν²)."""
    return 2 * modulus * (thickness / (outer_diameter - thickness)) ** 3 / (1 - poisson**2)


def hoop_stress(outer_diameter: float, thickness: float, pressure: float) -> float:
    """σ = p D/(2t). On the outer diameter it is the exact mean through an endless tube's wall."""
    return pressure * outer_diameter / (2 * thickness)


def hoop_yield_pressure(outer_diameter: float, thickness: float, yield_stress: float) -> float:
    """The pressure at which `hoop_stress` is the yield stress."""
    return yield_stress / hoop_stress(outer_diameter, thickness, 1.0)
