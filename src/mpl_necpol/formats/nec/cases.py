"""Each solution in a report, with or without a pattern, and the case it belongs to."""

import hashlib
import re
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from ..io.text import line_start
from .cards import ECHO, Card, Deck, Setup, true_frequency
from .preamble import FREQUENCY, STRUCTURE, printed_hertz

_SOLVING = ("XQ", "RP", "NE", "NH", "LE", "LH")
_ENDING = ("EN", "NX")
_Handler = Callable[[re.Match[bytes]], None]


@dataclass(slots=True)
class Solution:
    """One setup, solved at one frequency."""

    setup: Setup
    frequency: float | None
    # Known only after `History.finish`: a later solution may set this one apart.
    case: int = 0


class History:
    """Follows a report's text, given once and in order, and lists its solutions."""

    def __init__(self, keeps_text: bool = False) -> None:
        self.solutions: list[Solution] = []
        # What has been printed since the last card or frequency, if that is wanted.
        self._keeps_text = keeps_text
        self._since_sign: list[bytes] = []
        self._signs: tuple[tuple[bytes, re.Pattern[bytes], _Handler], ...] = (
            (b"FREQUENCY", FREQUENCY, self._take_frequency),
            (b"CARD", ECHO, self._take_card),
            (b"LINE", ECHO, self._take_card),
            (b"SPECIFICATION", STRUCTURE, self._take_structure),
        )
        self._begin_run()

    def _begin_run(self) -> None:
        self._deck = Deck()
        self._structure = hashlib.sha256()
        self._in_structure = False
        # Worked out when it is needed, and forgotten at each card.
        self._setup: Setup | None = None
        self._has_cards = False
        self._frequency: float | None = None
        self._printed: float | None = None
        # The FR card, and how many of its frequencies have been printed.
        self._steps: Card | None = None
        self._steps_taken = 0
        # Whether the solver has run since the last solution was listed, and whether
        # it printed a frequency for that.
        self._is_unlisted = self._is_announced = False

    def take(self, text: bytes) -> None:
        """Take in the next whole lines."""
        found = []
        for word, pattern, handler in self._signs:
            position = len(text)
            # Backwards, which is the faster way to search.
            while (position := text.rfind(word, 0, position)) >= 0:
                if line := pattern.match(text, position := line_start(text, position)):
                    found.append((position, line, handler))
        if len(found) > 1:
            found.sort(key=lambda sign: sign[0])
        end = 0
        for start, line, handler in found:
            if self._in_structure:
                self._take_geometry(text[end:start])
                self._in_structure = False
            elif self._keeps_text:
                self._since_sign.append(text[end:start])
            handler(line)
            self._since_sign.clear()
            end = line.end()
        if self._in_structure:
            self._take_geometry(text[end:])
        elif self._keeps_text:
            self._since_sign.append(text[end:])

    def for_table(self, frequency: float | None, over_ground: bool) -> Solution:
        """Return the solution that a table shows, given what is printed above it."""
        self._in_structure = False
        if not self._has_cards:  # an excerpt, of which no more is known
            self._setup = Setup((self._structure.digest(), over_ground))
        if frequency != self._printed or self._frequency is None:
            self._frequency = self._printed = frequency
        return self._list()

    def finish(self) -> None:
        """Give each solution its case, now that the report is at its end."""
        self._list_unlisted()
        cases = _cases(self.solutions)
        for solution in self.solutions:
            solution.case = cases[solution.setup]

    def _take_geometry(self, text: bytes) -> None:
        self._structure.update(text.translate(None, b" \t\r\n"))

    def _take_structure(self, line: re.Match[bytes]) -> None:
        self._list_unlisted()
        self._begin_run()
        self._in_structure = True

    def _take_card(self, line: re.Match[bytes]) -> None:
        self._list_unlisted()
        card = Card.echoed(line)
        self._has_cards, self._setup = True, None
        self._deck.add(card)
        if card.name == "FR":
            self._frequency, self._steps, self._steps_taken = None, card, 0
        elif card.name in _ENDING:
            self._begin_run()
        elif card.name in _SOLVING:
            # Without a new FR card, the solver runs again and prints no frequency.
            self._is_unlisted = self._frequency is not None
            self._is_announced = False

    def _take_frequency(self, line: re.Match[bytes]) -> None:
        if self._is_announced:
            self._list_unlisted()
        megahertz = float(line[1])
        self._frequency = self._printed = printed_hertz(line)
        if self._steps:
            refined = true_frequency(self._steps, self._steps_taken, megahertz)
            self._frequency = refined or self._printed
            self._steps_taken += 1
        self._is_unlisted = self._is_announced = True

    def _list_unlisted(self) -> None:
        if self._is_unlisted and self._has_cards:
            self._list()
        self._is_unlisted = False

    def _list(self) -> Solution:
        self._is_unlisted = False
        if self._setup is None:
            self._setup = self._deck.setup(self._structure.digest())
            self._deck.close_groups()
        last = self.solutions[-1] if self.solutions else None
        if last and last.frequency == self._frequency and last.setup == self._setup:
            return last
        self.solutions.append(Solution(self._setup, self._frequency))
        return self.solutions[-1]


def _cases(solutions: Sequence[Solution]) -> dict[Setup, int]:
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
    leading, frequency, count = 0, None, 0
    # Scattering gives no pattern, so it takes no number from the cases that do.
    for solution in sorted(solutions, key=lambda one: one.setup.scatters):
        if (case := cases.get(setup := solution.setup)) is None:
            free = alike[setup.fixed]
            for hertz in bands[setup]:
                free &= ~solved[hertz]
            if free:
                first = (free & -free).bit_length() - 1
                case = leading if free >> leading & 1 else first
            else:
                case, count = count, count + 1
            cases[setup] = case
            alike[setup.fixed] |= 1 << case
            for hertz in bands[setup]:
                solved[hertz] |= 1 << case
        if solution.frequency != frequency:
            leading, frequency = case, solution.frequency
    return cases
