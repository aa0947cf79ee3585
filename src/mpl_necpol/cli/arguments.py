"""The commands and their options, which carry the names of the functions' keywords."""

import ast
import math
import re
import sys
from argparse import SUPPRESS, ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Callable
from contextlib import suppress
from typing import Any, NoReturn

from .. import (
    NecPolError,
    Polarization,
    __version__,
    datasheet,
    plot,
    plot_3d,
    plot_cartesian,
    plot_coverage,
    plot_difference,
    plot_map,
    plot_sky,
    plot_sweep,
    plot_wires,
)
from ..formats.io.opening import File
from ..solvers.decks import DIALECTS, ENGINES
from .output import encodable, print_error

# With less, text is too small to be drawn; with more, a picture takes gigabytes.
_MIN_DPI, _MAX_DPI = 10, 4800
_MAX_DB = 1000
_MAX_INCHES = 50


def _parse_file(text: str) -> File:
    if text == "-" and sys.stdin is None:
        raise ArgumentTypeError("'-' is standard input, which is closed; name a file")
    return sys.stdin.buffer if text == "-" else text


def _parse_number(text: str) -> float:
    with suppress(ValueError):
        if math.isfinite(value := float(text)):
            return value
    raise ArgumentTypeError(f"{text!r} is not a finite number")


def _parse_dpi(text: str) -> float:
    if not _MIN_DPI <= (value := _parse_number(text)) <= _MAX_DPI:
        raise ArgumentTypeError(
            f"{text} is not between {_MIN_DPI} and {_MAX_DPI}; 300 suits print"
        )
    return value


def _parse_words(text: str) -> list[str]:
    return [word.strip() for word in text.split(",")]


def _parse_indices(text: str) -> list[int]:
    try:
        return list(map(int, _parse_words(text)))
    except ValueError:
        raise ArgumentTypeError(f"{text!r} is not a whole number") from None


def _parse_normalize(text: str) -> float | str:
    if text.lower() in ("dbd", "each"):
        return text
    with suppress(ValueError):
        if abs(level := float(text)) < _MAX_DB:
            return level
    raise ArgumentTypeError(
        f"{text!r} is not a level in dB, each or dBd (name the files first)"
    )


def _parse_reader_option(text: str) -> tuple[str, object]:
    name, equals, value = text.partition("=")
    if not equals:
        raise ArgumentTypeError(f"{text!r} is not NAME=VALUE")
    try:
        return name.replace("-", "_"), ast.literal_eval(value)
    except (ValueError, SyntaxError):
        return name.replace("-", "_"), value


def _parse_setting(text: str) -> tuple[str, list[str]]:
    name, _, values = text.partition("=")
    if not (name.strip() and all(_parse_words(values))):
        raise ArgumentTypeError(f"{text!r} is not NAME=VALUE, as in h=12 or h=10,12")
    return name.strip(), _parse_words(values)


def _parse_numbers(text: str) -> list[float]:
    return list(map(_parse_number, _parse_words(text)))


def _parse_inches(text: str) -> tuple[float, ...]:
    inches = tuple(_parse_numbers(text.lower().replace("x", ",")))
    if len(inches) != 2 or not all(1 <= side <= _MAX_INCHES for side in inches):
        raise ArgumentTypeError(
            f"{text!r} is not a width and a height of 1 to {_MAX_INCHES} inches, as in "
            "7.16,5"
        )
    return inches


def _parse_cases(text: str) -> list[str] | list[int]:
    return ["all"] if text.lower() == "all" else _parse_indices(text)


def _parse_boresight(text: str) -> tuple[float, ...] | str:
    return tuple(_parse_numbers(text)) if "," in text else text


def _parse_polarization(text: str) -> list[Polarization]:
    ratio, *rest = _parse_words(text)
    try:
        tilt = [word if word.isalpha() else _parse_number(word) for word in rest[1:]]
        return [Polarization(float(ratio), *rest[:1], *tilt)]
    except (NecPolError, ValueError, TypeError) as error:
        raise ArgumentTypeError(f"{error}; write it as in 3,right,worst") from None


