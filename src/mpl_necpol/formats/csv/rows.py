"""A table's lines: runs of rows, and the comments, titles and headers among them."""

import re
from collections.abc import Iterable, Iterator

import numpy as np

from ...errors import ParseError, warn
from ..io.numbers import is_shortened
from ..io.text import quoted, warn_cut_off
from . import layout
from .cells import is_number
from .chunks import Text
from .columns import Plan
from .headings import ANGLES, LABELS, meaning
from .parsing import PLAIN_ROW, Batch, Parser
from .statements import Stated


class Rows:
    """Tells a table's rows from the text between them."""

    def __init__(self, plan: Plan) -> None:
        self._plan = plan
        self._layout = plan.layout
        self._separator = plan.layout.separator
        self.parser = Parser(plan)
        self._stated = plan.layout.stated(plan.layout.titles)
        self._kept: list[Text] = []
        self._above = "header"
        self._footer: tuple[str, int] | None = None

    def batches(self, parts: Iterable[Text]) -> Iterator[tuple[Batch, Stated]]:
        """Yield runs of rows, each with what the text above it states."""
        for part in parts:
            if self._plan.having(""):
                self._kept.append(part)
            lines = part.text.split("\n")
            has_comment = any(
                mark[0] in part.text and mark in part.text for mark in layout.COMMENTS
            )
            numbers = np.arange(part.first, part.first + len(lines))
            is_plain = part.terminated and not (has_comment or self._footer)
            if is_plain and (batch := self.parser.quickly(part.text, lines, numbers)):
                self._above = lines[-1]
                yield batch, self._stated
            elif part.terminated or not self._is_cut(lines[-1], part.first):
                yield from self._between_text(lines, part.first)
        if self._footer:
            warn(
                f"{self._plan.file}: the text from line {self._footer[1]} on is not "
                "rows, and is passed over; delete it to confirm that"
            )

    def cells_at(self, lines: Iterable[int]) -> dict[int, list[str]]:
        """Return the cells of rows that were read, if some column was unknown."""
        found: dict[int, list[str]] = {}
        wanted = set(lines)
        for part in self._kept:
            end = part.first + part.text.count("\n")
            if inside := [line for line in wanted if part.first <= line <= end]:
                texts = part.text.split("\n")
                found |= {i: self.parser.cells(texts[i - part.first]) for i in inside}
        return found

    def _between_text(
        self, lines: list[str], first: int
    ) -> Iterator[tuple[Batch, Stated]]:
        rows: list[str] = []
        numbers: list[int] = []
        for number, line in enumerate(lines, first):
            stated = None if PLAIN_ROW.fullmatch(line) else self._as_text(line, number)
            if stated is None:
                if not self._is_footer(line, number):
                    rows.append(line)
                    numbers.append(number)
            elif stated:
                if rows:
                    yield self.parser.parsed(rows, numbers), self._stated
                rows, numbers, self._stated = [], [], self._stated | stated
            self._above = line
        if rows:
            yield self.parser.parsed(rows, numbers), self._stated

    def _is_footer(self, line: str, number: int) -> bool:
        """Return whether a line is part of a summary, set apart under the last row."""
        if not self._footer and self._above.strip(' \t,;|"'):
            return False
        cells = self.parser.cells(line)
        angles = [c for c in self._plan.having(*ANGLES) if c.position < len(cells)]
        is_text = bool(re.match(r"\W*[^\W\d]", line))
        if is_text and not any(is_number(cells[one.position]) for one in angles):
            self._footer = self._footer or (line, number)
        elif self._footer:
            raise self.parser.no_row(*self._footer)
        return bool(self._footer)

    def _as_text(self, line: str, number: int) -> Stated | None:
        """Return what a line states, which may be nothing; None if it is a row."""
        is_filler = layout.is_filler(line)
        if is_filler and not re.search(r"\w", line):
            return {}
        cells = [cell.strip() for cell in self.parser.cells(line)]
        is_numeric = sum(map(is_number, cells)) > 1 or (
            bool(cells) and is_number(cells[0]) and "hz" not in line.lower()
        )
        if is_numeric and not is_filler and line not in self._layout.head:
            return None
        used = [one.position for one in self.parser.columns if one.role not in LABELS]
        if len(cells) >= self.parser.width and not any(cells[i] for i in used):
            return self._layout.stated([line])  # a row that was never measured
        for header in self._layout.head:  # as where two files were joined
            if cells == [cell.strip() for cell in self.parser.cells(header)]:
                return {}
        if line in self._layout.titles or line.strip().lower() in ("end", "eof"):
            return self._layout.stated([line])
        for separator, names in layout.readings(line):
            is_alike = separator == self._separator and len(names) >= self.parser.width
            if (
                is_alike
                and layout.is_header(names)
                and (not is_filler or separator != " ")
            ):
                if [*map(meaning, names)] == [*map(meaning, self._layout.headings)]:
                    return {}
                raise ParseError(
                    f"another table begins here, under {quoted(line.encode())}; give "
                    "each table a file of its own, or set their columns side by side",
                    number,
                )
        stated = self._layout.stated([line])
        return stated if is_filler or stated.keys() - {"mention"} else None

    def _is_cut(self, line: str, number: int) -> bool:
        """Return whether a last line, which has no end, is part of a row; and warn."""
        cells, above = self.parser.cells(line), self.parser.last_cells
        if len(cells) != self.parser.width:
            is_cut = len(cells) < self.parser.width and bool(
                re.match(r"\W{0,2}\d", line)
            )
        else:
            # Only a writer that pads with zeros is sure to print all its decimals.
            is_padded = any(re.search(r"[.,]\d*0\s*$|\d[eE]", cell) for cell in above)
            is_cut = len(above) >= 10 and is_padded and is_shortened(cells[-1], above)
        if is_cut and not layout.is_filler(line):
            warn_cut_off(self._plan.file, number)
        return is_cut
