"""`view` and its `Viewer`."""

import itertools
import os
import textwrap
from collections.abc import Callable, Collection, Iterator
from contextlib import suppress
from typing import Any, NamedTuple

import matplotlib as mpl
from matplotlib.backend_bases import KeyEvent, key_press_handler
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from ...errors import (
    NecPolError,
    NecPolWarning,
    SelectionError,
    held_warnings,
    lookup,
    warn,
)
from ...model.frequency import as_text
from ...plotting.axes.polar import NecPolAxes
from ...plotting.axes.scales import SCALES
from ...plotting.core.angles import CONVENTIONS, convention_for
from ...plotting.core.curves import Curve, along_cuts
from ...plotting.core.metrics import asked_metrics
from ...plotting.core.set_source import Call
from ...plotting.core.text import literal, typeset
from ...selection.keywords import CUT_KEYWORDS, Selection, Where, documented
from ...selection.sources import Source
from ...solvers.decks import Parameters
from ...solvers.running import Solving
from .controls import Controls, Keywords, Stops, merge_keywords
from .watch import Reading, Watcher

_READER_KEYWORDS = ("format", "reader_options")
_KEYWORDS = (*CUT_KEYWORDS, "scale", "angles", "metrics")
_INCHES = (8.4, 7)
_POLL_MS = 200
_VIEWER_NUMBERS = itertools.count(1)
_ERROR_COLOUR = "tab:red"
_GREY = "0.65"


class _Data(NamedTuple):
    """One reading, and what it has."""

    reading: Reading
    stops: Stops


class _Picture(NamedTuple):
    """Curves, and the keywords that give exactly them."""

    keywords: Keywords
    call: Call
    warnings: list[NecPolWarning]

    @property
    def first(self) -> Curve:
        return self.call.curves[0]


@documented(*CUT_KEYWORDS)
def view(
    source: Source,
    *,
    watch: bool = False,
    sphere: float | None = None,
    solver: str | os.PathLike[str] = "nec2c",
    timeout: float | None = 600,
    parameters: Parameters | None = None,
    dialect: str | None = None,
    engine: str = "nec2c",
    **kwargs: Any,
) -> "Viewer":
    """Open a polar figure with controls for frequency, cut, basis, scale and case.

    As with any figure, a script then calls `matplotlib.pyplot.show`.

    Parameters
    ----------
    source : path, file, Pattern, Run or list of those
        A NEC deck is solved. A list is overlaid.
    watch : bool, default: False
        Whether to redraw when the file is saved, with the previous curve in grey.
    sphere, parameters, dialect : optional
        For a deck, as in `solve`.
    solver, engine : str, default: "nec2c"
        Likewise.
    timeout : float or None, default: 600
        Likewise.
    frequency : float, str or list, optional
        Hz, text such as ``"435 MHz"``, a list, or ``"all"``. By default the middle one.
    case : int, list of int or "all", optional
        By default the first that has what the call needs.
    **kwargs
        ``scale``, ``angles`` and ``metrics``, as in `plot`.

    Returns
    -------
    Viewer
    """
    how = Solving(sphere, solver, timeout, parameters, dialect, engine)
    return Viewer(source, watch, how, kwargs)


