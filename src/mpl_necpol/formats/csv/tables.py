"""From parsed rows to tables: one for each frequency and case, each direction once.

`group_blocks` gathers the rows that share their key columns and conditions.
`assemble_tables` gives them directions, and joins the planes of one pattern.
`split_repeats` makes components or cases of the directions that come again.
"""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...errors import NoPatternError, ParseError, warn
from ...model.arrays import Floats, Indices
from ..io.conventions import ONLY_IN_HERTZ, blank, frequency_in_hertz
from ..io.rows import groups, row_codes
from ..io.text import check_directions
from . import levels, words
from .columns import Plan
from .headings import ANGLES, KEYS, VALUES, Column, component_of
from .layout import NO_ROWS, TextChunk
from .rows import LINE, Batch, RowReader
from .words import Conditions

Labels = NDArray[np.str_]

_MOST_REPEATS = 100
_SAMPLE_ROWS = 200
# Readings of one position follow each other this closely, and spread no wider.
_LINK_DEG = 0.11
_SPREAD_DEG = 0.5
_NOISE_DEG = 1e-6


class Block(NamedTuple):
    """Rows that share their key columns, and the conditions stated above them."""

    rows: Batch
    stated: Conditions
    labels: dict[int, list[str]]  # the texts that a label column's numbers stand for


class Key(NamedTuple):
    """What sets one table apart from the others."""

    table: str
    frequency: float | None
    gain_type: str
    over_ground: bool
    case: tuple[str, ...]


class Table(NamedTuple):
    """Directions, with each one's line in the file, and the values at them."""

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


def _concatenate_arrays(
    parts: list[dict[Any, Any]], sizes: list[int]
) -> dict[Any, Any]:
    """Return each key's arrays end to end, with NaN where a part lacks the key."""
    if len(parts) == 1:
        return parts[0]
    pairs = list(zip(parts, sizes, strict=True))
    return {
        key: np.hstack(
            [one[key] if key in one else np.full(n, np.nan) for one, n in pairs]
        )
        for key in dict.fromkeys(key for part in parts for key in part)
    }


def group_blocks(
    plan: Plan, reader: RowReader, chunks: Iterable[TextChunk]
) -> list[Block]:
    """Return the rows grouped into blocks, in the order in which those first appear."""
    positions = [column.position for column in plan.with_role(*KEYS)]
    in_columns = {"theta" if c.role == "elevation" else c.role for c in plan.columns}
    in_columns |= {"mention"} if "frequency" in in_columns else set()
    parts_of: dict[Any, list[Batch]] = {}
    counts: dict[Any, int] = {}
    for batch, stated in reader.batches(chunks):
        conditions = tuple(
            sorted(item for item in stated.items() if item[0] not in in_columns)
        )
        keys = [np.nan_to_num(batch[position]) for position in positions]
        for rows in groups(row_codes(*keys)) if keys else [slice(None)]:
            part = {position: values[rows] for position, values in batch.items()}
            key = conditions, tuple(str(part[position][0]) for position in positions)
            parts_of.setdefault(key, []).append(part)
            counts[key] = counts.get(key, 0) + len(part[LINE])
            check_directions(counts[key], int(part[LINE][-1]))
    if not parts_of:
        raise NoPatternError(NO_ROWS)
    labels = {position: list(known) for position, known in reader.parser.labels.items()}
    blocks = []
    for (conditions, _), parts in parts_of.items():
        joined = _concatenate_arrays(parts, [len(part[LINE]) for part in parts])
        blocks.append(Block(joined, dict(conditions), labels))
    return blocks


def _use_mentioned_frequencies(plan: Plan, blocks: list[Block]) -> list[Block]:
    """Return the blocks at the frequencies that their titles merely mention.

    That is only if they all mention one, and would else repeat their directions.
    """
    mentions = {block.stated.get("mention") for block in blocks}
    if None in mentions or len(mentions) < 2:
        return blocks
    position = plan.with_role(*ANGLES)[0].position
    if not np.isin(blocks[-1].rows[position], blocks[0].rows[position]).any():
        return blocks
    return [
        block._replace(stated=block.stated | {"frequency": block.stated["mention"]})
        for block in blocks
    ]


