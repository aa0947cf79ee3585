"""What a column holds, told from its heading."""

import re
from collections.abc import Collection, Sequence
from typing import NamedTuple

from ...errors import ParseError
from ...model.frequency import HERTZ
from ...model.polarization import components

ANGLES = ("theta", "phi", "elevation", "angle")
COMPONENTS = tuple(components.BASIS_OF)
FIELD_PARTS = tuple(
    f"{axis} {part}"
    for axis in ("theta", "phi")
    for part in ("mag", "phase", "re", "im")
)
DB_UNITS = ("db", "dbi", "dbic", "dbil", "dbd", "dbm", "dbv", "dbv/m", "dbuv", "dbuv/m")
_DEGREES = ("deg", "degs", "degree", "degrees", "°", "º", "grad")
_RADIANS = ("rad", "radian", "radians")
_BARE_UNITS = (*DB_UNITS, *_DEGREES, *_RADIANS, *HERTZ)

_SPELLINGS = str.maketrans(
    {"θ": "theta", "ϑ": "theta", "φ": "phi", "ϕ": "phi", "µ": "u", "−": "-"}
)
_PLAIN = {
    "theta": "theta",
    "zenith": "theta",
    "phi": "phi",
    "az": "phi",
    "azim": "phi",
    "azimuth": "phi",
    "el": "elevation",
    "elev": "elevation",
    "elevation": "elevation",
    "": "angle",
}
_OTHERS = {
    "f": "frequency",
    "freq": "frequency",
    "frequency": "frequency",
    "table": "table",
    "gaintype": "gain_type",
    "overground": "over_ground",
}
_COMPONENT_NAMES = {
    **{name: name for name in COMPONENTS},
    **components.OTHER_NAMES,
    **dict.fromkeys(("etheta", "v", "vert"), "theta"),
    **dict.fromkeys(("ephi", "h", "hor", "horiz"), "phi"),
    **dict.fromkeys(("x", "cx", "xp"), "cross"),
    **dict.fromkeys(("lh", "lefthand"), "left"),
    **dict.fromkeys(("rh", "righthand"), "right"),
    **dict.fromkeys(("", "total", "tot", "etotal"), "total"),
}
_LEVEL_WORDS = re.compile(
    r"reali[sz]ed|directivity|gain|level|power|amplitude|magnitude|ampl?|mag|abs"
)
_POLARIZED = re.compile(r"pol(?:ar(?:i[sz](?:ation|ed))?)?")
_PART_WORDS = {
    "phase": "phase|pha|ph|arg|ang",
    "re": "real|re",
    "im": "imaginary|imag|im",
    "mag": "magnitude|amplitude|mag|ampl|amp|abs",
}
_NOT_GAIN = re.compile(r"axial|^ar$|xpd|phase|s11|returnloss|vswr|error|uncertainty")


class Column(NamedTuple):
    """A heading as written, where it stands, and its unit in lower case."""

    heading: str
    position: int
    unit: str

    @property
    def in_radians(self) -> bool:
        return self.unit in _RADIANS


def is_unit(cell: str) -> bool:
    """Return whether a cell under a heading is its unit."""
    return cell.strip(" ()[].").lower() in _BARE_UNITS


def _name_and_unit(heading: str) -> tuple[str, str]:
    text = heading.lower().translate(_SPELLINGS).replace("°", " ° ").strip(" #%")
    text = text.replace("+45", "plus45").replace("-45", "minus45")
    unit = ""
    for inside in re.findall(r"[(\[]([^()\[\]]*)[)\]]", text):
        bare = inside.strip(" .")
        # re(Etheta) holds a name; Gain (linear) holds a unit that is to be refused.
        if bare in _BARE_UNITS or not re.search(r"theta|phi|gain|total|hcp|pol", bare):
            unit = bare or unit
            text = text.replace(inside, "", 1) if bare else text
    words = re.findall(r"dbu?v/m|[^\W_]+|°", text)
    if not unit and (units := [word for word in words if word in _BARE_UNITS]):
        unit = units[-1]
    kept = (word for word in words if word not in (*_BARE_UNITS, "in"))
    return "".join(kept), unit


