"""`view` and its `Viewer`."""

import itertools
import textwrap
from collections.abc import Callable, Collection, Iterator
from typing import Any

import matplotlib as mpl
from matplotlib.backend_bases import key_press_handler
from matplotlib.figure import Figure

from ...errors import NecPolError, warn
from ...plotting.axes.polar.axes import NecPolAxes
from ...plotting.core.sources import CUT_KEYWORDS
from ...plotting.core.typesetting import literal, typeset
from ...selection.keywords import Selection
from ...selection.parameters import documented
from ...selection.sources import Source
from .feed import Feed, Reading
from .panel import Panel
from .picture import Data, Disc, Picture, earlier, picture_of
from .stops import Keywords, Stops, merged

_READING = ("format", "reader_options")
_KEYWORDS = (*CUT_KEYWORDS, "scale", "angles", "metrics")
_INCHES = (8.4, 7)
_POLL_MS = 200
_NUMBERS = itertools.count(1)
_ERROR_COLOUR = "tab:red"


@documented(*CUT_KEYWORDS)
def view(
    source: Source, *, watch: bool = False, sphere: float | None = None, **kwargs: Any
) -> "Viewer":
    """Open a polar figure with controls for frequency, cut, basis, scale and case.

    As with any figure, a script then calls `matplotlib.pyplot.show`.

    Parameters
    ----------
    source : path, file, Pattern, Run or list of those
        A NEC deck is solved with nec2c. A list is overlaid.
    watch : bool, default: False
        Whether to redraw when the file is saved, with the previous curve in grey.
    sphere : float, optional
        For a deck, as in `solve`.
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
    return Viewer(source, watch, sphere, kwargs)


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
        self, source: Source, watch: bool, sphere: float | None, keywords: Keywords
    ) -> None:
        wanted = merged({}, _checked("view", keywords, _KEYWORDS))
        self._feed = Feed(source, Selection().changed(wanted).request, sphere)
        if watch and not self._feed.paths:
            raise NecPolError(
                "watch needs the path of a file; give one, or leave it out"
            )
        reading = self._feed.read()
        self._data, self._before = Data(reading, Stops(reading.sources)), None
        picture = picture_of(self._data, wanted, wanted)
        for doubt in (*reading.doubts, *picture.doubts):
            warn(doubt)
        # Why the picture is not that of the file as it is now, if it is not.
        self._fault = self.message = ""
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
        known = [name for name in _KEYWORDS if name not in _READING]
        changes = _checked("set", selection, known)
        for doubt in self._change(changes, changes).doubts:
            warn(doubt)

    def reload(self) -> None:
        """Read or solve the file again, and redraw with the last curve in grey.

        If that fails, the picture stays and `message` says why.
        """
        self._take(self._feed.read)

    def _open(self) -> None:
        import matplotlib.pyplot as plt  # picks a backend, so only when a figure is due

        figure = self.figure = plt.figure(figsize=_INCHES, layout="none")
        figure.set_label(f"Viewer {next(_NUMBERS)}")  # a figure's number is used again
        self.ax = figure.add_axes((0.24, 0.27, 0.68, 0.6), projection="necpol")  # type: ignore[assignment]
        self._disc, self._panel = Disc(self.ax), Panel(figure, self._ask)
        self._note = figure.text(0.025, 0.09, "", va="top", size="small")
        canvas, manager = figure.canvas, figure.canvas.manager
        if manager:
            canvas.mpl_disconnect(manager.key_press_handler_id)  # type: ignore[arg-type]
            if paths := self._feed.paths:
                manager.set_window_title(", ".join(path.name for path in paths))
        canvas.mpl_connect("key_press_event", self._press)
        # A canvas holds methods weakly, but this function keeps the viewer alive.
        canvas.mpl_connect("close_event", lambda event: self._close())

    def _close(self) -> None:
        self._timer.stop()
        self._feed.stop()

    def _press(self, event: Any) -> None:
        keys = self._panel.keys | {"u": self.reload}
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
        was_busy = self._feed.is_busy
        self._take(self._feed.poll)
        if self._feed.is_busy != was_busy:
            self._tell_state()

    def _take(self, read: Callable[[], Reading | None]) -> None:
        """Show a new reading, or else why the last good one stays."""
        try:
            if not (reading := read()):
                return
            if reading.cut_off and not self._data.reading.cut_off:
                raise NecPolError(reading.cut_off)
            data = Data(reading, Stops(reading.sources))
            picture = picture_of(data, self._wanted)
        except (NecPolError, OSError) as error:
            cause = str(error)
            if isinstance(error, OSError) and error.filename:
                cause = f"{error.filename}: {error.strerror}"
            self._fault = f"Not updated: {cause}"
            self._tell_state()
        else:
            self._data, self._before, self._fault = data, self._data, ""  # type: ignore[assignment]
            self._show(picture, self._wanted)

    def _ask(self, changes: Keywords) -> bool:
        """Follow a control. One that asks for too much goes back, with a message."""
        try:
            self._change(changes, ())
        except NecPolError as error:
            self._panel.follow(self._picture, self._data.stops)
            self._say([str(error)], _ERROR_COLOUR)
            return False
        return True

    def _change(self, changes: Keywords, fixed: Collection[str]) -> Picture:
        wanted = merged(self._wanted, changes)
        picture = picture_of(self._data, wanted, fixed)
        self._show(picture, wanted)
        return picture

    def _show(self, picture: Picture, wanted: Keywords) -> None:
        # What is wanted outlasts a file that lacks it for a while.
        self._picture = picture
        wanted = self._wanted = merged(picture.keywords, wanted)
        self._disc.show(picture, earlier(self._before, wanted, picture))
        self._panel.follow(picture, self._data.stops)
        self._tell_state()

    def _tell_state(self) -> None:
        if self._feed.is_busy:
            self._say(["Solving…"])
        elif self._fault:
            self._say([self._fault], _ERROR_COLOUR)
        else:
            self._say([*self._data.reading.doubts, *self._picture.doubts])

    def _say(self, sentences: list[str], colour: str | None = None) -> None:
        text = ". ".join(sentences)
        for path in self._feed.paths:
            text = text.replace(str(path), path.name)
        self.message = text
        lines = textwrap.wrap(text, 115, max_lines=4, placeholder=" …")
        self._note.set_text("\n".join(typeset(literal(line)) for line in lines))
        self._note.set_color(colour or mpl.rcParams["text.color"])
        self.figure.canvas.draw_idle()


def _checked(function: str, keywords: Keywords, known: Collection[str]) -> Keywords:
    if unknown := keywords.keys() - known:
        raise TypeError(
            f"{function} has no keyword {min(unknown)!r}; it has {', '.join(known)}"
        )
    # An iterator would be empty at the next redraw.
    return {k: list(v) if isinstance(v, Iterator) else v for k, v in keywords.items()}
