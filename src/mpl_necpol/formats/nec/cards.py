"""The cards that a report echoes, and what those in force amount to."""

import math
import re
from typing import NamedTuple

from ...model.frequency import in_hertz
from .preamble import whole_line

ECHO = whole_line(
    rb"\** (?:DATA CARD N[Oo0][.:]|INPUT LINE) \d+ ([A-Za-z]{2})(?![A-Za-z])([^\r\n]*)"
)
_NUMBER = re.compile(rb"[-+]?(?:\d+\.?\d*|\.\d+)(?:[Ee][-+]\d\d)?")
_FIELDS = 10
# Cards of one group add up until the solver runs; the next one starts the group anew.
_GROUPS = {
    "EX": "sources",
    "LD": "loads",
    "IS": "sheaths",
    "NT": "networks",
    "TL": "networks",
    "GN": "ground",
    "GD": "second ground",
    "UM": "upper medium",
}
_PLANE_WAVES = (1, 2, 3)


class Card(NamedTuple):
    """One card: its two letters, then four integers and six reals."""

    name: str
    numbers: tuple[float, ...]

    @classmethod
    def echoed(cls, line: re.Match[bytes]) -> "Card":
        """Return the card in a match of `ECHO`."""
        numbers = [*map(float, _NUMBER.findall(line[2])), *[0.0] * _FIELDS]
        return cls(line[1].decode().upper(), tuple(numbers[:_FIELDS]))

    @property
    def cancels(self) -> bool:
        """Whether it only takes back the earlier cards of its group."""
        if self.name in ("NT", "TL"):
            return self.numbers[1:4] == (-1, 0, 0)
        return self.numbers[0] == -1


class Setup(NamedTuple):
    """Everything but the frequency that a solution depends on."""

    # What is the same throughout a case.
    fixed: tuple[object, ...]
    # What a program may work out anew for each frequency.
    tuned: tuple[Card, ...] = ()
    # Whether a plane wave excites the structure, which then only scatters.
    scatters: bool = False


class Deck:
    """The cards in force in one run."""

    def __init__(self) -> None:
        self._groups: dict[str, list[Card]] = {}
        self._open: set[str] = set()

    def add(self, card: Card) -> None:
        """Take in the next card."""
        if (group := _GROUPS.get(card.name)) is None:
            return
        if card.name == "GN" and "second ground" not in self._open:
            self._groups.pop("second ground", None)
        if group not in self._open or card.cancels or card.name in ("GN", "GD"):
            self._groups[group] = []
        self._open.add(group)
        if not card.cancels:
            self._groups[group].append(card)

    def close_groups(self) -> None:
        """Note that the solver has run."""
        self._open.clear()

    def setup(self, structure: bytes) -> Setup:
        """Return what the cards make of a structure, in whatever order they came."""
        sources = self._groups.get("sources", [])
        scatters = bool(sources) and sources[-1].numbers[0] in _PLANE_WAVES
        fixed, tuned = [], []
        for card in sorted(card for group in self._groups.values() for card in group):
            # A lone source's voltage changes no gain: programs set it for a power.
            if card.name in ("LD", "NT", "TL") or [card] == sources:
                tuned.append(card)
                place = card.numbers[card.name == "LD" : 4]  # of any type of load
                fixed.append(Card(card.name, place))
            else:
                fixed.append(card)
        return Setup((structure, *sorted(fixed)), tuple(tuned), scatters)


def true_frequency(card: Card, index: int, printed: float) -> float | None:
    """Return an FR card's frequency of that index in Hz, if it refines the printed one.

    `printed` is in MHz. It has five digits, too few to tell fine steps apart.
    """
    kind, count, _, _, first, step, *_ = card.numbers
    try:
        index %= max(int(count), 1)
        stepped = first * step**index if kind == 1 else first + step * index
        if (error := abs(stepped - printed)) < 1e-13 * printed:
            return None
        last_digit = 10.0 ** (math.floor(math.log10(printed)) - 4)
    except (OverflowError, ValueError):
        return None
    if abs(stepped * (step - 1) if kind == 1 else step) < last_digit:
        agrees = error <= 0.6 * last_digit  # the echo is rounded too, to six digits
    else:
        # Three steps of 0.333333 are meant as 1, which the printed value then shows.
        is_rounded = float(f"{step:.4e}") != step
        drift = is_rounded * index * 5e-6 * abs(stepped if kind == 1 else step)
        agrees = drift < error <= 0.500001 * last_digit
    return in_hertz(stepped, "mhz") if agrees else None
