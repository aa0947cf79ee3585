"""Patterns as the columns of a table: our CSV, or a DataFrame."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np

from ..errors import missing_extra
from .arrays import Floats
from .farfield import ArrayField, below_horizon, has_phase, if_known, is_either_hand
from .polarization.components import TOTAL, BasisLike, Component, resolve

# Exports are in users' hands: these headings must stay readable.
OF_A_TABLE = ("table", "frequency_hz", "gain_type", "over_ground")
_LEADING = (
    *("theta_deg", "phi_deg", "total_db"),
    *("e_theta_mag", "e_theta_phase_deg", "e_phi_mag", "e_phi_phase_deg"),
)


class Columns:
    """The columns that have a value for each direction of some patterns."""

    def __init__(
        self,
        patterns: Sequence[ArrayField],
        basis: BasisLike,
        copol_angle: float,
        phases: bool,
    ) -> None:
        # Data without phase has only its own gains, so those are always written.
        stored = {
            name: Component(name) for pattern in patterns for name in pattern.gains
        }
        if any(p.e_theta is not None and not has_phase(p) for p in patterns):
            stored |= {c.name: c for c in resolve(["linear", "circular"], 0)}
        asked = {c.name: c for c in resolve(basis, copol_angle) if c != TOTAL}
        self._components = list((asked | stored | asked).values())
        self._phased = [
            c
            for c in (self._components if phases else ())
            if any(_phase(pattern, c) is not None for pattern in patterns)
        ]
        self.headings = [*_LEADING, *(f"{c.name}_db" for c in self._components)]
        self.headings += [
            "axial_ratio_db",
            *(f"{c.name}_phase_deg" for c in self._phased),
        ]

    def of(self, pattern: ArrayField) -> list[Floats | None]:
        """Return a pattern's values under each heading; None where it has none."""
        values = [if_known(pattern.gain)]
        for field in (pattern.e_theta, pattern.e_phi):
            if field is None or not has_phase(pattern):
                values += [None, None]
            else:
                values += [np.abs(field), np.angle(field, True)]
        for component in self._components:
            is_known = not is_either_hand(pattern, component)
            values.append(
                if_known(partial(pattern.gain, component)) if is_known else None
            )
        values.append(if_known(pattern.axial_ratio))
        values += [_phase(pattern, component) for component in self._phased]
        # No column can say where a turned ground is.
        if not pattern.over_ground and (buried := below_horizon(pattern)).any():
            values = [v if v is None else np.where(buried, np.nan, v) for v in values]
        return [pattern.theta, pattern.phi, *values]


def _phase(pattern: ArrayField, component: Component) -> Floats | None:
    return if_known(lambda: np.angle(pattern.field(component), deg=True))


def as_dataframe(pattern: ArrayField, columns: Columns) -> Any:
    """Return a pattern as a pandas DataFrame."""
    try:
        import pandas as pd
    except ImportError:
        raise missing_extra("to_dataframe", "pandas", "pandas") from None
    own = 0, pattern.frequency, pattern.gain_type, pattern.over_ground
    pairs = zip(
        (*OF_A_TABLE, *columns.headings), (*own, *columns.of(pattern)), strict=True
    )
    return pd.DataFrame(
        {name: np.nan if value is None else value for name, value in pairs}
    )
