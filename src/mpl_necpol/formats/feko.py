"""The reader of FEKO far-field files (.ffe)."""

import re
from collections.abc import Iterator
from typing import Any, BinaryIO

import numpy as np

from ..errors import NoPatternError, warn
from ..model.arrays import Floats
from ..model.pattern import Pattern
from ..model.polarization.vectors import power_sum
from .io.conventions import levels_agree, warn_if_turned
from .io.reading import Wanted
from .io.rows import Lines, as_numbers, complex_pair
from .io.text import decoded

from_solver = True

_FILE_TYPE = re.compile(rb"(?:\A|[\r\n])[ \t]*##[ \t]*File[ \t]+Type[ \t]*:", re.I)
_FIELDS = ["re(etheta)", "im(etheta)", "re(ephi)", "im(ephi)"]
_GAIN_TYPES = {
    "gain": "gain",
    "directivity": "directivity",
    "realizedgain": "realized",
    "realisedgain": "realized",
}
_PARTS = ("theta", "phi", "total")
_FRAME = {"origin": "origin", "u-vector": "u_vector", "v-vector": "v_vector"}
_USUAL_AXES = {"u_vector": (1, 0, 0), "v_vector": (0, 1, 0)}
_NAMES = {"configuration name": "configuration", "request name": "request"}
# FEKO prints -1000 dB for no field.
_NO_FIELD_DB = -999


def can_read(name: str, head: bytes) -> bool:
    """Return whether the file has FEKO's header."""
    return _FILE_TYPE.search(head[:4096]) is not None


def read(stream: BinaryIO, *, wanted: Wanted | None = None) -> Iterator[Pattern]:
    """Yield one pattern for each solution block that holds an antenna's far field."""
    lines = Lines(stream)
    refusals: list[str] = []
    frames: list[dict[str, Any]] = []
    has_pattern = False
    while lines.peek(b"**"):
        keys, names = _header(lines)
        if refusal := _refusal(keys, names):
            refusals.append(refusal)
            while (line := lines.peek(b"**")) and not line.startswith(b"#"):
                lines.next()
            continue
        has_pattern = True
        (frequency,) = _numbers(lines, keys, "frequency")
        count = 1
        for key in ("no. of theta samples", "no. of phi samples"):
            count *= lines.as_count(_numbers(lines, keys, key)[0], f"'{key}'")
        _check_columns(lines, names)
        frame = {v: _numbers(lines, keys, k, 3) for k, v in _FRAME.items() if k in keys}
        if wanted and not wanted(frequency):
            lines.skip(count)
        elif len(rows := lines.block(len(names), count, has_angles=True)):
            if frame not in frames:
                frames.append(frame)
                warn_if_turned(lines.name, frame, _USUAL_AXES)
            labels = {new: keys[old] for old, new in _NAMES.items() if old in keys}
            yield Pattern(
                rows[:, 0],
                rows[:, 1],
                **_levels(rows, names, _GAIN_TYPES.get(_result_type(keys, names))),
                frequency=frequency,
                metadata=labels | frame,
            )
    if refusals and not has_pattern:
        raise NoPatternError(refusals[0])
    # A cross-section beside the gains is no pattern, so nothing is lost with it.
    if lost := [refusal for refusal in refusals if "RCS" not in refusal.upper()]:
        warn(f"{lines.name}: a block is passed over, as {lost[0]}")


def _check_columns(lines: Lines, names: list[str]) -> None:
    gains = names[6:] if names[2:6] == _FIELDS else names[2:]
    parts = tuple(name.partition("(")[2].rstrip(")") for name in gains[:3])
    if names[:2] != ["theta", "phi"] or len(names) < 5 or parts not in ((), _PARTS):
        raise lines.error("the columns are not Theta, Phi, the fields and the gains")


def _levels(rows: Floats, names: list[str], gain_type: str | None) -> dict[str, Any]:
    """Return `Pattern`'s arguments. Scripts fill what they lack with zeros."""
    has_fields = names[2:6] == _FIELDS
    levels: dict[str, Any] = {}
    if has_fields:
        levels["e_theta"], levels["e_phi"] = complex_pair(rows, 2)
    if not (gains := rows[:, 6:9] if has_fields else rows[:, 2:5]).size:
        return levels
    e_theta, e_phi, total = np.where(gains < _NO_FIELD_DB, -np.inf, gains).T
    if has_fields and rows[:, 2:6].any():
        if not gains.any() or np.isneginf(total).all():
            return levels
    elif not (has_fields and np.isneginf(total).all()):
        is_whole = levels_agree(power_sum(e_theta, e_phi), total)
        levels = {"gains": {"theta": e_theta, "phi": e_phi} if is_whole else None}
    return levels | {"total_db": total, "gain_type": gain_type}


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


def _result_type(keys: dict[str, str], names: list[str]) -> str:
    named = "" if names[-1] in _FIELDS else names[-1].partition("(")[0]
    return keys.get("result type", named).lower().replace(" ", "")


def _refusal(keys: dict[str, str], names: list[str]) -> str | None:
    """Return why a block cannot be read, if it cannot."""
    result = _result_type(keys, names)
    if result not in _GAIN_TYPES and ("rcs" in result or names[2:] != _FIELDS):
        return (
            f"FEKO's result type {keys.get('result type', result)!r} is not an "
            "antenna's gain, and is not supported; export Gain or Directivity"
        )
    if (system := keys.get("coordinate system", "Spherical")).lower() != "spherical":
        return (
            f"FEKO's {system!r} coordinates are not supported; request Spherical ones"
        )
    return None


def _numbers(
    lines: Lines, keys: dict[str, str], key: str, count: int = 1
) -> tuple[float, ...]:
    text = keys.get(key, "")
    values = as_numbers((re.sub("[(),;]", " ", text) if count > 1 else text).encode())
    if not values or len(values) != count:
        raise lines.error(f"the header above has no number for '{key}'")
    return tuple(values)
