"""From an option's text to the value that a function takes."""

import ast
import math
import sys
from argparse import ArgumentTypeError
from contextlib import suppress
from typing import Any

from .. import NecPolError, Polarization
from ..formats.io.writing import STANDARD_OUTPUT

# With less, text is too small to be drawn; with more, a picture takes gigabytes.
_LEAST_DPI, _MOST_DPI = 10, 4800
_MOST_DB = 1000


def file(text: str) -> Any:
    if text == "-" and sys.stdin is None:
        raise ArgumentTypeError("'-' is standard input, which is closed; name a file")
    return sys.stdin.buffer if text == "-" else text


def target(text: str) -> str:
    return STANDARD_OUTPUT if text == "-" else text


def number(text: str) -> float:
    with suppress(ValueError):
        if math.isfinite(value := float(text)):
            return value
    raise ArgumentTypeError(f"{text!r} is not a finite number")


def dpi(text: str) -> float:
    if not _LEAST_DPI <= (value := number(text)) <= _MOST_DPI:
        raise ArgumentTypeError(
            f"{text} is not between {_LEAST_DPI} and {_MOST_DPI}; 300 suits print"
        )
    return value


def words(text: str) -> list[str]:
    return [word.strip() for word in text.split(",")]


def indices(text: str) -> list[int]:
    try:
        return list(map(int, words(text)))
    except ValueError:
        raise ArgumentTypeError(f"{text!r} is not a whole number") from None


def normalize(text: str) -> float | str:
    if text.lower() in ("dbd", "each"):
        return text
    with suppress(ValueError):
        if abs(level := float(text)) < _MOST_DB:
            return level
    raise ArgumentTypeError(
        f"{text!r} is not a level in dB, each or dBd (name the files first)"
    )


def reader_option(text: str) -> tuple[str, Any]:
    name, equals, value = text.partition("=")
    if not equals:
        raise ArgumentTypeError(f"{text!r} is not NAME=VALUE")
    try:
        return name.replace("-", "_"), ast.literal_eval(value)
    except (ValueError, SyntaxError):
        return name.replace("-", "_"), value


def numbers(text: str) -> list[float]:
    return list(map(number, words(text)))


def cases(text: str) -> list[Any]:
    return ["all"] if text.lower() == "all" else indices(text)


def boresight(text: str) -> Any:
    return tuple(numbers(text)) if "," in text else text


def polarization(text: str) -> list[Polarization]:
    ratio, *rest = words(text)
    try:
        rest[1:] = [one if one.isalpha() else number(one) for one in rest[1:]]  # type: ignore[misc]
        return [Polarization(float(ratio), *rest)]
    except (NecPolError, ValueError, TypeError) as error:
        raise ArgumentTypeError(f"{error}; write it as in 3,right,worst") from None
