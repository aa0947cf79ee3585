"""Running a solver in a folder of its own, and leaving nothing behind."""

import atexit
import os
import shutil
import signal
import subprocess
import tempfile
import time
from collections.abc import Callable, Generator, Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import NamedTuple, TypeVar

from ..errors import NecPolError, SolverError, lookup
from ..formats.io.opening import File, name_of
from ..formats.io.reading import read_whole
from ..formats.io.text import quoted
from ..model.provenance import ParameterValues
from ..model.runs.coupling import Coupling
from ..model.runs.run import Run, RunCollection, changed
from ..model.validation import is_number
from .decks import ENGINES, Deck, Parameters, read_deck, translate

_Result = TypeVar("_Result")

# nec2c refuses long names, and takes some for options, so it never sees the user's.
_INPUT, _OUTPUT = "in.nec", "out.txt"
_ANSWERS, _MESSAGES = "answers.txt", "messages.txt"
_ENDING_BYTES = 4000
_STEP_S = 0.02
# A solver that writes so much more than its cards ask for is in a loop.
_BYTES_A_LINE, _SPARE_BYTES = 400, 50_000_000
_FULL_DISK_BYTES = 1 << 20
_NO_PATTERN = "the deck asks for no pattern. Solve it with sphere=5, or add an RP card"
_MAKE_ROOM = "Make room there, or name another folder in TMPDIR"


class Solving(NamedTuple):
    """How a deck is to be solved: the keywords of `solve`."""

    sphere: float | None = None
    solver: str | os.PathLike[str] = "nec2c"
    timeout: float | None = 600
    parameters: Parameters | None = None
    dialect: str | None = None
    engine: str = "nec2c"


def solve_all_cases(deck: File | Deck, how: Solving) -> RunCollection:
    """Solve a deck, and return all its cases as one source."""
    return _finished(solve_in_steps(deck, how))


def solve_in_steps(
    deck: File | Deck, how: Solving
) -> Generator[None, None, RunCollection]:
    """Yield to a window while a deck is solved. To close this stops the solver."""
    read = partial(read_whole, format="nec", options={})
    cases, values = yield from _steps(deck, how, read, by_port=False)
    for table in cases.patterns:
        vars(table)["_parameters"] = values  # nobody else holds it yet
    return replace(cases, runs=tuple(_as_solved(run, values) for run in cases.runs))


def solve_couplings(deck: File, how: Solving) -> list[Coupling]:
    """Solve a deck for each source in turn, and return each antenna's coupling."""
    from ..formats.nec.multiport import read_couplings

    found, values = _finished(_steps(deck, how, read_couplings, by_port=True))
    return [replace(one, run=_as_solved(one.run, values)) for one in found]


def _finished(steps: Generator[None, None, _Result]) -> _Result:
    with closing(steps):
        while True:
            try:
                next(steps)
            except StopIteration as end:
                return end.value  # type: ignore[no-any-return]


def _steps(
    deck: File | Deck, how: Solving, read: Callable[[File], _Result], by_port: bool
) -> Generator[None, None, tuple[_Result, ParameterValues]]:
    timeout, engine = how.timeout, lookup("engine", how.engine, ENGINES)
    if not (timeout is None or (is_number(timeout, allow_inf=True) and timeout > 0)):
        raise NecPolError(f"timeout is a number of seconds above 0, not {timeout!r}")
    deck = deck if isinstance(deck, Deck) else read_deck(deck)
    cards = translate(
        deck,
        sphere=how.sphere,
        parameters=how.parameters,
        dialect=how.dialect,
        engine=engine,
        by_port=by_port,
    )
    program = _find_program(name_of(how.solver), engine, deck.name)
    with _started(program, engine, cards.text, deck.name) as job:
        start = time.monotonic()
        yield
        while not job.wait(_STEP_S):
            if timeout is not None and time.monotonic() - start > timeout:
                raise job.stopped(
                    f"did not finish in {timeout:g} s",
                    "For a large model, give a longer timeout=",
                )
            if job.written_bytes() > _BYTES_A_LINE * cards.lines + _SPARE_BYTES:
                raise job.stopped(
                    "wrote far more than the deck asks for",
                    "Check that no wires overlap",
                )
            yield
        return job.result(read), tuple(cards.parameters.items())


def _as_solved(run: Run, values: ParameterValues) -> Run:
    """Return a report's run with its parameters, and with advice for a deck."""
    from ..formats.nec.report import NO_RP_CARD

    tables = _NO_PATTERN if run._patterns == NO_RP_CARD else run._patterns
    return changed(run, _patterns=tables, _parameters=values)


