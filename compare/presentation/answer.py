"""The answer in a few plain sentences, and what it assumes: the same on a screen, in a notebook and on a page."""

import math
from collections.abc import Iterator, Mapping

from compare.presentation import wording
from compare.results.kinds import BENDING, LOCAL_PEAK, MEMBRANE, RATING_RULE
from compare.results.limits_and_size import Size, Sized, SizeResult
from compare.results.rate import RateResult
from compare.results.run import SIDES, Drawing, FormulaValue, Input, QuantityResult, RunResult
from compare.results.series import Series, SweepResult
from compare.storage.saved_results import Result
from compare.units import percent

_NO_CAUSE = "no one cause: the steps of the ladder nearly cancel"
_SPOKEN = {
    "redtenbacher": "Redtenbacher's formula",
    "grashof": "Grashof's formula",
    "kirchhoff": "Kirchhoff's formula",
    "fairbairn": "Fairbairn's formula",
    "textbook": "The textbook formula",
    "hand": "Your hand value",
}


def inputs_of(result: Result) -> Mapping[str, Input]:
    return result.fixed_inputs if isinstance(result, Series) else result.inputs


def is_example(result: Result) -> bool:
    return isinstance(result, RunResult | RateResult) and not any(
        each.given for each in result.inputs.values()
    )


def assumptions(result: Result) -> str:
    """Empty if nothing of the user's part is assumed."""
    if is_example(result) or not result.assumed:
        return ""
    inputs = inputs_of(result)
    named = [
        f"{name} = {wording.input_text(inputs[name], 4)}" if name in inputs else name
        for name in result.assumed
    ]
    return f"Assumed from the example, since not given: {'; '.join(named)}."


class Names(tuple[str, ...]):
    def __str__(self) -> str:
        return ", ".join(self)


def coinciding(*results: QuantityResult) -> dict[str, Names]:
    """One of each group of formulas with the same value and verdict in all results, and the names of all in it."""
    groups: dict[str, list[str]] = {}
    for name in dict.fromkeys(name for result in results for name in result.formulas):
        same = (
            other
            for other in groups
            if all(_alike(r.formulas.get(other), r.formulas.get(name)) for r in results)
        )
        groups.setdefault(next(same, name), []).append(name)
    return {first: Names(names) for first, names in groups.items()}


def coinciding_in(series: Series, quantity: str) -> dict[str, Names]:
    return coinciding(*(run.quantities[quantity] for run in series.results if quantity in run.quantities))


def _alike(one: FormulaValue | None, other: FormulaValue | None) -> bool:
    if one is None or other is None or one.value is None or other.value is None:
        return one == other
    return math.isclose(one.value, other.value, rel_tol=1e-9) and one.claims == other.claims


def main_cause(run: RunResult, quantity: str, formula: str) -> str:
    value = run.quantities[quantity].formulas[formula]
    divergence = value.divergence or 0.0
    largest = max(value.causes, key=lambda model: value.causes[model] * divergence)
    if abs(divergence) < abs(value.causes[largest]) / 4:
        return _NO_CAUSE
    return run.reasons(quantity, formula)[largest]


def _cause(run: RunResult, quantity: str, formula: str) -> str:
    cause = main_cause(run, quantity, formula)
    return f"There is {cause}." if cause == _NO_CAUSE else f"Main cause: {cause}."


def headline(run: RunResult) -> tuple[str, str] | None:
    """The quantity and the formula that a run's sentences are about, if they compare one."""
    for name, quantity in run.quantities.items():
        if quantity.formulas and quantity.models:
            return next(
                ((name, formula) for formula, each in quantity.formulas.items() if each.value is not None),
                None,
            )
    return None


def pictured(run: RunResult) -> list[Drawing]:
    """The field that bears on the run's sentences, and then a later model's, such as that of a rod's eye."""
    if run.drawing is None:
        return []
    main = headline(run)
    models = run.quantities[main[0]].models if main else run.ladder
    drawing = run.drawing
    while drawing and drawing.model not in models:
        drawing = drawing.earlier
    return list(dict.fromkeys([drawing or run.drawing, run.drawing]))


def of_run(run: RunResult, quantities: list[str]) -> Iterator[str]:
    """Two paragraphs: what the first formula gives, what the part does and why they differ; and what is left out."""
    compared = [name for name in quantities if run.quantities[name].formulas and run.quantities[name].models]
    if name := next(iter(compared or quantities), None):
        yield " ".join(_comparison(run, name))
    if omissions := [omission for omission in run.omissions if not omission.minor]:
        first, *rest = (
            _lower(each.what) + (f" (give {each.input})" if each.input else "") for each in omissions
        )
        yield f"Left out: {first}. {omissions[0].effect}." + f" Also left out: {'; '.join(rest)}." * bool(
            rest
        )


