"""From a table's columns to patterns."""

import itertools
from collections.abc import Collection, Iterable, Iterator
from typing import Any, BinaryIO

import numpy as np

from ...errors import NoPatternError, ParseError, no_such
from ...model.frequency import HERTZ, in_hertz
from ...model.pattern import Pattern
from ...model.polarization.vectors import DIPOLE_DBI
from ...model.validation import GAIN_TYPES
from .. import feko, nec
from ..cst import ffs as cst_ffs
from ..cst import txt as cst_txt
from ..io.limits import check_directions
from ..io.text import decoded, stream_name
from . import columns, layout, rows
from .columns import Column

_Arrays = dict[str, Any]
_ABSOLUTE_UNITS = ("dbi", "dbic", "dbil", "dbd")
_SAME_SCALE_DB = 1
_TABLE_KEYS = ("table", "frequency", "gain_type", "over_ground")


def can_read(name: str, head: bytes) -> bool:
    """Return whether one of the first lines names an angle and a level."""
    # These hold such a table too, but only their own readers know what it means.
    if any(solver.can_read(name, head) for solver in (nec, feko, cst_ffs, cst_txt)):
        return False
    lines = map(decoded, head.splitlines()[: 2 * layout.MOST_TITLE_LINES])
    return b"\0" not in head and layout.find_header(list(lines)) is not None


def read(
    stream: BinaryIO,
    *,
    frequency_unit: str | None = None,
    gain_column: str | None = None,
    ignore: str | Collection[str] = (),
    gain_type: str | None = None,
    theta: float = 90,
    phi: float = 0,
) -> Iterator[Pattern]:
    """Yield one pattern for each frequency, or for each value in a ``table`` column.

    Parameters
    ----------
    stream : binary file
    frequency_unit : {"Hz", "kHz", "MHz", "GHz"}, optional
        The unit of a frequency column whose heading names none.
    gain_column : str, optional
        The heading of the total gain, where several columns could be that.
    ignore : str or list of str, optional
        Headings of columns to pass over.
    gain_type : {"gain", "directivity", "realized", "relative"}, optional
        By default, levels are relative unless they are headed dBi, dBic or dBd.
    theta : float, default: 90
        The cone of a table whose only angle is φ or azimuth.
    phi : float, default: 0
        The plane of a table whose only angle is θ, elevation or just "angle".
    """
    parts = rows.texts(stream)
    first = next(parts, rows.Text([], 1, True))
    if (header := layout.find_header(first.lines)) is None:
        raise ParseError(
            "no header names an angle and a level; head the columns as in "
            "'Theta, Phi, Gain (dBi)'"
        )
    line = header.position + 1
    ignored = [ignore] if isinstance(ignore, str) else ignore
    roles = columns.assign(header.headings, gain_column, ignored, line)
    unit = _frequency_unit(roles, frequency_unit, line)
    _check_fields(roles, line)

    body = rows.Text(
        first.lines[header.rows_start :], header.rows_start + 1, first.terminated
    )
    batches = rows.batches(
        itertools.chain([body], parts), header, roles, stream_name(stream)
    )
    tables = list(_tables(batches))
    if unit and "table" not in roles:
        _check_frequencies(tables, roles["frequency"])
    for table in tables:
        hertz = table["frequency"][0] if unit else np.nan
        stated = GAIN_TYPES[table["gain_type"][0]] if "gain_type" in table else None
        yield Pattern(
            *_directions(table, roles, theta, phi),
            **_levels(table, roles),
            frequency=None if np.isnan(hertz) else in_hertz(hertz, unit),
            gain_type=gain_type or stated or _gain_type(table, roles, line),
            over_ground="over_ground" in table and table["over_ground"][0],
        )


def _frequency_unit(roles: dict[str, Column], option: str | None, line: int) -> str:
    if option is not None and str(option).lower() not in HERTZ:
        raise no_such("frequency_unit", option, ("Hz", "kHz", "MHz", "GHz"))
    if (column := roles.get("frequency")) is None:
        return ""
    if column.unit in HERTZ:
        return column.unit
    if option is None:
        raise ParseError(
            f"the column {column.heading!r} names no unit of frequency; give it with "
            "the reader option frequency_unit='MHz' (or Hz, kHz, GHz)",
            line,
        )
    return option.lower()


def _check_frequencies(tables: list[_Arrays], column: Column) -> None:
    """Refuse rows without a frequency among others: they would drop out unseen."""
    blank = [table for table in tables if np.isnan(table["frequency"][0])]
    if 0 < len(blank) < len(tables):
        raise ParseError(
            f"the column {column.heading!r} is empty here; fill it in on every row",
            int(blank[0]["line"][0]),
        )


def _field_roles(roles: Collection[str], axis: str) -> tuple[str, str] | None:
    for first, second in (("re", "im"), ("mag", "phase"), ("gain", "phase")):
        pair = f"{axis} {first}", f"{axis} {second}"
        if all(role in roles for role in pair):
            return pair
    return None


