"""A sweep over two parameters: signed divergence as a map."""

from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.colors import BoundaryNorm, ListedColormap
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch, Rectangle
from numpy import ndarray

from compare.presentation.answer import coinciding_in
from compare.presentation.plots.curves import divergences, judged_label, unsafe_sign
from compare.presentation.plots.scales import sweep_axis
from compare.presentation.plots.style import BANDS, new_figure
from compare.results.series import Axis, SweepResult
from compare.units import labelled, shown_size, words

_STEPS = np.array([*BANDS, 25, 50, 90])
_LEVELS = np.concatenate([-_STEPS[::-1], _STEPS])
_LINES: dict[int, Any] = dict(zip(BANDS, (":", "--", "-"), strict=True))
_MASKS = {
    "within the FE error": {"facecolor": "white", "edgecolor": "0.6", "hatch": "..", "linewidth": 0},
    "no comparison": {"facecolor": "0.8", "edgecolor": "0.4", "hatch": "xx", "linewidth": 0},
}
_STAR = {
    "marker": "*",
    "markersize": 13,
    "markerfacecolor": "#F0E442",
    "markeredgecolor": "black",
    "linestyle": "",
}
_DOT = _STAR | {"marker": "o", "markersize": 7, "markerfacecolor": "white"}


def _cell_edges(values: ndarray, axis: Axis) -> ndarray:
    left, right = values[:-1], values[1:]
    middles = np.sign(left) * np.sqrt(left * right) if axis.log else (left + right) / 2
    return np.concatenate([values[:1], middles, values[-1:]])


def draw_map(
    ax: Axes, sweep: SweepResult, name: str, formula: str, part: tuple[float, ...] = ()
) -> list[Artist]:
    """One formula's map, under the names of all that coincide, with `part` marked. Returns the legend's entries."""
    first, second = sweep.axes
    x, y = sweep_axis(ax, first), sweep_axis(ax, second, "y")
    divergence, error = divergences(sweep, name, formula).reshape(2, len(x), len(y))
    signs = unsafe_sign(sweep, name)
    signs = np.unique(signs[np.isfinite(signs) & (signs != 0)])
    if not sweep.judged(name, formula)[2]:
        signs = signs[:0]
    # Red is always unconservative; where the side changes over the map, or has no verdict, neither colour claims it.
    palette = colormaps["PuOr" if len(signs) != 1 else "RdBu" if signs[0] < 0 else "RdBu_r"]
    colours = ListedColormap(palette(np.linspace(0.04, 0.96, len(_LEVELS) + 1)))
    norm = BoundaryNorm(_LEVELS, colours.N, extend="both")
    edges_x, edges_y = _cell_edges(x, first), _cell_edges(y, second)
    shown = np.ma.masked_invalid(divergence.T)
    # The cells colour points beside a gap, which filled contours leave out.
    cells = ax.pcolormesh(edges_x, edges_y, shown, cmap=colours, norm=norm, rasterized=True)
    entries: list[Artist] = []
    if shown.count() >= 4 and min(shown.shape) > 1:
        ax.contourf(x, y, shown, levels=[-1e30, *_LEVELS, 1e30], colors=colours.colors)
        for band, line in _LINES.items():
            if levels := [level for level in (-band, band) if shown.min() < level < shown.max()]:
                # Named in the legend, since labels on close contours would overlap.
                ax.contour(x, y, shown, levels=levels, colors="black", linestyles=line, linewidths=0.9)
                entries.append(
                    Line2D([], [], color="black", linestyle=line, linewidth=0.9, label=f"±{band}%")
                )
    for (label, style), mask in zip(
        _MASKS.items(), (np.abs(divergence) <= error, np.isnan(divergence)), strict=True
    ):
        for i, j in np.argwhere(mask):
            corner, width, height = (edges_x[i], edges_y[j]), np.diff(edges_x)[i], np.diff(edges_y)[j]
            ax.add_patch(Rectangle(corner, width, height, zorder=2.5, **style))  # type: ignore[arg-type]
        entries += [Patch(label=label, **style)] * bool(mask.any())  # type: ignore[arg-type]
    ax.plot(*(grid.ravel() for grid in np.meshgrid(x, y)), ".", color="0.2", markersize=1.2, zorder=3)
    entries.append(Line2D([], [], marker=".", color="0.2", markersize=2, linestyle="", label="solved point"))
    entries += _mark(ax, sweep, (first.example, second.example), "study's example", _STAR)
    entries += _mark(ax, sweep, part, "this part", _DOT) if part else []
    side = "" if len(signs) != 1 else "; red is unconservative"
    bar = ax.figure.colorbar(cells, ax=ax, ticks=_LEVELS, format="{x:+g}%", label=f"divergence{side}")
    bar.ax.tick_params(labelsize=7.5)
    label = judged_label(sweep, name, formula, coinciding_in(sweep, name)[formula])
    ax.set_title(f"{words(name)} by {label}", wrap=True)
    return entries


