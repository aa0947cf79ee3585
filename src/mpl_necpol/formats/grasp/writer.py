"""The writer of TICRA GRASP spherical cuts (.cut)."""

from collections.abc import Sequence
from typing import IO, NamedTuple

import numpy as np

from ...errors import SelectionError
from ...model.arrays import Complexes, Floats
from ...model.farfield import display_name
from ...model.frequency import as_text
from ...model.pattern import Pattern
from ..io import export_grid
from ..io.opening import base_name
from ..io.writing import one_line
from .cut import CONICAL, POLAR
from .fields import THETA_PHI

extensions = (".cut",)

_FORMAT = "a GRASP .cut file"
_LONGEST_TEXT = 132


class _Cut(NamedTuple):
    kind: int
    constant: float
    angles: Floats
    fields: Complexes


def write(
    stream: IO[bytes],
    patterns: Sequence[Pattern],
    *,
    step: float | None = None,
    comment: str | None = None,
) -> None:
    """Write Eθ and Eφ as roots of the gain, in one set of cuts for each frequency.

    Parameters
    ----------
    stream : binary file
    patterns : list of Pattern
    step : float, optional
        Degrees in θ and φ. By default, the source's own.
    comment : str, optional
        What ends each cut's line of text. By default, the source's name.
    """
    tables = export_grid.one_per_frequency(patterns, _FORMAT)
    sets = _sets(tables, step)
    if len({tuple(cut[:2] for cut in cuts) for cuts in sets}) > 1:
        raise SelectionError(
            f"{_FORMAT} needs the same cuts at each frequency, but those of "
            f"{display_name(tables[0])} differ; choose one with frequency="
        )
    for table, cuts in zip(tables, sets, strict=True):
        text = _text(table, comment)
        for kind, constant, angles, fields in cuts:
            start, increment = angles[0] + 0.0, export_grid.even_step(angles)
            stream.write(
                f"{text}\n{start: .10E} {increment: .10E} {len(angles)} "
                f"{constant + 0.0: .10E} {THETA_PHI} {kind} 2\n".encode()
            )
            export_grid.write_fields(stream, fields)


def _text(table: Pattern, comment: str | None) -> str:
    # python-graspfile needs GRASP's first word, and takes seven words for a header.
    text = f"Field data in cuts, as {table.gain_type} in dBi"
    if table.frequency:
        text += f", at {as_text(table.frequency)}"
    name = base_name(table.name or "") if comment is None else comment
    return one_line(f"{text}: {name}" if name else text, _LONGEST_TEXT)


def _sets(tables: list[Pattern], step: float | None) -> list[list[_Cut]]:
    try:
        grids = export_grid.on_even_grid(tables, _FORMAT, step, whole=False)
    except export_grid.PartialError:
        if step is not None:
            raise
        return list(map(_own_cuts, tables))
    return [
        [_Cut(POLAR, plane, theta, fields[:, at]) for at, plane in enumerate(phi[:-1])]
        for theta, phi, fields in grids
    ]


def _own_cuts(table: Pattern) -> list[_Cut]:
    """Return a table that is less than a sphere, as the planes or cones that it has."""
    fields = export_grid.gain_scaled_fields(table)
    kinds = (POLAR, table.phi, table.theta), (CONICAL, table.theta, table.phi)
    for kind, fixed, varying in kinds:
        cuts = []
        for constant in np.unique(fixed):
            rows = np.flatnonzero(fixed == constant)
            angles, first = np.unique(varying[rows], return_index=True)
            if not export_grid.even_step(angles) or np.isnan(fields[rows]).any():
                break
            cuts.append(_Cut(kind, constant, angles, fields[rows[first]]))
        else:
            return cuts
    raise SelectionError(
        f"{_FORMAT} needs planes or cones in even steps and without gaps, which "
        f"{display_name(table)} lacks; export pattern.resampled(theta, phi), on angles "
        "that it covers"
    )
