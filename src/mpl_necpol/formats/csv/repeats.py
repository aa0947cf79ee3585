"""Directions that a table gives again: as other polarizations, or as other cases."""

import numpy as np

from ...errors import ParseError
from ...model.arrays import Indices
from . import advice, directions
from .cells import called
from .columns import Plan
from .headings import component_of
from .rows import Rows
from .tables import Table

_MOST_REPEATS = 100
_SAMPLE = 200


def cases(plan: Plan, rows: Rows, table: Table) -> list[Table]:
    """Return the table, or one for each time that it gives its directions anew."""
    names, series = _components(plan, table)
    theta, phi = directions.steadied(table.theta, table.phi, series)
    table = table._replace(theta=theta, phi=phi)
    direction = directions.codes(*map(directions.once_round, (theta, phi)))
    count, first = directions.occurrences(directions.codes(direction, series))
    differs = np.zeros(len(count), bool)
    for values in table.values.values() if count.any() else ():
        differs |= ~np.isclose(values, values[first], rtol=1e-6, atol=0, equal_nan=True)
    # A turntable's log may end where it began.
    is_closed = differs.sum() == 1 and differs[-1] and first[-1] == 0 and len(count) > 8
    if is_closed or not differs.any():
        return [_side_by_side(table, names, series, directions.codes(direction, count))]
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
        _side_by_side(table.only(own), names, series[own], direction[own])
        for own in directions.groups(count)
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
        theta, phi = directions.steadied(table.theta, table.phi, inverse)
        if len(np.unique(directions.codes(theta, phi))) == len(inverse):
            return none
    if all(found):
        names, codes = np.unique(found, return_inverse=True)
        return list(map(str, names)), codes[inverse]
    if len(labels) == 1 or not plan.having("polarization"):
        return none
    (column,), unknown = plan.having("polarization"), found.index("")
    raise plan.refusal(
        f"{str(labels[unknown])!r} in {called(column)} is none of V, H, RHCP, LHCP, "
        "co, cross and total. Write one of those; or, to read each value as a case",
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
    _, first = directions.occurrences(place)
    kept, row = np.unique(first, return_inverse=True)
    merged = table.only(kept)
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
            names[column] = advice.as_label(column, set(own.values()))
    if names:
        raise plan.refusal(
            "directions come again with other levels, and "
            f"{' and '.join(map(called, list(names)[:3]))} tells them apart. Name it "
            "'case', 'polarization', 'frequency' or an angle. If this guess is right",
            {column.position: name for column, name in names.items()},
            pairs[0][0],
        )
