"""From a report's blocks to patterns."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import BinaryIO

from ...errors import NoPatternError, ParseError, warn
from ...model.farfield import adopt
from ...model.frequency import listed
from ...model.pattern import Pattern
from ..io.text import warn_cut_off
from .report import SCATTERING, Report, Table, restored
from .rows import Columns, Values, decode, parse_fixed, parse_general
from .scanner import BANNER, STRUCTURE, UNITS_LINE, Block, last_line

# A call into numpy costs as much as 500 rows, so small tables are parsed together.
_BATCH_ROWS = 6000


def can_read(name: str, head: bytes) -> bool:
    """Return whether the file has NEC's banner, first section or table header."""
    signs = (
        (b"ELECTROMAGNETICS", BANNER),
        (b"SPECIFICATION", STRUCTURE),
        (b"RATIO", UNITS_LINE),
    )
    return any(last_line(head, word, line) for word, line in signs)


def read(
    stream: BinaryIO, *, wanted: Callable[[float | None], bool] | None = None
) -> list[Pattern]:
    """Return every wanted table, with any conversion undone."""
    return read_patterns(Report(stream, wanted or (lambda hertz: True)))


def read_patterns(report: Report) -> list[Pattern]:
    """Walk a report, and return its wanted tables."""
    parser = _Parser()
    try:
        for piece in report:
            if isinstance(piece, Block) and report.tables[-1].wanted:
                parser.add(report.tables[-1], piece)
    except ParseError:
        parser.parse_waiting()  # an earlier row may be the first fault
        raise
    parser.decode()

    tables = [table for group, _ in parser.done for table in group]
    if len(_radiating(report)) < len(report.tables):
        lines = _line_numbers(
            table for table in report.tables if table.solution.setup.scatters
        )
        warn(
            f"{report.name}: each table that starts at line {lines} is left out: "
            + SCATTERING
        )
    if report.cut_off_at and tables:
        warn_cut_off(report.name, report.cut_off_at)
    if tables:
        report.warn_if_stopped("tables")
    if faulty := {table.solution.frequency for table in tables if table.negative_power}:
        warn_of_power(report.name, sorted(filter(None, faulty)))
    _warn_of_fields(report.name, tables)
    return [
        pattern for done in parser.done for pattern in _patterns(report.name, *done)
    ]


def survey(stream: BinaryIO) -> list[tuple[float | None, int]]:
    """Return each table's frequency and case. No row is parsed."""
    report = Report(stream, lambda hertz: False)
    for _ in report:
        pass
    return [
        (table.solution.frequency, table.solution.case) for table in _radiating(report)
    ]


def _radiating(report: Report) -> list[Table]:
    if tables := [
        table for table in report.tables if not table.solution.setup.scatters
    ]:
        return tables
    raise NoPatternError(SCATTERING)


def parse_blocks(blocks: Sequence[Block]) -> Columns | None:
    """Return the numbers of blocks of one layout by the fast path, if it takes them."""
    if (layout := blocks[0].layout) is None:
        return None
    joined = (
        b"".join(block.data for block in blocks) if len(blocks) > 1 else blocks[0].data
    )
    return parse_fixed(joined, layout)


class _Parser:
    """Parses blocks in batches, and decodes whole tables in groups."""

    def __init__(self) -> None:
        self.done: list[tuple[list[Table], Values]] = []
        self._waiting: list[tuple[Table, Block]] = []
        self._waiting_rows = 0
        self._parsed: list[Columns] = []
        self._tables: list[Table] = []

    def add(self, table: Table, block: Block) -> None:
        if not self._tables or table is not self._tables[-1]:
            if self._parsed:
                self.decode()
            self._tables.append(table)
        if self._waiting and block.layout is not self._waiting[0][1].layout:
            self.parse_waiting()
        self._waiting_rows += block.rows
        if self._waiting_rows < _BATCH_ROWS:
            block = Block(bytes(block.data), block.line, block.rows, block.layout)
        elif block.rows >= _BATCH_ROWS:
            self.parse_waiting()  # or the large block would be copied to join them
            self._waiting_rows = block.rows
        self._waiting.append((table, block))
        if self._waiting_rows >= _BATCH_ROWS:
            self.parse_waiting()

    def parse_waiting(self) -> None:
        waiting, self._waiting, self._waiting_rows = self._waiting, [], 0
        if not waiting:
            return
        together = parse_blocks([block for _, block in waiting])
        if together is not None:
            self._parsed.append(together)
        start = 0
        for table, block in waiting:
            if together is None:
                numbers = parse_general(bytes(block.data), block.line)
                self._parsed.append(numbers)
            else:
                numbers = together[:, start : (start := start + block.rows)]
            table.add_evidence(block, numbers)

    def decode(self) -> None:
        self.parse_waiting()
        self.done.append((self._tables, decode(self._parsed)))
        self._parsed, self._tables = [], []


def _patterns(name: str, tables: list[Table], values: Values) -> Iterator[Pattern]:
    """Yield the patterns of tables whose rows were decoded together."""
    start = 0
    for table in tables:
        rows = slice(start, start := start + table.rows)
        e_theta, e_phi = values.e_theta[rows], values.e_phi[rows]
        if convention := table.convention:
            e_theta, e_phi = restored(e_theta, e_phi, convention)
            e_theta.flags.writeable = e_phi.flags.writeable = False
        # The row grammar has done the constructor's checks, so its copies are spared.
        yield adopt(
            Pattern,
            theta=values.theta[rows],
            phi=values.phi[rows],
            e_theta=e_theta,
            e_phi=e_phi,
            total_db=values.total_db[rows],
            gains={},
            frequency=table.solution.frequency,
            case=table.solution.case,
            gain_type=table.gain_type,
            over_ground=table.over_ground,
            name=name,
            metadata=table.metadata,
            _has_ground_loss=table.has_ground_loss,
            _line=table.line,
            _range_factor=table.range_factor,
        )


def _line_numbers(tables: Iterable[Table]) -> str:
    lines = [str(table.line) for table in tables]
    return ", ".join(lines[:5] + ["..."] * (len(lines) > 5))


def warn_of_power(name: str, band: Sequence[float]) -> None:
    """Say that the sources receive power at some frequencies."""
    warn(
        f"{name} has a negative input resistance"
        + (f" at {listed(band)}" if band else "")
        + ", so NEC gives no true gain there. The model is at fault: look for "
        "wires that overlap, segments too short or thick, and negative loads"
    )


def _warn_of_fields(name: str, tables: list[Table]) -> None:
    unmarked = [table for table in tables if not table.marked_convention]
    if lines := _line_numbers(table for table in unmarked if table.convention):
        warn(
            f"{name} was converted to left- and right-hand fields by the paper's "
            "script or the like; Eθ and Eφ are restored in each table that starts at "
            f"line {lines}"
        )
    if lines := _line_numbers(
        table for table in unmarked if table.evidence.shows_neither
    ):
        warn(
            f"{name} has fields that contradict its axial ratio and tilt, in each "
            f"table that starts at line {lines}. Trust only the total gain there, and "
            "run the solver again"
        )
