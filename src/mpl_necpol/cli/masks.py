"""The small CSV that ``--mask`` takes."""

import csv
import math
import re

from .. import Mask, NecPolError, ParseError
from ..formats.io.opening import open_source
from ..formats.io.text import decoded

_COLUMNS = ("angle", "lower", "upper")
_MAX_BYTES = 1 << 20
_ADVICE = "a mask has the columns angle, lower and upper, in degrees and dB"


def read_mask(path: str) -> Mask:
    """Return the mask in a file. An empty cell is no limit."""
    with open_source(path) as opened:
        if len(data := opened.stream.read(_MAX_BYTES + 1)) > _MAX_BYTES:
            raise ParseError(f"this is too large for a mask; {_ADVICE}")
        rows = _rows(decoded(data))
        names: list[str] = list(_COLUMNS)
        if rows and rows[0][1][0][:1].isalpha():
            line, headings = rows.pop(0)
            names = [_name(heading, line) for heading in headings if heading]
            if "angle" not in names or len(set(names)) < len(names):
                raise ParseError(_ADVICE, line)
        columns: dict[str, list[float]] = {name: [] for name in names}
        for line, cells in rows:
            if len(cells) < len(names) or any(cells[len(names) :]):
                raise ParseError(f"expected {len(names)} cells; {_ADVICE}", line)
            for name, cell in zip(names, cells, strict=False):
                columns[name].append(_number(cell, line))
        if not rows:
            raise NecPolError(f"it has no rows; {_ADVICE}")
        return Mask(
            columns["angle"], lower=columns.get("lower"), upper=columns.get("upper")
        )


def _rows(text: str) -> list[tuple[int, list[str]]]:
    lines = [
        (number, line)
        for number, line in enumerate(text.splitlines(), 1)
        if line.strip(" \t,;") and not line.lstrip().startswith("#")
    ]
    separator = next((mark for mark in ";\t" if lines and mark in lines[0][1]), ",")
    return [
        (
            number,
            [cell.strip() for cell in next(csv.reader([line], delimiter=separator))],
        )
        for number, line in lines
    ]


def _name(heading: str, line: int) -> str:
    name, *unit = re.findall(r"[^\W_]+", heading.lower()) or [""]
    if name not in _COLUMNS or set(unit) - {"deg", "degrees", "db", "dbi", "dbic"}:
        raise ParseError(f"the column {heading!r} is unknown; {_ADVICE}", line)
    return str(name)


def _number(cell: str, line: int) -> float:
    try:
        return float(cell.replace(",", ".").replace("−", "-")) if cell else math.nan
    except ValueError:
        raise ParseError(f"{cell[:40]!r} is not a number; {_ADVICE}", line) from None
