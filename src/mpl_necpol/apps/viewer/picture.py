"""The curves that the viewer's keywords mean, and putting them on its axes."""

from collections.abc import Collection
from contextlib import suppress
from typing import Any, NamedTuple

from matplotlib.lines import Line2D

from ...errors import NecPolError, SelectionError, held_warnings
from ...model.frequency import as_text
from ...plotting.axes.disc import geometry
from ...plotting.axes.polar.scales import SCALES
from ...plotting.axes.polar.scene import is_half
from ...plotting.core.angles import CONVENTIONS, convention_for
from ...plotting.core.curves import Curve, along_cuts
from ...plotting.core.lines import strongest
from ...plotting.core.quantities import lookup
from ...plotting.core.redrawing import Call
from ...plotting.core.typesetting import typeset
from ...selection.keywords import Selection, Where
from .feed import Reading
from .stops import Keywords, Stops, merged

_GREY = "0.65"


class Data(NamedTuple):
    """One reading, and what it has."""

    reading: Reading
    stops: Stops


class Picture(NamedTuple):
    """Curves, and the keywords that give exactly them."""

    keywords: Keywords
    call: Call
    doubts: list[str]

    @property
    def first(self) -> Curve:
        return self.call.curves[0]


def picture_of(data: Data, wanted: Keywords, fixed: Collection[str] = ()) -> Picture:
    """Return what is wanted or, but for the keywords `fixed`, the nearest there is."""
    lookup("radial scale", wanted.get("scale", "db"), SCALES)
    try:
        picture = _exactly(data, wanted)
    except SelectionError:
        picture = _exactly(data, data.stops.nearest(wanted, fixed))
    # What was left open is settled now, so that one slider does not move another.
    if settled := _settled(picture):
        picture = _exactly(data, picture.keywords | settled)
    if "angles" in fixed:
        paths = (curve.trace.path for curve in picture.call.curves)
        convention_for(wanted.get("angles"), paths)
    return picture


def _exactly(data: Data, keywords: Keywords) -> Picture:
    with held_warnings() as doubts:
        call = Call.of(along_cuts, data.reading.sources, Selection().changed(keywords))
    return Picture(keywords, call, doubts)


def _settled(picture: Picture) -> Keywords:
    """Return what all the curves share, of what the keywords left open."""
    given, traces = picture.keywords.keys(), [c.trace for c in picture.call.curves]
    found = {} if given & Where._fields else dict(traces[0].angles)
    for key in ("frequency", "case", "table"):
        first, *others = {getattr(trace, key) for trace in traces}
        if not (others or given & {key, "table"}):
            found[key] = first
    if found.get("table") is not None:
        found.pop("case", None)
    return merged({}, found)


def earlier(data: Data | None, wanted: Keywords, now: Picture) -> list[Curve]:
    """Return the curves of an earlier reading, if they fit the axes of `now`."""
    with suppress(NecPolError):
        curves = picture_of(data, wanted).call.curves if data else []
        if all(_axes_of(curve) == _axes_of(now.first) for curve in curves):
            return curves
    return []


def _axes_of(curve: Curve) -> object:
    return type(curve.trace.path), curve.unit.removesuffix("c")


class Disc:
    """The viewer's axes. Lines and limits that the user has given it stay."""

    def __init__(self, ax: Any) -> None:
        self.ax = ax
        self._lines: list[Line2D] = []

    def show(self, picture: Picture, before: list[Curve]) -> None:
        ax, scene, keywords = self.ax, self.ax._scene, picture.keywords
        while self._lines:
            if (line := self._lines.pop()).axes:
                line.remove()
        ax.relim()
        ax.set_prop_cycle(None)
        curves = [*picture.call.curves, *before]
        if is_half(curves) and not ax.has_data() and geometry.is_full(ax):
            scene.halve()
        path: Any = picture.first.trace.path
        angles = str(keywords.get("angles", path.along)).strip().lower()
        angles = angles if isinstance(path, CONVENTIONS[angles].kind) else path.along
        lines = scene.draw(picture.call, "", {}, angles)
        self._lines = lines + self._grey(before, lines, picture.first)
        ax.set_angles(angles)
        ax.set_rscale(keywords.get("scale", "db"))
        scene.finish()
        if keywords.get("metrics"):
            scene.annotate(strongest(lines))

    def _grey(self, curves: list[Curve], now: list[Line2D], new: Curve) -> list[Line2D]:
        lines = []
        for index, curve in enumerate(curves):
            dashes = now[index % len(now)].get_linestyle()
            lines += self.ax.plot(
                *self.ax._scene.points(curve), color=_GREY, linestyle=dashes, zorder=1.9
            )
        if curves:
            old, words = curves[0].trace, ["Before"]
            if old.frequency and old.frequency != new.trace.frequency:
                words.append(as_text(old.frequency))
            if old.path != new.trace.path:
                words.append(old.place)
            lines[0].set_label(typeset(", ".join(words)))
        return lines
