"""Results in words, the same on a screen, in a plot and on a page."""

import math
from collections import Counter
from collections.abc import Iterable, Sequence

from compare.declaration.study import FITTED, Omission
from compare.results.kinds import RATING_RULE, Kind
from compare.results.limits_and_size import FormulaLimits, Segment, Size, Sized, SizeResult
from compare.results.run import (
    SIDES,
    FormulaValue,
    Input,
    LeftOut,
    ModelValue,
    Place,
    ProfileResult,
    QuantityResult,
    RunResult,
)
from compare.results.validation import Span, Trial
from compare.units import figures, labelled, percent, show, shown_size, shown_unit


def with_unit(numbers: str, dimension: str) -> str:
    return f"{numbers} {shown_unit(dimension)}".rstrip()


def input_text(given: Input, digits: int = 7) -> str:
    if isinstance(given.value, str):
        return given.value
    values = given.value if isinstance(given.value, tuple) else (given.value,)
    return with_unit(
        ", ".join(figures(v / shown_size(given.dimension), digits) for v in values), given.dimension
    )


def model_label(name: str, statics: bool) -> str:
    """A closed form never passes for an FE value."""
    return f"{'statics' if statics else 'FE'} {name}"


def plus_minus(value: float, error: float, dimension: str, tolerance: float, statics: bool = False) -> str:
    """A value ± its error, without the unit. The error shown covers the rounding too. Statics has none."""
    value, error = value / shown_size(dimension), error / shown_size(dimension)
    digits = max(4, round(-math.log10(tolerance)))
    text = figures(value, digits, trim=False) if abs(value) > error else "0"
    if statics:
        return text
    error += abs(float(text) - value)
    step = 10.0 ** math.floor(math.log10(error)) if error else 1.0
    return f"{text} ± {figures(math.ceil(error / step - 1e-6) * step, 1)}"


def model_text(model: ModelValue, dimension: str, tolerance: float) -> str:
    if model.value is None or model.error is None:
        return model.status
    text = with_unit(plus_minus(model.value, model.error, dimension, tolerance, model.statics), dimension)
    return text if model.status == "converged" else f"{text} ({model.status})"


def formula_text(formula: FormulaValue, dimension: str) -> str:
    return "no value" if formula.value is None else show(formula.value, dimension)


def divergence_text(formula: FormulaValue) -> str:
    return "n/a" if formula.divergence is None else percent(formula.divergence)


def tone(formula: FormulaValue) -> str:
    """What colours a formula: its side, or "unlike" if that is no verdict."""
    return formula.side if formula.comparable else "unlike"


def unlike_text(claims: Kind | None, kind: Kind | None) -> str:
    if claims == RATING_RULE:
        return "no verdict: a rating rule, so see crosscheck rate"
    return f"no verdict: it claims {claims}, and this is {kind or 'another kind'}"


def verdict_text(formula: FormulaValue, quantity: QuantityResult) -> str:
    if formula.divergence is None and formula.side == "unresolved":
        return "not compared"
    if not formula.comparable:
        return unlike_text(formula.claims, quantity.kind)
    if formula.side != "unresolved":
        return SIDES[formula.side]
    return "the same statics" if quantity.statics else "unresolved: within the FE error"


def short_verdict(formula: FormulaValue, quantity: QuantityResult) -> str:
    """With the divergence, for a table of all formulas."""
    if (
        formula.side == "unresolved"
        and formula.comparable
        and quantity.reference
        and formula.value is not None
    ):
        return "agrees"
    return f"{divergence_text(formula)} {verdict_text(formula, quantity)}".removeprefix("n/a ")


def has_fitted(run: RunResult, quantities: Iterable[str]) -> bool:
    return any(FITTED in run.quantities[name].formulas for name in quantities)


def meaning_text(quantity: QuantityResult) -> str:
    """With its kind, unless the meaning names that already."""
    named = not quantity.kind or quantity.kind in quantity.meaning
    return quantity.meaning if named else f"{quantity.meaning} ({quantity.kind})"


FITTED_HERE = (
    f"{FITTED} is from no book: it is a formula times a factor fitted here to the FE model (docs/factors.md)."
)
NUMERICAL_ONLY = "± is the numerical error only, and covers nothing that the models leave out."


def omission_text(omission: LeftOut | Omission) -> str:
    remedy = f" Bring it in with {omission.input}." if omission.input else ""
    return f"{omission.what}. {omission.effect}.{remedy}"


def place_text(location: Place | None) -> str:
    if location is None:
        return ""
    size = shown_size("length")
    extent = max(map(abs, location.point), default=0.0)
    point = ", ".join(figures(x / size if abs(x) > 1e-6 * extent else 0.0) for x in location.point)
    return f"{location.place} ({with_unit(point, 'length')})" if point else location.place


