"""A sweep over one parameter: the values, and the signed divergence."""

from collections.abc import Callable
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy import ndarray

from compare.presentation import wording
from compare.presentation.plots.scales import percent_axis, plain_log_ticks, sweep_axis
from compare.presentation.plots.style import BANDS, COLOURS, MARKERS, UNSAFE, new_figure
from compare.results.run import QuantityResult
from compare.results.series import Series, SweepResult
from compare.units import figures, labelled, shown_size, words

_MODEL_LINES = (":", "--", "-.")


def _series(sweep: Series, name: str, pick: Callable[[QuantityResult], float | None]) -> ndarray:
    """One number for each point, NaN where there is none."""
    picked = [pick(run.quantities[name]) if name in run.quantities else None for run in sweep.results]
    return np.array(picked, dtype=float)


def divergences(sweep: Series, name: str, formula: str) -> ndarray:
    """Divergence and its uncertainty (2, points) in per cent; NaN where the last model has no value."""
    return 100 * np.array([run.checked(name, formula) or (np.nan, np.nan) for run in sweep.results]).T


def unsafe_sign(sweep: Series, name: str) -> ndarray:
    """At each point, the sign of a divergence that is unconservative."""
    return _series(sweep, name, lambda q: q.value and np.sign(q.value) * (-1 if q.unsafe == "low" else 1))


def judged_label(sweep: Series, name: str, formula: str, shared: tuple[str, ...] = ()) -> str:
    claims, _, comparable = sweep.judged(name, formula)
    label = ", ".join(shared) or formula
    return label if comparable else f"{label} ({claims}: no verdict)"


def formula_style(index: int, points: int) -> dict[str, Any]:
    # Staggered markers keep formulas apart that give the same curve.
    every = max(points // 6, 1)
    marks = {"marker": MARKERS[index % len(MARKERS)], "markersize": 4, "markevery": (index % every, every)}
    return {"color": COLOURS[index % len(COLOURS)], "linewidth": 1.4, **marks}


def draw_values(ax: Axes, sweep: SweepResult, name: str) -> None:
    """Every formula and every converged model against the swept parameter."""
    x = sweep_axis(ax, sweep.axes[0])
    found = [run.quantities[name] for run in sweep.results if name in run.quantities]
    size = shown_size(found[0].dimension)
    models = list(
        dict.fromkeys(m for q in found for m, estimate in q.models.items() if estimate.value is not None)
    )

    def converged(quantity: QuantityResult, model: str) -> float | None:
        estimate = quantity.models.get(model)
        return estimate.value if estimate and estimate.status == "converged" else None

    for index, model in enumerate(models):
        y = _series(sweep, name, lambda q, model=model: converged(q, model)) / size  # type: ignore[misc]
        last = model == models[-1]
        given = [run.quantities[name].models for run in sweep.results if name in run.quantities]
        statics = all(each[model].statics for each in given if model in each)
        line = "-" if last else _MODEL_LINES[index % len(_MODEL_LINES)]
        ax.plot(
            x,
            y,
            line,
            color="black" if last else "0.4",
            linewidth=2.4 if last else 1.2,
            label=wording.model_label(model, statics),
        )
    for index, formula in enumerate(sweep.formulas(name)):
        y = _series(sweep, name, lambda q, f=formula: q.formulas[f].value if f in q.formulas else None)  # type: ignore[misc]
        ax.plot(x, y / size, label=formula, **formula_style(index, len(x)))
    low, high = ax.dataLim.intervaly
    if 0 < 20 * low < high < np.inf:
        ax.set_yscale("log")
        plain_log_ticks(ax.yaxis, low, high)
    ax.set_ylabel(labelled(words(name), found[0].dimension))
    ax.grid(alpha=0.25)
    if ax.lines:
        ax.legend()


def draw_verdicts(
    ax: Axes, sweep: Series, name: str, x: ndarray, margin: float = 0.0
) -> list[tuple[str, ndarray, ndarray]]:
    """The bands, FE error, unconservative side and failed points. Gives each formula's label, divergence and error."""
    formulas = sweep.formulas(name)
    curves = np.array([divergences(sweep, name, formula) for formula in formulas]).reshape(-1, 2, len(x))
    percent_axis(ax, curves[:, 0])
    low, high = ax.get_ylim()
    sign = unsafe_sign(sweep, name)
    if np.isfinite(sign).any() and any(sweep.judged(name, formula)[2] for formula in formulas):
        edge = np.where(sign < 0, low, np.where(sign > 0, high, np.nan))
        span = np.concatenate([[x[0] - margin], x, [x[-1] + margin]])
        ax.fill_between(
            span,
            0,
            np.pad(edge, 1, "edge"),
            step="mid",
            color=UNSAFE,
            alpha=0.11,
            linewidth=0,
            label="unconservative",
        )
    for band in BANDS:
        label = f"within {', '.join(map(str, BANDS))}%" if band == BANDS[0] else None
        ax.axhspan(-band, band, color="0.3", alpha=0.1, linewidth=0, label=label)
    ax.axhline(0, color="black", linewidth=0.6)
    errors = np.nan_to_num(curves[:, 1]).max(axis=0, initial=0)
    ax.fill_between(x, -errors, errors, color="black", label=f"FE error, up to {figures(errors.max(), 1)}%")
    if (missing := np.isnan(curves[:, 0]).all(axis=0)).any():
        ax.plot(x[missing], 0 * x[missing], "x", color="black", clip_on=False, label="no comparison")
    ax.set_ylabel(f"divergence of {words(name)}")
    return [
        (judged_label(sweep, name, f), curve[0], curve[1]) for f, curve in zip(formulas, curves, strict=True)
    ]


def draw_divergence(ax: Axes, sweep: SweepResult, name: str) -> None:
    """Each formula's divergence against the swept parameter."""
    axis = sweep.axes[0]
    x = sweep_axis(ax, axis)
    for index, (formula, divergence, error) in enumerate(draw_verdicts(ax, sweep, name, x)):
        style = formula_style(index, len(x))
        ax.plot(x, divergence, label=formula, **style)
        ax.fill_between(
            x, divergence - error, divergence + error, color=style["color"], alpha=0.3, linewidth=0
        )
    if axis.example is not None and min(axis.values) <= axis.example <= max(axis.values):
        ax.axvline(
            axis.example / shown_size(axis.dimension), color="0.3", linestyle=":", label="example's value"
        )


def curves_figure(sweep: SweepResult, quantities: list[str]) -> Figure:
    """A row for each quantity: its values on the left, its divergence on the right."""
    figure = new_figure(11.5, 0.4 + 3.4 * len(quantities))
    figure.suptitle(sweep.title)
    for name, (left, right) in zip(
        quantities, figure.subplots(len(quantities), 2, squeeze=False), strict=True
    ):
        draw_values(left, sweep, name)
        draw_divergence(right, sweep, name)
        right.legend(loc="upper left", bbox_to_anchor=(1, 1))
    return figure
