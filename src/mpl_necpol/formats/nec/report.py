"""The tables of a NEC report: which rows belong to which, and why some are missing."""

import cmath
import functools
import math
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Any, BinaryIO

import numpy as np

from ...errors import CutOffWarning, NoPatternError, ParseError, warn
from ...model.arrays import Complexes
from ...model.polarization import vectors
from ..io.text import (
    LINE_END,
    check_directions,
    count_lines,
    line_start,
    quoted,
    stream_name,
)
from .cases import ECHO, Solution
from .history import RUN_END, TEXT_KEPT, History
from .rows import (
    NO_FIELD,
    ROW,
    TOTAL,
    Columns,
    damaged_row_error,
    split_rows,
    to_floats,
)
from .scanner import BANNER, STRUCTURE, Block, Passage, last_line, scan

# Each convention's field, over the field on unit circular vectors.
SCALES = {"knorr-neta": vectors.ROOT_HALF, "ieee": 1.0}
_PAPER_CONVENTION = "knorr-neta"

# Files with this line are in users' hands: it must stay recognised.
_MARK_WORD = b"_"  # the rarest byte in it, and one byte is the fastest to find
_MARK = re.compile(
    rb"[ \t]*CONVERTED\s+BY\s+mpl_necpol,\s+CONVENTION\s+(knorr-neta|ieee):"
)

# On the Poincaré sphere. Print noise is 2e-3; a conversion moves a field by about 1.
_AGREEMENT = 0.02


def mark_line(convention: str) -> bytes:
    """Return the last line of a converted file, without its end."""
    return (
        b" CONVERTED BY mpl_necpol, CONVENTION %s: E(THETA) HOLDS THE LEFT-HAND FIELD,"
        b" E(PHI) THE RIGHT-HAND FIELD" % convention.encode()
    )


def restored(left: Complexes, right: Complexes, convention: str) -> vectors.Pair:
    """Return Eθ and Eφ from a converted table's two fields."""
    scale = SCALES[convention]
    return vectors.from_circular(left / scale, right / scale)


@dataclass(slots=True)
class _ConversionEvidence:
    """How many of a table's rows agree with their printed axial ratio and tilt."""

    rows: int = 0
    as_printed: int = 0
    once_restored: int = 0

    def add(self, line: bytes) -> None:
        """Count a row that the parser has accepted, unless it has no field."""
        words = line.split()
        if len(words) != 12 or not words[7].isalpha() or b"," in line:
            if not (row := ROW.fullmatch(line.rstrip())) or not row["sense"]:
                return
            words = list(row.groups())
        ratio, tilt, size1, phase1, size2, phase2 = to_floats(words[5:7] + words[8:])
        if not (length := math.hypot(size1, size2)):
            return
        # The Stokes parameters of the fields, and those of the axial ratio and tilt.
        size1, size2 = size1 / length, size2 / length
        product = cmath.rect(2 * size1 * size2, math.radians(phase1 - phase2))
        s1, s2, s3 = size1 * size1 - size2 * size2, product.real, product.imag
        latitude = 2 * math.atan(ratio)
        linear = cmath.rect(math.cos(latitude), math.radians(2 * tilt))
        printed = (linear.real, linear.imag, math.sin(latitude))
        self.rows += 1
        self.as_printed += math.dist(printed, (s1, s2, abs(s3))) < _AGREEMENT
        # Restoring moves each Stokes parameter to the next one's place.
        self.once_restored += math.dist(printed, (s2, -s3, abs(s1))) < _AGREEMENT

    @property
    def shows_ordinary(self) -> bool:
        return self.once_restored < self.as_printed > self.rows / 2

    @property
    def shows_converted(self) -> bool:
        return self.as_printed < self.once_restored > self.rows / 2

    @property
    def shows_neither(self) -> bool:
        return self.as_printed < self.rows / 2 > self.once_restored


