"""A riveted seam: his three equal strengths against the loads at which it collapses."""

from collections.abc import Callable, Iterator, Mapping
from functools import partial
from typing import Any

from analytic.plates import rivet_seam as formulas
from compare.declaration.materials import MATERIALS
from compare.declaration.sketch import Arrow, Measure, Note, Outline, Shape, arc, rectangle
from compare.declaration.study import (
    Formula,
    Model,
    Omission,
    Parameter,
    Printed,
    Profile,
    Quantity,
    Ratio,
    Sizing,
    Study,
    call,
)
from compare.errors import InputError
from compare.studies import common
from compare.units import show

SOURCE = f"{common.REDTENBACHER}, Vernietungen, eqs. 1 to 3"
CAPACITIES = ("efficiency", "seam_strength", "plate_strength", "rivet_strength")
# In rivet diameters: the range over which the error estimates are tested.
RANGES = {"pitch": (1.25, 15.0), "margin": (0.15, 10.0)}


def _complete(
    rivet_diameter: float,
    thickness: float,
    pitch: float | None,
    margin: float | None,
    yield_stress: float,
    rivet_yield_stress: float | None,
) -> dict[str, float]:
    return {
        "pitch": pitch or formulas.rule_pitch(rivet_diameter, thickness),
        "margin": margin or formulas.rule_margin(rivet_diameter, thickness),
        "rivet_yield_stress": rivet_yield_stress or yield_stress,
    }


def _check(rivet_diameter: float, pitch: float, margin: float) -> None:
    if pitch <= rivet_diameter:
        raise InputError(
            f"pitch ({show(pitch, 'length')}) must exceed rivet_diameter "
            f"({show(rivet_diameter, 'length')}), or the holes run together. Use a wider pitch."
        )
    for name, length in (("pitch", pitch), ("margin", margin)):
        low, high = RANGES[name]
        if not low * (1 - 1e-9) <= length / rivet_diameter <= high * (1 + 1e-9):
            raise InputError(
                f"{name} ({show(length, 'length')}) is {length / rivet_diameter:.3g} rivet diameters, and "
                f"the models cover {low:g} to {high:g}. Give a {name} from "
                f"{show(low * rivet_diameter, 'length')} to {show(high * rivet_diameter, 'length')}."
            )


def _cautions(
    rivet_diameter: float, thickness: float, pitch: float, plate_stress: float, fe: Mapping[str, float]
) -> Iterator[str]:
    if (load := plate_stress * pitch * thickness) > fe.get("seam_strength", load):
        yield (
            f"collapse: plate_stress puts {show(load, 'force')} on each rivet, "
            f"{load / fe['seam_strength']:.3g} times seam_strength."
        )
    if rivet_diameter < thickness:
        yield "the rivet is thinner than the plate, so it bends and bears unevenly, which no model shows."
    if rivet_diameter > 4 * thickness:
        yield "the plate is thin for its rivet: it may buckle or curl in front of it, below plate_strength."


def _sketch(rivet_diameter: float, thickness: float, pitch: float, margin: float) -> list[Shape]:
    radius = rivet_diameter / 2
    edge, back = radius + margin, -radius - 0.8 * pitch
    return [
        Outline(rectangle(-1.5 * pitch, back, 1.5 * pitch, edge)),
        *(Outline(arc(radius, (x, 0)), "second") for x in (-pitch, 0, pitch)),
        Measure((0, 0), (pitch, 0), "pitch", 0.07 + edge / (3 * pitch)),
        Measure((-pitch - radius, 0), (-pitch + radius, 0), "rivet_diameter", 0.07 + edge / (3 * pitch)),
        Measure((pitch, radius), (pitch, edge), "margin", -0.24),
        *(Arrow((x, back - 0.35 * pitch), (0, -1)) for x in (-pitch, 0, pitch)),
        Note((0, (back - radius) / 2), f"thickness {show(thickness, 'length')}\npulled by plate_stress"),
    ]


