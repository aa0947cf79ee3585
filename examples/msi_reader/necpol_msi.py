"""A reader of MSI Planet antenna files (.msi, .pln) for mpl_necpol.

A file gives two tables: the horizontal cut, then the vertical one. They are kept apart
because vendors' two cuts disagree where they cross. The front is +x.
"""

import math
import re
from collections.abc import Iterator
from itertools import islice
from typing import BinaryIO

import numpy as np

from mpl_necpol import ParseError, Pattern

_CUT = re.compile(rb"(?im)(?:^|\r)[ \t]*(HORIZONTAL|VERTICAL)[ \t]+(\d{1,6})\s")
_GAIN = re.compile(rb"(?im)(?:^|\r)[ \t]*GAIN[ \t]+[-+.\d]")
_DIPOLE_DBI = 2.15


def can_read(name: str, head: bytes) -> bool:
    """Return whether the file states a gain and announces a cut."""
    return bool(_GAIN.search(head) and _CUT.search(head))


def read(stream: BinaryIO) -> Iterator[Pattern]:
    """Yield each cut as gain in dBi."""
    numbered = enumerate(stream.read().splitlines(), 1)
    lines = ((number, line) for number, line in numbered if line.strip())
    gain_dbi = frequency = None
    for number, line in lines:
        key, *words = line.upper().split()
        if key == b"GAIN":
            # A gain is in dBd unless it says dBi.
            is_dbi = b"DBI" in line.upper()
            gain_dbi = _quantity(words, number) + (0 if is_dbi else _DIPOLE_DBI)
        elif key == b"FREQUENCY":
            frequency = _quantity(words, number) * (
                1e9 if b"GHZ" in line.upper() else 1e6
            )
        elif cut := _CUT.match(line + b"\n"):
            rows = [_row(*item) for item in islice(lines, int(cut[2]))]
            if not rows or len(rows) < int(cut[2]) or gain_dbi is None:
                raise ParseError("this cut lacks rows or a GAIN; copy it again", number)
            angle, attenuation = np.array(rows).T
            # Horizontal angles run clockwise, and vertical ones down from the horizon.
            theta, phi = (90, -angle % 360) if key == b"HORIZONTAL" else (90 + angle, 0)
            yield Pattern(
                theta,
                phi,
                total_db=gain_dbi - attenuation,
                frequency=frequency,
                gain_type="gain",
            )
        elif gain_dbi is not None and re.fullmatch(rb"[-+.\d\s]+", line):
            raise ParseError("this row is outside any cut; mend the row count", number)


def _quantity(words: list[bytes], number: int) -> float:
    found = re.fullmatch(rb"([-+]?\d*\.?\d+)(?:DB[DI]?|[MG]HZ)?", b"".join(words))
    if found is None:
        raise ParseError("expected one number, and perhaps its unit; mend it", number)
    return float(found[1])


def _row(number: int, line: bytes) -> tuple[float, float]:
    try:
        angle, attenuation = map(float, line.split())
        if math.isfinite(angle + attenuation):
            return angle, attenuation
    except ValueError:
        pass
    raise ParseError("expected an angle and an attenuation; mend the row", number)
