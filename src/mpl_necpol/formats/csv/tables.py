"""From rows to tables: one for each frequency and case, with each direction once."""

from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

import numpy as np

from ...errors import NoPatternError, ParseError
from ...model.arrays import Floats, Indices
from ...model.frequency import in_hertz
from ..io.limits import check_directions
from . import directions, levels, units, words
from .cells import called
from .columns import Plan
from .headings import ANGLES, KEYS, VALUES, Column
from .parsing import LINE, Batch
from .rows import Rows
from .statements import Stated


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
    polarization: Any  # a label for each row, or None
    values: levels.Values
    columns: dict[tuple[str, str], Column]

    def only(self, rows: Any) -> "Table":
        labels = None if self.polarization is None else self.polarization[rows]
        values = {key: one[rows] for key, one in self.values.items()}
        return Table(
            self.theta[rows],
            self.phi[rows],
            self.line[rows],
            labels,
            values,
            self.columns,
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
        for rows in (
            directions.groups(directions.codes(*keys)) if keys else [slice(None)]
        ):
            part = {position: values[rows] for position, values in batch.items()}
            key = facts, tuple(str(part[position][0]) for position in positions)
            found.setdefault(key, []).append(part)
            counts[key] = counts.get(key, 0) + len(part[LINE])
            check_directions(counts[key], int(part[LINE][-1]))
    if not found:
        raise NoPatternError("the table has a header but no rows; export it again")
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
        sizes = [len(one.line) for one in same]
        check_directions(sum(sizes), None)
        theta, phi, line = (np.concatenate([one[i] for one in same]) for i in range(3))
        polarization = None
        if any(one.polarization is not None for one in same):
            polarization = np.concatenate(
                [
                    np.full(len(one.line), "")
                    if one.polarization is None
                    else one.polarization
                    for one in same
                ]
            )
        values = _joined([one.values for one in same], sizes)
        used = {name: column for one in same for name, column in one.columns.items()}
        yield key, Table(theta, phi, line, polarization, values, used)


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
        raise units.no_frequency_unit(f"'{number:g}'", int(rows[LINE][0]))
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
                f"{called(column)} comes twice, with different angles; give each "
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
                f"{called(column)} is empty here; fill it in on every row",
                int(blank[0].line[0]),
            )
