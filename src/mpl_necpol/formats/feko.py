"""The reader of FEKO far-field files (.ffe)."""

import re
from collections.abc import Iterator
from typing import BinaryIO

import numpy as np

from ..errors import NoPatternError
from ..model.pattern import Pattern
from .io.numbers import Lines, as_numbers, complex_pair
from .io.reading import Wanted
from .io.text import decoded

_FILE_TYPE = re.compile(rb"(?:\A|[\r\n])[ \t]*##[ \t]*File[ \t]+Type[ \t]*:", re.I)
_COLUMNS = ["theta", "phi", "re(etheta)", "im(etheta)", "re(ephi)", "im(ephi)"]
_GAIN_TYPES = {"gain": "gain", "directivity": "directivity", "realizedgain": "realized"}
_NAMES = {"configuration name": "configuration", "request name": "request"}
# FEKO prints -1000 dB for no field.
_NO_FIELD_DB = -999


def can_read(name: str, head: bytes) -> bool:
    """Return whether the file has FEKO's header."""
    return _FILE_TYPE.search(head[:4096]) is not None


def read(stream: BinaryIO, *, wanted: Wanted | None = None) -> Iterator[Pattern]:
    """Yield one pattern for each solution block."""
    lines = Lines(stream)
    while lines.peek(b"**"):
        keys, names = _header(lines)
        gain_type = _gain_type(keys, names)
        frequency = _number(lines, keys, "frequency")
        count = 1
        for key in ("no. of theta samples", "no. of phi samples"):
            count *= lines.whole(_number(lines, keys, key), f"'{key}'")
        if names[:6] != _COLUMNS or len(names) < 9 or not names[8].endswith("(total)"):
            raise lines.error(
                "the columns are not Theta, Phi, the fields and the gains"
            )
        if wanted and not wanted(frequency):
            lines.skip(count)
        elif len(rows := lines.block(len(names), count, has_angles=True)):
            yield Pattern(
                rows[:, 0],
                rows[:, 1],
                *complex_pair(rows, 2),
                total_db=np.where(rows[:, 8] < _NO_FIELD_DB, -np.inf, rows[:, 8]),
                frequency=frequency,
                gain_type=gain_type,
                metadata={new: keys[old] for old, new in _NAMES.items() if old in keys},
            )


def _header(lines: Lines) -> tuple[dict[str, str], list[str]]:
    """Return a block's ``#Key: value`` lines, and the names of its columns."""
    keys: dict[str, str] = {}
    names: list[str] = []
    while lines.peek(b"**").startswith(b"#"):
        line = decoded(lines.next()).lstrip("#").strip()
        if line.startswith('"'):
            # Quoted names may touch.
            found = re.findall(r'"([^"]*)"', line)
            names = names or ["".join(name.lower().split()) for name in found]
        else:
            key, _, value = line.partition(":")
            keys[" ".join(key.lower().split())] = " ".join(value.split())
    if (kind := keys.get("file type", "far field")).lower() != "far field":
        raise NoPatternError(
            f"this FEKO file holds {kind!r}, not a far field; export a far field"
        )
    if not names:
        raise lines.expected("a block's header, with its column names", lines.next())
    return keys, names


def _gain_type(keys: dict[str, str], names: list[str]) -> str:
    if (system := keys.get("coordinate system", "Spherical")).lower() != "spherical":
        raise NoPatternError(
            f"FEKO's {system!r} coordinates are not supported; request Spherical ones"
        )
    result = keys.get("result type", names[-1].partition("(")[0])
    if (known := _GAIN_TYPES.get(result.lower().replace(" ", ""))) is None:
        raise NoPatternError(
            f"FEKO's result type {result!r} is not an antenna's gain, and is not "
            "supported; export Gain or Directivity"
        )
    return known


def _number(lines: Lines, keys: dict[str, str], key: str) -> float:
    values = as_numbers(keys.get(key, "").encode())
    if not values or len(values) > 1:
        raise lines.error(f"the header above has no number for '{key}'")
    return values[0]
