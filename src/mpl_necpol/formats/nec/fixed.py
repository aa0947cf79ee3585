"""The fast path: rows in their engine's exact columns, as a matrix of bytes.

It checks every byte, and accepts only what `general` would read to the same numbers.
"""

import functools
import re
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import columns
from .columns import Columns

# 9: a digit. #: blanks, then perhaps a minus sign, then digits. S: a letter of SENSE.
# ±: the exponent's sign. Anything else stands for itself.
_FORTRAN = (
    " ###9.99  ###9.99    ###9.99 ###9.99 ###9.99    9.99999  ###9.99  SSSSSS"
    "    9.99999E±99  ###9.99    9.99999E±99  ###9.99"
)
_C = (
    " ###9.99   ###9.99   ###9.99  ###9.99  ###9.99      9.9999   ###9.99 SSSSSS"
    "  9.9999E±99   ###9.99  9.9999E±99   ###9.99"
)
_TEMPLATES = {len(template): template for template in (_FORTRAN, _C)}
_RANGES = {"9": b"09", "#": b" 9", "S": b" T", "±": b"+-"}
_SENSES = (b"LINEAR", b"RIGHT ", b"LEFT  ", b"      ")
# Rows laid end to end for a column's minimum: numpy is faster on long lines.
_FOLD = 32


class Layout:
    """Where the fields of a row lie, and what each of its bytes may be."""

    def __init__(self, template: str, ending: bytes) -> None:
        self.ending = ending
        self.width = len(template) + len(ending)
        ranges = [_RANGES.get(one, one.encode() * 2) for one in template]
        self.lowest = np.frombuffer(bytes(one[0] for one in ranges) + ending, np.uint8)
        self.highest = np.frombuffer(bytes(one[1] for one in ranges) + ending, np.uint8)

        def starts(field: str) -> list[int]:
            return [found.start() for found in re.finditer(field, template)]

        theta, phi, gain1, gain2, total, tilt, phase1, phase2 = starts("###9")
        self.first_point = template.index(".")
        self.gains, self.phases = (gain1, gain2), (phase1, phase2)
        self.kept = (theta, phi, total, phase1, phase2)
        self.only_checked = (gain1, gain2, tilt)
        self.sense = template.index("S")
        self.magnitudes = starts(r"9\.9+E")
        self.exponents = starts("E")
        self.decimals = self.exponents[0] - self.magnitudes[0] - 2

    def column(self, data: Any, start: int, kind: str) -> NDArray[Any]:
        """Return a view of the same few bytes of every row, as one integer each."""
        return np.ndarray((len(data) // self.width,), kind, data, start, (self.width,))


@functools.lru_cache(maxsize=64)
def layout_for(length: int, ending: bytes) -> Layout | None:
    """Return the layout that a row of this length may have."""
    return Layout(_TEMPLATES[length], ending) if length in _TEMPLATES else None


def parse(data: bytes | memoryview, layout: Layout) -> Columns | None:
    """Return the numbers of some rows, or None if any byte is not as expected."""
    if not (_bytes_in_range(data, layout) and _senses_known(data, layout)):
        return None

    def gather(starts: Any, kind: str) -> NDArray[Any]:
        return np.array([layout.column(data, start, kind) for start in starts])

    # Four bytes at a time: whole parts, then the magnitudes' decimals and exponents.
    decimals = [start + 2 for start in layout.magnitudes]
    starts = (*layout.only_checked, *layout.kept, *decimals, *layout.exponents)
    text = gather(starts, "<u4").view(np.uint8)
    digits = text - np.uint8(ord("0"))
    is_digit, is_minus = digits < 10, text == ord("-")
    if not _whole_parts_valid(text[:8], is_digit[:8], is_minus[:8]):
        return None
    if (text[10:] == ord(",")).any():  # the one byte between + and -
        return None

    numbers = _four_digits(digits[3:] * is_digit[3:].view(np.uint8))
    signs = 1 - 2 * (is_minus[3:].view("<u4") != 0).view(np.int8)

    hundredths = numbers[: len(layout.kept)]
    hundredths *= 100
    pairs = gather([start + 5 for start in layout.kept], "<u2") & 0x0F0F
    hundredths += (pairs * np.uint16(10 << 8 | 1)) >> 8

    mantissas = numbers[columns.MANTISSAS]
    mantissas += (gather(layout.magnitudes, "u1") & 0x0F) * np.array([10_000], np.int32)
    for extra in range(4, layout.decimals):
        mantissas *= 10
        mantissas += gather([start + extra for start in decimals], "u1") & 0x0F

    numbers *= signs
    numbers[columns.EXPONENTS] -= layout.decimals
    return numbers


def _bytes_in_range(data: bytes | memoryview, layout: Layout) -> bool:
    matrix = np.frombuffer(data, np.uint8).reshape(-1, layout.width)
    whole = len(matrix) - len(matrix) % _FOLD
    folded = matrix[:whole].reshape(-1, _FOLD * layout.width)
    extremes = (folded.min(axis=0), folded.max(axis=0)) if whole else ()
    rows = np.concatenate([matrix[whole:].ravel(), *extremes]).reshape(-1, layout.width)
    return bool(((rows >= layout.lowest) & (rows <= layout.highest)).all())


def _senses_known(data: bytes | memoryview, layout: Layout) -> bool:
    # Two blanks follow SENSE in both layouts.
    words = layout.column(data, layout.sense, "<u8").copy()
    known = np.frombuffer(b"".join(sense + b"  " for sense in _SENSES), "<u8")
    return bool(np.count_nonzero(words == known[:, None]) == len(words))


def _whole_parts_valid(text: Any, is_digit: Any, is_minus: Any) -> bool:
    """Return whether every four bytes are blanks, perhaps a minus sign, and digits."""
    filled = text != ord(" ")
    if (filled ^ (is_digit | is_minus)).any():
        return False
    # Shifting a little-endian word left moves each byte's flag to the next byte.
    return not ((filled.view("<u4") << 8) & ~is_digit.view("<u4")).any()


def _four_digits(digits: NDArray[np.uint8]) -> Columns:
    """Return the number that each four digits spell, by pairs and then as a whole."""
    words = digits.view("<u4")
    words *= np.uint32(10 << 8 | 1)
    words >>= 8
    words &= 0x00FF00FF
    words *= np.uint32(100 << 16 | 1)
    words >>= 16
    return words.view("<i4")
