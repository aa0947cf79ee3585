"""The tables of a NEC report: which rows belong to which, and under what conditions."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Any, BinaryIO

import numpy as np

from ...errors import NoPatternError, ParseError, warn
from ..io.limits import check_directions
from ..io.text import LINE_END, count_lines, line_start, quoted, stream_name
from . import causes, columns, conversion, general
from .cases import History, Solution
from .preamble import BANNER, STRUCTURE, Conditions, last_line
from .scanner import Block, Passage, scan

_HEADER = re.compile(
    rb"(POWER|DIRECTIVE)\s+GAINS[-\s]+POLARIZATION[-\s]+E\(THETA\)[-\s]+E\(PHI\)[-\s]+"
    rb"THETA\s+PHI\s+\S+\s+\S+\s+TOTAL\s+AXIAL\s+TILT\s+SENSE"
    rb"(?:\s+MAGNITUDE\s+PHASE){2}\s+DEGREES[^\r\n]*\s*\Z"
)
_AVERAGE_GAIN = re.compile(
    rb"\s*AVERAGE\s+POWER\s+GAIN\s*[=:]\s*(-?\d*\.\d+E[-+]\d\d)\s"
)
# What is left of a row whose start is damaged: two numbers with two decimals.
_REMAINS_OF_ROW = re.compile(rb"[^\r\n]*?\.\d\d[ \t,]+-?\d*\.\d\d(?![\dE])")
# Every row has one of these: a row without a sense has no field.
_ROW_WORDS = (b"LINEAR", b"RIGHT", b"LEFT", b"-999.99")
# Text is held until the next table, but only this much of it once it has been read.
_TEXT_KEPT = 1 << 18
_ROWS_WEIGHED = 64


@dataclass
class Table:
    """One table's conditions, and what is known of its rows so far."""

    line: int
    solution: Solution
    over_ground: bool
    gain_type: str
    metadata: dict[str, Any]
    wanted: bool
    negative_power: bool
    rows: int = 0
    marked_convention: str | None = None
    evidence: conversion.Evidence = field(default_factory=conversion.Evidence)

    def weigh(self, block: Block, numbers: columns.Columns) -> None:
        """Look in a parsed block for signs of a conversion."""
        if self.evidence.shows_ordinary:
            return
        total = numbers[columns.TOTAL]
        self.evidence.add(_lines(block, [int(total.argmax())]))
        if not self.evidence.shows_ordinary:
            lit = np.flatnonzero(total != columns.NO_FIELD)
            self.evidence.add(_lines(block, lit[:: len(lit) // _ROWS_WEIGHED + 1]))

    @property
    def convention(self) -> str | None:
        """How the table was converted, if it was."""
        # A converted file may have been joined to an ordinary one before it.
        if self.marked_convention and not self.evidence.shows_ordinary:
            return self.marked_convention
        return conversion.PAPERS if self.evidence.shows_converted else None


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
        self._conditions = Conditions()
        self._table: Table | None = None
        self._text, self._text_line = b"", 1
        self._marked = 0

    def __iter__(self) -> Iterator[Passage | Block]:
        """Yield the file's pieces. A block belongs to the last of `tables`."""
        for piece in scan(self._stream):
            if isinstance(piece, Block):
                if self._table is None:
                    self._table = self._open_table(piece.line)
                self._table.rows += piece.rows
                if self._table.wanted:
                    check_directions(self._table.rows, piece.line)
            elif piece.cut_off:
                self.cut_off_at = piece.line
            else:
                self._take_text(piece)
            yield piece
        self._note_average_gain()
        self.history.finish()
        self.solver_error = causes.solver_error(self._text)
        if not self.tables:
            raise NoPatternError(
                "the file is cut off in its first pattern row; run the solver again"
                if self.cut_off_at
                else causes.why_no_rows(self._text)
            )

    def _take_text(self, passage: Passage) -> None:
        if not self.tables or self.tables[-1].wanted:
            _check_no_rows(passage, after_rows=self._table is not None)
        self._table = None
        self.history.take(passage.data)
        if not self._text:
            self._text_line = passage.line
        elif len(self._text) > 2 * _TEXT_KEPT:
            self._note_average_gain()
            self._conditions.update(self._text)
            kept = line_start(self._text, len(self._text) - _TEXT_KEPT)
            self._text_line += count_lines(self._text[:kept])
            self._text = self._text[kept:]
        self._text += passage.data
        if mark := last_line(passage.data, conversion.MARK_WORD, conversion.MARK):
            for table in self.tables[self._marked :]:
                table.marked_convention = mark[1].decode()
            self._marked = len(self.tables)

    def _note_average_gain(self) -> None:
        if self.tables and (found := _AVERAGE_GAIN.match(self._text)):
            self.tables[-1].metadata["average_gain"] = float(found[1])

    def _open_table(self, line: int) -> Table:
        self._note_average_gain()
        text, conditions = self._text, self._conditions
        conditions.update(text)
        header = _HEADER.search(text, max(0, text.rfind(b"GAINS") - 40))
        if header is None:
            raise ParseError(
                "the three header lines above this row are damaged; restore them, or "
                "run the solver again",
                line,
            )
        if conditions.bad_frequency_at is not None:
            raise ParseError(
                "the frequency here is damaged; mend it, or run the solver again",
                self._text_line + count_lines(text[: conditions.bad_frequency_at]),
            )
        solution = self.history.for_table(conditions.frequency, conditions.over_ground)
        table = Table(
            line=line,
            solution=solution,
            over_ground=conditions.over_ground,
            gain_type="gain" if header[1] == b"POWER" else "directivity",
            metadata=dict(conditions.metadata),
            wanted=self._wanted is None
            or (not solution.setup.scatters and self._wanted(solution.frequency)),
            negative_power=conditions.negative_power,
        )
        if conditions.bad_ground_at is not None and table.wanted:
            warn(
                f"{self.name} names no known ANTENNA ENVIRONMENT for the table at line "
                f"{line}, which is taken to be "
                + ("over ground" if table.over_ground else "in free space")
            )
        self._text = b""
        self.tables.append(table)
        return table


def _lines(block: Block, rows: Any) -> list[bytes]:
    if block.layout is None:
        lines = general.split_rows(bytes(block.data))
        return [lines[row] for row in rows]
    width = block.layout.width
    return [bytes(block.data[row * width : (row + 1) * width]).rstrip() for row in rows]


def _check_no_rows(passage: Passage, after_rows: bool) -> None:
    """Refuse rows outside a table: passing over them would shorten it in silence."""
    text = passage.data
    if after_rows and _REMAINS_OF_ROW.match(text):
        raise general.damaged(text.splitlines()[0], passage.line)
    if passage.opens_table and text[-200:].rstrip()[-1:].isdigit():
        raise ParseError(
            "a pattern row is joined to the header; put it on a line of its own",
            passage.line + count_lines(text.rstrip()),
        )
    words = [word for word in _ROW_WORDS if text.rfind(word) >= 0]
    strays = [start for word in words if (start := _first_row(text, word)) >= 0]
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
        if general.ROW.fullmatch(text, start, position):
            before = text[:start]
            banner = last_line(before, b"ELECTROMAGNETICS", BANNER)
            if not banner or last_line(
                before, b"SPECIFICATION", STRUCTURE, banner.end()
            ):
                return start
    return -1
