"""From a deck's lines to cards of plain numbers."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

from ...errors import SelectionError, SolverError
from ...model.validation import is_number
from .cards import GEOMETRY, KINDS, Card, Origin
from .expressions import (
    FUNCTIONS,
    NAME,
    NUMBER,
    UNITS,
    ExpressionError,
    Symbols,
    evaluate,
    has_unit,
    has_unknown_name,
)
from .opening import Deck

Parameters = Mapping[str, float | str]

_COMMENTS = ("CM", "CE")
# xnec2c's reference for the SWR, and NEC's plot file: neither changes the solution.
_DROPPED = ("Z0", "ZO", "PL")
_GREENS_FUNCTION = (
    "uses a numerical Green's function (NGF) file, which a run in a folder of its own "
    "cannot share. Put the whole structure in one deck"
)
_REFUSED = {
    "GF": _GREENS_FUNCTION,
    "WG": _GREENS_FUNCTION,
    "MP": "is nec2++'s medium. Run the deck in nec2++, and use its output",
}
_KNOWN = {*KINDS, *_COMMENTS, *_DROPPED, *_REFUSED, "SY", "NX", "EN"}
# As a PDF or a word processor has them; \x92 and \x96 are Windows' own.
_TYPESET = str.maketrans("−–‐‑\x96‘’\x91\x92µμ", "-----''''uu")
_REMARK = re.compile(r"""['!]|^#|(?<=[\s,])#(?![\d.])""")
# Of an indented line: " is too long" is prose, and " gw 1 9" is a card.
_LIKE_A_CARD = re.compile(r"[A-Z].(?![A-Za-z])|..[\s,]*[-+.\d]|(?i:sy\s.*=)")
_PIECE = re.compile(r"[^\s,]+")
_PLAIN = re.compile(rf"[-+]?{NUMBER}".replace("[ed]", "[eE]"))
_UNIT = re.compile(rf"({'|'.join(UNITS)})(?:/(?:{'|'.join(UNITS)}))?")
_DEFINED = re.compile(rf"(?:^|[\s,]++)({NAME})\s*=")
_FILE = re.compile(r"(?i)NOFILE|\S+\.[a-z]\w*")
_DECIMAL_COMMA = re.compile(r"[-+]?\d+,\d+(?:[Ee][-+]?\d+)?")
_OPERATORS = ("+", "-", "*", "/", "^", "(")
_SEGMENT_FIELDS = {"EX": (2,), "LD": (2, 3), "NT": (1, 3), "TL": (1, 3)}
# A field fits the solver's integers, and its square a float.
_LARGEST_INTEGER, _LARGEST_REAL = 999_999_999, 1e100
_LONGEST_CARD = 10_000


@dataclass
class Structure:
    """The cards up to an NX or the end."""

    comments: list[str] = field(default_factory=list)
    geometry: list[Card] = field(default_factory=list)
    controls: list[Card] = field(default_factory=list)


@dataclass
class Parsed:
    """A whole deck."""

    structures: list[Structure]
    # The value that each of the caller's parameters came to.
    parameters: dict[str, float]
    # The names of all its cards, and whether any of its fields is an expression.
    names: set[str]
    has_expressions: bool = False


def parse(deck: Deck, parameters: Parameters | None = None) -> Parsed:
    """Return a deck's cards, with its symbols and expressions worked out."""
    lines = list(_card_lines(deck))
    parsed = Parsed([Structure()], {}, {card.name for card, _ in lines})
    given = _checked_parameters(deck.name, parameters, lines)
    symbols: dict[str, float] = {}
    for card, text in lines:
        structure = parsed.structures[-1]
        if card.name in _COMMENTS:
            structure.comments += [text] * (not structure.geometry)
        elif card.name == "NX":
            parsed.structures.append(Structure())
        elif card.name == "SY":
            for name, definition in _definitions(card, text):
                if name in given and name not in symbols:
                    key, value = given[name]
                    symbols[name] = _parameter(card, key, value, definition, symbols)
                    parsed.parameters[key] = symbols[name]
                else:
                    symbols[name] = _value(card, definition, symbols)
        elif card.name in _REFUSED:
            raise card.error(_REFUSED[card.name])
        elif card.name not in _DROPPED:
            _fill(card, text, symbols, parsed)
            cards = structure.geometry if card.name in GEOMETRY else structure.controls
            cards.append(card)
    parsed.structures = [s for s in parsed.structures if s.geometry or s.controls]
    parsed.parameters = {key: parsed.parameters[key] for key, _ in given.values()}
    return parsed


def _card_lines(deck: Deck) -> Iterator[tuple[Card, str]]:
    """Yield each card, as yet without numbers, and what follows its name."""
    origin = Origin(deck.name)
    are_all_indented = all(line[:1].isspace() for line in deck.lines if line.strip())
    has_symbols = any(line.lstrip()[:2].upper() == "SY" for line in deck.lines)
    for number, line in enumerate(deck.lines, 1):
        text = line.strip()
        card = Card(text[:2].upper(), (), origin, number, text)
        if card.name not in _COMMENTS:
            text = _REMARK.split(text.translate(_TYPESET), maxsplit=1)[0]
        if not text.strip(" \t,"):
            continue
        if line.startswith(" ") and not are_all_indented:
            # nec2c takes such a line for a remark, and some decks rely on that.
            if card.name not in _KNOWN or not _LIKE_A_CARD.match(text):
                continue
            if not has_symbols and card.name not in (*_COMMENTS, "EN"):
                card.warn(
                    "begins with a blank. It is used here, though nec2c would pass "
                    "over it. Delete the blank, or begin it with # to leave it out"
                )
        if card.name == "EN":
            return
        if card.name not in _KNOWN:
            raise card.error("is no NEC card that we know. Begin a comment with CM")
        if len(text) > _LONGEST_CARD and card.name not in _COMMENTS:
            raise card.error(f"is past the limit of {_LONGEST_CARD:,} characters")
        yield card, text[2:]


def _definitions(card: Card, text: str) -> list[tuple[str, str]]:
    """Return the names, in lower case, and the expressions of an SY card."""
    before, *parts = _DEFINED.split(text.strip().strip(",").lower())
    if before:
        raise card.error("defines no symbol at its start. Write it as SY name=value")
    return list(zip(parts[::2], parts[1::2], strict=True))


def _value(card: Card, text: str, symbols: Symbols) -> float:
    try:
        return evaluate(text, symbols)
    except ExpressionError as error:
        raise card.error(f"{error}. Mend it, and begin any remark with '") from None


def _checked_parameters(
    deck_name: str, parameters: Parameters | None, lines: list[tuple[Card, str]]
) -> dict[str, tuple[str, float | str]]:
    """Return each parameter's name as given and its value, by the symbol's name."""
    if parameters is None:
        return {}
    if not isinstance(parameters, Mapping):
        raise TypeError(f"parameters is a dict such as {{'h': 12}}, not {parameters!r}")
    defined = {
        name.lower(): name
        for card, text in lines
        if card.name == "SY"
        for name in _DEFINED.findall(text.strip())
    }
    given: dict[str, tuple[str, float | str]] = {}
    for key, value in parameters.items():
        if (name := str(key).lower()) not in defined:
            own = ", ".join(defined.values()) or "none, since it has no SY card"
            raise SolverError(f"{deck_name} has no symbol {key!r}; it has {own}")
        if name in given:
            raise SelectionError(f"{key!r} is given twice: letter case does not count")
        if not (isinstance(value, str) or is_number(value)):
            raise SelectionError(
                f"{key} must be one number, or text such as '90 ft', not {value!r}; "
                "solve the deck once for each value"
            )
        given[name] = key, value
    return given


def _parameter(
    card: Card, key: str, value: float | str, definition: str, symbols: Symbols
) -> float:
    """Return the value that takes the place of a symbol's definition."""
    text = value.translate(_TYPESET) if isinstance(value, str) else repr(float(value))
    try:
        number = evaluate(text, symbols)
    except ExpressionError as error:
        raise SolverError(
            f"{card.origin.name}: {value!r}, the value for {key}, {error}. Give a "
            "number, or one with a unit such as '90 ft'"
        ) from None
    if has_unit(definition, symbols) and _PLAIN.fullmatch(text.strip()):
        card.warn(
            f"gives {key} a unit, and the value in its place has none, so it is taken "
            "in metres, farads or henries. Give it with its unit, as in '90 ft'"
        )
    return number


def _fill(card: Card, text: str, symbols: Symbols, parsed: Parsed) -> None:
    """Give a card its numbers."""
    kind, pieces = KINDS[card.name], _PIECE.findall(text)
    if all(map(_PLAIN.fullmatch, pieces)):
        numbers = list(map(float, pieces))
    else:
        fields = _joined(card, _before_remark(card, pieces, symbols), symbols)
        parsed.has_expressions |= not all(map(_PLAIN.fullmatch, fields))
        for index in _SEGMENT_FIELDS.get(card.name, ()):
            if index < len(fields) and fields[index].endswith("%"):
                card.percents += (index,)
                fields[index] = fields[index][:-1]
        numbers = [
            float(one) if _PLAIN.fullmatch(one) else _value(card, one, symbols)
            for one in fields
        ]
    for index, number in enumerate(numbers):
        is_integer = index < kind.integers
        if abs(number) > (_LARGEST_INTEGER if is_integer else _LARGEST_REAL):
            raise card.error(f"has too large a number in field {index + 1}. Mend it")
        if is_integer and index not in card.percents:
            numbers[index] = round(number)
    card.numbers = tuple(numbers)
    if "," in text and any(
        map(_DECIMAL_COMMA.fullmatch, text.split()[kind.integers :])
    ):
        words = "has a comma between digits, which parts two fields"
        if any(numbers[kind.used :]):
            raise card.error(f"{words} and leaves a surplus one. Use a decimal point")
        card.warn(f"{words}. For a decimal, write a point")


def _before_remark(card: Card, pieces: list[str], symbols: Symbols) -> list[str]:
    """Return the pieces of a card, less any words that follow without an apostrophe."""
    words = (
        index
        for index, piece in enumerate(pieces)
        if piece[0] not in "+-.#0123456789" and has_unknown_name(piece, symbols)
    )
    if (start := next(words, None)) is None:
        return pieces
    kind, kept = KINDS[card.name], pieces[:start]
    if card.name == "GN" and start > 5 and _FILE.fullmatch(" ".join(pieces[start:])):
        card.file = pieces[start]
        return kept
    # Among symbols a word is more likely a slip, which must not be passed over.
    if symbols:
        is_whole = not (kept and kept[-1].endswith(_OPERATORS))
        is_whole &= len(_joined(card, kept, symbols)) >= kind.used
        return kept if is_whole else pieces
    while kept and not re.search(r"\d", kept[-1]):  # as in ".0254 in to metres"
        kept.pop()
    if (count := len(_joined(card, kept, symbols))) < kind.needed:
        return pieces
    if count < kind.used:
        card.warn("ends in words, which are taken for a remark. Begin one with '")
    return kept


def _joined(card: Card, pieces: list[str], symbols: Symbols) -> list[str]:
    """Return the fields, for which the pieces of an expression are joined again."""
    fields: list[str] = []
    depth, integers = 0, KINDS[card.name].integers
    for piece in pieces:
        last = fields[-1] if fields else ""
        # In "GS 0 0 ft" the unit is the factor.
        unit = len(fields) > integers and _UNIT.fullmatch(piece.lower())
        is_suffix = unit and unit[1] not in symbols
        if is_suffix and card.name == "GS" and _PLAIN.fullmatch(last) and last != "1":
            break  # "GS 0 0 .3048 ft" only says what the factor is
        is_operator = piece in ("+", "-") or piece[0] in "*/^)%"
        is_argument = piece[0] == "(" and re.split(r"\W", last.lower())[-1] in FUNCTIONS
        if last and (last[-1] in _OPERATORS or is_operator or is_argument or is_suffix):
            fields[-1] += f" {piece}"
        elif depth > 0:
            fields[-1] += f",{piece}"
        else:
            fields.append(piece)
        depth += piece.count("(") - piece.count(")")
    return fields
