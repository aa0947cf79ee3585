"""Copying a NEC report with each block of rows rewritten."""

from typing import IO

from ...errors import NecPolError, ParseError, no_such
from ..io.discovery import find_reader
from ..io.opening import Opened
from . import conversion, general, rewriting
from .reader import can_read, parse_blocks
from .report import Report, Table
from .scanner import Block


def check_convention(convention: str) -> None:
    """Refuse an unknown convention."""
    if convention not in conversion.SCALES:
        raise no_such("convention", convention, conversion.SCALES)


def check_format(opened: Opened) -> None:
    """Refuse what is not NEC output, saying what it is instead."""
    if not can_read("", opened.head):
        format, _ = find_reader(opened, None)
        raise NecPolError(
            f"only NEC output can be converted, and this is a {format} file; "
            "export writes its left and right gains as CSV"
        )


def write(opened: Opened, file: IO[bytes], convention: str) -> None:
    """Write the converted report, piece by piece."""
    report = Report(opened.stream)
    file.write(opened.utf8_mark)
    last_byte, ending = b"", b"\n"
    for piece in report:
        if isinstance(piece, Block):
            file.write(_rewritten(piece, report.tables[-1], convention))
        else:
            file.write(piece.data)
        tail = bytes(piece.data[-2:])
        last_byte = tail[-1:]
        if last_byte in b"\r\n":
            ending = tail if tail == b"\r\n" else last_byte

    if report.cut_off_at:
        raise ParseError(
            "the file is cut off inside this row; delete the row to convert the rest, "
            "or run the solver again",
            report.cut_off_at,
        )
    if any(table.convention for table in report.tables):
        raise NecPolError(
            "it is already converted, and a second conversion would give wrong fields; "
            "convert the solver's own file, or plot this one as it is"
        )
    file.write(
        ending * (last_byte not in b"\r\n") + conversion.mark(convention) + ending
    )


def _rewritten(block: Block, table: Table, convention: str) -> bytes | bytearray:
    numbers, layout = parse_blocks([block]), block.layout
    if numbers is None:
        numbers, layout = general.parse(bytes(block.data), block.line), None
    table.weigh(block, numbers)
    new = rewriting.circular(numbers, convention)
    rows = layout and rewriting.in_layout(block.data, layout, new)
    return rows or rewriting.in_any_spacing(bytes(block.data), new)
