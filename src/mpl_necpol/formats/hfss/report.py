"""The reader of HFSS's reports as CSV: long, wide, 3-D plots and Export Fields.

`headings` tells the variables from the traces. The cells become one array of numbers,
`_Sweeps` gives each value of a trace its design, frequency and direction, and
`quantities` makes levels and fields of them.
"""

import re
from collections.abc import Collection, Iterable, Iterator
from typing import Any, BinaryIO, NamedTuple

import numpy as np

from ...errors import NoPatternError, ParseError
from ...model.arrays import Floats, Indices
from ...model.pattern import Pattern
from ..io.conventions import (
    check_gain_type,
    fixed_angle,
    frequency_in_hertz,
    frequency_option,
    from_radians,
    look_like_radians,
    one_direction,
    volts_to_dbi,
    warn_if_ragged,
)
from ..io.rows import Lines, groups, is_shortened, row_codes
from ..io.text import check_directions, first_lines, normalized, quoted, warn_cut_off
from ..io.traces import MergedTable, Trace, merge_traces
from . import headings, quantities
from .headings import SWEEPS, Header, Heading
from .variables import as_parameters

from_solver = True

_NO_NUMBER = re.compile(r"(?:[-+]?(?:nan(?:\(\w+\))?|1\.#(?:ind|qnan)0*))?", re.I)
_ANGLES = ("theta", "phi")
_OTHER_ANGLE = re.compile(r"(?i)az(?:imuth)?|el(?:evation)?|ang(?:le)?|winkel|u|v")


def can_read(name: str, head: bytes) -> bool:
    """Return whether one of the first lines names HFSS's far-field quantities."""
    return any(map(headings.is_header, first_lines(head, headings.MOST_TITLE_LINES)))


def read(
    stream: BinaryIO,
    *,
    power: float | None = None,
    axes: str | None = None,
    theta: float | None = None,
    phi: float | None = None,
    frequency_unit: str | None = None,
    gain_column: str | None = None,
    ignore: str | Collection[str] = (),
    gain_type: str | None = None,
) -> Iterator[Pattern]:
    """Yield one pattern for each frequency of each case.

    A case is one combination of design variables, which ``parameters`` holds as numbers
    and ``metadata["variables"]`` as text, and one of gain, realized gain, directivity
    and r·E.

    Parameters
    ----------
    stream : binary file
    power : float, optional
        The incident power in watts, which turns r·E into realized gain.
    axes : {"spherical", "ludwig3"}, optional
        The axes of the phases of RHCP and LHCP. By default the rows at θ = 0 tell.
    theta, phi : float, optional
        The fixed angle of a cut, or both of one direction, if the report states none.
    frequency_unit : {"Hz", "kHz", "MHz", "GHz"}, optional
        The unit of a frequency column whose heading names none.
    gain_column : str, optional
        The heading of the only trace to read. A renamed one is the total gain in dB.
    ignore : str or list of str, optional
        Headings of columns to pass over.
    gain_type : {"gain", "directivity", "realized", "relative"}, optional
        What the levels are, if not what their headings say.
    """
    check_gain_type(gain_type)
    to_dbi = None if power is None else volts_to_dbi(power)
    lines = Lines(stream)
    header = headings.read_header(lines)
    variables, traces = headings.classify_columns(
        header, lines.name, gain_column, ignore
    )
    # A column without even "[]" may be someone's remarks.
    remarks = {at for at, heading in variables.items() if heading.unit is None}
    cells = _read_cells(lines, header, sorted({*variables, *traces}), remarks)

    cases: dict[Any, int] = {}
    patterns = []
    # An absurd number becomes infinite, which Pattern refuses.
    with np.errstate(all="ignore"):
        fixed = {"theta": theta, "phi": phi}
        sweeps = _Sweeps(lines.name, header, cells, variables, fixed, frequency_unit)
        columns = [(*trace, cells.values[:, at]) for at, trace in traces.items()]
        radians = quantities.phases_are_radians(columns)
        pieces: list[Trace] = []
        for position, column in zip(traces, columns, strict=True):
            slot, values = quantities.convert_units(*column, cells.lines, radians)
            pieces += sweeps.traces(position, column[0], slot, values)
        parameters = as_parameters((piece.table[0] for piece in pieces), lines.name)  # type: ignore[index]
        tables = list(merge_traces(pieces))
        for table in tables if sweeps.has_angles else _with_gaps(tables):
            design, hertz = table.table
            scales = quantities.pattern_arguments(
                table, lines.name, axes, to_dbi, keep_gaps=not sweeps.has_angles
            )
            for scale, kind, arguments in scales:
                patterns.append(
                    Pattern(
                        **arguments,
                        frequency=hertz,
                        gain_type=gain_type or kind,
                        metadata={"variables": dict(design)} if design else None,
                        parameters=parameters[design],
                        case=cases.setdefault((design, table.copy, scale), len(cases)),
                    )
                )
    if not patterns:
        raise NoPatternError(
            "this report holds no level that can be drawn, only "
            f"{headings.list_names([trace[0] for trace in traces.values()])}; add "
            "dB(GainTotal), or the magnitudes of rETheta and rEPhi, and export it again"
        )
    yield from patterns


