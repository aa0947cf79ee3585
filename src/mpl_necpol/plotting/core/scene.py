"""What an axes shows, and the title, legend and colour bar that follow from it."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple, Self

import matplotlib as mpl
import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.legend import Legend

from ..compat import ends_being_set
from . import labels, layout
from .angles import North
from .curves import Curve
from .finish import AS_USUAL, Finish
from .layout import Footer
from .table import Rows, TextTable
from .text import WrappedText, wrap
from .title import automatic_title

# What a colour bar takes of the width, with its numbers and label.
_COLORBAR_EMS = 7
_EDGE_EMS = 2
# The share of the axes' cell along which a colour bar's label may run.
_BAR_LABEL_SHARE = 0.65
_SCENE, _ENTRY, _BAR = "_necpol_scene", "_necpol_entry", "_necpol_bar"


class AutoProperties:
    """Properties of an artist that we keep up to date, until the user sets them."""

    def __init__(self, artist: Artist, *names: str) -> None:
        self._artist = artist
        self._last: dict[str, Any] = {}
        self._given: dict[str, Any] = {}
        self.track(*names)

    def track(self, *names: str) -> None:
        self._last |= {name: repr(self.get(name)) for name in names}
        self._given |= dict.fromkeys(names)

    def is_auto(self, name: str) -> bool:
        return name in self._last and self._last[name] == repr(self.get(name))

    def update(self, name: str, value: Any) -> None:
        if self.is_auto(name) and self._given[name] != value:
            getattr(self._artist, f"set_{name}")(value)
            self.track(name)
            self._given[name] = value

    def get(self, name: str) -> Any:
        return getattr(self._artist, f"get_{name}")()


class Limits:
    """The two ends of an axis, each with a flag for whether it is the user's."""

    def __init__(self, ax: Axes, name: str) -> None:
        self._ax, self._name = ax, name
        self._is_users = np.full(2, not self._is_autoscaled())
        self._last: tuple[float, float] | None = None
        self._is_updating = False
        # Clearing the axes drops the connection.
        ax.callbacks.connect(f"{name}lim_changed", self._note_change)

    def _is_autoscaled(self) -> bool:
        return bool(getattr(self._ax, f"get_autoscale{self._name}_on")())

    def _note_change(self, ax: Axes) -> None:
        if not (self._is_updating or self._is_autoscaled()):
            self._is_users |= ends_being_set(self._name)

    def update(self, first: float, last: float) -> None:
        """Move the ends that the user has not set."""
        present = getattr(self._ax, f"get_{self._name}lim")()
        if self._is_autoscaled():
            self._is_users[:] = False
        elif self._last:  # changed unannounced, as in an unpickled figure
            self._is_users |= np.not_equal(present, self._last)
        ends = np.where(self._is_users, present, (first, last))
        # A free end never passes the user's, which would turn the axis round.
        if self._is_users.all() or (ends[1] - ends[0]) * (last - first) < 0:
            return
        self._is_updating = True
        try:
            self._last = getattr(self._ax, f"set_{self._name}lim")(*ends)
        finally:
            self._is_updating = False


@dataclass(eq=False)
class Entry:
    """What an artist shows. It is kept on the artist, so it goes where that goes."""

    curve: Curve
    auto: AutoProperties
    # Artists that belong to it, such as a shaded band.
    companions: list[Artist] = field(default_factory=list)

    def drop_companions(self) -> None:
        while self.companions:
            if (artist := self.companions.pop()).axes:
                artist.remove()


class Bar(NamedTuple):
    """The colour bar that a scene asks for."""

    mappable: Any
    label: str
    options: dict[str, Any]


@dataclass(eq=False)
class Panel:
    """A scene's part in a grid. Once its curves change, it describes them itself."""

    letter: str
    heading: str
    # The figure's automatic title and its phrases, which all the panels share.
    title: WrappedText | None = None
    shared: list[str] = field(default_factory=list)
    # None until the grid is complete.
    curves: list[Curve] | None = None

    def is_as_drawn(self, scene: "Scene") -> bool:
        return self.curves in (None, scene.curves)

    def changed(self, own: list[str]) -> list[str]:
        """Return the title for what it now shows; leave the figure's what is true."""
        if self.title and own:
            self.shared[:] = [phrase for phrase in self.shared if phrase in own]
            self.title.update(self.shared, layout.figure_width(self.title.text.figure))
        return lettered(self.letter, [part for part in own if part not in self.shared])


def lettered(letter: str, phrases: list[str]) -> list[str]:
    """Return a heading's phrases, with a panel's letter joined to the first."""
    return [f"{letter} {''.join(phrases[:1])}".strip(), *phrases[1:]]


def entry_of(artist: Artist) -> Entry | None:
    """Return what an artist shows, or None if it was not drawn from a source."""
    return getattr(artist, _ENTRY, None)


def existing_scene(ax: Any) -> "Scene | None":
    """Return the scene that an axes has, if any."""
    return getattr(ax.title, _SCENE, None) if ax else None


