"""The reader of CST's 1-D results: curves whose names alone say what they are."""

import itertools
import re
from collections.abc import Iterator
from typing import Any, BinaryIO

import numpy as np

from ...errors import NoPatternError, warn
from ...model.arrays import Floats
from ...model.frequency import in_hertz
from ...model.pattern import Pattern
from ...model.polarization.components import resolve_one
from ..io.conventions import check_choice, check_gain_type, fixed_angle, from_radians
from ..io.rows import NUMBER, Section, number, sections
from ..io.text import first_lines, stream_name
from ..io.traces import Trace, merge_traces

_HEADING = re.compile(r'(?:"?#)?\s*"*(\w+) / ([\w.°]+)"*[\s,;]+(?=\S)')
_RULE = re.compile(r'[#"]*-{5}')
_FREQUENCY = re.compile(r"(?:f ?= ?)?(?<![\d.])(\d+(?:\.\d+)?) ?([kmgt]?hz)\b")
_COMPONENTS = {
    "left": "lhcp?|left",
    "right": "rhcp?|right",
    "theta": "e?theta",
    "phi": "e?phi",
    "cross": "(?:cross|x)-?pol[a-z]*|cross",
    "co": "co-?pol[a-z]*",
    "total": "abs|total",
}
_NO_LEVEL = re.compile(r"\b(?:ax(?:ial)?[. ]*ratio|ar|phase|arg|rcs|xpd|ratio)\b")
_PER_DECADE = {"db": None, "power": 10, "field": 20}
# CST prints -200 dB for no field.
_NO_FIELD_DB = -200
_MOST_TITLE_LINES = 10


def can_read(name: str, head: bytes) -> bool:
    """Return whether a heading such as ``"Theta / deg"`` stands above dashes."""
    return any(
        _HEADING.match(line) and (_RULE.match(below) or line.startswith('#"'))
        for line, below in itertools.pairwise(first_lines(head, _MOST_TITLE_LINES))
    )


def read(
    stream: BinaryIO,
    *,
    theta: float | None = None,
    phi: float | None = None,
    level: str | None = None,
    component: str | None = None,
    gain_type: str | None = None,
) -> Iterator[Pattern]:
    """Yield a pattern for each set of curves that differ only in plane or component.

    Curves that differ in more than that and the frequency are separate cases.

    Parameters
    ----------
    stream : binary file
    theta, phi : float, optional
        The fixed angle of curves whose names do not state it.
    level : {"db", "power", "field"}, optional
        How the levels are written, which the file seldom says.
    component : str, optional
        What curves hold whose names state no component. By default the total.
    gain_type : {"gain", "directivity", "realized", "relative"}, optional
        By default, levels are relative unless they are named dBi.
    """
    check_choice("level", level, _PER_DECADE)
    check_gain_type(gain_type)
    curves = _Curves(
        stream_name(stream), {"theta": theta, "phi": phi}, level, component
    )
    traces = [
        trace for section in sections(stream, _HEADING) for trace in curves.of(section)
    ]
    if curves.passed_over and not traces:
        raise NoPatternError(
            f"this CST result holds no pattern, only {curves.passed_over[0]}; export "
            "a far field's gain against Theta or Phi"
        )
    cases: dict[Any, int] = {}
    for table in merge_traces(traces):
        (name, variables, kind), hertz = table.table
        rows = ~np.isnan([*table.slots.values()]).all(axis=0)
        yield Pattern(
            table.theta[rows],
            table.phi[rows],
            gains={key: values[rows] for key, values in table.slots.items()},
            frequency=hertz,
            gain_type=gain_type or kind,
            metadata={"curve": curves.names[table.table], "variables": dict(variables)},
            case=cases.setdefault((name, variables, kind, table.copy), len(cases)),
        )


