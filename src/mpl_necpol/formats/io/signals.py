"""A last word when the process is told to end."""

import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager

# Each ends a process at once by default, so no `finally` would run.
_ENDING = ("HUP", "TERM", "QUIT", "INT", "ALRM", "XCPU", "PIPE", "BREAK")


@contextmanager
def before_ending(action: Callable[[int], object], *more: str) -> Iterator[None]:
    """Call `action` with the number of a signal that ends the process, in the block.

    A signal that the program handles or ignores, as under nohup, is left to it.
    """

    def end(number: int, frame: object) -> None:
        action(number)
        signal.signal(number, signal.SIG_DFL)
        signal.raise_signal(number)

    with ExitStack() as stack:
        if threading.current_thread() is threading.main_thread():
            for name in (*_ENDING, *more):
                number = getattr(signal, f"SIG{name}", None)
                if number and signal.getsignal(number) is signal.SIG_DFL:
                    stack.callback(signal.signal, number, signal.SIG_DFL)
                    signal.signal(number, end)
        yield
