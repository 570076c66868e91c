"""The screens of `limits` and `size`."""

from collections.abc import Iterator

from rich.text import Text

from compare.presentation import answer, wording
from compare.presentation.terminal.style import SIDE_STYLES, Part, heading, table, warning
from compare.results.limits_and_size import LimitsResult, SizeResult

_STYLES = SIDE_STYLES | {"within": "green", "both": "bold red", "unknown": "yellow"}


def limits_screen(result: LimitsResult) -> Iterator[Part]:
    band = f"{100 * result.within:g}%"
    for name, quantity in result.quantities.items():
        yield heading(name, f"where each formula is within {band} of model {quantity.reference}")
        grid = table("formula", result.axis.label, "verdict")
        for formula, found in quantity.formulas.items():
            for index, segment in enumerate(found.segments):
                tone = wording.segment_tone(segment, found)
                verdict = f"within {band}" if tone == "within" else wording.VERDICTS[tone]
                span = wording.segment_text(segment, result.axis.dimension)
                grid.add("" if index else formula, span, Text(verdict, _STYLES[tone]))
        yield grid
        for formula, found in quantity.formulas.items():
            if not found.comparable:
                yield Text(f"{formula}: {wording.unlike_text(found.claims, quantity.kind)}", "dim")
    if result.warnings:
        yield Text()
        yield from map(warning, result.warnings)


def size_screen(result: SizeResult) -> Iterator[Part]:
    yield from (Text(" ".join(answer.of_size(result))), Text())
    grid = table(
        "by", result.parameter, f"{result.quantity} there, by model {next(reversed(list(result.models)), '')}"
    )
    for row in wording.formula_sizes(result):
        grid.add(*row)
    for name, size in result.models.items():
        text = wording.size_text(size, result.model_details[name], result.dimension, result.tolerance)
        grid.add(
            wording.model_label(name, result.model_details[name].statics),
            text,
            "",
            style="bold" if name == list(result.models)[-1] else "",
        )
    yield grid
    if result.warnings:
        yield Text()
        yield from (warning(f"at the last model's size: {message}") for message in result.warnings)
