"""Running a solver in a folder of its own, and leaving nothing behind."""

import os
import shutil
import signal
import subprocess
import tempfile
from contextlib import suppress
from pathlib import Path

from ..errors import NecPolError, SolverError
from ..formats.io.opening import File, name_of
from ..formats.io.reading import read_whole
from ..formats.io.text import quoted
from ..model.runs.run import RunCollection
from ..model.validation import is_number
from .decks import prepared, read_deck

# nec2c refuses long names, and takes some for options, so it never sees the user's.
_INPUT, _OUTPUT, _MESSAGES = "in.nec", "out.txt", "messages.txt"
_ENDING_BYTES = 4000


def solve_whole(
    deck: File,
    *,
    sphere: float | None = None,
    solver: str | os.PathLike[str] = "nec2c",
    timeout: float | None = 600,
) -> RunCollection:
    """Solve a deck, and return all its cases as one source."""
    if not (timeout is None or (is_number(timeout, allow_inf=True) and timeout > 0)):
        raise NecPolError(f"timeout is a number of seconds above 0, not {timeout!r}")
    name, _ = given = read_deck(deck)
    cards = prepared(given, sphere)
    program = _found(name_of(solver), name)
    called = Path(program).name
    with tempfile.TemporaryDirectory(prefix="necpol-") as scratch:
        (folder := Path(scratch)).joinpath(_INPUT).write_bytes(cards)
        process = _start(program, folder, name)
        try:
            status = process.wait(timeout)
            _check(f"{name}: {called}", status, folder)
            return _report(folder / _OUTPUT, name, called)
        except subprocess.TimeoutExpired:
            raise SolverError(
                f"{name}: {called} did not finish in {timeout:g} s, and was stopped. "
                "Check that no wire has zero length; for a large model, give solve a "
                "longer timeout="
            ) from None
        finally:
            _stop(process)


def _found(solver: str, name: str) -> str:
    if program := shutil.which(solver):
        return str(Path(program).absolute())
    raise SolverError(
        f"{name} needs a solver, and the program {solver!r} is not found. Install "
        "nec2c ('apt install nec2c' on Debian and Ubuntu), or give solve its path "
        "with solver="
    )


def _start(program: str, folder: Path, name: str) -> subprocess.Popen[bytes]:
    with (folder / _MESSAGES).open("wb") as messages:
        try:
            return subprocess.Popen(
                [program, "-i", _INPUT, "-o", _OUTPUT],
                cwd=folder,
                stdin=subprocess.DEVNULL,
                stdout=messages,
                stderr=messages,
                # A group of its own, so that what a script starts is stopped with it.
                start_new_session=True,
            )
        except OSError as error:
            raise SolverError(
                f"{name}: {program} cannot be run ({error.strerror}); install it again"
            ) from error


def _stop(process: subprocess.Popen[bytes]) -> None:
    if process.returncode is not None:
        return
    with suppress(OSError):
        if hasattr(os, "killpg"):
            os.killpg(process.pid, signal.SIGKILL)
        else:
            process.kill()
    with suppress(subprocess.TimeoutExpired):
        process.wait(2)


def _ending(path: Path) -> bytes:
    with suppress(FileNotFoundError), path.open("rb") as file:
        file.seek(max(0, path.stat().st_size - _ENDING_BYTES))
        return file.read()
    return b""


def _check(who: str, status: int, folder: Path) -> None:
    """Raise the solver's complaint, if it has one."""
    from ..formats.nec.report import solver_error  # no format is loaded before its use

    report = _ending(folder / _OUTPUT)
    complaint = solver_error(report)
    if not (complaint or status or not report):
        return
    if not complaint:
        text = _ending(folder / _MESSAGES).strip() or report
        lines = [line for line in text.splitlines() if line.strip()]
        complaint = f"signal {-status}" if status < 0 else f"status {status}"
        complaint += " after " * bool(lines) + " ".join(map(quoted, lines[-2:]))
        complaint += " and no report" * (not report)
    raise SolverError(f"{who} stopped with {complaint}. Mend the deck, and try again")


def _report(path: Path, name: str, called: str) -> RunCollection:
    with path.open("rb", buffering=0) as file:
        file.name = name
        try:
            return read_whole(file, "nec", {})
        except NecPolError as error:
            cause = str(error.args[0]).removeprefix(f"{name}: ").partition(". Mend")[0]
            raise SolverError(
                f"{name}: {called} gave a report that cannot be used ({cause}). Check "
                "that the deck has a source (EX), and that no wires overlap"
            ) from error
