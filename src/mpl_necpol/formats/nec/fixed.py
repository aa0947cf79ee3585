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
# Two blanks follow SENSE in both layouts, which makes it eight bytes.
_SENSES = np.frombuffer(b"LINEAR  RIGHT   LEFT            ", "<u8")[:, None]
# The words taken from a row, as `Layout` lists them. Some are only checked; of the
# rest, the first have four digits and the others two.
_WHOLE_PARTS, _EXPONENTS = slice(8), slice(12, 14)
_CHECKED_ONLY, _FOURS = 3, 9
# Rows laid end to end for a column's minimum: numpy is faster on long lines.
_FOLD = 32


class Layout:
    """Where the fields of a row lie, and what each of its bytes may be."""

    def __init__(self, template: str, ending: bytes) -> None:
        self.ending = ending
        self.width = len(template) + len(ending)
        ranges = [_RANGES.get(one, one.encode() * 2) for one in template]
        self.lowest, self.highest = (
            np.frombuffer(
                (bytes(one[end] for one in ranges) + ending) * _FOLD, np.uint8
            )
            for end in (0, 1)
        )

        def starts(field: str) -> list[int]:
            return [found.start() for found in re.finditer(field, template)]

        theta, phi, gain1, gain2, total, tilt, phase1, phase2 = starts("###9")
        self.first_point = template.index(".")
        self.gains, self.phases = (gain1, gain2), (phase1, phase2)
        self.sense = template.index("S")
        self.magnitudes = starts(r"9\.9+E")
        self.exponents = starts("E")
        self.decimals = self.exponents[0] - self.magnitudes[0] - 2

        kept = (theta, phi, total, phase1, phase2)
        last_digits = self.decimals - 2
        digits = [
            *((start, "9999") for start in kept),
            *((end - 4, ("9" * last_digits).rjust(4, ".")) for end in self.exponents),
            *((start, "9.99") for start in self.magnitudes),
            *((start, "..99") for start in self.exponents),
            *((start + 3, "..99") for start in kept),
        ]
        self.word_starts = np.array(
            [gain1, gain2, tilt, *(start for start, _ in digits)]
        )
        masks = bytes(0x0F * (one == "9") for _, word in digits for one in word)
        self.digit_masks = np.frombuffer(masks, "<u4")[:, None]
        self.lead_scale = 10**last_digits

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
    # Each call into numpy costs as much as thousands of bytes do, so every field goes
    # through the same few steps, four bytes at a time.
    rows = len(data) // layout.width
    every_word = np.ndarray((layout.width - 3, rows), "<u4", data, 0, (1, layout.width))
    words = every_word[layout.word_starts]
    negative = _strip_whole_parts(words[_WHOLE_PARTS])
    exponent_signs = (words[_EXPONENTS] >> 8).view("<i4")
    # Plus and minus lie on either side of the comma, so this is 1 or -1.
    exponent_signs = ord(",") - (exponent_signs & 0xFF)
    if negative is None or np.count_nonzero(exponent_signs) != exponent_signs.size:
        return None

    # Multiplying adds ten times each byte to the next, which makes pairs of digits.
    words = words[_CHECKED_ONLY:]
    words &= layout.digit_masks
    words *= np.uint32(10 << 8 | 1)
    fours, twos = words[:_FOURS], words[_FOURS:]
    twos >>= 24
    fours >>= 8
    fours &= 0x00FF00FF
    fours *= np.uint32(100 << 16 | 1)
    fours >>= 16
    values = words.view("<i4")
    whole, lasts, leads = values[:5], values[5:7], values[7:9]
    exponents, fractions = values[9:11], values[11:]

    numbers = np.empty((columns.COUNT, rows), np.int32)
    hundredths = np.multiply(whole, 100, out=numbers[columns.HUNDREDTHS])
    hundredths += fractions
    hundredths *= 1 - 2 * negative[_CHECKED_ONLY:].view(np.int8)
    # In a lead, the decimal point stands where a 0 would.
    leads -= leads // 1000 * 900
    leads *= layout.lead_scale
    np.add(leads, lasts, out=numbers[columns.MANTISSAS])
    exponents *= exponent_signs
    np.subtract(exponents, layout.decimals, out=numbers[columns.EXPONENTS])
    return numbers


def _bytes_in_range(data: bytes | memoryview, layout: Layout) -> bool:
    text = np.frombuffer(data, np.uint8)
    whole = len(text) - len(text) % len(layout.lowest)
    lowest = highest = rest = text[whole:]
    if whole:
        folded = text[:whole].reshape(-1, len(layout.lowest))
        lowest, highest = folded.min(axis=0), folded.max(axis=0)
        np.minimum(lowest[: len(rest)], rest, out=lowest[: len(rest)])
        np.maximum(highest[: len(rest)], rest, out=highest[: len(rest)])
    wrong = lowest < layout.lowest[: len(lowest)]
    wrong |= highest > layout.highest[: len(highest)]
    return not np.count_nonzero(wrong)


def _senses_known(data: bytes | memoryview, layout: Layout) -> bool:
    words = layout.column(data, layout.sense, "<u8").copy()
    return bool(np.count_nonzero(words == _SENSES) == len(words))


def _strip_whole_parts(words: NDArray[np.uint32]) -> NDArray[np.bool_] | None:
    """Leave only the digits, and return where a minus sign was.

    Return None unless every word is blanks, perhaps a minus sign, and digits.
    """
    text = words.view(np.uint8)
    is_minus, is_digit, filled = text == ord("-"), text >= ord("0"), text != ord(" ")
    if np.count_nonzero(filled) != np.count_nonzero(is_minus) + np.count_nonzero(
        is_digit
    ):
        return None
    # Shifting a little-endian word left moves each byte's flag to the next byte.
    shifted = filled.view("<u4")
    shifted <<= 8
    if np.greater(filled, is_digit, out=filled).any():
        return None
    text *= is_digit.view(np.uint8)
    return is_minus.view("<u4") != 0  # type: ignore[no-any-return, unused-ignore]
