"""A pattern row's grammar, and its two parsers.

`parse_general` takes any spacing, and defines the grammar. `parse_fixed` takes the
engines' exact columns as a matrix of bytes: it checks every byte, and accepts only what
the other would read alike. Both give whole numbers, so they agree to the last bit.
"""

import functools
import re
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...errors import ParseError
from ...model.arrays import Complexes, Floats
from ..io.text import LINE_END, quoted
from .regex import regex

Columns = NDArray[np.int32]

# The first five are in hundredths. A magnitude is its mantissa times 10**exponent.
COUNT, HUNDREDTHS = 9, slice(5)
THETA, PHI, TOTAL = 0, 1, 2
PHASES, MANTISSAS, EXPONENTS = slice(3, 5), slice(5, 7), slice(7, 9)

# NEC prints -999.99 for no field; it is not a gain.
NO_FIELD = -99999
LEAST_EXPONENT, GREATEST_EXPONENT = -340, 290

_POWERS = np.array([float(f"1e{power}") for power in range(LEAST_EXPONENT, 309)])
# Looking a phasor up is several times faster than a sine and a cosine.
_QUARTER = np.exp(1j * np.radians(np.arange(9000) / 100))
_PHASORS = np.concatenate([_QUARTER * turn for turn in (1, 1j, -1, -1j)])


class Values(NamedTuple):
    """Degrees, dB and complex fields."""

    theta: Floats
    phi: Floats
    total_db: Floats
    e_theta: Complexes
    e_phi: Complexes


def power_of_ten(exponents: NDArray[np.integer[Any]]) -> Floats:
    """Return 10 to the power of whole numbers, each as `float` would parse it."""
    return _POWERS.take(exponents - LEAST_EXPONENT)


def decode(parts: Sequence[Columns]) -> Values:
    """Return the values of several runs of rows, joined and read-only."""
    count = sum(part.shape[1] for part in parts)
    reals, fields = np.empty((3, count)), np.empty((2, count), complex)
    start = 0
    for part in parts:
        rows = slice(start, start := start + part.shape[1])
        np.divide(part[: TOTAL + 1], 100, out=reals[:, rows])
        reals[TOTAL, rows][part[TOTAL] == NO_FIELD] = -np.inf
        magnitudes = power_of_ten(part[EXPONENTS])
        magnitudes *= part[MANTISSAS]
        for field, phase, size in zip(fields, part[PHASES], magnitudes, strict=True):
            _PHASORS.take(phase, mode="wrap", out=field[rows])
            field[rows] *= size
    reals.flags.writeable = fields.flags.writeable = False
    return Values(reals[THETA], reals[PHI], reals[TOTAL], fields[0], fields[1])


_BLANKS = rb"(?:[ \t]*,[ \t]*|[ \t]+)"
# Fortran lets a minus sign touch the field before it.
_GAP = rb"(?:" + _BLANKS + rb"|(?=-))"
# Two decimals, exactly: this is what shows a number to be whole.
_FIXED = rb"-?\d{0,5}\.\d\d"
# The ae6ty build prints the first gain with %g.
_ANY_NUMBER = rb"-?(?:\d+(?:\.\d*)?|\.\d+)(?:e[-+]\d+)?"
# Fortran drops the E from an exponent of three digits.
_MAGNITUDE = rb"\d?\.\d{3,8}(?:[Ee][-+]\d{2,3}|[-+]\d{3})"

ROW = regex(
    rb"[ \t]*(?P<theta>%(fixed)s)%(gap)s(?P<phi>%(fixed)s)"
    rb"%(gap)s(?P<gain1>%(any)s)%(gap)s(?P<gain2>%(fixed)s)%(gap)s(?P<total>%(fixed)s)"
    rb"%(gap)s(?P<ratio>\d?\.\d{3,8})%(gap)s(?P<tilt>%(fixed)s)"
    rb"(?:%(blanks)s(?P<sense>LINEAR|RIGHT|LEFT)|[ \t]*,(?=[ \t]*,))?"
    rb"%(blanks)s(?P<size1>%(size)s)%(gap)s(?P<phase1>%(fixed)s)"
    rb"%(blanks)s(?P<size2>%(size)s)%(gap)s(?P<phase2>%(fixed)s)[ \t,]*"
    % {
        b"fixed": _FIXED,
        b"gap": _GAP,
        b"blanks": _BLANKS,
        b"any": _ANY_NUMBER,
        b"size": _MAGNITUDE,
    }
)
BARE_EXPONENT = re.compile(rb"(?<=\d)(?=[-+]\d{3}(?![\d.]))")
_MAGNITUDE_PARTS = re.compile(rb"(\d?)\.(\d+)[Ee]?(.*)")
_FEW_ROWS_BYTES = 1000
_ALL_NINES = bytes.maketrans(b"012345678", b"9" * 9)
# Without points and parted at each E, a row is whole numbers. These are the ones
# that `Columns` holds; the sense may be missing, so the last count from the end.
_PARTED = bytes.maketrans(b",E", b"  ")
_USED_WORDS = (0, 1, 4, -4, -1, -6, -3, -5, -2)