def scenes_beside(ax: Axes) -> list["Scene"]:
    """Return the scenes on the whole figure of an axes, those of insets too."""
    figure: Any = ax.figure
    axes = (one for host in figure.figure.axes for one in (host, *host.child_axes))
    return list(filter(None, map(existing_scene, axes)))


def set_entry(artist: Artist, entry: Entry) -> None:
    """Note what an artist shows."""
    setattr(artist, _ENTRY, entry)


class Scene:
    """The one state of an axes. `refresh` derives all the rest, as often as needed."""

    # What labels at the axes' side take of the width that text is centred in.
    side_ems: float = 0
    footer_type = Footer
    # In a grid, the title is a heading, and the legend and the bar are the figure's.
    panel: "Panel | None" = None
    has_bar = True

    def __init__(self, ax: Axes) -> None:
        self.ax, self.auto, self.footer = ax, AutoProperties(ax), self.footer_type(ax)
        # Whether a one-line function has drawn here, so that we keep title and legend.
        self.is_finished = False
        # Whether a call has given its own title, or none; and has asked for no legend.
        self.is_retitled, self.has_legend = False, True
        self.north = North()
        self._title: WrappedText | None = None
        self._limits: dict[str, Limits] = {}
        # Our legend, with its class and entries as they were made.
        self._legend: tuple[Legend | None, type, object] = None, type(None), None
        # Clearing an axes leaves its colour bar, which the next one replaces.
        bars = (getattr(other, _BAR, None) for other in ax.figure.axes)
        self._bar = next((bar for bar in bars if bar and bar.parent is ax), None)

    @classmethod
    def of(cls, ax: Axes) -> Self:
        """Return an axes' scene, which is made at the first call."""
        if not isinstance(scene := existing_scene(ax), cls):
            # Clearing an axes gives it a new title, so the scene goes with the old one.
            setattr(ax.title, _SCENE, new := cls(ax))
            if scene:
                new.is_finished, new._title = scene.is_finished, scene._title
                new._legend, new.auto = scene._legend, scene.auto
                new.is_retitled, new.has_legend = scene.is_retitled, scene.has_legend
                new._limits = scene._limits
            return new
        return scene

    @property
    def entries(self) -> dict[Any, Any]:
        """The artists that were drawn from sources, in their order."""
        artists = (*self.ax.lines, *self.ax.patches, *self.ax.collections)
        return {artist: entry for artist in artists if (entry := entry_of(artist))}

    @property
    def curves(self) -> list[Curve]:
        return [entry.curve for entry in self.entries.values()]

    @property
    def has_own_title(self) -> bool:
        """Whether the automatic title is shown."""
        return bool(self._title and self._title.is_ours and not self._is_headed())

    def _is_headed(self) -> bool:
        return bool(self.panel and self.panel.is_as_drawn(self))

    def sharing(self, name: str) -> list[Self]:
        """Return the scenes of this kind on all the axes that share its x or y."""
        if name == "z":
            return [self]
        siblings = getattr(self.ax, f"get_shared_{name}_axes")().get_siblings(self.ax)
        others = (existing_scene(ax) for ax in siblings if ax is not self.ax)
        return [self, *(scene for scene in others if isinstance(scene, type(self)))]

    def limits(self, name: str) -> Limits:
        """Return the limits of x, y or z. They watch the user from the first call."""
        known = (scene._limits.get(name) for scene in self.sharing(name))
        self._limits[name] = next(filter(None, known), None) or Limits(self.ax, name)
        return self._limits[name]

    def family(self) -> list["Scene"]:
        """Return the scenes of this axes and its twins. The first has the title."""
        scenes = map(existing_scene, layout.twins(self.ax) if self.is_finished else [])
        return [scene for scene in scenes if scene and scene.is_finished] or [self]

    def forget(self, artist: Artist) -> None:
        """Remove what belonged to an artist that is gone, and refresh."""
        if entry := entry_of(artist):
            entry.drop_companions()
        self.refresh()

    def title_start(self, curves: Sequence[Curve]) -> list[str]:
        """Return what a title says of some curves before what they have in common."""
        return []

    def title_parts(self) -> list[str]:
        return labels.in_common([c for scene in self.family() for c in scene.curves])

    def bar(self) -> Bar | None:
        """Return the colour bar that the scene needs, if any."""
        return None

    def legend_entries(self) -> dict[Artist, str]:
        """Return the handles and labels of a legend; none if the title says it all."""
        return {}

    def finish(self, given: Finish = AS_USUAL) -> None:
        """Take over the title and the legend, unless the user has set them."""
        if not self.is_finished:
            self._title = automatic_title(self.ax)
        self.is_finished = True
        first = self.family()[0]
        first.has_legend &= bool(given.legend)
        if given.title not in (None, True):
            first._retitle(given.title or "")
        self.refresh()

    def _retitle(self, text: Any) -> None:
        self.is_retitled = True
        if self._title:
            self._title.text.set_text(text)  # which keeps a pad that a map needs
            self._title = None
        else:
            self.ax.set_title(text)

    def follow_north(self, curves: Sequence[Curve], angles: str | None) -> None:
        """Settle where north is, for all the curves that the axes is to show."""
        fields = [curve.data for curve in curves if curve.data is not None]
        self.north.follow(fields, is_shown=angles == "compass")

    def lost_zero(self) -> str:
        """Return what 0 dB stands for, if the automatic title would have said so."""
        if not (self.curves and self.family()[0].is_retitled):
            return ""
        return labels.shared_zero(self.curves)

    def refresh(self) -> None:
        """Bring all that describes the curves up to date."""
        self._update_bar(self.bar() if self.is_finished and self.has_bar else None)
        if not self.is_finished:
            return
        first, *others = family = self.family()
        for scene in others:
            scene._describe([], {})
        # A title that the user has given to a twin stands in the same place as ours.
        has_title = any(
            ax.get_title() for ax in layout.twins(self.ax) if ax is not first.ax
        )
        entries: dict[Artist, str] = {}
        for ax in layout.twins(self.ax):
            if (own := existing_scene(ax)) and own in family:
                entries |= own.legend_entries()
            elif ax.get_legend() is None:
                entries |= zip(*ax.get_legend_handles_labels(), strict=True)
        has_curves = any(scene.curves for scene in family)
        title = []
        if has_curves and not has_title and first.has_own_title:
            title = [*first.title_start(first.curves), *first.title_parts()]
        first._describe(title, entries)

    def _describe(self, title: list[str], entries: dict[Artist, str]) -> None:
        if self.panel and self._is_headed():
            title, entries = [self.panel.heading], {}
        elif self.panel:
            title = self.panel.changed(title)
        if self._title:
            self._title.update(
                title, np.inf if self._is_headed() else self.text_width()
            )
        self._update_legend(entries if self.has_legend else {})

    def _update_bar(self, wanted: Bar | None) -> None:
        if self._bar and self._bar.request != wanted:
            self._bar = self._bar.remove()
        if wanted and not self._bar:
            self._bar = _DrawnBar(self.ax, wanted)

    def _update_legend(self, entries: dict[Artist, str]) -> None:
        made, kind, shown = self._legend
        old = self.ax.get_legend()
        # One that the user has made, moved or removed stays so.
        if old is not made or type(old) is not kind or shown == entries:
            return
        new = self.legend(list(entries), list(entries.values())) if entries else None
        if old and new:
            new.set_visible(old.get_visible())
            new.set_title(old.get_title().get_text())
        elif old:
            old.remove()
        self._legend = new, type(new), entries

    def renew_legend(self) -> None:
        """Make our legend anew, after its lines have changed their look."""
        self._legend = *self._legend[:2], None
        Scene.refresh(self)

    def legend(self, *args: Any, **kwargs: Any) -> Legend:
        """Add a legend as matplotlib does, but by default in the footer."""
        return self.footer.add_legend(self.text_width(), *args, **kwargs)

    def updated_note(self, note: TextTable | None, rows: Rows) -> TextTable | None:
        """Return a note under the legend, which twins share, or with no rows None."""
        if not rows:
            if note and note.axes:
                note.remove()
            return None
        note = note or self.family()[0].footer.add_note()
        note.set_rows(rows, self.text_width())
        return note

    def text_width(self) -> float:
        """Return about how many points wide text may be that is centred on the axes."""
        ax = self.ax
        if not self.footer.is_below:
            return layout.to_points(ax, layout.position_in_pixels(ax).width)
        ems = _EDGE_EMS + self.side_ems * len(layout.twins(ax))
        ems += _COLORBAR_EMS * bool(self._bar)
        return float(layout.cell_size(ax)[0] - ems * mpl.rcParams["font.size"])


