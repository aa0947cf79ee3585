"""What a report's text says was solved: the cards, frequencies, conditions and cases.

Each fact is found by one word, which survives any change of spacing, and is then
confirmed by its whole line, because comments are echoed as free text.
"""

import hashlib
import math
import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from ...model.frequency import in_hertz
from ..io.text import decoded, line_start
from .scanner import BANNER, STRUCTURE, last_line, section_title, whole_line

ECHO = whole_line(
    rb"\** (?:DATA CARD N[Oo0][.:]|INPUT LINE) \d+ ([A-Za-z]{2})(?![A-Za-z])([^\r\n]*)"
)
_CARD_NUMBER = re.compile(rb"[-+]?(?:\d+\.?\d*|\.\d+)(?:[Ee][-+]\d\d)?")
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
        numbers = [*map(float, _CARD_NUMBER.findall(line[2])), *[0.0] * _FIELDS]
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


_NUMBER = rb"[-+]?\d*\.\d+(?:E[-+]\d\d)?"


# Five significant digits at least: fewer means that one was lost.
FREQUENCY = whole_line(rb"FREQUENCY [=:] ((?:\d\.\d{4,}|\.\d{5,})E[-+]\d\d) M[Hh][Zz]")
_FREQUENCY_BLOCK = whole_line(section_title(b"FREQUENCY") + rb"|FREQUENCY [=:].*")
_ENVIRONMENT = whole_line(section_title(b"ANTENNA ENVIRONMENT"))
_GROUND = re.compile(
    rb"\s(FREE[ \t]+SPACE|(?:PERFECT|FINITE|RADIAL[ \t]+WIRE)[ \t]+GROUND)"
)
_SOURCES = re.compile(rb"\(WATTS\)[ \t]*((?:[\r\n]{1,3}[ \t]*\d[^\r\n]*)+)")
_SOURCE_NUMBER = re.compile(rb"-?\d?\.\d+E[-+]\d\d")
_NEGATIVE_POWER = whole_line(rb"INPUT POWER = -[\d.]*[1-9].*")
_EFFICIENCY = whole_line(rb"EFFICIENCY = (%s) (?i:percent)" % _NUMBER)
RUN_END = re.compile(rb"[ \t]*(?:TOTAL[ \t]+)?RUN[ \t]+TIME[ \t]*[=:]")
_DECORATION = re.compile(
    rb"[-*_|\s]*(?:COMMENTS[-\s]*)?|\|.*\||VERSION:\S+|ALLOCATE\s+CM:.*"
)


@dataclass
class Conditions:
    """What is in force. The latest statement of each fact wins."""

    frequency: float | None = None
    over_ground: bool = False
    metadata: dict[str, Any] = field(default_factory=dict)
    # Whether the sources, taken together, receive power: no true antenna does that.
    negative_power: bool = False
    # Where the text announces a fact that cannot be read.
    bad_frequency_at: int | None = None
    bad_ground_at: int | None = None

    def update(self, text: bytes) -> None:
        """Take in the text. Giving its last part again changes nothing."""
        self.bad_frequency_at = self.bad_ground_at = None
        start = self._begin_run(text)
        for position in _lines_with(text, b"FREQUENCY", start):
            stated = FREQUENCY.match(text, position)
            if stated and float(stated[1]):
                self.frequency = printed_hertz(stated)
                self.metadata.pop("impedance", None)
                self.metadata.pop("voltage", None)
                self.metadata.pop("efficiency", None)
                self.negative_power = False
                break
            if stated or _FREQUENCY_BLOCK.match(text, position):
                self.bad_frequency_at = position
                break
        else:
            position = start
        title = last_line(text, b"ENVIRONMENT", _ENVIRONMENT, start)
        # Where the title is damaged, the ground still stands after the frequency.
        if title or position > start:
            if ground := _GROUND.search(text, title.end() if title else position):
                self.over_ground = not ground[1].startswith(b"FREE")
            elif title:
                self.bad_ground_at = title.start()
        if ports := _ports(text, position):
            impedance, voltage = zip(*ports, strict=True)
            self.metadata.update(impedance=impedance, voltage=voltage)
            # One element of an array may well take power from the others.
            negative = [ohms.real < 0 for ohms in impedance]
            self.negative_power = any(negative) and (
                all(negative)
                or bool(
                    last_line(text, b"INPUT", _NEGATIVE_POWER, text.rfind(b"(WATTS)"))
                )
            )
        if efficiency := last_line(text, b"EFFICIENCY", _EFFICIENCY, position):
            self.metadata["efficiency"] = round(float(efficiency[1]) / 100, 10)

    def _begin_run(self, text: bytes) -> int:
        """Forget the last run if the text leaves it; return where the next starts."""
        structure = last_line(text, b"SPECIFICATION", STRUCTURE)
        run_end = last_line(text, b"RUN", RUN_END)
        if not (structure or run_end):
            return 0
        self.frequency, self.over_ground, self.metadata = None, False, {}
        self.negative_power = False
        if structure is None:
            return run_end.end() if run_end else 0
        before = text[: structure.start()]
        banner = last_line(before, b"ELECTROMAGNETICS", BANNER)
        if banner and banner[1]:
            self.metadata["engine"] = decoded(banner[1])
        if banner or not run_end:
            lines = map(
                bytes.strip, before[banner.end() if banner else 0 :].splitlines()
            )
            kept = [line for line in lines if not _DECORATION.fullmatch(line)]
            if kept:
                self.metadata["comment"] = "\n".join(map(decoded, kept))
        return structure.end()


def printed_hertz(line: re.Match[bytes]) -> float:
    """Return the frequency in a match of `FREQUENCY`, exactly as it is printed."""
    digits, _, exponent = line[1].partition(b"E")
    return float(b"%sE%d" % (digits, int(exponent) + 6))


def _lines_with(text: bytes, word: bytes, start: int) -> Iterator[int]:
    """Yield where each line that holds a word begins, from the last one back."""
    position = len(text)
    while (position := text.rfind(word, start, position)) >= 0:
        position = line_start(text, position)
        yield position


def _ports(text: bytes, start: int) -> list[tuple[complex, complex]]:
    """Return each source's impedance and voltage."""
    position = text.rfind(b"(WATTS)", start)
    rows = _SOURCES.match(text, position) if position >= 0 else None
    # A network's ports are listed under the same header, before the sources.
    if rows is None or b"CONNECTION" in text[max(start, position - 400) : position]:
        return []
    sources = []
    for row in filter(None, rows[1].splitlines()):
        if len(numbers := _SOURCE_NUMBER.findall(row)) != 9:
            return []
        impedance = complex(float(numbers[4]), float(numbers[5]))
        sources.append((impedance, complex(float(numbers[0]), float(numbers[1]))))
    return sources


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