def assemble_tables(
    plan: Plan, blocks: list[Block], fixed: Conditions, hertz: str
) -> Iterator[tuple[Key, Table]]:
    """Yield each table with its key. `fixed` holds the angles that options give."""
    blocks = _use_mentioned_frequencies(plan, blocks)
    series: dict[Any, list[Column]] = {}
    for column in plan.with_role(*VALUES):
        series.setdefault(column.stated, []).append(column)
    series = {k: v for k, v in series.items() if any(c.role != "phase" for c in v)}

    def varies(name: str) -> bool:
        return len({block.stated.get(name) for block in blocks}) > 1

    # A title's polarization is as likely the antenna's as the level's.
    overruled = {name for name in (*fixed, "polarization") if not varies(name)}
    needs_unit = (
        varies("frequency") or len({dict(own).get("frequency") for own in series}) > 1
    )
    parts: dict[Key, list[Table]] = {}
    for block in blocks:
        from_titles = {k: v for k, v in block.stated.items() if k not in overruled}
        for own, columns in series.items():
            part = block._replace(stated=fixed | from_titles | dict(own))
            key = _table_key(plan, part, hertz, needs_unit)
            parts.setdefault(key, []).append(_block_table(plan, part, columns))
    _check_frequencies(plan, parts)
    for key, planes in parts.items():
        yield key, _concatenate_tables(planes)


def _concatenate_tables(tables: list[Table]) -> Table:
    """Return the rows of several tables as one table."""
    sizes = [len(table.line) for table in tables]
    check_directions(sum(sizes), None)
    theta, phi, line = (np.concatenate([t[i] for t in tables]) for i in range(3))
    labels = [table.polarization for table in tables]
    polarization = None
    if any(own is not None for own in labels):
        pairs = zip(labels, sizes, strict=True)
        polarization = np.hstack([[""] * n if own is None else own for own, n in pairs])
    values = _concatenate_arrays([table.values for table in tables], sizes)
    columns = {key: c for table in tables for key, c in table.columns.items()}
    return Table(theta, phi, line, polarization, values, columns)


def _table_key(plan: Plan, block: Block, hertz: str, needs_unit: bool) -> Key:
    """Return the key of the table that a block's rows belong to."""
    rows, stated, labels = block

    def label(role: str) -> tuple[str, ...]:
        return tuple(
            labels[c.position][rows[c.position][0]] for c in plan.with_role(role)
        )

    number, unit = stated.get("frequency", (np.nan, ""))
    what, frequency = "a heading or a title", None
    for column in plan.with_role("frequency"):
        number, unit, needs_unit = rows[column.position][0], column.unit, True
        what = column.display_name
    if number >= (0 if unit or hertz or needs_unit else ONLY_IN_HERTZ):
        frequency = frequency_in_hertz(number, unit or hertz, what, int(rows[LINE][0]))
    return Key(
        "".join(label("table")),
        frequency,
        "".join(label("gain_type")),
        label("over_ground") == ("1",),
        label("case") + tuple(sorted(stated.get("case", ()))),
    )


def _block_table(plan: Plan, block: Block, columns: list[Column]) -> Table:
    """Return a block's directions in degrees, with the values of some columns."""
    rows, stated, labels = block
    size = len(rows[LINE])
    angles: dict[str, Floats] = {}
    for column in plan.with_role(*ANGLES):
        degrees = rows[column.position]
        degrees = np.degrees(degrees) if column.unit in words.RADIANS else degrees
        role = column.role
        if role == "angle":
            has_phi = "phi" in stated or plan.with_role("phi")
            role = "phi" if "theta" in stated and not has_phi else "theta"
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
    for column in plan.with_role("polarization"):
        polarization = np.array(labels[column.position])[rows[column.position]]
    values, used = {}, {}
    for column in columns:
        if column.position in rows:
            part, numbers = levels.convert_units(plan, column, rows[column.position])
            key = column.component or "total", part
            values[key], used[key] = numbers, column
    return Table(angles["theta"], angles["phi"], rows[LINE], polarization, values, used)


