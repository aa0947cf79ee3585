"""The ``necpol`` command."""

import signal
import sys
import threading
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager

from . import output
from .advice import in_flags
from .arguments import parser
from .commands import run

# By default each ends the process at once, and no `finally` runs.
_FATAL_SIGNALS = ("TERM", "HUP", "QUIT", "ALRM", "XCPU", "USR1", "USR2", "BREAK")


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command line, and return its exit status."""
    args = None
    try:
        args = parser().parse_args(arguments)
        with _exiting_on_signals(), output.reporting(lambda text: in_flags(text, args)):
            status = run(args)
    except KeyboardInterrupt:
        output.print_error("interrupted")
        return 128 + signal.SIGINT
    except BrokenPipeError:
        return 1  # the reader of a pipe has seen enough
    except Exception as error:
        output.print_error(in_flags(output.describe_error(error), args))
        return 1
    return status


def _exit(number: int, frame: object) -> None:
    # A closing terminal may hang up twice, which must not cut the cleaning short.
    if not isinstance(sys.exc_info()[1], SystemExit):
        raise SystemExit(128 + number)


@contextmanager
def _exiting_on_signals() -> Iterator[None]:
    """Turn termination signals into `SystemExit`, so that the library cleans up.

    A signal that is already handled or ignored, as under nohup, is left so.
    """
    with ExitStack() as stack:
        if threading.current_thread() is threading.main_thread():
            for name in _FATAL_SIGNALS:
                number = getattr(signal, f"SIG{name}", None)
                if number and signal.getsignal(number) is signal.SIG_DFL:
                    stack.callback(signal.signal, number, signal.SIG_DFL)
                    signal.signal(number, _exit)
        yield