class Viewer:
    """An interactive figure, from `view`. It lives as long as its figure does.

    Attributes
    ----------
    figure : matplotlib.figure.Figure
    ax : NecPolAxes
        The polar axes. Lines and limits that you give it stay.
    message : str
        What stands under the controls: an error, warnings, or nothing.
    """

    figure: Figure
    ax: NecPolAxes

    def __init__(
        self, source: Source, watch: bool, how: Solving, keywords: Keywords
    ) -> None:
        wanted = merge_keywords({}, _checked("view", keywords, _KEYWORDS))
        self._watcher = Watcher(source, Selection.of(wanted).request, how)
        if watch and not self._watcher.paths:
            raise NecPolError(
                "watch needs the path of a file; give one, or leave it out"
            )
        reading = self._watcher.read()
        self._data = _Data(reading, Stops(reading.sources))
        self._previous: _Data | None = None
        picture = _nearest_picture(self._data, wanted, wanted)
        for message in (*reading.warnings, *picture.warnings):
            warn(message)
        # Why the picture is not that of the file as it is now, if it is not.
        self._error = self.message = ""
        self._open()
        self._show(picture, wanted)
        self._timer = self.figure.canvas.new_timer(interval=_POLL_MS)
        self._timer.add_callback(self._poll)
        if watch:
            self._timer.start()

    def set(self, **selection: Any) -> None:
        """Show another selection, and move the controls there.

        What isn't named stays, or goes to the nearest that the data has. If what is
        named can't be shown, this raises and nothing changes.

        Parameters
        ----------
        **selection
            Such as ``frequency``, ``phi``, ``basis`` or ``scale``, as in `view`.
        """
        known = [name for name in _KEYWORDS if name not in _READER_KEYWORDS]
        changes = _checked("set", selection, known)
        for message in self._change(changes, changes).warnings:
            warn(message)

    def reload(self) -> None:
        """Read or solve the file again, and redraw with the last curve in grey.

        If that fails, the picture stays and `message` says why.
        """
        self._update_from(self._watcher.read)

    def _open(self) -> None:
        import matplotlib.pyplot as plt  # picks a backend, so only when a figure is due

        figure = self.figure = plt.figure(figsize=_INCHES, layout="none")
        # `_poll` knows the figure by this, since pyplot uses a number again.
        figure.set_label(f"Viewer {next(_VIEWER_NUMBERS)}")
        self.ax = figure.add_axes((0.24, 0.27, 0.68, 0.6), projection="necpol")  # type: ignore[assignment]
        self._disc, self._controls = _Disc(self.ax), Controls(figure, self._on_control)
        self._message_text = figure.text(0.025, 0.09, "", va="top", size="small")
        canvas, manager = figure.canvas, figure.canvas.manager
        if manager:
            canvas.mpl_disconnect(manager.key_press_handler_id)  # type: ignore[arg-type]
            if paths := self._watcher.paths:
                manager.set_window_title(", ".join(path.name for path in paths))
        canvas.mpl_connect("key_press_event", self._on_key)
        # A canvas holds methods weakly, but this function keeps the viewer alive.
        canvas.mpl_connect("close_event", lambda event: self._close())

    def _close(self) -> None:
        self._timer.stop()
        self._watcher.stop()

    def _on_key(self, event: KeyEvent) -> None:
        keys = self._controls.keys | {"u": self.reload}
        # A logarithmic axis would spoil the disc or a slider.
        spoiling = (*mpl.rcParams["keymap.xscale"], *mpl.rcParams["keymap.yscale"])
        if event.key in keys:
            keys[event.key]()
        elif event.key not in spoiling:
            key_press_handler(event)

    def _poll(self) -> None:
        import matplotlib.pyplot as plt

        if self.figure.get_label() not in plt.get_figlabels():
            self._close()  # ipympl closes a figure without an event
            return
        was_busy = self._watcher.is_busy
        self._update_from(self._watcher.poll)
        if self._watcher.is_busy != was_busy:
            self._show_status()

    def _update_from(self, read: Callable[[], Reading | None]) -> None:
        """Show a new reading, or else why the last good one stays."""
        try:
            if not (reading := read()):
                return
            if reading.cut_off and not self._data.reading.cut_off:
                raise NecPolError(reading.cut_off)
            data = _Data(reading, Stops(reading.sources))
            picture = _nearest_picture(data, self._wanted)
        except (NecPolError, OSError) as error:
            cause = str(error)
            if isinstance(error, OSError) and error.filename:
                cause = f"{error.filename}: {error.strerror}"
            self._error = f"Not updated: {cause}"
            self._show_status()
        else:
            self._data, self._previous, self._error = data, self._data, ""
            self._show(picture, self._wanted)

    def _on_control(self, changes: Keywords) -> bool:
        """Follow a control. One that asks for too much goes back, with a message."""
        try:
            self._change(changes, ())
        except NecPolError as error:
            self._move_controls()
            self._set_message([str(error)], _ERROR_COLOUR)
            return False
        return True

    def _change(self, changes: Keywords, fixed: Collection[str]) -> _Picture:
        wanted = merge_keywords(self._wanted, changes)
        picture = _nearest_picture(self._data, wanted, fixed)
        self._show(picture, wanted)
        return picture

    def _show(self, picture: _Picture, wanted: Keywords) -> None:
        # What is wanted outlasts a file that lacks it for a while.
        self._picture = picture
        wanted = self._wanted = merge_keywords(picture.keywords, wanted)
        previous = _previous_curves(self._previous, wanted, picture.first)
        self._disc.show(picture, previous)
        self._move_controls()
        self._show_status()

    def _move_controls(self) -> None:
        picture = self._picture
        self._controls.sync(picture.call.curves, picture.keywords, self._data.stops)

    def _show_status(self) -> None:
        if self._watcher.is_busy:
            self._set_message(["Solving…"])
        elif self._error:
            self._set_message([self._error], _ERROR_COLOUR)
        else:
            warnings = [*self._data.reading.warnings, *self._picture.warnings]
            self._set_message(list(map(str, warnings)))

    def _set_message(self, sentences: list[str], colour: str | None = None) -> None:
        text = ". ".join(sentences)
        for path in self._watcher.paths:
            text = text.replace(str(path), path.name)
        self.message = text
        lines = textwrap.wrap(text, 115, max_lines=4, placeholder=" …")
        self._message_text.set_text("\n".join(typeset(literal(line)) for line in lines))
        self._message_text.set_color(colour or mpl.rcParams["text.color"])
        self.figure.canvas.draw_idle()


