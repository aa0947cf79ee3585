"""Running a solver in a folder of its own, and leaving nothing behind."""

import atexit
import os
import shutil
import signal
import subprocess
import tempfile
import time
from collections.abc import Generator, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import NamedTuple

from ..errors import NecPolError, SolverError
from ..formats.io.opening import File, name_of
from ..formats.io.reading import read_whole
from ..formats.io.text import quoted
from ..model.runs.run import RunCollection
from ..model.validation import is_number
from .decks import read_deck, solver_input

# nec2c refuses long names, and takes some for options, so it never sees the user's.
_INPUT, _OUTPUT, _MESSAGES = "in.nec", "out.txt", "messages.txt"
_ENDING_BYTES = 4000
_SOLVER, _TIMEOUT_S, _STEP_S = "nec2c", 600, 0.02


def solve_all_cases(
    deck: File,
    *,
    sphere: float | None = None,
    solver: str | os.PathLike[str] = _SOLVER,
    timeout: float | None = _TIMEOUT_S,
) -> RunCollection:
    """Solve a deck, and return all its cases as one source."""
    if not (timeout is None or (is_number(timeout, allow_inf=True) and timeout > 0)):
        raise NecPolError(f"timeout is a number of seconds above 0, not {timeout!r}")
    advice = "for a large model, give solve a longer timeout="
    with _started(deck, sphere, name_of(solver)) as job:
        if not job.wait(timeout):
            raise job.timed_out(timeout or 0, advice)
        return job.result()


def solve_in_steps(
    deck: File, sphere: float | None
) -> Generator[None, None, RunCollection]:
    """Yield to a window while a deck is solved. To close this stops the solver."""
    advice = "solve a large model by itself, and view its output"
    with _started(deck, sphere, _SOLVER) as job:
        deadline = time.monotonic() + _TIMEOUT_S
        yield
        while not job.wait(_STEP_S):
            if time.monotonic() > deadline:
                raise job.timed_out(_TIMEOUT_S, advice)
            yield
        return job.result()


class _Job(NamedTuple):
    """A solver at work on a deck."""

    process: subprocess.Popen[bytes]
    folder: Path
    deck_name: str
    # How an error begins: the names of the deck and the program.
    subject: str

    def wait(self, seconds: float | None) -> bool:
        """Wait for the solver so long, and return whether it has ended."""
        with suppress(subprocess.TimeoutExpired):
            self.process.wait(seconds)
        return self.process.returncode is not None

    def timed_out(self, seconds: float, advice: str) -> SolverError:
        return SolverError(
            f"{self.subject} did not finish in {seconds:g} s, and was stopped. Check "
            f"that no wire has zero length; {advice}"
        )

    def result(self) -> RunCollection:
        """Return the runs in the report, or raise the solver's complaint."""
        if complaint := _complaint(self.process.returncode, self.folder):
            raise SolverError(
                f"{self.subject} stopped with {complaint}. Mend the deck, and try again"
            )
        with (self.folder / _OUTPUT).open("rb", buffering=0) as file:
            file.name = self.deck_name
            try:
                return read_whole(file, "nec", {})
            except NecPolError as error:
                cause = str(error.args[0]).removeprefix(f"{self.deck_name}: ")
                raise SolverError(
                    f"{self.subject} gave a report that cannot be used "
                    f"({cause.partition('. Mend')[0]}). Check that the deck has a "
                    "source (EX), and that no wires overlap"
                ) from error


@contextmanager
def _started(deck: File, sphere: float | None, solver: str) -> Iterator[_Job]:
    """Start the solver. However the block ends, stop it and remove its folder."""
    name, _ = given = read_deck(deck)
    cards, program = solver_input(given, sphere), _find_program(solver, name)
    with ExitStack() as stack:
        # Python may end while a window still holds the block open.
        stack.callback(atexit.unregister, atexit.register(stack.close))
        scratch = stack.enter_context(tempfile.TemporaryDirectory(prefix="necpol-"))
        (folder := Path(scratch)).joinpath(_INPUT).write_bytes(cards)
        stack.callback(_stop, process := _start(program, folder, name))
        yield _Job(process, folder, name, f"{name}: {Path(program).name}")


def _find_program(solver: str, name: str) -> str:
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


def _complaint(status: int, folder: Path) -> str | None:
    """Return what the solver stopped with, unless it ended well."""
    from ..formats.nec.report import solver_error  # no format is loaded before its use

    report = _ending(folder / _OUTPUT)
    if (error := solver_error(report)) or (report and not status):
        return error
    text = _ending(folder / _MESSAGES).strip() or report
    lines = [line for line in text.splitlines() if line.strip()]
    complaint = f"signal {-status}" if status < 0 else f"status {status}"
    complaint += " after " * bool(lines) + " ".join(map(quoted, lines[-2:]))
    return complaint + " and no report" * (not report)
