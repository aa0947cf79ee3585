"""A scene whose values are colours."""

from typing import Any

from . import colours, wording
from .curves import Curve
from .owned import Owned
from .quantities import QUANTITIES
from .scene import Bar, Entry, Scene, enter


class MapScene(Scene):
    """Meshes, contours or surfaces. The topmost filled one has the colour bar."""

    def add(self, artist: Any, curve: Curve) -> None:
        """Note what a new artist shows."""
        enter(artist, Entry(curve, Owned(artist)))
        self.refresh()

    def bar(self) -> Bar | None:
        filled = [one for one in self.entries if getattr(one, "filled", True)]
        return (
            self.bar_of(filled[-1], self.entries[filled[-1]].curve) if filled else None
        )

    def bar_of(self, artist: Any, curve: Curve) -> Bar:
        options: dict[str, Any] = {}
        if not hasattr(artist, "extend"):
            options["extend"] = colours.overflow(curve.values, *artist.get_clim())
        if period := QUANTITIES[curve.quantity].period:
            options["ticks"] = [period * quarter / 4 for quarter in range(-4, 5)]
        return Bar(artist, wording.heading([curve]), options)
