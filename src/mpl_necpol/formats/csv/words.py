"""The words and units that headings are made of."""

import functools
import math
import re
from collections.abc import Iterable
from typing import Any

from ...model.polarization import components


def _all(meaning: str, words: str) -> dict[str, str]:
    return dict.fromkeys(words.split(), meaning)


DEGREES = ("deg", "degs", "degree", "degrees", "°", "grad")
RADIANS = ("rad", "rads", "radian", "radians")
ANGLE_UNITS = (*DEGREES, *RADIANS)
ABSOLUTE = ("dbi", "dbic", "dbil", "dbd")
# A ratio says neither "power" nor "field": the name of the quantity must.
RATIOS = ("linear", "lin", "ratio")
SCALES = {
    **dict.fromkeys(ABSOLUTE, "db"),
    **_all("db", "db dbm dbw dbc dbr dbfs dbv dbmv dbuv dbv/m dbmv/m dbuv/m"),
    **_all("power", "w mw uw nw w/m2 mw/m2 w/sr"),
    **_all("field", "volt volts mv uv v/m mv/m uv/m"),
}
PREFIXES = {"m": 1e-3, "u": 1e-6, "n": 1e-9}

ANGLES = {
    **_all("theta", "theta zenith"),
    **_all("phi", "phi az azi azim azimuth azimut"),
    **_all("elevation", "el elev elevation"),
}
ANY_ANGLE = {"angle", "angles", "position", "rotation"}
COMPONENTS = {
    **{name: name for name in components.BASIS_OF},
    **components.OTHER_NAMES,
    **_all("theta", "etheta eth v ev gv ver vert"),
    **_all("phi", "ephi eph h eh gh hor hori horz horiz"),
    **_all("co", "copol copolar"),
    **_all("cross", "x cx xp xpol crosspol"),
    **_all("left", "lh lcp"),
    **_all("right", "rh rcp"),
    **_all("total", "total tot etotal"),
}
PARTS = {
    **_all("phase", "phase pha phs ph arg ang cang"),
    **_all("re", "real re"),
    **_all("im", "imaginary imag im"),
}
GAINS = {
    **_all("realized", "realized realised grlz"),
    **_all("directivity", "directivity"),
    **_all("gain", "gain"),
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
REMARKS = {
    *("measured", "meas", "measurement", "simulated", "sim", "calculated", "received"),
    *("rx", "antenna", "aut", "dut", "pattern", "radiation", "far", "value", "val"),
    *("strength", "response", "reading", "transmission", "raw", "corrected", "mean"),
    *("calibrated", "average", "avg", "peak", "max", "path", "insertion", "log"),
    *(
        "ant",
        "data",
        "trace",
        "port",
        "mode",
        "axis",
        "pos",
        "turntable",
        "scan",
        "at",
        "of",
    ),
    *("pegel", "gewinn", "niveau", "nivel", "ganancia", "guadagno", "ganho", "dir"),
}
# Quantities that stand beside a pattern, and are not one.
OTHERS = {
    *("axial", "axialratio", "ar", "ax", "xpd", "s11", "s22", "return", "returnloss"),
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
    *(*RELATIVE, *POLARIZATION, *FILLERS, *REMARKS, *OTHERS, *ANGLE_UNITS),
    *("db", "dbm", *ABSOLUTE, *RATIOS, "freq", "frequency", "plane", "cut"),
    *("hz", "khz", "mhz", "ghz"),
}
_LONGEST_WORD = 40


def is_known(word: str) -> bool:
    """Return whether a word is any of the above, or a number."""
    return word in _KNOWN or word.isdigit()


@functools.lru_cache(maxsize=4096)
def split(word: str) -> tuple[str, ...]:
    """Return the known words that are run together in one, or else that one."""
    if word not in _KNOWN and len(word) <= _LONGEST_WORD:
        for end in range(len(word) - 1, 0, -1):
            if word[:end] in _KNOWN:
                parts = (word[:end], *split(word[end:]))
                # Short words would be found inside any name.
                is_chance = sum(len(part) < 3 for part in parts) > 1 + (len(word) > 6)
                if _KNOWN.issuperset(parts) and not is_chance:
                    return parts
    return (word,)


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


_STATED_ANGLE = _keyed(
    f"(?:{'|'.join(ANGLES)})(?:[ _]?(?:angle|cut|plane))?", _ANGLE_UNIT
)
_STATED_FREQUENCY = _keyed(r"fr[eé]q[a-z]*+\.?|f(?=\s*=)", _HERTZ)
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
    if found.re is not _STATED_ANGLE:
        return ("frequency", (number, unit)) if number > 0 else None
    degrees = round(math.degrees(number) if unit in RADIANS else number, 6)
    role = ANGLES[re.sub("[ _]?(angle|cut|plane)", "", parts["name"])]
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
    text = _VARIABLE.sub(
        take_variable, _STATED_FREQUENCY.sub(take, _STATED_ANGLE.sub(take, text))
    )
    return stated, _PLANE.sub(take, _BARE_FREQUENCY.sub(take, text))


def in_titles(lines: Iterable[str], separator: str, decimal_comma: bool) -> Stated:
    """Return what some lines of free text state, and state in one way only."""
    facts: set[tuple[str, Any] | None] = set()
    for line in lines:
        text = plain(line[:500] if decimal_comma else without_thousands(line[:500]))
        text = text.replace(separator, " ").replace('"', " ")
        for pattern in (_STATED_ANGLE, _STATED_FREQUENCY):
            facts |= {
                _fact(found)
                for found in pattern.finditer(text)
                if not _ANOTHER_THING.search(text[: found.start()])
            }
        text = _STATED_ANGLE.sub(" ", text)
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