def _check_frequencies(plan: Plan, parts: dict[Key, list[Table]]) -> None:
    """Refuse rows without a frequency among others: they would drop out unseen."""
    empty = [planes[0] for key, planes in parts.items() if key.frequency is None]
    for column in plan.with_role("frequency"):
        if 0 < len(empty) < len(parts) and not plan.with_role("table"):
            raise ParseError(
                f"{column.display_name} is empty here; fill it in on every row",
                int(empty[0].line[0]),
            )


def split_repeats(
    plan: Plan, reader: RowReader, table: Table, meanings: Mapping[str, str]
) -> list[Table]:
    """Return the table, or one case for each time that it repeats its directions."""
    if plan.is_export:
        return [table]
    names, series = _row_components(plan, table, meanings)
    theta, phi = _snap_angles(table.theta, table.phi, series)
    table = table._replace(theta=theta, phi=phi)
    direction = row_codes(*map(_within_one_turn, (theta, phi)))
    if not names and np.bincount(direction).max() == 1:
        return [table]
    count, first = _occurrences(row_codes(direction, series))
    differs = np.zeros(len(count), bool)
    for values in table.values.values() if count.any() else ():
        differs |= ~np.isclose(values, values[first], rtol=1e-6, atol=0, equal_nan=True)
    # A turntable's log may end where it began.
    is_closed = differs.sum() == 1 and differs[-1] and first[-1] == 0 and len(count) > 8
    if is_closed or not differs.any():
        return [_join_components(table, names, series, row_codes(direction, count))]
    _check_unknown_columns(plan, reader, table, count, first)
    if count.max() >= _MOST_REPEATS:
        row = count.argmax()
        raise ParseError(
            f"θ = {theta[row]:g}°, φ = {phi[row]:g}° comes {count[row] + 1} times, "
            "with different levels; average them, or tell them apart by a column "
            "'case'",
            int(table.line[row]),
        )
    return [
        _join_components(table.select_rows(rows), names, series[rows], direction[rows])
        for rows in groups(count)
    ]


def _row_components(
    plan: Plan, table: Table, meanings: Mapping[str, str]
) -> tuple[list[str], Indices]:
    """Return the components that the rows' labels name, and which each row has."""
    unlabelled: tuple[list[str], Indices] = [], np.zeros(len(table.line), int)
    is_bare = any(not c.component for c in table.columns.values() if c.role != "phase")
    if table.polarization is None or not is_bare:
        return unlabelled
    labels, inverse = np.unique(table.polarization, return_inverse=True)
    named = {str(label).lower(): name for label, name in dict(meanings).items()}
    components = [component_of(named.get(text.lower(), text)) for text in labels]
    if len(labels) > 1 and not {"theta", "phi", "co", "cross"}.intersection(components):
        # Beside each direction once, LEFT and RIGHT only describe the wave.
        theta, phi = _snap_angles(table.theta, table.phi, inverse)
        if len(np.unique(row_codes(theta, phi))) == len(inverse):
            return unlabelled
    if all(components):
        names, codes = np.unique(components, return_inverse=True)
        return list(map(str, names)), codes[inverse]
    if len(labels) == 1 or not plan.with_role("polarization"):
        return unlabelled
    raise ParseError(
        f"{str(labels[components.index('')])!r} names no polarization, such as V, H, "
        "RHCP, LHCP, co or cross. Say what each cell means with the reader option "
        f"polarizations={dict.fromkeys(map(str, labels[:6]), blank('polarization'))!r}",
        int(table.line[inverse == components.index("")][0]),
    )


