"""A report's design variables, as numbers."""

import re
from collections.abc import Iterable, Sequence

from ...errors import warn
from ...model.provenance import Dimension

Design = Sequence[tuple[str, str]]

_VALUE = re.compile(r"([-+]?(?:\d+[.,]?\d*|[.,]\d+)(?:[eE][-+]?\d{1,2})?) ?([A-Za-z]*)")
_METRES = {"nm": 1e-9, "um": 1e-6, "mm": 1e-3, "cm": 1e-2, "m": 1, "meter": 1}
_METRES |= {"mil": 2.54e-5, "in": 0.0254, "ft": 0.3048}


def as_parameters(
    designs: Iterable[Design], file: str
) -> dict[Design, dict[str, float]]:
    """Return each design's numbers, each variable in the unit that it first has."""
    found: dict[Design, dict[str, float]] = {design: {} for design in designs}
    units: dict[str, str] = {}
    unlike = set()
    for design, numbers in found.items():
        for name, text in design:
            if not (value := _VALUE.fullmatch(text.strip())):
                continue
            number, unit = (
                float(value[1].replace(",", ".")),
                units.setdefault(name, value[2]),
            )
            if value[2] != unit and {value[2], unit} <= _METRES.keys():
                number = float(f"{number * _METRES[value[2]] / _METRES[unit]:.12g}")
            elif value[2] != unit:
                unlike.add(name)
            numbers[name] = dimension = Dimension(number)
            dimension.unit = unit
    for name in sorted(unlike):
        warn(f"{file} gives {name} in several units, so it is no parameter; use one")
        for numbers in found.values():
            numbers.pop(name, None)
    return found
