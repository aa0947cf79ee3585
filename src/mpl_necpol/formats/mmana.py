"""The reader of MMANA-GAL's table of angles and gains."""

import re
from collections.abc import Iterator
from typing import BinaryIO

import numpy as np

from ..errors import warn
from ..model.arrays import Floats
from ..model.geometry.directions import fold
from ..model.pattern import Pattern
from .io.angles import warn_if_ragged
from .io.bearings import check_switch
from .io.levels import least_average
from .io.sections import has_heading, sections
from .io.text import stream_name

_HEADING = re.compile(
    r"(?i)\W*ZENITH\W+DEG\W+AZIMUTH\W+DEG\W+VERT\W+dBi\W+HORI\W+dBi\W+TOTAL\W+dBi\W*$"
)
_NO_FIELD_DB = -999
# A real ground leaves about -160 dBi on the horizon.
_HORIZON_DB = -100
# An antenna and its image in a perfect ground average 2.
_MOST_AVERAGE = 1.4
_SAME_DB = 0.1


def can_read(name: str, head: bytes) -> bool:
    """Return whether one of the first lines is MMANA's heading."""
    return has_heading(head, _HEADING)


def read(stream: BinaryIO, *, over_ground: bool | None = None) -> Iterator[Pattern]:
    """Yield the table, in dBi.

    Parameters
    ----------
    stream : binary file
    over_ground : bool, optional
        Whether the model had a ground. The file doesn't say, and prints meaningless
        gains under one. By default it is told from the gains.
    """
    name = stream_name(stream)
    if over_ground is not None:
        check_switch("over_ground", over_ground)
    for case, section in enumerate(sections(stream, _HEADING)):
        section.check_width(5)
        theta, phi, *levels = section.rows.T
        vertical, horizontal, total = (
            np.where(level <= _NO_FIELD_DB, -np.inf, level) for level in levels
        )
        warn_if_ragged(name, theta, phi)
        yield Pattern(
            theta,
            phi,
            total_db=total,
            gains={"theta": vertical, "phi": horizontal},
            gain_type="gain",
            over_ground=_has_ground(name, theta, phi, total)
            if over_ground is None
            else over_ground,
            case=case,
        )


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
        warn(f"{name} {found}. Say it with the reader option over_ground=True or False")
    return is_null
