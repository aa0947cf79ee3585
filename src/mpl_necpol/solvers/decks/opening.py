"""Recognising a NEC input deck, and reading its lines."""

import io
import re
import textwrap
from pathlib import Path
from typing import Any, NamedTuple

from ...errors import SolverError, UnknownFormatError
from ...formats.io.discovery import find_reader, looks_like_deck
from ...formats.io.opening import HEAD_BYTES, File, is_path, name_of, open_source
from ...formats.io.text import LINE_END, decoded

_LARGEST_DECK, _MOST_LINES = 1 << 26, 200_000
_FIRST_CARD = re.compile(rb"(?i)\s*(?:C[ME]|SY|G[WHA])[\s,]")


class Deck(NamedTuple):
    """A deck's lines, and what it is called."""

    name: str
    lines: list[str]


def is_deck(source: Any) -> bool:
    """Return whether a file is a NEC input deck. No stream or pipe is used up."""
    try:
        if is_path(source):
            if not Path(name_of(source)).is_file():
                return False
        elif source.seekable():
            start = source.tell()
            head = source.read(HEAD_BYTES)
            source.seek(start)
            source = io.StringIO(head) if isinstance(head, str) else io.BytesIO(head)
        else:
            source = io.BytesIO(source.peek(HEAD_BYTES))
        with open_source(source) as opened:
            if not looks_like_deck(opened.head):
                return False
            if _FIRST_CARD.match(opened.head):
                return True
            try:
                find_reader(opened, None)  # NEC-5's output echoes its cards
            except UnknownFormatError:
                return True
    except (AttributeError, OSError, ValueError):
        pass  # reading it will say what is wrong
    return False


def read_deck(deck: File) -> Deck:
    """Return the deck in a file, or in text of several lines."""
    if is_text := isinstance(deck, str) and "\n" in deck:
        first, _, rest = str(deck).partition("\n")
        text = f"{first.lstrip()}\n{textwrap.dedent(rest)}".encode(errors="replace")
        name = _title(text)
    else:
        with open_source(deck) as opened:
            name, text = opened.name, opened.stream.read(_LARGEST_DECK + 1)
    if len(text) > _LARGEST_DECK or not is_deck(io.BytesIO(text + b"\nEN\n")):
        raise UnknownFormatError(
            f"{'this text' if is_text else name} is no NEC input deck, which has cards "
            "such as GW and GE. For a solver's output, use load"
        )
    lines = LINE_END.split(text.partition(b"\x1a")[0], _MOST_LINES)
    if len(lines) > _MOST_LINES and lines[-1]:
        raise SolverError(
            f"{name}, line {len(lines)} is past the limit of {_MOST_LINES:,} lines in "
            "a deck. Use fewer wires, each of several segments"
        )
    return Deck(name, list(map(decoded, lines)))


def _title(text: bytes) -> str:
    """Return a name for a deck without a file: its first comment, if it has one."""
    comment = re.search(rb"(?im)^C[ME][ \t]+(\S[^\r\n]*)", text)
    words = " ".join(decoded(comment[1]).split()) if comment else "deck"
    # Labels would take a slash for the end of a folder's name.
    words = "".join(filter(str.isprintable, words)).replace("/", "∕")
    return words if len(words) <= 48 else words[:47] + "…"
