"""A table of parts: each one's divergence."""

import numpy as np
from matplotlib.figure import Figure

from compare.errors import printable
from compare.presentation.plots.curves import draw_verdicts, formula_style
from compare.presentation.plots.style import new_figure
from compare.results.series import BatchResult

_MOST_NAMES = 40


def parts_figure(batch: BatchResult, quantities: list[str]) -> Figure:
    """A panel for each quantity, with the parts along it in the table's order."""
    figure = new_figure(9.5, 1.2 + 3 * len(quantities))
    figure.suptitle(batch.title)
    x = np.arange(len(batch.results), dtype=float)
    axes = figure.subplots(len(quantities), 1, sharex=True, squeeze=False)[:, 0]
    for name, ax in zip(quantities, axes, strict=True):
        ax.set_xlim(-0.5, len(x) - 0.5)
        curves = draw_verdicts(ax, batch, name, x, margin=0.5)
        for index, (formula, divergence, error) in enumerate(curves):
            beside = 0.1 * (index - (len(curves) - 1) / 2)  # formulas that agree would hide each other
            style = formula_style(index, 1) | {"linestyle": "", "markersize": 6}
            ax.errorbar(x + beside, divergence, error, label=formula, **style)
        ax.legend(loc="upper left", bbox_to_anchor=(1, 1))
    step = -(-len(x) // _MOST_NAMES)
    labels = [
        printable(f"{run.row} {next(iter(run.columns.values()), '')}")[:24] for run in batch.results[::step]
    ]
    axes[-1].set_xticks(x[::step], labels, rotation=45, ha="right", parse_math=False)
    axes[-1].set_xlabel("row")
    return figure
