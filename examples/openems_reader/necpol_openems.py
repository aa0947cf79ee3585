"""A reader for mpl_necpol of the far fields that openEMS's nf2ff writes (.h5).

The file states the radiated power but not the accepted one, so it gives directivity.
"""

import io
import math
from collections.abc import Callable, Iterator
from typing import Any, BinaryIO

import numpy as np

from mpl_necpol import NecPolError, NoPatternError, ParseError, Pattern

_SIGNATURE = b"\x89HDF\r\n\x1a\n"
_FREE_SPACE_OHMS = 376.730313
_MOST_DIRECTIONS = 20_000_000


def can_read(name: str, head: bytes) -> bool:
    """Return whether the file is HDF5, and names the group of far fields."""
    return head.startswith(_SIGNATURE) and b"nf2ff" in head


def read(
    stream: BinaryIO, *, wanted: Callable[[float], bool] | None = None
) -> list[Pattern]:
    """Return one pattern for each frequency, in V/m at the file's distance."""
    import h5py  # here, since every file that is opened loads this module

    try:
        # HDF5 seeks, which the stream may not.
        with h5py.File(io.BytesIO(stream.read())) as file:
            return list(_tables(file, wanted))
    except NecPolError:
        raise
    except (OSError, LookupError, RuntimeError, TypeError, ValueError) as error:
        raise ParseError(f"it is damaged ({error}); run nf2ff again") from error


def _tables(file: Any, wanted: Callable[[float], bool] | None) -> Iterator[Pattern]:
    if "nf2ff" not in file:
        raise NoPatternError("it holds no far field; use the file that nf2ff writes")
    mesh, far = file["Mesh"], file["nf2ff"]
    shape = mesh["phi"].size, mesh["theta"].size
    if not 0 < math.prod(shape) <= _MOST_DIRECTIONS:
        raise ParseError(f"it claims {shape} angles; run nf2ff with coarser steps")
    theta, phi = np.meshgrid(_degrees(mesh["theta"]), _degrees(mesh["phi"]))
    distance = float(mesh["r"][0])
    band, powers = (np.ravel(far.attrs[key]) for key in ("Frequency", "Prad"))
    for index, (hertz, watts) in enumerate(zip(band, powers, strict=True)):
        hertz = float(str(hertz))  # the decimal that a 32-bit number stands for
        if wanted and not wanted(hertz):
            continue
        if not watts > 0:
            raise ParseError(f"it radiates no power at {hertz:g} Hz; mend the model")
        e_theta, e_phi = (
            _field(far[f"{name}/FD"], index, shape) for name in ("E_theta", "E_phi")
        )
        density = (abs(e_theta) ** 2 + abs(e_phi) ** 2) / (2 * _FREE_SPACE_OHMS)
        with np.errstate(divide="ignore"):
            level = 10 * np.log10(4 * np.pi * distance**2 * density / float(watts))
        yield Pattern(
            theta,
            phi,
            e_theta,
            e_phi,
            total_db=level,
            frequency=hertz,
            gain_type="directivity",
        )


def _degrees(radians: Any) -> np.ndarray:
    # In 32 bits, π is not quite the pole.
    return np.degrees(np.asarray(radians, float)).round(4)


def _field(group: Any, index: int, shape: tuple[int, int]) -> np.ndarray:
    real, imaginary = (group[f"f{index}_{part}"] for part in ("real", "imag"))
    if not real.shape == imaginary.shape == shape:
        raise ParseError(f"{real.name} does not fit the angles; run nf2ff again")
    return np.asarray(real, float) + 1j * np.asarray(imaginary, float)
