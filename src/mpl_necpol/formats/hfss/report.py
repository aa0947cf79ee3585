"""The reader of HFSS's reports as CSV: long, wide, 3-D plots and Export Fields."""

import re
from collections.abc import Collection, Iterator
from typing import Any, BinaryIO

import numpy as np

from ...errors import NoPatternError, ParseError, warn
from ...model.pattern import Pattern
from ...model.validation import GAIN_TYPES
from ..io.levels import check_gain_type, volts_to_dbi
from ..io.numbers import Lines
from ..io.text import first_lines
from ..io.traces import Trace, merged
from . import headings, quantities
from .cells import MOST_TITLE_LINES, Header, read_cells, read_header
from .headings import FIELD, Heading, Quantity
from .sweeps import Sweeps

_FAR_FIELD = re.compile(r"\((?:realizedgain|gain|dir|re)[a-z3]", re.I)
_SCATTERING = re.compile(r"IWave(?:Theta|Phi)|staticRCS", re.I)
_EXPORT = "plot dB(GainTotal) or rE against Theta or Phi, and export that"


def can_read(name: str, head: bytes) -> bool:
    """Return whether one of the first lines names HFSS's far-field quantities."""
    return any(map(headings.is_header, first_lines(head, MOST_TITLE_LINES)))


def read(
    stream: BinaryIO,
    *,
    power: float | None = None,
    axes: str | None = None,
    theta: float | None = None,
    phi: float | None = None,
    frequency_unit: str | None = None,
    gain_column: str | None = None,
    ignore: str | Collection[str] = (),
    gain_type: str | None = None,
) -> Iterator[Pattern]:
    """Yield one pattern for each frequency of each case.

    A case is one combination of design variables, which ``metadata["variables"]``
    holds, and one of gain, realized gain, directivity and r·E.

    Parameters
    ----------
    stream : binary file
    power : float, optional
        The incident power in watts, which turns r·E into realized gain.
    axes : {"spherical", "ludwig3"}, optional
        The axes of the phases of RHCP and LHCP. By default the rows at θ = 0 tell.
    theta, phi : float, optional
        The fixed angle of a cut whose report does not state it.
    frequency_unit : {"Hz", "kHz", "MHz", "GHz"}, optional
        The unit of a frequency column whose heading names none.
    gain_column : str, optional
        The heading of the only trace to read. A renamed one is the total gain in dB.
    ignore : str or list of str, optional
        Headings of columns to pass over.
    gain_type : {"gain", "directivity", "realized", "relative"}, optional
        What the levels are, if not what their headings say.
    """
    check_gain_type(gain_type)
    to_dbi = None if power is None else volts_to_dbi(power)
    lines = Lines(stream)
    header = read_header(lines)
    variables, traces = _columns(header, lines.name, gain_column, ignore)
    # A column without even "[]" may be someone's remarks.
    remarks = {at for at, one in variables.items() if one.unit is None}
    cells = read_cells(lines, header, sorted({*variables, *traces}), remarks)

    cases: dict[Any, int] = {}
    patterns = []
    # An absurd number becomes infinite, which Pattern refuses.
    with np.errstate(all="ignore"):
        fixed = {"theta": theta, "phi": phi}
        sweeps = Sweeps(lines.name, header, cells, variables, fixed, frequency_unit)
        columns = [(*trace, cells.values[:, at]) for at, trace in traces.items()]
        radians = quantities.hold_radians(columns)
        pieces: list[Trace] = []
        for position, column in zip(traces, columns, strict=True):
            slot, values = quantities.converted(*column, cells.lines, radians)
            pieces += sweeps.traces(position, column[0], slot, values)
        for table in merged(pieces):
            design, hertz = table.table
            for scale, arguments in quantities.patterns_of(table, lines.name, axes):
                kind = scale if scale in GAIN_TYPES else "relative"
                if scale == FIELD and to_dbi is not None:
                    kind, arguments = "realized", _raised(arguments, to_dbi)
                patterns.append(
                    Pattern(
                        **arguments,
                        frequency=hertz,
                        gain_type=gain_type or kind,
                        metadata={"variables": dict(design)} if design else None,
                        case=cases.setdefault((design, table.copy, scale), len(cases)),
                    )
                )
    _check_is_pattern(patterns, lines.name, [trace[0] for trace in traces.values()])
    yield from patterns


