"""The error for a table without a known angle or level, and a guess to put in it."""

from ...errors import ParseError
from ...model.frequency import HERTZ
from . import columns, words
from .columns import Plan
from .headings import ANGLES, Column, has_angle_and_level, meaning
from .layout import MOST_TITLES, is_filler, is_number, number

_MOST_NAMED = 40
_NO_ANGLES = {"u", "v", "x", "y", "z", "time", "distance", "depression"}


def not_understood(plan: Plan) -> ParseError:
    """Return the error, with the `columns` that would most likely read the table."""
    layout = plan.layout
    steps = [one for one in layout.headings[1:] if one]
    if len(steps) > 1 and all(map(is_number, steps)):
        down, across = ("phi", "theta") if plan.having("phi") else ("theta", "phi")
        if max(map(number, steps)) > 360:
            across = "frequency"
        return plan.refusal(
            "this is a matrix, but its corner does not say what runs down and across, "
            "as 'theta/phi' or 'phi/frequency (MHz)' would. If this guess is right",
            {0: f"{down}/{across}"},
        )

    cause = "the table has no header"
    if layout.head:
        lacks = ["an angle"] * (not plan.having(*ANGLES))
        lacks += ["a level"] * (not plan.having("level", "re"))
        cause = f"none of {columns.listed(layout.headings)} is known as "
        cause += " or ".join(lacks)
    names = _guess(plan) if _is_plain(plan) else {}
    if has_angle_and_level([*plan.columns, *map(meaning, names.values())]):
        return plan.refusal(
            f"{cause}. Name columns as in {columns.EXAMPLES}. If this guess is right",
            names,
        )
    return ParseError(
        f"{cause}. If its rows are angles and levels, name its "
        f"{len(layout.filled_positions())} columns with the reader option columns, as "
        f"in {columns.EXAMPLES}; another program's own format needs a reader for it",
        layout.line,
    )


def _is_plain(plan: Plan) -> bool:
    """Return whether it is just a table, and not a part of some program's format."""
    layout, width = plan.layout, len(plan.layout.filled_positions())
    if layout.head:
        return not any(map(is_number, layout.headings))
    titles = [line for line in layout.titles if not is_filler(line)]
    are_words = all(any(map(str.isalpha, line)) for line in titles)
    if titles and not (are_words and len(titles) <= MOST_TITLES and width <= 3):
        return False
    return width <= _MOST_NAMED


def _guess(plan: Plan) -> dict[int, str]:
    """Return headings for the unknown columns: first angles, and then a level."""
    values = {c: plan.layout.numbers_in(c.position) for c in plan.columns}
    unknown = plan.having("") or plan.having("other", "phase")
    names, free = {}, []
    for column in unknown:
        found, cells = values[column], plan.layout.cells_in(column.position)
        if not found:
            if cells and columns.as_label(column, cells) == "polarization":
                names[column.position] = "polarization"
        elif (column.unit in HERTZ or min(found) > 360) and _repeats(found):
            if "frequency" not in names.values():
                names[column.position] = "frequency"
        elif len(unknown) < 3 or found[:5] != [1, 2, 3, 4, 5]:  # not a row's number
            free.append(column)

    known = len(plan.having(*ANGLES))
    if planes := columns.as_planes(free):
        names |= planes
        free = [one for one in free if one.position < min(planes)]
    elif free and not plan.having("level", "re"):
        is_grid = len(free) + known > 2 and any(
            _repeats(values[one]) for one in free[: max(2 - known, 0)]
        )
        after_angles = free[min(max(1 + is_grid - known, 0), len(free) - 1)]
        levels = [one for one in free if one.component or one.unit in words.SCALES]
        levels = [one for one in levels if one.component] or levels[:1]
        levels = levels or [after_angles]
        names |= {one.position: columns.as_level(one) for one in levels}
        free = [one for one in free if one.position < levels[0].position]
    free = [
        one
        for one in free
        if one.role != "other" and not _NO_ANGLES.intersection(one.words)
    ]
    return names | _angles(plan, free[: max(2 - known, 0)], values)


def _repeats(values: list[float]) -> bool:
    return 2 * len(set(values)) <= len(values)


def _angles(
    plan: Plan, free: list[Column], values: dict[Column, list[float]]
) -> dict[int, str]:
    order = ["theta", "phi"]
    if plan.having(*ANGLES):
        order = [columns.other_angle(plan.columns)]
    elif len(free) > 1 and max(values[free[0]]) > 180:
        order.reverse()
    elif len(free) == 1 and not plan.layout.head:
        order = ["phi"]  # as for two bare columns
    names = {}
    for column, role in zip(free, order, strict=False):
        named = [words.ANGLES[one] for one in column.words if one in words.ANGLES]
        names[column.position] = named[0] if named else role
    return names
