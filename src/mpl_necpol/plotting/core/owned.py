"""Telling what we have set on an artist from what the user has."""

from typing import Any

from matplotlib.artist import Artist


class Owned:
    """Properties of an artist that are ours to renew, until the user sets them."""

    def __init__(self, artist: Artist, *names: str) -> None:
        self._artist = artist
        self._last: dict[str, Any] = {}
        self._given: dict[str, Any] = {}
        self.claim(*names)

    def claim(self, *names: str) -> None:
        self._last |= {name: repr(self.get(name)) for name in names}
        self._given |= dict.fromkeys(names)

    def holds(self, name: str) -> bool:
        return name in self._last and self._last[name] == repr(self.get(name))

    def renew(self, name: str, value: Any) -> None:
        if self.holds(name) and self._given[name] != value:
            getattr(self._artist, f"set_{name}")(value)
            self.claim(name)
            self._given[name] = value

    def get(self, name: str) -> Any:
        return getattr(self._artist, f"get_{name}")()
