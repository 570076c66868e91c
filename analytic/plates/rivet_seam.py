"""A riveted seam. For one row in single shear: Redtenbacher 1855, ch. VII, Vernietungen.

d is the rivet's diameter, δ the plate's thickness, e the pitch and e₁ the margin, from the rim of the hole
to the plate's edge. Strengths are forces on one pitch of the seam.
"""

import math
from functools import reduce

import numpy as np

from analytic.steps import step

Strengths = tuple[float, ...]


def rule_pitch(rivet_diameter: float, thickness: float) -> float:
    """The pitch at which the net section is as strong as the rivet: e = πd²/(4δ) + d. Eq. 2."""
    return math.pi * rivet_diameter**2 / (4 * thickness) + rivet_diameter


def rule_margin(rivet_diameter: float, thickness: float) -> float:
    """The margin at which tearing out takes as much as shearing the rivet: e₁ = πd²/(8δ). Eq. 2."""
    return math.pi * rivet_diameter**2 / (8 * thickness)


def rule_efficiency(rivet_diameter: float, thickness: float) -> float:
    """The efficiency of a seam in those proportions: f = 1/(1 + 4δ/(πd)). Eq. 3."""
    return 1 / (1 + 4 * thickness / (math.pi * rivet_diameter))


def redtenbacher_strengths(
    rivet_diameter: float,
    thickness: float,
    pitch: float,
    margin: float,
    yield_stress: float,
    rivet_yield_stress: float,
) -> Strengths:
    """Rivet shear, net section and tear-out: the areas of eq. 1, as strong in shear as in tension."""
    return (
        rivet_yield_stress * step("sheared area", math.pi * rivet_diameter**2 / 4),
        yield_stress * step("net area", (pitch - rivet_diameter) * thickness),
        yield_stress * step("torn area", 2 * margin * thickness),
    )


def _areas(
    rivet_diameter: float,
    thickness: float,
    pitch: float,
    rows: int,
    straps: int,
    strap_thickness: float | None,
) -> tuple[float, float, float]:
    """In one pitch: the rivets' sections in shear, the net section and the area in bearing. Thin straps govern."""
    thinnest = min(thickness, straps * strap_thickness) if straps and strap_thickness else thickness
    sheared = rows * max(straps, 1) * math.pi * rivet_diameter**2 / 4
    net, bearing = (pitch - rivet_diameter) * thinnest, rows * rivet_diameter * thinnest
    return step("sheared area", sheared), step("net area", net), step("bearing area", bearing)


def von_mises_strengths(
    rivet_diameter: float,
    thickness: float,
    pitch: float,
    margin: float,
    yield_stress: float,
    rivet_yield_stress: float,
    rows: int = 1,
    row_spacing: float | None = None,
    straps: int = 0,
    strap_thickness: float | None = None,
) -> Strengths:
    """The same three with shear at σ/√3, and bearing at 2σ/√3, the most that plane stress admits."""
    sheared, net, bearing = _areas(rivet_diameter, thickness, pitch, rows, straps, strap_thickness)
    ahead = margin + (rows - 1) * ((row_spacing or 0.0) - rivet_diameter)
    torn = step("torn area", 2 * ahead * net / (pitch - rivet_diameter))
    shear = yield_stress / math.sqrt(3)
    return rivet_yield_stress / math.sqrt(3) * sheared, yield_stress * net, shear * torn, 2 * shear * bearing


def code_efficiency(
    rivet_diameter: float,
    thickness: float,
    pitch: float,
    rows: int,
    straps: int,
    strap_thickness: float | None,
    shear_ratio: float,
    crushing_ratio: float,
) -> float:
    """The boiler codes' least of rivet shear, net section and crushing, over the unpierced plate, all at rupture."""
    sheared, net, bearing = _areas(rivet_diameter, thickness, pitch, rows, straps, strap_thickness)
    return least((shear_ratio * sheared, net, crushing_ratio * bearing)) / (pitch * thickness)


def least(strengths: Strengths) -> float:
    return reduce(np.minimum, strengths)


def efficiency(strengths: Strengths, thickness: float, pitch: float, yield_stress: float) -> float:
    """The least strength over that of the unpierced plate: his Festigkeitsverhältniss f."""
    return least(strengths) / (yield_stress * pitch * thickness)
