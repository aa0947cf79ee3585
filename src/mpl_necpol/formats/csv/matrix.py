"""Headers that give each column an angle or a frequency, as a matrix's do.

They are rewritten as headings that state it, such as ``Power (dBm) theta=45``.
"""

import re

from .cells import is_number, number
from .headings import ANGLES, Column, meaning

_ACROSS = ("theta", "phi", "elevation", "frequency")


def _stating(axis: Column, cell: str) -> str:
    return f"{axis.role}={number(cell)!r}{axis.unit}"


def is_top_row(cells: list[str], last_row: list[str]) -> bool:
    """Return whether a row is a corner and then steps, above rows of numbers."""
    corner, *steps = cells
    if is_number(corner) or not is_number(last_row[0]):
        return False
    return len(steps) > 1 and all(is_number(step) for step in steps if step)


def spelt_out(names: list[str]) -> list[str]:
    """Return the headings of a matrix whose corner tells its axes; others unchanged."""
    corner, *rest = names
    steps = [step for step in rest if step]
    if not steps or not all(map(is_number, steps)):
        return names
    level = re.search(r"(?i)[(\[]?\bdB\w*[)\]]?", corner)
    sides = re.split(
        r"[\\/](?!\s*(?:deg|rad|°))", corner.replace(level[0] if level else "", "")
    )
    down, across = meaning(sides[0]), meaning(sides[-1])
    if len(sides) == 1:
        # Only angles start from 0 or below; frequencies would look alike otherwise.
        values = [number(step) for step in steps]
        if down.role == "angle" or min(values) > 0 or max(values) > 360:
            return names
        is_azimuth = bool({"az", "azimuth"}.intersection(down.words))
        other = "phi" if down.role != "phi" else "elevation" if is_azimuth else "theta"
        across = down._replace(role=other)
    if down.role not in ANGLES or across.role not in _ACROSS or len(sides) > 2:
        return names
    if across.role != "frequency":  # one unit may be written for both
        down = down._replace(unit=down.unit or across.unit)
        across = across._replace(unit=across.unit or down.unit)
    name = f"level {level[0]}" if level else "level"
    return [
        f"{down.role} {down.unit}".strip(),
        *(step and f"{name} {_stating(across, step)}" for step in rest),
    ]


def under(above: list[str], names: list[str]) -> list[str] | None:
    """Return the headings joined to a line above them that tells columns apart."""
    if not 2 < len(above) <= len(names) or not any(meaning(one).role for one in names):
        return None
    axis, label, labels = None, "", []
    for cell in [*map(str.strip, above), *[""] * (len(names) - len(above))]:
        if axis and is_number(cell):
            label = _stating(axis, cell)
        elif meaning(cell).role in _ACROSS:
            axis, label = meaning(cell), ""
        elif meaning(cell).stated or (
            meaning(cell).component and not meaning(cell).unknown_words
        ):
            label = cell
        elif cell:
            label = ""
        labels.append(label)  # a merged cell is written once, and then empty
    joined = [
        name
        if meaning(name).role in (*ANGLES, "frequency")
        else f"{name} {label}".strip()
        for name, label in zip(names, labels, strict=True)
    ]
    used = {new.removeprefix(old) for old, new in zip(names, joined, strict=True)}
    is_repeated = len(set(names)) < len(names)
    return joined if is_repeated and len(used - {""}) > 1 else None
