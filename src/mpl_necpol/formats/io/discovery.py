"""The installed readers and writers, and which of them a file belongs to."""

import functools
import re
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any

from ...errors import NecPolError, UnknownFormatError, warn
from .opening import Opened, base_name
from .text import LONGEST_LINE, line_too_long

# A reader's or a writer's name, or the module or object itself.
Format = str | object | None

# The functions that each kind of plugin has. Its group is mpl_necpol.<kind>s.
_FUNCTIONS = {"reader": ("can_read",), "writer": ("write",)}
# The order of asking: the commonest first, the least distinctive last.
_FIRST, _LAST = "nec", "csv"
_GEOMETRY_CARD = re.compile(rb"(?im)^[ \t]*(?:G[WHAEXF]|S[PM]|CW)[ \t,]*[-+.\w]")
_FEKO_REPORT = re.compile(rb"(?im)^[ \t]*(?:Altair[ \t]+)?(?:PRE)?FEKO\b.*\bVersion\b")
_OTHER_WORKBOOK = re.compile(rb"(?s)\xd0\xcf\x11\xe0|PK.{,99}opendocument")
_OTHER_CARD = re.compile(rb"(?im)^[ \t]*(?:C[ME]|EX|FR|RP|EN|GE)\b")
# Formats that are not read, and that the reader of tables would take for its own.
_UNREAD = {
    "an NSMA (TIA-804) file": re.compile(rb"\A\s*REVNUM:,"),
    "an NSI2000 listing": re.compile(rb"(?m)^NSI2000 V"),
    "a DAMS export": re.compile(rb'\A"\d+""\d+""\d+"\s+Azimuth'),
    "an STK pattern": re.compile(rb"(?i)\A\s*stk\.v\.\d"),
}


def reading_function(reader: Any) -> str:
    """Return the name of a reader's ``read`` or, if it has only that, ``read_runs``."""
    is_runs_alone = hasattr(reader, "read_runs") and not hasattr(reader, "read")
    return "read_runs" if is_runs_alone else "read"


def is_built_in(plugin: Any) -> bool:
    """Return whether a reader or a writer is one of this package's."""
    return str(getattr(plugin, "__name__", "")).startswith("mpl_necpol.")


class _Entry:
    """One entry point, loaded when first needed."""

    def __init__(self, entry_point: Any, kind: str) -> None:
        self._kind = kind
        self._entry_point = entry_point
        self.name: str = entry_point.name
        self.built_in: bool = entry_point.value.startswith("mpl_necpol.")
        self._warned = False
        self.displaced: list[_Entry] = []  # those whose name it has won

    @functools.cached_property
    def plugin(self) -> Any:
        """The reader or writer, or None if it is broken."""
        try:
            plugin = self._entry_point.load()
            reading = [reading_function(plugin)] * (self._kind == "reader")
            for function in (*_FUNCTIONS[self._kind], *reading):
                if not callable(getattr(plugin, function)):
                    raise TypeError(f"{function} must be a function")
        except Exception as error:
            self._warn_once("cannot be loaded", error)
            return None
        return plugin

    def claims(self, name: str, head: bytes) -> bool:
        if self.plugin is None:
            return False
        try:
            return bool(self.plugin.can_read(name, head))
        except Exception as error:
            self._warn_once("failed in can_read", error)
            return False

    def _warn_once(self, what: str, error: Exception) -> None:
        if not self._warned:
            self._warned = True
            warn(
                f"the {self._kind} {self.name!r} {what} and is passed over "
                f"({error!r}); update or uninstall its package"
            )


@functools.lru_cache(maxsize=len(_FUNCTIONS))
def _entries(kind: str, search_path: tuple[str, ...]) -> dict[str, _Entry]:
    """Return the plugins in the order of asking. A new `sys.path` is searched."""
    from importlib_metadata import entry_points  # too slow to import with the package

    def order(entry: _Entry) -> tuple[bool, bool, bool, str]:
        return entry.built_in, entry.name != _FIRST, entry.name == _LAST, entry.name

    entries: dict[str, _Entry] = {}
    found = (_Entry(point, kind) for point in entry_points(group=f"mpl_necpol.{kind}s"))
    for entry in sorted(found, key=order):
        if (winner := entries.setdefault(entry.name, entry)) is not entry:
            winner.displaced.append(entry)
    return entries


def _readers() -> Iterable[_Entry]:
    return _entries("reader", tuple(sys.path)).values()


def available_formats() -> list[str]:
    """Return the names of the installed readers, in the order in which they are asked.

    Returns
    -------
    list of str
        The values that ``format=`` takes.
    """
    return list(_entries("reader", tuple(sys.path)))


def is_claimed(opened: Opened) -> bool:
    """Return whether any reader claims a file."""
    name = base_name(opened.name)
    return any(entry.claims(name, opened.head) for entry in _readers())


def is_for_third_party(opened: Opened, format: Format) -> bool:
    """Return whether a third party's reader is named for a file, or claims it."""
    if format is not None:
        return not is_built_in(_find("reader", format)[1])
    name = base_name(opened.name)
    others = (entry for entry in _readers() if not entry.built_in)
    return any(entry.claims(name, opened.head) for entry in others)


