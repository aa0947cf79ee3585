"""The reader of HFSS's reports as CSV: long, wide, 3-D plots and Export Fields."""

import re
from collections.abc import Collection, Iterator
from typing import Any, BinaryIO, NamedTuple

import numpy as np

from ...errors import NoPatternError, ParseError, no_such, warn
from ...model.arrays import Floats, Indices
from ...model.frequency import HERTZ, in_hertz
from ...model.pattern import Pattern
from ...model.validation import GAIN_TYPES
from ..io.conventions import (
    check_gain_type,
    fixed_angle,
    from_radians,
    look_like_radians,
    volts_to_dbi,
    warn_if_ragged,
)
from ..io.rows import Lines, is_shortened, numbered
from ..io.text import check_directions, first_lines, normalized, quoted, warn_cut_off
from ..io.traces import Trace, merged
from . import headings, quantities
from .headings import (
    FIELD,
    MOST_TITLE_LINES,
    SWEEPS,
    Header,
    Heading,
    Quantity,
    read_header,
    settings,
    split_cells,
    sweep_value,
)

_FAR_FIELD = re.compile(r"\((?:realizedgain|gain|dir|re)[a-z3]", re.I)
_SCATTERING = re.compile(r"IWave(?:Theta|Phi)|staticRCS", re.I)
_EXPORT = "plot dB(GainTotal) or rE against Theta or Phi, and export that"


def can_read(name: str, head: bytes) -> bool:
    """Return whether one of the first lines names HFSS's far-field quantities."""
    return any(map(headings.is_header, first_lines(head, MOST_TITLE_LINES)))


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

    A case is one combination of design variables, which ``metadata["variables"]``
    holds, and one of gain, realized gain, directivity and r·E.

    Parameters
    ----------
    stream : binary file
    power : float, optional
        The incident power in watts, which turns r·E into realized gain.
    axes : {"spherical", "ludwig3"}, optional
        The axes of the phases of RHCP and LHCP. By default the rows at θ = 0 tell.
    theta, phi : float, optional
        The fixed angle of a cut whose report does not state it.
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
    header = read_header(lines)
    variables, traces = _columns(header, lines.name, gain_column, ignore)
    # A column without even "[]" may be someone's remarks.
    remarks = {at for at, one in variables.items() if one.unit is None}
    cells = read_cells(lines, header, sorted({*variables, *traces}), remarks)

    cases: dict[Any, int] = {}
    patterns = []
    # An absurd number becomes infinite, which Pattern refuses.
    with np.errstate(all="ignore"):
        fixed = {"theta": theta, "phi": phi}
        sweeps = Sweeps(lines.name, header, cells, variables, fixed, frequency_unit)
        columns = [(*trace, cells.values[:, at]) for at, trace in traces.items()]
        radians = quantities.hold_radians(columns)
        pieces: list[Trace] = []
        for position, column in zip(traces, columns, strict=True):
            slot, values = quantities.converted(*column, cells.lines, radians)
            pieces += sweeps.traces(position, column[0], slot, values)
        for table in merged(pieces):
            design, hertz = table.table
            for scale, arguments in quantities.patterns_of(table, lines.name, axes):
                kind = scale if scale in GAIN_TYPES else "relative"
                if scale == FIELD and to_dbi is not None:
                    kind, arguments = "realized", _raised(arguments, to_dbi)
                patterns.append(
                    Pattern(
                        **arguments,
                        frequency=hertz,
                        gain_type=gain_type or kind,
                        metadata={"variables": dict(design)} if design else None,
                        case=cases.setdefault((design, table.copy, scale), len(cases)),
                    )
                )
    _check_is_pattern(patterns, lines.name, [trace[0] for trace in traces.values()])
    yield from patterns


def _raised(arguments: dict[str, Any], by_db: float) -> dict[str, Any]:
    gains = {name: gain + by_db for name, gain in arguments.get("gains", {}).items()}
    total = arguments["total_db"]
    return arguments | {
        "gains": gains,
        "total_db": total if total is None else total + by_db,
    }


def _listed(columns: Collection[Heading]) -> str:
    names = list(dict.fromkeys(repr(one.name[:60]) for one in columns))
    return ", ".join(names[:4]) + (", …" if len(names) > 4 else "")


