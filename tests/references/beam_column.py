"""The closed form for a clamped span under even pressure and tension."""

from math import sqrt, tanh

from references import Values


def stayed_strip(
    pitch: float, thickness: float, pressure: float, membrane_force: float, modulus: float, **_: float
) -> Values:
    half = pitch / 2
    u = half * sqrt(12 * membrane_force / (modulus * thickness**3))
    sag = pressure * half**2 / membrane_force * (1 / 2 - tanh(u / 2) / u)
    bending = 6 * pressure * (half / u) ** 2 * (u / tanh(u) - 1) / thickness**2
    return {
        ("deflection", "models", "beam"): sag,
        ("bending_stress", "models", "beam"): bending,
        ("peak_stress", "models", "beam"): bending + membrane_force / thickness,
    }
