"""Redtenbacher's greatest load on an axle's journal when the wheel hops once on every rail.

Die Gesetze des Lokomotiv-Baues, ch. VII, Druck, welchen ein Zapfen eines Laufwerkes auszuhalten hat.
`deflection` is his s, the spring's deflection at rest.
"""

from analytic.springs.sprung_load import GRAVITY, swing_period
from analytic.steps import step

# So near to resonance, the last digits of the inputs decide the answer.
_AT_RESONANCE = 1e-6


def resonant_rail_length(speed: float, deflection: float, gravity: float = GRAVITY) -> float:
    """2πv √(s/g): the rail that is run over in one swing of the load. Eq. 12."""
    return step("resonant rail length", speed * swing_period(deflection, gravity))


def load_factor(
    deflection: float,
    free_swing: float,
    wheel_hop: float,
    speed: float,
    rail_length: float,
    *,
    corrected: bool = False,
) -> float | None:
    """Pmax/Q = 1 + h₁/s + (h₂/s) k²/(g/s − k²), k = 2πv/L. Eq. 10. None at resonance.

    Past resonance the last term changes sign, but the force that it stands for still swings both ways:
    `corrected` takes its magnitude.
    """
    tuning = step("tuning", (resonant_rail_length(speed, deflection) / rail_length) ** 2)
    if wheel_hop and abs(1 - tuning) < _AT_RESONANCE:
        return None
    forced = wheel_hop * tuning / (1 - tuning) if wheel_hop else 0.0
    return step("load factor", 1 + (free_swing + (abs(forced) if corrected else forced)) / deflection)