def find_reader(opened: Opened, format: Format) -> tuple[str, Any]:
    """Return the name and reader of `format`, or of the first that claims the file."""
    if format is not None:
        return _find("reader", format)
    name = base_name(opened.name)
    for entry in _readers():
        if entry.built_in and entry.name == _LAST:
            _refuse_by_name(opened.head)
        if entry.claims(name, opened.head):
            return entry.name, entry.plugin
    raise _unknown_format_error(opened)


@contextmanager
def naming_reader(opened: Opened, format: str, reader: Any) -> Iterator[None]:
    """Put a third party's name, and the way past it, into what its reader raises."""
    try:
        yield
    except Exception as error:
        if not (is_built_in(reader) or isinstance(error, Warning)):
            file = "it" if isinstance(error, NecPolError) else opened.name
            blame = f"The reader {format!r} failed on {file}; {_way_past(opened)}"
            # It keeps its class, which the reader's users may catch.
            if len(error.args) > 1:
                error.add_note(blame)
            else:
                error.args = (". ".join([*map(str, error.args), blame]),)
        raise


def _way_past(opened: Opened) -> str:
    for winner in _readers():
        for entry in (winner, *winner.displaced):
            if entry.built_in and entry.claims(base_name(opened.name), opened.head):
                way = f"name that with format={entry.name!r}"
                if entry is not winner:
                    way = "as format= gives its name to a plugin, uninstall that"
                return f"the built-in reader {entry.name!r} claims the file too: {way}"
    return "to use another, name it with format='<reader>'"


def _refuse_by_name(head: bytes) -> None:
    for what, mark in _UNREAD.items():
        if mark.search(head[:4096]):
            raise UnknownFormatError(
                f"this is {what}, which is not read. Export a table with a header such "
                "as 'Theta, Phi, Gain (dBi)', or install a reader for it"
            )


def find_writer(to: Format) -> tuple[str, Any]:
    """Return the name and writer of a format. By default, that is CSV."""
    if to is None and "csv" not in _entries("writer", tuple(sys.path)):
        from ..csv import writer  # a copy that pip has not registered still writes it

        return "csv", writer
    return _find("writer", "csv" if to is None else to)


def writers_of(extension: str) -> list[str]:
    """Return the names of the writers that list an extension, such as ``.cut``."""
    return [
        name
        for name, entry in _entries("writer", tuple(sys.path)).items()
        if extension in (getattr(entry.plugin, "extensions", None) or ())
    ]


def _find(kind: str, name: Format) -> tuple[str, Any]:
    if not isinstance(name, str):
        return _given_itself(kind, name)
    entries = _entries(kind, tuple(sys.path))
    entry = entries.get(name) or entries.get(name.lower())
    if entry is None or entry.plugin is None:
        others = ", ".join(other for other in entries if other != name)
        raise UnknownFormatError(
            f"there is no working {kind} {name!r}; "
            + (f"choose from {others}" if others else "install mpl_necpol with pip")
        )
    return entry.name, entry.plugin


def _given_itself(kind: str, plugin: object) -> tuple[str, Any]:
    """Return the name and plugin of a module or object, which need not claim files."""
    name = str(getattr(plugin, "__name__", type(plugin).__name__))
    function = reading_function(plugin) if kind == "reader" else "write"
    if not callable(getattr(plugin, function, None)):
        raise UnknownFormatError(
            f"{name!r} is no {kind}; give the name of one, or a module or object that "
            f"has a function {function}"
        )
    return name, plugin


def looks_like_deck(head: bytes) -> bool:
    """Return whether a file's start has the cards of a NEC input deck."""
    text = head.replace(b"\r", b"\n")
    # A large structure may fill the whole of it.
    has_more = _OTHER_CARD.search(text) or len(_GEOMETRY_CARD.findall(text)) > 100
    return bool(b"\0" not in text and _GEOMETRY_CARD.search(text) and has_more)


def _unknown_format_error(opened: Opened) -> Exception:
    text = opened.head.replace(b"\r", b"\n")
    if b"\n" not in text:
        start = opened.stream.read(LONGEST_LINE + 1)
        if len(start) > LONGEST_LINE and not re.search(rb"[\r\n]", start):
            return line_too_long(1)
    if not text.strip():
        return UnknownFormatError("the file is empty; check that the solver finished")
    if _OTHER_WORKBOOK.match(opened.head):
        return UnknownFormatError(
            "this is an .xls or .ods workbook, a locked one, or another office "
            "document, which is not read; save the table as .xlsx or CSV"
        )
    if _FEKO_REPORT.search(text):
        return UnknownFormatError(
            "this is FEKO's .out report, which is not read. Use the .ffe file: in the "
            "far-field request, choose to export the fields to an ASCII file"
        )
    if looks_like_deck(text):
        return UnknownFormatError(
            "this is a NEC input deck, which holds no pattern. Run the solver first: "
            "give the deck to solve() or, if it is plain NEC-2, use the output of "
            "'nec2c -i deck.nec -o deck.out'"
        )
    formats = ", ".join(available_formats())
    return UnknownFormatError(
        f"no reader recognises this file (asked: {formats}). A table needs a header "
        "such as 'Theta, Phi, Gain (dBi)'; for another format, install a reader for it "
        "or name one with format='<reader>'"
        if formats
        else "no readers are registered; install mpl_necpol with pip"
    )
