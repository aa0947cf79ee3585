"""What the command prints: errors, warnings, progress, and the listings of `info`."""

import csv
import io
import json
import math
import os
import sys
import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from typing import Any, TextIO

import numpy as np

from ..errors import NecPolError, NecPolWarning
from ..formats.io import progress

Row = dict[str, Any]

_PATTERN_COLUMNS = (
    *("table", "rows", "shape", "θ/°", "φ/°"),
    *("peak", "at θ, φ", "hand", "AR/dB"),
)
_BAR_DELAY_S = 1.0
# So many files are slow enough that their bar need not wait.
_MANY_FILES = 50
# For a stream whose encoding lacks them. A "?" in place of a minus would mislead.
_SPELLINGS = {
    "θ": "theta",
    "φ": "phi",
    "Ω": "ohm",
    "°": "deg",
    "−": "-",
    "–": "-",
    "±": "+/-",
    "×": "x",
    "…": "...",
}


def one_line(text: object) -> str:
    """Return text without line breaks, or anything else that a terminal would obey."""
    joined = " ".join(str(text).splitlines())
    return "".join(letter if letter.isprintable() else "?" for letter in joined)


def encodable(text: str, stream: TextIO | None) -> str:
    """Return text with what a stream's encoding lacks spelt out, or else escaped."""
    encoding = getattr(stream, "encoding", None) or "utf-8"
    for symbol, spelling in _SPELLINGS.items():
        if not symbol.encode(encoding, "ignore"):
            text = text.replace(symbol, spelling)
    return text.encode(encoding, "backslashreplace").decode(encoding)


def _print_line(text: str, file: TextIO) -> None:
    """Print a line without tearing a progress bar."""
    text = encodable(text, file)
    if tqdm := sys.modules.get("tqdm"):
        tqdm.tqdm.write(text, file=file)
    else:
        print(text, file=file)
    file.flush()


def print_output(text: str) -> None:
    """Print a line on standard output."""
    if sys.stdout is None:
        raise NecPolError("standard output is closed; send it to a file or a pipe")
    try:
        _print_line(text, sys.stdout)
    except OSError as error:
        error.filename = "standard output"
        raise


def print_error(message: object, kind: str = "error") -> None:
    """Print one line on standard error."""
    if sys.stderr is not None:
        with suppress(OSError):
            _print_line(f"necpol: {kind}: {one_line(message)}", sys.stderr)


def describe_error(error: Exception) -> str:
    """Return what went wrong, without Python's decoration."""
    if isinstance(error, OSError) and error.strerror and error.filename is not None:
        return f"{error.filename}: {error.strerror}"
    # The notes of our own errors are for Python.
    notes = () if isinstance(error, NecPolError) else getattr(error, "__notes__", ())
    is_quoted = isinstance(error, KeyError) and error.args
    text = ". ".join([str(error.args[0] if is_quoted else error), *notes])
    if isinstance(error, ValueError | TypeError | OSError | NecPolWarning):
        return text
    return f"{type(error).__name__}: {text}"


@contextmanager
def _progress_bar(
    description: str, total: int | None, unit: str
) -> Iterator[progress.Advance]:
    from tqdm import tqdm

    with tqdm(
        desc=one_line(description),
        total=total,
        unit=unit,
        unit_scale=unit != "file",
        delay=0 if unit == "file" and (total or 0) >= _MANY_FILES else _BAR_DELAY_S,
        leave=False,
    ) as bar:
        yield bar.update


def _drop_unwritable(stream: io.TextIOWrapper) -> None:
    """Discard what a stream will not take, or Python would complain again at exit."""
    try:
        stream.flush()
    except OSError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


@contextmanager
def reporting(respell: Callable[[str], str]) -> Iterator[None]:
    """Show warnings as lines, respelt, and progress as bars."""
    with ExitStack() as stack:
        for stream in (sys.stdout, sys.stderr):
            if isinstance(stream, io.TextIOWrapper):
                stack.callback(_drop_unwritable, stream)
        stack.enter_context(warnings.catch_warnings())
        warnings.showwarning = lambda message, *_, **__: print_error(
            respell(str(message)), "warning"
        )
        if sys.stderr is not None and sys.stderr.isatty():
            stack.callback(progress.display.reset, progress.display.set(_progress_bar))
        yield