def _functions(strengths: Callable[..., formulas.Strengths]) -> dict[str, Callable[..., Any]]:
    """Every capacity, from a rule's list of strengths, in which the rivet's comes first."""

    def from_list(pick: Callable[..., Any]) -> Callable[..., Any]:
        def function(
            rivet_diameter: float,
            thickness: float,
            pitch: float,
            margin: float,
            yield_stress: float,
            rivet_yield_stress: float,
        ) -> Any:
            found = strengths(rivet_diameter, thickness, pitch, margin, yield_stress, rivet_yield_stress)
            plate = {"thickness": thickness, "pitch": pitch, "yield_stress": yield_stress}
            return call(pick, plate, strengths=found)

        return function

    return {
        "efficiency": from_list(formulas.efficiency),
        "seam_strength": from_list(lambda strengths: min(strengths)),
        "plate_strength": from_list(lambda strengths: min(strengths[1:])),
        "rivet_strength": from_list(lambda strengths: strengths[0]),
        "strengths": from_list(lambda strengths: strengths),
    }


_ROUNDED = "He multiplies up the rounded 0.39 in place of π/8 = 0.3927."
# Each row's rule, its figures, how far a figure may miss (he cuts e/δ short), and its slips.
_TABLE = {
    "f": (formulas.rule_efficiency, (0.44, 0.54, 0.61, 0.66, 0.71), 0.005, {3.0: "His eq. 3 gives 0.70."}),
    "e/δ": (formulas.rule_pitch, (1.78, 3.26, 5.14, 7.41, 10.06), 0.01, {}),
    "e₁/δ": (
        formulas.rule_margin,
        (0.39, 0.88, 1.56, 2.44, 3.51),
        0.005,
        dict.fromkeys((2, 2.5, 3), _ROUNDED),
    ),
}


def _printed() -> Iterator[Printed]:
    for symbol, (rule, figures, miss, slips) in _TABLE.items():
        for ratio, figure in zip((1, 1.5, 2, 2.5, 3), figures, strict=True):
            what, slip = f"Table, d/δ = {ratio}: {symbol}", slips.get(ratio, "")
            yield Printed(what, figure, partial(rule, ratio, 1.0), rounding=miss / figure, slip=slip)
    yield Printed(
        "Boiler seam's strength over its load, where the plate's is 15",
        9,
        lambda: 15 * formulas.rule_efficiency(2.0, 1.0),
        rounding=0.5 / 9,
    )


