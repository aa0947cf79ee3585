"""Text as matplotlib must be given it, with or without LaTeX, and wrapped to fit."""

import re
from collections.abc import Sequence
from functools import lru_cache

import matplotlib as mpl
from matplotlib.font_manager import FontProperties
from matplotlib.text import Text
from matplotlib.textpath import TextToPath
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
    "·": r"$\cdot$",
    "–": "--",
    "…": "...",
}
_SUBSCRIPTS = {"Eθ": r"$E_\theta$", "Eφ": r"$E_\varphi$"}
_MEASURE = TextToPath()
# Hinting makes text on a screen a little wider than its outlines.
_SLACK = 1.04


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


def subscripted(label: str) -> str:
    """Return a label with Eθ and Eφ as a journal sets them, where that can be."""
    if not (mpl.rcParams["text.usetex"] or mpl.rcParams["text.parse_math"]):
        return label
    spelt = {typeset(plain): set_low for plain, set_low in _SUBSCRIPTS.items()}
    found = rf"\b(?:{'|'.join(map(re.escape, spelt))})(?!\w)"
    return re.sub(found, lambda name: spelt[name[0]], label)


def number(value: float, spec: str = "g") -> str:
    """Return a number with a true minus sign, and none before zero."""
    spec = spec if spec.startswith("+") else f"z{spec}"
    return str(Formatter.fix_minus(format(value, spec))).replace("inf", "∞")


def text_width(text: str, font: FontProperties) -> float:
    """Return about how wide some text is, in points."""
    return _text_width(text, font.copy())  # the font may change, and a key must not


@lru_cache(1024)
def _text_width(text: str, font: FontProperties) -> float:
    for plain, set_low in _SUBSCRIPTS.items():
        text = text.replace(set_low, plain)
    lines = text.replace(r"\$", "$").split("\n")
    measure = _MEASURE.get_text_width_height_descent
    return _SLACK * max(measure(line, font, ismath=False)[0] for line in lines)


class WrappedText:
    """A text artist that we fill with phrases, until the user changes its text."""

    def __init__(self, text: Text, separator: str) -> None:
        self.text, self._separator = text, separator
        self._shown = ""

    @property
    def is_ours(self) -> bool:
        return self.text.get_text() == self._shown

    def update(self, phrases: Sequence[str], points: float) -> None:
        """Show the phrases, on as few lines as fit a width."""
        if self.is_ours:
            font = self.text.get_fontproperties()
            self._shown = wrap(phrases, self._separator, font, points)
            self.text.set_text(self._shown)


def wrap(
    phrases: Sequence[str], separator: str, font: FontProperties, points: float
) -> str:
    """Return the phrases joined and typeset, on as few lines as fit a width."""
    lines: list[str] = []
    for phrase in phrases:
        if lines and text_width(lines[-1] + separator + phrase, font) <= points:
            lines[-1] += separator + phrase
        else:
            lines += _split_phrase(phrase, font, points)
    return typeset("\n".join(lines))


def _split_phrase(text: str, font: FontProperties, points: float) -> list[str]:
    """Return one phrase as lines that fit, split at blanks where it has some."""
    if len(text) < 12 or (width := text_width(text, font)) <= points:
        return [text]
    is_tex = mpl.rcParams["text.usetex"] and "\\" in text
    if is_tex or re.search(r"(?<!\\)\$.*(?<!\\)\$", text):
        return [text]  # a break could fall inside a command or a formula
    end = max(10, int(len(text) * points / width) - 1)
    end = text.rfind(" ", end // 2, end + 1) + 1 or end
    end -= text[end - 1] == "\\"  # an escaped dollar stays whole
    if not text[end:]:
        return [text]
    return [text[:end].rstrip(), *_split_phrase(text[end:], font, points)]
