"""Ties across an elliptic boiler's minor axis, of area ω per length of boiler.

Redtenbacher, Formänderung eines elliptischen Kessels, dessen Wände durch Stangen zusammengehängt sind.
"""

from dataclasses import dataclass

import numpy as np

from analytic.steps import step


@dataclass(frozen=True)
class TieRule:
    """His eq. 8 and 9, given K: how far a tie force pulls the ring in, in units of a³/(EI)."""

    constant: float

    def _terms(self, a: float, b: float, thickness: float, pressure: float) -> tuple[float, float]:
        bulge = 2 * pressure * (a - b) * a**3 / thickness**3 + a * b * pressure / thickness
        return bulge, 12 * a**3 * self.constant / thickness**3 + b / (2 * thickness)

    def force(
        self, semi_major: float, semi_minor: float, thickness: float, pressure: float, tie_area: float
    ) -> float:
        """Y = [2p (a − b) a³/δ³ + abp/δ]/[12 a³K/δ³ + b/(2δ) + b/ω]. Eq. 8, solved for the force."""
        bulge, give = self._terms(semi_major, semi_minor, thickness, pressure)
        return step("tie force", bulge / (give + semi_minor / tie_area))

    def stress(
        self, semi_major: float, semi_minor: float, thickness: float, pressure: float, tie_area: float
    ) -> float:
        """Y/ω."""
        return self.force(semi_major, semi_minor, thickness, pressure, tie_area) / tie_area

    def area(
        self, semi_major: float, semi_minor: float, thickness: float, pressure: float, stress: float
    ) -> float:
        """The ω at which the ties carry `stress`. Eq. 8."""
        bulge, give = self._terms(semi_major, semi_minor, thickness, pressure)
        return (bulge - semi_minor * stress) / (give * stress)

    def short_force(self, semi_major: float, semi_minor: float, pressure: float) -> float:
        """Y = p (a − b)/(6K), as if neither wall nor ties stretched. Eq. 9."""
        return pressure * (semi_major - semi_minor) / (6 * self.constant)

    def short_stress(self, semi_major: float, semi_minor: float, pressure: float, tie_area: float) -> float:
        """Y/ω by the short form."""
        return self.short_force(semi_major, semi_minor, pressure) / tie_area


REDTENBACHER = TieRule(np.pi / 4 - 1 / np.pi)
# His four integrals, put together for a circle: ½ [(2/π)(π/2 − 1) − (1 − π/4)] = π/8 − 1/π.
CORRECTED = TieRule((2 / np.pi * (np.pi / 2 - 1) - (1 - np.pi / 4)) / 2)
