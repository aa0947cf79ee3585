"""What counts as a source, and which of its tables a call means."""

import operator
from collections import Counter
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from ..errors import SelectionError, warn
from ..formats.io.opening import File, is_path, name_of
from ..formats.io.reading import read, survey
from ..model import frequency as frequencies
from ..model.cut import Cut
from ..model.pattern import Pattern
from .keywords import Request

OneSource = File | Pattern | Cut
Source = OneSource | Sequence[OneSource]

# From this size on, it pays to list a file's frequencies first and parse only one.
_SURVEY_BYTES = 1 << 23


class Choice(NamedTuple):
    """One source's tables at one frequency, or one table that is chosen by itself."""

    origin: int
    tables: list[Pattern]
    table: int | None = None

    @property
    def name(self) -> str:
        return self.tables[0].name or "the pattern"


def as_choice(origin: int, field: Any) -> Choice:
    """Return a cut or a sweep in the place of its tables."""
    return Choice(origin, [field])


def is_source(value: object) -> bool:
    """Return whether a value is a source or a list of them, and not plain data."""
    if isinstance(value, list | tuple):
        return bool(value) and all(map(is_source, value))
    return is_path(value) or isinstance(value, Pattern | Cut) or hasattr(value, "read")


def as_list(value: Any) -> list[Any]:
    """Return the items of a list or the like, at any depth, or else the one value."""
    single = isinstance(value, str | bytes) or hasattr(value, "read")
    if single or not isinstance(value, Iterable) or getattr(value, "ndim", 1) == 0:
        return [value]
    return [item for part in value for item in as_list(part)]


def gather(source: Any, pool_unnamed: bool) -> list[Any]:
    """Return the files and cuts, and for patterns that share a name one list of them.

    Each pattern without a name is a source of its own. With `pool_unnamed`, those of
    different frequencies are one, as a file's would be.
    """
    items = as_list(source)
    if not items:
        raise SelectionError("the list of sources is empty; give at least one")
    found: dict[object, Any] = {}
    repeats: Counter[float | None] = Counter()
    for index, item in enumerate(items):
        if not isinstance(item, Pattern):
            found[index] = item
            continue
        rank = item.frequency if pool_unnamed else None
        repeats[rank] += item.name is None
        found.setdefault(item.name or (repeats[rank],), []).append(item)
    return list(found.values())


def choose(source: Any, request: Request) -> list[Choice | Cut]:
    """Return what to draw of each source: by default, its middle frequency."""
    pooled = request.frequency is not None or request.table is not None
    chosen: list[Choice | Cut] = []
    for origin, item in enumerate(gather(source, pooled)):
        if isinstance(item, Cut):
            for asked in frequencies.requested(request.frequency) or []:
                frequencies.nearest(asked, [item.frequency], item.name or "the cut")
            chosen.append(item)
        elif pooled:
            chosen += choices(origin, item, request)
        else:
            chosen += _middle(origin, item, request)
    return chosen


def tables_of(item: Any, request: Request) -> list[Pattern]:
    """Return the tables of one gathered source that a request names, in their order."""
    tables = _loaded(item, request)
    chosen = {id(table) for one in choices(0, tables, request) for table in one.tables}
    return [table for table in tables if id(table) in chosen]


def _loaded(item: Any, request: Request) -> list[Pattern]:
    if isinstance(item, list):
        return item
    if isinstance(item, Cut):
        raise SelectionError("a Cut will not do here; give its Pattern or its file")
    # A table is counted in the whole file.
    frequency = request.frequency if request.table is None else None
    options = request.reader_options or {}
    return read(item, format=request.format, frequency=frequency, **options)


def choices(origin: int, item: Any, request: Request) -> list[Choice]:
    """Return every choice in one gathered source that a request allows."""
    tables = _loaded(item, request)
    name = tables[0].name or "the pattern"
    if request.table is not None:
        indices = [_index(one, len(tables), name) for one in as_list(request.table)]
        found = [Choice(origin, [tables[index]], index) for index in indices]
        if not found:
            raise SelectionError("the list of tables is empty; give at least one")
    else:
        by_frequency: dict[float, list[Pattern]] = {}
        found = []
        for index, table in enumerate(tables):
            if table.frequency is None:
                found.append(
                    Choice(origin, [table], index if len(tables) > 1 else None)
                )
            else:
                by_frequency.setdefault(table.frequency, []).append(table)
        found[:0] = [Choice(origin, by_frequency[key]) for key in sorted(by_frequency)]

    if (asked := frequencies.requested(request.frequency)) is None:
        return found
    present = [one.tables[0].frequency for one in found]
    wanted = dict.fromkeys(frequencies.nearest(hertz, present, name) for hertz in asked)
    return [
        one for hertz in wanted for one in found if one.tables[0].frequency == hertz
    ]


def _index(given: Any, count: int, name: str) -> int:
    try:
        return range(count)[operator.index(given)]
    except (IndexError, TypeError):
        raise SelectionError(
            f"{name} has no table {given!r}; it has "
            + (f"tables 0 to {count - 1}" if count > 1 else "only table 0")
        ) from None


def _middle(origin: int, item: Any, request: Request) -> list[Choice]:
    if is_path(item) and _is_large(Path(name_of(item))):
        listed = survey(item, request.format, request.reader_options or {})
        present = [hertz for hertz, _ in listed]
        known = sorted({hertz for hertz in present if hertz is not None})
        if len(known) > 1 and None not in present:
            middle = known[len(known) // 2]
            found = choices(origin, item, request._replace(frequency=middle))
            _warn_of_choice(found[0], known, [])
            return found

    found = choices(origin, item, request)
    choice = found[len(found) // 2]
    if len(found) > 1:
        known = [hertz for one in found if (hertz := one.tables[0].frequency)]
        _warn_of_choice(choice, known, [one.table for one in found[len(known) :]])
    return [choice]


def _is_large(path: Path) -> bool:
    return path.is_file() and path.stat().st_size >= _SURVEY_BYTES


def _warn_of_choice(
    choice: Choice, known: Sequence[float], tables: Sequence[int | None]
) -> None:
    hertz = choice.tables[0].frequency
    present = [frequencies.listed(known)] if known else []
    if tables:
        listed = ", ".join(map(str, tables[:12])) + ", ..." * (len(tables) > 12)
        present.append(f"tables {listed} without a frequency")
    warn(
        f"{choice.name}: drawing "
        + (frequencies.as_text(hertz) if hertz else f"table {choice.table}")
        + f", the middle one of {' and '.join(present)}. Choose with "
        + ("table=" if tables else "frequency=")
        + ", or overlay them with frequency='all'"
    )