def split_rows(data: bytes) -> list[bytes]:
    """Return the lines of a run of rows, without their ends."""
    lines = data.splitlines()
    # CR CR LF leaves an empty line here, and to search for it is slower than to split.
    if not all(lines) and b"\r\r" in data:
        lines = LINE_END.split(data)
    return lines if lines[-1] else lines[:-1]


def magnitude_parts(text: bytes) -> tuple[int, int, int]:
    """Return a printed magnitude's mantissa, exponent and count of decimals."""
    whole, decimals, exponent = _MAGNITUDE_PARTS.findall(text)[0]
    return int(whole + decimals), int(exponent) - len(decimals), len(decimals)


def to_floats(texts: Sequence[bytes]) -> list[float]:
    """Return printed numbers, of which Fortran may have dropped an E."""
    try:
        return list(map(float, texts))
    except ValueError:
        return [float(BARE_EXPONENT.sub(b"E", text)) for text in texts]


def parse_general(data: bytes, first_line: int) -> Columns:
    """Return the numbers of some rows, or raise `ParseError` at the first bad one."""
    if len(data) > _FEW_ROWS_BYTES and (numbers := _parse_together(data)) is not None:
        return numbers
    return parse_each(data, first_line)


def _parse_together(data: bytes) -> Columns | None:
    """Return the numbers of sound rows whose fields all stand apart, or else None."""
    # The grammar treats all digits alike, and rows that differ only in them are many.
    shapes = set(split_rows(data.translate(_ALL_NINES)))
    if len(kinds := set(map(_decimals, shapes))) > 1 or not (decimals := kinds.pop()):
        return None
    lines = split_rows(data.translate(_PARTED, b"."))
    try:
        numbers = np.loadtxt(lines, np.int32, None, usecols=_USED_WORDS, ndmin=2).T
    except ValueError:
        return None
    exponents = numbers[EXPONENTS]
    exponents -= np.array(decimals)[:, None]
    is_sound = LEAST_EXPONENT <= exponents.min() <= exponents.max() <= GREATEST_EXPONENT
    return np.ascontiguousarray(numbers) if is_sound else None


@functools.lru_cache(maxsize=1 << 13)
def _decimals(shape: bytes) -> tuple[int, ...] | None:
    """Return how many decimals each magnitude has, if the row is of the usual kind."""
    if b"9-" in shape or not (row := ROW.fullmatch(shape)):
        return None
    sizes = row.group("size1", "size2")
    if not all(b"E" in size for size in sizes):
        return None
    return tuple(size.index(b"E") - size.index(b".") - 1 for size in sizes)


def parse_each(data: bytes, first_line: int) -> Columns:
    """Return what `parse_general` does, row by row."""
    rows = []
    for number, line in enumerate(split_rows(data), first_line):
        if (row := ROW.fullmatch(line)) is None:
            raise damaged_row_error(line, number)
        fixed = b" ".join(row.group("theta", "phi", "total", "phase1", "phase2"))
        mantissas, exponents, _ = zip(
            magnitude_parts(row["size1"]), magnitude_parts(row["size2"]), strict=True
        )
        if min(exponents) < LEAST_EXPONENT or max(exponents) > GREATEST_EXPONENT:
            raise damaged_row_error(line, number)
        hundredths = map(int, fixed.replace(b".", b"").split())
        rows.append((*hundredths, *mantissas, *exponents))
    return np.array(rows, np.int32).T


def damaged_row_error(line: bytes, number: int) -> ParseError:
    """Return the error for a line that should have been a row."""
    cause = "a number overflowed its column" if b"**" in line else "damaged pattern row"
    return ParseError(
        f"{cause}: {quoted(line)}. Mend or delete the line, or run the solver again",
        number,
    )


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
        ranges = [_RANGES.get(symbol, symbol.encode() * 2) for symbol in template]
        self.lowest, self.highest = (
            np.frombuffer(
                (bytes(pair[end] for pair in ranges) + ending) * _FOLD, np.uint8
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
        masks = bytes(0x0F * (symbol == "9") for _, word in digits for symbol in word)
        self.digit_masks = np.frombuffer(masks, "<u4")[:, None]
        self.lead_scale = 10**last_digits

    def column(self, data: Any, start: int, kind: str) -> NDArray[Any]:
        """Return a view of the same few bytes of every row, as one integer each."""
        return np.ndarray((len(data) // self.width,), kind, data, start, (self.width,))


@functools.lru_cache(maxsize=64)
def layout_for(length: int, ending: bytes) -> Layout | None:
    """Return the layout that a row of this length may have."""
    return Layout(_TEMPLATES[length], ending) if length in _TEMPLATES else None


def parse_fixed(data: bytes | memoryview, layout: Layout) -> Columns | None:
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

    numbers = np.empty((COUNT, rows), np.int32)
    hundredths = np.multiply(whole, 100, out=numbers[HUNDREDTHS])
    hundredths += fractions
    hundredths *= 1 - 2 * negative[_CHECKED_ONLY:].view(np.int8)
    # In a lead, the decimal point stands where a 0 would.
    leads -= leads // 1000 * 900
    leads *= layout.lead_scale
    np.add(leads, lasts, out=numbers[MANTISSAS])
    exponents *= exponent_signs
    np.subtract(exponents, layout.decimals, out=numbers[EXPONENTS])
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
