"""From rows to tables: one for each frequency and case, with each direction once."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...errors import NoPatternError, ParseError
from ...model.arrays import Floats, Indices
from ...model.frequency import in_hertz
from ..io.text import check_directions
from . import levels, words
from .columns import Plan, as_label, no_frequency_unit
from .headings import ANGLES, KEYS, VALUES, Column, component_of
from .rows import LINE, Batch, Rows
from .words import Stated

Labels = NDArray[np.str_]

NO_ROWS = "the table has a header but no rows; export it again"
_MOST_REPEATS = 100
_SAMPLE = 200
# Readings of one position follow each other this closely, and spread no wider.
# Readings of one position follow each other this closely, and spread no wider.
_LINK_DEG = 0.11
_SPREAD_DEG = 0.5
_NOISE_DEG = 1e-6


class Block(NamedTuple):
    """Rows that share their key columns, and what the text above them states."""

    rows: Batch
    stated: Stated


class Key(NamedTuple):
    """What sets one table apart from the others."""

    table: str
    frequency: float | None
    gain_type: str
    over_ground: bool
    case: tuple[str, ...]


class Table(NamedTuple):
    """Directions, and the values of the columns that belong to them."""

    theta: Floats
    phi: Floats
    line: Indices
    polarization: Labels | None
    values: levels.Values
    columns: dict[tuple[str, str], Column]

    def select_rows(self, rows: Indices | slice) -> "Table":
        """Return a table of some of the rows."""
        return self._replace(
            theta=self.theta[rows],
            phi=self.phi[rows],
            line=self.line[rows],
            polarization=None if self.polarization is None else self.polarization[rows],
            values={key: values[rows] for key, values in self.values.items()},
        )


def _joined(parts: list[dict[Any, Any]], sizes: list[int]) -> dict[Any, Any]:
    """Return arrays end to end, with NaN where a part lacks one."""
    if len(parts) == 1:
        return parts[0]
    return {
        key: np.concatenate(
            [
                part[key] if key in part else np.full(size, np.nan)
                for part, size in zip(parts, sizes, strict=True)
            ]
        )
        for key in dict.fromkeys(key for part in parts for key in part)
    }


def blocks(plan: Plan, batches: Iterable[tuple[Batch, Stated]]) -> list[Block]:
    """Return the blocks, in the order in which they first appear."""
    positions = [column.position for column in plan.having(*KEYS)]
    held = {"theta" if one.role == "elevation" else one.role for one in plan.columns}
    held |= {"mention"} if "frequency" in held else set()
    found: dict[Any, list[Batch]] = {}
    counts: dict[Any, int] = {}
    for batch, stated in batches:
        facts = tuple(sorted(item for item in stated.items() if item[0] not in held))
        keys = [np.nan_to_num(batch[position]) for position in positions]
        for rows in groups(row_codes(*keys)) if keys else [slice(None)]:
            part = {position: values[rows] for position, values in batch.items()}
            key = facts, tuple(str(part[position][0]) for position in positions)
            found.setdefault(key, []).append(part)
            counts[key] = counts.get(key, 0) + len(part[LINE])
            check_directions(counts[key], int(part[LINE][-1]))
    if not found:
        raise NoPatternError(NO_ROWS)
    return [
        Block(_joined(parts, [len(one[LINE]) for one in parts]), dict(facts))
        for (facts, _), parts in found.items()
    ]


def _with_mentions(plan: Plan, found: list[Block]) -> list[Block]:
    """Return the blocks at the frequencies they mention, if those tell them apart."""
    mentions = {block.stated.get("mention") for block in found}
    if None in mentions or len(mentions) < 2:
        return found
    position = plan.having(*ANGLES)[0].position
    if not np.isin(found[-1].rows[position], found[0].rows[position]).any():
        return found
    return [Block(rows, one | {"frequency": one["mention"]}) for rows, one in found]


def tables(
    plan: Plan, rows: Rows, found: list[Block], fixed: Stated, hertz: str
) -> Iterator[tuple[Key, Table]]:
    """Yield the tables. `fixed` holds the angles that options give."""
    labels = {position: list(known) for position, known in rows.parser.labels.items()}
    found = _with_mentions(plan, found)
    series: dict[Any, list[Column]] = {}
    for column in plan.having(*VALUES):
        series.setdefault(column.stated, []).append(column)
    series = {k: v for k, v in series.items() if any(one.role != "phase" for one in v)}

    def varies(name: str) -> bool:
        return len({block.stated.get(name) for block in found}) > 1

    # A title's polarization is as likely the antenna's as the level's.
    overruled = {name for name in (*fixed, "polarization") if not varies(name)}
    several = (
        varies("frequency") or len({dict(one).get("frequency") for one in series}) > 1
    )
    parts: dict[Key, list[Table]] = {}
    for block in found:
        titled = {k: v for k, v in block.stated.items() if k not in overruled}
        for own, columns in series.items():
            stated = fixed | titled | dict(own)
            key = _key(plan, block.rows, labels, stated, hertz, several)
            parts.setdefault(key, []).append(
                _table(plan, block.rows, labels, stated, columns)
            )
    _check_frequencies(plan, parts)
    for key, same in parts.items():
        yield key, _concatenate_tables(same)


def _concatenate_tables(tables: list[Table]) -> Table:
    """Return the rows of several tables as one table."""
    sizes = [len(table.line) for table in tables]
    check_directions(sum(sizes), None)
    theta, phi, line = (np.concatenate([t[i] for t in tables]) for i in range(3))
    polarization = None
    if any(table.polarization is not None for table in tables):
        polarization = np.concatenate(
            [
                np.full(size, "") if table.polarization is None else table.polarization
                for table, size in zip(tables, sizes, strict=True)
            ]
        )
    values = _joined([table.values for table in tables], sizes)
    columns = {key: c for table in tables for key, c in table.columns.items()}
    return Table(theta, phi, line, polarization, values, columns)


def _key(
    plan: Plan,
    rows: Batch,
    labels: dict[int, list[str]],
    stated: Stated,
    hertz: str,
    several: bool,
) -> Key:
    def label(role: str) -> tuple[str, ...]:
        return tuple(labels[c.position][rows[c.position][0]] for c in plan.having(role))

    number, unit = stated.get("frequency", (np.nan, ""))
    for column in plan.having("frequency"):
        number, unit = rows[column.position][0], column.unit
    unit = unit or hertz
    if several and not unit and not np.isnan(number):
        raise no_frequency_unit(f"'{number:g}'", int(rows[LINE][0]))
    return Key(
        "".join(label("table")),
        in_hertz(number, unit) if unit and not np.isnan(number) else None,
        "".join(label("gain_type")),
        label("over_ground") == ("1",),
        label("case") + tuple(sorted(stated.get("case", ()))),
    )


def _table(
    plan: Plan,
    rows: Batch,
    labels: dict[int, list[str]],
    stated: Stated,
    columns: list[Column],
) -> Table:
    size = len(rows[LINE])
    angles: dict[str, Floats] = {}
    for column in plan.having(*ANGLES):
        degrees = rows[column.position]
        degrees = np.degrees(degrees) if column.unit in words.RADIANS else degrees
        role = column.role
        if role == "angle":
            is_cone = (
                "theta" in stated and "phi" not in stated and not plan.having("phi")
            )
            role = "phi" if is_cone else "theta"
        elif role == "elevation":
            role, degrees = "theta", 90 - degrees
        if role in angles and (differs := angles[role] != degrees).any():
            raise ParseError(
                f"{column.display_name} comes twice, with different angles; give each "
                "table a file of its own",
                int(rows[LINE][differs.argmax()]),
            )
        angles[role] = degrees
    for role, default in (("theta", 90), ("phi", 0)):
        angles.setdefault(role, np.full(size, stated.get(role, default), float))

    polarization = (
        np.full(size, stated["polarization"]) if "polarization" in stated else None
    )
    for column in plan.having("polarization"):
        polarization = np.array(labels[column.position])[rows[column.position]]
    values, used = {}, {}
    for column in columns:
        if column.position in rows:
            part, numbers = levels.converted(plan, column, rows[column.position])
            key = column.component or "total", part
            values[key], used[key] = numbers, column
    return Table(angles["theta"], angles["phi"], rows[LINE], polarization, values, used)


def _check_frequencies(plan: Plan, parts: dict[Key, list[Table]]) -> None:
    """Refuse rows without a frequency among others: they would drop out unseen."""
    blank = [same[0] for key, same in parts.items() if key.frequency is None]
    for column in plan.having("frequency"):
        if 0 < len(blank) < len(parts) and not plan.having("table"):
            raise ParseError(
                f"{column.display_name} is empty here; fill it in on every row",
                int(blank[0].line[0]),
            )


def cases(plan: Plan, rows: Rows, table: Table) -> list[Table]:
    """Return the table, or one for each time that it gives its directions anew."""
    names, series = _components(plan, table)
    theta, phi = steadied(table.theta, table.phi, series)
    table = table._replace(theta=theta, phi=phi)
    direction = row_codes(*map(once_round, (theta, phi)))
    count, first = occurrences(row_codes(direction, series))
    differs = np.zeros(len(count), bool)
    for values in table.values.values() if count.any() else ():
        differs |= ~np.isclose(values, values[first], rtol=1e-6, atol=0, equal_nan=True)
    # A turntable's log may end where it began.
    is_closed = differs.sum() == 1 and differs[-1] and first[-1] == 0 and len(count) > 8
    if is_closed or not differs.any():
        return [_side_by_side(table, names, series, row_codes(direction, count))]
    _check_unknown_columns(plan, rows, table, count, first)
    if count.max() >= _MOST_REPEATS:
        row = count.argmax()
        raise ParseError(
            f"θ = {theta[row]:g}°, φ = {phi[row]:g}° comes {count[row] + 1} times, "
            "with different levels; average them, or tell them apart by a column "
            "'case'",
            int(table.line[row]),
        )
    return [
        _side_by_side(table.select_rows(own), names, series[own], direction[own])
        for own in groups(count)
    ]


def _components(plan: Plan, table: Table) -> tuple[list[str], Indices]:
    """Return the components that the rows' labels name, and which each row has."""
    none: tuple[list[str], Indices] = [], np.zeros(len(table.line), int)
    is_open = any(
        not one.component for one in table.columns.values() if one.role != "phase"
    )
    if table.polarization is None or not is_open:
        return none
    labels, inverse = np.unique(table.polarization, return_inverse=True)
    found = [component_of(str(label)) for label in labels]
    if len(labels) > 1 and not {"theta", "phi", "co", "cross"}.intersection(found):
        # Beside each direction once, LEFT and RIGHT only describe the wave.
        theta, phi = steadied(table.theta, table.phi, inverse)
        if len(np.unique(row_codes(theta, phi))) == len(inverse):
            return none
    if all(found):
        names, codes = np.unique(found, return_inverse=True)
        return list(map(str, names)), codes[inverse]
    if len(labels) == 1 or not plan.having("polarization"):
        return none
    (column,), unknown = plan.having("polarization"), found.index("")
    raise plan.refusal(
        f"{str(labels[unknown])!r} in {column.display_name} is none of V, H, RHCP, "
        "LHCP, co, cross and total. Write one of those; or, to read each value as a "
        "case",
        {column.position: "case"},
        int(table.line[inverse == unknown][0]),
    )


