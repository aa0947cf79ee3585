"""``necpol info``: each file's tables, as text or JSON, one file at a time."""

import json
import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from .. import info
from ..formats.io.opening import name_of
from ..formats.io.progress import tracked
from .terminal import complain, described, one_line, say

_Row = dict[str, Any]
_OF_A_TABLE = (
    *("table", "rows", "shape", "θ/°", "φ/°"),
    *("peak", "at θ, φ", "hand", "AR/dB"),
)


def list_files(
    files: Sequence[Any],
    as_json: bool,
    keywords: dict[str, Any],
    as_source: Callable[[Any], Any] = lambda file: file,
) -> int:
    """Print what the files hold. A bad one is reported, and makes the status 1."""
    status, listed = 0, 0
    # The array's last line waits until it is known whether a comma follows.
    waiting = "["
    with tracked("files", len(files), "file") as advance:
        for file in files:
            try:
                rows = info(as_source(file), all_cases=not as_json, **keywords)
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

    found = list(map(_cells, rows))
    has_tables = any(row["rows"] for row in rows)
    unused = [
        *(() if has_tables else _OF_A_TABLE),
        *(() if any(row["case"] for row in rows) else ["case"]),
        *(() if "directivity_db" in first else ["D/dBi"]),
        *(() if any("swr" in row for row in rows) else ["SWR"]),
    ]
    lines[0] += ", no pattern" * (not has_tables)
    headings = [heading for heading in found[0] if heading not in unused]
    table = [headings, *([one[heading] for heading in headings] for one in found)]
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    for cells in table:
        padded = (cell.rjust(width) for cell, width in zip(cells, widths, strict=True))
        lines.append("  " + "  ".join(padded))
    return "\n".join(map(one_line, lines))


def _cells(row: _Row) -> dict[str, str]:
    def shown(key: str, template: str) -> str:
        return "-" if row.get(key) is None else template.format(row[key], **row)

    def span(angle: str) -> str:
        low, high = row[f"{angle}_min_deg"], row[f"{angle}_max_deg"]
        if low is None:
            return "-"
        return f"{low:g}" if low == high else f"{low:g}..{high:g}"

    hertz, ohms = row["frequency_hz"], row.get("impedance")
    impedance = "-"
    if isinstance(ohms, complex):
        impedance = f"{ohms.real:.2f}{ohms.imag:+.2f}j" + ", ..." * (
            "impedance_2" in row
        )
    return {
        "table": shown("table", "{}"),
        "case": str(row["case"]),
        "MHz": "-" if hertz is None else f"{hertz / 1e6:.9g}",
        "rows": str(row["rows"]),
        "shape": shown("shape", "{}"),
        "θ/°": span("theta"),
        "φ/°": span("phi"),
        "peak": shown("peak_db", "{:.2f} dB" + "i" * (row["gain_type"] != "relative")),
        "at θ, φ": shown("peak_theta_deg", "{:g}, {peak_phi_deg:g}"),
        "hand": shown("hand", "{}"),
        "AR/dB": shown("axial_ratio_db", "{:.2f}"),
        "D/dBi": shown("directivity_db", "{:.2f}"),
        "impedance/Ω": impedance,
        "SWR": f"{swr:.2f}" if isinstance(swr := row.get("swr"), float) else "-",
    }
