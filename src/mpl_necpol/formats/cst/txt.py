"""The reader of CST's far-field ASCII export."""

import re
from collections.abc import Iterator
from typing import BinaryIO

import numpy as np

from ...errors import NoPatternError, warn
from ...model.arrays import Complexes, Floats
from ...model.pattern import Pattern
from ...model.polarization import vectors
from ..io.conventions import (
    AXES,
    check_choice,
    check_gain_type,
    levels_agree,
    resolve_axes,
    warn_if_ragged,
    warn_ragged,
)
from ..io.rows import Lines
from ..io.text import decoded

from_solver = True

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
# CST prints -200 dB for no field.
_NO_FIELD_DB = -200


def can_read(name: str, head: bytes) -> bool:
    """Return whether the first line names CST's columns."""
    return _HEADER.match(head[:1024]) is not None


def read(
    stream: BinaryIO,
    *,
    axes: str | None = None,
    circular_axes: str | None = None,
    gain_type: str | None = None,
) -> Iterator[Pattern]:
    """Yield the file's one pattern. It names no frequency.

    Parameters
    ----------
    stream : binary file
    axes, circular_axes : {"spherical", "ludwig3"}, optional
        The axes of Cross and Copol, or of Left and Right, which the header doesn't
        say. By default they are told from the rows at θ = 0. Either name will do.
    gain_type : {"gain", "directivity", "realized", "relative"}, optional
        By default as headed, but relative for a field or a normalized plot.
    """
    for keyword, value in (("axes", axes), ("circular_axes", circular_axes)):
        check_choice(keyword, value, AXES)
    axes = axes or circular_axes
    check_gain_type(gain_type)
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
    if (headed := _GAIN_TYPES.get(names[2])) is None:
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
        return values if headed == "relative" else np.sqrt(values)

    def field(column: int) -> Complexes:
        return np.exp(1j * np.radians(block[:, column + 1])) * amplitude(column)  # type: ignore[return-value, unused-ignore]

    theta, phi = block[:, 0], block[:, 1]
    if not lines.cut_off:
        _warn_if_cut_off(lines.name, theta, phi)
    parts = field(3), field(5)
    fields = _spherical(lines.name, names, (theta, phi, *parts), axes)
    total_db = vectors.decibels(vectors.magnitude(*parts))
    # Abs(E) and Abs(V) are the major axis, up to 3 dB under the total.
    if headed != "relative":
        if levels_agree(printed := vectors.decibels(amplitude(2)), total_db):
            total_db = printed
        else:
            warn(
                f"{lines.name}: the column {names[2]} is not the sum of the two "
                "components, as when an axial-ratio plot is exported. Their sum is "
                "taken as the total; to be sure, export from a plot of Abs"
            )
        peaks = [amplitude(column).max() for column in (2, 3, 5)]
        if _is_normalized(headed, units[2], peaks):
            headed = "relative"
    yield Pattern(theta, phi, *fields, total_db=total_db, gain_type=gain_type or headed)


def _is_normalized(gain_type: str, unit: str, peaks: list[float]) -> bool:
    """Return whether a plot was scaled to its peak. CST heads a true gain dB too."""
    if unit == "dBi":
        return False
    return (gain_type, unit) == ("directivity", "dB") or 1 in peaks


def _warn_if_cut_off(name: str, theta: Floats, phi: Floats) -> None:
    """Warn of a ragged grid, or of a polar cut that does not come back to its start."""
    top = int(np.argmax(theta))
    is_polar = 1 < top < len(theta) - 1 and (theta[0], theta[top]) == (0, 180)
    if is_polar and (np.diff(theta[top:]) < 0).all() and theta[-1] > theta[1]:
        warn_ragged(name, len(theta), 2 * top)
    else:
        warn_if_ragged(name, theta, phi)


def _spherical(
    name: str,
    names: tuple[str, ...],
    table: tuple[Floats, Floats, Complexes, Complexes],
    axes: str | None,
) -> vectors.Pair:
    """Return Eθ and Eφ, from θ, φ and the file's two components."""
    theta, phi, first, second = table
    pair = names[3] + names[5]
    if pair == "Abs(Theta)Abs(Phi)":
        return first, second
    if pair == "Abs(Horiz)Abs(Verti)":
        axes = "ludwig3"
    elif pair == "Abs(Left)Abs(Right)":
        first, second = vectors.from_circular(first, second)
        axes = resolve_axes(name, (theta, phi, first, second), ("circular_axes", axes))
    elif pair != "Abs(Cross)Abs(Copol)":
        raise NoPatternError(
            f"CST's components {names[3]} and {names[5]} are not supported; export "
            "Theta and Phi"
        )
    elif not axes:
        axes = resolve_axes(name, table, ("axes", None), "ludwig3")
        if axes == "ludwig3":
            warn(
                f"{name}: CST's Copol lies along y, and our co along x, so pass "
                "copol_angle=90 to draw it as co. The reader option axes='ludwig3' "
                "ends this warning"
            )
    if axes == "ludwig3":
        return vectors.from_ludwig3(first, second, phi)
    return first, second
