"""Pictures of `limits` and `size`."""

import textwrap

import numpy as np
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from compare.presentation import wording
from compare.presentation.plots.scales import sweep_axis
from compare.presentation.plots.style import SAFE, UNSAFE, new_figure
from compare.results.limits_and_size import LimitsResult, SizeResult
from compare.units import labelled, shown_size, words

_COLOURS = {
    "within": "#009E73",
    "safe": "#9ECAE1",
    "unsafe": UNSAFE,
    "both": "#E69F00",
    "unknown": "0.85",
    "unlike": "#C9B98A",
}


def limits_figure(result: LimitsResult) -> Figure:
    """A bar along the range for each formula, coloured by its verdict."""
    rows = [
        (f"{words(n)}\n{f}", found) for n, q in result.quantities.items() for f, found in q.formulas.items()
    ]
    figure = new_figure(8, 1.5 + 0.42 * len(rows))
    ax, size = figure.add_subplot(), shown_size(result.axis.dimension)
    seen = {}
    for row, (_, found) in enumerate(rows):
        for segment in found.segments:
            tone = wording.segment_tone(segment, found)
            style = {
                "color": _COLOURS[tone],
                "hatch": "xx" if segment.verdict == "unknown" else None,
            }
            ax.barh(row, (segment.high - segment.low) / size, 0.6, segment.low / size, **style)  # type: ignore[arg-type]
            seen[tone] = Patch(facecolor=style["color"], label=wording.VERDICTS[tone])
    sweep_axis(ax, result.axis)
    ax.set_yticks(range(len(rows)), [label for label, _ in rows], fontsize=8)
    ax.invert_yaxis()
    ax.set_title(f"{result.title}: where each formula is within {100 * result.within:g}%")
    figure.legend(handles=list(seen.values()), loc="outside lower center", ncols=5)
    return figure


def size_figure(result: SizeResult) -> Figure:
    """A bar for each formula's and each model's answer."""
    rows = [(name, size, result.formula_details[name], SAFE) for name, size in result.formulas.items()]
    rows += [
        (wording.model_label(name, detail.statics), result.models[name], detail, "0.3")
        for name, detail in result.model_details.items()
    ]
    figure = new_figure(8, 1.2 + 0.42 * len(rows))
    ax = figure.add_subplot()
    for row, (_, size, detail, colour) in enumerate(rows):
        length = 0.0 if size is None else float(np.max(size)) / shown_size(result.dimension)
        ax.barh(row, length, 0.6, color=colour)
        text = textwrap.fill(
            wording.size_text(size, detail, result.dimension, result.tolerance), 70 - 35 * bool(length)
        )
        ax.annotate(
            text, (max(length, 0), row), xytext=(4, 0), textcoords="offset points", va="center", fontsize=8
        )
    low, high = ax.get_xlim()
    ax.set(xlim=(low, high + 0.6 * (high - low)), xlabel=labelled(words(result.parameter), result.dimension))
    ax.set_yticks(range(len(rows)), [row[0] for row in rows])
    ax.invert_yaxis()
    ax.set_title(
        f"{result.title}: {words(result.quantity)} {result.limit_is} {wording.input_text(result.limit)}"
    )
    return figure
