"""Turn a result into the page's answer and its files. This runs in a worker process."""

from base64 import b64encode
from collections.abc import Callable, Mapping
from contextlib import suppress
from datetime import date
from typing import Any, NamedTuple

from matplotlib.figure import Figure

import compare
from compare.declaration.study import Study, Values, call
from compare.errors import InputError
from compare.execution.workers import Progress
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
from compare.web.questions import QUESTIONS, slow_models, swept_quantity


class Answer(NamedTuple):
    """The `html` to show, and the `files` to offer; or else a message for the field at fault."""

    html: str = ""
    files: Mapping[str, str] = {}
    errors: Mapping[str, str] = {}


def picture(figure: Figure, kind: str = "png", **options: Any) -> str:
    media = "svg+xml" if kind == "svg" else kind
    return f"data:image/{media};base64,{b64encode(rendered(figure, kind, **options)).decode()}"


def sketch(study: Study, values: Values) -> str:
    return (
        picture(sketch_figure(call(study.sketch, values)), "svg", bbox_inches="tight") if study.sketch else ""
    )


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
        skipped = [model.name for model in slow_models(typed, values) if model.name not in result.ladder]
        return {"pictures": [picture(field_figure(each)) for each in pictured(result)], "skipped": skipped}
    shown: dict[str, Any] = {"pictures": [], "quantity": None}
    if isinstance(result, compare.SizeResult):
        return shown
    if isinstance(result, compare.SweepResult):
        shown |= {"quantity": swept_quantity(typed), "screen": screen_as_html(result)}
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
