"""The reader of MMANA-GAL's table of angles and gains."""

import re
from collections.abc import Iterator
from typing import BinaryIO

import numpy as np

from ..errors import warn
from ..model.arrays import Floats
from ..model.geometry.directions import fold
from ..model.pattern import Pattern
from ..model.polarization.vectors import power_sum
from ..model.sampling.weights import least_average
from .io.conventions import check_switch, warn_if_ragged
from .io.rows import Lines, parse_row, read_rows
from .io.text import first_lines, normalized

from_solver = True

# A spreadsheet may have moved the columns, or dropped the total.
_COLUMNS = ("ZENITH(DEG)", "AZIMUTH(DEG)", "VERT(DBI)", "HORI(DBI)")
_MOST_TITLE_LINES = 40
_NO_FIELD_DB = -999
# A real ground leaves about -160 dBi on the horizon.
_HORIZON_DB = -100
# An antenna and its image in a perfect ground average 2.
_MOST_AVERAGE = 1.4
_SAME_DB = 0.1


def can_read(name: str, head: bytes) -> bool:
    """Return whether one of the first lines is MMANA's heading."""
    return any(map(_names, first_lines(head, _MOST_TITLE_LINES)))


def read(stream: BinaryIO, *, over_ground: bool | None = None) -> Iterator[Pattern]:
    """Yield the table, in dBi.

    Parameters
    ----------
    stream : binary file
    over_ground : bool, optional
        Whether the model had a ground. The file doesn't say, and prints meaningless
        gains under one. By default it is told from the gains.
    """
    if over_ground is not None:
        check_switch("over_ground", over_ground)
    lines, case, has_begun = Lines(stream), 0, False
    while line := lines.next():
        if not (names := _names(normalized(line))):
            if has_begun or parse_row(line, 2):
                raise lines.expected("MMANA's heading, or a row under it", line)
            continue
        has_begun = True
        rows = read_rows(lines, len(names), f"a row of {len(names)} numbers")
        if not len(rows):
            continue
        columns = dict(zip(names, rows.T, strict=True))
        for key in ("VERT(DBI)", "HORI(DBI)", "TOTAL(DBI)") & columns.keys():
            columns[key][columns[key] <= _NO_FIELD_DB] = -np.inf
        theta, phi, vertical, horizontal = (columns[key] for key in _COLUMNS)
        total = columns.get("TOTAL(DBI)", power_sum(vertical, horizontal))
        warn_if_ragged(lines.name, theta, phi)
        yield Pattern(
            theta,
            phi,
            total_db=total,
            gains={"theta": vertical, "phi": horizontal},
            gain_type="gain",
            over_ground=_has_ground(lines.name, theta, phi, total)
            if over_ground is None
            else over_ground,
            case=case,
        )
        case += 1


def _names(line: str) -> list[str]:
    """Return the names of the columns, if a line is MMANA's heading."""
    names = re.findall(r"[^,;\t()]+(?:\(\w*\))?", re.sub('[ "]', "", line.upper()))
    return names if set(_COLUMNS) <= set(names) else []


def _has_ground(name: str, theta: Floats, phi: Floats, total: Floats) -> bool:
    """Return whether the gains show a ground; warn where they leave it open."""
    directions = fold(theta, phi)
    above, level, below = (
        total[np.sign(directions.theta - 90) == side] for side in (-1, 0, 1)
    )
    is_null = bool(len(level) and level.max() < _HORIZON_DB)
    # In a single plane, the null may be that off the end of a wire.
    all_round = is_null and not directions.is_plane()
    if not len(below):
        return all_round
    excess = float(below.max()) - float(above.max(initial=-np.inf))
    # In free space, only an antenna with a mirror image has a null all round.
    if (all_round and abs(excess) > _SAME_DB) or (
        least_average(theta, phi, total) > _MOST_AVERAGE
    ):
        return True
    if is_null or (not len(level) and excess > _SAME_DB):
        found = (
            "has no field on the horizon, so a ground is assumed and the rows under "
            "it are left out"
            if is_null
            else "peaks below the horizon, where its rows are meaningless if the model "
            "had a ground; free space is assumed"
        )
        warn(
            f"{name} {found}. Say it with the reader option over_ground=<True or False>"
        )
    return is_null
