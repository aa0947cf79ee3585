"""`read`: a file to its patterns, through whichever reader claims it."""

import functools
import inspect
from collections.abc import Callable, Mapping
from typing import Any

from ...errors import NoPatternError
from ...model import frequency as frequencies
from ...model.farfield import build
from ...model.frequency import FrequencyLike
from ...model.pattern import Pattern
from .discovery import find_reader
from .opening import File, name_of, open_source

Wanted = Callable[[float | None], bool]


def read(
    source: File,
    *,
    format: str | None = None,
    frequency: FrequencyLike = None,
    **options: Any,
) -> list[Pattern]:
    """Return every far-field table of a file, in file order.

    Parameters
    ----------
    source : path or file
        A path (``~`` works) or an open file, text or binary. Format, gzip and UTF-16
        are told from the content.
    format : str, optional
        One of `available_formats`, to pass over recognition.
    frequency : float, str or list, optional
        A number in Hz, text such as ``"435 MHz"``, a list of those, or ``"all"``. Each
        takes the file's nearest within 5e-5 of itself. Other tables are skipped.
    **options
        The reader's own options.

    Returns
    -------
    list of Pattern

    Raises
    ------
    UnknownFormatError
        If no reader claims the file.
    ParseError
        If it is damaged or past a limit.
    NoPatternError
        If it has no far-field rows.
    SelectionError
        If it lacks a frequency asked for.
    """
    asked = frequencies.requested(frequency)
    present: list[float | None] = []

    def wanted(hertz: float | None) -> bool:
        present.append(hertz)
        return asked is None or any(frequencies.is_near(one, hertz) for one in asked)

    name = name_of(source)
    with open_source(source) as opened:
        format, reader = find_reader(opened, format)
        tables = reader.read(opened.stream, **_options(format, reader, options, wanted))
        patterns = [
            table if table.name == name else build(Pattern, table, name=name)
            for table in tables
            if wanted(_checked(table, format).frequency)
        ]
        if not patterns and (asked is None or not present):
            raise NoPatternError("it has no far-field rows; ask the solver for some")
    if asked is None:
        return patterns
    chosen = {frequencies.nearest(one, present, name) for one in asked}
    if patterns := [table for table in patterns if table.frequency in chosen]:
        return patterns
    raise NoPatternError(f"{name}: it has no rows at that frequency; choose another")


def survey(
    source: File, format: str | None, options: Mapping[str, Any]
) -> list[float | None]:
    """Return the frequencies of a file without parsing it; none if the reader can't."""
    present: list[float | None] = []

    def note(hertz: float | None) -> bool:
        present.append(hertz)
        return False

    with open_source(source) as opened:
        format, reader = find_reader(opened, format)
        options = _options(format, reader, options, note)
        if "wanted" in options:
            tables = list(reader.read(opened.stream, **options))
            present += [_checked(table, format).frequency for table in tables]
    return present


@functools.lru_cache(maxsize=32)
def keywords(function: Callable[..., Any]) -> tuple[str, ...]:
    """Return the names of the options that a reader's `read` has."""
    _, *parameters = inspect.signature(function).parameters.values()
    variable = (inspect.Parameter.VAR_KEYWORD, inspect.Parameter.VAR_POSITIONAL)
    return tuple(one.name for one in parameters if one.kind not in variable)


def _options(
    format: str, reader: Any, given: Mapping[str, Any], wanted: Wanted
) -> dict[str, Any]:
    names = keywords(reader.read)
    own = [name for name in names if name != "wanted"]
    for name in given:
        if name not in own:
            raise TypeError(
                f"the {format} reader has no option {name!r}; "
                f"it has {', '.join(own) or 'none'}"
            )
    return {**given, "wanted": wanted} if "wanted" in names else dict(given)


def _checked(table: object, format: str) -> Pattern:
    if not isinstance(table, Pattern):
        raise TypeError(
            f"the {format} reader gave a {type(table).__name__}, not a Pattern; "
            "report this to its author"
        )
    return table
