"""Saint-Venant's series for a twisted rectangle."""

import numpy as np

from references import Values


def _coefficients(aspect: float) -> tuple[float, float]:
    """J/(h d³) and M/(τ h d²), for the long side h = aspect × d."""
    odd = np.arange(1.0, 2000.0, 2.0)
    decay = np.exp(-odd * np.pi * aspect / 2)  # cosh would overflow
    tanh, sech = (1 - decay**2) / (1 + decay**2), 2 * decay / (1 + decay**2)
    stiffness = 1 / 3 - 64 / (np.pi**5 * aspect) * np.sum(tanh / odd**5)
    return stiffness, stiffness / (1 - 8 / np.pi**2 * np.sum(sech / odd**2))


def torsion_bar(width: float, height: float, length: float, torque: float, shear_modulus: float) -> Values:
    short, long = sorted((width, height))
    stiffness, strength = _coefficients(long / short)
    return {
        ("twist", "models", "warping"): torque * length / (shear_modulus * stiffness * long * short**3),
        ("peak_shear", "models", "warping"): torque / (strength * long * short**2),
    }


def torsion_coefficients(aspect: float) -> Values:
    stiffness, strength = _coefficients(aspect)
    return {("stiffness",): stiffness, ("strength",): strength}
