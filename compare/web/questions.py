"""Answer what the page asks, by the public functions. This runs in a worker process."""

from base64 import b64encode
from collections.abc import Callable, Mapping
from contextlib import suppress
from datetime import date
from typing import Any, NamedTuple

from matplotlib.figure import Figure

import compare
from compare.analysis.plan import plan
from compare.declaration.study import Model, Study, Values, call
from compare.errors import InputError, listed
from compare.execution.workers import Progress
from compare.inputs.parameters import variable
from compare.inputs.values import read_value
from compare.presentation.answer import pictured
from compare.presentation.html import render
from compare.presentation.notebook import screen_as_html
from compare.presentation.plots.field import field_figure
from compare.presentation.plots.sketches import equation_figure, sketch_figure
from compare.presentation.plots.style import rendered, styled
from compare.presentation.worked import worked
from compare.storage.csv_format import csv_text, rows_of
from compare.units import showing
from compare.web.form import Typed
from compare.web.phrasing import reworded

SWEEP_POINTS = 13


class Answer(NamedTuple):
    """The `html` to show, and the `files` to offer; or else a message for the field at fault."""

    html: str = ""
    files: Mapping[str, str] = {}
    errors: Mapping[str, str] = {}


class _AtField(InputError):
    def __init__(self, field: str, message: str) -> None:
        super().__init__(message)
        self.field = field


def picture(figure: Figure, kind: str = "png", **options: Any) -> str:
    media = "svg+xml" if kind == "svg" else kind
    return f"data:image/{media};base64,{b64encode(rendered(figure, kind, **options)).decode()}"


def sketch(study: Study, values: Values) -> str:
    return (
        picture(sketch_figure(call(study.sketch, values)), "svg", bbox_inches="tight") if study.sketch else ""
    )


def _ladder(typed: Typed, values: Values) -> tuple[Model, ...]:
    return plan(typed.study, None, None).ladder(values)


def _slow(typed: Typed, values: Values) -> list[Model]:
    return [model for model in _ladder(typed, values) if model.is_slow]


def _quick_models(typed: Typed, values: Values) -> list[str] | None:
    """None if all are."""
    ladder = _ladder(typed, values)
    quick = [model.name for model in ladder if not model.is_slow]
    return quick if len(quick) < len(ladder) else None


def _needed(typed: Typed, *fields: str) -> list[str]:
    for field in (field for field in fields if field not in typed.extras):
        raise _AtField(field, "This is needed. Fill it in, with its unit if it has one.")
    return [typed.extras[field] for field in fields]


def _readable(field: str, name: str, text: str, dimension: str) -> None:
    try:
        read_value(name, text, dimension)
    except InputError as error:
        raise _AtField(field, str(error)) from None


def _run(typed: Typed, values: Values, progress: Progress) -> Any:
    return compare.run(typed.study, typed.inputs, models=_quick_models(typed, values), progress=progress)


def _detailed(typed: Typed, values: Values, progress: Progress) -> Any:
    needs = [str(model.needs) for model in typed.study.ladder if model.is_slow]
    if needs and not _slow(typed, values):
        example = listed(f"{name} = {value}" for name, value in typed.study.realistic.items())
        raise _AtField(needs[0], f"The detailed model needs {needs[0]}. The example has {example}.")
    return compare.run(typed.study, typed.inputs, progress=progress)


def _rate(typed: Typed, values: Values, progress: Progress) -> Any:
    return compare.rate(typed.study, typed.inputs, progress=progress)


def _size(typed: Typed, values: Values, progress: Progress) -> Any:
    parameter, quantity, limit = _needed(typed, "_size", "_quantity", "_limit")
    _readable("_limit", quantity, limit, typed.study.quantity(quantity).dimension)
    return compare.size(typed.study, parameter, {quantity: limit}, typed.inputs, progress=progress)


def _swept_quantity(typed: Typed) -> str:
    return typed.study.quantity(typed.extras.get("_show", typed.study.compared[0])).name


def _sweep(typed: Typed, values: Values, progress: Progress) -> Any:
    name, low, high = _needed(typed, "_vary", "_from", "_to")
    for field, text in (("_from", low), ("_to", high)):
        _readable(field, name, text, variable(typed.study, name).dimension)
    _swept_quantity(typed)  # refuses an unknown one before the solves
    varied = {name, *(ratio.parameter for ratio in typed.study.ratios if ratio.name == name)}
    others = {each: text for each, text in typed.inputs.items() if each not in varied}
    return compare.sweep(typed.study, {name: (low, high, SWEEP_POINTS)}, others, progress=progress)


QUESTIONS: dict[str, Callable[[Typed, Values, Progress], Any]] = {
    "run": _run,
    "detailed": _detailed,
    "rate": _rate,
    "size": _size,
    "sweep": _sweep,
}


def page(template: str, **names: Any) -> str:
    return render("compare.web", template, **names)


def answer(
    study: str, fields: Mapping[str, str], progress: Progress
) -> tuple[Answer, Callable[[], Mapping[str, str]]]:
    """The answer, and a function for the files that take longer and need not hold it up."""
    typed = Typed.of(compare.describe(study), fields)
    with showing(typed.system), styled():
        values, errors = typed.checked()
        if values is None:
            return Answer(errors=errors), dict
        try:
            result = QUESTIONS[typed.extras.get("_ask", "run")](typed, values, progress)
        except InputError as error:
            field = getattr(error, "field", typed.blamed(str(error)))
            return Answer(errors={field: reworded(str(error), typed.study)}), dict
        shown = _shown(typed, values, result)
        html = reworded(page("answer.html", result=result, **shown), typed.study)

    def later() -> dict[str, str]:
        is_run = isinstance(result, compare.RunResult)
        return {"sheet.html": reworded(_sheet(typed, values, result, shown), typed.study)} if is_run else {}

    with showing(typed.system):
        return Answer(html, {"result.csv": csv_text(rows_of(result))}), later


def _shown(typed: Typed, values: Values, result: Any) -> dict[str, Any]:
    """What the templates need beside the result."""
    if isinstance(result, compare.RunResult):
        skipped = [model.name for model in _slow(typed, values) if model.name not in result.ladder]
        return {"pictures": [picture(field_figure(each)) for each in pictured(result)], "skipped": skipped}
    shown: dict[str, Any] = {"pictures": [], "quantity": None}
    if isinstance(result, compare.SizeResult):
        return shown
    if isinstance(result, compare.SweepResult):
        shown |= {"quantity": _swept_quantity(typed), "screen": screen_as_html(result)}
    with suppress(InputError):  # a result may hold nothing to draw
        shown["pictures"] = [picture(compare.plot(result, quantity=shown["quantity"], units=typed.system))]
    return shown


def _sheet(typed: Typed, values: Values, run: compare.RunResult, shown: Mapping[str, Any]) -> str:
    study = typed.study
    pairs = [
        (name, formula)
        for name, each in run.quantities.items()
        for formula, value in each.formulas.items()
        if value.value is not None
    ]
    formula = study.formula(pairs[0][1]) if pairs else None
    with showing(typed.system), styled():
        working = formula and worked(
            study, formula, [name for name, own in pairs if own == formula.name], values
        )
        equations = [
            (each, picture(equation_figure(each), "svg", bbox_inches="tight", pad_inches=0.03))
            for each in (formula.equations if formula else ())
        ]
        return page(
            "sheet.html", study=study, run=run, typed=typed.inputs, sketch=sketch(study, values),
            formula=formula, equations=equations, working=working, today=date.today(), **shown,
        )  # fmt: skip