def _checked(function: str, keywords: Keywords, known: Collection[str]) -> Keywords:
    if unknown := keywords.keys() - known:
        raise TypeError(
            f"{function} has no keyword {min(unknown)!r}; it has {', '.join(known)}"
        )
    # An iterator would be empty at the next redraw.
    return {k: list(v) if isinstance(v, Iterator) else v for k, v in keywords.items()}


def _nearest_picture(
    data: _Data, wanted: Keywords, fixed: Collection[str] = ()
) -> _Picture:
    """Return what is wanted or, but for the keywords `fixed`, the nearest there is."""
    lookup("radial scale", wanted.get("scale", "db"), SCALES)
    try:
        picture = _exact_picture(data, wanted)
    except SelectionError:
        picture = _exact_picture(data, data.stops.nearest(wanted, fixed))
    # What was left open is settled now, so that one slider does not move another.
    if settled := _shared_keywords(picture):
        picture = _exact_picture(data, picture.keywords | settled)
    if "angles" in fixed:
        paths = (curve.trace.path for curve in picture.call.curves)
        convention_for(wanted.get("angles"), paths)
    return picture


def _exact_picture(data: _Data, keywords: Keywords) -> _Picture:
    with held_warnings() as warnings:
        call = Call.of(along_cuts, data.reading.sources, Selection.of(keywords))
    return _Picture(keywords, call, warnings)


def _shared_keywords(picture: _Picture) -> Keywords:
    """Return what all the curves share, of what the keywords left open."""
    given, traces = picture.keywords.keys(), [c.trace for c in picture.call.curves]
    found = {} if given & Where._fields else dict(traces[0].angles)
    for key in ("frequency", "case", "table"):
        first, *others = {getattr(trace, key) for trace in traces}
        if not (others or given & {key, "table"}):
            found[key] = first
    if found.get("table") is not None:
        found.pop("case", None)
    return merge_keywords({}, found)


def _previous_curves(data: _Data | None, wanted: Keywords, new: Curve) -> list[Curve]:
    """Return the curves of an earlier reading, if they fit the axes of `new`."""
    with suppress(NecPolError):
        curves = _nearest_picture(data, wanted).call.curves if data else []
        if all(_axis_kind(curve) == _axis_kind(new) for curve in curves):
            return curves
    return []


def _axis_kind(curve: Curve) -> object:
    return type(curve.trace.path), curve.unit.removesuffix("c")


class _Disc:
    """The viewer's axes. Lines and limits that the user has given it stay."""

    def __init__(self, ax: Any) -> None:
        self.ax = ax
        self._lines: list[Line2D] = []

    def show(self, picture: _Picture, previous: list[Curve]) -> None:
        ax, scene, keywords = self.ax, self.ax._scene, picture.keywords
        while self._lines:
            if (line := self._lines.pop()).axes:
                line.remove()
        ax.relim()
        ax.set_prop_cycle(None)
        scene.narrow_for([*picture.call.curves, *previous])
        path: Any = picture.first.trace.path
        angles = str(keywords.get("angles", path.along)).strip().lower()
        angles = angles if isinstance(path, CONVENTIONS[angles].kind) else path.along
        lines = scene.draw(picture.call, "", {}, angles)
        self._lines = lines + self._draw_previous(previous, lines, picture.first)
        ax.set_angles(angles)
        ax.set_rscale(keywords.get("scale", "db"))
        scene.finish()
        if (names := asked_metrics(keywords.get("metrics", False))) is not None:
            scene.annotate_each(lines, names)

    def _draw_previous(
        self, curves: list[Curve], now: list[Line2D], new: Curve
    ) -> list[Line2D]:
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
