"""What a report's text says was solved: frequencies, grounds and sources.

Each fact is found by one word, which survives any change of spacing, and is then
confirmed by its whole line, because comments are echoed as free text.
"""

import hashlib
import math
import re
from cmath import isfinite
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from itertools import filterfalse
from operator import itemgetter
from typing import Any, NamedTuple

from ...model.frequency import in_hertz
from ..io.text import count_lines, decoded, line_start
from .cases import ECHO, Card, Deck, Setup, Solution, number_cases
from .feeds import Link, Ports, read_joints, read_links, read_ports
from .scanner import BANNER, STRUCTURE, Passage, last_line, section_title, whole_line

# Five significant digits at least: fewer means that one was lost.
_VALID_FREQUENCY = (
    rb"FREQUENCY [=:] (\d\.\d{4,}|\.\d{5,})E([-+]\d\d) M[Hh][Zz] (?![^\r\n])"
)
# A damaged frequency has no groups. It shows by its title, or at the start of a line.
_FREQUENCY = whole_line(
    rb"(?:%s|(?![^\r\n]*+\s*+%s)%s[^\r\n]*|(?<![\x20\t])FREQUENCY [=:][^\r\n]*)"
    % (_VALID_FREQUENCY, _VALID_FREQUENCY, section_title(b"FREQUENCY"))
)
_ENVIRONMENT = whole_line(section_title(b"ANTENNA ENVIRONMENT"))
_GROUND = re.compile(
    rb"\s(FREE[ \t]+SPACE|(?:PERFECT|FINITE|RADIAL[ \t]+WIRE)[ \t]+GROUND)"
)
_EFFICIENCY = whole_line(rb"EFFICIENCY = ([-+]?\d*\.\d+(?:E[-+]\d\d)?) (?i:percent)")
RUN_END = re.compile(rb"[ \t]*(?:TOTAL[ \t]+)?RUN[ \t]+TIME[ \t]*[=:]")
_DECORATION = re.compile(
    rb"[-*_|\s]*(?:COMMENTS[-\s]*)?|\|.*\||VERSION:\S+|ALLOCATE\s+CM:.*"
)
_SOLVING = ("XQ", "RP", "NE", "NH", "LE", "LH")
_ENDING = ("EN", "NX")
# How much text that has been read is kept, since a chunk may end inside a section.
TEXT_KEPT = 1 << 18


class Listing(NamedTuple):
    """What a report lists of one solution: its ports, and the rows of its currents."""

    solution: Solution
    hertz: float
    over_ground: bool
    ports: Ports | None
    links: list[Link]
    currents: list[bytes]
    joints: Ports | None
    # Those in force, with the FR and RP cards.
    cards: list[Card]
    efficiency: float | None


@dataclass
class Conditions:
    """What has been printed in one run. The latest statement of each fact wins."""

    # The title of the run's structure, in the text that came before it.
    structure: re.Match[bytes] | None = None
    frequency: float | None = None
    over_ground: bool = False
    is_ground_lossy: bool = False
    links: list[Link] = field(default_factory=list)
    ports: Ports | None = None
    efficiency: float | None = None
    # The text may announce a fact that cannot be read.
    damaged_frequency: re.Match[bytes] | None = None
    damaged_frequency_line: int | None = None
    is_ground_unknown: bool = False

    @cached_property
    def _run_metadata(self) -> dict[str, str]:
        """The engine that the banner names, and the deck's comments."""
        if self.structure is None:
            return {}
        before = self.structure.string[: self.structure.start()]
        banner = last_line(before, b"ELECTROMAGNETICS", BANNER)
        found = {"engine": decoded(banner[1])} if banner and banner[1] else {}
        if banner or not last_line(before, b"RUN", RUN_END):
            lines = before[banner.end() if banner else 0 :].splitlines()
            kept = filterfalse(_DECORATION.fullmatch, map(bytes.strip, lines))
            if comment := "\n".join(map(decoded, kept)):
                found["comment"] = comment
        return found

    def metadata(self) -> dict[str, Any]:
        """Return the metadata of a table that is printed now."""
        found: dict[str, Any] = self._run_metadata.copy()
        if (ports := self.ports) and ports.places and isfinite(sum(ports.impedance)):
            found["impedance"] = tuple(ports.impedance)
            found["voltage"] = tuple(ports.voltage)
        if self.efficiency is not None:
            found["efficiency"] = self.efficiency
        return found

    def read(
        self, text: bytes, follows_frequency: bool, may_have_links: bool
    ) -> Ports | None:
        """Take in the text of a solution, and return the ports that it lists."""
        title = last_line(text, b"ENVIRONMENT", _ENVIRONMENT)
        # Where the title is damaged, the ground still stands after the frequency.
        if title or follows_frequency:
            if ground := _GROUND.search(text, title.end() if title else 0):
                self.over_ground = not ground[1].startswith(b"FREE")
                self.is_ground_lossy = not ground[1].startswith((b"FREE", b"PERFECT"))
            self.is_ground_unknown = bool(title) and not ground
        if efficiency := last_line(text, b"EFFICIENCY", _EFFICIENCY):
            self.efficiency = round(float(efficiency[1]) / 100, 10)
        if may_have_links:
            self.links = read_links(text) or self.links
        if ports := read_ports(text, self.links):
            self.ports = ports
        return ports


