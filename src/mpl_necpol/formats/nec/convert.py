"""Copying a NEC report with left and right printed in the place of Eθ and Eφ."""

import re
from typing import IO, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...errors import NecPolError, ParseError, no_such
from ...model.arrays import Floats
from ...model.polarization import vectors
from ..io.discovery import find_reader
from ..io.opening import Opened
from .reader import can_read, parse_blocks
from .report import SCALES, Report, Table, mark_line
from .rows import (
    NO_FIELD,
    ROW,
    Columns,
    Layout,
    decode,
    magnitude_parts,
    parse_general,
    power_of_ten,
)
from .scanner import Block


def check_convention(convention: str) -> None:
    """Refuse an unknown convention."""
    if convention not in SCALES:
        raise no_such("convention", convention, SCALES)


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
            file.write(_rewrite_block(piece, report.tables[-1], convention))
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
    file.write(ending * (last_byte not in b"\r\n") + mark_line(convention) + ending)


def _rewrite_block(block: Block, table: Table, convention: str) -> bytes | bytearray:
    numbers, layout = parse_blocks([block]), block.layout
    if numbers is None:
        numbers, layout = parse_general(bytes(block.data), block.line), None
    table.add_evidence(block, numbers)
    new = circular(numbers, convention)
    rows = layout and _rewrite_fixed(block.data, layout, new)
    return rows or _rewrite_general(bytes(block.data), new)


Integers = NDArray[np.int64]

# Where NEC starts to print -999.99.
_WEAKEST_DB = -200
_ROW_AND_END = re.compile(rb"[^\r\n]+")


def _words(texts: list[str], kind: str) -> NDArray[Any]:
    return np.frombuffer("".join(texts).encode(), kind)


_TWO_DIGITS = _words([f"{number:02}" for number in range(100)], "<u2")
_WHOLE_PARTS = _words(
    [f"{sign}{number}".rjust(4) for sign in ("", "-") for number in range(1000)], "<u4"
)


class Circular(NamedTuple):
    """Left in row 0 and right in row 1. Phases and gains are in hundredths."""

    magnitudes: Floats
    phases: Integers
    gains: Integers | None


def circular(numbers: Columns, convention: str) -> Circular:
    """Return what a convention prints in place of Eθ and Eφ."""
    values = decode([numbers])
    fields = np.array(vectors.to_circular(values.e_theta, values.e_phi))
    magnitudes = np.abs(fields)
    # Adding zero makes -0 positive, so that no field has the phase 0, not 180.
    phases = np.rint(np.angle(fields + 0.0) * (18000 / np.pi)).astype(np.int64)
    gains = None
    if convention == "ieee":
        length = np.hypot(*magnitudes)
        share = magnitudes / np.where(length, length, 1)
        gain_db = values.total_db + vectors.decibels(share)
        gains = np.where(gain_db < _WEAKEST_DB, NO_FIELD, np.rint(gain_db * 100))
        gains = gains.astype(np.int64)
    return Circular(magnitudes * SCALES[convention], phases, gains)


def _scientific(magnitudes: Floats, decimals: Any) -> tuple[Integers, Integers]:
    """Return the mantissas, as whole numbers, and the exponents."""
    magnitudes = np.where(magnitudes < 1e-290, 0, magnitudes)
    exponents = np.floor(np.log10(np.where(magnitudes, magnitudes, 1))).astype(np.int64)
    scales = power_of_ten(decimals - exponents)
    mantissas = np.rint(magnitudes * scales).astype(np.int64)
    carried = mantissas >= 10 ** (decimals + 1)
    return np.where(carried, 10**decimals, mantissas), exponents + carried


def _rewrite_fixed(
    data: bytes | memoryview, layout: Layout, new: Circular
) -> bytearray | None:
    """Return rows of a fixed layout rewritten, or None if a number doesn't fit."""
    mantissas, exponents = _scientific(new.magnitudes, layout.decimals)
    if np.abs(exponents).max() > 99:
        return None
    if new.gains is not None and new.gains.max() > 99_999:
        return None
    rows = bytearray(data)

    def put(starts: Any, offset: int, values: NDArray[Any]) -> None:
        for start, column in zip(starts, values, strict=True):
            layout.column(rows, start + offset, values.dtype.str)[:] = column

    def put_hundredths(starts: Any, values: Integers) -> None:
        size = np.abs(values)
        whole = size // 100
        put(starts, 0, _WHOLE_PARTS.take(whole + 1000 * (values < 0)))
        put(starts, 5, _TWO_DIGITS.take(size - 100 * whole))

    digits = mantissas.astype(np.uint32)
    for offset in (*range(layout.decimals + 1, 1, -1), 0):
        tens = digits // 10
        put(layout.magnitudes, offset, (digits - 10 * tens + ord("0")).astype(np.uint8))
        digits = tens
    signs = np.where(exponents < 0, ord("-"), ord("+")).astype(np.uint8)
    put(layout.exponents, 1, signs)
    put(layout.exponents, 2, _TWO_DIGITS.take(np.abs(exponents)))
    put_hundredths(layout.phases, new.phases)
    if new.gains is not None:
        put_hundredths(layout.gains, new.gains)
    return rows


def _rewrite_general(data: bytes, new: Circular) -> bytes:
    """Return rows rewritten one by one, keeping whatever separates their numbers."""
    rows = [
        row
        for line in _ROW_AND_END.finditer(data)
        if (row := ROW.fullmatch(data, *line.span()))
    ]
    decimals = np.array([magnitude_parts(row["size1"])[2] for row in rows])
    mantissas, exponents = _scientific(new.magnitudes, decimals)

    pieces, position = [], 0
    for index, row in enumerate(rows):
        texts = {}
        for hand, suffix in enumerate("12"):
            digits = b"%0*d" % (int(decimals[index]) + 1, mantissas[hand, index])
            exponent = exponents[hand, index]
            texts["size" + suffix] = b"%s.%sE%+03d" % (digits[:1], digits[1:], exponent)
            texts["phase" + suffix] = b"%.2f" % (new.phases[hand, index] / 100)
            if new.gains is not None:
                texts["gain" + suffix] = b"%.2f" % (new.gains[hand, index] / 100)
        aligned = b"  " in row[0].strip() and b"\t" not in row[0]
        for name in sorted(texts, key=row.start):
            before = data[position : row.start(name)]
            kept = before.rstrip(b" ")
            least = 0 if kept.endswith((b",", b"\t")) else 1
            room = row.end(name) - position - len(kept) - len(texts[name])
            blanks = room if aligned else len(before) - len(kept)
            pieces += [kept, b" " * max(least, blanks), texts[name]]
            position = row.end(name)
    return b"".join([*pieces, data[position:]])
