"""`read`: a file to its patterns, through whichever reader claims it."""

import functools
import inspect
import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

from ...errors import NoPatternError
from ...model import frequency as frequencies
from ...model.farfield import build
from ...model.frequency import FrequencyLike
from ...model.pattern import Pattern
from ...model.provenance import Provenance
from ...model.runs.assembling import runs_from_patterns
from ...model.runs.run import RunCollection
from .discovery import find_reader
from .opening import File, Opened, name_of, open_source

Wanted = Callable[[float | None], bool]
# Solvers write these, so their ripple is never taken for a measurement's noise.
_SOLVERS_FORMATS = {
    *("nec", "eznec", "mininec", "mmana", "feko", "grasp", "grasp-grd"),
    *("cst-ffs", "cst-txt", "cst-1d", "hfss", "hfss-csv", "uan"),
}
_FORMATS_OF_BEARINGS = {"msi", "radio-mobile", "splat", "voacap"}
_NO_ROWS = "it has no far-field rows; ask the solver for some"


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
        return asked is None or any(frequencies.is_near(goal, hertz) for goal in asked)

    name = name_of(source)
    with open_source(source) as opened:
        format, reader = find_reader(opened, format)
        patterns = _tables(opened, format, reader, options, wanted)
        if not patterns and (asked is None or not present):
            raise NoPatternError(_NO_ROWS)
    patterns = stamped(patterns, name, format, in_place=_is_built_in(reader))
    if asked is None:
        return patterns
    chosen = {frequencies.nearest(goal, present, name) for goal in asked}
    if patterns := [table for table in patterns if table.frequency in chosen]:
        return patterns
    raise NoPatternError(f"{name}: it has no rows at that frequency; choose another")


def read_whole(
    source: File, format: str | None, options: Mapping[str, Any]
) -> RunCollection:
    """Return every case of a file, with whatever it holds beside its patterns."""
    with open_source(source) as opened:
        format, reader = find_reader(opened, format)
        stamp = functools.partial(
            stamped, name=opened.name, format=format, in_place=_is_built_in(reader)
        )
        if _is_built_in(reader) and hasattr(reader, "load"):
            _options(format, reader, options, bool)
            whole: RunCollection = reader.load(opened.stream, stamp)
            return whole
        if tables := _tables(opened, format, reader, options, lambda hertz: True):
            return runs_from_patterns(stamp(tables))
        raise NoPatternError(_NO_ROWS)


def _tables(
    opened: Opened, format: str, reader: Any, options: Mapping[str, Any], wanted: Wanted
) -> list[Pattern]:
    tables = reader.read(opened.stream, **_options(format, reader, options, wanted))
    return [table for table in tables if wanted(_checked(table, format).frequency)]


def stamped(
    tables: list[Pattern], name: str, format: str, in_place: bool = False
) -> list[Pattern]:
    """Return the tables of one reading, named after their file.

    `in_place` spares the copies, for tables that nobody else holds.
    """
    reading, path = os.urandom(8), os.path.realpath(name)
    counts: dict[object, int] = {}
    own = tables if in_place else [build(Pattern, table) for table in tables]
    for table in own:
        slot = counts.get(key := (table.case, table.frequency), 0)
        counts[key] = slot + 1
        vars(table).update(name=name, _provenance=Provenance(reading, path, slot))
        if format in _SOLVERS_FORMATS:
            vars(table)["_noise_free"] = True
        elif format in _FORMATS_OF_BEARINGS:
            vars(table)["_north"] = "+x"
    return own


def _is_built_in(reader: Any) -> bool:
    return str(getattr(reader, "__name__", "")).startswith("mpl_necpol.")


def survey(
    source: File, format: str | None, options: Mapping[str, Any]
) -> list[tuple[float | None, int]]:
    """Return each table's frequency and case, unparsed; none if the reader can't.

    `wanted` is told no case, so a reader that has cases lists them with a `survey`.
    """
    present: list[tuple[float | None, int]] = []

    def note(hertz: float | None) -> bool:
        present.append((hertz, 0))
        return False

    with open_source(source) as opened:
        format, reader = find_reader(opened, format)
        options = _options(format, reader, options, note)
        if _is_built_in(reader) and hasattr(reader, "survey"):
            return list(reader.survey(opened.stream))
        if "wanted" in options:
            tables = [
                _checked(t, format) for t in reader.read(opened.stream, **options)
            ]
            present += [(table.frequency, table.case) for table in tables]
    return present


@functools.lru_cache(maxsize=32)
def keywords(function: Callable[..., Any]) -> tuple[str, ...]:
    """Return the names of the options that a plugin's `read` or `write` has."""
    _, *parameters = inspect.signature(function).parameters.values()
    variable = (inspect.Parameter.VAR_KEYWORD, inspect.Parameter.VAR_POSITIONAL)
    return tuple(option.name for option in parameters if option.kind not in variable)


def check_options(
    plugin: str, given: Iterable[str], known: Sequence[str], advice: str = ""
) -> None:
    """Refuse an option that a reader or writer does not have."""
    for name in given:
        if name not in known:
            listed = ", ".join(known) or "none"
            raise TypeError(f"{plugin} has no option {name!r}; it has {listed}{advice}")


def _options(
    format: str, reader: Any, given: Mapping[str, Any], wanted: Wanted
) -> dict[str, Any]:
    names = keywords(reader.read)
    own = [name for name in names if name != "wanted"]
    is_table = format == "hfss-csv" and "columns" in given
    advice = ". To name the columns yourself, add format='csv'" if is_table else ""
    check_options(f"the {format} reader", given, own, advice)
    return {**given, "wanted": wanted} if "wanted" in names else dict(given)


def _checked(table: object, format: str) -> Pattern:
    if not isinstance(table, Pattern):
        raise TypeError(
            f"the {format} reader gave a {type(table).__name__}, not a Pattern; "
            "report this to its author"
        )
    return table