def _spoken(formula: str) -> str:
    return _SPOKEN.get(formula, f"The formula {formula}")


def _lower(words: str) -> str:
    return words[:1].lower() + words[1:]


def _comparison(run: RunResult, name: str) -> Iterator[str]:
    quantity, words = run.quantities[name], f"probe {name}" if run.study == "mesh" else name.replace("_", " ")
    formula, value = next(((f, v) for f, v in quantity.formulas.items() if v.value is not None), ("", None))
    if quantity.reference:
        model = quantity.models[quantity.reference]
        found = f"{wording.model_text(model, quantity.dimension, run.tolerance)}, by "
        found += "statics" if model.statics else f"the FE model {quantity.reference}"
    if value is None:
        yield f"The {words} is {found}." if quantity.reference else f"No model gives the {words} here."
        return
    gives = f"{_spoken(formula)} gives {wording.formula_text(value, quantity.dimension)} for the {words}"
    if not quantity.reference:
        yield f"{gives}, but no model has a value to hold it against."
        return
    yield f"{gives}; the part has {found}."
    if value.side == "unresolved" or value.divergence is None:
        yield "The two agree." if value.side == "unresolved" else f"The formula is {SIDES[value.side]}."
        return
    size = f"{percent(abs(value.divergence))[1:]} {'high' if value.divergence > 0 else 'low'}er"
    if value.comparable:
        yield f"The formula is {size}, so {SIDES[value.side]}. {_cause(run, name, formula)}"
    elif value.claims == RATING_RULE:
        yield f"The formula is {size}, but it is a rating rule: crosscheck rate gives its margin."
    else:
        yield f"The formula is {size}, but gets no verdict, since it claims {value.claims} and this is {quantity.kind}."
        if value.claims in (MEMBRANE, BENDING, LOCAL_PEAK):  # the ladder explains no other kind of gap
            yield _cause(run, name, formula)


def of_sweep(sweep: SweepResult, quantity: str) -> Iterator[str]:
    """How the first formula's divergence runs along a sweep of one input."""
    formula = next(iter(sweep.formulas(quantity)), "")
    found = [
        (checked[0], sweep.where(point), run.quantities[quantity].formulas[formula])
        for point, run in zip(sweep.points, sweep.results, strict=True)
        if (checked := run.checked(quantity, formula))
    ]
    if not found:
        yield f"No point of this sweep compares a formula with a model for the {quantity}."
        return
    sides = {value.side for *_, value in found} - {"unresolved"}
    if not sides:
        yield f"{_spoken(formula)} agrees with the model for the {quantity}, within the FE error."
    else:
        (low, at_low, _), (high, at_high, _) = (end(found, key=lambda each: each[0]) for end in (min, max))
        span = f"{percent(low)} at {at_low} to {percent(high)} at {at_high}"
        yield (
            f"{_spoken(formula)} differs from the model for the {quantity} by "
            f"{f'{percent(low)} throughout' if percent(low) == percent(high) else span}."
        )
        claims, kind, comparable = sweep.judged(quantity, formula)
        if not comparable:
            yield f"It gets {wording.unlike_text(claims, kind)}."
        else:
            yield "It changes side." if len(sides) > 1 else f"Where it errs, it is {SIDES[sides.pop()]}."
    if missing := len(sweep.results) - len(found):
        yield f"{missing} of the {len(sweep.results)} points could not be compared."


def of_size(result: SizeResult) -> Iterator[str]:
    def answer(name: str, sizes: Mapping[str, Size], details: Mapping[str, Sized]) -> str:
        text = wording.size_text(sizes[name], details[name], result.dimension, result.tolerance)
        return text if sizes[name] is None else f"{result.parameter} must be {text}"

    goal = f"For {result.quantity} {result.limit_is} {wording.input_text(result.limit)}"
    for model in list(result.models)[-1:]:
        label = wording.model_label(model, result.model_details[model].statics)
        yield f"{goal}, {answer(model, result.models, result.model_details)}, by {label}."
    for formula in list(result.formulas)[:1]:
        yield f"By {formula}, {answer(formula, result.formulas, result.formula_details)}."