VIEWS: dict[str, Callable[..., Any]] = {
    "polar": plot,
    "cartesian": plot_cartesian,
    "sweep": plot_sweep,
    "sky": plot_sky,
    "3d": plot_3d,
    "map": plot_map,
    "wires": plot_wires,
    "datasheet": datasheet,
    "coverage": plot_coverage,
    "difference": plot_difference,
}
_USAGE_ERROR = 2
_SIGNED_OPTIONS = (
    "--boresight",
    "--phi",
    "--theta",
    "--elevation",
    "--levels",
    "--limit",
)
_WRITING_KEYWORDS = ("convention", "phases", "to", "writer_options")


class _Parser(ArgumentParser):
    def parse_known_args(self, args: Any = None, namespace: Any = None) -> Any:
        words = list(sys.argv[1:] if args is None else args)
        for index in range(len(words) - 1, 0, -1):
            # Or argparse would take -y or -10,-3 for an option.
            option, value = words[index - 1 : index + 1]
            if option in _SIGNED_OPTIONS and re.fullmatch(r"-[xyz]|-[\d.].*", value):
                words[index - 1 : index + 1] = [f"{option}={value}"]
        return super().parse_known_args(words, namespace)

    def format_help(self) -> str:
        return encodable(super().format_help(), sys.stdout)

    def error(self, message: str) -> NoReturn:
        print_error(f"{message}; see '{self.prog} --help'")
        raise SystemExit(_USAGE_ERROR)


def _list_option(
    metavar: str, help: str, parse: Callable[[str], object] = _parse_words
) -> dict[str, Any]:
    return {"action": "extend", "type": parse, "metavar": metavar, "help": help}


def _number_option(metavar: str, help: str) -> dict[str, Any]:
    return {"type": _parse_number, "metavar": metavar, "help": help}


