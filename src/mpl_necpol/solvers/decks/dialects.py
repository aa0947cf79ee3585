"""Which program a deck was written for, and which will solve it."""

import re
from typing import NamedTuple

from ...errors import SolverError
from .cards import Card
from .parsing import Parsed

DIALECTS = ("nec2", "4nec2", "xnec2c", "nec4", "nec5")
# Each engine, and the dialect that it speaks.
ENGINES = {"nec2c": "nec2", "nec2": "nec2", "nec4": "nec4", "nec5": "nec5"}
# The comments that programs write. A mere mention of one shows nothing.
_STAMPS = {
    "nec5": re.compile(r"in NEC-5 format\."),
    "nec4": re.compile(r"in NEC-4[.\d]* format\."),
    "xnec2c": re.compile(r"created or edited by xnec2c"),
    "4nec2": re.compile(r"(?i)converted with 4nec2|to 4nec2 format"),
}
_NEC4_ONLY = {
    "CW": "catenary wire",
    "IS": "insulating sheath",
    "UM": "upper medium",
    "JN": "choice of junction method",
    "VC": "end caps",
    "PS": "list of segment lengths",
    "LE": "electric field along a line",
    "LH": "magnetic field along a line",
}


class Target(NamedTuple):
    """What a translation is from, if that is known, and to."""

    dialect: str | None
    engine: str

    @property
    def is_nec2(self) -> bool:
        """Whether the engine is one of NEC-2's."""
        return ENGINES[self.engine] == "nec2"

    def admit(self, card: Card) -> None:
        """Refuse a card that only NEC-4 has, unless the engine has it too."""
        if card.name in _NEC4_ONLY:
            self.require_nec4(card, f"is NEC-4's {_NEC4_ONLY[card.name]}")

    def require_nec4(self, card: Card, words: str) -> None:
        """Refuse what NEC-2 has no twin for, if that is the engine."""
        if self.is_nec2:
            raise _needs(card, f"{words}, which NEC-2 lacks", "nec4")


def find_target(parsed: Parsed, dialect: str | None, engine: str) -> Target:
    """Return the dialect that is given or shown, if the engine can solve that."""
    controls = [card for part in parsed.structures for card in part.controls]
    dialect = dialect or _shown_dialect(parsed, controls)
    # NEC-5 puts its ports on the ends of segments. To move them to or from the middles
    # changes an impedance by tens of percent.
    source = next((card for card in controls if card.name == "EX"), None)
    if source and dialect == "nec5" != engine:
        raise _needs(source, "is NEC-5's, and feeds the end of a segment", "nec5")
    if source and engine == "nec5" != dialect:
        if dialect:
            raise source.error(
                f"feeds the middle of a segment, as {dialect} does, and NEC-5 would "
                "feed its end. Solve it with engine='nec2c' or engine='nec4'; if the "
                "deck is written for NEC-5, say dialect='nec5'"
            )
        source.warn(
            "is taken for NEC-5's, and so feeds the end of its segment, not the "
            "middle. If the deck is written for NEC-5, say dialect='nec5'"
        )
        dialect = "nec5"
    return Target(dialect, engine)


def _shown_dialect(parsed: Parsed, controls: list[Card]) -> str | None:
    comments = "\n".join(line for part in parsed.structures for line in part.comments)
    signs = {
        "nec5": any(
            card.name == "EX"
            and (
                (card[0] == 4 and card[1] and card[2]) or (not card[0] and card[2] < 0)
            )
            for card in controls
        ),
        "nec4": any(card.file for card in controls),
        "xnec2c": bool(parsed.names & {"Z0", "ZO"}),
        "4nec2": "SY" in parsed.names
        or parsed.has_expressions
        or any(card.name == "LD" and card[0] > 5 for card in controls),
    }
    found = (name for name in signs if signs[name] or _STAMPS[name].search(comments))
    return next(found, None)


def _needs(card: Card, words: str, engine: str) -> SolverError:
    return card.error(
        f"{words}. It needs NEC-{engine[-1]}: give that program with solver= and "
        f"engine='{engine}'"
    )