def profile_tables(result: RunResult) -> list[tuple[str, dict[str, list[str]]]]:
    """A title and the columns of each table. Lone columns with one index, such as a table of leaves, share one."""
    tables: dict[str, dict[str, list[str]]] = {}
    lone = Counter((p.index, p.labels, *p.formulas) for p in result.profiles.values() if not p.models)
    for name, profile in result.profiles.items():
        columns, title = (
            _profile_columns(profile, result.tolerance),
            labelled(profile.meaning, profile.dimension),
        )
        if len(columns) == 1 and lone[profile.index, profile.labels, *columns] > 1:
            ((source, cells),) = columns.items()
            title, columns = f"each {profile.index}, by {source}", {labelled(name, profile.dimension): cells}
        tables.setdefault(title, {profile.index: list(profile.labels)}).update(columns)
    return list(tables.items())


def _profile_columns(profile: ProfileResult, tolerance: float) -> dict[str, list[str]]:
    """A column of cells for each formula and model, one cell for each of the profile's labels."""
    size = shown_size(profile.dimension)
    columns = {}
    for name, values in profile.formulas.items():
        noise = 1e-12 * max(map(abs, values))
        columns[name] = [figures(value / size if abs(value) > noise else 0.0) for value in values]
    for name, model in profile.models.items():
        header = model_label(name, model.statics) + (
            "" if model.status == "converged" else f" ({model.status})"
        )
        pairs = zip(model.values, model.errors, strict=True)
        columns[header] = [
            plus_minus(value, error, profile.dimension, tolerance, model.statics) for value, error in pairs
        ]
    return {header: cells + [""] * (len(profile.labels) - len(cells)) for header, cells in columns.items()}


def size_text(size: Size, detail: Sized, dimension: str, tolerance: float) -> str:
    """One answer of `size`."""
    if size is None:
        return detail.note
    if isinstance(size, float) and detail.error:
        numbers = plus_minus(size, detail.error, dimension, tolerance)
    else:
        numbers = ", ".join(
            figures(x / shown_size(dimension)) for x in (size if isinstance(size, tuple) else [size])
        )
    return f"{detail.finding} {with_unit(numbers, dimension)}"


def merged(rows: Iterable[Sequence[str]]) -> list[list[str]]:
    """Rows that differ only in their names share one."""
    names: dict[tuple[str, ...], list[str]] = {}
    for name, *cells in rows:
        names.setdefault(tuple(cells), []).append(name)
    return [[", ".join(alike), *cells] for cells, alike in names.items()]


def formula_sizes(result: SizeResult) -> list[list[str]]:
    """Each formula's name, its size, and what the reference finds there."""
    return [
        [
            name,
            size_text(size, result.formula_details[name], result.dimension, result.tolerance),
            reached_text(result, name),
        ]
        for name, size in result.formulas.items()
    ]


def reached_text(result: SizeResult, formula: str) -> str:
    """What the reference model finds at a formula's size."""
    reached = result.formula_details[formula].reached
    if reached is None or not isinstance(result.limit.value, float):
        return ""
    text = f"{show(reached, result.limit.dimension)}, {figures(abs(reached) / result.limit.value, 3)} × the limit"
    unlike = result.formula_details[formula].unlike
    return f"{text}; {unlike_text(unlike, None)}" if unlike else text


VERDICTS = {
    "within": "within",
    "safe": "outside, conservative",
    "unsafe": "outside, unconservative",
    "both": "outside, changing side",
    "unknown": "not compared",
    "unlike": "outside, no verdict",
}


def segment_tone(segment: Segment, limits: FormulaLimits) -> str:
    """A key of VERDICTS."""
    return segment.verdict if limits.comparable or segment.verdict in ("within", "unknown") else "unlike"


def trial_cells(trial: Trial) -> list[str]:
    """A test's row: what it is, the measured and the predicted value, and the finding."""

    def span(ends: Span) -> str:
        return " to ".join(dict.fromkeys(figures(end, 3 if end >= 1 else 2) for end in ends))

    (low, high), (least, most) = trial.predicted, trial.measured
    miss = high / least if trial.finding == "conservative" else low / most
    words = f"{miss - 1:+.0%}" if abs(miss - 1) >= 0.01 else "under 1%"
    finding = "inside the range" if trial.finding == "inside" else f"miss by {words}, {trial.finding}"
    return [trial.what, span(trial.measured), span(trial.predicted), finding]


def segment_text(segment: Segment, dimension: str) -> str:
    low, high = (figures(end / shown_size(dimension)) for end in (segment.low, segment.high))
    return with_unit(low if low == high else f"{low} to {high}", dimension)