def draw_value_map(ax: Axes, sweep: SweepResult, name: str) -> None:
    """The reference's own value. A point without one stays blank."""
    found = [run.quantities.get(name) for run in sweep.results]
    dimension = next(each.dimension for each in found if each)
    x, y = sweep_axis(ax, sweep.axes[0]), sweep_axis(ax, sweep.axes[1], "y")
    values = np.array([each.value if each and not each.fallback else None for each in found], dtype=float)
    shown = np.ma.masked_invalid(values.reshape(len(x), len(y)).T / shown_size(dimension))
    cells = ax.pcolormesh(
        _cell_edges(x, sweep.axes[0]), _cell_edges(y, sweep.axes[1]), shown, rasterized=True
    )
    if shown.count() >= 4 and min(shown.shape) > 1 and shown.min() < shown.max():
        ax.clabel(ax.contour(x, y, shown, colors="white", linewidths=0.8), fontsize=7.5)
    ax.figure.colorbar(cells, ax=ax, label=labelled(words(name), dimension))
    ax.set_title(f"{words(name)} by model {sweep.reference(name)}")


def _mark(
    ax: Axes, sweep: SweepResult, point: tuple[float | None, ...], label: str, style: dict
) -> list[Artist]:
    pairs = [(value, axis) for value, axis in zip(point, sweep.axes, strict=True) if value is not None]
    slack = [1e-9 * max(map(abs, axis.values)) for _, axis in pairs]
    if len(pairs) < 2:
        return []
    if not all(min(a.values) - s <= v <= max(a.values) + s for (v, a), s in zip(pairs, slack, strict=True)):
        return [Line2D([], [], label=f"{label} (off the map)", **style)]
    x, y = (value / shown_size(axis.dimension) for value, axis in pairs)
    return list(ax.plot(x, y, label=label, clip_on=False, zorder=4, **style))


def map_legend(figure: Figure, entries: list[Artist]) -> None:
    unique = {entry.get_label(): entry for entry in entries}
    figure.legend(handles=list(unique.values()), loc="outside lower center", ncols=3)


def maps_figure(sweep: SweepResult, quantities: list[str], values_of: str | None = None) -> Figure:
    """A map for each formula of each quantity, after one of a quantity's own values if that is named."""
    pairs = [(name, formula) for name in quantities for formula in coinciding_in(sweep, name)]
    count = len(pairs) + bool(values_of)
    columns = 2 if count == 4 else min(count, 3)
    rows = -(-count // columns)
    figure = new_figure(5 * columns, 0.7 + 3.7 * rows)
    figure.suptitle(sweep.title)
    entries = []
    if values_of:
        draw_value_map(figure.add_subplot(rows, columns, 1), sweep, values_of)
    for index, (name, formula) in enumerate(pairs, start=1 + bool(values_of)):
        entries += draw_map(figure.add_subplot(rows, columns, index), sweep, name, formula)
    if entries:
        map_legend(figure, entries)
    return figure
