"""`load` and `solve`: one case of a solver's run."""

import os

from ..formats.io.opening import File
from ..model.runs.run import Run
from ..selection.keywords import Options, Request
from ..selection.runs import select_run
from ..solvers.running import solve_whole


def load(
    source: File,
    *,
    case: int | None = None,
    format: str | None = None,
    reader_options: Options = None,
) -> Run:
    """Return a NEC report's patterns, impedances, wires and currents.

    The report needs no pattern. A file of another format gives its patterns alone.

    Parameters
    ----------
    source : path or file
        As for `read`.
    case : int, optional
        Which antenna, ground, load or excitation, as `info` lists them. By default
        the first, with a warning if there are others.
    format, reader_options : optional
        Passed to `read`.

    Returns
    -------
    Run

    Raises
    ------
    NoPatternError
        If nothing was solved.
    """
    return select_run(source, Request(None, None, format, reader_options, case))


def solve(
    deck: File,
    *,
    sphere: float | None = None,
    solver: str | os.PathLike[str] = "nec2c",
    timeout: float | None = 600,
    case: int | None = None,
) -> Run:
    """Run an installed solver on a NEC input deck, and return its `Run`.

    The solver works on a copy, in a temporary folder. A deck that would solve nothing
    gets an XQ card.

    Parameters
    ----------
    deck : path, file or str
        A str of several lines is the deck itself, named after its first comment.
    sphere : float, optional
        A step in degrees. The deck's RP and XQ cards are replaced by the whole sphere,
        or the sky over ground, at every frequency.
    solver : str or path, default: "nec2c"
        A program that takes ``-i`` and ``-o`` as nec2c does.
    timeout : float or None, default: 600
        The seconds after which the solver is stopped.
    case : int, optional
        As for `load`.

    Returns
    -------
    Run

    Raises
    ------
    SolverError
        If the solver is missing, takes too long or complains, or the deck has 4nec2's
        SY cards.
    """
    whole = solve_whole(deck, sphere=sphere, solver=solver, timeout=timeout)
    return select_run(whole, Request(case=case))
