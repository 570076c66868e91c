"""A firebox sheet on its grid of stays."""

from collections.abc import Iterator, Mapping
from functools import partial

from analytic.plates import stayed_panel as formulas
from compare.declaration.sketch import Measure, Note, Outline, Shape, arc, rectangle
from compare.declaration.study import Formula, Model, Parameter, Printed, Quantity, Ratio, Sizing, Study
from compare.errors import InputError
from compare.studies import common
from compare.studies.plates import stayed_strip as strip
from compare.units import show


def check_stay_fits(stay_diameter: float, pitch_x: float, pitch_y: float) -> None:
    if stay_diameter >= min(pitch_x, pitch_y):
        raise InputError(
            f"stay_diameter ({show(stay_diameter, 'length')}) must be less than the smaller pitch "
            f"({show(min(pitch_x, pitch_y), 'length')}). Use a thinner stay or a wider pitch."
        )


def _check(
    pitch_x: float,
    pitch_y: float,
    thickness: float,
    stay_diameter: float,
    membrane_force_x: float,
    membrane_force_y: float,
    modulus: float,
) -> None:
    check_stay_fits(stay_diameter, pitch_x, pitch_y)
    strip.refuse_buckling("membrane_force_x", membrane_force_x, pitch_x, thickness, modulus)
    strip.refuse_buckling("membrane_force_y", membrane_force_y, pitch_y, thickness, modulus)


def _cautions(
    pitch_x: float,
    pitch_y: float,
    thickness: float,
    stay_diameter: float,
    membrane_force_x: float,
    membrane_force_y: float,
    modulus: float,
    fe: Mapping[str, float],
) -> Iterator[str]:
    yield from strip.sheet_cautions(
        max(pitch_x, pitch_y) - stay_diameter, thickness, fe.get("deflection", 0.0)
    )
    if stay_diameter < thickness:
        yield "the stay is thinner than the sheet, so plate theory is only rough at its edge, where the peak is."
    share = -min(membrane_force_x, membrane_force_y) / formulas.safe_compression(
        pitch_x, pitch_y, thickness, modulus
    )
    if share > 0.5:
        yield (
            f"buckling: the compression is {share:.0%} of what the sheet is sure to bear. "
            "It may buckle across several fields, which a model of one field cannot show."
        )


def _sketch(pitch_x: float, pitch_y: float, thickness: float, stay_diameter: float) -> list[Shape]:
    radius = stay_diameter / 2
    return [
        Outline(rectangle(-pitch_x / 2, -pitch_y / 2, 1.5 * pitch_x, 1.5 * pitch_y)),
        *(Outline(arc(radius, (x, y)), "second") for x in (0, pitch_x) for y in (0, pitch_y)),
        Measure((0, 0), (pitch_x, 0), "pitch_x", -0.32),
        Measure((pitch_x, 0), (pitch_x, pitch_y), "pitch_y", -0.32),
        Measure((-radius, pitch_y), (radius, pitch_y), "stay_diameter", 0.32),
        Note((pitch_x / 2, pitch_y / 2), f"thickness {show(thickness, 'length')}\npressure on the face"),
    ]


def _nbic_pressure(inches: float) -> float:
    return 13_800 / formulas.nbic_stress(3.5 * 0.0254, 3.5 * 0.0254, inches * 0.0254, 1.0)


def _membrane_force(axis: str) -> Parameter:
    meaning = f"force in the sheet along {axis}, per width; tension positive"
    return Parameter(
        f"membrane_force_{axis}", "force per length", "0 kgf/cm", meaning, minimum=common.ANY_SIGN
    )


STUDY = Study(
    name="stayed-panel",
    title="Sheet on a grid of stays",
    summary="One field of a large firebox wall. The source works no example: the defaults are its usual sheet "
    "and boiler pressure, with stays of 2 cm at a pitch of 10 cm.",
    parameters=(
        Parameter("pitch_x", "length", "10 cm", "distance between stays along x"),
        Parameter("pitch_y", "length", "10 cm", "distance between stays along y"),
        Parameter("thickness", "length", "1.2 cm", "sheet thickness δ"),
        Parameter("stay_diameter", "length", "2 cm", "diameter over which a stay holds the sheet"),
        common.pressure("5.15 at"),
        _membrane_force("x"),
        _membrane_force("y"),
        common.modulus(),
        common.poisson(),
        common.yield_stress(),
    ),
    quantities=(
        Quantity(
            "peak_stress", "stress", "largest principal stress on a face, by magnitude", yields="normal"
        ),
        Quantity("deflection", "length", "deflection midway between four stays"),
    ),
    formulas=(
        Formula(
            "redtenbacher",
            {
                "deflection": formulas.redtenbacher_deflection,
                "peak_stress": formulas.redtenbacher_peak_stress,
            },
            f"{strip.SOURCE}; Festigkeit des Feuer- und Wasserkastens",
            strip.EQUATIONS,
            "Each row of stays acts as an unbroken rib, first one way and then the other; the worse governs.",
        ),
        Formula(
            "redtenbacher-corrected",
            {"deflection": formulas.corrected_deflection, "peak_stress": formulas.corrected_peak_stress},
            strip.CORRECTED_SOURCE,
            strip.CORRECTED_EQUATIONS,
            f"{strip.CORRECTION} Without a membrane force it is his formula.",
        ),
        Formula(
            "nbic",
            {"peak_stress": formulas.nbic_stress},
            "National Board Inspection Code, Part 2, S2.10.4, as quoted in proposal NB12-1201",
            (r"\sigma = \frac{p\,\mathrm{pitch}^2}{C\,\delta^2}, \quad C = 2.1\ \mathrm{or}\ 2.2",),
            "C is 2.1 for sheets up to 7/16 in. This is a rating rule, used with its own allowable stress: "
            "it does not claim to give the local elastic peak, and it has no membrane force.",
        ),
    ),
    models=(
        Model(
            "strip",
            "fem.plates.stayed_panel:strip",
            "the rule's own constants and series, against an exact strip",
        ),
        Model(
            "plate",
            "fem.plates.stayed_panel:plate",
            "stays are not ribs: the load crowds onto each stay's edge",
        ),
    ),
    check=_check,
    cautions=_cautions,
    ratios=(
        Ratio(
            "stay_ratio",
            "d/pitch",
            "stay_diameter",
            lambda pitch_x, pitch_y: min(pitch_x, pitch_y),
            0.05,
            0.6,
        ),
        Ratio("thickness_ratio", "δ/pitch", "thickness", lambda pitch_x: pitch_x, 0.02, 0.25),
        Ratio("pitch_ratio", "pitch_y/pitch_x", "pitch_y", lambda pitch_x: pitch_x, 1, 3),
    ),
    printed=tuple(
        Printed(
            f"NBIC table, pitch 3.5 in, {thickness} in sheet: pressure, taking σ as 13 800 psi",
            pressure,
            partial(_nbic_pressure, thickness),
            "psi",
            rounding=1 / pressure,
        )
        for thickness, pressure in [(0.3, 213), (0.43, 437), (0.44, 480)]
    ),
    sizing=Sizing("thickness", "peak_stress", "300 kgf/cm^2"),
    sketch=_sketch,
)