_RP_CARD = "an RP card such as 'RP 0 37 73 1000 0 0 5 5'"
NO_RP_CARD = (
    f"this NEC output has no radiation pattern rows. Add {_RP_CARD} to the deck, "
    "and run it again"
)
SCATTERING = (
    "the structure is lit by a plane wave (EX 1, 2 or 3), so NEC's gain columns hold a "
    "scattering cross-section, σ/λ², and no gain. For the antenna's pattern, feed it "
    "with a voltage source (EX 0)"
)
_COMPLAINT = re.compile(
    rb"\bERROR\b|\bFAULTY?\b|CHECK\s+DATA|NO\s+SEGMENT\s+HAS|MAY\s+NOT\s+BE\s+USED"
    rb"|(?i:\baborting\b)"
)
# After an NX card, ae6ty's build finds no further deck. Nothing is missing.
_OUT_OF_CARDS = b"Error reading input file"
_LAST_LINES = 4
_GROUND_WAVE = re.compile(rb"RADIATED\s+FIELDS\s+NEAR\s+GROUND")
_AVERAGE = re.compile(rb"AVERAGE\s+POWER\s+GAIN")
_HEADING = re.compile(rb"E\(PHI\)[-\s]+THETA\s+PHI")


def solver_error(ending: bytes) -> str | None:
    """Return the error that stopped the solver, quoted from a report's last text."""
    lines = [line for line in _results(ending[-4000:]).splitlines() if line.strip()]
    lines = lines[-_LAST_LINES:]
    if any(RUN_END.match(line) for line in lines):
        return None
    for index, line in enumerate(lines):
        if _COMPLAINT.search(line) and _OUT_OF_CARDS not in line:
            # The card at fault is echoed before the complaint, or quoted after it.
            is_after_card = index and b"LABEL" in line and ECHO.match(lines[index - 1])
            return " ".join(map(quoted, lines[index - bool(is_after_card) :]))
    return None


def is_finished(ending: bytes) -> bool:
    """Return whether a report's last text has the solver's EN card, or its run time."""
    return any(
        RUN_END.match(line) or ((echo := ECHO.match(line)) and echo[1] == b"EN")
        for line in _results(ending).splitlines()
    )


def _why_no_rows(ending: bytes) -> str:
    """Return the cause and the way out, from the last text of a report without rows."""
    if error := solver_error(ending):
        return f"the solver stopped with {error}; mend the deck, and run it again"
    results = _results(ending)
    if _GROUND_WAVE.search(results):
        return (
            "this NEC output has only the ground wave (RP 1), a field near the ground "
            f"and no far-field pattern. Use {_RP_CARD}, and run it again"
        )
    if _AVERAGE.search(results):
        return (
            "this NEC output has only the average gain: its RP card's XNDA ends in 2, "
            "which suppresses the rows. End it in 1, as in 1001, and run it again"
        )
    if _HEADING.search(results):
        return (
            "this NEC output has a pattern's heading but no rows. Check that the "
            "solver finished, and that the RP card has directions above any ground"
        )
    return NO_RP_CARD


def _results(text: bytes) -> bytes:
    """Return what follows the comments, which may say anything."""
    structure = last_line(text, b"SPECIFICATION", STRUCTURE)
    return text[structure.end() :] if structure else text


_HEADER = re.compile(
    rb"(POWER|DIRECTIVE)\s+GAINS[-\s]+POLARIZATION[-\s]+E\(THETA\)[-\s]+E\(PHI\)[-\s]+"
    rb"THETA\s+PHI\s+\S+\s+\S+\s+TOTAL\s+AXIAL\s+TILT\s+SENSE"
    rb"(?:\s+MAGNITUDE\s+PHASE){2}\s+DEGREES[^\r\n]*\s*\Z"
)
_AVERAGE_GAIN = re.compile(
    rb"\s*AVERAGE\s+POWER\s+GAIN\s*[=:]\s*(-?\d*\.\d+E[-+]\d\d)\s"
)
_RANGE = re.compile(
    rb"EXP\(-JKR\)/R\s*[=:]\s*(\d*\.\d+E[-+]\d\d)\s+AT\s+PHASE:?\s*(-?\d*\.\d+)"
)
# From the line of the range to the first row.
_RANGE_BYTES = 1500
# What is left of a row whose start is damaged: two numbers with two decimals.
_REMAINS_OF_ROW = re.compile(rb"[^\r\n]*?\.\d\d[ \t,]+-?\d*\.\d\d(?![\dE])")
# Every row has one of these: a row without a sense has no field.
_ROW_WORDS = (b"LINEAR", b"RIGHT", b"LEFT", b"-999.99")
_ROWS_CHECKED = 64


