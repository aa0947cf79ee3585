"""Patterns to CSV rows, which the ``csv`` reader takes back."""

from collections.abc import Sequence
from typing import IO

import numpy as np

from ...model.columns import OF_A_TABLE, Columns
from ...model.pattern import Pattern
from ...model.polarization.components import BasisLike
from ..io.progress import tracked

extensions = (".csv", ".txt")

_NUMBER = "%.12g"
_ROWS_AT_ONCE = 1 << 13


def write(
    stream: IO[bytes],
    patterns: Sequence[Pattern],
    *,
    basis: BasisLike = "circular",
    copol_angle: float = 0,
    phases: bool = False,
) -> None:
    """Write one row for each direction. A cell that the data lacks is empty."""
    columns = Columns(patterns, basis, copol_angle, phases)
    has_cases = len({pattern.case for pattern in patterns}) > 1
    headings = [*OF_A_TABLE, *columns.headings, *["case"] * has_cases]
    stream.write(",".join(headings).encode() + b"\n")

    count = sum(len(pattern.theta) for pattern in patterns)
    with tracked("writing", count, "rows") as advance:
        for index, pattern in enumerate(patterns):
            values = columns.of(pattern)
            frequency = "" if pattern.frequency is None else f"{pattern.frequency:.15g}"
            cells = [str(index), frequency, pattern.gain_type, str(pattern.over_ground)]
            cells += ["" if column is None else _NUMBER for column in values]
            row = ",".join(cells + [str(pattern.case)] * has_cases) + "\n"
            matrix = np.column_stack(
                [column for column in values if column is not None]
            )
            for start in range(0, len(matrix), _ROWS_AT_ONCE):
                part = matrix[start : start + _ROWS_AT_ONCE]
                stream.write((row * len(part) % tuple(part.ravel().tolist())).encode())
                advance(len(part))