KEYWORDS: dict[str, dict[str, Any]] = {
    "basis": _list_option(
        "NAME",
        "total, linear, circular, ludwig3, slant, ellipse, or a component of one",
    ),
    "polarization": _list_option(
        "DB,HAND,TILT",
        "the other antenna's wave, such as 3,right,worst",
        _parse_polarization,
    ),
    "phi": _list_option(
        "DEG", "an elevation plane, E, H, 'peak', 'each', or 'all' for the envelope"
    ),
    "theta": _list_option("DEG", "a cone, 'peak' or 'each'"),
    "elevation": _list_option("DEG", "a cone above the horizon, 'peak' or 'each'"),
    "frequency": _list_option(
        "FREQ", "such as 435MHz, or 'all'; a bare number is in Hz"
    ),
    "frequency_tolerance": _number_option(
        "FRACTION", "take each file's nearest frequency within that, such as 0.01"
    ),
    "table": _list_option("N", "a table, as 'necpol info' counts them", _parse_indices),
    "case": _list_option(
        "N", "a case, as 'necpol info' counts them, or 'all'", _parse_cases
    ),
    "boresight": {
        "type": _parse_boresight,
        "metavar": "AXIS",
        "help": "count angles from +x, -y and so on, from 'peak', or from THETA,PHI",
    },
    "interpolate": {"action": "store_true", "help": "make a cut that the file lacks"},
    "as_type": {"metavar": "TYPE", "help": "directivity or realized"},
    "z0": {
        "type": lambda text: text if text.lower() == "file" else _parse_number(text),
        "metavar": "OHMS",
        "help": "the feed line's impedance, 50 by default; 'file' for Touchstone's own",
    },
    "range_db": _number_option("DB", "how many dB of gain are shown"),
    "normalize": {
        "nargs": "?",
        "const": True,
        "type": _parse_normalize,
        "metavar": "DB",
        "help": "subtract the peak, that of 'each' file, a number, or 2.15 for 'dBd'",
    },
    "copol_angle": _number_option("DEG", "the co-polar direction of ludwig3, from x"),
    "scale": {"help": "polar: db, arrl, voltage or power"},
    "angles": {"help": "polar, cartesian, sky: theta, elevation, phi or compass"},
    "north": {"metavar": "AXIS", "help": "where a compass has north: +y or +x"},
    "metrics": {"action": "store_true", "help": "polar, cartesian: mark the metrics"},
    "metric": _list_option("NAME", "only these metrics, such as peak,beamwidth"),
    "mask": {
        "metavar": "CSV",
        "help": "polar, cartesian: angle, lower and upper; status 3 if it fails",
    },
    "quantity": _list_option(
        "NAME",
        "cartesian, sweep, sky, map: gain, axial_ratio, phase or tilt; sweep: also "
        "s11, swr, impedance, efficiency, directivity or a metric such as "
        "front_to_back, or several",
    ),
    "port": _list_option("N", "sweep: which port of a run", _parse_indices),
    "x": {"metavar": "NAME", "help": "sweep: a parameter in the place of frequency"},
    "limit": _number_option("LIMIT", "sweep: that of the shaded bands"),
    "no_limit": {"action": "store_true", "help": "sweep: shade no band"},
    "x_unit": {"metavar": "UNIT", "help": "sweep: kHz, MHz or GHz"},
    "within": _number_option("DEG", "coverage: only so far from +z"),
    "within_db": _number_option("DB", "difference: how far under the peak counts"),
    "hemisphere": {"help": "sky: upper or lower"},
    "ellipses": {"action": "store_true", "help": "sky: add polarization ellipses"},
    "projection": {"help": "map: rectangular, mollweide or uv"},
    "levels": _list_option("DB", "map: labelled contours", _parse_numbers),
    "wires": {"action": "store_true", "help": "3d: add the antenna's wires"},
    "size": {"help": "datasheet: a4 or letter"},
    "color_by": {"help": "3d: gain or handedness"},
    "row": {
        "metavar": "NAME",
        "help": "polar, cartesian, sky, map: a row of panels for each source, "
        "frequency, phi, theta, elevation, case, basis, or value of a symbol",
    },
    "col": {"metavar": "NAME", "help": "likewise, a column"},
    "no_letters": {"action": "store_true", "help": "no (a), (b) over the panels"},
    "title": {"metavar": "TEXT", "help": "in place of the automatic title"},
    "no_title": {"action": "store_true", "help": "leave out the title"},
    "no_legend": {"action": "store_true", "help": "leave out the legend"},
    "figsize": {"type": _parse_inches, "metavar": "W,H", "help": "in inches"},
    "format": {"help": "the reader, where the content does not tell"},
    "reader_options": {
        "action": "append",
        "type": _parse_reader_option,
        "metavar": "NAME=VALUE",
        "help": "an option of the reader, such as frequency_unit=MHz",
    },
    "to": {"metavar": "NAME", "help": "the writer, such as grasp; csv by default"},
    "writer_options": {
        "action": "append",
        "type": _parse_reader_option,
        "metavar": "NAME=VALUE",
        "help": "an option of the writer, such as z0=75",
    },
    "phases": {"action": "store_true", "help": "add each component's phase"},
    "convention": {"help": "knorr-neta (the paper's, and the default) or ieee"},
}
DECK_OPTIONS: dict[str, dict[str, Any]] = {
    "sphere": _number_option("DEG", "solve it for the whole sphere, in such steps"),
    "set": {
        "action": "append",
        "type": _parse_setting,
        "metavar": "NAME=VALUE[,VALUE...]",
        "help": "values for an SY symbol, such as h=10,12 or h=90ft",
    },
    "solver": {"metavar": "PROGRAM", "help": "its name or path; nec2c by default"},
    "engine": {
        "choices": ENGINES,
        "type": str.lower,
        "help": "what the solver is; nec2c by default",
    },
    "dialect": {
        "choices": DIALECTS,
        "type": str.lower,
        "help": "what the deck is written for, where its cards do not show it",
    },
    "timeout": _number_option("SECONDS", "when the solver is stopped; 600 by default"),
}


def flag(keyword: str) -> str:
    """Return the option that stands for a keyword."""
    keyword = f"no_{keyword}" if keyword in ("legend", "letters") else keyword
    return "--" + keyword.replace("_", "-")