class History:
    """Follows a report's text, given once and in order, and lists its solutions.

    The text is parted at its markers: each frequency, card, structure and run's end.
    Given `find_currents`, it also keeps `listings` and the text of the `structures`.
    """

    def __init__(
        self, find_currents: Callable[[bytes], list[bytes]] | None = None
    ) -> None:
        self.solutions: list[Solution] = []
        self.conditions = Conditions()
        self.listings: list[Listing] = []
        self.structures: dict[object, bytes] = {}
        self._find_currents = find_currents
        # The text since the last marker or table, and the last such, with its ports.
        self._unread: list[bytes] = []
        self._follows_frequency = False
        self._listed: tuple[Ports | None, bytes] = None, b""
        self._markers = (
            (b"FREQUENCY", _FREQUENCY, self._take_frequency),
            (b"CARD", ECHO, self._take_card),
            (b"LINE", ECHO, self._take_card),
            (b"SPECIFICATION", STRUCTURE, self._take_structure),
            (b"RUN", RUN_END, self._take_run_end),
        )
        self._begin_deck()

    def _begin_deck(self) -> None:
        self._deck = Deck()
        self._structure = hashlib.sha256()
        self._structure_text: list[bytes] = []
        self._in_structure = False
        # Worked out when it is needed, and forgotten at each card.
        self._setup: Setup | None = None
        self._has_cards = self._has_links = False
        # The printed frequency, with the FR card's further digits.
        self._frequency: float | None = None
        # The FR card, and how many of its frequencies have been printed.
        self._steps: Card | None = None
        self._steps_taken = 0
        # The last card, if it is an RP, and the rows since it or its last frequency.
        self._asked: Card | None = None
        self.rows = 0
        # Whether the solver has run since the last solution was listed, and whether
        # it printed a frequency for that.
        self._is_unlisted = self._is_announced = False

    @property
    def shortfall(self) -> str | None:
        """What the echoed cards have promised, if the text has stopped short of it."""
        if self._steps and 0 < self._steps_taken < self._steps.numbers[1]:
            return "the last frequency of its FR card"
        if self._asked and self.rows < _promised_rows(self._asked, self.conditions):
            return "the last row of its RP card"
        return None

    def take(self, passage: Passage, text: bytes) -> None:
        """Take in the next passage. `text` ends with it, and has what led up to it."""
        start, found = len(text) - len(passage.data), []
        for word, pattern, handler in self._markers:
            if not passage.has[word]:
                continue
            position = len(text)
            # Backwards, which is the faster way to search.
            while (position := text.rfind(word, start, position)) >= 0:
                position = line_start(text, position)
                if marker := pattern.match(text, position):
                    found.append((position, marker, handler))
        if len(found) > 1:
            found.sort(key=itemgetter(0))
        end = start
        for position, marker, handler in found:
            self._hold(text[end:position])
            self._read_results()
            self._in_structure = False
            handler(marker)
            end = marker.end()
        self._hold(text[end:])
        if (damaged := self.conditions.damaged_frequency) and damaged.string is text:
            lines = count_lines(text[start : damaged.start()])
            self.conditions.damaged_frequency_line = passage.line + lines

    def trim(self) -> None:
        """Let go of most of a long text, unless its currents are wanted."""
        if self._unread and not self._find_currents:
            self._read_results()
            self._unread.append(self._listed[1][-TEXT_KEPT:])

    def for_table(self) -> Solution:
        """Return the solution that the table after the text shows."""
        self._read_results()
        self._in_structure = False
        if not self._has_cards:  # an excerpt, of which no more is known
            self._setup = Setup((self._structure.digest(), self.conditions.over_ground))
        self._frequency = self._frequency or self.conditions.frequency
        return self._list()

    def finish(self) -> None:
        """Give each solution its case, now that the report is at its end."""
        self._read_results()
        self._list_unlisted()
        if any(
            solution.setup is not self.solutions[0].setup for solution in self.solutions
        ):
            cases = number_cases(self.solutions)
            for solution in self.solutions:
                solution.case = cases[solution.setup]

    def _hold(self, text: bytes) -> None:
        self._unread.append(text)
        if self._in_structure:
            self._structure.update(text.translate(None, b" \t\r\n"))
            if self._find_currents:
                self._structure_text.append(text)

    def _read_results(self) -> None:
        text = b"".join(self._unread)
        self._unread.clear()
        may_have_links = self._has_links or not self._has_cards
        ports = self.conditions.read(text, self._follows_frequency, may_have_links)
        self._listed = ports, text
        self._follows_frequency = False

    def _take_structure(self, marker: re.Match[bytes]) -> None:
        self._list_unlisted()
        self._begin_deck()
        self.conditions, self._in_structure = Conditions(marker), True

    def _take_run_end(self, marker: re.Match[bytes]) -> None:
        self._list_unlisted()
        self.conditions, self._frequency, self._asked = Conditions(), None, None

    def _take_card(self, marker: re.Match[bytes]) -> None:
        self._list_unlisted()
        card = Card.echoed(marker)
        self._has_cards, self._setup = True, None
        self._deck.add(card)
        self._asked, self.rows = card if card.name == "RP" else None, 0
        if card.name == "FR":
            self._frequency, self._steps, self._steps_taken = None, card, 0
        elif card.name in ("NT", "TL"):
            self.conditions.links, self._has_links = [], True
        elif card.name in _ENDING:
            self._begin_deck()
        elif card.name in _SOLVING:
            # Without a new FR card, the solver runs again and prints no frequency.
            self._is_unlisted = self._frequency is not None
            self._is_announced = False

    def _take_frequency(self, marker: re.Match[bytes]) -> None:
        if self._is_announced:
            self._list_unlisted()
        # Moving the exponent gives Hz exactly as they are printed.
        hertz = float(b"%sE%d" % (marker[1], int(marker[2]) + 6)) if marker[1] else 0
        conditions = self.conditions
        conditions.damaged_frequency = None if hertz else marker
        if not marker[1]:
            return
        conditions.ports, conditions.efficiency, self.rows = None, None, 0
        self._frequency = conditions.frequency = hertz
        if self._steps:
            self._frequency = _true_frequency(self._steps, self._steps_taken, hertz)
            self._steps_taken += 1
        self._is_unlisted = self._is_announced = self._follows_frequency = True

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
        if not last or last.frequency != self._frequency or last.setup != self._setup:
            self.solutions.append(last := Solution(self._setup, self._frequency))
        if self._find_currents:
            if (structure := last.setup.fixed[0]) not in self.structures:
                self.structures[structure] = b"".join(self._structure_text)
            if last.frequency:
                ports, text = self._listed
                currents = self._find_currents(text)
                ground, links = self.conditions.over_ground, self.conditions.links
                joints = read_joints(text) if links else None
                cards = [*self._deck.cards(), *filter(None, (self._steps, self._asked))]
                self.listings.append(
                    Listing(
                        last,
                        last.frequency,
                        ground,
                        ports,
                        links,
                        currents,
                        joints,
                        cards,
                        self.conditions.efficiency,
                    )
                )
        return last


