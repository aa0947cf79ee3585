"""Errors, warnings and progress on standard error."""

import io
import os
import signal
import sys
import threading
import warnings
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from typing import Any

from ..errors import NecPolError, NecPolWarning
from ..formats.io import progress

_PATIENCE_S = 1.0
# So many files are slow enough that their bar need not wait.
_MANY_FILES = 50
# By default each ends the process at once, and no `finally` runs.
_FATAL_SIGNALS = ("TERM", "HUP", "QUIT", "ALRM", "XCPU", "USR1", "USR2", "BREAK")


def one_line(text: object) -> str:
    """Return text without line breaks, or anything else that a terminal would obey."""
    joined = " ".join(str(text).splitlines())
    return "".join(letter if letter.isprintable() else "?" for letter in joined)


def _print(text: str, file: Any) -> None:
    """Print a line without tearing a progress bar."""
    if tqdm := sys.modules.get("tqdm"):
        tqdm.tqdm.write(text, file=file)
    else:
        print(text, file=file)
    file.flush()


def say(text: str) -> None:
    """Print a line on standard output."""
    if sys.stdout is None:
        raise NecPolError("standard output is closed; send it to a file or a pipe")
    try:
        _print(text, sys.stdout)
    except OSError as error:
        error.filename = "standard output"
        raise


def complain(message: object, kind: str = "error") -> None:
    """Print one line on standard error."""
    if sys.stderr is not None:
        with suppress(OSError):
            _print(f"necpol: {kind}: {one_line(message)}", sys.stderr)


def described(error: Exception) -> str:
    """Return what went wrong, without Python's decoration."""
    if isinstance(error, OSError) and error.strerror and error.filename is not None:
        return f"{error.filename}: {error.strerror}"
    if isinstance(error, ValueError | TypeError | OSError | NecPolWarning):
        return str(error)
    return f"{type(error).__name__}: {error}"


@contextmanager
def _bar(description: str, total: int | None, unit: str) -> Iterator[progress.Advance]:
    from tqdm import tqdm

    with tqdm(
        desc=one_line(description),
        total=total,
        unit=unit,
        unit_scale=unit != "file",
        delay=0 if unit == "file" and (total or 0) >= _MANY_FILES else _PATIENCE_S,
        leave=False,
    ) as bar:
        yield bar.update


def _exit(number: int, frame: object) -> None:
    # A closing terminal may hang up twice, which must not cut the cleaning short.
    if not isinstance(sys.exc_info()[1], SystemExit):
        raise SystemExit(128 + number)


@contextmanager
def exiting_on_signals() -> Iterator[None]:
    """Turn termination signals into `SystemExit`, so that the library cleans up.

    A signal that is already handled or ignored, as under nohup, is left so.
    """
    with ExitStack() as stack:
        if threading.current_thread() is threading.main_thread():
            for name in _FATAL_SIGNALS:
                number = getattr(signal, f"SIG{name}", None)
                if number and signal.getsignal(number) is signal.SIG_DFL:
                    stack.callback(signal.signal, number, signal.SIG_DFL)
                    signal.signal(number, _exit)
        yield


def _drop_unwritable(stream: io.TextIOWrapper) -> None:
    """Discard what a stream will not take, or Python would complain again at exit."""
    try:
        stream.flush()
    except OSError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


@contextmanager
def reporting() -> Iterator[None]:
    """Show warnings as lines and progress as bars."""
    with ExitStack() as stack:
        for stream in (sys.stdout, sys.stderr):
            if isinstance(stream, io.TextIOWrapper):
                stream.reconfigure(errors="replace")
                stack.callback(_drop_unwritable, stream)
        stack.enter_context(warnings.catch_warnings())
        warnings.showwarning = lambda message, *_, **__: complain(message, "warning")
        if sys.stderr is not None and sys.stderr.isatty():
            stack.callback(progress.display.reset, progress.display.set(_bar))
        yield