class _DrawnBar:
    """A colour bar that gives its axes the room back when it is removed."""

    def __init__(self, parent: Axes, request: Bar) -> None:
        self.parent, self.request = parent, request
        self._cell, self._anchor = parent.get_subplotspec(), parent.get_anchor()
        self._position = parent.get_position(original=True)
        options: dict[str, Any] = {"ax": parent, "shrink": 0.8} | request.options
        self._colorbar = bar = parent.figure.colorbar(request.mappable, **options)
        font = bar.ax.yaxis.label.get_fontproperties()
        longest = _BAR_LABEL_SHARE * layout.cell_size(parent)[1]
        bar.set_label(wrap(request.label.split("\n"), ", ", font, longest))
        bar.ax.xaxis.set_visible(False)  # it is empty, but slow to measure
        setattr(bar.ax, _BAR, self)

    def remove(self) -> None:
        ax, bar = self.parent, self._colorbar
        if bar.ax not in ax.figure.axes:
            return
        mappable = self.request.mappable
        mappable.axes, own = ax, getattr(mappable, "axes", None)
        bar.remove()  # which takes its mappable's axes for its own
        mappable.axes = own
        if self._cell:
            ax.set_subplotspec(self._cell)
        else:
            ax.set_position(self._position)
        ax.set_anchor(self._anchor)
