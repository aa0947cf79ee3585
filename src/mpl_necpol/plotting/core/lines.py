"""Curves to lines: their colours and dashes, the same in every view."""

import re
from collections.abc import Sequence
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import ListedColormap, is_color_like
from matplotlib.lines import Line2D

from ...selection.tables import strength
from .curves import Curve

# More than this, and colours tell frequencies apart better than a legend does.
_MOST_NAMED_FREQUENCIES = 6
DASHES: tuple[Any, ...] = (
    "-",
    "--",
    "-.",
    ":",
    (0, (8, 2)),
    (0, (5, 1.5, 1, 1.5, 1, 1.5)),
    (0, (1, 4)),
    (0, (3, 4)),
)


def left_open(fmt: str, kwargs: dict[str, Any]) -> set[str]:
    """Return which of the colour and the line style a call does not name."""
    given = {name for name, value in kwargs.items() if value is not None}
    only_colour = is_color_like(fmt) and fmt not in ("0", "1")
    if only_colour or re.search(r"[bgrcmykw]|C\d", fmt):
        given.add("color")
    if "dashes" in given or (not only_colour and re.search("[-:]", fmt)):
        given.add("linestyle")
    return {"color", "linestyle"} - given


def draw_lines(
    ax: Axes,
    curves: Sequence[Curve],
    arguments: Sequence[tuple[Any, ...]],
    open_styles: set[str],
    kwargs: dict[str, Any],
) -> list[Line2D]:
    """Draw a line for each curve. A pair shares a colour, and its second is dashed."""
    lines: list[Line2D] = []
    for index, curve in enumerate(curves):
        first = lines[-1] if index and _is_pair(curves[index - 1], curve) else None
        style = dict(kwargs)
        if first and "color" in open_styles:
            style["color"] = first.get_color()
        lines += Axes.plot(ax, *arguments[index], **style)
        if first and "linestyle" in open_styles:
            _tell_apart(first, lines[-1], kwargs.get("markerfacecolor") is not None)
    return lines


def _is_pair(first: Curve, second: Curve) -> bool:
    return first.component.partner == second.component and first.trace is second.trace


def _tell_apart(first: Line2D, second: Line2D, keep_markers: bool) -> None:
    """Make a pair's second line differ, unless the cycle has done so."""
    styles = {first.get_linestyle(), second.get_linestyle()}
    if styles == {"-"}:
        second.set_linestyle("--")
    elif styles == {"None"} and not keep_markers:
        second.set_markerfacecolor("none")


def has_many_frequencies(curves: Sequence[Curve]) -> bool:
    """Return whether lines would be coloured by their frequency."""
    frequencies = {curve.trace.frequency for curve in curves}
    return len(frequencies) > _MOST_NAMED_FREQUENCIES and None not in frequencies


def colour_ramp() -> ScalarMappable:
    """Return colours for lines. The palest yellow would vanish on white."""
    colours = mpl.colormaps["viridis"](np.linspace(0, 0.9, 256))
    return ScalarMappable(cmap=ListedColormap(colours))


def strongest(lines: Sequence[Line2D]) -> Line2D:
    """Return the line that reaches highest."""
    return max(lines, key=lambda line: strength(line.get_ydata()))