def _columns(
    header: Header, name: str, gain_column: str | None, ignore: str | Collection[str]
) -> tuple[dict[int, Heading], dict[int, tuple[Heading, Quantity]]]:
    """Return the variables and the traces, by position."""
    parsed = list(map(headings.parse, header.headings))
    if any(_SCATTERING.search(one.text) for one in parsed):
        raise NoPatternError(
            f"this report holds a radar cross-section, not an antenna's gain; {_EXPORT}"
        )

    def named(option: str, given: str) -> set[int]:
        wanted = " ".join(str(given).lower().split())
        spelt = [
            (" ".join(one.text.lower().split()), one.name.lower()) for one in parsed
        ]
        if found := {at for at, names in enumerate(spelt) if wanted in names}:
            return found
        message = f"{option} names no column: {given!r} is not among {_listed(parsed)}"
        raise ParseError(message, header.line)

    ignored = set(header.variation)
    for given in [ignore] if isinstance(ignore, str) else ignore:
        ignored |= named("ignore", given)
    chosen = None if gain_column is None else named("gain_column", gain_column)

    variables, traces, others = {}, {}, []
    for position, heading in enumerate(parsed):
        if position in ignored or not heading.text:
            continue
        quantity = headings.quantity(heading)
        if quantity and not quantities.is_known(quantity):
            quantity = None
        if chosen and position in chosen:
            traces[position] = heading, quantity or Quantity("relative", "total", "db")
        elif heading.is_variable and not quantity:
            variables[position] = heading
        elif quantity and not chosen:
            traces[position] = heading, quantity
        elif not chosen:
            others.append(heading)
    if not traces:
        raise NoPatternError(
            f"this report holds no pattern: {_listed(others or parsed)} is no level "
            f"in each direction; {_EXPORT}. If a gain in dB was renamed, "
            "name it with the reader option gain_column="
        )
    if unread := [one for one in others if _FAR_FIELD.search(one.name)]:
        warn(
            f"{name}: {_listed(unread)} is not understood, and is passed over; say so "
            f"with the reader option ignore={sorted({one.name for one in unread})!r}"
        )
    return variables, traces


def _check_is_pattern(patterns: list[Pattern], name: str, read: list[Heading]) -> None:
    if not patterns:
        raise NoPatternError(
            f"this report holds no level that can be drawn, only {_listed(read)}; add "
            "dB(GainTotal), or the magnitudes of rETheta and rEPhi, and export it again"
        )
    if len(patterns) > 1 and all(len(one.theta) == 1 for one in patterns):
        if len({str(one.metadata) for one in patterns}) > 1:
            raise NoPatternError(
                f"this report holds no pattern, only one direction of each design; "
                f"{_EXPORT}"
            )
        warn(
            f"{name} holds no pattern, only one direction at each frequency, which "
            f"plot_sweep draws. For a pattern, {_EXPORT}"
        )


_NO_NUMBER = re.compile(r"(?:[-+]?(?:nan(?:\(\w+\))?|1\.#(?:ind|qnan)0*))?", re.I)


class Cells(NamedTuple):
    """The numbers, NaN where a cell is empty. A Variation is an index into `texts`."""

    values: Floats
    lines: Indices
    texts: list[str]


def read_cells(
    lines: Lines, header: Header, used: Collection[int], remarks: Collection[int]
) -> Cells:
    """Return the cells at the positions `used`. Only `remarks` may hold text."""
    parser = _Parser(header, used, remarks)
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
    return Cells(np.concatenate(blocks), np.concatenate(numbers), list(parser.texts))


class _Parser:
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
        rows = (self._cells(one, line) for one in self._recent)
        earlier = [row[-1] for row in rows if len(row) == self._width]
        shortest = min(map(len, earlier), default=0)
        # HFSS drops trailing zeros, so one digit fewer is no sign.
        is_short = shortest > 5 and len(cells[-1]) < shortest - 2
        return is_short or is_shortened(cells[-1], earlier)

    def _cells(self, line: bytes, number: int) -> list[str]:
        cells = split_cells(
            normalized(line).strip("\x1a"), self._header.separator, number
        )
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


_ANGLES = ("theta", "phi")