def _join_components(
    table: Table, names: list[str], series: Indices, place: Indices
) -> Table:
    """Return the table with the rows of each `place` joined, a component from each."""
    if not names:
        return table
    bare_keys = [key for key, column in table.columns.items() if not column.component]
    _, first = _occurrences(place)
    kept, row = np.unique(first, return_inverse=True)
    merged = table.select_rows(kept)
    values, columns = merged.values, dict(table.columns)
    for key in bare_keys:
        if len(names) > 1:  # a single probe's level is all that is known of the total
            del values[key]
        for index, name in enumerate(names):
            rows = series == index
            values[name, key[1]] = np.full(len(kept), np.nan)
            values[name, key[1]][row[rows]] = table.values[key][rows]
            columns[name, key[1]] = table.columns[key]
    return merged._replace(columns=columns)


def _check_unknown_columns(
    plan: Plan, reader: RowReader, table: Table, count: Indices, first: Indices
) -> None:
    """Refuse, or warn of, repeated directions that an unread column tells apart."""
    again = np.flatnonzero(count)
    again = again[:: 1 + len(again) // _SAMPLE_ROWS]
    pairs = list(
        zip(table.line[again].tolist(), table.line[first[again]].tolist(), strict=True)
    )
    cells = reader.cells_at([*sum(pairs, ()), *table.line[:_SAMPLE_ROWS].tolist()])
    names = []
    for column in plan.with_role("", "other"):
        cell_at = {
            line: "".join(row[column.position :][:1]).strip()
            for line, row in cells.items()
        }
        # A time or a row's number differs too, but on every row.
        is_label = len(set(cell_at.values())) <= count.max() + 1
        if is_label and any(cell_at[line] != cell_at[other] for line, other in pairs):
            names.append(column)
    if names:
        choices = blank("case", "polarization", "frequency", "an angle")
        error = plan.error(
            f"directions come again with other levels, and {names[0].display_name} "
            "tells them apart. To name it",
            {column.position: choices for column in names},
            pairs[0][0],
        )
        if not all(column.role for column in names):
            raise error
        warn(f"{plan.file} is read as cases, since at {error}")  # as tilts may be


def _occurrences(code: Indices) -> tuple[Indices, Indices]:
    """Return how often each row's code came before, and where it came first."""
    order = np.argsort(code, kind="stable")
    places = np.arange(len(code))
    starts = np.maximum.accumulate(places * (np.diff(code[order], prepend=-1) != 0))
    count, first = np.empty_like(order), np.empty_like(order)
    count[order], first[order] = places - starts, order[starts]
    return count, first


def _within_one_turn(angles: Floats) -> Floats:
    """Return the angles modulo 360° if they span more than one turn."""
    return angles if np.ptp(angles) <= 361 else np.round(angles % 360, 6)


def _snap_angles(theta: Floats, phi: Floats, series: Indices) -> tuple[Floats, Floats]:
    """Return θ and φ without a positioner's jitter.

    `series` tells apart the rows of one direction, such as its two polarizations.
    """
    theta, phi = _without_noise(theta), _without_noise(phi)
    distinct = np.unique(theta), np.unique(phi)
    if all((np.diff(angles) > _LINK_DEG).all() for angles in distinct):
        return theta, phi
    # A whole grid is as it was meant, however fine.
    size = len(distinct[0]) * len(distinct[1]) * len(np.unique(series))
    is_whole = size <= len(np.unique(row_codes(theta, phi, series)))
    if is_whole and not _is_swept_again(*distinct):
        return theta, phi
    return _snap_clusters(theta, phi, series), _snap_clusters(phi, theta, series)


def _is_swept_again(theta: Floats, phi: Floats) -> bool:
    """Return whether distinct angles are one cut, with many readings close together."""
    fixed, swept = sorted((theta, phi), key=len)
    positions = 1 + int(np.count_nonzero(np.diff(swept) > _LINK_DEG))
    return len(fixed) == 1 and positions > 3 and len(swept) > 1.25 * positions


def _without_noise(angles: Floats) -> Floats:
    """Return the angles rounded to 0.001°, if that removes only rounding error."""
    rounded = np.round(angles, 3) + 0.0
    return rounded if np.abs(rounded - angles).max() < _NOISE_DEG else angles


def _snap_clusters(angles: Floats, other: Floats, series: Indices) -> Floats:
    """Return `angles` with each cluster of readings at one round value, if jitter."""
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
    return np.asarray(meant[cluster])