def _with_gaps(tables: list[MergedTable]) -> Iterator[MergedTable]:
    """Yield a sweep's tables, with NaN for what only its other frequencies have."""
    known: dict[object, dict[object, None]] = {}
    for table in tables:
        known.setdefault((table.table[0], table.copy), {}).update(
            dict.fromkeys(table.slots)
        )
    for table in tables:
        gap = np.full(len(table.theta), np.nan)
        slots = dict.fromkeys(known[table.table[0], table.copy], gap)
        yield table._replace(slots=slots | table.slots)


class _Cells(NamedTuple):
    """The numbers, NaN where a cell is empty. A Variation is an index into `texts`."""

    values: Floats
    lines: Indices
    texts: list[str]


def _read_cells(
    lines: Lines, header: Header, used: Collection[int], remarks: Collection[int]
) -> _Cells:
    """Return the cells at the positions `used`. Only `remarks` may hold text."""
    parser = _RowParser(header, used, remarks)
    blocks, numbers, count = [], [], 0
    for first, batch, is_ended in lines.batches():
        if not is_ended and parser.is_cut(batch[0], first):
            warn_cut_off(lines.name, first)
            break
        block, positions = parser.parse(batch, first)
        blocks.append(block)
        numbers.append(positions)
        check_directions(count := count + len(block), lines.number)
    if not count:
        raise NoPatternError("the report has headings but no rows; export it again")
    return _Cells(np.concatenate(blocks), np.concatenate(numbers), list(parser.texts))