class Sweeps:
    """The variables of a report, from its columns, its headings or its Variation."""

    def __init__(
        self,
        name: str,
        header: Header,
        cells: Cells,
        variables: dict[int, Heading],
        fixed: dict[str, float | None],
        frequency_unit: str | None,
    ) -> None:
        if frequency_unit is not None and str(frequency_unit).lower() not in HERTZ:
            raise no_such("frequency_unit", frequency_unit, ("Hz", "kHz", "MHz", "GHz"))
        self._name, self._header, self._cells = name, header, cells
        self._fixed, self._frequency_unit = fixed, frequency_unit
        self._headings = variables
        self._columns = {at: cells.values[:, at] for at in variables}
        angles = [at for at, one in variables.items() if _role(one.name) in _ANGLES]
        if not angles:
            raise NoPatternError(
                "this report holds no pattern, as it sweeps neither Theta nor Phi; "
                "plot a Theta-Phi sphere against one, and export that. "
                "If it was edited, name its columns with format='csv'"
            )
        self._columns |= {at: self._degrees(at) for at in angles}
        self._drop_results(angles)
        warn_if_ragged(name, self._columns[angles[0]], self._columns[angles[-1]])

    def _degrees(self, position: int) -> Floats:
        heading, values = self._headings[position], self._columns[position]
        unit = (heading.unit or "").lower()
        if unit.startswith("rad"):
            return from_radians(values)
        if not (
            unit.startswith(("deg", "°")) if unit else not look_like_radians(values)
        ):
            raise ParseError(
                f"the unit of {heading.text[:80]!r} is unknown; head the column "
                f"'{heading.name} [deg]' or '{heading.name} [rad]'",
                self._header.line,
            )
        return values.round(6) + 0.0

    def _drop_results(self, angles: list[int]) -> None:
        """Drop output variables, remarks and row numbers, which look like designs.

        Designs share their directions, so they are no more than a direction's repeats.
        """
        _, ranks = numbered(self._key(angles, slice(None)))
        repeats = np.bincount(ranks).max()
        for position, heading in self._headings.items():
            if _role(heading.name) not in SWEEPS.values():
                count = len(np.unique(self._columns[position]))
                is_placed_so = position > angles[-1] or count == len(ranks)
                is_text = np.isnan(self._columns[position]).all()
                if is_text or (count > repeats and is_placed_so):
                    del self._columns[position]

    def _key(self, positions: list[int], rows: Any) -> Any:
        """Return one number for each combination of some columns' values."""
        key = np.zeros(len(self._cells.lines), int)[rows]
        for position in positions:
            ranks = numbered(self._cells.values[rows, position])[1]
            key = numbered(key * len(key) + ranks)[1]
        return key

    def traces(
        self, position: int, heading: Heading, slot: Any, values: Floats
    ) -> Iterator[Trace]:
        """Yield a column's values for each design and frequency."""
        # A variable that is repeated before each trace belongs to the one that follows.
        order = sorted(self._columns, key=lambda at: at if at < position else -at)
        own = {_role(self._headings[at].name): at for at in order}
        filled = np.flatnonzero(~np.isnan(values))
        for at in own.values():
            if not (known := np.isfinite(self._columns[at][filled])).all():
                raise ParseError(
                    f"the column {self._headings[at].text[:80]!r} has no number here; "
                    "fill it in on every row",
                    int(self._cells.lines[filled[np.argmin(known)]]),
                )
        constant = [at for role, at in own.items() if role not in _ANGLES]
        key = self._key(constant + self._header.variation, filled)
        by_table = filled[np.argsort(key, kind="stable")]
        for rows in np.split(by_table, np.cumsum(np.bincount(key)))[:-1]:
            stated = self._stated(heading, constant, rows[0])
            theta, phi = (
                self._columns[own[role]][rows]
                if role in own
                else np.full(len(rows), self._angle(role, stated))
                for role in _ANGLES
            )
            design = sorted(i for i in stated.items() if i[0] not in SWEEPS.values())
            table = tuple(design), stated.get("frequency")
            yield Trace(table, slot, theta, phi, values[rows], self._cells.lines[rows])

    def _stated(self, heading: Heading, columns: list[int], row: int) -> dict[str, Any]:
        """Return a row's frequency and fixed angle as numbers, and the rest as text."""
        texts, line = dict(heading.settings), self._header.line
        for position in self._header.variation:
            texts |= settings(self._cells.texts[int(self._cells.values[row, position])])
            line = int(self._cells.lines[row])
        stated: dict[str, Any] = {}
        for name, text in texts.items():
            is_sweep = _role(name) in SWEEPS.values()
            stated[_role(name)] = (
                sweep_value(_role(name), text, line) if is_sweep else text
            )
        for position in columns:
            column, value = self._headings[position], self._columns[position][row]
            if _role(column.name) == "frequency":
                stated["frequency"] = in_hertz(value, self._unit_of_frequency(column))
            else:
                stated[column.name] = f"{value:.15g}{column.unit or ''}"
        return stated

    def _unit_of_frequency(self, column: Heading) -> str:
        unit = (column.unit or self._frequency_unit or "").lower()
        if unit not in HERTZ:
            raise ParseError(
                f"the column {column.text[:80]!r} names no unit of frequency; give it "
                "with the reader option frequency_unit='GHz' (or Hz, kHz, MHz)",
                self._header.line,
            )
        return unit

    def _angle(self, role: str, stated: dict[str, Any]) -> float:
        if role in stated:
            return float(stated[role])
        angle = self._fixed[role] = fixed_angle(self._name, role, self._fixed[role])
        return angle


def _role(name: str) -> str:
    return SWEEPS.get(name.lower(), name)
