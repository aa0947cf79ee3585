"""``necpol info``: each file's tables, as text or JSON, one file at a time."""

import json
import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from .. import info
from ..formats.io.opening import name_of
from ..formats.io.progress import tracked
from .terminal import complain, described, one_line, say

_Row = dict[str, Any]
_HEADINGS = (
    *("table", "MHz", "rows", "shape", "θ/°", "φ/°"),
    *("peak", "at θ, φ", "hand", "AR/dB", "impedance/Ω"),
)


def list_files(files: Sequence[Any], as_json: bool, keywords: dict[str, Any]) -> int:
    """Print what the files hold. A bad one is reported, and makes the status 1."""
    status, listed = 0, 0
    # The array's last line waits until it is known whether a comma follows.
    waiting = "["
    with tracked("files", len(files), "file") as advance:
        for file in files:
            try:
                rows = info(file, **keywords)
            except Exception as error:
                name, message = name_of(file), described(error)
                complain(message if name in message else f"{name}: {message}")
                status = 1
            else:
                if as_json:
                    lines = [json.dumps(_strict(row), allow_nan=False) for row in rows]
                    say(
                        "".join(
                            [
                                waiting + "," * bool(listed),
                                *(f"\n{line}," for line in lines[:-1]),
                            ]
                        )
                    )
                    waiting = lines[-1]
                else:
                    say("\n" * bool(listed) + _as_text(rows))
                listed += 1
            advance(1)
    if as_json:
        say(waiting + "\n]")
    return status


def _strict(value: Any) -> Any:
    """Return a value as JSON can hold it. What is not finite becomes null."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, complex):
        value = {"real": value.real, "imag": value.imag}
    if isinstance(value, dict):
        return {str(key): _strict(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return list(map(_strict, value))
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    return value if value is None or isinstance(value, int | str) else str(value)


def _as_text(rows: list[_Row]) -> str:
    first = rows[0]
    notes = [
        first.get("engine"),
        "over ground" * any(row["over_ground"] for row in rows),
    ]
    lines = [", ".join(map(str, filter(None, [first["name"], *notes])))]
    lines += [f"  {line}" for line in str(first.get("comment", "")).splitlines()[:3]]

    table = [_HEADINGS, *map(_cells, rows)]
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    for cells in table:
        padded = (cell.rjust(width) for cell, width in zip(cells, widths, strict=True))
        lines.append("  " + "  ".join(padded))
    return "\n".join(map(one_line, lines))


def _cells(row: _Row) -> tuple[str, ...]:
    def shown(key: str, template: str) -> str:
        return "-" if row.get(key) is None else template.format(row[key], **row)

    def span(angle: str) -> str:
        low, high = row[f"{angle}_min_deg"], row[f"{angle}_max_deg"]
        return f"{low:g}" if low == high else f"{low:g}..{high:g}"

    hertz, ohms = row["frequency_hz"], row.get("impedance")
    impedance = "-"
    if isinstance(ohms, complex):
        impedance = f"{ohms.real:.2f}{ohms.imag:+.2f}j" + ", ..." * (
            "impedance_2" in row
        )
    return (
        str(row["table"]),
        "-" if hertz is None else f"{hertz / 1e6:.9g}",
        str(row["rows"]),
        row["shape"],
        span("theta"),
        span("phi"),
        shown("peak_db", "{:.2f} dB" + "i" * (row["gain_type"] != "relative")),
        shown("peak_theta_deg", "{:g}, {peak_phi_deg:g}"),
        shown("hand", "{}"),
        shown("axial_ratio_db", "{:.2f}"),
        impedance,
    )
