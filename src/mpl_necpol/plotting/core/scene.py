"""What an axes shows, and the title, legend and colour bar that follow from it."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple, Self

import matplotlib as mpl
from matplotlib.artist import Artist
from matplotlib.axes import Axes

from . import fitting, wording
from .curves import Curve
from .footer import Footer
from .owned import Owned
from .typesetting import typeset

# What it takes of the width, with its numbers and label.
COLORBAR_EMS = 7
_MOST_NOTE_LINES = 3
_SMALLEST_POINTS = 7
_SCENE, _ENTRY = "_necpol_scene", "_necpol_entry"


@dataclass(eq=False)
class Entry:
    """What an artist shows. It is kept on the artist, so it goes where that goes."""

    curve: Curve
    owned: Owned
    # Artists that belong to it, such as a shaded band.
    companions: list[Artist] = field(default_factory=list)

    def drop_companions(self) -> None:
        while self.companions:
            if (artist := self.companions.pop()).axes:
                artist.remove()


class Bar(NamedTuple):
    """A colour bar to be."""

    mappable: Any
    label: str
    options: dict[str, Any]


def entry_of(artist: Artist) -> Any:
    """Return what an artist shows, or None if it was not drawn from a source."""
    return getattr(artist, _ENTRY, None)


def existing_scene(ax: Any) -> Any:
    """Return the scene that an axes has, if any."""
    return getattr(ax, _SCENE, None)


def enter(artist: Artist, entry: Entry) -> None:
    """Note what an artist shows."""
    setattr(artist, _ENTRY, entry)


class Scene:
    """The one state of an axes. `refresh` derives all the rest, as often as needed."""

    # What labels at the axes' side take of the width that text is centred in.
    side_ems: float = 0

    def __init__(self, ax: Any) -> None:
        self.ax, self.footer, self.owned = ax, Footer(ax), Owned(ax)
        # Whether a one-line function has been here, so that the words are ours to keep.
        self.is_finished = False
        self._birthmark = ax.title  # to clear an axes gives it another
        self._title = fitting.Wrapped(ax.title, [], ", ")
        self._notes: list[fitting.Wrapped] = []
        self._legend: tuple[Any, object] = None, None
        self._last_legend: Any = None
        self._bar: tuple[Bar, Any, Any] | None = None

    @classmethod
    def of(cls, ax: Any) -> Self:
        """Return an axes' scene: a new one if the axes has been cleared."""
        old = existing_scene(ax)
        if isinstance(old, cls) and old._birthmark is ax.title:
            return old
        setattr(ax, _SCENE, new := cls(ax))
        new._bar = old and old._bar  # clearing an axes leaves its colour bar
        return new

    @property
    def entries(self) -> dict[Any, Any]:
        """The artists that were drawn from sources, in their order."""
        artists = (*self.ax.lines, *self.ax.patches, *self.ax.collections)
        return {artist: entry for artist in artists if (entry := entry_of(artist))}

    @property
    def curves(self) -> list[Curve]:
        return [entry.curve for entry in self.entries.values()]

    def forget(self, artist: Artist) -> None:
        """Remove what belonged to an artist that is gone, and refresh."""
        if entry := entry_of(artist):
            entry.drop_companions()
        self.refresh()

    def title_parts(self) -> list[str]:
        return wording.in_common(self.curves)

    def bar(self) -> Bar | None:
        """Return the colour bar that the scene needs, if any."""
        return None

    def legend_entries(self) -> dict[Artist, str]:
        """Return the handles and labels of a legend; none if the title says it all."""
        return {}

    def finish(self) -> None:
        """Take over the legend, and the title unless the user has set one."""
        self.is_finished, self._legend = True, (self.ax.get_legend(), None)
        if not self.ax.get_title(mpl.rcParams["axes.titlelocation"]):
            self._title = fitting.Wrapped(self.ax.set_title(""), [], ", ")
        self.refresh()

    def refresh(self) -> None:
        """Bring all that describes the curves up to date."""
        self._renew_bar(self.bar() if self.is_finished else None)
        if self.is_finished:
            self._title.parts = self.title_parts() if self.curves else []
            self._title.fit(self.room())
            self._renew_legend(self.legend_entries())

    def _renew_bar(self, wanted: Bar | None) -> None:
        ax = self.ax
        if self._bar and self._bar[0] != wanted:
            _, bar, (cell, position, anchor) = self._bar
            self._bar = None
            if bar.ax in ax.figure.axes:
                bar.mappable.axes, own = ax, getattr(bar.mappable, "axes", None)
                bar.remove()  # which takes its mappable's axes for its own
                bar.mappable.axes = own
                ax.set_subplotspec(cell) if cell else ax.set_position(position)
                ax.set_anchor(anchor)
        if wanted and not self._bar:
            place = ax.get_subplotspec(), ax.get_position(True), ax.get_anchor()
            options = {"ax": ax, "shrink": 0.8} | wanted.options
            bar = ax.figure.colorbar(wanted.mappable, **options)
            bar.set_label(typeset(wanted.label))
            self._bar = wanted, bar, place

    def _renew_legend(self, entries: dict[Artist, str]) -> None:
        legend, shown = self._legend
        if legend is not self.ax.get_legend() or shown == entries:
            return
        if entries:
            legend = self._last_legend = self.legend(list(entries), [*entries.values()])
        elif legend is self._last_legend is not None:
            legend = legend.remove()
        self._legend = legend, entries

    def has_room_beneath(self) -> bool:
        return True

    def legend(self, *args: Any, **kwargs: Any) -> Any:
        """Add a legend as matplotlib does, but by default beneath the axes."""
        placed = kwargs.get("loc") is not None or "bbox_to_anchor" in kwargs
        if (
            placed
            or mpl.rcParams["legend.loc"] != "best"
            or not self.has_room_beneath()
        ):
            return Axes.legend(self.ax, *args, **kwargs)
        labels = kwargs.get("labels", args[-1] if args else None)
        if not isinstance(labels, list | tuple):
            labels = self.ax.get_legend_handles_labels()[1]
        transform, drop = self.footer.hook()
        own = {
            "loc": "upper center",
            "bbox_to_anchor": (0, -1, 1, 1),
            "bbox_transform": transform,
            "frameon": False,
            "borderaxespad": 0,
        }
        if "ncol" not in kwargs:
            size, names = kwargs.get("fontsize"), list(map(str, labels))
            own["ncols"] = fitting.legend_columns(names, self.room(), size)
        legend = Axes.legend(self.ax, *args, **(own | kwargs))
        self.footer.drops[legend] = drop
        return legend

    def add_note(self, parts: list[str]) -> fitting.Wrapped:
        """Put text under the axes and its legend, on as many lines as it needs."""
        transform, drop = self.footer.hook()
        text = self.ax.text(0.5, 0, "", transform=transform, ha="center", va="top")
        text.set(fontsize=mpl.rcParams["legend.fontsize"], linespacing=1.4)
        self.footer.drops[text] = drop
        self._notes.append(note := fitting.Wrapped(text, parts, "    "))
        note.fit(self.room())
        if text.get_text().count("\n") >= _MOST_NOTE_LINES:
            text.set_fontsize(max(0.8 * float(text.get_fontsize()), _SMALLEST_POINTS))
            note.fit(self.room())
        return note

    def room(self) -> float:
        """Return how many points wide text may be that is centred on the axes."""
        return fitting.room(self.ax, self.side_ems + COLORBAR_EMS * bool(self._bar))

    def wrap_again(self) -> None:
        """Break the title and the notes for the figure's present width."""
        for text in (self._title, *self._notes):
            text.fit(self.room())
