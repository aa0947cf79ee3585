"""A scene of lines: their labels, their styles and their marks."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.cbook import normalize_kwargs
from matplotlib.colors import to_rgba
from matplotlib.legend import Legend
from matplotlib.lines import Line2D
from matplotlib.patches import PathPatch

from ...model.answers.masks import Mask
from ...model.arrays import Floats
from ...model.geometry import circle
from ...model.geometry.directions import Path
from ...model.metrics import Metrics
from ...model.metrics.lobes import DYNAMIC_RANGE_DB
from ...model.polarization.components import Component
from ...selection.sources import Source
from ...selection.tables import peak_db
from ..compat import FAR_DB, plain_set
from . import labels, layout, styles
from .angles import warn_of_convention
from .curves import Curve, in_frequency_unit, shared_unit
from .masks import MaskMarks
from .metrics import Annotation, table_rows
from .scene import (
    AutoProperties,
    Bar,
    Entry,
    Scene,
    entry_of,
    existing_scene,
    scenes_beside,
    set_entry,
)
from .set_source import Call, Recipe, remake_curve
from .table import TextTable
from .text import subscripted, typeset
from .units import in_axes_unit


class PatternLine(Line2D):
    """A line drawn from a source. It keeps its axes' title, legend and metrics true.

    `NecPolAxes.plot` returns these, and the polar, Cartesian and sweep views leave them
    in ``ax.lines``. All else is as on any `matplotlib.lines.Line2D`.
    """

    set = plain_set

    def set_source(self, source: Source | None = None, **selection: Any) -> None:
        """Give the line other data, in place, for sliders and animation.

        What isn't named stays. The label, the title and the metrics follow, and the
        limits stay where they are. A file is read once, at the first call that uses it.

        Parameters
        ----------
        source : path, file, Pattern or Cut, optional
            By default, the line's own.
        **selection
            Such as ``frequency``, ``phi`` or ``basis``, as in the view that drew it.
        """
        if not isinstance(scene := existing_scene(self.axes), LineScene):
            raise ValueError("the line is on no axes any more; plot it again")
        scene.set_source(self, source, selection)

    def set_ydata(self, y: Any) -> None:
        """Set the levels, as on any line."""
        super().set_ydata(y)
        if isinstance(scene := existing_scene(self.axes), LineScene):
            scene.note_new_data(self)

    def remove(self) -> None:
        """Remove the line, with its metrics and its place in the legend."""
        scene = existing_scene(self.axes)
        super().remove()
        if scene:
            scene.forget(self)


def adopt(line: Line2D) -> None:
    """Make a line a `PatternLine`. `Axes.plot`, with its cycle, makes only its own."""
    if type(line) is Line2D:
        line.__class__ = PatternLine


@dataclass(eq=False)
class LineEntry(Entry):
    """What a line, or a fill, shows."""

    recipe: Recipe | None = None
    # For several under one `label`: that text, and what only they have in common.
    prefix: tuple[str, object] | None = None
    # For one that is coloured by a ramp, what its dashes mean.
    variant: str | None = None
    # What the cycle gave it, and how often it had given that before.
    look: object = None
    repeat: int = 0

    @property
    def is_automatic(self) -> bool:
        return self.auto.is_auto("label") and not (self.prefix or self.curve.remark)


class LineScene(Scene):
    """What polar and rectangular axes share."""

    def __init__(self, ax: Axes) -> None:
        super().__init__(ax)
        # The name of the convention in which angles are shown.
        self.angles: str | None = None
        self._shown_north = self.north.axis
        self._ramp: styles.Ramp | None = None
        self._weaker: set[Component] = set()
        self._masks: dict[Mask, MaskMarks] = {}
        self._annotations: dict[Line2D, Annotation] = {}
        self._table: TextTable | None = None
        # What the legend says of the lines that cannot be seen.
        self._unseen: dict[Any, str] = {}
        ax.callbacks.connect("ylim_changed", self._note_new_limits)

    def to_axes_xy(self, curve: Curve, x: Floats, y: Floats) -> tuple[Floats, Floats]:
        """Return some points along a curve's path, in the axes' own coordinates."""
        raise NotImplementedError

    def positions(self, path: Path, degrees: Floats) -> Floats:
        """Return the axes' x of some angles along a path."""
        raise NotImplementedError

    def angle_shown(self, path: Path, degrees: float) -> float:
        """Return an angle along a path as the axes' labels name it."""
        raise NotImplementedError

    def samples(self, line: Line2D) -> tuple[Path, Floats, Floats]:
        """Return the path, degrees and levels that a line of plain data stands for."""
        raise NotImplementedError

    def beam_outline(self, path: Path, edges: tuple[float, float], level: float) -> Any:
        """Return the x and y of the dotted line that marks a beam's width."""
        raise NotImplementedError

    def points(self, curve: Curve) -> tuple[Floats, Floats]:
        """Return a curve in the axes' own coordinates: closed, and broken at gaps."""
        x, y = curve.x, curve.values
        return self.to_axes_xy(
            curve, *(circle.outline(x, y) if curve.trace.path else (x, y))
        )

    def add_bands(self, line: Line2D, curve: Curve) -> list[Artist]:
        """Shade what goes with a line, such as an envelope, and return the artists."""
        if not curve.band:
            return []
        (x, least), (_, most) = (
            self.points(replace(curve, values=np.clip(edge, -FAR_DB, FAR_DB)))
            for edge in curve.extremes
        )
        ax, colour = self.ax, line.get_color()
        face, edge = (styles.tint(colour, share, ax) for share in (0.25, 0.5))
        band = ax.fill_between(x, least, most, fc=face, lw=0, zorder=styles.BAND_ZORDER)
        # Bands are opaque, so of one that another covers, only its outline shows.
        edges = mpl.path.Path.make_compound_path(*band.get_paths())
        outline = PathPatch(edges, fill=False, ec=edge, lw=0.5, in_layout=False)
        return [band, ax.add_artist(outline)]

    def unit(self) -> str:
        return shared_unit(self.curves)

    def convert_units(
        self, curves: Sequence[Curve], angles: str | None = None
    ) -> list[Curve]:
        """Return new curves in the axes' unit. The first cut also sets the angles."""
        paths = [curve.trace.path for curve in curves if curve.trace.path]
        self.follow_north([*self.curves, *curves], angles or self.angles)
        if paths and (
            angles or not self.angles or self.north.axis != self._shown_north
        ):
            self.use_angles(angles or self.angles or paths[0].along)
        elif paths and self.angles and not self.curves:
            warn_of_convention(self.angles, paths)
        others = [c for s in self.sharing("x") for c in s.curves if c.x_unit != "Hz"]
        if not paths and others and not others[0].parameter:
            curves = [in_frequency_unit(curve, others[0].x_unit) for curve in curves]
        return in_axes_unit(curves, self.curves)

    def use_angles(self, name: str) -> None:
        self.angles, self._shown_north = name, self.north.axis

    def draw(
        self, call: Call, fmt: str, kwargs: dict[str, Any], angles: str | None = None
    ) -> list[Line2D]:
        """Add a line for each curve of a call."""
        kwargs = normalize_kwargs(kwargs, Line2D)
        label = checked_label(call.curves, kwargs.pop("label", None))
        curves = self.convert_units(call.curves, angles)
        open_styles = styles.left_open(fmt, kwargs)
        ramp = styles.ramp_for(curves) if "color" in open_styles else None
        if by_ramp := ramp and ramp.label == (self._ramp or ramp).label:
            kwargs["color"] = "k"  # for now, so that the cycle does not move on
            self._ramp = self._ramp or ramp
        weaker = self.settle_weaker(curves)
        arguments = [(*self.points(curve), *filter(None, [fmt])) for curve in curves]
        drawn = styles.draw_lines(
            self.ax, curves, arguments, open_styles, weaker, kwargs
        )
        is_solid = all(line.get_linestyle() == "-" for line in drawn)
        entries = self.add_entries(drawn, curves, label)
        for line, entry, recipe in zip(drawn, entries, call.recipes(), strict=True):
            adopt(line)
            entry.recipe = recipe
            if by_ramp:
                entry.auto.track("color")
                entry.variant = ""
            elif len(open_styles) == 2:
                self._count_repeats(line, entry, is_solid)
            if "linestyle" in open_styles and (
                is_solid or entry.repeat or (by_ramp and not fmt)
            ):
                entry.auto.track("linestyle")
        # First, since a band takes its line's colour.
        self._restyle(list(self.entries.values()))
        for line, entry in zip(drawn, entries, strict=True):
            entry.companions = self.add_bands(line, entry.curve)
        self.refresh()
        return drawn

    def settle_weaker(self, curves: Sequence[Curve]) -> set[Component]:
        """Return the weaker half of each pair. What a figure has settled once stays.

        Otherwise a legend that is taken from one panel could name the wrong hand in
        another.
        """
        scenes = [s for s in scenes_beside(self.ax) if isinstance(s, LineScene)]
        known = self._weaker.union(*(scene._weaker for scene in scenes))
        self._weaker = weaker = styles.with_weaker(known, curves)
        for scene in scenes:
            new, scene._weaker = weaker - scene._weaker, weaker
            if any(curve.component in new for curve in scene.curves):
                scene._restyle(list(scene.entries.values()))
                scene.renew_legend()
        return weaker

    def _count_repeats(self, line: Line2D, entry: LineEntry, is_solid: bool) -> None:
        """Note how often the cycle has come round, so that dashes can take over."""
        is_weak = entry.curve.component in self._weaker
        entry.look = to_rgba(line.get_color()), line.get_linestyle(), is_weak
        repeats = sum(other.look == entry.look for other in self.entries.values()) - 1
        # A cycle with line styles has used the first four.
        entry.repeat = repeats + (bool(repeats) and not is_solid)

    def add_entries(
        self, artists: Sequence[Artist], curves: Sequence[Curve], label: Any
    ) -> list[LineEntry]:
        """Note what new artists show, and give them the user's labels."""
        entries = []
        for artist, curve, own in zip(artists, curves, label, strict=True):
            set_entry(artist, entry := LineEntry(curve, AutoProperties(artist)))
            entries.append(entry)
            if isinstance(own, str):
                artist.set_label(own)
            else:
                entry.prefix = own
                entry.auto.track("label")
        return entries

    def set_source(self, line: Line2D, source: Any, changes: dict[str, Any]) -> None:
        """Give a line another curve."""
        if line not in (entries := self.entries) or not entries[line].recipe.make:
            raise TypeError(
                "this line is plain data or part of a difference; draw it anew"
            )
        entry = entries.pop(line)
        curve, recipe = remake_curve(entry.recipe, entry.curve, source, changes)
        others = [other.curve for other in entries.values()]
        old, new = entry.curve.trace.path, curve.trace.path
        if old and new and old.kind != new.kind and not others:
            self.use_angles(new.along)
        (entry.curve,), entry.recipe = in_axes_unit([curve], others), recipe
        self.place(line, entry)
        self.refresh()

    def place(self, line: Line2D, entry: Entry) -> None:
        """Put a line where its curve is."""
        x, y = self.points(entry.curve)
        Line2D.set_xdata(line, x)
        Line2D.set_ydata(line, y)  # not the line's own, which would refresh
        entry.drop_companions()
        entry.companions = self.add_bands(line, entry.curve)

    def annotate(self, line: Line2D) -> Metrics:
        """Mark and list a line's metrics, for as long as it is there."""
        adopt(line)
        self._annotations.setdefault(line, Annotation(self, line, ()))
        self.refresh()
        return self._annotations[line].metrics

    def annotate_each(self, lines: Sequence[Line2D], names: tuple[str, ...]) -> None:
        """Annotate the strongest line of each source and cut; under a ramp, of all."""
        groups: dict[object, list[Line2D]] = {}
        entries = self.entries  # which looks through all the axes' artists
        for line in lines:
            entry = entries[line]
            key = entry.curve.trace if entry.variant is None else None
            groups.setdefault(key, []).append(line)
        for line in map(styles.strongest, groups.values()):
            self._annotations[line] = Annotation(self, line, names)
        self.refresh()

    def note_new_data(self, line: Line2D) -> None:
        """Follow the user's change to a line, once its x and y match."""
        is_complete = np.size(line.get_xdata()) == np.size(line.get_ydata())
        if line in self._annotations and is_complete:
            self.refresh()

    def drawn_curve(self, line: Line2D) -> Curve | None:
        """Return a line's curve, if it has one and the user has left its data."""
        if not (entry := entry_of(line)):
            return None
        data = np.asarray(line.get_xydata()).T
        is_own = np.array_equal(self.points(entry.curve), data, equal_nan=True)
        return entry.curve if is_own else None

    def refresh(self) -> None:
        entries = list(self.entries.values())
        self._relabel([e for scene in self.family() for e in scene.entries.values()])
        self._restyle(entries)
        self._update_masks()
        self._unseen = self._find_unseen()
        super().refresh()
        for line, annotation in list(self._annotations.items()):
            if line.axes is None:
                self._annotations.pop(line).remove()
            else:
                curve = self.drawn_curve(line)
                annotation.update(None if curve and curve.band else curve)
        annotations = list(self._annotations.values())
        are_named = len(entries) > 1 or not all(map(entry_of, self._annotations))
        rows = table_rows(annotations, are_named) if annotations else []
        self._table = self.updated_note(self._table, rows)

    def _find_unseen(self) -> dict[Any, str]:
        """Return why each gain that leaves no trace on the axes does not."""
        peaks = {
            line: peak_db(entry.curve.extremes[1])
            for line, entry in self.entries.items()
            if entry.curve.traits.is_level and self.is_finished
        }
        floor = min(self.ax.get_ylim()) if peaks else 0
        # So far down, a level is only what rounding has left of a null.
        none = max(peaks.values(), default=0) - DYNAMIC_RANGE_DB
        return {
            line: " (no field)" if peak <= none else " (below the scale)"
            for line, peak in peaks.items()
            if peak <= floor
        }

    def _note_new_limits(self, ax: Axes) -> None:
        if existing_scene(ax) is self and (now := self._find_unseen()) != self._unseen:
            self._unseen = now
            Scene.refresh(self)

    def _update_masks(self) -> None:
        held: dict[Mask, dict[Line2D, Curve]] = {}
        for line, entry in self.entries.items():
            if entry.curve.mask:
                held.setdefault(entry.curve.mask, {})[line] = entry.curve
        for mask in self._masks.keys() - held:
            self._masks.pop(mask).remove()
        for mask, curves in held.items():
            marks = self._masks.setdefault(mask, MaskMarks(self))
            marks.update(list(curves), list(curves.values()))

    def _relabel(self, entries: list[LineEntry]) -> None:
        groups: dict[Any, list[LineEntry]] = {}
        for entry in entries:
            if entry.auto.is_auto("label"):
                groups.setdefault(entry.prefix, []).append(entry)
        if self.is_finished and None in groups:
            groups[None] = entries  # the title has only what all of them share
        renamed: dict[str, str] = {}
        for prefix, group in groups.items():
            names = labels.legend_labels([entry.curve for entry in group])
            if prefix and prefix[1] is None and len(group) == 1:
                names = [""]
            for entry, name in zip(group, map(typeset, names), strict=True):
                if entry.prefix == prefix and entry.auto.is_auto("label"):
                    label = f"{prefix[0]} {name}".strip() if prefix else name
                    old = entry.auto.get("label") or ""
                    renamed |= {subscripted(old): subscripted(label), old: label}
                    entry.auto.update("label", label)
        # In a legend that the user has made.
        legend = self.ax.get_legend()
        for text in legend.get_texts() if legend else ():
            text.set_text(renamed.get(text.get_text(), text.get_text()))

    def _restyle(self, entries: list[LineEntry]) -> None:
        ramped = [entry for entry in entries if entry.variant is not None]
        is_weak = {entry: entry.curve.component in self._weaker for entry in entries}
        dashes = {e: styles.dashes_for(is_weak[e], e.repeat) for e in entries}
        ramp = self._ramp = self._ramp if ramped else None
        if ramp:
            ramped.sort(key=is_weak.__getitem__)
            values = [ramp.value(entry.curve) for entry in ramped]
            ramp.colours.set_clim(np.nanmin(values), np.nanmax(values))
            names = [e.prefix[0] if e.prefix else "" for e in ramped]
            but = [*ramp.facets, *["source"] * all(names)]
            variants = (labels.differences if all(names) else labels.distinct_labels)(
                [entry.curve for entry in ramped], but
            )
            variants = [
                " ".join(pair).strip() for pair in zip(names, variants, strict=True)
            ]
            kinds = dict(zip(dict.fromkeys(variants), itertools.cycle(styles.DASHES)))
            for entry, value, variant in zip(ramped, values, variants, strict=True):
                entry.variant, dashes[entry] = typeset(variant), kinds[variant]
                entry.auto.update("color", ramp.colours.to_rgba(value))
        for entry in entries:
            entry.auto.update("linestyle", dashes[entry])

    def bar(self) -> Bar | None:
        ramp = self._ramp
        return Bar(ramp.colours, ramp.label, {"format": "{x:.9g}"}) if ramp else None

    def legend_entries(self) -> dict[Artist, str]:
        entries = self.entries
        found: dict[Artist, str] = {}
        drawn = (line for ax in layout.twins(self.ax) for line in ax.lines)
        others = [line for line in drawn if entry_of(line) or is_named(line)]
        for handle, label in zip(*self.ax.get_legend_handles_labels(), strict=True):
            entry = entries.get(handle)
            if entry and entry.variant is not None:
                if entry.variant and entry.variant not in found.values():
                    key = Line2D([], [])
                    key.update_from(handle)
                    key.set_color(mpl.rcParams["text.color"])
                    found[key] = entry.variant
            elif (
                entry
                and handle not in others
                and label in map(Line2D.get_label, others)
            ):
                continue  # the fill under a line
            elif (
                others != [handle]
                or not (entry and entry.is_automatic)
                or handle in self._unseen
            ):
                found[handle] = label + self._unseen.get(handle, "")
        return self.as_keys(found)

    def as_keys(self, labels: dict[Any, str]) -> dict[Artist, str]:
        """Return a legend's entries with the solid half of each pair first."""
        handles, entries = list(labels), self.entries
        for index, pair in enumerate(itertools.pairwise(list(labels))):
            if all(handle in entries for handle in pair):
                first, second = (entries[handle].curve for handle in pair)
                if styles.is_pair(first, second) and first.component in self._weaker:
                    handles[index : index + 2] = pair[::-1]
        return {handle: subscripted(labels[handle]) for handle in handles}

    def legend(self, *args: Any, **kwargs: Any) -> Legend:
        if not (args or kwargs.keys() & {"handles", "labels"}) and self.entries:
            found = self.ax.get_legend_handles_labels(kwargs.get("handler_map"))
            keys = self.as_keys(dict(zip(*found, strict=True)))
            args = (list(keys), list(keys.values())) if keys else ()
        return super().legend(*args, **kwargs)

    def title_parts(self) -> list[str]:
        # The user's labels hide the true frequencies that ours would have given.
        entries = [e for scene in self.family() for e in scene.entries.values()]
        curves, are_ours = (
            [e.curve for e in entries],
            all(e.is_automatic for e in entries),
        )
        return labels.in_common(
            curves, "" if are_ours else labels.true_frequencies(curves)
        )


def is_named(line: Line2D) -> bool:
    """Return whether a legend would list a line."""
    return not str(line.get_label()).startswith("_")


def checked_label(curves: Sequence[Curve], label: Any) -> list[Any]:
    """Return each curve's part of ``label``: a whole one, a prefix, or None."""
    if not isinstance(label, list | tuple | np.ndarray):
        if label is None or len(curves) == 1:
            return [label if label is None else str(label)] * len(curves)
        return [(str(label), object())] * len(curves)
    sources = list(dict.fromkeys(curve.trace.source for curve in curves))
    if len(label) == len(sources):
        # With no token, a later call's lines of that name are told from these too.
        return [(str(label[sources.index(c.trace.source)]), None) for c in curves]
    if len(label) != len(curves):
        raise ValueError(
            f"label has {len(label)} items, and there are {len(curves)} lines of "
            f"{len(sources)} source{'s' * (len(sources) > 1)}; give one for each "
            "source or line, or one text as a prefix"
        )
    return list(map(str, label))
