"""A scene of lines: their labels, their colours by frequency and their metrics."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.artist import Artist
from matplotlib.cbook import normalize_kwargs
from matplotlib.lines import Line2D

from ...model.arrays import Floats
from . import lines, wording
from .curves import Curve
from .owned import Owned
from .scene import Bar, Entry, Scene, enter


@dataclass(eq=False)
class LineEntry(Entry):
    """What a line shows."""

    # For one that is coloured by frequency, what its dashes mean.
    variant: str | None = None


class LineScene(Scene):
    """What polar and rectangular axes share."""

    def __init__(self, ax: Any) -> None:
        super().__init__(ax)
        # The name of the convention in which angles are shown.
        self.angles: str | None = None
        self._ramp: Any = None

    def points(self, curve: Curve) -> tuple[Floats, Floats]:
        """Return a curve in the axes' own coordinates."""
        raise NotImplementedError

    def draw(
        self, curves: Sequence[Curve], fmt: str, kwargs: dict[str, Any]
    ) -> list[Line2D]:
        """Add a line for each curve."""
        kwargs = normalize_kwargs(kwargs, Line2D)
        labels = given_labels(curves, kwargs.pop("label", None))
        open_styles = lines.left_open(fmt, kwargs)
        if by_frequency := "color" in open_styles and lines.has_many_frequencies(
            curves
        ):
            kwargs["color"] = "k"  # for now, so that the cycle does not move on
            self._ramp = self._ramp or lines.colour_ramp()
        arguments = [(*self.points(curve), *filter(None, [fmt])) for curve in curves]
        drawn = lines.draw_lines(self.ax, curves, arguments, open_styles, kwargs)
        for entry in self.enter(drawn, curves, labels):
            if by_frequency:
                entry.owned.claim(*open_styles - ({"linestyle"} if fmt else set()))
                entry.variant = ""
        self.refresh()
        return drawn

    def enter(
        self,
        artists: Sequence[Artist],
        curves: Sequence[Curve],
        labels: list[str] | None,
    ) -> list[LineEntry]:
        """Note what new artists show, and give them the user's labels."""
        entries = []
        for index, (artist, curve) in enumerate(zip(artists, curves, strict=True)):
            entries.append(LineEntry(curve, Owned(artist, *["label"] * (not labels))))
            enter(artist, entries[-1])
            if labels:
                artist.set_label(labels[index])
        return entries

    def refresh(self) -> None:
        entries = self.entries.values()
        named = [entry for entry in entries if entry.owned.holds("label")]
        labels = wording.labels([entry.curve for entry in named])
        for entry, label in zip(named, labels, strict=True):
            entry.owned.renew("label", label)
        self._recolour([entry for entry in entries if entry.variant is not None])
        super().refresh()

    def _recolour(self, entries: list[LineEntry]) -> None:
        if not entries:
            self._ramp = None
            return
        megahertz = [(entry.curve.trace.frequency or np.nan) / 1e6 for entry in entries]
        self._ramp.set_clim(min(megahertz), max(megahertz))
        variants = lines.variants([entry.curve for entry in entries])
        kinds = list(dict.fromkeys(variants))
        for entry, value, variant in zip(entries, megahertz, variants, strict=True):
            entry.variant = variant
            entry.owned.renew("color", self._ramp.to_rgba(value))
            dashes = lines.DASHES[kinds.index(entry.variant) % len(lines.DASHES)]
            entry.owned.renew("linestyle", dashes)

    def bar(self) -> Bar | None:
        return self._ramp and Bar(self._ramp, "Frequency (MHz)", {"format": "{x:.9g}"})

    def legend_entries(self) -> dict[Artist, str]:
        entries = self.entries
        found: dict[Artist, str] = {}
        others = [one for one in self.ax.lines if one in entries or is_named(one)]
        for handle, label in zip(*self.ax.get_legend_handles_labels(), strict=True):
            entry = entries.get(handle)
            if entry and entry.variant is not None:
                if entry.variant and entry.variant not in found.values():
                    key = Line2D([], [])
                    key.update_from(handle)
                    key.set_color(mpl.rcParams["text.color"])
                    found[key] = entry.variant
            elif not (entry and entry.owned.holds("label") and others == [handle]):
                found[handle] = label
        return found


def is_named(line: Line2D) -> bool:
    """Return whether a legend would list a line."""
    return not str(line.get_label()).startswith("_")


def given_labels(curves: Sequence[Curve], label: Any) -> list[str] | None:
    """Return the labels that a call's ``label`` asks for."""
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