@dataclass(slots=True)
class Table:
    """One table's conditions, and what is known of its rows so far."""

    line: int
    solution: Solution
    over_ground: bool
    has_ground_loss: bool
    gain_type: str
    metadata: dict[str, Any]
    wanted: bool
    negative_power: bool
    range_factor: complex
    rows: int = 0
    marked_convention: str | None = None
    evidence: _ConversionEvidence = field(default_factory=_ConversionEvidence)

    def add_evidence(self, block: Block, numbers: Columns) -> None:
        """Look in a parsed block for signs of a conversion."""
        if (evidence := self.evidence).shows_ordinary:
            return
        total, line = numbers[TOTAL], _line_getter(block)
        evidence.add(line(int(total.argmax())))
        if not evidence.shows_ordinary:
            with_field = np.flatnonzero(total != NO_FIELD)
            for row in with_field[:: len(with_field) // _ROWS_CHECKED + 1]:
                evidence.add(line(row))

    @property
    def convention(self) -> str | None:
        """How the table was converted, if it was."""
        # A converted file may have been joined to an ordinary one before it.
        if self.marked_convention and not self.evidence.shows_ordinary:
            return self.marked_convention
        return _PAPER_CONVENTION if self.evidence.shows_converted else None


class Report:
    """Walks a file once. `tables` holds those with rows, as far as it has come.

    Without `wanted` every table is wanted; with it, one of scattering never is.
    """

    def __init__(
        self,
        stream: BinaryIO,
        wanted: Callable[[float | None], bool] | None = None,
        history: History | None = None,
    ) -> None:
        self.name = stream_name(stream)
        self.tables: list[Table] = []
        self.history = history or History()
        self.cut_off_at: int | None = None
        self.solver_error: str | None = None
        self._stream, self._wanted = stream, wanted
        self._table: Table | None = None
        # The text since the last table.
        self._text = b""
        self._marked = 0

    def __iter__(self) -> Iterator[Passage | Block]:
        """Yield the file's pieces. A block belongs to the last of `tables`."""
        for piece in scan(self._stream):
            if isinstance(piece, Block):
                if self._table is None:
                    self._table = self._open_table(piece.line)
                self._table.rows += piece.rows
                self.history.rows += piece.rows
                if self._table.wanted:
                    check_directions(self._table.rows, piece.line)
            elif piece.cut_off:
                self.cut_off_at = piece.line
            else:
                self._take_text(piece)
            yield piece
        self._note_average_gain()
        self.history.finish()
        self.solver_error = solver_error(self._text)
        if not self.tables:
            raise NoPatternError(
                "the file is cut off in its first pattern row; run the solver again"
                if self.cut_off_at
                else _why_no_rows(self._text)
            )

    def warn_if_stopped(self, lacking: str) -> None:
        """Say that tables or frequencies may be missing, if the report ends early."""
        if self.solver_error:
            warn(
                f"{self.name} may lack {lacking}: the solver stopped with "
                f"{self.solver_error}. Mend the deck, and run it again"
            )
        elif (promised := self.history.shortfall) and not self.cut_off_at:
            warn(
                CutOffWarning(
                    f"{self.name} is cut off before {promised}. Run the solver or copy "
                    "the file again"
                )
            )

    def _take_text(self, passage: Passage) -> None:
        if not self.tables or self.tables[-1].wanted:
            _check_no_rows(passage, after_rows=self._table is not None)
        self._table = None
        if len(self._text) > 2 * TEXT_KEPT:
            self._note_average_gain()
            self.history.trim()
            kept = line_start(self._text, len(self._text) - TEXT_KEPT)
            self._text = self._text[kept:]
        self._text += passage.data
        self.history.take(passage, self._text)
        if mark := last_line(passage.data, _MARK_WORD, _MARK):
            for table in self.tables[self._marked :]:
                table.marked_convention = mark[1].decode()
            self._marked = len(self.tables)

    def _note_average_gain(self) -> None:
        if self.tables and (found := _AVERAGE_GAIN.match(self._text)):
            self.tables[-1].metadata["average_gain"] = float(found[1])

    def _open_table(self, line: int) -> Table:
        self._note_average_gain()
        text, conditions = self._text, self.history.conditions
        if not (gain_type := _gain_type(text[max(0, text.rfind(b"GAINS") - 40) :])):
            raise ParseError(
                "the three header lines above this row are damaged; restore them, or "
                "run the solver again",
                line,
            )
        if conditions.damaged_frequency:
            raise ParseError(
                "the frequency here is damaged; mend it, or run the solver again",
                conditions.damaged_frequency_line,
            )
        solution = self.history.for_table()
        table = Table(
            line=line,
            solution=solution,
            over_ground=conditions.over_ground,
            has_ground_loss=conditions.is_ground_lossy
            or (conditions.over_ground and b"CLIFF" in _results(text)),
            gain_type=gain_type,
            metadata=conditions.metadata(),
            wanted=self._wanted is None
            or (not solution.setup.scatters and self._wanted(solution.frequency)),
            negative_power=bool(conditions.ports and conditions.ports.receive_power),
            range_factor=_range_factor(text),
        )
        if conditions.is_ground_unknown and table.wanted:
            warn(
                f"{self.name} names no known ANTENNA ENVIRONMENT for the table at line "
                f"{line}, which is taken to be "
                + ("over ground" if table.over_ground else "in free space")
            )
        self._text, conditions.is_ground_unknown = b"", False
        self.tables.append(table)
        return table


@functools.lru_cache(maxsize=1)  # a sweep repeats its header
def _gain_type(header: bytes) -> str | None:
    """Return the kind of gain that a table's header names, or None if it is damaged."""
    if found := _HEADER.search(header):
        return "gain" if found[1] == b"POWER" else "directivity"
    return None


def _range_factor(text: bytes) -> complex:
    """Return the exp(−jkR)/R of the table whose header ends a text, or else 1."""
    # An earlier header may have had a range, and no rows.
    before = text[-_RANGE_BYTES:].rpartition(b"GAINS")[0].rpartition(b"GAINS")[2]
    found = _RANGE.search(before)
    return cmath.rect(float(found[1]), math.radians(float(found[2]))) if found else 1


def _line_getter(block: Block) -> Callable[[int], bytes]:
    """Return a function from the index of a row in a block to its line."""
    if block.layout is None:
        return split_rows(bytes(block.data)).__getitem__
    data, width = block.data, block.layout.width
    return lambda row: bytes(data[row * width : (row + 1) * width])


def _check_no_rows(passage: Passage, after_rows: bool) -> None:
    """Refuse rows outside a table: passing over them would shorten it in silence."""
    text = passage.data
    if after_rows and _REMAINS_OF_ROW.match(text):
        raise damaged_row_error(text.splitlines()[0], passage.line)
    if passage.opens_table and text[-200:].rstrip()[-1:].isdigit():
        raise ParseError(
            "a pattern row is joined to the header; put it on a line of its own",
            passage.line + count_lines(text.rstrip()),
        )
    strays = []
    for word in _ROW_WORDS:
        has_word = passage.has[word] if word.isalpha() else text.rfind(word) >= 0
        if has_word and (start := _first_row(text, word)) >= 0:
            strays.append(start)
    if not strays:
        return
    before = text[: min(strays)]
    if after_rows and b"THETA" not in before:
        line = text.splitlines()[0]
        raise ParseError(
            f"a stray line stands between pattern rows: {quoted(line)}; delete it"
            if line.strip()
            else "a blank line stands between pattern rows; delete it",
            passage.line,
        )
    raise ParseError(
        "this pattern row does not follow a table's three header lines; restore "
        "them, or delete what stands between",
        passage.line + count_lines(before),
    )


def _first_row(text: bytes, word: bytes) -> int:
    """Return where the first row with a word begins, outside any comment, or -1."""
    position = 0
    while (position := text.find(word, position)) >= 0:
        start = line_start(text, position)
        ending = LINE_END.search(text, position)
        position = ending.start() if ending else len(text)
        if ROW.fullmatch(text, start, position):
            before = text[:start]
            banner = last_line(before, b"ELECTROMAGNETICS", BANNER)
            if not banner or last_line(
                before, b"SPECIFICATION", STRUCTURE, banner.end()
            ):
                return start
    return -1
