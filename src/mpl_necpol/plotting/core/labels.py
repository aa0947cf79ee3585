"""What legends, titles and axis labels say."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

from ...formats.io.opening import base_name
from ...model.answers.integrals import AS_DIRECTIVITY, AS_REALIZED
from ...model.arrays import Floats
from ...model.frequency import HERTZ, as_text, unit_for
from ...model.provenance import Words
from ...model.runs.run import Run
from ...model.validation import STEP_ENDING
from .curves import Curve, shared_unit, shifted
from .quantities import level_name
from .text import literal, number

_Curve = TypeVar("_Curve", bound=Curve)

_LONGEST_NAME = 48
_MOST_IN_A_TITLE = 3
# In metres. NEC prints centres and lengths to 0.1 mm.
_NOISE = 1.6e-4


class Label(Words):
    """A ``label`` in the place of a source's name. It may hold mathtext."""


def named(curve: _Curve, kwargs: dict[str, Any]) -> _Curve:
    """Return the one curve of a map, under the ``label`` in `kwargs` if any."""
    name = only_label(kwargs) or curve.trace.name
    return replace(curve, trace=replace(curve.trace, name=name))


def only_label(kwargs: dict[str, Any]) -> Label | None:
    """Return the ``label`` of a view that shows one source, and leave it as text."""
    if kwargs.get("label") is None:
        return None
    if len(names := np.ravel(kwargs["label"])) != 1:
        raise ValueError(
            f"label has {len(names)} items, and this view shows one source"
        )
    kwargs["label"] = str(names[0])
    return Label(names[0])


def _source_names(curves: Sequence[Curve]) -> dict[str, str]:
    """Return for each path its last part, or as much as tells it from the others."""
    given = {curve.trace.name for curve in curves if curve.trace.name}
    own = {
        name: name if isinstance(name, Label) else literal(name)
        for name in given
        if isinstance(name, Words)
    }
    paths = list(given - own.keys())
    names = [base_name(path) or path for path in paths]
    if len(set(names)) < len(names):
        parts = [Path(path).parts for path in paths]
        while all(len(steps) > 1 and steps[0] == parts[0][0] for steps in parts):
            parts = [steps[1:] for steps in parts]
        names = [str(Path(*steps)) for steps in parts]
    half = _LONGEST_NAME // 2
    short = [n if len(n) <= 2 * half else f"{n[: half - 1]}…{n[-half:]}" for n in names]
    shown = short if len(set(short)) == len(set(names)) else names
    return own | dict(zip(paths, map(literal, shown), strict=True))


def _component(curve: Curve) -> str:
    if not curve.traits.has_component:
        return ""
    angle = curve.component.copol_angle
    return curve.component.label + (f" ({number(angle)}°)" if angle else "")


def _zeros(curves: Sequence[Curve]) -> list[str]:
    """Return what 0 dB stands for on each normalized curve."""
    units = [level_name(c.trace.gain_type, c.is_circular, False)[1] for c in curves]
    if "dBi" in units:
        units = [unit.removesuffix("c") for unit in units]
    return [
        f"0 dB = {number(curve.offset_db, '.1f')} {unit}"
        if curve.unit == "dB"
        and (curve.offset_db or unit != "dB")
        and curve.traits.is_level
        else ""
        for curve, unit in zip(curves, units, strict=True)
    ]


def shared_zero(curves: Sequence[Curve]) -> str:
    """Return what 0 dB stands for on all the curves, if that is one thing."""
    zero, *others = set(_zeros(curves))
    return "" if others else zero


def scale_label(curves: Sequence[Curve], zero: str) -> str:
    """Return what an axis or a colour bar measures, and any `zero` beneath it."""
    return "\n".join(filter(None, [heading(curves), zero]))


def _headings(curves: Sequence[Curve]) -> list[str]:
    """Return what each curve is. Normalized, a gain and a relative level are alike."""
    headings = [curve.heading for curve in curves]
    is_mixed = len({curve.trace.gain_type == "relative" for curve in curves}) > 1
    if is_mixed and all(_zeros(curves)) and len({c.offset_db for c in curves}) > 1:
        return ["Normalized level"] * len(curves)
    return headings


def _parameter_text(name: str, value: float) -> str:
    """Return such as "h = 12", not yet made literal."""
    return f"{name} = {number(value)}"


def parameter_label(name: str, unit: str) -> str:
    """Return what an axis or a colour bar calls a parameter."""
    return literal(f"{name} ({unit})" if unit else name)


