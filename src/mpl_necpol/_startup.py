"""Ctrl-C while the command is still importing matplotlib.

Python imports the package before any code of the command runs, so the package has to
look at how it was started. In any other program, this module does nothing.
"""

import os
import signal
import sys
from contextlib import suppress

INTERRUPTED = 130


def _is_command() -> bool:
    arguments = getattr(sys, "argv", None) or [""]
    if arguments[0] == "-m" and len(sys.orig_argv) > len(arguments):
        # Python is still looking for the module, which stands before its arguments.
        module = sys.orig_argv[-len(arguments)]
        if module.startswith("-"):
            module = module.partition("m")[2]
        return module == "mpl_necpol"
    return os.path.basename(arguments[0]) in ("necpol", "necpol.exe")  # noqa: PTH119


def _stop(number: int, frame: object) -> None:
    # An exception might be swallowed by an import, or come out of it as another.
    with suppress(OSError):
        os.write(2, b"necpol: error: interrupted\n")
    os._exit(INTERRUPTED)


def finish() -> None:
    """Let Ctrl-C raise again, now that there may be something to clean up."""
    if signal.getsignal(signal.SIGINT) is _stop:
        signal.signal(signal.SIGINT, signal.default_int_handler)


if _is_command() and signal.getsignal(signal.SIGINT) is signal.default_int_handler:
    with suppress(ValueError):  # outside the main thread
        signal.signal(signal.SIGINT, _stop)
