"""What a column holds, worked out from the words of its heading."""

import functools
import re
from collections.abc import Iterable
from typing import Any, NamedTuple

from ...model.frequency import HERTZ
from . import words

ANGLES = ("theta", "phi", "elevation", "angle")
VALUES = ("level", "re", "im", "phase", "axial_ratio")
# Columns of text.
LABELS = ("table", "gain_type", "over_ground", "case", "polarization")
# Columns whose values tell one table from another.
KEYS = ("table", "frequency", "gain_type", "over_ground", "case")
# Of several levels, those of the lowest rank are the pattern: a gain or a component,
# then a receiver's reading, then an attenuation.
NAMED, READING, LOSS = range(3)

_UNITS = {*words.SCALES, *words.RATIOS, *words.ANGLE_UNITS, *HERTZ}
_WORD = re.compile(r"(?:db)?[mu]?[vw]/(?:m2?|sr)\b|[^\W_]+|°")
_BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_ROLE_BY_NAME = {
    **dict.fromkeys(("f", "freq", "frequency"), "frequency"),
    **{role.replace("_", ""): role for role in LABELS},
    **dict.fromkeys((*words.POLARIZATION, "polaxis"), "polarization"),
}
_HFSS_GAIN = re.compile(r"\s*(dB|abs|mag)\((RealizedGain|Gain|Dir)[A-Z]\w*\)")
_HFSS_FIELD = re.compile(r"\brE(?=[A-Z]|theta|phi)")
_NO_PATTERN = re.compile(r"^\s*(?:max|min|avg|mean)\(\w+\(|\(\w*(?:Gain|Dir|rE)[XYZ]\)")
_SPLIT_FREQUENCY = re.compile(r"(?i)(?:gain|level|[)\]]) \d\d? \d{3} ?MHz")
_CARTESIAN = re.compile(r"(?i)(?<![a-z])r?e[_ ]?[({]?([xyz])(?![a-z])")
_DIRECTIONS = {"horizontal", "vertical", "theta", "phi", "x", "left", "right"}
_NEUTRAL_WORDS = words.POLARIZATION | words.FILLERS | words.RELATIVE
_LEVEL_WORDS = {*words.COMPONENTS, *words.PARTS, *words.LEVELS, *_NEUTRAL_WORDS}
_KNOWN_WORDS = _LEVEL_WORDS | words.READINGS | words.LOSSES | words.QUALIFIERS


class Column(NamedTuple):
    """What a heading says of its column.

    The `role` is one of `ANGLES`, `VALUES` or `LABELS`, or "frequency". It is "other"
    for a known quantity that is no pattern, and "" for an unknown one.
    """

    role: str
    unit: str = ""
    component: str = ""
    scale: str = ""  # "db", "power" or "field"; "" if the heading does not say
    gain_type: str = "relative"
    rank: int = NAMED
    stated: tuple[tuple[str, Any], ...] = ()
    words: tuple[str, ...] = ()
    ambiguity: str = ""  # why the heading can't be used as it is
    heading: str = ""
    position: int = 0
    is_overridden: bool = False  # whether an option named it

    @property
    def display_name(self) -> str:
        """What a message calls the column."""
        if not self.heading:
            return f"column {self.position + 1}"
        return f"the column {self.heading[:80]!r}"

    @property
    def has_known_unit(self) -> bool:
        if self.role in (*ANGLES, "phase"):
            return self.unit in words.ANGLE_UNITS
        if self.role == "frequency":
            return self.unit in HERTZ
        return self.unit in words.SCALES or self.unit in words.RATIOS

    @property
    def is_total(self) -> bool:
        return self.role == "level" and self.component in ("", "total")

    @property
    def slot(self) -> tuple[Any, ...]:
        """The role, component and conditions, which no two columns may share."""
        role = "theta" if self.role in ("elevation", "angle") else self.role
        return role, "" if self.is_total else self.component, self.is_field, self.stated

    @property
    def is_field(self) -> bool:
        """Whether it is the magnitude of Eθ or Eφ, which is linear by default."""
        found = set(self.words)
        is_component = found & {"theta", "phi", "etheta", "ephi"}
        is_magnitude = found & words.MAGNITUDES and self.scale in ("", "field")
        return bool(is_component and is_magnitude)

    @property
    def is_plane(self) -> bool:
        return "plane" in self.words or "cut" in self.words

    @property
    def unknown_words(self) -> list[str]:
        return [
            word for word in self.words if not (word in _KNOWN_WORDS or word.isdigit())
        ]