class _RowParser:
    """Parses a report's rows: with numpy where all are regular, else cell by cell."""

    def __init__(
        self, header: Header, used: Collection[int], remarks: Collection[int]
    ) -> None:
        self._header, self._used, self._remarks = header, used, remarks
        self._variation = header.variation
        self._width = len(header.headings)
        self._marks: set[str] = set()
        self._recent: list[bytes] = []
        self.texts: dict[str, int] = {}

    def parse(self, batch: list[bytes], first: int) -> tuple[Floats, Indices]:
        """Return some lines' rows, and the line of each."""
        self._recent = batch[-20:]
        if not self._variation and batch[0].strip():
            try:
                block = np.loadtxt(
                    batch,
                    delimiter=self._header.separator,
                    comments=None,
                    ndmin=2,
                    encoding="latin-1",
                )
                if block.shape == (len(batch), self._width):
                    return block, first + np.arange(len(batch))
            except ValueError:
                pass
        rows = dict(self._rows(batch, first))
        block = np.array(list(rows.values()), float).reshape(-1, self._width)
        return block, np.array(list(rows), int)

    def is_cut(self, last: bytes, line: int) -> bool:
        """Return whether the file's last line, which has no end, is part of a row."""
        if not any(cells := self._cells(last, line)):
            return False
        if len(cells) != self._width:
            return len(cells) < self._width
        rows = (self._cells(row, line) for row in self._recent)
        earlier = [row[-1] for row in rows if len(row) == self._width]
        shortest = min(map(len, earlier), default=0)
        # HFSS drops trailing zeros, so one digit fewer is no sign.
        is_short = shortest > 5 and len(cells[-1]) < shortest - 2
        return is_short or is_shortened(cells[-1], earlier)

    def _cells(self, line: bytes, number: int) -> list[str]:
        """Return a line's cells, with each pair of numbers as two."""
        text = normalized(line).strip("\x1a")
        cells = headings.split_cells(text, self._header.separator, number)
        if self._header.separator:
            for position in sorted(self._header.paired, reverse=True):
                if position < len(cells):
                    cells[position : position + 1] = cells[position].split() or ["", ""]
        while len(cells) > self._width and not cells[-1]:
            cells.pop()
        return cells

    def _rows(
        self, batch: list[bytes], first: int
    ) -> Iterator[tuple[int, list[float]]]:
        """Yield the line number and the values of each row that is not empty."""
        for number, line in enumerate(batch, first):
            if not any(cells := self._cells(line, number)):
                continue
            if len(cells) != self._width:
                raise ParseError(
                    f"expected a row of {self._width} values, but found "
                    f"{quoted(line)}. Mend the file, or export it again",
                    number,
                )
            row = [np.nan] * self._width
            for position in self._used:
                row[position] = self._number(cells[position], position, number)
            for position in self._variation:
                row[position] = self.texts.setdefault(cells[position], len(self.texts))
            yield number, row

    def _number(self, cell: str, position: int, line: int) -> float:
        if position in self._remarks and cell[:1].isalpha():
            return np.nan
        self._marks.update(mark for mark in ".," if mark in cell)
        # Among commas or points, a comma may as well part thousands.
        is_decimal = self._header.separator != "," and len(self._marks) < 2
        text = cell.replace("1.#INF", "inf")
        try:
            if "_" not in text and (is_decimal or "," not in self._marks):
                return float(text.replace(",", "."))
        except ValueError:
            if _NO_NUMBER.fullmatch(text):
                return np.nan
        heading = self._header.headings[position]
        raise ParseError(
            f"{cell[:40]!r} under {heading[:80]!r} is not a number like the others. "
            "Mend the file, or export it again",
            line,
        )


