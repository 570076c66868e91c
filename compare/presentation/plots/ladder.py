"""One run: the ladder from a formula to the reference, beside the deformed part."""

import textwrap

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from compare.presentation import wording
from compare.presentation.answer import coinciding
from compare.presentation.plots.field import draw_field
from compare.presentation.plots.style import SAFE, UNSAFE, new_figure
from compare.results.run import SIDES, RunResult
from compare.units import figures, labelled, percent, shown_size, words

_SIDE_COLOURS = {"unsafe": UNSAFE, "safe": SAFE, "unresolved": "0.6", "unlike": "#C9B98A"}


def draw_ladder(ax: Axes, result: RunResult, name: str) -> None:
    """A bar for every formula and model, with the first formula's steps to the reference between them."""
    quantity = result.quantities[name]
    size = shown_size(quantity.dimension)
    labels: list[str] = []

    def bar(label: str, value: float, colour: str, note: str) -> None:
        ax.barh(len(labels), value / size, 0.7, color=colour)
        note_bar(ax, len(labels), max(value / size, 0), f"{figures(value / size)}{note}")
        labels.append(label)

    groups = coinciding(quantity)
    formulas = [
        (first, quantity.formulas[first]) for first in groups if quantity.formulas[first].value is not None
    ]
    reasons = []
    # The first formula stands next to the ladder, since the steps start from it.
    for formula, value in reversed(formulas):
        side = SIDES[value.side] if value.comparable else f"no verdict: {value.claims}"
        verdict = "" if value.divergence is None else f"  {wording.divergence_text(value)} {side}"
        bar(
            textwrap.fill(str(groups[formula]), 44, break_on_hyphens=False),
            value.value or 0.0,
            _SIDE_COLOURS[wording.tone(value)],
            verdict,
        )
    causes, previous = (formulas[0][1].causes, formulas[0][1].value or 0.0) if formulas else ({}, 0.0)
    for model, estimate in quantity.models.items():
        if estimate.value is None or estimate.status != "converged":
            note_bar(ax, len(labels), 0, estimate.status)
            labels.append(f"FE {model}")
            continue
        if model in causes:
            ax.barh(len(labels), (estimate.value - previous) / size, 0.3, previous / size, color="#E69F00")
            note_bar(
                ax, len(labels), max(estimate.value, previous) / size, f"explains {percent(causes[model])}"
            )
            reason = result.reasons(name, formulas[0][0])[model]
            reasons.append(len(labels))
            labels.append(textwrap.fill(reason, 44, max_lines=3, placeholder=" …"))
        is_reference = model == quantity.reference
        bar(
            wording.model_label(model, estimate.statics),
            estimate.value,
            "0.15" if is_reference else "0.55",
            "  reference" * is_reference,
        )
        previous = estimate.value
    ax.set_yticks(range(len(labels)), labels)
    for row in reasons:
        ax.get_yticklabels()[row].set(fontsize=7.5, fontstyle="italic", color="0.3")
    low, high = ax.get_xlim()
    ax.set(xlim=(low, max(high, 0) + 0.9 * (high - low)), ylim=(len(labels) - 0.5, -0.5))
    ax.set_xlabel(labelled(words(name), quantity.dimension) + (f", {quantity.kind}" if quantity.kind else ""))
    ax.locator_params(axis="x", nbins=5)
    ax.tick_params(axis="y", length=0)


def note_bar(ax: Axes, row: int, x: float, text: str) -> None:
    ax.annotate(text, (x, row), xytext=(4, 0), textcoords="offset points", va="center", fontsize=8)


def run_figure(result: RunResult, quantity: str) -> Figure:
    """The deformed part and its stress, with one quantity's ladder."""
    figure = new_figure(12.5 if result.drawing else 7, 5)
    figure.suptitle(result.title)
    if result.drawing:
        left, right = figure.subfigures(1, 2, squeeze=False)[0]
        draw_field(left, *result.drawing)
        draw_ladder(right.add_subplot(), result, quantity)
    else:
        draw_ladder(figure.add_subplot(), result, quantity)
    if result.warnings:
        lines = [textwrap.fill(f"Warning: {message}", 170) for message in result.warnings]
        figure.supxlabel("\n".join(lines), fontsize=8, color=UNSAFE)
    return figure
