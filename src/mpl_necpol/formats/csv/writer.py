"""Patterns to CSV rows, which the ``csv`` reader takes back."""

from collections.abc import Sequence
from functools import partial
from typing import IO

import numpy as np

from ...model.arrays import Floats
from ...model.farfield import below_horizon, has_phase, if_known, is_either_hand
from ...model.pattern import Pattern
from ...model.polarization.components import TOTAL, BasisLike, Component, resolve
from ..io.progress import tracked

extensions = (".csv", ".txt")

# Exports are in users' hands: these headings must stay readable.
_LEADING = (
    "table,frequency_hz,gain_type,over_ground,theta_deg,phi_deg,total_db,"
    "e_theta_mag,e_theta_phase_deg,e_phi_mag,e_phi_phase_deg"
)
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
    # Data without phase has only its own gains, so those are always written.
    stored = {name: Component(name) for pattern in patterns for name in pattern.gains}
    if any(p.e_theta is not None and not has_phase(p) for p in patterns):
        stored |= {c.name: c for c in resolve(["linear", "circular"], 0)}
    asked = {c.name: c for c in resolve(basis, copol_angle) if c != TOTAL}
    components = asked | stored | asked
    phased = [
        c
        for c in (components.values() if phases else ())
        if any(_phase(pattern, c) is not None for pattern in patterns)
    ]
    has_cases = len({pattern.case for pattern in patterns}) > 1
    headings = [_LEADING, *(f"{name}_db" for name in components), "axial_ratio_db"]
    headings += [f"{c.name}_phase_deg" for c in phased] + ["case"] * has_cases
    stream.write(",".join(headings).encode() + b"\n")

    count = sum(len(pattern.theta) for pattern in patterns)
    with tracked("writing", count, "rows") as advance:
        for index, pattern in enumerate(patterns):
            values = _columns(pattern, list(components.values()))
            values += [_phase(pattern, c) for c in phased]
            frequency = "" if pattern.frequency is None else f"{pattern.frequency:.15g}"
            cells = [str(index), frequency, pattern.gain_type, str(pattern.over_ground)]
            cells += ["" if column is None else _NUMBER for column in values]
            row = ",".join(cells + [str(pattern.case)] * has_cases) + "\n"
            matrix = np.column_stack(
                [column for column in values if column is not None]
            )
            if not pattern.over_ground:  # no column can say where a turned ground is
                matrix[below_horizon(pattern), 2:] = np.nan
            for start in range(0, len(matrix), _ROWS_AT_ONCE):
                part = matrix[start : start + _ROWS_AT_ONCE]
                stream.write((row * len(part) % tuple(part.ravel().tolist())).encode())
                advance(len(part))


def _columns(pattern: Pattern, components: Sequence[Component]) -> list[Floats | None]:
    """Return the columns from θ to the axial ratio; None for one that is unknown."""
    columns = [pattern.theta, pattern.phi, if_known(pattern.gain)]
    for field in (pattern.e_theta, pattern.e_phi):
        if field is None or not has_phase(pattern):
            columns += [None, None]
        else:
            columns += [np.abs(field), np.angle(field, True)]
    for component in components:
        is_known = not is_either_hand(pattern, component)
        columns.append(if_known(partial(pattern.gain, component)) if is_known else None)
    return [*columns, if_known(pattern.axial_ratio)]


def _phase(pattern: Pattern, component: Component) -> Floats | None:
    return if_known(lambda: np.angle(pattern.field(component), deg=True))
