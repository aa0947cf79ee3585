"""A scene whose values are colours."""

from typing import Any

import numpy as np

from ...errors import warn
from ...model.sampling.grid import Grid
from . import colours, wording
from .curves import Curve
from .owned import Owned
from .scene import Bar, Entry, Scene, enter


class MapScene(Scene):
    """Meshes, contours or surfaces. The topmost filled one has the colour bar."""

    def add(self, artist: Any, curve: Curve) -> None:
        """Note what a new artist shows. A filled one replaces what it hides."""
        if _is_filled(artist) and artist.get_alpha() in (None, 1):
            for old, entry in self.entries.items():
                if (
                    _is_filled(old)
                    and _covers(curve, entry.curve)
                    and old.zorder <= artist.zorder
                ):
                    old.remove()
                    entry.drop_companions()
        enter(artist, Entry(curve, Owned(artist)))
        filled = {one: e.curve for one, e in self.entries.items() if _is_filled(one)}
        scales = {(wording.heading([c]), one.get_clim()) for one, c in filled.items()}
        if artist in filled and len(scales) > 1:
            warn(
                "an earlier map shows beside this one, in colours that mean something "
                "else; give both one quantity, vmin and vmax, or clear the axes first"
            )
        self.refresh()

    def _top(self) -> Any:
        return next(filter(_is_filled, reversed(self.entries)), None)

    def title_parts(self) -> list[str]:
        entries = self.entries
        maps = [entry.curve for one, entry in entries.items() if _is_filled(one)]
        parts = wording.in_common(maps or self.curves)
        for artist, entry in entries.items():
            own = [wording.heading([entry.curve]), *wording.in_common([entry.curve])]
            said = [*parts, wording.heading(maps)]
            if own := [part for part in own if part not in said]:
                parts.append("contours: " * (not _is_filled(artist)) + ", ".join(own))
        return parts

    def bar(self) -> Bar | None:
        top = self._top()
        return None if top is None else self.bar_of(top, self.entries[top].curve)

    def bar_of(self, artist: Any, curve: Curve) -> Bar:
        options: dict[str, Any] = {}
        if not hasattr(artist, "extend"):
            options["extend"] = colours.overflow(curve.values, *artist.get_clim())
        if period := curve.traits.period:
            options["ticks"] = [period * quarter / 4 for quarter in range(-4, 5)]
        return Bar(artist, wording.heading([curve]), options)


def _is_filled(artist: Any) -> bool:
    return bool(getattr(artist, "filled", True))


def _covers(new: Curve, old: Curve) -> bool:
    """Return whether a map leaves nothing of another to be seen."""
    over, under = new.data, old.data
    if np.array_equal(over.theta, under.theta) and np.array_equal(over.phi, under.phi):
        return not (np.isnan(new.values) & ~np.isnan(old.values)).any()
    if not isinstance(over, Grid):
        return False
    is_whole = not (over.phi_gaps().any() or np.isnan(new.values).all(axis=1).any())
    reaches = (
        over.theta.min() <= under.theta.min() and over.theta.max() >= under.theta.max()
    )
    return bool(is_whole and reaches)
