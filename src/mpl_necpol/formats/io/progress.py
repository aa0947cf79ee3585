"""Progress of long work, shown only where the command line has asked for it."""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar

Advance = Callable[[int], object]
Display = Callable[[str, int | None, str], AbstractContextManager[Advance]]

display: ContextVar[Display | None] = ContextVar("display", default=None)


@contextmanager
def tracked(description: str, total: int | None, unit: str) -> Iterator[Advance]:
    """Yield a function to call with each amount of work done."""
    if (show := display.get()) is None:
        yield lambda amount: None
    else:
        with show(description, total, unit) as advance:
            yield advance
