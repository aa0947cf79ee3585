"""The words of headings and titles, and the conditions that they state.

A condition is what holds for many rows: a frequency, a fixed angle, a polarization or
a case, as in "Gain phi=90" or "Frequency: 900 MHz".
"""

import functools
import math
import re
from collections.abc import Iterable
from typing import Any

from ...model.polarization import components


def _synonyms(meaning: str, spellings: str) -> dict[str, str]:
    """Return a mapping from each of some blank-separated spellings to one meaning."""
    return dict.fromkeys(spellings.split(), meaning)


DEGREES = ("deg", "degs", "degree", "degrees", "°", "grad")
RADIANS = ("rad", "rads", "radian", "radians")
ANGLE_UNITS = (*DEGREES, *RADIANS)
ABSOLUTE_UNITS = ("dbi", "dbic", "dbil", "dbd")
# A ratio says neither "power" nor "field": the name of the quantity must.
RATIOS = ("linear", "lin", "ratio")
SCALES = {
    **dict.fromkeys(ABSOLUTE_UNITS, "db"),
    **_synonyms("db", "db dbm dbw dbc dbr dbfs dbv dbmv dbuv dbv/m dbmv/m dbuv/m"),
    **_synonyms("power", "w mw uw nw w/m2 mw/m2 w/sr"),
    **_synonyms("field", "volt volts mv uv v/m mv/m uv/m"),
}
PREFIXES = {"m": 1e-3, "u": 1e-6, "n": 1e-9}

ANGLES = {
    **_synonyms("theta", "theta zenith"),
    **_synonyms("phi", "phi az azi azim azimuth azimut"),
    **_synonyms("elevation", "el elev elevation"),
}
ANY_ANGLE = {"angle", "angles", "position", "rotation"}
COMPONENTS = {
    **{name: name for name in components.BASIS_OF},
    **components.OTHER_NAMES,
    **_synonyms("theta", "etheta eth v ev gv ver vert vertikal"),
    **_synonyms("phi", "ephi eph h eh gh hor hori horz horiz"),
    **_synonyms("co", "copol copolar"),
    **_synonyms("cross", "x cx xp xpol crosspol"),
    **_synonyms("left", "lh lcp"),
    **_synonyms("right", "rh rcp"),
    **_synonyms("total", "total tot etotal"),
}
PARTS = {
    **_synonyms("phase", "phase pha phs ph arg ang cang"),
    **_synonyms("re", "real re"),
    **_synonyms("im", "imaginary imag im"),
}
GAINS = {
    **_synonyms("realized", "realized realised grlz"),
    **_synonyms("directivity", "directivity"),
    **_synonyms("gain", "gain"),
}
MAGNITUDES = {"magnitude", "amplitude", "mag", "ampl", "amp", "abs"}
LEVELS = {*GAINS, *MAGNITUDES, "level", "power"}
# Levels too, but a table that has one of the above as well means that one.
FIELDS = {"e", "field", "voltage", "s21", "s12"}
READINGS = {*FIELDS, "g", "rssi", "rsrp", "signal", "eirp", "erp", "intensity", "pwr"}
LOSSES = {"attenuation", "atten", "att", "loss", "dämpfung", "atténuation"}
RELATIVE = {"normalized", "normalised", "normalize", "norm", "relative", "rel"}
POLARIZATION = {"pol", "polar", "polarization", "polarisation", "component"}
# These change nothing about how a column is read.
FILLERS = {"in", "part", "hand", "polarized", "polarised", "circular", "slant"}
# Words that may stand beside a level's name, as in "Measured antenna gain".
QUALIFIERS = {
    *("measured", "meas", "measurement", "simulated", "sim", "calculated", "received"),
    *("rx", "antenna", "aut", "dut", "pattern", "radiation", "far", "value", "val"),
    *("strength", "response", "reading", "transmission", "raw", "corrected", "mean"),
    *("calibrated", "average", "avg", "peak", "max", "path", "insertion", "log"),
    *("ant", "data", "trace", "port", "mode", "axis", "pos", "turntable", "scan"),
    *("at", "of"),
    *("pegel", "gewinn", "niveau", "nivel", "ganancia", "guadagno", "ganho", "dir"),
}
AXIAL_RATIO = {"axial", "axialratio", "ar", "ax"}
# Quantities that stand beside a pattern, and are not one.
OTHER_QUANTITIES = {
    *(*AXIAL_RATIO, "xpd", "s11", "s22", "return", "returnloss"),
    *("vswr", "swr", "error", "uncertainty", "std", "rcs", "isolation", "diff"),
    *("difference", "delta", "beamwidth"),
}
# So are these, unless the heading says "gain"; and these, unless it says dBi.
CIRCUMSTANCES = {"tilt", "efficiency", "temp", "temperature"}
EQUIPMENT = {"lna", "amplifier", "preamp", "cable", "noise", "offset", "correction"}
# The gain of another antenna, perhaps.
REFERENCES = {"probe", "reference", "ref", "standard", "sgh", "tx", "source"}
_KNOWN = {
    *(*ANGLES, *ANY_ANGLE, *COMPONENTS, *PARTS, *LEVELS, *READINGS, *LOSSES),
    *(*RELATIVE, *POLARIZATION, *FILLERS, *QUALIFIERS, *OTHER_QUANTITIES, *ANGLE_UNITS),
    *("db", "dbm", *ABSOLUTE_UNITS, *RATIOS, "freq", "frequency", "plane", "cut"),
    *("hz", "khz", "mhz", "ghz"),
}
_LONGEST_WORD = 40


