"""The installed readers, and which of them a file belongs to."""

import functools
import re
import sys
from contextlib import suppress
from typing import Any

from ...errors import UnknownFormatError, warn
from .limits import LONGEST_LINE, line_too_long
from .opening import Opened, base_name

GROUP = "mpl_necpol.readers"
# The order of asking: the commonest first, the least distinctive last.
_FIRST, _LAST = "nec", "csv"
_GEOMETRY_CARD = re.compile(rb"(?im)^[ \t]*(?:G[WHAEX]|SP)[ \t,]*[-+.\w]")
_FEKO_REPORT = re.compile(rb"(?im)^[ \t]*(?:Altair[ \t]+)?(?:PRE)?FEKO\b.*\bVersion\b")
_OTHER_CARD = re.compile(rb"(?im)^[ \t]*(?:C[ME]|EX|FR|RP|EN|GE)\b")


class _Entry:
    """One entry point, loaded when first needed."""

    def __init__(self, entry_point: Any) -> None:
        self._entry_point = entry_point
        self.name: str = entry_point.name
        self.built_in: bool = entry_point.value.startswith("mpl_necpol.")
        self._warned = False

    @functools.cached_property
    def reader(self) -> Any:
        """The reader, or None if it is broken."""
        try:
            reader = self._entry_point.load()
            if not (callable(reader.can_read) and callable(reader.read)):
                raise TypeError("can_read and read must be functions")
        except Exception as error:
            self._complain("cannot be loaded", error)
            return None
        return reader

    def claims(self, name: str, head: bytes) -> bool:
        if self.reader is None:
            return False
        try:
            return bool(self.reader.can_read(name, head))
        except Exception as error:
            self._complain("failed in can_read", error)
            return False

    def _complain(self, what: str, error: Exception) -> None:
        if not self._warned:
            self._warned = True
            warn(
                f"the reader {self.name!r} {what} and is passed over ({error!r}); "
                "update or uninstall its package"
            )


def _entry_points(group: str) -> list[Any]:
    import importlib_metadata  # slow to import, and not needed until a file is read

    # One malformed list, in any package, fails the search through all of them.
    with suppress(ValueError, TypeError):
        return list(importlib_metadata.entry_points(group=group))
    found: list[Any] = []
    for package in importlib_metadata.distributions():
        try:
            found += package.entry_points.select(group=group)
        except (ValueError, TypeError) as error:
            with suppress(ValueError):
                if group in (package.read_text("entry_points.txt") or ""):
                    warn(
                        f"the package {package.name!r} has a malformed entry point and "
                        f"is passed over ({error!r}); update or uninstall it"
                    )
    return found


@functools.lru_cache(maxsize=1)
def _entries(search_path: tuple[str, ...]) -> dict[str, _Entry]:
    """Return the readers in the order of asking. A new `sys.path` is searched."""

    def order(entry: _Entry) -> tuple[bool, bool, bool, str]:
        return entry.built_in, entry.name != _FIRST, entry.name == _LAST, entry.name

    entries: dict[str, _Entry] = {}
    found = map(_Entry, _entry_points(GROUP))
    for entry in sorted(found, key=order):
        entries.setdefault(entry.name, entry)
    return entries


def available_formats() -> list[str]:
    """Return the names of the installed readers, in the order in which they are asked.

    Returns
    -------
    list of str
        The values that ``format=`` takes.
    """
    return list(_entries(tuple(sys.path)))


def find_reader(opened: Opened, format: str | None) -> tuple[str, Any]:
    """Return the name and reader of `format`, or of the first that claims the file."""
    entries = _entries(tuple(sys.path))
    if format is not None:
        named = entries.get(format) or entries.get(str(format).lower())
        if named is None or named.reader is None:
            others = ", ".join(name for name in entries if name != format)
            raise UnknownFormatError(
                f"there is no working reader {format!r}; choose from {others}"
            )
        return named.name, named.reader
    name = base_name(opened.name)
    for entry in entries.values():
        if entry.claims(name, opened.head):
            return entry.name, entry.reader
    raise _unclaimed(opened)


def looks_like_deck(head: bytes) -> bool:
    """Return whether a file's start has the cards of a NEC input deck."""
    text = head.replace(b"\r", b"\n")
    # A large structure may fill the whole of it.
    has_more = _OTHER_CARD.search(text) or len(_GEOMETRY_CARD.findall(text)) > 100
    return bool(b"\0" not in text and _GEOMETRY_CARD.search(text) and has_more)


def _unclaimed(opened: Opened) -> Exception:
    text = opened.head.replace(b"\r", b"\n")
    if b"\n" not in text:
        start = opened.stream.read(LONGEST_LINE + 1)
        if len(start) > LONGEST_LINE and not re.search(rb"[\r\n]", start):
            return line_too_long(1)
    if not text.strip():
        return UnknownFormatError("the file is empty; check that the solver finished")
    if _FEKO_REPORT.search(text):
        return UnknownFormatError(
            "this is FEKO's .out report, which is not read. Use the .ffe file: in the "
            "far-field request, choose to export the fields to an ASCII file"
        )
    if looks_like_deck(text):
        return UnknownFormatError(
            "this is a NEC input deck, which holds no pattern. Give it to solve(), or "
            "run the solver first (nec2c -i deck.nec -o deck.out) and use its output"
        )
    formats = ", ".join(available_formats())
    return UnknownFormatError(
        f"no reader recognises this file (asked: {formats}). A table needs a header "
        "such as 'Theta, Phi, Gain (dBi)'; for another format, install a reader for it "
        "or name one with format="
        if formats
        else "no readers are registered; install mpl_necpol with pip"
    )