def _promised_rows(card: Card, conditions: Conditions) -> float:
    """Return how many rows of far field every engine prints for an RP card."""
    mode, thetas, phis, options, first, _, step, *_ = card.numbers
    if mode == 1 or options % 10 == 2:
        return 0
    thetas = max(thetas, 1)
    if conditions.over_ground and max(first, first + (thetas - 1) * step) > 90:
        lowest = min(first, first + (thetas - 1) * step)
        thetas = max((90 - lowest) // abs(step) + 1, 0) if step else 0
    return thetas * max(phis, 1)


def _true_frequency(card: Card, index: int, hertz: float) -> float:
    """Return an FR card's frequency of that index, if it refines the printed `hertz`.

    That has five digits, too few to tell fine steps apart, but is returned otherwise.
    """
    printed = hertz / 1e6
    kind, count, _, _, first, step, *_ = card.numbers
    try:
        index %= max(int(count), 1)
        stepped = first * step**index if kind == 1 else first + step * index
        if (error := abs(stepped - printed)) < 1e-13 * printed:
            return hertz
        last_digit = 10.0 ** (math.floor(math.log10(printed)) - 4)
    except (OverflowError, ValueError):
        return hertz
    if abs(stepped * (step - 1) if kind == 1 else step) < last_digit:
        agrees = error <= 0.6 * last_digit  # the echo is rounded too, to six digits
    else:
        # Three steps of 0.333333 are meant as 1, which the printed value then shows.
        is_rounded = float(f"{step:.4e}") != step
        drift = is_rounded * index * 5e-6 * abs(stepped if kind == 1 else step)
        agrees = drift < error <= 0.500001 * last_digit
    return in_hertz(stepped, "mhz") if agrees else hertz