class _Sweeps:
    """The variables of a report, from its columns, its headings or its Variation."""

    def __init__(
        self,
        name: str,
        header: Header,
        cells: _Cells,
        variables: dict[int, Heading],
        fixed: dict[str, float | None],
        frequency_unit: str | None,
    ) -> None:
        self._name, self._header, self._cells = name, header, cells
        self._fixed, self._frequency_unit = fixed, frequency_option(frequency_unit)
        self._headings = variables
        self._columns = {at: cells.values[:, at] for at in variables}
        angles = [at for at, heading in variables.items() if heading.role in _ANGLES]
        band = [at for at, heading in variables.items() if heading.role == "frequency"]
        self.has_angles = bool(angles)
        if not angles and (not variables or _has_other_angle(variables.values())):
            raise NoPatternError(
                "this report holds no pattern, as it sweeps neither Theta nor Phi; "
                "plot a Theta-Phi sphere against one, and export that. "
                "If it was edited, name its columns with format='csv'"
            )
        self._columns |= {at: self._degrees(at) for at in angles}
        if angles or band:
            self._drop_outputs(angles or band)
        if angles:
            warn_if_ragged(name, self._columns[angles[0]], self._columns[angles[-1]])

    def _degrees(self, position: int) -> Floats:
        """Return a column of angles in degrees, or refuse an unknown unit."""
        heading, values = self._headings[position], self._columns[position]
        unit = (heading.unit or "").lower()
        if unit.startswith("rad"):
            return from_radians(values)
        is_unknown = not unit.startswith(("deg", "°"))
        if is_unknown and (unit or look_like_radians(values)):
            raise ParseError(
                f"the unit of {heading.text[:80]!r} is unknown; head the column "
                f"'{heading.name} [deg]' or '{heading.name} [rad]'",
                self._header.line,
            )
        return values.round(6) + 0.0

    def _drop_outputs(self, angles: list[int]) -> None:
        """Drop output variables, remarks and row numbers, which look like designs.

        Designs share their directions, so they are no more than a direction's repeats.
        """
        directions = row_codes(*self._cells.values.T[angles])
        repeats = np.bincount(directions).max()
        for position, heading in self._headings.items():
            if heading.role not in SWEEPS.values():
                count = len(np.unique(self._columns[position]))
                looks_like_output = position > angles[-1] or count == len(directions)
                is_text = np.isnan(self._columns[position]).all()
                if is_text or (count > repeats and looks_like_output):
                    del self._columns[position]

    def traces(
        self, position: int, heading: Heading, slot: quantities.Slot, values: Floats
    ) -> Iterator[Trace]:
        """Yield a column's values for each design and frequency."""
        # A variable that is repeated before each trace belongs to the one that follows.
        order = sorted(self._columns, key=lambda at: at if at < position else -at)
        position_of = {self._headings[at].role: at for at in order}
        filled = np.flatnonzero(~np.isnan(values))
        for at in position_of.values():
            if not (known := np.isfinite(self._columns[at][filled])).all():
                raise ParseError(
                    f"the column {self._headings[at].text[:80]!r} has no number here; "
                    "fill it in on every row",
                    int(self._cells.lines[filled[np.argmin(known)]]),
                )
        constant = [at for role, at in position_of.items() if role not in _ANGLES]
        if not len(filled):
            return
        keys = self._cells.values.T[constant + self._header.variation][:, filled]
        for group in groups(row_codes(*keys)) if len(keys) else [slice(None)]:
            rows = filled[group]
            stated = self._variables_at(heading, constant, rows[0])
            theta, phi = (
                self._columns[position_of[role]][rows]
                if role in position_of
                else np.full(len(rows), self._fixed_angle(role, stated))
                for role in _ANGLES
            )
            design = sorted(i for i in stated.items() if i[0] not in SWEEPS.values())
            table = tuple(design), stated.get("frequency")
            yield Trace(table, slot, theta, phi, values[rows], self._cells.lines[rows])

    def _variables_at(
        self, heading: Heading, columns: list[int], row: int
    ) -> dict[str, Any]:
        """Return a row's frequency and fixed angle as numbers, and the rest as text."""
        texts, line = dict(heading.settings), self._header.line
        for position in self._header.variation:
            texts |= headings.settings(
                self._cells.texts[int(self._cells.values[row, position])]
            )
            line = int(self._cells.lines[row])
        stated: dict[str, Any] = {}
        for name, text in texts.items():
            if sweep := SWEEPS.get(name.lower()):
                stated[sweep] = headings.sweep_value(sweep, text, line)
            else:
                stated[name] = text
        for position in columns:
            column, value = self._headings[position], self._columns[position][row]
            if column.role == "frequency":
                unit = (column.unit or "").lower() or self._frequency_unit
                what = f"the column {column.text[:80]!r}"
                stated["frequency"] = frequency_in_hertz(value, unit, what, line)
            else:
                stated[column.name] = f"{value:.15g}{column.unit or ''}"
        # F is the frequency's other name, where the report has no Freq.
        if "frequency" not in stated and stated.get("F", "").lower().endswith("hz"):
            stated["frequency"] = headings.sweep_value(
                "frequency", stated.pop("F"), line
            )
        return stated

    def _fixed_angle(self, role: str, stated: dict[str, Any]) -> float:
        """Return a cut's fixed θ or φ: as the report states it, or else as given."""
        if role in stated:
            return float(stated[role])
        if self.has_angles:
            self._fixed[role] = fixed_angle(self._name, role, self._fixed[role])
        elif self._fixed[role] is None:
            known = (stated.get(angle, self._fixed[angle]) for angle in _ANGLES)
            self._fixed |= zip(_ANGLES, one_direction(self._name, *known), strict=True)
        return float(self._fixed[role] or 0)


def _has_other_angle(variables: Iterable[Heading]) -> bool:
    """Return whether a report sweeps a direction by another name than Theta or Phi."""
    return any(_OTHER_ANGLE.fullmatch(heading.name) for heading in variables)
