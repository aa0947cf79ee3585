"""The reader of CST's 1-D results: curves whose names alone say what they are."""

import itertools
import re
from collections.abc import Iterator
from typing import Any, BinaryIO

import numpy as np

from ...errors import NoPatternError, warn
from ...model.arrays import Floats
from ...model.frequency import HERTZ, in_hertz
from ...model.pattern import Pattern
from ...model.polarization import vectors
from ...model.polarization.components import resolve_one
from ..io.conventions import (
    check_choice,
    check_gain_type,
    fixed_angle,
    from_radians,
    must_be_decibels,
    one_direction,
)
from ..io.rows import NUMBER, Section, number, sections
from ..io.text import first_lines, stream_name
from ..io.traces import Trace, merge_traces

from_solver = True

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
_RATIO = re.compile(r"\b(?:ax(?:ial)?[. ]*ratio|ar)\b(?!.*(?:width|phase))")
_GAIN = re.compile(r"gain|directivity|\bdbic?\b")
_PER_DECADE = {"db": None, "power": 10, "field": 20}
# CST prints -200 dB for no field.
_NO_FIELD_DB = -200
_MOST_TITLE_LINES = 10
_LEVEL_ADVICE = "say it with the reader option level='<db or field>'"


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
        The fixed angle of curves whose names do not state it, or both of one direction.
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
            "a far field's gain against Theta or Phi or, for S11, a Touchstone file"
        )
    # The gain's cuts are the first cases, whatever else the file has.
    traces.sort(key=lambda trace: trace.slot == "ratio" or len(trace.values) == 1)
    cases: dict[Any, int] = {}
    for table in merge_traces(traces):
        (name, variables, kind), hertz = table.table
        rows = ~np.isnan([*table.slots.values()]).all(axis=0)
        slots = {key: values[rows] for key, values in table.slots.items()}
        ratio = slots.pop("ratio", None)
        yield Pattern(
            table.theta[rows],
            table.phi[rows],
            gains=slots,
            axial_ratio_db=ratio,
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
        """Yield a gain or an axial ratio: as a curve, or a sample at each frequency."""
        found: Any = _HEADING.match(section.heading)
        swept, unit = found[1].lower(), found[2].lower()
        title = section.heading[found.end() :].strip('",; \t')
        name = " ".join(title.lower().replace("_", " ").split())
        is_angle = swept in self._fixed and unit.startswith(("deg", "°", "rad"))
        is_ratio = bool(_RATIO.search(name))
        is_level = not _NO_LEVEL.search(name) and (is_angle or _GAIN.search(name))
        if not ((is_angle or unit in HERTZ) and (is_level or is_ratio)):
            self.passed_over.append(f"{title[:80]!r} against {found[1][:40]}")
            return
        section.check_width(2)
        along, values = section.rows.T
        stated: dict[str, Any] = {}
        for angle in self._fixed.keys() - {swept}:
            at, name = _extract(rf"\b{angle} ?[=:]? ?({NUMBER}) ?(?:deg\w*|°)?", name)
            stated |= {angle: number(at[1])} if at else {}
        frequency, name = _extract(_FREQUENCY.pattern, name)
        kind = _gain_type(name)
        if not is_ratio:
            values, (slot, name) = (
                self._in_db(section, values, name),
                self._component_of(name),
            )
        elif (ratio := self._ratio_in_db(values, name)) is not None:
            values, slot = ratio, "ratio"
        else:
            self.passed_over.append(f"{title[:80]!r} without a unit ({_LEVEL_ADVICE})")
            return

        text = section.text[-1] if section.text else ""
        variables = tuple(re.findall(r"(?<![\w])(\w+)=([^;{}]*)", text))
        curve = " ".join(re.findall(r"[\w.]+", name)), variables, kind
        if is_angle:
            along = from_radians(along) if unit.startswith("rad") else along
            angles = self._angles(stated | {swept: along})
            pieces = [
                (frequency and in_hertz(float(frequency[1]), frequency[2]), values)
            ]
        else:
            angles = self._angles(stated)
            pieces = [(in_hertz(f, unit), values[[row]]) for row, f in enumerate(along)]
        for hertz, own in pieces:
            self.names.setdefault((curve, hertz), title)
            theta, phi, line = (np.full(len(own), v) for v in (*angles, section.line))
            yield Trace((curve, hertz), slot, theta, phi, own, line)

    def _angles(self, stated: dict[str, Any]) -> tuple[Any, Any]:
        """Return θ and φ: as a curve has them, or else as given or assumed."""
        known = self._fixed | stated
        lacking = [angle for angle, value in known.items() if value is None]
        if lacking and any(map(np.ndim, known.values())):
            self._fixed[lacking[0]] = fixed_angle(self._file, lacking[0], None)
        elif lacking:
            found = one_direction(self._file, known["theta"], known["phi"])
            self._fixed |= {
                a: v for a, v in zip(known, found, strict=True) if a in lacking
            }
        known = self._fixed | stated
        return known["theta"], known["phi"]

    def _ratio_in_db(self, values: Floats, name: str) -> Floats | None:
        level = self._level or _stated_level(name) or "db" * must_be_decibels(values)
        if level != "db":
            values = vectors.decibels(np.abs(values))
        return np.abs(values) if level else None

    def _component_of(self, name: str) -> tuple[str, str]:
        for component, words in _COMPONENTS.items():
            found, rest = _extract(rf"\b(?:{words})\b(?![ -]?(?:cut|plane|port))", name)
            if found:
                return component, _extract(r"\babs\b", rest)[1]
        if not self._component and re.search(r"\b(?:horiz|verti)", name):
            warn(
                f"{self._file} names a curve {name!r}, which may be a plane or a "
                "component; it is taken as the total. Settle it with the reader option "
                "component='<total, co or cross>'; the last two are Ludwig-3's x and y"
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
                "level='<db, power or field>'"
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