def keywords(args: Namespace) -> dict[str, Any]:
    """Return the keywords that were given, as the functions take them."""
    found = {name: value for name, value in vars(args).items() if name in KEYWORDS}
    for name, value in found.items():
        if name in ("reader_options", "writer_options"):
            found[name] = dict(value)
        elif isinstance(value, list) and len(value) == 1 and name != "levels":
            found[name] = value[0]
    if "polarization" in found:
        found["basis"] = [*vars(args).get("basis", []), *args.polarization]
        del found["polarization"]
    if "metric" in found:
        found["metrics"] = found.pop("metric")
    for name in ("title", "legend", "letters", "limit"):
        if found.pop(f"no_{name}", False):
            found[name] = False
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
        subparser = commands.add_parser(
            name, help=summary, description=summary, allow_abbrev=False
        )
        for keyword in names:
            flags = dict.fromkeys((flag(keyword), f"--{keyword}"))
            subparser.add_argument(*flags, default=SUPPRESS, **KEYWORDS[keyword])
        return subparser

    reading = ("format", "reader_options")
    plotting = command(
        "plot", "Draw patterns.", *(k for k in KEYWORDS if k not in _WRITING_KEYWORDS)
    )
    plotting.epilog = "To overlay, repeat an option or use commas: --phi 0,90."
    plotting.add_argument("--view", choices=VIEWS, default="polar")
    plotting.add_argument(
        "--label",
        action="append",
        metavar="TEXT",
        help="a name for each file, in order",
    )
    viewing = command(
        "view",
        "Open a window with controls for frequency, cut, basis and scale.",
        *("basis", "polarization", "phi", "theta", "elevation", "frequency", "table"),
        *("case", "boresight", "interpolate", "as_type", "z0", "range_db"),
        *("normalize", "copol_angle", "scale", "angles", "metrics"),
        *("frequency_tolerance", *reading),
    )
    viewing.add_argument("file", type=_parse_file, metavar="FILE")
    viewing.add_argument(
        "--watch", action="store_true", help="redraw whenever the file is saved"
    )
    listing = command("info", "List the tables in files.", "z0", *reading)
    listing.add_argument("--json", action="store_true", help="write a JSON array")
    tabulating = command(
        "table",
        "Print the numbers of a sweep or a study as CSV.",
        *("quantity", "basis", "polarization", "theta", "phi", "elevation", "port"),
        *("frequency", "frequency_tolerance", "table", "case", "boresight"),
        *("interpolate", "as_type", "z0", "normalize", "copol_angle", *reading),
    )
    converting = command(
        "convert", "Rewrite NEC output with left and right for Eθ and Eφ.", "convention"
    )
    exporting = command(
        "export",
        "Write CSV, or another program's format.",
        *("to", "writer_options", "basis", "polarization", "copol_angle", "phases"),
        *("frequency", "frequency_tolerance", "table", "case", "as_type", "z0"),
        *reading,
    )
    demo = command("demo", "Draw the four figures of Knorr and Neta's paper.")

    for subparser in (plotting, viewing, listing, tabulating, exporting):
        group = subparser.add_argument_group("for a NEC deck")
        for name, option in DECK_OPTIONS.items():
            group.add_argument(flag(name), default=SUPPRESS, **option)
    for subparser in (plotting, listing, tabulating):
        subparser.add_argument(
            "files",
            nargs="+",
            type=_parse_file,
            metavar="FILE",
            help="'-' is standard input",
        )
    for subparser in (converting, exporting):
        subparser.add_argument("file", type=_parse_file, metavar="FILE")
        subparser.add_argument(
            "-o",
            "--output",
            required=True,
            metavar="OUT",
            help="'-' is standard output",
        )
    for subparser in (plotting, demo):
        subparser.add_argument(
            "-o",
            "--output",
            metavar="OUT",
            help="the picture, such as helix.pdf; by default, a window",
        )
        subparser.add_argument("--style", help="ieee, or any matplotlib style")
        subparser.add_argument(
            "--dpi", type=_parse_dpi, help="the picture's dots per inch"
        )
    return top
