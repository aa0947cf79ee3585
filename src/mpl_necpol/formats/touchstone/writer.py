"""The writer of Touchstone one-port files (.s1p)."""

from collections.abc import Sequence
from typing import IO

import numpy as np

from ...errors import SelectionError, warn
from ...model.pattern import Pattern
from ...model.runs.match import Z0, reflection
from ...model.runs.run import Run, driven_port, has_part, one_z0, run_name
from ..io.export_grid import write_rows
from ..io.opening import base_name
from ..io.writing import one_line

extensions = (".s1p",)


def write(
    stream: IO[bytes],
    patterns: Sequence[Pattern],
    *,
    run: Run,
    z0: Z0 = 50,
    port: int | None = None,
    comment: str | None = None,
) -> None:
    """Write S11 at each frequency, as its real and imaginary part.

    Parameters
    ----------
    stream : binary file
    patterns : list of Pattern
        Not needed.
    run : Run
    z0 : float or "file", default: 50
        The reference impedance in ohms.
    port : int, optional
        Which of several sources, counted from 0. The others stay on.
    comment : str, optional
        What ends the first line. By default, the source's name.
    """
    ports = run.impedance.shape[1]
    if port is None and ports > 1:
        raise SelectionError(
            f"a Touchstone .s1p file holds one port, but {run_name(run)} has {ports}; "
            "choose with the writer option port=0, or another. The others stay on"
        )
    index = driven_port(run, 0 if port is None else port)
    ohms = run.impedance[:, index]
    s11 = reflection(ohms, z0 := one_z0(run, z0, index))
    known = np.isfinite(s11)
    if not known.all():
        warn(
            f"{run_name(run)} has no impedance at {np.sum(~known)} of its {len(known)} "
            "frequencies, which are left out"
        )
    what = "S11" if ports == 1 else f"Active S11 of source {index}, with all {ports} on"
    if ports > 1 and has_part(run, "reference"):
        what = f"S11 of port {index}, with the others ended"
    name = base_name(run.name or "") if comment is None else comment
    text = one_line(f"{what}: {name}" if name else what)
    stream.write(f"! {text}\n# Hz S RI R {z0:.15g}\n".encode("ascii", "replace"))
    s11 = s11[known]
    write_rows(
        stream, "%.15g % .9E % .9E\n", np.c_[run.frequency[known], s11.real, s11.imag]
    )
