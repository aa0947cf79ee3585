"""The cards that a report echoes, and the cases that those in force make."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from .scanner import whole_line

ECHO = whole_line(
    rb"\** (?:DATA CARD N[Oo0][.:]|INPUT LINE) \d+ ([A-Za-z]{2})(?![A-Za-z])([^\r\n]*)"
)
_NUMBER = re.compile(rb"[-+]?(?:\d+\.?\d*|\.\d+)(?:[Ee][-+]\d\d)?")
# Fortran prints a tag that is too wide for its column so.
_OVERFLOW = re.compile(rb"\*+")
_FIELDS = 10
# Cards of one group add up while they are adjacent; a later one starts the group anew.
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
# These only choose what is printed, and part no group.
_PRINTING = ("PT", "PQ", "PL")
_PLANE_WAVES = (1, 2, 3)


class Card(NamedTuple):
    """One card: its two letters, then four integers and six reals."""

    name: str
    numbers: tuple[float, ...]

    @classmethod
    def echoed(cls, line: re.Match[bytes]) -> "Card":
        """Return the card in a match of `ECHO`."""
        found = _NUMBER.findall(_OVERFLOW.sub(b" 0 ", line[2]))
        numbers = [*map(float, found), *[0.0] * _FIELDS]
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
        # The groups that have had a card since the solver ran, and the last card's.
        self._open: set[str] = set()
        self._last: str | None = None

    def add(self, card: Card) -> None:
        """Take in the next card."""
        if card.name in _PRINTING:
            return
        before, self._last = self._last, (group := _GROUPS.get(card.name))
        if group is None:
            return
        if card.name == "GN" and "second ground" not in self._open:
            self._groups.pop("second ground", None)
        if group != before or card.cancels or card.name in ("GN", "GD"):
            self._groups[group] = []
        self._open.add(group)
        if not card.cancels:
            self._groups[group].append(card)

    def cards(self) -> list[Card]:
        """Return the cards in force, each group's in their order."""
        return [card for group in self._groups.values() for card in group]

    def close_groups(self) -> None:
        """Note that the solver has run."""
        self._open.clear()

    def setup(self, structure: object) -> Setup:
        """Return what the cards make of a structure, in whatever order they came."""
        sources = self._groups.get("sources", [])
        scatters = bool(sources) and sources[-1].numbers[0] in _PLANE_WAVES
        fixed, tuned = [], []
        for card in sorted(self.cards()):
            # A lone source's voltage changes no gain: programs set it for a power.
            if card.name in ("LD", "NT", "TL") or [card] == sources:
                tuned.append(card)
                place = card.numbers[card.name == "LD" : 4]  # of any type of load
                fixed.append(Card(card.name, place))
            else:
                fixed.append(card)
        return Setup((structure, *sorted(fixed)), tuple(tuned), scatters)


@dataclass(slots=True)
class Solution:
    """One setup, solved at one frequency."""

    setup: Setup
    frequency: float | None
    # Known only after `History.finish`: a later solution may set this one apart.
    case: int = 0


def number_cases(solutions: Sequence[Solution]) -> dict[Setup, int]:
    """Return each setup's case.

    Setups that differ only in what is tuned share one, unless they share a frequency.
    """
    bands: defaultdict[Setup, set[float | None]] = defaultdict(set)
    for solution in solutions:
        bands[solution.setup].add(solution.frequency)
    cases: dict[Setup, int] = {}
    # Sets of cases, as bits: those of each kind, and those solved at each frequency.
    alike: defaultdict[object, int] = defaultdict(int)
    solved: defaultdict[float | None, int] = defaultdict(int)
    # The first case at the frequency before: a deck either goes through the band once
    # for each load, or through its loads at each frequency.
    previous, frequency, count = 0, None, 0
    # Scattering gives no pattern, so it takes no number from the cases that do.
    for solution in sorted(solutions, key=lambda solution: solution.setup.scatters):
        if (case := cases.get(setup := solution.setup)) is None:
            free = alike[setup.fixed]
            for hertz in bands[setup]:
                free &= ~solved[hertz]
            if free:
                first = (free & -free).bit_length() - 1
                case = previous if free >> previous & 1 else first
            else:
                case, count = count, count + 1
            cases[setup] = case
            alike[setup.fixed] |= 1 << case
            for hertz in bands[setup]:
                solved[hertz] |= 1 << case
        if solution.frequency != frequency:
            previous, frequency = case, solution.frequency
    return cases
