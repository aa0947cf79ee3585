"""The reader of CST's far-field ASCII export."""

import re
from collections.abc import Iterator
from typing import BinaryIO

import numpy as np

from ...errors import NoPatternError, no_such, warn
from ...model.arrays import Complexes, Floats
from ...model.pattern import Pattern
from ...model.polarization import vectors
from ..io.numbers import Lines
from ..io.text import decoded

_HEADER = re.compile(
    rb"\s*[A-Za-z.]+\s*\[deg\.?\s*\]\s*[A-Za-z.]+\s*\[deg\.?\s*\]\s*Abs\([^\r\n,;]*Phase\("
)
_COLUMN = re.compile(r"([^\[\]]+)\[([^\[\]]*)\]")
_GAIN_TYPES = {
    "Abs(Dir.)": "directivity",
    "Abs(Gain)": "gain",
    "Abs(Grlz)": "realized",
    "Abs(E)": "relative",
    "Abs(V)": "relative",
}
_CIRCULAR_AXES = ("spherical", "ludwig3")
# CST prints -200 dB for no field.
_NO_FIELD_DB = -200


def can_read(name: str, head: bytes) -> bool:
    """Return whether the first line names CST's columns."""
    return _HEADER.match(head[:1024]) is not None


def read(stream: BinaryIO, *, circular_axes: str | None = None) -> Iterator[Pattern]:
    """Yield the file's one pattern. It names no frequency.

    Parameters
    ----------
    stream : binary file
    circular_axes : {"spherical", "ludwig3"}, optional
        The axes of Left and Right columns, which the header doesn't say. By default
        they are told from the rows at θ = 0.
    """
    if circular_axes not in (None, *_CIRCULAR_AXES):
        raise no_such("circular_axes", circular_axes, _CIRCULAR_AXES)
    lines = Lines(stream)
    header = lines.next()
    found = _COLUMN.findall("".join(decoded(header).split()))
    if len(found) != 8:
        raise lines.expected("the names of eight columns", header)
    names, units = zip(*found, strict=True)
    if names[:2] != ("Theta", "Phi"):
        raise NoPatternError(
            f"CST's Ludwig-2 grids ({names[0]}, {names[1]}) are not supported; export "
            "with spherical or Ludwig-3 axes"
        )
    if (gain_type := _GAIN_TYPES.get(names[2])) is None:
        raise NoPatternError(
            f"CST's quantity {names[2]} is not supported; export directivity, gain, "
            "realized gain or the E-field"
        )
    if not lines.peek().strip(b"-"):
        lines.next()
    if not len(block := lines.block(8, None, has_angles=True)):
        return

    def amplitude(column: int) -> Floats:
        values = block[:, column]
        if units[column].startswith("dB"):
            return np.where(
                values <= _NO_FIELD_DB, 0, 10 ** (values.clip(max=3e3) / 20)
            )
        if (values < 0).any():
            raise lines.error(f"{names[column]} is not in dB, but has negative values")
        return values if gain_type == "relative" else np.sqrt(values)

    def field(column: int) -> Complexes:
        return np.exp(1j * np.radians(block[:, column + 1])) * amplitude(column)  # type: ignore[return-value, unused-ignore]

    theta, phi = block[:, 0], block[:, 1]
    first, second = field(3), field(5)
    pair = names[3] + names[5]
    on_ludwig3 = pair in ("Abs(Horiz)Abs(Verti)", "Abs(Cross)Abs(Copol)")
    if pair == "Abs(Left)Abs(Right)":
        first, second = vectors.from_circular(first, second)
        axes = circular_axes or _axes_at_pole(lines.name, theta, phi, first, second)
        on_ludwig3 = axes == "ludwig3"
    elif not on_ludwig3 and pair != "Abs(Theta)Abs(Phi)":
        raise NoPatternError(
            f"CST's components {names[3]} and {names[5]} are not supported; export "
            "Theta and Phi"
        )
    if on_ludwig3:
        first, second = vectors.from_ludwig3(first, second, phi)
    # Abs(E) and Abs(V) are the major axis, up to 3 dB under the total.
    total_db = None if gain_type == "relative" else vectors.decibels(amplitude(2))
    yield Pattern(theta, phi, first, second, total_db=total_db, gain_type=gain_type)


def _axes_at_pole(
    name: str, theta: Floats, phi: Floats, first: Complexes, second: Complexes
) -> str:
    """Return on which axes the rows at θ = 0 all describe one field."""
    pole = theta % 360 == 0
    if pole.sum() > 1:
        as_given = first[pole], second[pole]
        turned = vectors.rotate(*as_given, -np.radians(phi[pole]))
        ludwig3, spherical = (np.var(pair, axis=1).sum() for pair in (as_given, turned))
        # In a null on the axis, the rows are noise on either axes.
        strongest = vectors.magnitude(first, second).max()
        worse = max(ludwig3, spherical)
        if worse > 100 * min(ludwig3, spherical) and worse > 1e-10 * strongest**2:
            return "ludwig3" if ludwig3 < spherical else "spherical"
    warn(
        f"{name} does not show whether Left and Right are on spherical or Ludwig-3 "
        "axes; spherical is assumed. Total and circular gains are right either way, "
        "but not linear ones: settle it with the reader option circular_axes="
    )
    return "spherical"
