"""The words and units that headings are made of."""

import functools

from ...model.polarization import components


def _all(meaning: str, words: str) -> dict[str, str]:
    return dict.fromkeys(words.split(), meaning)


DEGREES = ("deg", "degs", "degree", "degrees", "°", "grad")
RADIANS = ("rad", "rads", "radian", "radians")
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
    *(*RELATIVE, *POLARIZATION, *FILLERS, *REMARKS, *OTHERS, *DEGREES, *RADIANS),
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