def _check_fields(roles: dict[str, Column], line: int) -> None:
    if not roles.keys() & set(columns.ANGLES):
        raise ParseError("no column is left for an angle; ignore fewer", line)
    if all(_field_roles(roles, axis) for axis in ("theta", "phi")):
        return
    if not any(role.endswith(" gain") for role in roles):
        raise ParseError(
            "the table has no gain in dB and no whole field. Eθ and Eφ each need a "
            "magnitude and a phase, or a real and an imaginary part; head a gain with "
            "its unit, or name it with the reader option gain_column=",
            line,
        )


def _tables(batches: Iterable[_Arrays]) -> Iterator[_Arrays]:
    """Yield the rows of each table, in the order in which the tables first appear."""
    tables: dict[tuple[str, ...], list[_Arrays]] = {}
    counts: dict[tuple[str, ...], int] = {}
    for batch in batches:
        keys = [batch[role] for role in _TABLE_KEYS if role in batch]
        code = np.zeros(len(batch["line"]), int)
        for values in keys:
            code = code * len(code) + np.unique(values, return_inverse=True)[1]
            code = np.unique(code, return_inverse=True)[1]
        order = np.argsort(code, kind="stable")
        groups = np.split(order, np.flatnonzero(np.diff(code[order])) + 1)
        for group in sorted(groups, key=lambda group: group[0]):
            key = tuple(str(values[group[0]]) for values in keys)
            tables.setdefault(key, []).append({k: v[group] for k, v in batch.items()})
            counts[key] = counts.get(key, 0) + len(group)
            check_directions(counts[key], int(batch["line"][group[-1]]))
    if not tables:
        raise NoPatternError("the table has a header but no rows; export it again")
    for parts in tables.values():
        yield {role: np.concatenate([one[role] for one in parts]) for role in parts[0]}


def _degrees(table: _Arrays, roles: dict[str, Column], role: str) -> Any:
    return np.degrees(table[role]) if roles[role].in_radians else table[role]


def _directions(
    table: _Arrays, roles: dict[str, Column], theta: Any, phi: Any
) -> tuple[Any, Any]:
    for role in ("theta", "angle"):
        if role in roles:
            theta = _degrees(table, roles, role)
    if "elevation" in roles:
        theta = 90 - _degrees(table, roles, "elevation")
    return theta, _degrees(table, roles, "phi") if "phi" in roles else phi


def _levels(table: _Arrays, roles: dict[str, Column]) -> _Arrays:
    """Return `Pattern`'s arguments for the fields or gains that a table has."""
    filled = {
        role: table[role] + DIPOLE_DBI * (column.unit == "dbd")
        for role, column in roles.items()
        if role.endswith(" gain") or role in columns.FIELD_PARTS
        if not np.isnan(table[role]).all()
    }
    if not filled:
        # As in an export of directions that are all below the horizon.
        return {"total_db": np.nan}
    total = {"total_db": filled.pop("total gain", None)}
    pairs = [_field_roles(filled, axis) for axis in ("theta", "phi")]
    if not (pairs[0] and pairs[1]):
        gains = (
            role.removesuffix(" gain") for role in filled if role.endswith(" gain")
        )
        return total | {"gains": {name: filled[f"{name} gain"] for name in gains}}

    def field(first: str, second: str) -> Any:
        if first.endswith(" re"):
            return filled[first] + 1j * filled[second]
        size = filled[first] if first.endswith(" mag") else 10 ** (filled[first] / 20)
        return size * np.exp(1j * np.radians(_degrees(table, roles, second)))

    if total["total_db"] is None and "total gain" in roles and "gain_type" in roles:
        total["total_db"] = np.nan
    return total | {"e_theta": field(*pairs[0]), "e_phi": field(*pairs[1])}


def _gain_type(table: _Arrays, roles: dict[str, Column], line: int) -> str:
    levels = {role: one for role, one in roles.items() if role.endswith(" gain")}
    absolute = [role for role, one in levels.items() if one.unit in _ABSOLUTE_UNITS]
    if not absolute:
        return "relative"

    def peak(names: list[str]) -> Any:
        if "total gain" in names:
            names = ["total gain"]
        power = np.nansum([10 ** (table[name] / 10) for name in names], axis=0).max()
        return 10 * np.log10(max(power, 1e-300))

    # Beside a gain in dBi, plain dB may be the same scale or normalized to the peak.
    plain = [role for role, one in levels.items() if one.unit and role not in absolute]
    if plain and abs(peak(absolute) - peak(plain)) > _SAME_SCALE_DB:
        headings = [levels[role].heading for role in plain]
        raise ParseError(
            f"the column {levels[absolute[0]].heading!r} is absolute, and "
            f"{headings[0]!r} does not match it; if they share a scale, say so with "
            f"the reader option gain_type='gain', or else use ignore={headings!r}",
            line,
        )
    heading = levels[absolute[0]].heading.lower()
    if "reali" in heading:
        return "realized"
    return "directivity" if "directivity" in heading else "gain"