def is_unit(cell: str) -> bool:
    """Return whether a cell under or after a heading is its unit."""
    return words.canonical(cell).strip(" ()[].") in _UNITS


def _split_words(text: str) -> list[str]:
    text = re.sub(r"\bdb[12]0|\blog ?mag", "db ", text)
    text = (
        text.replace("db(i)", "dbi")
        .replace("+45", " plus45 ")
        .replace("-45", " minus45 ")
    )
    return [part for word in _WORD.findall(text) for part in words.split_compound(word)]


def _words_and_unit(text: str) -> tuple[list[str], str]:
    """Return a heading's words, and its unit or ""."""
    all_words = _split_words(text)
    kept = [word for word in all_words if word not in _UNITS]
    if units := [word for word in all_words if word in _UNITS]:
        # In dB(rE)[mV], or "Linear gain (dBi)", it is the dB that tells.
        return kept, max(
            units, key=lambda u: (u in words.ABSOLUTE_UNITS, u[:2] == "db")
        )
    for inside in _BRACKETS.findall(text):
        inner = _split_words(inside)
        if inner == ["v"] and "gain" not in kept:
            return [word for word in kept if word != "v"], "volt"
        if "%" in inside or not all(map(words.is_known, inner)):
            return [word for word in kept if word not in inner], inside.strip()
    return kept, ""


@functools.lru_cache(maxsize=4096)
def parse_heading(heading: str) -> Column:
    """Return what a column with this heading holds."""
    text = words.canonical(_HFSS_FIELD.sub("field ", heading[:1000])).strip(" #%")
    stated, text = words.heading_conditions(text)
    heading_words, unit = _words_and_unit(text)
    column = Column(
        "", unit, stated=tuple(sorted(stated.items())), words=tuple(heading_words)
    )
    if not stated and (role := _coordinate_role(heading_words, unit)):
        return column._replace(role=role)
    if _is_axial_ratio(set(heading_words)):
        is_linear = re.search(r"\blin|[(\[]ratio", text) and unit != "db"
        scale = "db" if unit == "db" else "field" if is_linear else ""
        return column._replace(role="axial_ratio", component="ellipse", scale=scale)
    if text.startswith("matched_") or _is_other_quantity(set(heading_words), unit):
        return column._replace(role="other")
    column = _as_value(column)
    if column.role and _NO_PATTERN.search(heading):
        ambiguity = "is neither the total's pattern nor a polarization's"
        return column._replace(component="", ambiguity=ambiguity)
    if _SPLIT_FREQUENCY.search(heading):
        return column._replace(ambiguity="may have a blank inside its frequency")
    if column.role and (hfss := _HFSS_GAIN.match(heading)) and unit in ("", "db"):
        kinds = {"RealizedGain": "realized", "Gain": "gain", "Dir": "directivity"}
        column = column._replace(
            scale="db" if unit else "power", gain_type=kinds[hfss[2]], rank=NAMED
        )
    return column


def _is_axial_ratio(heading_words: set[str]) -> bool:
    others = heading_words - words.AXIAL_RATIO - {"rhcp", "lhcp", "right", "left"}
    is_named = bool(heading_words & words.AXIAL_RATIO)
    is_clear = others <= words.QUALIFIERS | words.FILLERS
    return (is_named and is_clear) or heading_words == {"a", "r"}


def _is_other_quantity(heading_words: set[str], unit: str) -> bool:
    """Return whether a heading names a quantity that is no part of a pattern."""
    return bool(
        heading_words & words.OTHER_QUANTITIES
        or (heading_words & words.CIRCUMSTANCES and "gain" not in heading_words)
        or (heading_words & words.EQUIPMENT and unit not in words.ABSOLUTE_UNITS)
        or (
            heading_words & words.POLARIZATION
            and heading_words - words.POLARIZATION == {"angle"}
        )
    )


def _coordinate_role(heading_words: list[str], unit: str) -> str:
    """Return the role of an angle, a frequency or a label; "" for any other."""
    named = [word for word in heading_words if word != "in"]
    if role := _ROLE_BY_NAME.get("".join(named)):
        return role
    frequency_words = {"freq", "frequency", "frequenz"}
    if unit in HERTZ and set(named) - words.QUALIFIERS <= frequency_words:
        return "frequency"
    if unit in words.SCALES or unit in words.RATIOS:
        return ""
    rest = set(named) - words.ANY_ANGLE - {"axis", "pos", "turntable", "aut", "dut"}
    if len(rest) == 1 and rest <= words.ANGLES.keys():
        return words.ANGLES[rest.pop()]
    is_angle = words.ANY_ANGLE.intersection(named) or unit in words.ANGLE_UNITS
    return "angle" if is_angle and not rest else ""


