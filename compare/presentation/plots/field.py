"""The deformed part, coloured by its stress."""

from functools import partial
from typing import TYPE_CHECKING, Any, cast

import numpy as np
from matplotlib import colormaps
from matplotlib.cm import ScalarMappable
from matplotlib.collections import PolyCollection
from matplotlib.colors import Normalize
from matplotlib.figure import Figure, SubFigure
from mpl_toolkits.mplot3d.art3d import Poly3DCollection
from numpy import ndarray

from compare.presentation.plots.style import new_figure
from compare.units import figures, labelled, shown_size

if TYPE_CHECKING:
    from meshes.field import Field

_VISIBLE = 0.06  # the movement to aim for, as a share of the part's size
_LIGHT = np.array([0.0, -0.6, 0.8])
_SLENDEREST = 8  # a more slender part is drawn stretched across


def _magnification(field: "Field", size: float) -> float:
    movement = np.abs(field.displacement).max()
    if movement == 0 or movement > _VISIBLE * size / 2:
        return 1.0
    return float(f"{_VISIBLE * size / movement:.1g}")


def draw_field(figure: Figure | SubFigure, model: str, field: "Field", title: str = "") -> None:
    """In the plane if the part stays in it, otherwise in perspective."""
    extent = np.ptp(field.points, axis=0)
    in_space = bool(extent[2] > 0 or np.any(field.displacement[:, 2]))
    size = extent.max() if in_space else min(extent.max(), _SLENDEREST * extent[:2].min())
    factor = _magnification(field, 2.5 * size if in_space and extent[2] == 0 else size)
    before = field.points / shown_size("length")
    after = before + factor * field.displacement / shown_size("length")
    stress = field.stress / shown_size("stress")
    peak = np.abs(stress).max() or 1.0
    signed = stress.min() < -0.02 * peak and stress.max() > 0.02 * peak
    limits = (-peak, peak) if signed else (min(stress.min(), 0), max(stress.max(), 0) if stress.any() else 1)
    colours = ScalarMappable(Normalize(*limits), colormaps["coolwarm" if signed else "viridis"])
    draw = partial(_in_space, shaded=field.bricks is not None) if in_space else _in_plane
    ax = draw(figure, field.quads, before, after, stress, colours)
    ax.set(xlabel=labelled("x", "length"), ylabel=labelled("y", "length"))
    scale = "to scale" if factor == 1 else f"× {figures(factor)}"
    stretched = "" if in_space or ax.get_aspect() == 1 else ", height stretched"
    ax.set_title(f"{title or f'FE {model}: movement {scale}'}{stretched}")
    figure.colorbar(
        colours,
        ax=ax,
        shrink=0.7,
        pad=0.08 if in_space else 0.03,
        label=labelled(field.stress_name, "stress"),
    )


def field_figure(drawing: Any, title: str = "") -> Figure:
    figure = new_figure(6.4, 4.6)
    draw_field(figure, drawing[0], drawing[1], title)
    return figure


def _in_plane(
    figure: Figure | SubFigure,
    quads: ndarray,
    before: ndarray,
    after: ndarray,
    stress: ndarray,
    colours: ScalarMappable,
) -> Any:
    ax: Any = figure.add_subplot()
    # As arrays, which matplotlib turns into paths several times faster than lists.
    at_rest, loaded = (cast(Any, points[quads, :2]) for points in (before, after))
    ax.add_collection(PolyCollection(at_rest, color="0.88", linewidth=0.2, rasterized=True))
    faces = colours.to_rgba(stress[quads].mean(axis=1))
    ax.add_collection(PolyCollection(loaded, color=faces, linewidth=0.15, rasterized=True))
    ax.autoscale_view()
    width, height = np.ptp(np.concatenate([before, after])[:, :2], axis=0)
    ax.set_aspect(max(1.0, width / height / _SLENDEREST * 2) if width > _SLENDEREST * height else 1.0)
    return ax


def _in_space(
    figure: Figure | SubFigure,
    quads: ndarray,
    before: ndarray,
    after: ndarray,
    stress: ndarray,
    colours: ScalarMappable,
    shaded: bool,
) -> Any:
    ax: Any = figure.add_subplot(projection="3d")
    faces = colours.to_rgba(stress[quads].mean(axis=1))
    if shaded:  # lightly, so that a solid's edges show and its colours still read
        normals = np.cross(after[quads[:, 2]] - after[quads[:, 0]], after[quads[:, 3]] - after[quads[:, 1]])
        faces[:, :3] *= 0.75 + 0.25 * np.abs(normals @ _LIGHT)[:, None] / np.linalg.norm(
            normals, axis=1, keepdims=True
        )
    surface = Poly3DCollection(
        after[quads], facecolors=faces, edgecolors=faces, linewidths=0.2, rasterized=True
    )
    ax.add_collection3d(surface)
    low, high = after.min(axis=0), after.max(axis=0)
    span = np.maximum(high - low, 0.1 * (high - low).max())
    ax.set(
        **{f"{k}lim": (c - s / 2, c + s / 2) for k, c, s in zip("xyz", (low + high) / 2, span, strict=True)}
    )
    ax.set_box_aspect(span, zoom=0.88)  # leaves room for the labels of a tall part
    for name, length in zip("xyz", span, strict=True):  # a short edge has room for few numbers
        ax.locator_params(name, nbins=max(2, round(4 * length / span.max())))
    if not np.ptp(before[:, 2]):
        ax.set_zticks([])  # a flat part's height is magnified movement, not a length
    else:
        ax.set_zlabel(labelled("z", "length"))
    ax.view_init(elev=35, azim=-60)
    return ax
