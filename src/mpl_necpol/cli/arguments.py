"""The commands and their options, which carry the names of the functions' keywords."""

import ast
import math
import sys
from argparse import SUPPRESS, ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Callable
from contextlib import suppress
from typing import Any, NoReturn

from .. import __version__, plot, plot_3d, plot_cartesian, plot_sky, plot_sweep
from ..formats.io.writing import STANDARD_OUTPUT
from .terminal import complain

VIEWS: dict[str, Callable[..., Any]] = {
    "polar": plot,
    "cartesian": plot_cartesian,
    "sweep": plot_sweep,
    "sky": plot_sky,
    "3d": plot_3d,
}
_USAGE_ERROR = 2
# With less, text is too small to be drawn; with more, a picture takes gigabytes.
_LEAST_DPI, _MOST_DPI = 10, 4800
_MOST_DB = 1000


class _Parser(ArgumentParser):
    def error(self, message: str) -> NoReturn:
        complain(f"{message}; see '{self.prog} --help'")
        raise SystemExit(_USAGE_ERROR)


def _file(text: str) -> Any:
    if text == "-" and sys.stdin is None:
        raise ArgumentTypeError("'-' is standard input, which is closed; name a file")
    return sys.stdin.buffer if text == "-" else text


def _target(text: str) -> str:
    return STANDARD_OUTPUT if text == "-" else text


def _number(text: str) -> float:
    with suppress(ValueError):
        if math.isfinite(number := float(text)):
            return number
    raise ArgumentTypeError(f"{text!r} is not a finite number")


def _dpi(text: str) -> float:
    if not _LEAST_DPI <= (dpi := _number(text)) <= _MOST_DPI:
        raise ArgumentTypeError(
            f"{text} is not between {_LEAST_DPI} and {_MOST_DPI}; 300 suits print"
        )
    return dpi


def _words(text: str) -> list[str]:
    return [word.strip() for word in text.split(",")]


def _indices(text: str) -> list[int]:
    try:
        return list(map(int, _words(text)))
    except ValueError:
        raise ArgumentTypeError(f"{text!r} is not a table's index") from None


def _normalize(text: str) -> float | str:
    if text.lower() == "dbd":
        return text
    with suppress(ValueError):
        if abs(level := float(text)) < _MOST_DB:
            return level
    raise ArgumentTypeError(
        f"{text!r} is neither a level in dB nor dBd (name the files first)"
    )


def _reader_option(text: str) -> tuple[str, Any]:
    name, equals, value = text.partition("=")
    if not equals:
        raise ArgumentTypeError(f"{text!r} is not NAME=VALUE")
    try:
        return name.replace("-", "_"), ast.literal_eval(value)
    except (ValueError, SyntaxError):
        return name.replace("-", "_"), value


def _several(metavar: str, help: str, kind: Any = _words) -> dict[str, Any]:
    return {"action": "extend", "type": kind, "metavar": metavar, "help": help}


_KEYWORDS: dict[str, dict[str, Any]] = {
    "basis": _several(
        "NAME",
        "total, linear, circular, ludwig3, slant, ellipse, or a component of one",
    ),
    "phi": _several("DEG", "an elevation plane, or 'peak'"),
    "theta": _several("DEG", "a cone, or 'peak'"),
    "frequency": _several("FREQ", "such as 435MHz, or 'all'; a bare number is in Hz"),
    "table": _several("N", "a table, as 'necpol info' counts them", _indices),
    "normalize": {
        "nargs": "?",
        "const": True,
        "type": _normalize,
        "metavar": "DB",
        "help": "subtract the peak, a number of dB, or 2.15 for 'dBd'",
    },
    "copol_angle": {
        "type": _number,
        "metavar": "DEG",
        "help": "the co-polar direction of ludwig3, from x",
    },
    "scale": {"help": "polar: db, arrl, voltage or power"},
    "angles": {"help": "polar, cartesian: theta, elevation, phi or compass"},
    "metrics": {"action": "store_true", "help": "polar: mark and list the metrics"},
    "quantity": {
        "help": "cartesian, sweep, sky: gain, axial_ratio, phase or tilt; "
        "sweep: also a metric, such as front_to_back"
    },
    "hemisphere": {"help": "sky: upper or lower"},
    "ellipses": {"action": "store_true", "help": "sky: add polarization ellipses"},
    "color_by": {"help": "3d: gain or handedness"},
    "format": {"help": "the reader, where the content does not tell"},
    "reader_options": {
        "action": "append",
        "type": _reader_option,
        "metavar": "NAME=VALUE",
        "help": "an option of the reader, such as frequency_unit=MHz",
    },
    "convention": {"help": "knorr-neta (the paper's, and the default) or ieee"},
}


def flag(keyword: str) -> str:
    """Return the option that stands for a keyword."""
    return "--" + keyword.replace("_", "-")


def keywords(given: Namespace) -> dict[str, Any]:
    """Return the keywords that were given, as the functions take them."""
    found = {name: value for name, value in vars(given).items() if name in _KEYWORDS}
    for name, value in found.items():
        if name == "reader_options":
            found[name] = dict(value)
        elif isinstance(value, list) and len(value) == 1:
            found[name] = value[0]
    return found


def parser() -> ArgumentParser:
    """Return the parser of the whole command line."""
    top = _Parser(
        prog="necpol",
        description="Antenna patterns from NEC and other solvers, in any polarization.",
    )
    top.add_argument("--version", action="version", version=f"necpol {__version__}")
    commands = top.add_subparsers(dest="command", required=True, metavar="COMMAND")

    def command(name: str, summary: str, *names: str) -> ArgumentParser:
        # Abbreviations would stop working when a later option shares their start.
        one = commands.add_parser(
            name, help=summary, description=summary, allow_abbrev=False
        )
        for keyword in names:
            flags = dict.fromkeys((flag(keyword), f"--{keyword}"))
            one.add_argument(*flags, default=SUPPRESS, **_KEYWORDS[keyword])
        return one

    reading = ("format", "reader_options")
    plotting = command(
        "plot", "Draw patterns.", *(k for k in _KEYWORDS if k != "convention")
    )
    plotting.epilog = "To overlay, repeat an option or use commas: --phi 0,90."
    plotting.add_argument("--view", choices=VIEWS, default="polar")
    plotting.add_argument("--title", help="in place of the automatic title")
    listing = command("info", "List the tables in files.", *reading)
    listing.add_argument("--json", action="store_true", help="write a JSON array")
    converting = command(
        "convert", "Rewrite NEC output with left and right for Eθ and Eφ.", "convention"
    )
    exporting = command(
        "export", "Write CSV.", "basis", "frequency", "table", "copol_angle", *reading
    )
    demo = command("demo", "Draw the four figures of Knorr and Neta's paper.")

    for one in (plotting, listing):
        one.add_argument(
            "files", nargs="+", type=_file, metavar="FILE", help="'-' is standard input"
        )
    for one in (converting, exporting):
        one.add_argument("file", type=_file, metavar="FILE")
        one.add_argument(
            "-o",
            "--output",
            required=True,
            type=_target,
            metavar="OUT",
            help="'-' is standard output",
        )
    for one in (plotting, demo):
        one.add_argument(
            "-o",
            "--output",
            metavar="OUT",
            help="the picture, such as helix.pdf; by default, a window",
        )
        one.add_argument("--style", help="ieee, or any matplotlib style")
        one.add_argument("--dpi", type=_dpi, help="the picture's dots per inch")
    return top