def _raised(arguments: dict[str, Any], by_db: float) -> dict[str, Any]:
    gains = {name: gain + by_db for name, gain in arguments.get("gains", {}).items()}
    total = arguments["total_db"]
    return arguments | {
        "gains": gains,
        "total_db": total if total is None else total + by_db,
    }


def _listed(columns: Collection[Heading]) -> str:
    names = list(dict.fromkeys(repr(one.name[:60]) for one in columns))
    return ", ".join(names[:4]) + (", …" if len(names) > 4 else "")


def _columns(
    header: Header, name: str, gain_column: str | None, ignore: str | Collection[str]
) -> tuple[dict[int, Heading], dict[int, tuple[Heading, Quantity]]]:
    """Return the variables and the traces, by position."""
    parsed = list(map(headings.parse, header.headings))
    if any(_SCATTERING.search(one.text) for one in parsed):
        raise NoPatternError(
            f"this report holds a radar cross-section, not an antenna's gain; {_EXPORT}"
        )

    def named(option: str, given: str) -> set[int]:
        wanted = " ".join(str(given).lower().split())
        spelt = [
            (" ".join(one.text.lower().split()), one.name.lower()) for one in parsed
        ]
        if found := {at for at, names in enumerate(spelt) if wanted in names}:
            return found
        message = f"{option} names no column: {given!r} is not among {_listed(parsed)}"
        raise ParseError(message, header.line)

    ignored = set(header.variation)
    for given in [ignore] if isinstance(ignore, str) else ignore:
        ignored |= named("ignore", given)
    chosen = None if gain_column is None else named("gain_column", gain_column)

    variables, traces, others = {}, {}, []
    for position, heading in enumerate(parsed):
        if position in ignored or not heading.text:
            continue
        quantity = headings.quantity(heading)
        if quantity and not quantities.is_known(quantity):
            quantity = None
        if chosen and position in chosen:
            traces[position] = heading, quantity or Quantity("relative", "total", "db")
        elif heading.is_variable and not quantity:
            variables[position] = heading
        elif quantity and not chosen:
            traces[position] = heading, quantity
        elif not chosen:
            others.append(heading)
    if not traces:
        raise NoPatternError(
            f"this report holds no pattern: {_listed(others or parsed)} is no level "
            f"in each direction; {_EXPORT}. If a gain in dB was renamed, "
            "name it with the reader option gain_column="
        )
    if unread := [one for one in others if _FAR_FIELD.search(one.name)]:
        warn(
            f"{name}: {_listed(unread)} is not understood, and is passed over; say so "
            f"with the reader option ignore={sorted({one.name for one in unread})!r}"
        )
    return variables, traces


def _check_is_pattern(patterns: list[Pattern], name: str, read: list[Heading]) -> None:
    if not patterns:
        raise NoPatternError(
            f"this report holds no level that can be drawn, only {_listed(read)}; add "
            "dB(GainTotal), or the magnitudes of rETheta and rEPhi, and export it again"
        )
    if len(patterns) > 1 and all(len(one.theta) == 1 for one in patterns):
        if len({str(one.metadata) for one in patterns}) > 1:
            raise NoPatternError(
                f"this report holds no pattern, only one direction of each design; "
                f"{_EXPORT}"
            )
        warn(
            f"{name} holds no pattern, only one direction at each frequency, which "
            f"plot_sweep draws. For a pattern, {_EXPORT}"
        )
