"""A frequency, plane or polarization that a heading or a title line states."""

import math
import re
from collections.abc import Iterable
from typing import Any

from . import words

# "frequency": (number, unit); "theta" and "phi": degrees; "polarization", "case": text.
# "mention" is a frequency in a title, which may be the rows' or just the antenna's.
Stated = dict[str, Any]

_SPELLINGS = str.maketrans(
    {"θ": "theta", "ϑ": "theta", "φ": "phi", "ϕ": "phi", "−": "-", "º": "°"}
    | {"µ": "u", "μ": "u", "²": "2", "\xa0": " "}
)
_NUMBER = r"(?P<number>(?>[-+]?(?:\d+(?:[.,p]\d+|\.(?!\.))?|\.\d+)(?:e[-+]?\d+)?))"
_START = r"(?<![^\W_])"
_HERTZ = "[kmgt]?hz"
_ANGLE_UNIT = "deg(?:rees?)?|°|rad(?:ians?)?"
_NO_RANGE = (
    r"(?!\s*(?:to\b|\.\.|…|[-–:~/,]?\s*\d++(?![\d.]*\s*[kmg]?hz)|m\b|ft|p(?:oin)?ts))"
)


def _keyed(names: str, unit: str) -> re.Pattern[str]:
    return re.compile(
        rf"{_START}(?P<name>{names})[ _]*+(?:[(\[/]?(?P<before>{unit})[)\]]?)?"
        rf"(?!-)[\s=:_']*+{_NUMBER}(?>[ _]*[(\[]?(?P<unit>{unit})[)\]]?)?+'?{_NO_RANGE}"
    )


_ANGLE = _keyed(
    f"(?:{'|'.join(words.ANGLES)})(?:[ _]?(?:angle|cut|plane))?", _ANGLE_UNIT
)
_FREQUENCY = _keyed(r"fr[eé]q[a-z]*+\.?|f(?=\s*=)", _HERTZ)
_BARE_FREQUENCY = re.compile(
    rf"(?<![\d.,])(?<!\d-)(?<!to )(?<![\W_]\d_)(?![-+]){_NUMBER}[ _]*(?P<unit>{_HERTZ})"
)
_PLANES = {"xz": ("phi", 0.0), "yz": ("phi", 90.0), "xy": ("theta", 90.0)}
_PLANE = re.compile(rf"{_START}(xz|yz|xy)(?:[ _-]?(?:plane|cut))?(?![^\W_])")
_QUOTED_VARIABLE = re.compile(r"(?<![\w$])[\w$]++='[^']*'")
_VARIABLE = re.compile(r"(?<![\w$])[\w$]++\s*=\s*[^\s,;()\[\]]+")
_POLARIZATION = re.compile(rf"{_START}pol(?:ari[sz]ation|\.)?[\s=:]+([\w+-]+)")
# What comes before a number that is not where the rows were taken.
_ANOTHER_THING = re.compile(
    r"\b(?:peak|max|min|null|step|start|stop|end|span|range|band|design|resonan|sampl"
    r"|cut-?off|lo\b|if\b|mod|offset|tilt|steer|beam|site|number|no\.)[^,;=:\d]*$"
)
_TAKEN_AT = re.compile(
    r"(?:^\W*|(?:pattern|cut|gain|measured|simulated)\s*(?:at|@)\s*)$"
)


def plain(text: str) -> str:
    """Return text in lower case, with symbols spelt out."""
    return text.lower().translate(_SPELLINGS)


def without_thousands(text: str) -> str:
    """Return text of a table that has no decimal commas, with 1,800 MHz as 1800 MHz."""
    return re.sub(r"(?i)(?<=\d),(?=\d{3}(?:,\d{3})*(?:\.\d+)?\s*[km]?hz)", "", text)


def _fact(found: re.Match[str]) -> tuple[str, Any] | None:
    parts = found.groupdict()
    number = float(re.sub("[,p]", ".", parts["number"]))
    unit = parts["unit"] or parts.get("before") or ""
    if not abs(number) < 1e15:
        return None
    if found.re is not _ANGLE:
        return ("frequency", (number, unit)) if number > 0 else None
    degrees = round(math.degrees(number) if unit in words.RADIANS else number, 6)
    role = words.ANGLES[re.sub("[ _]?(angle|cut|plane)", "", parts["name"])]
    return ("theta", 90 - degrees) if role == "elevation" else (role, degrees)


def in_heading(text: str) -> tuple[Stated, str]:
    """Return what a `plain` heading states, and the rest of it."""
    stated: Stated = {}

    def take(found: re.Match[str]) -> str:
        fact = _PLANES[found[1]] if found.re is _PLANE else _fact(found)
        if fact is None or stated.setdefault(*fact) != fact[1]:
            return found[0]
        return " "

    def take_variable(found: re.Match[str]) -> str:
        if re.match(r"(?:pol[a-z]*|theta|phi|freq[a-z]*)\s*=", found[0]):
            return found[0]
        stated["case"] = (*stated.get("case", ()), found[0])
        return " "

    # HFSS quotes its design variables, and one of them may be called f.
    text = _QUOTED_VARIABLE.sub(take_variable, text)
    text = _VARIABLE.sub(take_variable, _FREQUENCY.sub(take, _ANGLE.sub(take, text)))
    return stated, _PLANE.sub(take, _BARE_FREQUENCY.sub(take, text))


def in_titles(lines: Iterable[str], separator: str, decimal_comma: bool) -> Stated:
    """Return what some lines of free text state, and state in one way only."""
    facts: set[tuple[str, Any] | None] = set()
    for line in lines:
        text = plain(line[:500] if decimal_comma else without_thousands(line[:500]))
        text = text.replace(separator, " ").replace('"', " ")
        for pattern in (_ANGLE, _FREQUENCY):
            facts |= {
                _fact(found)
                for found in pattern.finditer(text)
                if not _ANOTHER_THING.search(text[: found.start()])
            }
        text = _ANGLE.sub(" ", text)
        for found in _BARE_FREQUENCY.finditer(text):
            before, after = text[: found.start()], text[found.end() :]
            if _TAKEN_AT.search(before) and (
                re.search(r"\w", before) or not re.search(r"\w", after)
            ):
                facts.add(_fact(found))
            elif (fact := _fact(found)) and not _ANOTHER_THING.search(before):
                facts.add(("mention", fact[1]))
        facts |= {("polarization", name) for name in _POLARIZATION.findall(text)}
    facts |= {("mention", fact[1]) for fact in facts if fact and fact[0] == "frequency"}
    known = [fact for fact in facts if fact]
    keys = [key for key, _ in known]
    return {key: value for key, value in known if keys.count(key) == 1}
