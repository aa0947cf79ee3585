"""What no file may exceed, so that a wrong file cannot use up the memory."""

from ...errors import ParseError
from ...model.validation import MOST_DIRECTIONS

LONGEST_LINE = 1 << 20


def check_directions(count: int, line: int | None) -> None:
    """Refuse a table that has, or claims, too many rows."""
    if count > MOST_DIRECTIONS:
        raise ParseError(
            f"a table of {count:,} or more directions is past the limit of 20 million "
            "directions in a table; compute it with coarser steps",
            line,
        )


def line_too_long(line: int) -> ParseError:
    """Return the error for a line past the limit."""
    return ParseError(
        "this line is past the limit of 1 MiB in a line; check that the file is a "
        "solver's text output",
        line,
    )
