"""Saying once what holds for many tables."""

from collections.abc import Iterator
from contextlib import contextmanager

from ..errors import held_warnings, warn


@contextmanager
def one_warning() -> Iterator[None]:
    """Let only the first of a block's warnings through: a sweep's are all alike."""
    with held_warnings() as doubts:
        yield
    if doubts:
        warn(doubts[0])