class _Job(NamedTuple):
    """A solver at work on a deck."""

    process: subprocess.Popen[bytes]
    folder: Path
    engine: str
    deck_name: str
    # How an error begins: the names of the deck and the program.
    subject: str

    def wait(self, seconds: float) -> bool:
        """Wait for the solver so long, and return whether it has ended."""
        with suppress(subprocess.TimeoutExpired):
            self.process.wait(seconds)
        return self.process.returncode is not None

    def written_bytes(self) -> int:
        paths = (self.folder / name for name in (_OUTPUT, _MESSAGES))
        return sum(path.stat().st_size for path in paths if path.exists())

    def stopped(self, cause: str, advice: str) -> SolverError:
        """Return the error for a solver that we have to stop."""
        if not (self.folder / _OUTPUT).exists():
            advice += f". It had begun no report. {self._engine_advice()}"
        return SolverError(f"{self.subject} {cause}, and was stopped. {advice}")

    def result(self, read: Callable[[File], _Result]) -> _Result:
        """Return what is read in the report, or raise why there is nothing."""
        # No format is loaded before its use.
        from ..formats.nec.report import is_finished, solver_error

        # Fortran's status says little, so the report is the judge.
        if complaint := solver_error(ending := _ending(self.folder / _OUTPUT)):
            raise SolverError(
                f"{self.subject} stopped with {complaint}. Mend the deck, and try again"
            )
        if not is_finished(ending):
            raise self._unfinished(ending)
        with (self.folder / _OUTPUT).open("rb", buffering=0) as file:
            file.name = self.deck_name
            try:
                return read(file)
            except NecPolError as error:
                cause = str(error.args[0]).removeprefix(f"{self.deck_name}: ")
                raise SolverError(
                    f"{self.subject} gave a report that cannot be used "
                    f"({cause.partition('. Mend')[0]}). Check that no wires overlap, "
                    "and that the sources can deliver power"
                ) from error

    def _unfinished(self, ending: bytes) -> SolverError:
        status = self.process.returncode
        how = f"status {status}"
        if status < 0:
            how = f"signal {-status} ({signal.strsignal(-status)})"
        said = _ending(self.folder / _MESSAGES).splitlines()
        if lines := [quoted(line) for line in said if line.strip()][-2:]:
            how += f" after {' '.join(lines)}"
        place = self.folder.parent
        if shutil.disk_usage(self.folder).free < _FULL_DISK_BYTES:
            advice = f"The disk that holds {place} is full. {_MAKE_ROOM}"
        elif ending:
            advice = (
                f"Check that the disk that holds {place} has room for it, and the "
                "memory for the model"
            )
        else:
            advice = self._engine_advice()
        report = "its report cut off" if ending else "no report"
        return SolverError(f"{self.subject} stopped with {how} and {report}. {advice}")

    def _engine_advice(self) -> str:
        if self.engine == "nec2c":
            return (
                "If it asks for its file names, say which it is: engine='nec2', "
                "engine='nec4' or engine='nec5'"
            )
        return "If it takes its file names after -i and -o, say engine='nec2c'"


@contextmanager
def _started(program: str, engine: str, cards: bytes, name: str) -> Iterator[_Job]:
    """Start the solver. However the block ends, stop it and remove its folder."""
    with ExitStack() as stack:
        # Python may end while a window still holds the block open.
        stack.callback(atexit.unregister, atexit.register(stack.close))
        try:
            scratch = stack.enter_context(tempfile.TemporaryDirectory(prefix="necpol-"))
            (folder := Path(scratch)).joinpath(_INPUT).write_bytes(
                cards.replace(b"\n", os.linesep.encode())
            )
            # NEC-5 asks a third question, which an empty line answers.
            answers = "" if engine == "nec2c" else f"{_INPUT}\n{_OUTPUT}\n"
            (folder / _ANSWERS).write_text(answers + "\n" * (engine == "nec5"))
            (folder / _MESSAGES).touch()
        except OSError as error:
            raise SolverError(
                f"{name} cannot be solved, since nothing can be written in the folder "
                f"for temporary files ({error.strerror}). {_MAKE_ROOM}"
            ) from error
        stack.callback(_stop, process := _start(program, engine, folder, name))
        yield _Job(process, folder, engine, name, f"{name}: {Path(program).name}")


def _find_program(solver: str, engine: str, name: str) -> str:
    if solver == "nec2c" != engine:
        raise SolverError(
            f"{name}: engine='{engine}' says what the solver is, but not where. Give "
            "that program's path with solver="
        )
    if program := shutil.which(solver):
        return str(Path(program).absolute())
    remedy = "Install nec2c ('apt install nec2c' on Debian and Ubuntu), or give"
    raise SolverError(
        f"{name} needs a solver, and the program {solver!r} is not found. "
        f"{remedy if engine == 'nec2c' else 'Give'} its path with solver="
    )


def _start(
    program: str, engine: str, folder: Path, name: str
) -> subprocess.Popen[bytes]:
    with (
        (folder / _ANSWERS).open("rb") as answers,
        (folder / _MESSAGES).open("wb") as messages,
    ):
        try:
            return subprocess.Popen(
                [program, *["-i", _INPUT, "-o", _OUTPUT] * (engine == "nec2c")],
                cwd=folder,
                stdin=answers,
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
