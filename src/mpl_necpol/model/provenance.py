"""Where a table came from, and what has been done to it since."""

from collections.abc import Sequence
from typing import Any, NamedTuple

# Names and numbers, in a form that is frozen and can be pickled.
ParameterValues = tuple[tuple[str, float], ...]


class Provenance(NamedTuple):
    """What tells a table from others of its name. Its cuts and copies inherit it."""

    # Drawn at random for each call of `read`.
    reading: bytes | None = None
    # The file, by a path that holds in any working folder.
    path: str | None = None
    # Which of that reading's tables at its case and frequency. For a pattern that
    # was built by hand, a random number.
    slot: int | None = None
    # In the words of a label, such as "rotated y=90°".
    steps: tuple[str, ...] = ()


class Words(str):
    """A name that the user gave in place of a path, and which no label shortens."""


class Dimension(float):
    """A parameter's value, whose unit an axis can name."""

    unit: str = ""


def shared_parameters(parts: Sequence[Any]) -> ParameterValues:
    """Return the parameters on which some tables, or runs, all agree."""
    return tuple(
        pair
        for pair in parts[0]._parameters
        if all(pair in part._parameters for part in parts)
    )
