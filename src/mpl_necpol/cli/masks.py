"""The table that ``--mask`` takes, read as any other is."""

import re

import numpy as np

from .. import Mask, ParseError
from ..formats.csv import layout, words
from ..formats.csv.columns import Plan
from ..formats.csv.headings import Column, parse_heading
from ..formats.csv.rows import RowReader, check_row_count
from ..formats.io.opening import open_source
from ..formats.io.workbooks import is_workbook, open_sheet

_LIMITS = {"lower": r"lower|\bmin", "upper": r"upper|\bmax"}
_ADVICE = "a mask has the columns angle, lower and upper, in degrees and dB"


def read_mask(path: str) -> Mask:
    """Return the mask in a file. An empty cell is no limit."""
    with open_source(path) as opened:
        if is_workbook(opened.head):
            opened = open_sheet(
                opened, None, lambda sheet: b"angle" in sheet.head.lower()
            )
        chunks = layout.text_chunks(opened.stream)
        first = next(chunks, layout.TextChunk("", 1, True))
        found, body = layout.find_table(first, chunks, _is_header, _ADVICE)
        columns = _columns(found)
        plan = Plan(found, {}, list(columns.values()), opened.name)
        reader = RowReader(plan, fewest_cells=columns["angle"].position + 1)
        batches = [batch for batch, _ in reader.batches(check_row_count(plan, body))]
        values = {
            name: np.concatenate([[], *(batch[column.position] for batch in batches)])
            for name, column in columns.items()
        }
        return Mask(
            values["angle"], lower=values.get("lower"), upper=values.get("upper")
        )


def _name(heading: str) -> str:
    """Return which of a mask's columns a heading names, if any."""
    column = parse_heading(heading)
    if column.role in ("angle", "theta", "phi"):
        return "angle" * (column.unit in ("", *words.DEGREES))
    limits = [name for name, mark in _LIMITS.items() if re.search(mark, heading, re.I)]
    is_in_db = column.unit in ("", "db", "dbi", "dbic")
    return limits[0] if len(limits) == 1 and is_in_db else ""


def _is_header(headings: list[str]) -> bool:
    names = set(map(_name, headings))
    return "angle" in names and not names.isdisjoint(_LIMITS)


def _columns(found: layout.Layout) -> dict[str, Column]:
    """Return the angle and the limits, by heading or else by position."""
    names = list(map(_name, found.headings))
    if not found.header_lines and len(names) > 2 and found.filled_positions()[-1] < 3:
        names = ["angle", *_LIMITS]
    elif (
        not _is_header(found.headings) or max(map(names.count, ("angle", *_LIMITS))) > 1
    ):
        raise ParseError(f"{_ADVICE}, each once", found.line)
    columns = {}
    for position, name in enumerate(names):
        heading = found.headings[position]
        is_index = (np.diff(found.numbers_in(position)) == 1).all()
        if name:
            role = "angle" if name == "angle" else "axial_ratio"  # which may be inf
            columns[name] = Column(role, scale="db", heading=heading, position=position)
        elif heading and not is_index and _LIMITS.keys() - set(names):
            # It may be a misspelt limit, without which a bad design would pass.
            cause = f"the column {heading!r} is unknown"
            raise ParseError(f"{cause}; {_ADVICE}", found.line)
    return columns