def role_of(heading: str) -> tuple[str | None, str]:
    """Return what a column holds, or None if it is of no use, and its unit.

    A gain is ``"<component> gain"``; ``"other gain"`` is in dB, under an unknown name.
    """
    name, unit = _name_and_unit(heading)
    in_db = unit in DB_UNITS
    if name in _OTHERS or (not name and unit in HERTZ):
        return _OTHERS.get(name, "frequency"), unit
    plain = name.replace("angle", "")
    if plain in _PLAIN and not in_db and (name or unit in _DEGREES):
        return _PLAIN[plain], unit
    for part, words in _PART_WORDS.items():
        found = re.fullmatch(
            rf"(?:{words})e?(theta|phi)|e?(theta|phi)(?:{words})", name
        )
        if found and not (part == "mag" and in_db):
            return f"{found[1] or found[2]} {part}", unit
    if _NOT_GAIN.search(name) or not (name or in_db):
        return None, unit
    rest = _POLARIZED.sub("", _LEVEL_WORDS.sub("", name))
    # A lone letter is as likely a coordinate, and Pol alone names no level.
    is_level = in_db or bool(_LEVEL_WORDS.search(name))
    if rest in _COMPONENT_NAMES and (is_level or (len(name) > 1 and rest)):
        return f"{_COMPONENT_NAMES[rest]} gain", unit
    if "gain" in name or "directivity" in name:
        return "total gain", unit
    return ("other gain" if in_db else None), unit


def is_header(cells: Sequence[str]) -> bool:
    """Return whether some cells name at least an angle and a level."""
    roles = {role_of(cell)[0] for cell in cells if 0 < len(cell) < 80}
    return bool(roles & set(ANGLES)) and any(
        role and (role.endswith(" gain") or role in FIELD_PARTS) for role in roles
    )


def assign(
    headings: Sequence[str], gain_column: str | None, ignore: Collection[str], line: int
) -> dict[str, Column]:
    """Return the column for each role, or say which option would settle a doubt."""
    plain = [" ".join(heading.lower().split()) for heading in headings]

    def position_of(option: str, heading: str) -> int:
        if (wanted := " ".join(str(heading).lower().split())) not in plain:
            present = ", ".join(repr(one) for one in headings if one)
            message = f"{option} names no column: {heading!r} is not among {present}"
            raise ParseError(message, line)
        return plain.index(wanted)

    ignored = {position_of("ignore", heading) for heading in ignore}
    found: dict[str, list[Column]] = {}
    for position, heading in enumerate(headings):
        role, unit = role_of(heading)
        if role and position not in ignored:
            found.setdefault(role, []).append(Column(heading, position, unit))

    others = found.pop("other gain", [])
    if gain_column is not None:
        position = position_of("gain_column", gain_column)
        heading = headings[position]
        found["total gain"] = [Column(heading, position, role_of(heading)[1])]
    elif not any(role.endswith(" gain") or role in FIELD_PARTS for role in found):
        found["total gain"] = others
    if "angle" in found and found.keys() & {"theta", "elevation"}:
        found.setdefault("theta", []).extend(found.pop("angle"))
    if "elevation" in found and "theta" in found:
        found["theta"] += found.pop("elevation")

    for role, columns in found.items():
        if len(columns) > 1:
            option = (
                f"gain_column={columns[0].heading!r}"
                if role == "total gain"
                else f"ignore={[column.heading for column in columns[1:]]!r}"
            )
            names = " and ".join(repr(column.heading) for column in columns)
            raise ParseError(
                f"the columns {names} could each be the {role}; choose with the reader "
                f"option {option}",
                line,
            )
    roles = {role: columns[0] for role, columns in found.items() if columns}
    _check_units(roles, line)
    return roles


def _check_units(roles: dict[str, Column], line: int) -> None:
    for role, column in roles.items():
        allowed: tuple[str, ...] = ()
        if role in ANGLES or role.endswith(" phase"):
            allowed, advice = (*_DEGREES, *_RADIANS), "deg or rad"
        elif role.endswith(" gain"):
            allowed, advice = DB_UNITS, "dB, dBi, dBic or dBd"
        if allowed and column.unit and column.unit not in allowed:
            raise ParseError(
                f"the column {column.heading!r} is in an unknown unit; give it in "
                f"{advice}, or use the reader option ignore={[column.heading]!r}",
                line,
            )