def without_repeats(
    texts: dict[str, list[str]], curves: Sequence[Curve]
) -> dict[str, list[str]]:
    """Leave out the case and the file where the parameters tell as much."""
    given = [curve.trace.parameters for curve in curves]
    designs = list(zip(given, texts["heading"], strict=True))
    are_named = any(isinstance(curve.trace.name, Words) for curve in curves)
    if len(set(given)) < 2 or not all(given):
        return texts
    return {
        key: column
        for key, column in texts.items()
        if key not in ("case", *["source"] * (not are_named))
        or len(set(column)) == 1
        or len(set(zip(designs, column, strict=True))) > len(set(designs))
    }


def _parameter_facets(given: list[dict[str, float]]) -> dict[str, list[str]]:
    return {
        f"{name} =": [
            literal(_parameter_text(name, own[name])) if name in own else ""
            for own in given
        ]
        for name in dict.fromkeys(name for own in given for name in own)
    }


def facets(curves: Sequence[Curve]) -> dict[str, list[str]]:
    """Return, for each thing that may tell curves apart, its text for each curve."""
    names, traces = _source_names(curves), [curve.trace for curve in curves]
    return {
        "component": list(map(_component, curves)),
        "heading": _headings(curves),
        "place": [trace.place for trace in traces],
        "frequency": [
            as_text(trace.frequency) if trace.frequency else "" for trace in traces
        ],
        "table": [
            "" if trace.table is None else f"table {trace.table}" for trace in traces
        ],
        **_parameter_facets([dict(trace.parameters) for trace in traces]),
        "source": [names.get(trace.name or "", "") for trace in traces],
        "case": [
            "" if trace.case is None else f"case {trace.case}" for trace in traces
        ],
        "steps": [literal(", ".join(trace.steps)) for trace in traces],
        "zero": _zeros(curves),
        "remark": [curve.remark for curve in curves],
    }


def _notable_steps(curve: Curve) -> str:
    """Return the steps but for those that the heading says, or no reader needs."""
    quiet = (STEP_ENDING, AS_DIRECTIVITY, AS_REALIZED)
    steps = (step for step in curve.trace.steps if not step.endswith(quiet))
    return literal(", ".join(steps))


def notable_facets(curves: Sequence[Curve]) -> dict[str, list[str]]:
    """Return the `facets`, with only the steps that a reader needs."""
    return facets(curves) | {"steps": list(map(_notable_steps, curves))}


def differences(curves: Sequence[Curve], but: Collection[str] = ()) -> list[str]:
    """Return for each curve what tells it from the others."""
    texts = facets(curves)
    notable = {**texts, "steps": list(map(_notable_steps, curves))}
    if len(set(zip(*notable.values(), strict=True))) == len(
        set(zip(*texts.values(), strict=True))
    ):
        texts = notable
    if set(texts["component"]) <= {"", "Total"}:
        del texts["component"]
    if len(set(texts["source"])) == 1:
        # Beside changed versions of one source, the unchanged one needs a name too.
        for key, column in texts.items():
            if key.endswith("="):
                texts[key] = [
                    text or f"original {literal(key[:-2])}" for text in column
                ]
        if any(texts["steps"]):
            texts["steps"] = [
                steps if curve.trace.steps else "original"
                for steps, curve in zip(texts["steps"], curves, strict=True)
            ]
    texts = without_repeats(texts, curves)
    order = sorted(
        texts, key=lambda key: key not in ("component", "heading", "frequency")
    )
    columns = [
        texts[key] for key in order if key not in but and len(set(texts[key])) > 1
    ]
    return [
        ", ".join(column[index] for column in columns if column[index])
        for index in range(len(curves))
    ]


def distinct_labels(curves: Sequence[Curve], but: Collection[str] = ()) -> list[str]:
    """Return what tells each curve from the others: at the least, a number."""
    found = differences(curves, but)
    alike: dict[str, list[int]] = {}
    for index, text in enumerate(differences(curves, but=["zero"])):
        alike.setdefault(text, []).append(index)
    for first, *others in alike.values():
        values = curves[first].values
        is_one = all(np.array_equal(values, curves[i].values, True) for i in others)
        is_one &= len({curves[i].offset_db for i in (first, *others)}) == 1
        if is_one and (not others or curves[first].trace.name):
            continue
        for count, index in enumerate([first, *others], 1):
            word = "version" if curves[index].trace.name else "pattern"
            found[index] = ", ".join(filter(None, (found[index], f"{word} {count}")))
    return found


def legend_labels(curves: Sequence[Curve]) -> list[str]:
    """Return each curve's legend label."""
    pairs = zip(distinct_labels(curves), curves, strict=True)
    return [
        text or curve.remark or _component(curve) or curve.heading
        for text, curve in pairs
    ]


