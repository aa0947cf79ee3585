"""The grammar of a pattern row, and the parser for rows with any spacing."""

import functools
import re

import numpy as np

from ...errors import ParseError
from ..io.text import LINE_END, quoted
from .columns import EXPONENTS, GREATEST_EXPONENT, LEAST_EXPONENT, Columns

_BLANKS = rb"(?:[ \t]*,[ \t]*|[ \t]+)"
# Fortran lets a minus sign touch the field before it.
_GAP = rb"(?:" + _BLANKS + rb"|(?=-))"
# Two decimals, exactly: this is what shows a number to be whole.
_FIXED = rb"-?\d{0,5}\.\d\d"
# The ae6ty build prints the first gain with %g.
_ANY_NUMBER = rb"-?(?:\d+(?:\.\d*)?|\.\d+)(?:e[-+]\d+)?"
# Fortran drops the E from an exponent of three digits.
_MAGNITUDE = rb"\d?\.\d{3,8}(?:[Ee][-+]\d{2,3}|[-+]\d{3})"

ROW = re.compile(
    rb"[ \t]*(?P<theta>%(fixed)s)%(gap)s(?P<phi>%(fixed)s)"
    rb"%(gap)s(?P<gain1>%(any)s)%(gap)s(?P<gain2>%(fixed)s)%(gap)s(?P<total>%(fixed)s)"
    rb"%(gap)s(?P<ratio>\d?\.\d{3,8})%(gap)s(?P<tilt>%(fixed)s)"
    rb"(?:%(blanks)s(?P<sense>LINEAR|RIGHT|LEFT)|[ \t]*,(?=[ \t]*,))?"
    rb"%(blanks)s(?P<size1>%(size)s)%(gap)s(?P<phase1>%(fixed)s)"
    rb"%(blanks)s(?P<size2>%(size)s)%(gap)s(?P<phase2>%(fixed)s)[ \t,]*"
    % {
        b"fixed": _FIXED,
        b"gap": _GAP,
        b"blanks": _BLANKS,
        b"any": _ANY_NUMBER,
        b"size": _MAGNITUDE,
    }
)
_MAGNITUDE_PARTS = re.compile(rb"(\d?)\.(\d+)[Ee]?(.*)")
_FEW_ROWS_BYTES = 1000
_ALL_NINES = bytes.maketrans(b"012345678", b"9" * 9)
# Without points and parted at each E, a row is whole numbers. These are the ones
# that `Columns` holds; the sense may be missing, so the last count from the end.
_PARTED = bytes.maketrans(b",E", b"  ")
_WORDS = (0, 1, 4, -4, -1, -6, -3, -5, -2)


def split_rows(data: bytes) -> list[bytes]:
    """Return the lines of a run of rows, without their ends."""
    lines = LINE_END.split(data) if b"\r\r" in data else data.splitlines()
    return lines if lines[-1] else lines[:-1]


def magnitude_parts(text: bytes) -> tuple[int, int, int]:
    """Return a printed magnitude's mantissa, exponent and count of decimals."""
    whole, decimals, exponent = _MAGNITUDE_PARTS.findall(text)[0]
    return int(whole + decimals), int(exponent) - len(decimals), len(decimals)


def parse(data: bytes, first_line: int) -> Columns:
    """Return the numbers of some rows, or raise `ParseError` at the first bad one."""
    if len(data) > _FEW_ROWS_BYTES and (numbers := _parse_together(data)) is not None:
        return numbers
    return parse_each(data, first_line)


def _parse_together(data: bytes) -> Columns | None:
    """Return the numbers of sound rows whose fields all stand apart, or else None."""
    # The grammar treats all digits alike, and rows that differ only in them are many.
    shapes = set(split_rows(data.translate(_ALL_NINES)))
    if len(kinds := set(map(_decimals, shapes))) > 1 or not (decimals := kinds.pop()):
        return None
    lines = split_rows(data.translate(_PARTED, b"."))
    try:
        numbers = np.loadtxt(lines, np.int32, None, usecols=_WORDS, ndmin=2).T
    except ValueError:
        return None
    exponents = numbers[EXPONENTS]
    exponents -= np.array(decimals)[:, None]
    is_sound = LEAST_EXPONENT <= exponents.min() <= exponents.max() <= GREATEST_EXPONENT
    return np.ascontiguousarray(numbers) if is_sound else None


@functools.lru_cache(maxsize=1 << 13)
def _decimals(shape: bytes) -> tuple[int, ...] | None:
    """Return how many decimals each magnitude has, if the row is of the usual kind."""
    if b"9-" in shape or not (row := ROW.fullmatch(shape)):
        return None
    sizes = row.group("size1", "size2")
    if not all(b"E" in size for size in sizes):
        return None
    return tuple(size.index(b"E") - size.index(b".") - 1 for size in sizes)


def parse_each(data: bytes, first_line: int) -> Columns:
    """Return what `parse` does, row by row."""
    rows = []
    for number, line in enumerate(split_rows(data), first_line):
        if (row := ROW.fullmatch(line)) is None:
            raise damaged(line, number)
        fixed = b" ".join(row.group("theta", "phi", "total", "phase1", "phase2"))
        mantissas, exponents, _ = zip(
            magnitude_parts(row["size1"]), magnitude_parts(row["size2"]), strict=True
        )
        if min(exponents) < LEAST_EXPONENT or max(exponents) > GREATEST_EXPONENT:
            raise damaged(line, number)
        hundredths = map(int, fixed.replace(b".", b"").split())
        rows.append((*hundredths, *mantissas, *exponents))
    return np.array(rows, np.int32).T


def damaged(line: bytes, number: int) -> ParseError:
    """Return the error for a line that should have been a row."""
    cause = "a number overflowed its column" if b"**" in line else "damaged pattern row"
    return ParseError(
        f"{cause}: {quoted(line)}. Mend or delete the line, or run the solver again",
        number,
    )
