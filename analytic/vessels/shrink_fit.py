"""A hub (E₂, wall δ) forced on a solid axle (E₁, radius r). Vessel text, §19, eq. 36 to 39.

The misfit ψ is the interference over the diameter, and ϱ = (μ² − 1)/(μ² + 1) with μ = 1 + δ/r.
"""

import math

from analytic.steps import step
from analytic.vessels.hooped_cylinder import lame_ratio


def hub_ratio(diameter: float, hub_thickness: float) -> float:
    """ϱ, the pressure of the fit over the stress at the hub's bore. After eq. 36."""
    return step("ϱ", lame_ratio(step("hub wall ratio", 2 * hub_thickness / diameter)))


def textbook_misfit(hub_stress: float, ratio: float, shaft_modulus: float, hub_modulus: float) -> float:
    """ψ = σ₂/E₂ + σ₂ϱ/E₁, the misfit that gives a hub this stress. Eq. 38."""
    return hub_stress / hub_modulus + hub_stress * ratio / shaft_modulus


def textbook_pressure(
    interference: float, diameter: float, hub_thickness: float, shaft_modulus: float, hub_modulus: float
) -> float:
    """p = ψ/(1/E₁ + 1/(ϱE₂)), which the text calls the axle's stress. Eq. 39."""
    ratio = hub_ratio(diameter, hub_thickness)
    return interference / diameter / (1 / shaft_modulus + 1 / (ratio * hub_modulus))


def textbook_full_pressure(
    interference: float, diameter: float, hub_thickness: float, shaft_modulus: float, hub_modulus: float
) -> float:
    """Eq. 37 solved for p. It takes the axle's strain on its own, larger radius."""
    misfit, ratio = interference / diameter, hub_ratio(diameter, hub_thickness)
    return misfit / ((1 + misfit) / shaft_modulus + 1 / (ratio * hub_modulus))


def lame_pressure(
    interference: float,
    diameter: float,
    hub_thickness: float,
    shaft_modulus: float,
    hub_modulus: float,
    shaft_poisson: float,
    hub_poisson: float,
) -> float:
    """p = ψ/((1 − ν₁)/E₁ + (1/ϱ + ν₂)/E₂): Lamé's solution in plane stress, which the text does not give."""
    ratio = hub_ratio(diameter, hub_thickness)
    give = (1 - shaft_poisson) / shaft_modulus + (1 / ratio + hub_poisson) / hub_modulus
    return interference / diameter / give


def sliding_force(contact_pressure: float, diameter: float, hub_length: float, friction: float) -> float:
    """F = μ p π d l, by Coulomb's law."""
    return friction * contact_pressure * math.pi * diameter * hub_length


def slipping_torque(contact_pressure: float, diameter: float, hub_length: float, friction: float) -> float:
    """T = F d/2."""
    return sliding_force(contact_pressure, diameter, hub_length, friction) * diameter / 2


def heating(growth: float, diameter: float, expansion: float) -> float:
    """ΔT = Δd/(α d), at which a free bore has grown so much."""
    return growth / (expansion * diameter)
