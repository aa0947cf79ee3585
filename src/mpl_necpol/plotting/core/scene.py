"""What an axes shows, and the title, legend and colour bar that follow from it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any, NamedTuple, Self

import matplotlib as mpl
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.transforms import Bbox

from . import fitting, placing, wording
from .curves import Curve
from .frame_locator import FrameLocator
from .lettering import Lettering
from .owned import Owned
from .typesetting import typeset

# What it takes of the width, with its numbers and label.
COLORBAR_EMS = 7
_EDGE_EMS = 2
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


def in_charge(ax: Any) -> Any:
    """Return the scene that has the title and the legend of an axes and its twins."""
    scenes = map(existing_scene, placing.twins(ax))
    return next((s for s in scenes if s and s.is_current and s.is_finished), None)


def gives_way(ax: Any) -> bool:
    scenes = map(existing_scene, placing.twins(ax))
    return any(one and one.is_current and one.gives_way() for one in scenes)


class Scene:
    """The one state of an axes. `refresh` derives all the rest, as often as needed."""

    # What labels at the axes' side take of the width that text is centred in.
    side_ems: float = 0

    def __init__(self, ax: Any) -> None:
        self.ax, self.lettering, self.owned = ax, Lettering(ax), Owned(ax)
        self.footer = self.lettering.footer
        # Whether a one-line function has been here, so that the words are ours to keep.
        self.is_finished = False
        self._birthmark = ax.title  # to clear an axes gives it another
        self._legend: tuple[Any, object] = None, None
        self._last_legend: Any = None
        self._bar: tuple[Bar, Any, Any] | None = None

    @classmethod
    def of(cls, ax: Any) -> Self:
        """Return an axes' scene: a new one if the axes has been cleared."""
        old = existing_scene(ax)
        if isinstance(old, cls) and old.is_current:
            return old
        setattr(ax, _SCENE, new := cls(ax))
        new._bar = old and old._bar  # clearing an axes leaves its colour bar
        return new

    @property
    def is_current(self) -> bool:
        """Whether the axes has not been cleared since."""
        return self._birthmark is self.ax.title

    @property
    def entries(self) -> dict[Any, Any]:
        """The artists that were drawn from sources, in their order."""
        artists = (*self.ax.lines, *self.ax.patches, *self.ax.collections)
        return {artist: entry for artist in artists if (entry := entry_of(artist))}

    @property
    def curves(self) -> list[Curve]:
        return [entry.curve for entry in self.entries.values()]

    def family(self) -> list[Any]:
        """Return the scenes that one title and one legend describe, the first's."""
        scenes = map(existing_scene, placing.twins(self.ax) if self.is_finished else [])
        return [
            one for one in scenes if one and one.is_current and one.is_finished
        ] or [self]

    def forget(self, artist: Artist) -> None:
        """Remove what belonged to an artist that is gone, and refresh."""
        if entry := entry_of(artist):
            entry.drop_companions()
        self.refresh()

    def title_parts(self) -> list[str]:
        return wording.in_common([c for one in self.family() for c in one.curves])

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
            self.lettering.title = fitting.Wrapped(self.ax.set_title(""), [], ", ")
        if self.ax.name == "rectilinear" and self.ax.get_axes_locator() is None:
            self.ax.set_axes_locator(FrameLocator(self.ax, in_charge))
        self.refresh()

    def refresh(self) -> None:
        """Bring all that describes the curves up to date."""
        self._renew_bar(self.bar() if self.is_finished else None)
        if not self.is_finished:
            return
        first, *others = family = self.family()
        for scene in others:
            scene._describe([], {})
        entries: dict[Artist, str] = {}
        for ax in placing.twins(self.ax):
            if (scene := existing_scene(ax)) in family:
                entries |= scene.legend_entries()
            elif ax.get_legend() is None:
                entries |= zip(*ax.get_legend_handles_labels(), strict=True)
        has_curves = any(scene.curves for scene in family)
        first._describe(first.title_parts() if has_curves else [], entries)

    def _describe(self, title: list[str], entries: dict[Artist, str]) -> None:
        self.lettering.title.parts = title
        self.lettering.title.fit(self.room())
        self._renew_legend(entries)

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
        """Return whether anything makes room under the axes: an inset's is its own."""
        locator = self.ax.get_axes_locator()
        return self.ax.name != "rectilinear" or isinstance(locator, FrameLocator)

    def legend(self, *args: Any, **kwargs: Any) -> Any:
        """Add a legend as matplotlib does, but by default beneath the axes."""
        placed = kwargs.get("loc") is not None or "bbox_to_anchor" in kwargs
        if (
            placed
            or mpl.rcParams["legend.loc"] != "best"
            or not self.has_room_beneath()
        ):
            return Axes.legend(self.ax, *args, **kwargs)
        transform, drop = self.footer.hook()
        own = {
            "loc": "upper center",
            "bbox_to_anchor": (0, -1, 1, 1),
            "bbox_transform": transform,
            "frameon": False,
            "borderaxespad": 0,
        }
        if not kwargs.get("frameon"):
            own["borderpad"] = 0.15
        legend = Axes.legend(self.ax, *args, **(own | kwargs))
        self.footer.drops[legend] = drop
        if not {"ncol", "ncols"} & kwargs.keys():
            self.footer.let_flow(legend, self.room())
        return legend

    def add_note(self, parts: list[str]) -> fitting.Wrapped:
        """Put text under the axes and its legend, on as many lines as it needs."""
        if (first := self.family()[0]) is not self:
            return first.add_note(parts)  # type: ignore[no-any-return]
        transform, drop = self.footer.hook()
        text = self.ax.text(0.5, 0, "", transform=transform, ha="center", va="top")
        text.set(fontsize=mpl.rcParams["legend.fontsize"], linespacing=1.3)
        self.footer.drops[text] = drop
        self.lettering.notes.append(note := fitting.Wrapped(text, parts, "    "))
        note.fit(self.room())
        return note

    def room(self, scale: float = 1) -> float:
        """Return about how many points wide text may be that is centred on the axes."""
        sides = (_EDGE_EMS + self.side_ems * len(placing.twins(self.ax))) * scale
        ems = sides + COLORBAR_EMS * bool(self._bar)
        return float(fitting.share(self.ax)[0] - ems * mpl.rcParams["font.size"])

    def gives_way(self) -> bool:
        """Return whether the axes makes room for its text, as no layout engine does."""
        ax = self.ax
        if fitting.is_laid_out(ax):
            return False
        if locator := ax.get_axes_locator():
            return isinstance(locator, FrameLocator)
        # A disc that was put somewhere by hand, and filled by hand, stays there.
        is_in_grid = ax.get_subplotspec() is not None and ax.get_in_layout()
        return ax.name.startswith("necpol") and (self.is_finished or is_in_grid)

    def fit_in_cell(
        self,
        reach: Callable[[Any], fitting.Margins],
        renderer: Any,
        peers: Sequence[Any] = (),
    ) -> Bbox:
        """Fit the text among the neighbours, and return the position that is left.

        `reach` gives what an axes' own labels take. Peers get as much room above and
        below as any of them needs, so that they stay level and equally high.
        """
        needs = []
        for ax in (*peers, self.ax):
            cell, lettering = (
                placing.cell(ax, gives_way, renderer),
                existing_scene(ax).lettering,
            )
            margins, is_centred = lettering.fit_in_cell(
                cell, partial(reach, ax), renderer
            )
            needs.append(margins)
        _, bottom, _, top = map(max, zip(*needs, strict=True))
        margins = margins._replace(bottom=bottom, top=top)
        place = placing.inside(self.ax, cell, margins, is_centred)
        return place.transformed(self.ax.figure.transSubfigure.inverted())
