"""The colours and dashes of lines, the same in every view."""

import itertools
import re
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import ListedColormap, is_color_like, to_rgb, to_rgba
from matplotlib.lines import Line2D

from ...model.frequency import HERTZ, unit_for
from ...model.polarization.components import Component
from ...selection.tables import peak_db
from . import labels
from .angles import CONVENTIONS
from .curves import Curve
from .layout import twins

# More than this, and colours tell lines apart better than a legend does.
_MOST_NAMED = 6
_TIED_DB = 0.1
# Under the grid, wherever a style has that.
BAND_ZORDER = 0.4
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
    weaker: set[Component],
    kwargs: dict[str, Any],
) -> list[Line2D]:
    """Draw a line for each curve. A pair shares a colour, and the stronger leads."""
    lines: list[Line2D] = []
    others = (twin for twin in twins(ax) if twin is not ax)
    taken = {to_rgba(line.get_color()) for twin in others for line in twin.lines}
    for index, curve in enumerate(curves):
        first = lines[-1] if index and is_pair(curves[index - 1], curve) else None
        style = dict(kwargs)
        if first and "color" in open_styles:
            style["color"] = first.get_color()
        lines += Axes.plot(ax, *arguments[index], **style)
        # A twin's cycle starts afresh, with the colours that are taken.
        for _ in taken if "color" in open_styles and not first else ():
            if to_rgba(lines[-1].get_color()) in taken:
                lines.pop().remove()
                lines += Axes.plot(ax, *arguments[index], **style)
        if first and "linestyle" in open_styles:
            second, is_in_order = lines[-1], curve.component in weaker
            dashes = first.get_linestyle(), second.get_linestyle()
            if dashes == ("None", "None") and kwargs.get("markerfacecolor") is None:
                (second if is_in_order else first).set_markerfacecolor("none")
            # As a cycle gives them. The stronger takes the less broken.
            elif dashes[0] != dashes[1] and is_in_order != _is_less_broken(*dashes):
                first.set_linestyle(dashes[1])
                second.set_linestyle(dashes[0])
    return lines


def _is_less_broken(first: Any, second: Any) -> bool:
    order = [*DASHES, first, second]
    return order.index(first) < order.index(second)


def dashes_for(is_weak: bool, repeat: int) -> Any:
    """Return the dashes of a line whose look the cycle has given so often before."""
    return DASHES[(2 * repeat + is_weak) % len(DASHES)]


def tint(colour: Any, share: float, ax: Axes) -> Any:
    """Return a colour thinned with an axes' own. EPS has no transparency."""
    *face, opacity = to_rgba(ax.get_facecolor())
    ground = 1 + opacity * (np.array(face) - 1)
    return tuple(ground + share * (to_rgb(colour) - ground))


def is_pair(first: Curve, second: Curve) -> bool:
    """Return whether two curves are the halves of one basis, along one cut."""
    return first.component.partner == second.component and first.trace is second.trace


def with_weaker(known: set[Component], curves: Sequence[Curve]) -> set[Component]:
    """Return the weaker half of each pair. What an axes has settled once stays."""

    def peak(component: Component) -> float:
        own = (curve for curve in curves if curve.component == component)
        return max(
            peak_db(c.data.gain(component) if c.data else c.values)
            if c.data or c.traits.is_level
            else 0
            for c in own
        )

    for first, second in itertools.pairwise(curves):
        pair = first.component, second.component
        if is_pair(first, second) and known.isdisjoint(pair):
            known = known | {pair[peak(pair[1]) <= peak(pair[0]) + _TIED_DB]}
    return known


class Ramp:
    """Colours by frequency, angle or parameter, for more lines than a legend holds."""

    def __init__(
        self, label: str, value: Callable[[Curve], float], *facets: str
    ) -> None:
        # `facets` are what the labels then need not say.
        self.label, self.value, self.facets = label, value, facets
        # The palest yellow is left out: a thin line of it vanishes on white.
        colours = mpl.colormaps["viridis"](np.linspace(0, 0.9, 256))
        self.colours: Any = ScalarMappable(cmap=ListedColormap(colours))


def _frequency(unit: str, curve: Curve) -> float:
    return (curve.trace.frequency or np.nan) / HERTZ[unit.lower()]


def _angle(keyword: str, curve: Curve) -> float:
    return float(curve.trace.angles.get(keyword, np.nan))


def _parameter(name: str, curve: Curve) -> float:
    return dict(curve.trace.parameters).get(name, np.nan)


def ramp_for(curves: Sequence[Curve]) -> Ramp | None:
    """Return the colours for one call's lines, if they are too many to name."""
    traces = [curve.trace for curve in curves]
    frequencies = {
        trace.frequency and (trace.wanted or trace.frequency) for trace in traces
    }
    if len(frequencies) > _MOST_NAMED and None not in frequencies:
        unit = "GHz" if unit_for(max(filter(None, frequencies))) == "GHz" else "MHz"
        return Ramp(f"Frequency ({unit})", partial(_frequency, unit), "frequency")
    given = [dict(trace.parameters) for trace in traces]
    counts = {
        name: len({own[name] for own in given})
        for name in given[0]
        if all(name in own for own in given)
    }
    if counts and counts[name := max(counts, key=counts.__getitem__)] > _MOST_NAMED:
        label = labels.parameter_label(name, getattr(given[0][name], "unit", ""))
        return Ramp(label, partial(_parameter, name), f"{name} =")
    first = traces[0]
    own = {t.path for t in traces if (t.origins, t.case) == (first.origins, first.case)}
    if len(own) > _MOST_NAMED and not any(curve.band for curve in curves):
        keyword = next(iter(first.angles))
        label = f"{CONVENTIONS[keyword].name} (°)"
        return Ramp(label, partial(_angle, keyword), "place")
    return None


def strongest(lines: Sequence[Line2D]) -> Line2D:
    """Return the line that reaches highest."""
    return max(lines, key=lambda line: peak_db(line.get_ydata()))