def heading(curves: Sequence[Curve]) -> str:
    """Return each quantity with its unit, such as ``RHCP gain (dBic)``."""
    groups: dict[str, list[Curve]] = {}
    for text, curve in zip(_headings(curves), curves, strict=True):
        groups.setdefault(text, []).append(curve)
    has_one_unit = len({curve.unit.removesuffix("c") for curve in curves}) == 1
    parts: list[str] = []
    for text, group in groups.items():
        own, *others = set(map(_component, group))
        prefix = "" if others or own == "Total" else own
        text = text if text.isupper() or not (prefix or parts) else text.lower()
        parts.append(f"{prefix} {text}".strip() + _unit(group) * (not has_one_unit))
    return " and ".join(parts) + _unit(curves) * has_one_unit


def x_label(curve: Curve, among: Sequence[Curve]) -> str:
    """Return what x is, for a curve that is no cut."""
    if curve.parameter:
        return parameter_label(curve.parameter, curve.x_unit)
    if not curve.traits.is_against_gain:
        return f"Frequency ({curve.x_unit})"
    gains = (replace(c, quantity="gain") for c in among if c.traits.is_against_gain)
    return heading([shifted(gain, False, 0) for gain in gains])


def _unit(curves: Sequence[Curve]) -> str:
    return f" ({unit})" if (unit := shared_unit(curves)) else ""


def in_common(curves: Sequence[Curve], frequency: str = "") -> list[str]:
    """Return the plane, frequency, file and so on that all the curves share."""
    texts = notable_facets(curves)
    texts["frequency"] = [frequency] if frequency else texts["frequency"]
    quiet = ["component", "heading", "remark", *crowd_of_parameters(texts)]
    shared = (set(texts[key]) for key in texts if key not in quiet)
    return [text for column in shared if len(column) == 1 and (text := column.pop())]


def crowd_of_parameters(texts: Mapping[str, Iterable[str]]) -> list[str]:
    """Return the facets of constant parameters, if they are too many for a title."""
    constant = [key for key in texts if key[-1] == "=" and len(set(texts[key])) == 1]
    return constant if len(constant) > _MOST_IN_A_TITLE else []


def true_frequencies(curves: Sequence[Curve]) -> str:
    """Return such as "1296 / 1297.3 MHz", for tables that stand for one frequency."""
    own = dict.fromkeys(curve.trace.frequency for curve in curves)
    wanted, *others = {curve.trace.wanted for curve in curves}
    if others or wanted is None or len(own) < 2:
        return ""
    unit = unit_for(wanted)
    numbers = (f"{(hertz or 0) / HERTZ[unit.lower()]:.9g}" for hertz in own)
    return f"{' / '.join(numbers)} {unit}"


def without_folders(name: str) -> str:
    """Return a source's name as it is shown, not yet made literal."""
    return name if isinstance(name, Words) else base_name(name) or name


def short_name(run: Run) -> str:
    """Return a run's name without its folders, not yet made literal."""
    return without_folders(run.name or "")


def parameters(run: Run) -> list[str]:
    """Return a run's parameters in words, not yet made literal."""
    return [_parameter_text(*pair) for pair in run.parameters.items()]


def _lengths(metres: Floats) -> tuple[list[str], str]:
    """Return lengths as text, to the longest one's third digit, and their unit."""
    longest = np.abs(metres).max() or 1
    scale, unit = (1, "m") if longest >= 1 else (1e3, "mm")
    decimals = max(0, 2 - int(np.floor(np.log10(scale * longest))))
    rounded = np.where(np.abs(metres) < _NOISE, 0, scale * metres).round(decimals)
    return [number(length) for length in rounded], unit


def size(ends: Floats, is_brief: bool = False) -> str:
    """Return the extent of some segments along x, y and z; if brief, without zeros."""
    numbers, unit = _lengths(np.ptp(ends, axis=(0, 1)))
    numbers = [text for text in numbers if text != "0" or not is_brief] or ["0"]
    return f"{' × '.join(numbers)} {unit}"


def height(ends: Floats) -> str:
    """Return the z of some segments: one length, or the lowest and the highest."""
    numbers, unit = _lengths(np.array([ends[..., 2].min(), ends[..., 2].max()]))
    return f"{' to '.join(dict.fromkeys(numbers))} {unit}"


def patches(run: Run) -> int:
    """Return how many surface patches a run has beside its wires."""
    return 0 if isinstance(run._wires, str) else run._wires.patches