class _Curves:
    """Reads curves' names, and says each assumption only once."""

    def __init__(
        self, file: str, fixed: dict[str, Any], level: str | None, component: str | None
    ) -> None:
        self._file, self._fixed, self._level = file, fixed, level
        self._component = component and resolve_one(component).name
        self._has_warned_of_level = False
        self.passed_over: list[str] = []
        self.names: dict[Any, str] = {}

    def of(self, section: Section) -> Iterator[Trace]:
        """Yield a section's curve, if it is a level against an angle."""
        found: Any = _HEADING.match(section.heading)
        swept, unit = found[1].lower(), found[2].lower()
        title = section.heading[found.end() :].strip('",; \t')
        name = " ".join(title.lower().replace("_", " ").split())
        is_angle = swept in self._fixed and unit.startswith(("deg", "°", "rad"))
        if not is_angle or _NO_LEVEL.search(name):
            self.passed_over.append(f"{title[:80]!r} against {found[1][:40]}")
            return
        section.check_width(2)
        angle, values = section.rows.T
        angle = from_radians(angle) if unit.startswith("rad") else angle

        other = "phi" if swept == "theta" else "theta"
        plane, name = _extract(rf"\b{other} ?[=:]? ?({NUMBER}) ?(?:deg\w*|°)?", name)
        if not plane:
            self._fixed[other] = fixed_angle(self._file, other, self._fixed[other])
        fixed = np.full(len(angle), number(plane[1]) if plane else self._fixed[other])
        frequency, name = _extract(_FREQUENCY.pattern, name)
        hertz = frequency and in_hertz(float(frequency[1]), frequency[2])
        values = self._in_db(section, values, name)
        kind = _gain_type(name)
        component, name = self._component_of(name)

        text = section.text[-1] if section.text else ""
        variables = tuple(re.findall(r"(?<![\w])(\w+)=([^;{}]*)", text))
        table = (" ".join(re.findall(r"[\w.]+", name)), variables, kind), hertz
        self.names.setdefault(table, title)
        theta, phi = (angle, fixed) if swept == "theta" else (fixed, angle)
        yield Trace(
            table, component, theta, phi, values, np.full(len(angle), section.line)
        )

    def _component_of(self, name: str) -> tuple[str, str]:
        for component, words in _COMPONENTS.items():
            found, rest = _extract(rf"\b(?:{words})\b(?![ -]?(?:cut|plane|port))", name)
            if found:
                return component, _extract(r"\babs\b", rest)[1]
        if not self._component and re.search(r"\b(?:horiz|verti)", name):
            warn(
                f"{self._file} names a curve {name!r}, which may be a plane or a "
                "component; it is taken as the total. Settle it with the reader option "
                "component='total', or 'co' and 'cross' for Ludwig-3's x and y"
            )
            self._component = "total"
        return self._component or "total", name

    def _in_db(self, section: Section, values: Floats, name: str) -> Floats:
        level = self._level or _stated_level(name)
        if not (level or (values < 0).any() or self._has_warned_of_level):
            self._has_warned_of_level = True
            warn(
                f"{self._file} names no unit, and a curve is never negative, so it may "
                "be linear; dB is assumed. Settle it with the reader option "
                "level='db', 'power' or 'field'"
            )
        if not (per_decade := _PER_DECADE[level or "db"]):
            return np.where(values <= _NO_FIELD_DB, -np.inf, values)
        if (values < 0).any():
            raise section.error(
                "this curve is negative in places, so it is not linear; read it with "
                "the reader option level='db'"
            )
        with np.errstate(divide="ignore"):
            return per_decade * np.log10(values)


def _extract(pattern: str, name: str) -> tuple[re.Match[str] | None, str]:
    """Return the first match in a name, and the name without it."""
    return re.search(pattern, name), re.sub(pattern, " ", name, count=1)


def _stated_level(name: str) -> str | None:
    if re.search(r"\bdb", name):
        return "db"
    if re.search(r"\[[mu]?[va](?:/m)?\]", name):
        return "field"
    return "power" if re.search(r"\[m?w/m|\(linear\)|\[linear\]", name) else None


def _gain_type(name: str) -> str:
    if not re.search(r"\bdbic?\b", name):
        return "relative"
    if re.search(r"reali[sz]ed|rlzd|grlz", name):
        return "realized"
    return "directivity" if re.search(r"\bdir", name) else "gain"
