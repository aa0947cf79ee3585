"""The conventions of a converted file, and how to recognise and undo one."""

import cmath
import math
import re
from collections.abc import Iterable
from dataclasses import dataclass

from ...model.arrays import Complexes
from ...model.polarization import vectors
from . import general

# Each convention's field, over the field on unit circular vectors.
SCALES = {"knorr-neta": vectors.ROOT_HALF, "ieee": 1.0}
PAPERS = "knorr-neta"

# Files with this line are in users' hands: it must stay recognised.
MARK_WORD = b"_"  # the rarest byte in it, and one byte is the fastest to find
MARK = re.compile(
    rb"[ \t]*CONVERTED\s+BY\s+mpl_necpol,\s+CONVENTION\s+(knorr-neta|ieee):"
)

# On the Poincaré sphere. Print noise is 2e-3; a conversion moves a field by about 1.
_AGREEMENT = 0.02


def mark(convention: str) -> bytes:
    """Return the last line of a converted file, without its end."""
    return (
        b" CONVERTED BY mpl_necpol, CONVENTION %s: E(THETA) HOLDS THE LEFT-HAND FIELD,"
        b" E(PHI) THE RIGHT-HAND FIELD" % convention.encode()
    )


def restored(left: Complexes, right: Complexes, convention: str) -> vectors.Pair:
    """Return Eθ and Eφ from a converted table's two fields."""
    scale = SCALES[convention]
    return vectors.from_circular(left / scale, right / scale)


@dataclass
class Evidence:
    """How many of a table's rows agree with their printed axial ratio and tilt."""

    rows: int = 0
    as_printed: int = 0
    once_restored: int = 0

    def add(self, lines: Iterable[bytes]) -> None:
        """Weigh some rows."""
        for line in lines:
            row = general.ROW.fullmatch(line)
            if row is None:
                continue
            *_, ratio, tilt, sense, size1, phase1, size2, phase2 = row.groups()
            if sense is None:
                continue
            first, second = _field(size1, phase1), _field(size2, phase2)
            if not (length := math.hypot(abs(first), abs(second))):
                continue
            first, second = first / length, second / length
            product = 2 * first * second.conjugate()
            s1, s2, s3 = abs(first) ** 2 - abs(second) ** 2, product.real, product.imag

            latitude = 2 * math.atan(float(ratio))
            linear = cmath.rect(math.cos(latitude), math.radians(2 * float(tilt)))
            printed = (linear.real, linear.imag, math.sin(latitude))
            self.rows += 1
            self.as_printed += math.dist(printed, (s1, s2, abs(s3))) < _AGREEMENT
            # Restoring moves each Stokes parameter to the next one's place.
            self.once_restored += math.dist(printed, (s2, -s3, abs(s1))) < _AGREEMENT

    @property
    def shows_ordinary(self) -> bool:
        return self.as_printed > max(self.once_restored, self.rows / 2)

    @property
    def shows_converted(self) -> bool:
        return self.once_restored > max(self.as_printed, self.rows / 2)

    @property
    def shows_neither(self) -> bool:
        return max(self.as_printed, self.once_restored) < self.rows / 2


def _field(size: bytes, phase: bytes) -> complex:
    if b"E" in size:
        magnitude = float(size)
    else:
        mantissa, exponent, _ = general.magnitude_parts(size)
        magnitude = mantissa * 10.0**exponent
    return cmath.rect(magnitude, math.radians(float(phase)))