def print_json(listings: Iterable[list[Row]]) -> None:
    """Print the files' rows as one JSON array, each file's as soon as it is read."""
    # The array's last line waits until it is known whether a comma follows.
    last = "["
    for index, rows in enumerate(listings):
        lines = [json.dumps(_json_value(row), allow_nan=False) for row in rows]
        print_output(
            last + "," * bool(index) + "".join(f"\n{line}," for line in lines[:-1])
        )
        last = lines[-1]
    print_output(last + "\n]")


def print_tables(listings: Iterable[list[Row]]) -> None:
    """Print each file's rows as an aligned table, under its name and comment."""
    for index, rows in enumerate(listings):
        print_output("\n" * bool(index) + _as_text(rows))


def print_csv(rows: list[Row]) -> None:
    """Print rows under their keys. What a row lacks is an empty cell."""
    text = io.StringIO()
    lines: list[Any] = [rows[0].keys(), *(row.values() for row in rows)]
    csv.writer(text, lineterminator="\n").writerows(
        map(_csv_cell, one) for one in lines
    )
    print_output(text.getvalue().removesuffix("\n"))


def _csv_cell(value: Any) -> str:
    if isinstance(value, str):
        # A spreadsheet would take these for the start of a formula.
        return "'" * value.lstrip().startswith(tuple("=+-@")) + one_line(value)
    return "" if value is None or np.isnan(value) else f"{value:.12g}"


def _json_value(value: object) -> object:
    """Return a value as JSON can hold it. What is not finite becomes null."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, complex):
        value = {"real": value.real, "imag": value.imag}
    if isinstance(value, dict):
        return {str(key): _json_value(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return list(map(_json_value, value))
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    return value if value is None or isinstance(value, int | str) else str(value)


def _as_text(rows: list[Row]) -> str:
    first = rows[0]
    notes = [
        *(
            f"{key.removeprefix('parameter_')} = {value:g}"
            for key, value in first.items()
            if key.startswith("parameter_") and isinstance(value, float)
        ),
        first.get("engine"),
        "over ground" * any(row["over_ground"] for row in rows),
    ]
    lines = [", ".join(map(str, filter(None, [first["name"], *notes])))]
    lines += [f"  {line}" for line in str(first.get("comment", "")).splitlines()[:3]]

    found = list(map(_cells, rows))
    has_tables = any(row["rows"] for row in rows)
    unused = [
        *(() if has_tables else _PATTERN_COLUMNS),
        *(() if any(row["case"] for row in rows) else ["case"]),
        *(() if "directivity_db" in first else ["D/dBi"]),
        *(() if "average_gain_error_db" in first else ["AGT/dB"]),
        *(() if any("swr" in row for row in rows) else ["SWR"]),
    ]
    lines[0] += ", no pattern" * (not has_tables)
    headings = [heading for heading in found[0] if heading not in unused]
    table = [[encodable(heading, sys.stdout) for heading in headings]]
    table += [[cells[heading] for heading in headings] for cells in found]
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    for cells in table:
        padded = (cell.rjust(width) for cell, width in zip(cells, widths, strict=True))
        lines.append("  " + "  ".join(padded))
    if "AGT/dB" in headings:
        lines.append(
            "  AGT: it fails the average-gain test; its gains are off by that."
        )
    return "\n".join(map(one_line, lines))


def _cells(row: Row) -> dict[str, str]:
    """Return the text under each heading, for one row of `info`."""

    def shown(key: str, template: str) -> str:
        return "-" if row.get(key) is None else template.format(row[key], **row)

    def span(angle: str) -> str:
        low, high = row[f"{angle}_min_deg"], row[f"{angle}_max_deg"]
        if low is None:
            return "-"
        return f"{low:g}" if low == high else f"{low:g}..{high:g}"

    hertz, ohms = row["frequency_hz"], row.get("impedance")
    unit = row.get("peak_unit", "dB" if row["gain_type"] == "relative" else "dBi")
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
        "peak": shown("peak_db", "{:.2f}") + f" {unit}" * (row["peak_db"] is not None),
        "at θ, φ": shown("peak_theta_deg", "{:g}, {peak_phi_deg:g}"),
        "hand": shown("hand", "{}"),
        "AR/dB": shown("axial_ratio_db", "{:.2f}"),
        "D/dBi": shown("directivity_db", "{:.2f}"),
        "AGT/dB": shown("average_gain_error_db", "{:+.2f}"),
        "impedance/Ω": impedance,
        "SWR": f"{swr:.2f}" if isinstance(swr := row.get("swr"), float) else "-",
    }
