"""What the text before a table says of it: frequency, ground and metadata.

Each fact is found by one word, which survives any change of spacing, and is then
confirmed by its whole line, because comments are echoed as free text.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from ..io.text import decoded, line_start

_NUMBER = rb"[-+]?\d*\.\d+(?:E[-+]\d\d)?"


def whole_line(pattern: bytes) -> re.Pattern[bytes]:
    """Compile a pattern for a line, in which a blank stands for any blanks."""
    spaced = pattern.replace(b" ", rb"[ \t]*")
    return re.compile(rb"[ \t]*" + spaced + rb"[ \t]*(?![^\r\n])")


def _title(words: bytes) -> bytes:
    return rb"-[-\x20\t]*" + words + rb"[-\x20\t]*-"


BANNER = whole_line(
    rb"(?:[*|] )?NUMERICAL ELECTROMAGNETICS CODE(?: \(([^)\r\n]*)\))?(?: [*|])?"
)
COMMENTS = whole_line(_title(b"COMMENTS"))
STRUCTURE = whole_line(_title(b"STRUCTURE SPECIFICATION"))
# Five significant digits at least: fewer means that one was lost.
FREQUENCY = whole_line(rb"FREQUENCY [=:] ((?:\d\.\d{4,}|\.\d{5,})E[-+]\d\d) M[Hh][Zz]")
_FREQUENCY_BLOCK = whole_line(_title(b"FREQUENCY") + rb"|FREQUENCY [=:].*")
_ENVIRONMENT = whole_line(_title(b"ANTENNA ENVIRONMENT"))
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


def last_line(
    text: bytes, word: bytes, pattern: re.Pattern[bytes], start: int = 0
) -> re.Match[bytes] | None:
    """Return the match of the last line that holds `word` and fits `pattern`."""
    # Not through `_lines_with`: this runs five times a table, and a generator is slow.
    position = len(text)
    while (position := text.rfind(word, start, position)) >= 0:
        if found := pattern.match(text, position := line_start(text, position)):
            return found
    return None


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
