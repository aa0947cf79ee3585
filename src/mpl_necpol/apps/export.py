"""`export` to any writer's format, and `convert`, the paper's program."""

import inspect
from collections.abc import Mapping
from typing import Any

import numpy as np

from ..errors import SelectionError, each_warning_once, warn
from ..formats.io.discovery import Format, find_writer, writers_of
from ..formats.io.opening import File, extension, is_frame, name_of, open_source
from ..formats.io.reading import check_options, keywords
from ..formats.io.writing import (
    check_target,
    replacing,
    replacing_all,
    with_suffixes,
)
from ..model.farfield import provenance
from ..model.frequency import FrequencyLike
from ..model.pattern import Pattern
from ..model.polarization.components import BasisLike
from ..model.runs.run import Run, RunCollection
from ..selection.keywords import CaseLike, Request, TableLike
from ..selection.runs import select_runs
from ..selection.sources import Source, as_list, gather_patterns, group_sources
from ..selection.tables import first_warning_only, tables_of
from ..selection.transforms import gain_conversion


def export(
    source: Source,
    target: File,
    *,
    to: Format = None,
    basis: BasisLike = "circular",
    copol_angle: float = 0,
    phases: bool = False,
    frequency: FrequencyLike = None,
    frequency_tolerance: float | None = None,
    table: TableLike = None,
    case: CaseLike = None,
    as_type: str | None = None,
    format: Format = None,
    reader_options: Mapping[str, Any] | None = None,
    writer_options: Mapping[str, Any] | None = None,
    **options: Any,
) -> None:
    """Write patterns as CSV, which `read` takes back, or in another program's format.

    CSV has one row for each direction; the manual's "Your own table" lists its columns.

    Parameters
    ----------
    source : path, file, Pattern, Run or list of those
        What to export.
    target : path or file
        It gets everything or nothing, and may not be a source under any name. A path
        is replaced, and gzipped if it ends in ``.gz``. An open file, text or binary, is
        written at its position and left open.
    to : str, module or object, optional
        A writer itself, or its name in the manual's "Formats", such as ``"grasp"``.
        Without it, CSV is written, with a warning if the extension is another writer's.
    basis : str or list of str, default: "circular"
        In CSV, the components that get a column. Data without phase adds its own.
    copol_angle : float, default: 0
        For ``"co"`` and ``"cross"``, the co-polar direction, in degrees from x.
    phases : bool, default: False
        Whether CSV adds ``<component>_phase_deg`` for each component that has a phase.
    frequency, frequency_tolerance, table, case : optional
        Which tables to write. By default, all.
    as_type : {"directivity", "realized"}, optional
        Applies `Pattern.as_directivity`, or `Pattern.as_realized`, first. That takes
        ``z0=`` too.
    format, reader_options : optional
        Passed to `read`.
    writer_options : dict, optional
        The writer's own options, such as ``{"z0": 75}``.
    **options
        The same, as keywords: ``z0=75``.
    """
    name, writer = find_writer(to)
    columns = {"basis": basis, "copol_angle": copol_angle, "phases": phases}
    options = _non_default(columns) | dict(writer_options or {}) | options
    z0 = options.get("z0", 50)
    if as_type and "z0" not in keywords(writer.write):
        options.pop("z0", None)
    _check_options(name, writer, options)
    suffixes = getattr(writer, "suffixes", ())
    targets = with_suffixes(target, suffixes) if suffixes else [target]
    sources = group_sources(source, pool_unnamed=True)
    for file in targets:
        check_target(file, set(map(_file_of, as_list(sources))) - {None})
    request = Request(
        frequency, table, format, reader_options, case, frequency_tolerance
    )
    patterns, supplied = writer_arguments(writer, sources, request)
    if as_type is not None:
        with first_warning_only():
            patterns = list(map(gain_conversion(as_type, z0), patterns))
    if to is None:
        _warn_of_extension(name_of(target), writer)
    with replacing_all(targets) as streams, each_warning_once():
        for stream, more in zip(streams, supplied, strict=True):
            writer.write(stream, patterns, **options, **more)


def convert(source: File, target: File, *, convention: str = "knorr-neta") -> None:
    """Write a NEC output file with left in the E(THETA) columns and right in E(PHI).

    This is for plotters that know only those columns. Every table is converted, every
    other byte stays, and one last line names the convention. `read` undoes it.

    Parameters
    ----------
    source : path or file
        NEC output that is not yet converted.
    target : path or file
        It gets everything or nothing, and may not be a source under any name. A path
        is replaced, and gzipped if it ends in ``.gz``. An open file, text or binary, is
        written at its position and left open.
    convention : {"knorr-neta", "ieee"}
        ``"knorr-neta"`` is the paper's: fields with the factor 0.5, and only the four
        field columns change. ``"ieee"`` has the factor 1/√2, and also puts left and
        right gain in the two component-gain columns.
    """
    # Like every reader, it is not loaded until it is needed.
    from ..formats.nec import convert as converter

    converter.check_convention(convention)
    check_target(target, [source])
    with open_source(source) as opened:
        converter.check_format(opened)
        with replacing(target) as file:
            converter.write(opened, file, convention)


def writer_arguments(
    writer: Any, source: Any, request: Request
) -> tuple[list[Pattern], list[dict[str, Any]]]:
    """Return the patterns that a writer gets, and its keywords for each file."""
    shared = {}
    if "run" in keywords(writer.write):
        run, *others = select_runs(source, request, lambda run: run.impedance)
        if others:
            raise SelectionError(
                f"this format holds one run, and here are {1 + len(others)}; give one "
                "source, and one case="
            )
        patterns, shared["run"] = run.patterns, run
    else:
        items = gather_patterns(source, pool_unnamed=True)
        patterns = [pattern for item in items for pattern in tables_of(item, request)]
    suffixes = getattr(writer, "suffixes", ())
    return patterns, [shared | {"suffix": suffix} for suffix in suffixes] or [shared]


def _file_of(source: Any) -> Any:
    if isinstance(source, Pattern):
        return provenance(source).path or source.name
    if isinstance(source, Run | RunCollection):
        run = source if isinstance(source, Run) else source.runs[0]
        return _file_of(run.patterns[0]) if run.patterns else run._path
    return None if is_frame(source) else source


def _non_default(given: dict[str, Any]) -> dict[str, Any]:
    """Return those of `export`'s keywords that are not at their defaults."""
    parameters = inspect.signature(export).parameters
    return {
        name: value
        for name, value in given.items()
        if not (np.isscalar(value) and value == parameters[name].default)
    }


def _check_options(name: str, writer: Any, options: Mapping[str, Any]) -> None:
    parameters = inspect.signature(writer.write).parameters.values()
    if not any(parameter.kind is parameter.VAR_KEYWORD for parameter in parameters):
        own = [
            key for key in keywords(writer.write)[1:] if key not in ("run", "suffix")
        ]
        check_options(f"the {name} writer", options, own)


def _warn_of_extension(name: str, writer: Any) -> None:
    suffix = extension(name)
    if not suffix or suffix in getattr(writer, "extensions", ()):
        return
    if others := writers_of(suffix):
        choices = " or ".join(f"to={other!r}" for other in others)
        warn(
            f"{name} gets CSV, though {suffix} is another format's extension; "
            f"choose with {choices}, or to='csv'"
        )
