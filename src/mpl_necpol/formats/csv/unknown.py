"""The error for a table without a known angle or level, and a guess to put in it."""

from ...errors import ParseError
from ...model.frequency import HERTZ
from . import columns, words
from .columns import Plan
from .headings import ANGLES, Column, has_angle_and_level, parse_heading
from .layout import MOST_PLAIN_TITLES, is_blank_or_comment, is_number, to_number

_MOST_NAMED = 40
_NO_ANGLES = {"u", "v", "x", "y", "z", "time", "distance", "depression", "channel"}


def unknown_columns_error(plan: Plan) -> ParseError:
    """Return the error, with the `columns` that would most likely read the table."""
    layout = plan.layout
    steps = [heading for heading in layout.headings[1:] if heading]
    if len(steps) > 1 and all(map(is_number, steps)):
        down, across = ("phi", "theta") if plan.with_role("phi") else ("theta", "phi")
        if max(map(to_number, steps)) > 360:
            across = "frequency"
        if plan.with_role("frequency"):
            down, across = layout.headings[0], "theta"
        return plan.error(
            "this is a matrix, but its corner does not say what runs down and across, "
            "as 'theta/phi' or 'phi/frequency (MHz)' would. If this guess is right",
            {0: f"{down}/{across}"},
        )

    cause = "the table has no header"
    if layout.header_lines:
        lacks = ["an angle"] * (not plan.with_role(*ANGLES))
        lacks += ["a level"] * (not plan.with_role("level", "re", "axial_ratio"))
        cause = f"none of {columns.list_headings(layout.headings)} is known as "
        cause += " or ".join(lacks)
    names = _guess_headings(plan) if _can_guess(plan) else {}
    if has_angle_and_level([*plan.columns, *map(parse_heading, names.values())]):
        return plan.error(
            f"{cause}. Name columns as in {columns.EXAMPLES}. If this guess is right",
            names,
        )
    return ParseError(
        f"{cause}. If its rows are angles and levels, name its "
        f"{len(layout.filled_positions())} columns with the reader option columns, as "
        f"in {columns.EXAMPLES}; another program's own format needs a reader for it",
        layout.line,
    )


def _can_guess(plan: Plan) -> bool:
    """Return whether a table is simple enough for its columns to be guessed."""
    layout, width = plan.layout, len(plan.layout.filled_positions())
    if any(parse_heading(row[0]).role == "frequency" for row in layout.sample[:1]):
        return False  # it lies on its side
    if layout.header_lines:
        return not any(map(is_number, layout.headings))
    titles = [line for line in layout.titles if not is_blank_or_comment(line)]
    are_words = all(any(map(str.isalpha, line)) for line in titles)
    if titles and not (are_words and len(titles) <= MOST_PLAIN_TITLES and width <= 3):
        return False
    return width <= _MOST_NAMED


def _guess_headings(plan: Plan) -> dict[int, str]:
    """Return headings for the unknown columns: first angles, and then a level."""
    values = {c: plan.layout.numbers_in(c.position) for c in plan.columns}
    unknown = plan.with_role("") or plan.with_role("other", "phase")
    names, unnamed = {}, []
    for column in unknown:
        numbers, cells = values[column], plan.layout.cells_in(column.position)
        if not numbers:
            if cells and columns.label_heading(column, cells) == "polarization":
                names[column.position] = "polarization"
        elif (column.unit in HERTZ or min(numbers) > 360) and _repeats(numbers):
            if "frequency" not in names.values():
                names[column.position] = "frequency"
        elif len(unknown) < 3 or numbers[:5] != [1, 2, 3, 4, 5]:  # not a row's number
            unnamed.append(column)

    known = len(plan.with_role(*ANGLES))
    if planes := columns.plane_headings(unnamed):
        names |= planes
        unnamed = [c for c in unnamed if c.position < min(planes)]
    elif unnamed and not plan.with_role("level", "re", "axial_ratio"):
        is_grid = len(unnamed) + known > 2 and any(
            _repeats(values[c]) for c in unnamed[: max(2 - known, 0)]
        )
        after_angles = unnamed[min(max(1 + is_grid - known, 0), len(unnamed) - 1)]
        levels = [c for c in unnamed if c.component or c.unit in words.SCALES]
        levels = [c for c in levels if c.component] or levels[:1]
        levels = levels or [after_angles]
        names |= {c.position: columns.level_heading(c) for c in levels}
        unnamed = [c for c in unnamed if c.position < levels[0].position]
    unnamed = [
        c for c in unnamed if c.role != "other" and not _NO_ANGLES.intersection(c.words)
    ]
    return names | _guess_angles(plan, unnamed[: max(2 - known, 0)], values)


def _repeats(values: list[float]) -> bool:
    """Return whether values come twice or more on average, as a grid's angles do."""
    return 2 * len(set(values)) <= len(values)


def _guess_angles(
    plan: Plan, unnamed: list[Column], values: dict[Column, list[float]]
) -> dict[int, str]:
    """Return "theta" or "phi" for each of the columns that are taken as angles."""
    order = ["theta", "phi"]
    if plan.with_role(*ANGLES):
        order = [columns.missing_angle(plan.columns)]
    elif len(unnamed) > 1 and max(values[unnamed[0]]) > 180:
        order.reverse()
    elif len(unnamed) == 1 and not plan.layout.header_lines:
        order = ["phi"]  # as for two bare columns
    names = {}
    for column, role in zip(unnamed, order, strict=False):
        named = [words.ANGLES[word] for word in column.words if word in words.ANGLES]
        names[column.position] = named[0] if named else role
    return names
