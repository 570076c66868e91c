"""A result in a Jupyter notebook: its screen as HTML, and its plot."""

from collections.abc import Sequence
from contextlib import suppress
from html import escape

from rich.text import Text

from compare.errors import InputError, printable
from compare.presentation.plots.dispatch import plot
from compare.presentation.terminal.layout import lines
from compare.presentation.terminal.results import complaints, screen_of
from compare.presentation.terminal.style import Cell, Grid, Line, Part
from compare.storage.saved_results import Result

_MOST_ROWS = 60
_CSS = {"bold": "font-weight:bold", "dim": "opacity:0.7", "red": "color:#c0392b", "yellow": "color:#b06a00"}


def _parts(result: Result) -> list[Part]:
    return [*screen_of(result), *map(Text, complaints(result, on_screen=True))]


def as_text(result: Result) -> str:
    return "\n".join(str(line).rstrip() for line in lines(_parts(result), 110))


def screen_as_html(result: Result) -> str:
    return "".join(map(_html, _parts(result)))


def as_html(result: Result) -> str:
    from compare.presentation.plots.style import data_url

    html = [screen_as_html(result)]
    with suppress(InputError):  # a result may hold nothing to draw
        picture = data_url(plot(result))
        html.append(f'<img alt="{escape(result.title)}" style="max-width:100%" src="{picture}">')
    # The classes keep MathJax from setting a user's dollar signs.
    return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(html)}</div>'


def _html(part: Part) -> str:
    if not isinstance(part, Grid):
        text = part.text if isinstance(part, Line) else part
        return _element("p", text) if str(text).strip() else ""
    sides = ["right" if index in part.right else "left" for index in range(len(part.headers))]
    rows: list[tuple[str, Sequence[Cell]]] = [("th", part.headers)] * any(part.headers)
    rows += [("td", row) for row in part.rows[:_MOST_ROWS]]
    body = "".join(
        f"<tr>{''.join(_element(tag, cell, f'text-align:{side}') for cell, side in zip(row, sides, strict=True))}</tr>"
        for tag, row in rows
    )
    more = len(part.rows) - _MOST_ROWS
    return f"<table>{body}</table>" + f"<p>{more} more rows: compare.save writes them all.</p>" * (more > 0)


def _element(tag: str, cell: Cell, *css: str) -> str:
    styles = [_CSS[word] for word in str(getattr(cell, "style", "")).split() if word in _CSS]
    text = escape(printable(str(cell).strip("\n")))
    return f'<{tag} style="{";".join([*css, *styles, "white-space:pre-wrap"])}">{text}</{tag}>'
