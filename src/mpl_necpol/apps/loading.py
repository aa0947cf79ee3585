"""`load`: one case of a solver's run."""

from ..formats.io.opening import File
from ..model.runs.run import Run
from ..selection.keywords import Options, Request
from ..selection.runs import one_run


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
    return one_run(source, Request(None, None, format, reader_options, case))
