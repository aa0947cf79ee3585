"""Where each value of an HFSS report belongs: its design, frequency and direction."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ...errors import NoPatternError, ParseError, no_such
from ...model.arrays import Floats
from ...model.frequency import HERTZ, in_hertz
from ..io.angles import fixed_angle, from_radians, look_like_radians, warn_if_ragged
from ..io.traces import Trace, numbered
from .cells import Cells, Header
from .headings import SWEEPS, Heading, settings, sweep_value

_ANGLES = ("theta", "phi")


class Sweeps:
    """The variables of a report, from its columns, its headings or its Variation."""

    def __init__(
        self,
        name: str,
        header: Header,
        cells: Cells,
        variables: dict[int, Heading],
        fixed: dict[str, float | None],
        frequency_unit: str | None,
    ) -> None:
        if frequency_unit is not None and str(frequency_unit).lower() not in HERTZ:
            raise no_such("frequency_unit", frequency_unit, ("Hz", "kHz", "MHz", "GHz"))
        self._name, self._header, self._cells = name, header, cells
        self._fixed, self._frequency_unit = fixed, frequency_unit
        self._headings = variables
        self._columns = {at: cells.values[:, at] for at in variables}
        angles = [at for at, one in variables.items() if _role(one.name) in _ANGLES]
        if not angles:
            raise NoPatternError(
                "this report holds no pattern, as it sweeps neither Theta nor Phi; "
                "plot a Theta-Phi sphere against one, and export that. "
                "If it was edited, name its columns with format='csv'"
            )
        self._columns |= {at: self._degrees(at) for at in angles}
        self._drop_results(angles)
        warn_if_ragged(name, self._columns[angles[0]], self._columns[angles[-1]])

    def _degrees(self, position: int) -> Floats:
        heading, values = self._headings[position], self._columns[position]
        unit = (heading.unit or "").lower()
        if unit.startswith("rad"):
            return from_radians(values)
        if not (
            unit.startswith(("deg", "°")) if unit else not look_like_radians(values)
        ):
            raise ParseError(
                f"the unit of {heading.text[:80]!r} is unknown; head the column "
                f"'{heading.name} [deg]' or '{heading.name} [rad]'",
                self._header.line,
            )
        return values.round(6) + 0.0

    def _drop_results(self, angles: list[int]) -> None:
        """Drop output variables, remarks and row numbers, which look like designs.

        Designs share their directions, so they are no more than a direction's repeats.
        """
        _, ranks = numbered(self._key(angles, slice(None)))
        repeats = np.bincount(ranks).max()
        for position, heading in self._headings.items():
            if _role(heading.name) not in SWEEPS.values():
                count = len(np.unique(self._columns[position]))
                is_placed_so = position > angles[-1] or count == len(ranks)
                is_text = np.isnan(self._columns[position]).all()
                if is_text or (count > repeats and is_placed_so):
                    del self._columns[position]

    def _key(self, positions: list[int], rows: Any) -> Any:
        """Return one number for each combination of some columns' values."""
        key = np.zeros(len(self._cells.lines), int)[rows]
        for position in positions:
            ranks = numbered(self._cells.values[rows, position])[1]
            key = numbered(key * len(key) + ranks)[1]
        return key

    def traces(
        self, position: int, heading: Heading, slot: Any, values: Floats
    ) -> Iterator[Trace]:
        """Yield a column's values for each design and frequency."""
        # A variable that is repeated before each trace belongs to the one that follows.
        order = sorted(self._columns, key=lambda at: at if at < position else -at)
        own = {_role(self._headings[at].name): at for at in order}
        filled = np.flatnonzero(~np.isnan(values))
        for at in own.values():
            if not (known := np.isfinite(self._columns[at][filled])).all():
                raise ParseError(
                    f"the column {self._headings[at].text[:80]!r} has no number here; "
                    "fill it in on every row",
                    int(self._cells.lines[filled[np.argmin(known)]]),
                )
        constant = [at for role, at in own.items() if role not in _ANGLES]
        key = self._key(constant + self._header.variation, filled)
        by_table = filled[np.argsort(key, kind="stable")]
        for rows in np.split(by_table, np.cumsum(np.bincount(key)))[:-1]:
            stated = self._stated(heading, constant, rows[0])
            theta, phi = (
                self._columns[own[role]][rows]
                if role in own
                else np.full(len(rows), self._angle(role, stated))
                for role in _ANGLES
            )
            design = sorted(i for i in stated.items() if i[0] not in SWEEPS.values())
            table = tuple(design), stated.get("frequency")
            yield Trace(table, slot, theta, phi, values[rows], self._cells.lines[rows])

    def _stated(self, heading: Heading, columns: list[int], row: int) -> dict[str, Any]:
        """Return a row's frequency and fixed angle as numbers, and the rest as text."""
        texts, line = dict(heading.settings), self._header.line
        for position in self._header.variation:
            texts |= settings(self._cells.texts[int(self._cells.values[row, position])])
            line = int(self._cells.lines[row])
        stated: dict[str, Any] = {}
        for name, text in texts.items():
            is_sweep = _role(name) in SWEEPS.values()
            stated[_role(name)] = (
                sweep_value(_role(name), text, line) if is_sweep else text
            )
        for position in columns:
            column, value = self._headings[position], self._columns[position][row]
            if _role(column.name) == "frequency":
                stated["frequency"] = in_hertz(value, self._unit_of_frequency(column))
            else:
                stated[column.name] = f"{value:.15g}{column.unit or ''}"
        return stated

    def _unit_of_frequency(self, column: Heading) -> str:
        unit = (column.unit or self._frequency_unit or "").lower()
        if unit not in HERTZ:
            raise ParseError(
                f"the column {column.text[:80]!r} names no unit of frequency; give it "
                "with the reader option frequency_unit='GHz' (or Hz, kHz, MHz)",
                self._header.line,
            )
        return unit

    def _angle(self, role: str, stated: dict[str, Any]) -> float:
        if role in stated:
            return float(stated[role])
        angle = self._fixed[role] = fixed_angle(self._name, role, self._fixed[role])
        return angle


def _role(name: str) -> str:
    return SWEEPS.get(name.lower(), name)
