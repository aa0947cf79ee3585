"""The writer of Ansys HFSS far-field files (.ffd)."""

from collections.abc import Sequence
from typing import IO

from ...model.pattern import Pattern
from ..io import spheres
from ..io.levels import volts_to_dbi

extensions = (".ffd",)

_FORMAT = "an HFSS .ffd file"


def write(
    stream: IO[bytes], patterns: Sequence[Pattern], *, step: float | None = None
) -> None:
    """Write the whole sphere at each frequency, as peak r·E in volts for 1 W.

    Parameters
    ----------
    stream : binary file
    patterns : list of Pattern
    step : float, optional
        Degrees in θ and φ. By default, the source's own.
    """
    tables = spheres.one_a_frequency(patterns, _FORMAT)
    grids = spheres.on_one_grid(tables, _FORMAT, step)
    volts = 10 ** (-volts_to_dbi(1) / 20)
    stream.write(f"0 180 {len(grids[0].theta)}\n0 360 {len(grids[0].phi)}\n".encode())
    if tables[0].frequency is not None:
        stream.write(f"Frequencies {len(tables)}\n".encode())
    for table, grid in zip(tables, grids, strict=True):
        if table.frequency is not None:
            stream.write(f"Frequency {table.frequency:.15g}\n".encode())
        spheres.write_fields(stream, volts * grid.fields)
