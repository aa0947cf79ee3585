"""Running a solver between the events of a window."""

import atexit
import subprocess
import tempfile
import time
from collections.abc import Generator
from contextlib import ExitStack, suppress
from pathlib import Path

from ..errors import SolverError
from ..formats.io.opening import File
from ..model.runs.run import RunCollection
from . import running
from .decks import prepared, read_deck

_SOLVER = "nec2c"
_STEP_S, _TIMEOUT_S = 0.02, 600


def solving(deck: File, sphere: float | None) -> Generator[None, None, RunCollection]:
    """Yield while a deck is being solved. To close the generator stops the solver."""
    name, _ = given = read_deck(deck)
    cards, program = prepared(given, sphere), running._found(_SOLVER, name)
    with ExitStack() as stack:
        stack.callback(atexit.unregister, atexit.register(stack.close))
        scratch = stack.enter_context(tempfile.TemporaryDirectory(prefix="necpol-"))
        (folder := Path(scratch)).joinpath(running._INPUT).write_bytes(cards)
        process, start = running._start(program, folder, name), time.monotonic()
        stack.callback(running._stop, process)
        while process.returncode is None:
            if time.monotonic() - start > _TIMEOUT_S:
                raise SolverError(
                    f"{name}: {_SOLVER} did not finish in {_TIMEOUT_S} s, and was "
                    "stopped. Check that no wire has zero length; solve a large model "
                    "by itself, and view its output"
                )
            yield
            with suppress(subprocess.TimeoutExpired):
                process.wait(_STEP_S)
        running._check(f"{name}: {_SOLVER}", process.returncode, folder)
        return running._report(folder / running._OUTPUT, name, _SOLVER)
