"""Errors, warnings and progress on standard error."""

import io
import signal
import sys
import threading
import warnings
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

from ..errors import NecPolWarning
from ..formats.io import progress

_PATIENCE_S = 1.0
# So many files are slow enough that their bar need not wait.
_MANY_FILES = 50


def one_line(text: object) -> str:
    """Return text without line breaks, or anything else that a terminal would obey."""
    joined = " ".join(str(text).splitlines())
    return "".join(letter if letter.isprintable() else "?" for letter in joined)


def say(text: str, file: Any) -> None:
    """Print a line without tearing a progress bar."""
    if tqdm := sys.modules.get("tqdm"):
        tqdm.tqdm.write(text, file=file)
    else:
        print(text, file=file)


def complain(message: object, kind: str = "error") -> None:
    """Print one line on standard error."""
    say(f"necpol: {kind}: {one_line(message)}", sys.stderr)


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


def _terminate(number: int, frame: object) -> None:
    raise SystemExit(128 + number)


@contextmanager
def reporting() -> Iterator[None]:
    """Show warnings as lines and progress as bars, and clean up when terminated."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")
    with ExitStack() as stack:
        stack.enter_context(warnings.catch_warnings())
        warnings.showwarning = lambda message, *_, **__: complain(message, "warning")
        if sys.stderr.isatty():
            stack.callback(progress.display.reset, progress.display.set(_bar))
        if threading.current_thread() is threading.main_thread():
            before = signal.signal(signal.SIGTERM, _terminate)
            stack.callback(signal.signal, signal.SIGTERM, before)
        yield