def is_known(word: str) -> bool:
    """Return whether a word is in this module's vocabulary, or is a number."""
    return word in _KNOWN or word.isdigit()


@functools.lru_cache(maxsize=4096)
def split_compound(word: str) -> tuple[str, ...]:
    """Return the known words that are run together in `word`, or else `word`."""
    if word not in _KNOWN and len(word) <= _LONGEST_WORD:
        for end in range(len(word) - 1, 0, -1):
            if word[:end] in _KNOWN:
                parts = (word[:end], *split_compound(word[end:]))
                # Short words would be found inside any name.
                is_chance = sum(len(part) < 3 for part in parts) > 1 + (len(word) > 6)
                if _KNOWN.issuperset(parts) and not is_chance:
                    return parts
    return (word,)


# "frequency": (number, unit); "theta" and "phi": degrees; "polarization", "case": text.
# "mention" is a frequency in a title, which may be the rows' or just the antenna's.
Conditions = dict[str, Any]

_SPELLINGS = str.maketrans(
    {"θ": "theta", "ϑ": "theta", "φ": "phi", "ϕ": "phi", "−": "-", "º": "°"}
    | {"µ": "u", "μ": "u", "²": "2", "\xa0": " "}
)
_NUMBER = r"(?P<number>(?>[-+]?(?:\d+(?:[.,p]\d+|\.(?!\.))?|\.\d+)(?:e[-+]?\d+)?))"
_WORD_START = r"(?<![^\W_])"
_HERTZ = "[kmgt]?hz"
_ANGLE_UNIT = "deg(?:rees?)?|°|rad(?:ians?)?"
_NO_RANGE = (
    r"(?!\s*(?:to\b|\.\.|…|[-–:~/,]?\s*\d++(?![\d.]*\s*[kmg]?hz)|[cm]?m\b|ft|[kmg]hz"
    r"|p(?:oin)?ts))"
)


def _name_and_number(names: str, unit: str) -> re.Pattern[str]:
    """Return the regex for a name and its number, with a unit before or after."""
    return re.compile(
        rf"{_WORD_START}(?P<name>{names})[ _]*+(?:[(\[/]?(?P<before>{unit})[)\]]?)?"
        rf"(?!-)[\s=:_']*+{_NUMBER}(?>[ _]*[(\[]?(?P<unit>{unit})[)\]]?)?+'?{_NO_RANGE}"
    )


_STATED_ANGLE = _name_and_number(
    f"(?:{'|'.join(ANGLES)})(?:[ _]?(?:angle|cut|plane))?", _ANGLE_UNIT
)
_STATED_FREQUENCY = _name_and_number(r"fr[eé]q[a-z]*+\.?|f(?=\s*=)", _HERTZ)
_BARE_FREQUENCY = re.compile(
    rf"(?<![\d.,])(?<!\d-)(?<!to )(?<![\W_]\d_)(?![-+]){_NUMBER}[ _]*(?P<unit>{_HERTZ})"
)
_COMMA_OF_THOUSANDS = re.compile(
    r"(?i)(?<=\d),(?=\d{3}(?:,\d{3})*(?:\.\d+)?\s*[km]?hz)"
)
# Only where a number must begin: "Port 1 900 MHz" has two.
_SPACED_THOUSANDS = re.compile(
    r"(?i)(?:^|(?<=[=:@(,;\t])|(?<=\bat)|(?<=ency)|(?<=freq)|(?=\d+[^\S ]))"
    r"\s?\d{1,3}(?:(?:[^\S\t]|')\d{3})+(?=(?:[.,]\d+)?(?:\s*[km]?hz|\W*$))"
)
_PLANES = {"xz": ("phi", 0.0), "yz": ("phi", 90.0), "xy": ("theta", 90.0)}
_PLANE = re.compile(rf"{_WORD_START}(xz|yz|xy)(?:[ _-]?(?:plane|cut))?(?![^\W_])")
_QUOTED_VARIABLE = re.compile(r"(?<![\w$])[\w$]++='[^']*'")
_VARIABLE = re.compile(r"(?<![\w$])[\w$]++\s*=\s*[^\s,;()\[\]]+")
_POLARIZATION = re.compile(rf"{_WORD_START}pol(?:ari[sz]ation|\.)?[\s=:]+([\w+-]+)")
# What comes before a number that is not where the rows were taken.
_NOT_A_CONDITION = re.compile(
    r"\b(?:peak|max|min|null|step|start|stop|end|span|range|band|design|resonan|sampl"
    r"|cut-?off|lo\b|if\b|mod|offset|tilt|steer|beam|site|number|no\.)[^,;=:\d]*$"
    r"|\b(?:peak|max|min|null).*\d ?db\w* at [^;]*$"
)
_TAKEN_AT = re.compile(
    r"(?:^\W*|(?:pattern|cut|gain|measured|simulated)\s*(?:at|@)\s*)$"
)


