"""The screen of one run."""

from collections.abc import Iterable, Iterator

from rich.text import Text

from compare.presentation import answer, wording
from compare.presentation.terminal.style import SIDE_STYLES, Grid, Part, heading, table, warning
from compare.results.run import LeftOut, RunResult
from compare.units import percent


def left_out(omissions: Iterable[LeftOut]) -> Iterator[Text]:
    for omission in omissions:
        if not omission.minor:
            yield Text.assemble(("left out: ", "bold"), wording.omission_text(omission))


def run_screen(result: RunResult, quantities: list[str], details: bool) -> Iterator[Part]:
    yield from map(Text, answer.of_run(result, quantities))
    if details:
        yield from _details(result, quantities)
    else:
        yield from (Text(), _summary(result, quantities), Text(wording.NUMERICAL_ONLY, "dim"))
    if wording.has_fitted(result, quantities):
        yield Text(wording.FITTED_HERE, "dim")
    yield from map(warning, result.warnings)


def _summary(result: RunResult, quantities: list[str]) -> Grid:
    grid = table("", "", "")
    for name in quantities:
        quantity = result.quantities[name]
        if model := quantity.reference or next(reversed(list(quantity.models)), None):
            estimate = quantity.models[model]
            label = ", ".join(filter(None, [wording.model_label(model, estimate.statics), quantity.kind]))
            value = wording.model_text(estimate, quantity.dimension, result.tolerance)
            grid.add(name, value, Text(label, "dim"), style="bold")
        else:
            grid.add(name, style="bold")
        for formula, names in answer.coinciding(quantity).items():
            found = quantity.formulas[formula]
            shown = wording.formula_text(found, quantity.dimension)
            grid.add(
                f"  {names}",
                shown,
                Text(wording.short_verdict(found, quantity), SIDE_STYLES[wording.tone(found)]),
            )
    return grid


def _details(result: RunResult, quantities: list[str]) -> Iterator[Part]:
    explained: set[str] = set()
    for name in quantities:
        yield heading(name, wording.meaning_text(result.quantities[name]))
        yield _ladder(result, name, explained)
    if quantities == list(result.quantities):
        for title, columns in wording.profile_tables(result):
            yield heading(title)
            yield table(*columns, right=range(len(columns)), keys=1, rows=zip(*columns.values(), strict=True))
    yield Text(f"\n{wording.NUMERICAL_ONLY}", "dim")
    yield from left_out(result.omissions)


def _ladder(result: RunResult, name: str, explained: set[str]) -> Grid:
    quantity = result.quantities[name]
    grid = table("", "", "", "", right=[2])
    last_place = ""
    for model, estimate in quantity.models.items():
        is_reference = model == quantity.reference
        place = wording.place_text(estimate.location)
        grid.add(
            wording.model_label(model, estimate.statics),
            Text(wording.model_text(estimate, quantity.dimension, result.tolerance), "bold" * is_reference),
            "reference" if is_reference else "",
            place if is_reference or place != last_place else "",
        )
        last_place = place
    for formula, names in answer.coinciding(quantity).items():
        value = quantity.formulas[formula]
        style = SIDE_STYLES[wording.tone(value)]
        grid.add(
            str(names),
            wording.formula_text(value, quantity.dimension),
            Text(wording.divergence_text(value), style),
            Text(wording.verdict_text(value, quantity), style),
        )
        if value.side == "unresolved":
            continue
        for model, reason in result.reasons(name, formula).items():
            # A reason is spelt out once; a single step that is already explained says nothing new.
            if reason not in explained or len(value.causes) > 1:
                words = "" if reason in explained else reason
                grid.add("", f"  step to {model}", percent(value.causes[model]), words, style="dim")
            explained.add(reason)
    return grid
