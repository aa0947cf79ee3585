"""What radio planners' formats share: compass bearings, and short rows typed by hand.

Their front, or north, is +x. A bearing runs clockwise seen from above, so it is −φ.
"""

import re
from pathlib import PurePath

import numpy as np

from ...errors import CutOffWarning, NecPolError, warn
from ...model.arrays import Floats
from .limits import check_directions
from .numbers import Lines, as_numbers
from .text import normalized

_STARTS_AS_NUMBER = re.compile(r'["\s,;]*[-+]?[.,]?\d')
_EMPTY_ROW = re.compile(rb'[\s,;"]*')


def phi_of(bearing: Floats, clockwise: bool = True) -> Floats:
    """Return the φ of a file's horizontal angles, from 0 to 360."""
    check_switch("clockwise", clockwise)
    return np.asarray((-bearing if clockwise else bearing) % 360)


def check_switch(name: str, given: object) -> None:
    """Refuse an option that is not true or false: the word "no" would count as true."""
    if given not in (True, False):
        raise NecPolError(f"{name} must be True or False, not {given!r}")


def extension(name: str) -> str:
    """Return a file's extension in small letters, whether or not it is gzipped."""
    return PurePath(name.lower().removesuffix(".gz")).suffix


def row_of(text: str, width: int) -> list[float] | None:
    """Return a line's numbers. A comma is a point, unless the columns need it."""
    return as_numbers(_with_blanks(text, width))


def _with_blanks(text: str, width: int) -> bytes:
    words = re.findall(r'[^\s;"]+', text.strip(", \t"))
    if len(words) == 1 and width > 1:
        words = words[0].split(",")
    return " ".join(word.rstrip(",").replace(",", ".") for word in words).encode()


def rows_of(lines: Lines, width: int, what: str, comment: str = "") -> Floats:
    """Return the rows up to the next line of text, as (rows, width)."""
    rows = []
    while line := lines.peek(comment.encode() or None):
        text = normalized(line).partition(comment or "\n")[0]
        if not (_STARTS_AS_NUMBER.match(text) or _EMPTY_ROW.fullmatch(line)):
            break
        lines.next()
        plain = _with_blanks(text, width)
        if (row := as_numbers(plain)) == []:
            continue
        if row is None or len(row) != width:
            raise lines.expected(what, line)
        if lines.ends_inside(plain, width):
            warn(
                CutOffWarning(
                    f"{lines.name} may be cut off inside its last number, {row[-1]:g}. "
                    "Copy it again or, if that is right, end the line"
                )
            )
        lines.remember(plain)
        rows.append(row)
        check_directions(len(rows), lines.number)
    return np.array(rows).reshape(-1, width)
