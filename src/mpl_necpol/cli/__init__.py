"""The ``necpol`` command."""

import signal
from collections.abc import Sequence

from . import output
from .arguments import parser
from .commands import run


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command line, and return its exit status."""
    try:
        given = parser().parse_args(arguments)
        with output.exiting_on_signals(), output.reporting():
            status = run(given)
    except KeyboardInterrupt:
        output.complain("interrupted")
        return 128 + signal.SIGINT
    except BrokenPipeError:
        return 1  # the reader of a pipe has seen enough
    except Exception as error:
        output.complain(output.described(error))
        return 1
    return status
