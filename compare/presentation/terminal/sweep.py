"""The screen of many runs, one row each."""

from collections.abc import Iterator, Sequence

from rich.text import Text

from compare.presentation import answer, wording
from compare.presentation.terminal.style import SIDE_STYLES, Part, heading, table, warning
from compare.results.run import FormulaValue, QuantityResult, RunResult
from compare.results.series import BatchResult, SweepResult
from compare.units import figures, labelled, shown_size

_MARKS = {"unsafe": "!", "safe": "\u00a0", "unresolved": "~", "unlike": "?"}
_LEGEND = (
    "Each formula: value, divergence.  ! unconservative  ~ within the FE error  ? unlike kinds, no "
    "verdict  * not the last model"
)


def sweep_screen(result: SweepResult, quantities: list[str]) -> Iterator[Part]:
    headers = [labelled(axis.name, axis.dimension) for axis in result.axes]
    labels = [
        [figures(value / shown_size(axis.dimension)) for axis, value in zip(result.axes, point, strict=True)]
        for point in result.points
    ]
    yield from runs_screen(headers, labels, result.results, quantities)
    yield from map(warning, result.warnings)


def batch_screen(result: BatchResult, quantities: list[str]) -> Iterator[Part]:
    fixed = result.fixed_inputs
    runs = result.results
    carried = list(dict.fromkeys(name for run in runs for name in run.columns))
    varying = list(dict.fromkeys(name for run in runs for name in run.inputs if name not in fixed))
    yield heading("parts", "as read")
    rows = []
    for run in runs:
        inputs = [run.inputs.get(name) for name in varying]
        # A note on a typed value, such as that of an absolute pressure, must not be lost in a table.
        cells = [
            f"{wording.input_text(i)}{f' ({i.note})' if i.given and i.note else ''}" if i else ""
            for i in inputs
        ]
        rows.append([str(run.row), *(run.columns.get(name, "") for name in carried), *cells])
    yield table("row", *carried, *varying, keys=1, rows=rows)
    labels = [[str(run.row), *(run.columns.get(name, "") for name in carried[:1])] for run in runs]
    yield from runs_screen(["row", *carried[:1]], labels, runs, quantities)
    yield from map(warning, result.warnings)


def runs_screen(
    headers: Sequence[str], labels: Sequence[Sequence[str]], runs: Sequence[RunResult], quantities: list[str]
) -> Iterator[Part]:
    """A table for each quantity, its rows labelled by `labels` under `headers`."""
    for name in quantities:
        first = next(run.quantities[name] for run in runs if name in run.quantities)
        yield heading(labelled(name, first.dimension), wording.meaning_text(first))
        yield from _table(name, headers, labels, runs)
        for formula, value in first.formulas.items():
            if not value.comparable:
                yield Text(f"? {formula}: {wording.unlike_text(value.claims, first.kind)}", "dim")
    yield Text(f"\n{_LEGEND}", "dim")


def _table(
    name: str, headers: Sequence[str], labels: Sequence[Sequence[str]], runs: Sequence[RunResult]
) -> Iterator[Part]:
    found = [run.quantities[name] for run in runs if name in run.quantities]
    groups = answer.coinciding(*found)
    last_model = next(
        (quantity.reference for quantity in found if quantity.reference and not quantity.fallback), ""
    )
    statics = all(quantity.statics for quantity in found)
    rows: list[list[str | Text]] = []
    for label, run in zip(labels, runs, strict=True):
        if (quantity := run.quantities.get(name)) is None:
            rows.append([*label, Text("refused" if run.error else "none", "yellow")])
        else:
            cells = (_cell(quantity.formulas.get(formula), quantity.dimension) for formula in groups)
            rows.append([*label, _reference(quantity, run.tolerance, statics), *cells])
    titles = [*headers, wording.model_label(last_model, statics), *map(str, groups.values())]
    yield table(*titles, right=range(len(headers), len(titles)), keys=len(headers), rows=rows)


def _reference(quantity: QuantityResult, tolerance: float, all_statics: bool) -> str:
    if quantity.value is None or quantity.error is None:
        return [model.status for model in quantity.models.values()][-1] if quantity.models else "none"
    text = wording.plus_minus(quantity.value, quantity.error, quantity.dimension, tolerance, quantity.statics)
    text += " (statics)" * (quantity.statics and not all_statics)
    return f"{text} *{quantity.reference}" if quantity.fallback else text


def _cell(formula: FormulaValue | None, dimension: str) -> Text:
    if formula is None or formula.value is None:
        return Text("none", "dim")
    verdict = f" {wording.divergence_text(formula):>7}{_MARKS[wording.tone(formula)]}"
    return Text.assemble(
        figures(formula.value / shown_size(dimension)), (verdict, SIDE_STYLES[wording.tone(formula)])
    )
