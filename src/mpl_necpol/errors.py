"""The exceptions and the warning, and the error for an unknown name."""

import inspect
import warnings
from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar


class NecPolError(ValueError):
    """Base of every error that is about a file, its data or a choice from it."""


class UnknownFormatError(NecPolError):
    """No reader claims the file."""


class ParseError(NecPolError):
    """The file is recognised, but it is damaged or past a limit.

    Parameters
    ----------
    message : str
        What is wrong, and the way out.
    line : int, optional
        The line at fault, counted from 1.

    Attributes
    ----------
    path : str or None
        The file. A reader leaves this to `read`.
    line : int or None
        The line at fault.
    """

    def __init__(self, message: str, line: int | None = None) -> None:
        super().__init__(message)
        self.line = line
        self.path: str | None = None

    def __str__(self) -> str:
        line = None if self.line is None else f"line {self.line}"
        place = ", ".join(part for part in (self.path, line) if part)
        return f"{place}: {self.args[0]}" if place else str(self.args[0])


class NoPatternError(NecPolError):
    """The file is valid but has no far-field rows."""


class SelectionError(NecPolError):
    """There is no such basis, component, cut, frequency or table."""


class SolverError(NecPolError):
    """The solver is missing, took too long, or would not solve the deck."""


class NecPolWarning(UserWarning):
    """A choice was made for you, or only part of a file could be used."""


class CutOffWarning(NecPolWarning):
    """A file ends too soon, or seems to: it may still be being written."""


_held: ContextVar[list[NecPolWarning] | None] = ContextVar("held", default=None)


def warn(message: str | NecPolWarning) -> None:
    """Issue a warning that points at the user's line, however deep we are."""
    warning = NecPolWarning(message) if isinstance(message, str) else message
    if (held := _held.get()) is not None:
        if all(other.args != warning.args for other in held):
            held.append(warning)
        return
    frame, level = inspect.currentframe(), 1
    while frame is not None:
        package = frame.f_globals.get("__name__", "").partition(".")[0]
        if package not in ("mpl_necpol", "matplotlib", "contextlib"):
            break
        frame, level = frame.f_back, level + 1
    warnings.warn(warning, stacklevel=level)


@contextmanager
def held_warnings() -> Iterator[list[NecPolWarning]]:
    """Collect the warnings of a trial, each once, for `warn` to issue or not."""
    held: list[NecPolWarning] = []
    token = _held.set(held)
    try:
        yield held
    finally:
        _held.reset(token)


def no_such(kind: str, given: object, choices: Iterable[str]) -> SelectionError:
    """Return the error for a name that is not among `choices`."""
    listed = ", ".join(choices)
    return SelectionError(f"there is no {kind} {given!r}; choose from {listed}")


def missing_extra(what: str, package: str, extra: str) -> NecPolError:
    """Return the error for a feature whose package is not installed."""
    return NecPolError(
        f"{what} needs {package}. Run 'pip install {package}' or, in a clone of "
        f"mpl_necpol, 'pip install \".[{extra}]\"'"
    )


def lookup(kind: str, name: object, table: Collection[str]) -> str:
    """Return a name as a table spells it, or raise an error that lists the table."""
    if (key := str(name).strip().lower()) not in table:
        raise no_such(kind, name, table)
    return key


@contextmanager
def each_warning_once() -> Iterator[None]:
    """Give a block's warnings at its end, without repeats."""
    with held_warnings() as held:
        yield
    for warning in held:
        warn(warning)