def _component(column: Column) -> tuple[str, str]:
    """Return the component that a column names, and any ambiguity about it."""
    named = [word for word in column.words if word in words.COMPONENTS]
    if column.is_plane:  # the H plane is no polarization
        named = [
            word for word in named if words.COMPONENTS[word] not in ("theta", "phi")
        ]
    if column.unknown_words:
        named = [word for word in named if len(word) > 1]
    components = {words.COMPONENTS[word] for word in named}
    if len(components) > 1:
        components.discard("total")
    has_number = any(word.isdigit() and word != "1" for word in column.words)
    if (
        len(components) > 1
        or (has_number and {"theta", "phi"}.intersection(column.words))
        or re.search("theta|^.?phi|hcp", " ".join(column.unknown_words))
    ):
        return "", "may name a plane or a polarization"
    return next(iter(components), ""), ""


def _as_value(column: Column) -> Column:
    """Return the column as a phase, a real or imaginary part, or a level, if any."""
    heading_words = set(column.words)
    component, ambiguity = _component(column)
    column = column._replace(component=component, ambiguity=ambiguity)
    parts = {words.PARTS[word] for word in heading_words & words.PARTS.keys()}
    if not parts and ("angle" in heading_words or column.unit in words.ANGLE_UNITS):
        # "S21 (deg)" is a phase, but "Horizontal angle" may be a direction.
        if heading_words & words.FIELDS or (
            component and not heading_words & _DIRECTIONS
        ):
            return column._replace(role="phase", scale="field")
        if not heading_words & words.GAINS.keys() and column.unit not in words.SCALES:
            return column
    if parts and ("phase" in heading_words or not column.unknown_words):
        if len(parts) > 1 or column.unknown_words:
            return column._replace(role="other")
        return column._replace(role=parts.pop(), scale="field")
    return _as_level(column)


def _as_level(column: Column) -> Column:
    """Return the column with a level's scale, rank and gain type, if it is a level."""
    heading_words, unit = set(column.words), column.unit
    scale = words.SCALES.get(unit, "")
    if unit in words.RATIOS and heading_words & {*words.GAINS, "power"}:
        scale = "power"
    elif unit in words.RATIOS and heading_words & {*words.MAGNITUDES, *words.FIELDS}:
        scale = "field"
    if unit in HERTZ:  # what is left of a range
        column = column._replace(unit="")
    if (rank := _rank(column, scale)) is None:
        return column._replace(unit=unit)
    kinds = [kind for word, kind in words.GAINS.items() if word in heading_words]
    kind = "directivity" if "dir" in heading_words else (kinds or ["gain"])[0]
    if unit not in words.ABSOLUTE_UNITS or heading_words & words.RELATIVE:
        kind = "relative"
    return column._replace(role="level", scale=scale, rank=rank, gain_type=kind)


def _rank(column: Column, scale: str) -> int | None:
    """Return a level's rank (NAMED, READING or LOSS), or None if it is no level."""
    found, is_clear = set(column.words), not column.unknown_words
    # A lone letter is as likely a coordinate.
    is_part = bool(column.component) and bool(scale or len("".join(found)) > 1)
    is_named = is_part or bool(found & words.LEVELS)
    if found & words.LOSSES and not found & words.LEVELS:
        return LOSS
    if scale in ("power", "field"):
        return (NAMED if is_part else READING) if is_clear else None
    if found & words.GAINS.keys():
        return READING if found & words.EQUIPMENT else NAMED
    if (is_named and found <= _LEVEL_WORDS) or (scale and is_part and is_clear):
        return NAMED
    if scale:
        return READING if found else NAMED
    is_reading = is_named or found & words.READINGS - {"e", "g"} or column.stated
    return READING if is_reading and is_clear else None


def component_of(label: str) -> str:
    """Return the component that a cell of a polarization column names, if any."""
    column = parse_heading(f"{label} (dB)")
    return "" if column.unknown_words else column.component


def cartesian_fields(headings: list[str]) -> set[int]:
    """Return the positions of Ex, Ey and Ez. Without the others, Ex may be cross."""
    axes = {
        i: m[1].lower() for i, h in enumerate(headings) if (m := _CARTESIAN.search(h))
    }
    return set(axes) if len(set(axes.values())) > 1 else set()


def has_angle_and_level(columns: Iterable[Column]) -> bool:
    """Return whether some columns are enough for a pattern."""
    roles = {column.role for column in columns}
    return bool(roles.intersection(ANGLES) and roles & {"level", "re", "axial_ratio"})
