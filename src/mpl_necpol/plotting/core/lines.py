"""Curves to lines: colours, dashes and labels, the same in every view."""

import re
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import matplotlib as mpl
import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.cbook import normalize_kwargs
from matplotlib.cm import ScalarMappable
from matplotlib.colors import ListedColormap, Normalize, is_color_like
from matplotlib.lines import Line2D

from . import wording
from .curves import Curve

# More than this, and colours tell frequencies apart better than a legend does.
_MOST_NAMED_FREQUENCIES = 6
_DASHES: tuple[Any, ...] = (
    "-",
    "--",
    "-.",
    ":",
    (0, (8, 2)),
    (0, (5, 1.5, 1, 1.5, 1, 1.5)),
    (0, (1, 4)),
    (0, (3, 4)),
)
_RECORD = "_necpol_record"


class Record(NamedTuple):
    """What an artist shows. It is kept on the artist, so it goes where that goes."""

    curve: Curve
    # The label that it was given here; None once the label is the user's.
    automatic_label: str | None = None
    # For a line coloured by frequency: the colour scale, and what its dashes mean.
    colours: ScalarMappable | None = None
    variant: str = ""


def record_of(artist: Artist) -> Record | None:
    """Return what an artist shows, if it was drawn from a source."""
    return getattr(artist, _RECORD, None)


def recorded(ax: Axes) -> dict[Artist, Record]:
    """Return the artists that were drawn from sources, in their order."""
    artists = (*ax.lines, *ax.patches, *ax.collections)
    return {artist: record for artist in artists if (record := record_of(artist))}


def curves_on(ax: Axes) -> list[Curve]:
    """Return every curve that an axes shows."""
    return [record.curve for record in recorded(ax).values()]


def remember(artist: Artist, record: Record) -> None:
    """Note what an artist shows."""
    setattr(artist, _RECORD, record)


def draw_lines(
    ax: Axes,
    curves: Sequence[Curve],
    points: Callable[[Curve], tuple[Any, Any]],
    fmt: str,
    kwargs: dict[str, Any],
) -> list[Line2D]:
    """Draw a line for each curve. A pair shares a colour, and its second is dashed."""
    kwargs = normalize_kwargs(kwargs, Line2D)
    given = {name for name, value in kwargs.items() if value is not None}
    only_colour = is_color_like(fmt) and fmt not in ("0", "1")
    has_colour = "color" in given or only_colour or re.search(r"[bgrcmykw]|C\d", fmt)
    has_dashes = given & {"linestyle", "dashes"} or (
        not only_colour and re.search("[-:]", fmt)
    )
    names = _given_labels(curves, kwargs.pop("label", None))
    colours = None if has_colour else _frequency_colours(curves)
    variants = _variants(curves) if colours else [""] * len(curves)
    kinds = list(dict.fromkeys(variants))

    lines: list[Line2D] = []
    for index, (curve, variant) in enumerate(zip(curves, variants, strict=True)):
        first = lines[-1] if index and _is_pair(curves[index - 1], curve) else None
        style: dict[str, Any] = {}
        if colours:
            style["color"] = colours.to_rgba(_megahertz(curve))
            if not has_dashes and not fmt:
                style["linestyle"] = _DASHES[kinds.index(variant) % len(_DASHES)]
        elif first and not has_colour:
            style["color"] = first.get_color()
        arguments = (*points(curve), fmt) if fmt else points(curve)
        (line,) = Axes.plot(ax, *arguments, **(kwargs | style))
        if first and not has_dashes:
            _tell_apart(first, line, "markerfacecolor" in given)
        remember(line, Record(curve, None, colours, variant))
        lines.append(line)
    _label(ax, lines, names)
    return lines


def draw_fills(
    ax: Axes,
    curves: Sequence[Curve],
    points: Callable[[Curve], tuple[Any, Any]],
    fmt: str,
    kwargs: dict[str, Any],
) -> list[Any]:
    """Draw a polygon for each curve, each in a colour of its own."""
    kwargs = dict(kwargs)
    names = _given_labels(curves, kwargs.pop("label", None))
    polygons = []
    for curve in curves:
        arguments = (*points(curve), fmt) if fmt else points(curve)
        polygons += Axes.fill(ax, *arguments, **kwargs)
        remember(polygons[-1], Record(curve))
    _label(ax, polygons, names)
    return polygons


def _is_pair(first: Curve, second: Curve) -> bool:
    partners = first.component.partner == second.component
    return partners and first.trace is second.trace


def _tell_apart(first: Line2D, second: Line2D, keep_markers: bool) -> None:
    """Make a pair's second line differ, unless the cycle has done so."""
    styles = {first.get_linestyle(), second.get_linestyle()}
    if styles == {"-"}:
        second.set_linestyle("--")
    elif styles == {"None"} and not keep_markers:
        second.set_markerfacecolor("none")


def _megahertz(curve: Curve) -> Any:
    return (curve.frequency or np.nan) / 1e6


def has_many_frequencies(curves: Sequence[Curve]) -> bool:
    """Return whether lines would be coloured by their frequency."""
    frequencies = {curve.frequency for curve in curves}
    return len(frequencies) > _MOST_NAMED_FREQUENCIES and None not in frequencies


def _frequency_colours(curves: Sequence[Curve]) -> ScalarMappable | None:
    if not has_many_frequencies(curves):
        return None
    values = list(map(_megahertz, curves))
    # The palest yellow is left out: a thin line of it vanishes on white.
    colours = ListedColormap(mpl.colormaps["viridis"](np.linspace(0, 0.9, 256)))
    return ScalarMappable(Normalize(min(values), max(values)), colours)


def _variants(curves: Sequence[Curve]) -> list[str]:
    """Return what, beside its frequency, tells each curve from the others."""
    among = ["component", "place"]
    if len(set(wording.differences(curves, [*among, "frequency"]))) < len(curves):
        among += ["table", "source"]
    return wording.differences(curves, among)


def _given_labels(curves: Sequence[Curve], label: Any) -> list[str] | None:
    if label is None:
        return None
    if isinstance(label, list | tuple | np.ndarray):
        if len(label) != len(curves):
            raise ValueError(
                f"label has {len(label)} items, and there are {len(curves)} lines; "
                "give one for each, or one text as a prefix"
            )
        return list(map(str, label))
    if len(curves) == 1:
        return [str(label)]
    return [f"{label} {rest}".strip() for rest in wording.labels(curves)]


def _label(ax: Axes, new: Sequence[Artist], given: list[str] | None) -> None:
    """Label new artists, and renew earlier labels that no longer tell them apart."""
    if given is not None:
        for artist, label in zip(new, given, strict=True):
            artist.set_label(label)
        return
    fresh = set(new)
    records = {
        artist: record
        for artist, record in recorded(ax).items()
        if artist in fresh or artist.get_label() == record.automatic_label
    }
    labels = wording.labels([record.curve for record in records.values()])
    for (artist, record), label in zip(records.items(), labels, strict=True):
        artist.set_label(label)
        remember(artist, record._replace(automatic_label=label))