def _side_by_side(
    table: Table, names: list[str], series: Indices, place: Indices
) -> Table:
    """Return a table whose rows of one `place` are one row, with each component."""
    if not names:
        return table
    open_keys = [key for key, one in table.columns.items() if not one.component]
    _, first = occurrences(place)
    kept, row = np.unique(first, return_inverse=True)
    merged = table.select_rows(kept)
    values, columns = merged.values, dict(table.columns)
    for key in open_keys:
        if len(names) > 1:  # a single probe's level is all that is known of the total
            del values[key]
        for index, name in enumerate(names):
            own = series == index
            values[name, key[1]] = np.full(len(kept), np.nan)
            values[name, key[1]][row[own]] = table.values[key][own]
            columns[name, key[1]] = table.columns[key]
    return merged._replace(columns=columns)


def _check_unknown_columns(
    plan: Plan, rows: Rows, table: Table, count: Indices, first: Indices
) -> None:
    """Refuse repeated directions that an unknown column tells apart."""
    again = np.flatnonzero(count)
    again = again[:: 1 + len(again) // _SAMPLE]
    pairs = list(
        zip(table.line[again].tolist(), table.line[first[again]].tolist(), strict=True)
    )
    cells = rows.cells_at([*sum(pairs, ()), *table.line[:_SAMPLE].tolist()])
    names = {}
    for column in plan.having(""):
        own = {
            line: "".join(row[column.position :][:1]).strip()
            for line, row in cells.items()
        }
        # A time or a row's number differs too, but on every row.
        is_label = len(set(own.values())) <= count.max() + 1
        if is_label and any(own[one] != own[other] for one, other in pairs):
            names[column] = as_label(column, set(own.values()))
    if names:
        shown = " and ".join(column.display_name for column in list(names)[:3])
        raise plan.refusal(
            "directions come again with other levels, and "
            f"{shown} tells them apart. Name it "
            "'case', 'polarization', 'frequency' or an angle. If this guess is right",
            {column.position: name for column, name in names.items()},
            pairs[0][0],
        )


def row_codes(*keys: Any) -> Indices:
    """Return a number for each row, which rows share if all their keys are equal."""
    code = np.zeros(len(keys[0]), int)
    for key in keys:
        if (key != key[0]).any():
            distinct, inverse = np.unique(key, return_inverse=True)
            code = code * len(distinct) + inverse
            if code.max() > len(code):
                code = np.unique(code, return_inverse=True)[1]
    return code


def groups(code: Indices) -> Sequence[Indices | slice]:
    """Return the rows of each code, in the order in which the codes first appear."""
    if (code == code[0]).all():
        return [slice(None)]
    order = np.argsort(code, kind="stable")
    found = np.split(order, np.flatnonzero(np.diff(code[order])) + 1)
    return sorted(found, key=lambda rows: rows[0])


def occurrences(code: Indices) -> tuple[Indices, Indices]:
    """Return how often each row's code came before, and where it came first."""
    order = np.argsort(code, kind="stable")
    places = np.arange(len(code))
    starts = np.maximum.accumulate(places * (np.diff(code[order], prepend=-1) != 0))
    count, first = np.empty_like(order), np.empty_like(order)
    count[order], first[order] = places - starts, order[starts]
    return count, first


def once_round(angles: Floats) -> Floats:
    """Return angles that are equal where a table goes round more than once."""
    return angles if np.ptp(angles) <= 361 else np.round(angles % 360, 6)


def steadied(theta: Floats, phi: Floats, series: Indices) -> tuple[Floats, Floats]:
    """Return the angles that were meant; `series` tells rows of one direction apart."""
    theta, phi = _without_noise(theta), _without_noise(phi)
    distinct = np.unique(theta), np.unique(phi)
    if all((np.diff(one) > _LINK_DEG).all() for one in distinct):
        return theta, phi
    # A whole grid is as it was meant, however fine.
    size = len(distinct[0]) * len(distinct[1]) * len(np.unique(series))
    is_whole = size <= len(np.unique(row_codes(theta, phi, series)))
    if is_whole and not _is_swept_again(*distinct):
        return theta, phi
    return _snapped(theta, phi, series), _snapped(phi, theta, series)


def _is_swept_again(theta: Floats, phi: Floats) -> bool:
    """Return whether distinct angles are one cut, with many readings close together."""
    fixed, swept = sorted((theta, phi), key=len)
    positions = 1 + int(np.count_nonzero(np.diff(swept) > _LINK_DEG))
    return len(fixed) == 1 and positions > 3 and len(swept) > 1.25 * positions


def _without_noise(angles: Floats) -> Floats:
    rounded = np.round(angles, 3) + 0.0
    return rounded if np.abs(rounded - angles).max() < _NOISE_DEG else angles


def _snapped(angles: Floats, other: Floats, series: Indices) -> Floats:
    distinct, inverse = np.unique(angles, return_inverse=True)
    is_start = np.diff(distinct, prepend=-np.inf) > _LINK_DEG
    low, high = distinct[is_start], distinct[np.roll(is_start, -1)]
    spread = (high - low).max()
    if not 0 < spread <= _SPREAD_DEG or (low[1:] - high[:-1] < 3 * spread).any():
        return angles
    cluster = (np.cumsum(is_start) - 1)[inverse]

    # Where it is this angle that moves from row to row, its fine steps are samples.
    order = np.argsort(series, kind="stable")
    moves = np.abs(np.diff(angles[order])) > np.abs(np.diff(other[order]))
    steps = np.count_nonzero(moves & (np.diff(cluster[order]) == 0))
    if 2 * steps >= len(distinct) - len(low):
        return angles

    middle = meant = (low + high) / 2
    for step in (0.01, 0.1, 0.25, 0.5, 1):
        round_angle = np.round(np.rint(middle / step) * step, 2) + 0.0
        meant = np.where(np.abs(round_angle - middle) <= spread, round_angle, meant)
    return meant[cluster]  # type: ignore[no-any-return]
