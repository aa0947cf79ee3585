"""The ``necpol`` command."""

import os
import sys
from argparse import Namespace
from collections.abc import Sequence

from .. import convert, export
from . import terminal
from .arguments import keywords, parser
from .listing import list_files
from .pictures import draw_demo, draw_files

_INTERRUPTED = 130


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command line, and return its exit status."""
    given = parser().parse_args(arguments)
    try:
        with terminal.reporting():
            status = _run(given)
            sys.stdout.flush()
    except KeyboardInterrupt:
        terminal.complain("interrupted")
        return _INTERRUPTED
    except BrokenPipeError:
        # The reader of a pipe has seen enough. Python would complain again at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    except Exception as error:
        terminal.complain(terminal.described(error))
        return 1
    return status


def _run(given: Namespace) -> int:
    if given.command == "info":
        return list_files(given.files, given.json, keywords(given))
    if given.command == "plot":
        draw_files(given)
    elif given.command == "demo":
        draw_demo(given)
    else:
        write = convert if given.command == "convert" else export
        write(given.file, given.output, **keywords(given))
    return 0
