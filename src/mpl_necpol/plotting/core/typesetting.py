"""Text as matplotlib must be given it to show it as it is, with or without LaTeX."""

import re

import matplotlib as mpl
from matplotlib.ticker import Formatter

_TEX_ESCAPES = str.maketrans(
    {sign: f"\\{sign}" for sign in "$%#&_{}"}
    | {
        sign: f"\\text{name}{{}}"
        for sign, name in {
            "\\": "backslash",
            "^": "asciicircum",
            "~": "asciitilde",
            "<": "less",
            ">": "greater",
            "|": "bar",
        }.items()
    }
)
_TEX_SYMBOLS = {
    "θ": r"$\theta$",
    "φ": r"$\phi$",
    "°": r"$^\circ$",
    "−": "$-$",
    "≤": r"$\leq$",
    "∞": r"$\infty$",
    "Ω": r"$\Omega$",
    "●": r"$\bullet$",
    "■": r"\rule{1ex}{1ex}",
    "▲": r"$\triangle$",
    "◆": r"$\diamond$",
    "–": "--",
    "…": "...",
}


def literal(text: str) -> str:
    """Return text from a file so that no part of it is taken for a command."""
    text = "".join(letter if letter.isprintable() else "�" for letter in text)
    if mpl.rcParams["text.usetex"]:
        return text.translate(_TEX_ESCAPES)
    if mpl.rcParams["text.parse_math"]:
        text = text.replace("$", r"\$")
    # A legend leaves out a label that starts with an underscore.
    return re.sub("^_", "\N{ZERO WIDTH SPACE}_", text)


def typeset(text: str) -> str:
    """Return a label with the signs that LaTeX would refuse spelt out, if it is on."""
    if not mpl.rcParams["text.usetex"]:
        return text
    return re.sub(
        "[^\0-~À-ÏÑ-Ýßà-ïñ-ý]",
        lambda sign: _TEX_SYMBOLS.get(sign[0], f"[U+{ord(sign[0]):04X}]"),
        text,
    )


def number(value: float, spec: str = "g") -> str:
    """Return a number with a true minus sign, and none before zero."""
    spec = spec if spec.startswith("+") else f"z{spec}"
    return str(Formatter.fix_minus(format(value, spec))).replace("inf", "∞")
