"""The keywords by which a one-line view is finished, and those that nobody knows."""

import difflib
from collections.abc import Collection, Iterable, Mapping
from typing import Any, NamedTuple

from matplotlib.artist import Artist

from ...errors import SelectionError

Title = str | bool | None
Inches = tuple[float, float] | None

# What matplotlib's plotting methods take beside their artist's properties.
_OF_METHODS = {"scalex", "scaley", "data", "vmin", "vmax", "shading", "colorizer"}
# What the rest of this package, or another program, calls a keyword of the views.
_ALSO_CALLED = {"component": "basis", "polarization": "basis", "azimuth": "phi"}


class Finish(NamedTuple):
    """A call's ``title``, ``legend`` and ``figsize``."""

    title: Title = None
    legend: bool = True
    figsize: Inches = None

    @classmethod
    def of(cls, keywords: Mapping[str, Any], artist: type[Artist]) -> "Finish":
        """Check a view's `locals()`, whose ``kwargs`` are for such an artist."""
        check_keywords(keywords["kwargs"], keywords.keys() - {"kwargs"}, artist)
        if keywords["figsize"] is not None and keywords.get("ax") is not None:
            raise SelectionError(
                "figsize is for a new figure, and ax is in one already; leave one out"
            )
        return cls._make(keywords[name] for name in cls._fields).checked()

    def checked(self) -> "Finish":
        if not isinstance(self.title, Title):
            raise TypeError(f"title is text or False, not {self.title!r}")
        return self


AS_USUAL = Finish()


def check_keywords(
    given: Iterable[str], ours: Collection[str], artist: type[Artist]
) -> None:
    """Refuse a keyword that is no property of an artist, with the nearest of ours."""
    for name in given:
        if name in _OF_METHODS or hasattr(artist, f"set_{name}"):
            continue
        known = {key: key for key in ours}
        known |= {other: key for other, key in _ALSO_CALLED.items() if key in ours}
        known |= {key[4:]: key[4:] for key in dir(artist) if key.startswith("set_")}
        starts = sorted((key for key in ours if key.startswith(name)), key=len)
        near = [*starts, *difflib.get_close_matches(name, known)]
        raise TypeError(
            f"there is no keyword {name!r} here, and it is no property of a "
            f"{artist.__name__}. A reader's option goes in reader_options"
            + (f"; or did you mean {known[near[0]]!r}?" if near else "")
        )
