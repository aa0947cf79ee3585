"""4nec2's arithmetic: symbols, functions, units and wire gauges.

A deck is someone else's text, so it is parsed here and never run as Python.
"""

import functools
import math
import re
from collections.abc import Callable, Iterator, Mapping

UNITS = {
    **{"mm": 1e-3, "cm": 1e-2, "in": 0.0254, "ft": 0.3048},
    **{"pf": 1e-12, "nf": 1e-9, "uf": 1e-6, "nh": 1e-9, "uh": 1e-6},
}
# The metre is only a suffix: by itself, m is more likely a symbol that is missing.
_SUFFIXES = UNITS | {"m": 1.0}
_CONSTANTS = UNITS | {"pi": math.pi}
FUNCTIONS: dict[str, Callable[..., float]] = {
    "sin": lambda degrees: math.sin(math.radians(degrees)),
    "cos": lambda degrees: math.cos(math.radians(degrees)),
    "tan": lambda degrees: math.tan(math.radians(degrees)),
    "atn": lambda ratio: math.degrees(math.atan(ratio)),
    "sqr": math.sqrt,
    "exp": math.exp,
    "log": math.log,
    "log10": math.log10,
    "abs": abs,
    "sgn": lambda value: (value > 0) - (value < 0),
    "fix": math.trunc,
    "int": math.floor,
    "mod": math.fmod,
}
NAME = r"[^\W\d]\w*"
NUMBER = r"(?:\d++\.?\d*+|\.\d++)(?:[ed][-+]?\d+)?"
_TOKEN = re.compile(rf"({NUMBER})|(#\d{{1,4}})(?![\d.])|({NAME})|(\S)")
_DEEPEST = 50

Symbols = Mapping[str, float]


class ExpressionError(ValueError):
    """Its text is the cause, and follows the quoted card in a message."""


def evaluate(text: str, symbols: Symbols) -> float:
    """Return an expression's value. The names in `symbols` are in lower case."""
    parser = _Parser(text, symbols)
    try:
        value = parser.sum()
    except ZeroDivisionError:
        raise ExpressionError("divides by zero") from None
    except OverflowError:
        raise ExpressionError("gives a number that is too large") from None
    parser.expect("")
    return value


def has_unit(text: str, symbols: Symbols) -> bool:
    """Return whether an expression has a unit or a gauge."""
    return "#" in text or any(
        name in _SUFFIXES and name not in symbols for name in _names(text)
    )


def has_unknown_name(text: str, symbols: Symbols) -> bool:
    """Return whether some text has a word that no expression could."""
    known = (symbols, _SUFFIXES, _CONSTANTS, FUNCTIONS)
    return any(all(name not in table for table in known) for name in _names(text))


@functools.lru_cache(maxsize=256)  # a deck repeats its heights and radii
def _tokens(text: str) -> tuple[tuple[str, ...], ...]:
    """Return an empty token for the end, and then the others, the last first."""
    return ("",) * 4, *_TOKEN.findall(text.lower())[::-1]


def _names(text: str) -> Iterator[str]:
    return (token[2] for token in _tokens(text) if token[2])


def _gauge_radius(digits: str) -> float:
    """Return the radius in metres of an American wire gauge. #00 is 2/0."""
    gauge = int(digits) or 1 - len(digits)
    return float(0.0000635 * 92 ** ((36 - gauge) / 39))


def _finite(value: float) -> float:
    if not math.isfinite(value):
        raise OverflowError
    return float(value)


class _Parser:
    """Each method takes one level of precedence, the loosest first."""

    def __init__(self, text: str, symbols: Symbols) -> None:
        self._tokens = list(_tokens(text))
        self._next = "".join(self._tokens[-1])
        self._symbols, self._depth = symbols, 0

    def sum(self) -> float:
        value = self._product()
        while self._next in ("+", "-"):
            value = _finite(value + self._product())  # which takes the sign
        return value

    def expect(self, text: str) -> None:
        if self._next != text:
            raise self._misplaced()
        if text:
            self._take()

    def _take(self) -> str:
        self._tokens.pop()
        taken, self._next = self._next, "".join(self._tokens[-1])
        return taken

    def _misplaced(self) -> ExpressionError:
        if self._next:
            return ExpressionError(f"has {self._next[:20]!r} where it makes no sense")
        return ExpressionError("has an expression that ends too soon")

    def _product(self) -> float:
        value = self._signed()
        while True:
            if self._next in ("*", "/"):
                is_product, other = self._take() == "*", self._signed()
                value = value * other if is_product else value / other
            elif self._next in _SUFFIXES:  # as plain a product as any: 1/2in/ft
                unit = self._take()
                value *= self._raised(self._symbols.get(unit, _SUFFIXES[unit]))
            else:
                return value
            _finite(value)

    def _signed(self) -> float:
        self._depth += 1
        if self._depth > _DEEPEST:
            raise ExpressionError(f"is nested past the limit of {_DEEPEST} levels")
        if self._next in ("+", "-"):
            value = self._signed() if self._take() == "+" else -self._signed()
        else:
            value = self._raised(self._operand())
        self._depth -= 1
        return value

    def _raised(self, base: float) -> float:
        if self._next != "^":
            return base
        self._take()
        return _applied("the power", math.pow, [base, self._signed()])

    def _operand(self) -> float:
        number, gauge, name, _ = self._tokens[-1]
        if not (number or gauge or name):
            self.expect("(")
            value = self.sum()
            self.expect(")")
            return value
        self._take()
        if number:
            return _finite(float(number.replace("d", "e")))
        if gauge:
            return _gauge_radius(gauge[1:])
        return self._call(name) if self._next == "(" else self._value_of(name)

    def _value_of(self, name: str) -> float:
        if (value := self._symbols.get(name, _CONSTANTS.get(name))) is None:
            raise ExpressionError(
                f"uses {name[:40]!r}, which no SY card before it defines"
            )
        return value

    def _call(self, name: str) -> float:
        if name not in FUNCTIONS:
            raise ExpressionError(
                f"calls {name[:40]!r}, which is none of {', '.join(FUNCTIONS)}"
            )
        self.expect("(")
        arguments = [self.sum()]
        if name == "mod":
            self.expect(",")
            arguments.append(self.sum())
        self.expect(")")
        return _applied(name, FUNCTIONS[name], arguments)


def _applied(name: str, function: Callable[..., float], values: list[float]) -> float:
    try:
        return _finite(function(*values))
    except ValueError:
        given = " and ".join(f"{value:g}" for value in values)
        raise ExpressionError(f"takes {name} of {given}, which has no value") from None