STUDY = Study(
    name="rivet-seam",
    title="Riveted seam",
    summary="One row of rivets in single shear, in his proportions unless pitch or margin is given. The "
    "defaults are his boiler seam, d = 2δ, in his boiler plate of 1.2 cm. His three equal strengths are "
    "failure loads, so they are compared with plastic limit loads; the elastic peak stands beside them.",
    parameters=(
        Parameter("rivet_diameter", "length", "2.4 cm", "diameter d of rivet and hole"),
        Parameter("thickness", "length", "1.2 cm", "plate thickness δ"),
        Parameter("pitch", "length", None, "distance e between rivets, 1.25 to 15 d; else by his rule"),
        Parameter(
            "margin", "length", None, "e₁, from the hole's rim to the edge, 0.15 to 10 d; else by his rule"
        ),
        Parameter(
            "plate_stress", "stress", "212 kgf/cm^2", "working tension in the unpierced plate", minimum=0.0
        ),
        Parameter("yield_stress", "stress", "1500 kgf/cm^2", "stress σ at which the plate flows in tension"),
        Parameter("rivet_yield_stress", "stress", None, "the same for the rivet; else the plate's"),
        Parameter("rivet_material", "number", None, "sets rivet_yield_stress", choices=tuple(MATERIALS)),
        common.modulus(),
        common.poisson(),
    ),
    quantities=(
        Quantity("efficiency", "number", "strength of the seam over that of the plate", unsafe="high"),
        Quantity("seam_strength", "force", "load on one rivet at which plate or rivet gives", unsafe="high"),
        Quantity("plate_strength", "force", "load on one rivet at which the plate gives", unsafe="high"),
        Quantity("rivet_strength", "force", "load that shears one rivet", unsafe="high"),
        Quantity("peak_stress", "stress", "largest elastic tension on the hole or edge", yields="normal"),
        Quantity("von_mises_stress", "stress", "largest elastic von Mises stress there", yields="normal"),
    ),
    profiles=(
        Profile(
            "strengths",
            "force",
            "load on one rivet for each way of failing, taken alone",
            "mode",
            ("rivet shear", "net section", "tear-out", "bearing"),
        ),
    ),
    formulas=(
        Formula(
            "redtenbacher",
            _functions(formulas.redtenbacher_strengths),
            SOURCE,
            (
                r"F = \sigma\,\min\left(\frac{\pi d^2}{4},\ (e - d)\,\delta,\ 2 e_1 \delta\right)",
                r"\frac{\pi d^2}{4} = (e - d)\,\delta = 2 e_1 \delta \quad\Rightarrow\quad "
                r"f = \frac{F}{\sigma e \delta} = \frac{1}{1 + 4\delta/(\pi d)}",
            ),
            "Iron is as strong in shear as in tension, and each cut is evenly stressed. Bearing is not checked. "
            "Away from his proportions, the least of the three governs.",
            dict.fromkeys(CAPACITIES, "he takes iron to be as strong in shear as in tension"),
        ),
        Formula(
            "von-mises",
            _functions(formulas.von_mises_strengths),
            "His three cuts and a check on bearing, under von Mises's condition; derived here",
            (
                r"F = \sigma\,\min\left(\frac{\pi d^2}{4\sqrt{3}},\ (e - d)\,\delta,\ "
                r"\frac{2 e_1 \delta}{\sqrt{3}},\ \frac{2 d \delta}{\sqrt{3}}\right)",
            ),
            "Shear yields at σ/√3, and no pressure on the hole exceeds 2σ/√3. The ways of failing do not mix.",
            dict.fromkeys(CAPACITIES[:3], "it also checks bearing, which the three cuts leave out"),
        ),
    ),
    models=(
        Model(
            "cuts",
            "fem.plates.rivet_seam:cuts",
            "evenly stressed cuts yield in shear at σ/√3",
            gives=CAPACITIES,
        ),
        Model(
            "elastic",
            "fem.plates.rivet_seam_elastic:elastic",
            "before it yields, stress crowds round a pin that only pushes",
            gives=("peak_stress", "von_mises_stress"),
        ),
        Model(
            "plastic",
            "fem.plates.rivet_seam:plastic",
            "the plate finds its own way to collapse round the pin, bearing included",
            gives=CAPACITIES,
            finest_tolerance=1e-2,
        ),
    ),
    complete=_complete,
    check=_check,
    cautions=_cautions,
    ratios=(
        Ratio("diameter_ratio", "d/δ", "rivet_diameter", lambda thickness: thickness, 1, 4, log=False),
        Ratio("margin_ratio", "e₁/d", "margin", lambda rivet_diameter: rivet_diameter, 0.3, 3),
        Ratio("pitch_ratio", "e/d", "pitch", lambda rivet_diameter: rivet_diameter, 1.5, 5),
    ),
    printed=tuple(_printed()),
    sizing=Sizing("rivet_diameter", "seam_strength", "3000 kgf"),
    sketch=_sketch,
    omissions=(
        Omission(
            "Hardening, friction and the heads' grip",
            "They raise the load at rupture well above that of first flow, which is what the models give",
        ),
        Omission("Bending of the lap and the rivet", "It raises the elastic peak; not measured"),
        Omission(
            "The iron's grain, punching damage and fatigue", "They weaken the seam; not measured", minor=True
        ),
    ),
)
