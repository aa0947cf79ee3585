"""The reader of any table of angles and levels, and the order of its steps.

1. `layout` finds the header and the separator.
2. `columns` plans what each column is, from its heading (`headings`) and the options.
3. `rows` parses the text into arrays. `checks` refuses what could be read in two ways.
4. `tables` groups the rows by frequency and case, and `levels` makes fields or gains.
"""

import re
from collections.abc import Collection, Iterator, Mapping
from typing import BinaryIO

import numpy as np

from ...errors import ParseError, warn
from ...model.arrays import Floats
from ...model.cutting import degrees
from ...model.farfield import build
from ...model.pattern import Pattern
from .. import feko, nec
from ..cst import ffs as cst_ffs
from ..cst import txt as cst_txt
from ..io.conventions import blank, frequency_option
from ..io.opening import HEAD_BYTES
from ..io.text import decoded, stream_name
from . import checks, layout, levels, rows, sweeps, tables
from .columns import (
    ColumnsOption,
    is_xnec2c,
    make_plan,
    resolve_lone_angle,
    resolve_units,
)
from .headings import ANGLES, Column
from .layout import Layout, TextChunk

_SOLVERS = {"nec": nec, "feko": feko, "cst-ffs": cst_ffs, "cst-txt": cst_txt}
_CST_FIELDS = re.compile(rb"Abs\(Theta\)\[(?:dB|V/m)")
_NEC_CARD = re.compile(rb"(?im)^[ \t]*(?:G[WHAE]|EX|RP|C[ME])\b")


def can_read(name: str, head: bytes) -> bool:
    """Return whether the first lines hold a table, whatever its headings."""
    # These hold such a table too, but only their own readers know what it means.
    if any(solver.can_read(name, head) for solver in _SOLVERS.values()):
        return False
    if b"\0" in head:
        return False
    found = layout.find(layout.join_quoted([*map(decoded, head.splitlines())]))
    if found is None:
        return False
    if layout.is_header(found.headings):
        return True
    return len(_NEC_CARD.findall(head)) < 2 and layout.is_standalone_table(found)


def read(
    stream: BinaryIO,
    *,
    columns: ColumnsOption = None,
    level: str | None = None,
    angle_unit: str | None = None,
    frequency_unit: str | None = None,
    gain_column: str | None = None,
    ignore: str | Collection[str] = (),
    gain_type: str | None = None,
    theta: float | None = None,
    phi: float | None = None,
    polarizations: Mapping[str, str] | None = None,
) -> Iterator[Pattern]:
    """Yield one pattern for each frequency and case, or each value of ``table``.

    Parameters
    ----------
    stream : binary file
    columns : list or dict, optional
        What each column is, by any heading that the reader knows: a list by position,
        or a dict from the file's headings. None skips a column.
    level : {"db", "power", "field"}, optional
        How the levels whose headings name no unit are written.
    angle_unit : {"deg", "rad"}, optional
        The unit of the angles whose headings name none.
    frequency_unit : {"Hz", "kHz", "MHz", "GHz"}, optional
        The unit of a frequency that names none.
    gain_column : str, optional
        The heading of the total gain, where several columns could be that.
    ignore : str or list of str, optional
        Headings of columns to pass over.
    gain_type : {"gain", "directivity", "realized", "relative"}, optional
        By default, levels are relative unless they are headed dBi, dBic or dBd.
    theta : float, optional
        The cone of a table whose only angle is φ or azimuth: 90, unless it says.
    phi : float, optional
        The plane of a table whose only angle is θ, elevation or just "angle": 0, unless
        it says. A table against frequency alone takes both, as its direction.
    polarizations : dict, optional
        What the cells of a polarization column mean, such as ``{"0": "V", "90": "H"}``.
    """
    chunks = layout.text_chunks(stream)
    first = next(chunks, TextChunk("", 1, True))
    if columns is None:
        _refuse_solver_formats(first.text[:HEAD_BYTES].encode())
    found, body = layout.find_table(first, chunks)
    name = stream_name(stream)
    # One fixed angle names a cut, but for a pole, which is a direction by itself.
    is_cut = phi is not None if theta is None else phi is None and theta not in (0, 180)
    is_headerless = columns is None and _is_two_bare_columns(found, is_cut)
    if is_headerless:
        columns = ["phi" if phi is None else "theta", "gain"]
    ignored = [ignore] if isinstance(ignore, str) else ignore
    plan = make_plan(found, name, columns, gain_column, ignored)
    checks.check_headings(plan := sweeps.without_false_angle(plan), body)
    plan = resolve_lone_angle(plan)
    hertz = frequency_option(frequency_unit)
    plan = resolve_units(plan, level, angle_unit, hertz)

    reader = rows.RowReader(plan)
    blocks = tables.group_blocks(plan, reader, rows.check_row_count(plan, body))

    def column_values(column: Column) -> Floats:
        return np.concatenate([block.rows.get(column.position, []) for block in blocks])

    plan = checks.check_values(plan, column_values, has_warned=is_headerless)
    if is_headerless:
        warn(
            f"{name} has no header, so its columns are taken as "
            f"{'azimuth' if phi is None else 'theta'} and {level or 'dB'}. Use "
            + plan.advice({min(plan.overrides): blank("phi", "theta", "elevation")})
        )
    given = {"theta": theta, "phi": phi}
    fixed = {key: degrees(key, deg) for key, deg in given.items() if deg is not None}
    if not (has_angles := bool(plan.with_role(*ANGLES))):
        fixed = sweeps.direction_of(plan, fixed)
    cases: dict[object, int] = {}
    for key, joined in tables.assemble_tables(plan, blocks, fixed, hertz):
        for repeat, table in enumerate(
            tables.split_repeats(plan, reader, joined, polarizations or {})
        ):
            case = cases.setdefault((key.case, repeat), len(cases))
            if plan.is_export and re.fullmatch("[0-9]+", "".join(key.case)):
                case = int("".join(key.case))
            # In one direction an empty cell is a gap, and no column that is absent.
            values = levels.on_one_scale(table.values) if has_angles else table.values
            pattern = Pattern(
                table.theta,
                table.phi,
                **levels.pattern_arguments(plan, values, table.phi),
                frequency=key.frequency,
                gain_type=gain_type
                or key.gain_type
                or levels.gain_type(plan, values, table.columns),
                over_ground=key.over_ground,
                case=case,
            )
            if is_xnec2c(plan.layout):
                pattern = build(Pattern, pattern, _noise_free=True)
            yield levels.in_dbic(plan, pattern, table.columns)


def _is_two_bare_columns(found: Layout, is_cut: bool) -> bool:
    """Return whether a file is an angle and a level, with nothing else but comments."""
    if found.header_lines or len(positions := found.filled_positions()) != 2:
        return False
    angles = found.numbers_in(positions[0])
    is_angle = bool(angles) and max(map(abs, angles)) <= 720
    is_angle &= is_cut or not sweeps.might_be_frequencies(found, angles)
    return is_angle and all(map(layout.is_blank_or_comment, found.titles))


def _refuse_solver_formats(head: bytes) -> None:
    """Refuse a solver's table whose headings do not say all that it means."""
    for format, solver in _SOLVERS.items():
        if solver.can_read("", head) and not _CST_FIELDS.search(head):
            cause = "a solver's own format has conventions that its headings don't show"
            raise ParseError(f"{cause}; read this one with format={format!r}")
