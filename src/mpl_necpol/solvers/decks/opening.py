"""NEC input decks: recognising one, and making it ready for the solver."""

import io
import math
import re
import textwrap
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

from ...errors import NecPolError, SelectionError, SolverError, UnknownFormatError, warn
from ...formats.io.discovery import find_reader, looks_like_deck
from ...formats.io.opening import HEAD_BYTES, File, is_path, name_of, open_source
from ...formats.io.text import decoded, quoted
from ...model.validation import MOST_DIRECTIONS, is_number

_LARGEST_DECK = 1 << 26
# nec2c takes the rest of a line of over 132 characters for another card.
_LONGEST_COMMENT = 120
_SOLVING = (b"XQ", b"RP", b"NE", b"NH")
# The cards after which the solver's last answer no longer holds.
_CHANGING = (b"FR", b"EX", b"LD", b"GN", b"GD", b"NT", b"TL", b"EK", b"KH")
_GAUGE = re.compile(rb"(?i)GW(?:[ \t,]+[^ \t,#]+){8}[ \t,]+#\d")
_INDENTED = re.compile(
    rb"(?i) [ \t]*(?:G[WHAEXRMSCND]|S[PMC]|EX|FR|LD|NT|TL|RP)[ \t,]+[-+.\d]"
)


class Deck(NamedTuple):
    """A deck's lines, and what it is called."""

    name: str
    lines: list[bytes]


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
    lines = text.partition(b"\x1a")[0].splitlines()
    for number, line in enumerate(lines, 1):
        if _card_name(line.lstrip()) == b"SY":
            raise SolverError(
                f"{name}, line {number}: {quoted(line)} is an SY card, which only "
                "4nec2 knows. Put numbers in the place of its symbols, or run the deck "
                "in 4nec2 and use its .out file"
            )
        # nec2c would take it for a comment, and the radius for 0.
        if _GAUGE.match(line):
            raise SolverError(
                f"{name}, line {number}: {quoted(line)} gives a wire gauge, which only "
                "4nec2 knows. Put the radius in its place"
            )
    if skipped := [n for n, line in enumerate(lines, 1) if _INDENTED.match(line)]:
        warn(
            f"{name}, line {skipped[0]}: nec2c takes a line that begins with a blank "
            "for a comment. Delete the blank to use that card, or begin it with #"
        )
    return Deck(name, lines)


def _title(text: bytes) -> str:
    """Return a name for a deck without a file: its first comment, if it has one."""
    comment = re.search(rb"(?im)^C[ME][ \t]+(\S[^\r\n]*)", text)
    words = " ".join(decoded(comment[1]).split()) if comment else "deck"
    # Labels would take a slash for the end of a folder's name.
    words = "".join(filter(str.isprintable, words)).replace("/", "∕")
    return words if len(words) <= 48 else words[:47] + "…"


def solver_input(deck: Deck, sphere: float | None) -> bytes:
    """Return what the solver is given: cards that solve something, and then end."""
    if sphere is not None:
        _check_step(sphere)
    lines: list[bytes] = []
    for cards in _structures(deck.lines):
        lines += [*_with_solving_cards(deck.name, cards, sphere), b"NX"]
    return b"\n".join([*lines[:-1], b"EN", b""])


def _card_name(line: bytes) -> bytes:
    return line[:2].upper()


def _integer(line: bytes, index: int) -> int:
    fields = [*line[2:].replace(b",", b" ").split(), b"0", b"0"]
    return int(found[0]) if (found := re.match(rb"[-+]?\d{1,9}", fields[index])) else 0


def _structures(lines: list[bytes]) -> Iterator[list[bytes]]:
    """Yield the cards of each structure, without the NX or EN that ends it."""
    cards: list[bytes] = []
    for line in lines:
        if _card_name(line) == b"EN":
            break
        if _card_name(line) == b"NX":
            yield cards
            cards = []
        elif _card_name(line) in (b"CM", b"CE"):
            cards.append(line[:_LONGEST_COMMENT])
        elif line.strip() and not line.startswith(b"'"):  # 4nec2's comments
            cards.append(line)
    if cards:
        yield cards


def _with_solving_cards(
    name: str, cards: list[bytes], sphere: float | None
) -> Iterator[bytes]:
    """Yield one structure's cards, with those that solve it added or replaced."""
    over_ground = is_sweep = is_solved = False
    unused: list[bytes] = []
    # A cliff or a radial screen counts only where the RP card's mode names it.
    mode = 0
    for index, card in enumerate(cards):
        kind = _card_name(card)
        if kind == b"GN":
            over_ground = _integer(card, 0) != -1
        elif kind == b"FR":
            is_sweep = _integer(card, 1) > 1
        if kind in _CHANGING:
            unused.append(card)
        # In a sweep, a near-field card only waits for the next XQ or RP.
        solves = kind in _SOLVING[: 2 if is_sweep else 4]
        if sphere is None or kind not in _SOLVING:
            yield card
        elif solves and (unused or not is_solved):
            mode = _ground_mode(cards[index:]) if over_ground else 0
            yield _sphere_card(sphere, over_ground, mode)
        if solves:
            is_solved, unused = True, []
    if not is_solved:
        yield b"XQ" if sphere is None else _sphere_card(sphere, over_ground, mode)
    elif unused:
        warn(
            f"{name}: {quoted(unused[0])} comes after the last RP or XQ card, so it "
            "has no effect. Move it before that card"
        )


def _ground_mode(cards: list[bytes]) -> int:
    """Return the mode of the first RP card that names a cliff or a screen, or 0."""
    for card in cards:
        if _card_name(card) in _CHANGING:
            break
        if _card_name(card) == b"RP" and _integer(card, 0) > 1:
            return _integer(card, 0)
    return 0


def _check_step(step: Any) -> None:
    if not (is_number(step) and 0 < step <= 90) or not math.isclose(
        180 / step, round(min(180 / step, 1e9))
    ):
        raise SelectionError(
            f"sphere is a step in degrees that divides 180, such as 5, not {step!r}"
        )
    if (180 / step + 1) * (360 / step + 1) > MOST_DIRECTIONS:
        raise NecPolError(
            f"sphere={step:g} is past the limit of 20 million directions in a table; "
            "take coarser steps"
        )


def _sphere_card(step: float, over_ground: bool, mode: int) -> bytes:
    steps = round(180 / step)
    thetas, phis = (steps // 2 if over_ground else steps) + 1, 2 * steps + 1
    return b"RP %d %d %d 1000 0 0 %.12g %.12g" % (mode, thetas, phis, step, step)
