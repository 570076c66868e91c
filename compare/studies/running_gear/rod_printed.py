"""The handbook's worked figures for both rods, in cm and kgf.

Each step starts from the figures printed before it, so a slip shows once, where it was made.
The drawings are lost, so the shank's place between the pins is our inference: one offset for each rod,
fitted to its three printed moments. The studies' defaults centre the shank instead.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np

from analytic.running_gear import rods as formulas
from compare.declaration.study import Printed

MODULUS, ELASTIC_LIMIT, DENSITY, GRAVITY = 2.25e6, 2500, 7.86e-3, 9.81
CRANK, SPEED = 31.5, 31.73
STRESS = "kgf/cm²"
# For moments scaled off a drawing.
DRAWN = 0.01


def _row(
    what: str,
    printed: Sequence[float],
    compute: Callable[[], Any],
    unit: str,
    rounding: float = 0.005,
    slips: Mapping[int, str] | None = None,
) -> Iterator[Printed]:
    """One figure for each of the three pieces, numbered as the handbook does."""

    def entry(number: int) -> float:
        return float(compute()[number - 1])

    for number, value in enumerate(printed, start=1):
        slip = (slips or {}).get(number, "")
        yield Printed(
            f"{what}, piece {number}", value, partial(entry, number), unit, rounding=rounding, slip=slip
        )


def _figure(what: str, printed: float, computed: Any, unit: str = "", **options: Any) -> Printed:
    return Printed(what, printed, partial(float, computed), unit, **options)


def _buckling(
    section: formulas.Section, height: float, length: float, thrust: float, **printed: tuple[float, ...]
) -> Iterator[Printed]:
    inertias = {"vertical": section.vertical_inertia(height), "lateral": section.lateral_inertia(height)}
    for plane, (inertia, load, safety) in printed.items():
        yield _figure(f"{plane} second moment", inertia, inertias[plane], "cm⁴")
        yield _figure(
            f"{plane} Euler load", load, formulas.euler_load(MODULUS, inertias[plane], length), "kgf"
        )
        yield _figure(f"{plane} buckling safety", safety, formulas.safety(load, thrust))


def _yield_safety(where: str, printed: float, stress: float, slip: str = "") -> Printed:
    return _figure(f"safety {where}", printed, formulas.safety(ELASTIC_LIMIT, stress), slip=slip)


def driving_rod() -> tuple[Printed, ...]:
    section = formulas.Section("i-section", 7.5, 7.5, 2)
    pieces = formulas.shank_pieces(section, (0, 26, 151, 201, 286, 300), (11, 11, 14, 14, 12, 12))
    # The handbook numbers the pieces from the crank.
    volumes, middles, heights = (column[::-1] for column in pieces)
    weights, throws = np.array([35.5, 25, 51.5]), np.array([0.255, 0.185, 0.09])
    forces, moments = np.array([929, 475, 476]), np.array([66500, 82500, 63000])
    middle = "the flanges and web give 63.75, as the handbook's own weight of the middle piece has it"
    first = "its own 4.781 dm³ × 7.86 is 37.6; the mass, force and moments carry the slip on"
    return (
        _figure("speed of the wheels", 31.73, formulas.wheel_speed(100 / 3.6, 1.75), "rad/s"),
        _figure(
            "acceleration of the crank pin",
            317,
            formulas.whip_forces(np.ones(1), np.array([0.315]), SPEED)[0],
            "m/s²",
        ),
        _figure("piston force", 31160, 12 * formulas.Section("round").area(57.5), "kgf"),
        _figure(
            "length over crank radius, 1/λ",
            9.45,
            300 / CRANK,
            slip="3.0/0.315 is 9.52; its square, 89.3, carries the slip on, and the thrust is 3 kgf too high",
        ),
        _figure("thrust", 31336, formulas.driving_thrust(31160, CRANK, 300), "kgf", rounding=2e-4),
        _figure("area at the crosshead", 41.25, section.area(11), "cm²"),
        _figure("area at the crank", 48.75, section.area(12), "cm²"),
        _figure("area in the middle", 71.25, section.area(14), "cm²", slip=middle),
        _figure("direct stress at the crosshead", 760, 31160 / section.area(11), STRESS, rounding=0.01),
        _figure("direct stress at the crank", 650, 31160 / section.area(12), STRESS, rounding=0.02),
        _figure(
            "direct stress in the middle, on the printed area", 440, 31160 / 71.25, STRESS, rounding=0.01
        ),
        _yield_safety("at the crosshead", 3.29, 760),
        _yield_safety("at the crank", 3.08, 650, slip="2500/650 is 3.85; 3.08 is 2000/650"),
        _yield_safety("in the middle", 5.68, 440),
        *_buckling(section, 14, 300, 31336, vertical=(1521.6, 375465, 11.98), lateral=(233.5, 57620, 1.84)),
        *_row(
            "volume",
            (4.781, 3.1875, 6.5887),
            lambda: volumes / 1000,
            "dm³",
            1e-4,
            slips={3: "its own 5250 × 1250 is 6.5625, from which the printed weight follows"},
        ),
        *_row("weight", weights.tolist(), lambda: DENSITY * volumes, "kgf", slips={1: first}),
        *_row(
            "throw", throws.tolist(), lambda: formulas.throws(True, 0.315, 300, middles), "m", 0.005 / 0.09
        ),
        *_row(
            "force", forces.tolist(), lambda: formulas.whip_forces(weights / GRAVITY, throws, SPEED), "kgf"
        ),
        *_row(
            "moment",
            moments.tolist(),
            lambda: formulas.moments_under(forces, middles, 300),
            "kgf·cm",
            DRAWN,
        ),
        *_row("section modulus", (181.5, 217.4, 164.4), lambda: section.section_modulus(heights), "cm³"),
        *_row(
            "bending stress",
            (366, 379, 383),
            lambda: formulas.bending_stresses(section, heights, moments),
            STRESS,
        ),
        _figure("direct stress, piece 3", 597, 31336 / section.area(heights[2]), STRESS),
        _figure("combined stress", 980, formulas.combined_stress(section, heights, moments, 31336), STRESS),
        _yield_safety("on the combined stress", 2.55, 980),
    )


def coupling_rod() -> tuple[Printed, ...]:
    section = formulas.Section("i-section", 6, 7, 1.5)
    stations = (0, 10.5, 95.5, 145.5, 231.5, 270)
    volumes, middles, heights = formulas.shank_pieces(section, stations, (10, 10, 12, 12, 10, 10))
    weights, forces = np.array([23, 16, 23.5]), np.array([745, 514, 760])
    moments, throws = np.array([59000, 83500, 74000]), formulas.throws(False, 0.315, 270, middles)
    misprint = "15 880 stands for the thrust of 15 580, from which the printed 451 follows"
    return (
        _figure("thrust", 15580, formulas.coupling_thrust(16800, 1 / 3, 175, CRANK), "kgf"),
        _figure("thrust, as half the piston force", 15580, 31160 / 2, "kgf", rounding=1e-6),
        _figure("area at the ends", 28.5, section.area(10), "cm²"),
        _figure("area in the middle", 40.5, section.area(12), "cm²"),
        _figure("direct stress at the ends", 547, 15580 / section.area(10), STRESS),
        _yield_safety("at the ends", 4.57, 547),
        *_buckling(section, 12, 270, 15580, vertical=(735.375, 224017, 14.37), lateral=(91.97, 28016, 1.8)),
        *_row("weight", weights.tolist(), lambda: DENSITY * volumes, "kgf", 0.01),
        *_row(
            "force",
            forces.tolist(),
            lambda: formulas.whip_forces(weights / GRAVITY, throws, SPEED),
            "kgf",
            0.01,
        ),
        *_row(
            "moment",
            moments.tolist(),
            lambda: formulas.moments_under(forces, middles, 270),
            "kgf·cm",
            DRAWN,
        ),
        *_row("section modulus", (97.614, 122.562, 97.614), lambda: section.section_modulus(heights), "cm³"),
        *_row(
            "bending stress",
            (604, 681, 758),
            lambda: formulas.bending_stresses(section, heights, moments),
            STRESS,
        ),
        _figure(
            "thrust, as repeated",
            15880,
            formulas.coupling_thrust(16800, 1 / 3, 175, CRANK),
            "kgf",
            slip=misprint,
        ),
        _figure("direct stress, piece 3", 451, 15580 / section.area(heights[2]), STRESS),
        _figure("combined stress", 1209, formulas.combined_stress(section, heights, moments, 15580), STRESS),
        _yield_safety("on the combined stress", 2.07, 1209),
    )
