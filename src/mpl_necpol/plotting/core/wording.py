"""What legends, titles and axis labels say."""

import re
from collections.abc import Sequence
from pathlib import Path

import matplotlib as mpl
from matplotlib.ticker import Formatter

from ...formats.io.opening import base_name
from ...model.frequency import as_text
from .curves import Curve, shared_unit
from .quantities import QUANTITIES

FACETS = ("component", "frequency", "place", "table", "source")
_LONGEST_NAME = 48


def literal(text: str) -> str:
    """Return text from a file so that matplotlib shows it as it is."""
    text = "".join(letter if letter.isprintable() else "�" for letter in text)
    if mpl.rcParams["text.parse_math"]:
        text = text.replace("$", r"\$")
    # A legend leaves out a label that starts with an underscore.
    return re.sub("^_", "\N{ZERO WIDTH SPACE}_", text)


def number(value: float, spec: str = "g") -> str:
    """Return a number with a true minus sign, and none before zero."""
    spec = spec if spec.startswith("+") else f"z{spec}"
    return str(Formatter.fix_minus(format(value, spec)))


def _source_names(curves: Sequence[Curve]) -> dict[str, str]:
    """Return for each path its last part, or as much as tells it from the others."""
    paths = list({curve.trace.name for curve in curves if curve.trace.name})
    names = [base_name(path) or path for path in paths]
    if len(set(names)) < len(names):
        parts = [Path(path).parts for path in paths]
        while all(len(one) > 1 and one[0] == parts[0][0] for one in parts):
            parts = [one[1:] for one in parts]
        names = [str(Path(*one)) for one in parts]
    half = _LONGEST_NAME // 2
    short = [n if len(n) <= 2 * half else f"{n[: half - 1]}…{n[-half:]}" for n in names]
    shown = short if len(set(short)) == len(set(names)) else names
    return dict(zip(paths, map(literal, shown), strict=True))


def facets(curves: Sequence[Curve]) -> dict[str, list[str]]:
    """Return, for each thing that may tell curves apart, its text for each curve."""
    names = _source_names(curves)
    return {
        "component": [
            curve.component.label if QUANTITIES[curve.quantity].has_component else ""
            for curve in curves
        ],
        "frequency": [
            as_text(hertz) if (hertz := c.trace.frequency) else "" for c in curves
        ],
        "place": [curve.trace.place for curve in curves],
        "table": [
            "" if curve.trace.table is None else f"table {curve.trace.table}"
            for curve in curves
        ],
        "source": [names.get(curve.trace.name or "", "") for curve in curves],
    }


def differences(curves: Sequence[Curve], among: Sequence[str] = FACETS) -> list[str]:
    """Return for each curve what tells it from the others."""
    texts = facets(curves)
    columns = [texts[facet] for facet in among if len(set(texts[facet])) > 1]
    return [
        ", ".join(column[index] for column in columns if column[index])
        for index in range(len(curves))
    ]


def labels(curves: Sequence[Curve]) -> list[str]:
    """Return each curve's legend label."""
    found = differences(curves)
    if len(set(found)) < len(found):
        origins = list(dict.fromkeys(curve.trace.origin for curve in curves))
        for index, curve in enumerate(curves):
            if curve.trace.name is None and len(origins) > 1:
                name = f"pattern {origins.index(curve.trace.origin) + 1}"
                found[index] = ", ".join(filter(None, (found[index], name)))
    components = facets(curves)["component"]
    return [
        text or component or curve.heading
        for text, component, curve in zip(found, components, curves, strict=True)
    ]


def heading(curves: Sequence[Curve]) -> str:
    """Return the quantity with its unit, such as ``RHCP gain (dBic)``."""
    headings = {curve.heading for curve in curves}
    text = (
        headings.pop() if len(headings) == 1 else QUANTITIES[curves[0].quantity].heading
    )
    components = set(facets(curves)["component"]) - {"", "Total"}
    if len(components) == 1 and len({curve.component for curve in curves}) == 1:
        text = f"{components.pop()} {text if text.isupper() else text.lower()}"
    return f"{text} ({shared_unit(curves)})"


def in_common(curves: Sequence[Curve]) -> list[str]:
    """Return the plane, frequency and file that all the curves share."""
    texts = facets(curves)
    shared = (set(texts[facet]) for facet in ("place", "frequency", "table", "source"))
    return [text for column in shared if len(column) == 1 and (text := column.pop())]