def canonical(text: str) -> str:
    """Return text in lower case, with symbols spelt out."""
    return text.lower().translate(_SPELLINGS)


def without_thousands(text: str, decimal_comma: bool) -> str:
    """Return text with 2 450 MHz as 2450 MHz; and 2,450, unless that is a decimal."""
    text = _SPACED_THOUSANDS.sub(lambda match: re.sub(r"[\s']", "", match[0]), text)
    return text if decimal_comma else _COMMA_OF_THOUSANDS.sub("", text)


def _condition(match: re.Match[str]) -> tuple[str, Any] | None:
    """Return the name and value of a matched angle or frequency, if it is valid."""
    groups = match.groupdict()
    number = float(re.sub("[,p]", ".", groups["number"]))
    unit = groups["unit"] or groups.get("before") or ""
    if not abs(number) < 1e15:
        return None
    if match.re is not _STATED_ANGLE:
        return ("frequency", (number, unit)) if number > 0 else None
    degrees = round(math.degrees(number) if unit in RADIANS else number, 6)
    role = ANGLES[re.sub("[ _]?(angle|cut|plane)", "", groups["name"])]
    return ("theta", 90 - degrees) if role == "elevation" else (role, degrees)


def heading_conditions(text: str) -> tuple[Conditions, str]:
    """Return the conditions in a `canonical` heading, and the rest of its text."""
    stated: Conditions = {}

    def take(match: re.Match[str]) -> str:
        condition = _PLANES[match[1]] if match.re is _PLANE else _condition(match)
        if condition is None or stated.setdefault(*condition) != condition[1]:
            return match[0]
        return " "

    def take_variable(match: re.Match[str]) -> str:
        if re.match(r"(?:pol[a-z]*|theta|phi|freq[a-z]*)\s*=", match[0]):
            return match[0]
        stated["case"] = (*stated.get("case", ()), match[0])
        return " "

    # HFSS quotes its design variables, and one of them may be called f.
    if "freq" not in text:
        text = re.sub(r"(?<![\w$])f=(?='[^']*hz')", "freq=", text)
    text = _QUOTED_VARIABLE.sub(take_variable, text)
    text = _VARIABLE.sub(
        take_variable, _STATED_FREQUENCY.sub(take, _STATED_ANGLE.sub(take, text))
    )
    return stated, _PLANE.sub(take, _BARE_FREQUENCY.sub(take, text))


def title_conditions(
    lines: Iterable[str], separator: str, decimal_comma: bool
) -> Conditions:
    """Return the conditions in some lines of text, less any with two values."""
    conditions: set[tuple[str, Any] | None] = set()
    edge = separator.replace(" ", ":")
    for line in lines:
        text = canonical(without_thousands(line[:500], decimal_comma)).replace('"', " ")
        # A cell's edge joins a name to its number, as a colon does; a unit ends that.
        text = re.sub(r"(\d ?(?:.?hz|deg|°)) *:", r"\1;", text.replace(edge, ":"))
        # Among other words, as in "Yagi 5 el 70", a name and a number are no angle.
        rest = _BARE_FREQUENCY.sub(" ", _STATED_ANGLE.sub(" ", text))
        is_bare = _KNOWN.issuperset(
            re.findall(r"\w+", _STATED_FREQUENCY.sub(" ", rest))
        )
        for pattern in (_STATED_ANGLE, _STATED_FREQUENCY):
            conditions |= {
                _condition(match)
                for match in pattern.finditer(text)
                if not _NOT_A_CONDITION.search(text[: match.start()])
                if is_bare or match["unit"] or re.search("[=:(]|fr", match[0])
            }
        text = _STATED_ANGLE.sub(" ", text)
        for match in _BARE_FREQUENCY.finditer(text):
            before, after = text[: match.start()], text[match.end() :]
            is_set_off = re.search(r"\w", before) or not re.search(r"\w", after)
            condition = _condition(match)
            if _TAKEN_AT.search(before) and is_set_off:
                conditions.add(condition)
            elif condition and not _NOT_A_CONDITION.search(before):
                conditions.add(("mention", condition[1]))
        conditions |= {("polarization", name) for name in _POLARIZATION.findall(text)}
    known = set(filter(None, conditions))
    known |= {("mention", value) for key, value in known if key == "frequency"}
    keys = [key for key, _ in known]
    return {key: value for key, value in known if keys.count(key) == 1}
