"""A tube (r, δ, μ = 1 + δ/r) inside a hoop (r′ = r + δ, δ′, μ′ = 1 + δ′/r′). Vessel text, §19.

σ is the stress at the tube's bore, σ′ that at the hoop's, and p′ the pressure between the two.
"""

from typing import NamedTuple

from analytic.steps import step


class Stresses(NamedTuple):
    """Circumferential stresses at the tube's bore, the hoop's bore and the tube's outside; and p′."""

    bore: float
    hoop: float
    tube_outside: float
    contact: float


def lame_ratio(wall_ratio: float) -> float:
    """ϱ = (μ² − 1)/(μ² + 1), a ring's inner pressure over its bore stress, from δ/r. Eq. 29."""
    excess = wall_ratio * (2 + wall_ratio)
    return excess / (excess + 2)


def snug_pressure_ratio(tube_ratio: float, hoop_ratio: float) -> float:
    """p/σ = (μ²μ′² − 1)/(μ²μ′² + 1) for a hoop of the tube's metal that just touches it. Eq. 30."""
    return lame_ratio(step("whole wall ratio", tube_ratio + hoop_ratio + tube_ratio * hoop_ratio))


def outer_stress(pressure: float, bore_stress: float, tube_ratio: float) -> float:
    """The stress on the tube's outside, (σ − p)/2 + (σ + p)/(2μ²). Eq. 26."""
    return (bore_stress - pressure) / 2 + (bore_stress + pressure) / (2 * (1 + tube_ratio) ** 2)


def snug(pressure: float, tube_ratio: float, hoop_ratio: float) -> Stresses:
    """Eq. 30, 26 and 29: tube and hoop have the same stress where they touch."""
    bore = step("bore stress", pressure / step("ϱ", snug_pressure_ratio(tube_ratio, hoop_ratio)))
    hoop = step("hoop stress", outer_stress(pressure, bore, tube_ratio))
    return Stresses(bore, hoop, hoop, hoop * step("ϱ′", lame_ratio(hoop_ratio)))


def _lame_ratios(tube_ratio: float, hoop_ratio: float) -> tuple[float, float]:
    return step("ϱ", lame_ratio(tube_ratio)), step("ϱ′", lame_ratio(hoop_ratio))


def held_pressure(bore_stress: float, hoop_stress: float, tube_ratio: float, hoop_ratio: float) -> float:
    """p = σ ϱ + 2σ′ ϱ′ μ²/(μ² + 1), whatever the fit and the metals. Eq. 31."""
    tube, hoop = _lame_ratios(tube_ratio, hoop_ratio)
    return bore_stress * tube + hoop_stress * hoop * (1 + tube)


def bore_stress(pressure: float, hoop_stress: float, tube_ratio: float, hoop_ratio: float) -> float:
    """Eq. 31 solved for σ."""
    left = pressure - held_pressure(0.0, hoop_stress, tube_ratio, hoop_ratio)
    return left / step("ϱ", lame_ratio(tube_ratio))


def balanced_pressure_ratio(tube_ratio: float, hoop_ratio: float) -> float:
    """p/σ if the hoop is drawn on so tightly that σ′ = σ under pressure. Eq. 32."""
    return held_pressure(1.0, 1.0, tube_ratio, hoop_ratio)


def shrunk(
    pressure: float,
    misfit: float,
    tube_ratio: float,
    hoop_ratio: float,
    tube_modulus: float,
    hoop_modulus: float,
) -> Stresses:
    """Eq. 31 for a `misfit` ψ, the interference over the diameter.

    The text leaves σ′ open. It follows here as in its eq. 38, from strains σ/E that differ by ψ.
    """
    free_strain = step("free strain", 2 * pressure / (tube_ratio * (2 + tube_ratio) * tube_modulus))
    inner, outer = _lame_ratios(tube_ratio, hoop_ratio)
    give = 1 / (inner * tube_modulus) + 1 / (outer * hoop_modulus)
    contact = step("contact pressure", (misfit + free_strain) / give)
    hoop = step("hoop stress", contact / outer)
    bore = step("bore stress", bore_stress(pressure, hoop, tube_ratio, hoop_ratio))
    return Stresses(bore, hoop, outer_stress(pressure, bore, tube_ratio), contact)


def balanced_misfit(
    pressure: float, tube_ratio: float, hoop_ratio: float, tube_modulus: float, hoop_modulus: float
) -> float:
    """The ψ that gives the state of eq. 32, from strains σ/E as in eq. 38."""
    stress = pressure / balanced_pressure_ratio(tube_ratio, hoop_ratio)
    return stress / hoop_modulus - outer_stress(pressure, stress, tube_ratio) / tube_modulus
