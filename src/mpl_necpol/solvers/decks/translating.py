"""From a deck of any dialect to the engine's input, which is written anew."""

import math
import re
from typing import Any, NamedTuple

from ...errors import NecPolError, SelectionError, SolverError, held_warnings, lookup
from ...model.validation import MOST_DIRECTIONS, is_number
from .cards import KINDS, Card
from .controls import Controls, asks_for_pattern
from .dialects import DIALECTS, ENGINES, find_target
from .geometry import Geometry
from .opening import Deck
from .parsing import Parameters, Structure, parse

# What follows is lost: nec2c takes it for another card, and Fortran drops it.
_NEC2C_COLUMNS, _FORTRAN_COLUMNS = 132, 80
_COMMENT_COLUMNS = 120


class SolverInput(NamedTuple):
    """A deck in the engine's own cards."""

    text: bytes
    parameters: dict[str, float]
    # About how many lines the report will have.
    lines: float


def translate(
    deck: Deck,
    *,
    sphere: float | None = None,
    parameters: Parameters | None = None,
    dialect: str | None = None,
    engine: str = "nec2c",
    by_port: bool = False,
) -> SolverInput:
    """Return cards that solve something and then end, or refuse a card by its line.

    With `by_port`, the sources take turns.
    """
    if sphere is not None:
        _check_step(sphere)
    if dialect is not None:
        dialect = lookup("dialect", dialect, DIALECTS)
    engine = lookup("engine", engine, ENGINES)
    parsed = parse(deck, parameters)
    if not parsed.structures:
        raise SolverError(
            f"{deck.name} has no cards before its EN. Move that to the end"
        )
    target = find_target(parsed, dialect, engine)
    columns = _NEC2C_COLUMNS if engine == "nec2c" else _FORTRAN_COLUMNS
    lines: list[str] = []
    report_lines = 0.0
    for structure in parsed.structures:
        geometry = Geometry(_whole_geometry(structure), target)
        controls = Controls(geometry, sphere, report_lines + geometry.segments.count)
        cards = list(controls.translated(structure.controls, by_port))
        report_lines = controls.lines
        lines += _comment_lines(structure.comments, min(columns, _COMMENT_COLUMNS))
        lines += [_line(card, columns) for card in (*geometry.cards(), *cards)]
        lines.append("NX")
    text = "\n".join([*lines[:-1], "EN", ""]).encode()
    return SolverInput(text, parsed.parameters, report_lines)


def has_pattern(deck: Deck, parameters: Parameters | None = None) -> bool:
    """Return whether a deck asks for any far field."""
    with held_warnings():  # translating it gives them
        structures = parse(deck, parameters).structures
    return any(asks_for_pattern(card) for one in structures for card in one.controls)


def _whole_geometry(structure: Structure) -> list[Card]:
    cards = structure.geometry
    if len(cards) < 2:
        raise [*cards, *structure.controls][0].error(
            "is in a structure without wires, or without their GE card. Add those"
        )
    if all(card.name != "GE" for card in cards):
        raise cards[-1].error(
            "has no GE card after it. Add GE 0, or GE 1 if a wire ends on the ground"
        )
    return cards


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


def _comment_lines(comments: list[str], columns: int) -> list[str]:
    lines = []
    for comment in comments:
        text = "".join(
            letter if letter.isprintable() else " " for letter in comment[:columns]
        )
        lines.append(f"CM {text.strip()}".encode()[:columns].decode(errors="ignore"))
    return [*lines, "CE"]


def _line(card: Card, columns: int) -> str:
    """Return a card with as many digits as fit."""
    count = KINDS[card.name].integers
    words = [card.name, *(str(int(number)) for number in card.numbers[:count])]
    for digits in range(15, 4, -1):
        reals = " ".join(
            f"{number + 0.0:.{digits}G}" for number in card.numbers[count:]
        )
        # Fortran wants a point before an exponent, and needs no zero before a point.
        reals = re.sub(r"(?<![\d.])(\d)E", r"\1.E", reals)
        if digits < 15:
            reals = re.sub(r"(?<![\d.])0(?=[.\d])", "", reals)
        if len(line := " ".join(filter(None, [*words, reals, card.file]))) <= columns:
            return line
    raise card.error(f"does not fit the engine's {columns} columns. Use fewer digits")
