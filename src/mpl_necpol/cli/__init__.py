"""The ``necpol`` command."""

import signal
from argparse import Namespace
from collections.abc import Sequence
from functools import partial

from .. import convert, export
from ..formats.io.writing import check_target
from . import terminal
from .arguments import keywords, parser
from .listing import list_files
from .pictures import draw_demo, draw_files
from .sources import solved
from .viewing import view_file


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command line, and return its exit status."""
    try:
        given = parser().parse_args(arguments)
        with terminal.exiting_on_signals(), terminal.reporting():
            status = _run(given)
    except KeyboardInterrupt:
        terminal.complain("interrupted")
        return 128 + signal.SIGINT
    except BrokenPipeError:
        return 1  # the reader of a pipe has seen enough
    except Exception as error:
        terminal.complain(terminal.described(error))
        return 1
    return status


def _run(given: Namespace) -> int:
    if given.command == "info":
        return list_files(
            given.files, given.json, keywords(given), partial(solved, given=given)
        )
    if given.command == "plot":
        return draw_files(given)
    if given.command == "view":
        return view_file(given)
    if given.command == "demo":
        draw_demo(given)
    elif given.command == "convert":
        convert(given.file, given.output, **keywords(given))
    else:
        check_target(given.output, [given.file])  # before a long solve
        export(solved(given.file, given), given.output, **keywords(given))
    return 0
