"""The viewer's sliders, buttons and keys. Each only asks for other keywords."""

from collections.abc import Callable, Collection, Sequence
from functools import lru_cache, partial
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.widgets import RadioButtons, Slider
from numpy.typing import ArrayLike

from ...errors import SelectionError, held_warnings
from ...model import frequency as frequencies
from ...model.arrays import Floats
from ...model.farfield import below_horizon
from ...model.frequency import as_text
from ...model.geometry.directions import Cone, EveryPlane, Plane, fold
from ...model.pattern import Pattern
from ...model.polarization.components import BasisLike, resolve
from ...model.sampling.classify import only_path
from ...plotting.core.curves import Curve
from ...plotting.core.text import number, typeset
from ...selection.keywords import BoresightLike, Changes, Where, displaced_by
from ...selection.sources import gather_patterns
from ...selection.tables import Choice, Origin
from ...selection.transforms import transformed

Keywords = dict[str, Any]
# Returns whether the keywords could be shown.
OnChange = Callable[[Keywords], bool]
# What a control shows for a position, and the keywords that it then asks for.
Option = tuple[str, Keywords]

_ROW_HEIGHT = 0.04
_BASES = ("total", "linear", "circular", "ludwig3", "slant", "ellipse")
_SCALES = {"db": "dB", "arrl": "ARRL", "voltage": "voltage", "power": "power"}
_CUTS = {"phi": "Plane φ", "theta": "Cone θ", "elevation": "Elevation"}
_MAX_LABEL_LENGTH = 14


def merge_keywords(old: Keywords, changes: Keywords) -> Keywords:
    """Return keywords after some changes. None leaves one open."""
    dropped = displaced_by(key for key, value in changes.items() if value is not None)
    kept = {key: value for key, value in old.items() if key not in dropped}
    return {key: value for key, value in (kept | changes).items() if value is not None}


class Stops:
    """What the sliders can stop at, in the first source."""

    def __init__(self, sources: list[Any]) -> None:
        first = gather_patterns(sources, pool_unnamed=True)[0]
        self._tables: list[Pattern] = first if isinstance(first, list) else []
        self.cases = sorted({table.case for table in self._tables})
        self._cut_angles = lru_cache(maxsize=64)(_cut_angles)

    def case_of(self, case: int | None, table: int | None) -> int:
        """Return the case of a trace, which names none where that is plain."""
        if table is not None and self._tables:
            return self._tables[table].case
        return self.cases[0] if case is None and self.cases else case or 0

    def steps(self, case: int) -> list[Keywords]:
        """Return the keywords of a case's frequencies, then of its tables without."""
        own = [(i, table) for i, table in enumerate(self._tables) if table.case == case]
        known = sorted({table.frequency for _, table in own if table.frequency})
        loose = [{"table": index} for index, table in own if not table.frequency]
        return [*({"frequency": hertz, "case": case} for hertz in known), *loose]

    def cuts(self, case: int, step: Keywords, axis: Any, keyword: str) -> Floats:
        """Return the ascending angles that a cut's keyword can take at one step.

        `axis` is the boresight that they count from, if any.
        """
        tables = tuple(
            table
            for index, table in enumerate(self._tables)
            if index == step.get("table")
            or (table.case, table.frequency) == (case, step.get("frequency", 0))
        )
        planes, cones = self._cut_angles(tables, tuple(axis) if np.ndim(axis) else axis)
        return {"phi": planes, "theta": cones, "elevation": 90 - cones[::-1]}[keyword]

    def nearest(self, wanted: Keywords, fixed: Collection[str]) -> Keywords:
        """Return the keywords that come nearest, without changing those `fixed`."""
        if not self._tables:
            return wanted
        found = dict(wanted)

        def snap(key: str, present: ArrayLike, period: float = np.inf) -> None:
            if key in fixed or not isinstance(found.get(key), int | float):
                return
            apart = np.abs(np.subtract(present, found[key])) % period
            apart = np.minimum(apart, period - apart)
            found[key] = np.take(present, apart.argmin()).item() if len(apart) else None

        snap("case", self.cases)
        snap("table", range(len(self._tables)))
        step = {k: found.get(k) for k in ("case", "table")}
        if not all(isinstance(value, int | None) for value in step.values()):
            return merge_keywords({}, found)
        case = self.case_of(step["case"], None if "table" in fixed else step["table"])
        if len(asked := frequencies.requested(found.get("frequency")) or []) == 1:
            known = [s["frequency"] for s in self.steps(case) if "frequency" in s]
            found["frequency"] = asked[0]
            snap("frequency", known)
        step = merge_keywords({}, found)
        for key in Where._fields:
            snap(key, self.cuts(case, step, found.get("boresight"), key), 360)
        return merge_keywords({}, found)


def _cut_angles(tables: tuple[Pattern, ...], axis: BoresightLike) -> tuple[Floats, ...]:
    """Return the φ of the planes and the θ of the cones that make curves."""
    found: dict[type, list[float]] = {Plane: [], Cone: []}
    try:
        with held_warnings():
            chosen = [Choice(Origin(None), list(tables))] if tables else []
            chosen = chosen and transformed(chosen, Changes(axis))
    except SelectionError:
        chosen = []  # to draw it will say why
    for table in (table for choice in chosen for table in choice.tables):
        directions = fold(table.theta, table.phi)
        if directions.is_single():
            continue
        if only := only_path(table.phi, directions):
            found[type(only)].append(only.fixed)
            continue
        directions = directions.take(~below_horizon(table) & ~directions.on_pole)
        for kind, angles in found.items():
            angles += kind.present(directions).tolist()  # type: ignore[attr-defined]
    return np.unique(found[Plane]), np.unique(found[Cone])


class _Control:
    """A widget whose positions follow the data and the picture."""

    widget: Any = None

    def __init__(self, ax: Axes, on_change: OnChange) -> None:
        self.ax, self._on_change = ax, on_change
        self._options: Sequence[Option] = []
        self._index = 0

    def set_options(self, options: Sequence[Option], index: int) -> None:
        """Show other positions, and which of them is drawn."""
        self._options, self._index = options, index
        self.widget.eventson = False
        self.widget.drawon = False
        self._update_widget()
        self.widget.eventson = True

    def _update_widget(self) -> None:
        raise NotImplementedError

    def choose(self, index: int) -> None:
        if index != self._index and 0 <= index < len(self._options):
            self._on_change(self._options[index][1])

    def step(self, by: int) -> None:
        self.choose(self._index + by)

    def cycle(self) -> None:
        """Go round to the next position that can be shown."""
        options, index = self._options, self._index
        for _, keywords in (*options[index + 1 :], *options[:index]):
            if self._on_change(keywords):
                return


class _StepSlider(_Control):
    """A slider through what the data has. It is hidden where there is no choice."""

    def __init__(self, figure: Figure, row: int, on_change: OnChange) -> None:
        bottom = 0.105 + row * _ROW_HEIGHT
        super().__init__(figure.add_axes((0.3, bottom, 0.5, 0.03)), on_change)
        self.widget = Slider(self.ax, "", 0, 1, valstep=1, initcolor="none")
        self.widget.label.set_x(-0.04)  # clear of the handle
        self.widget.valtext.set_x(1.04)
        self.widget.on_changed(lambda value: self.choose(round(value)))

    def describe(self, name: str, value: str) -> None:
        self.widget.label.set_text(typeset(name))
        self.widget.valtext.set_text(typeset(value))

    def _update_widget(self) -> None:
        slider, last = self.widget, len(self._options) - 1
        slider.active = last > 0
        self.ax.set_visible(last > 0)
        slider.valmax = max(last, 1)
        self.ax.set_xlim(0, slider.valmax)
        slider.set_val(self._index)


class _RadioGroup(_Control):
    """Radio buttons under a heading, in the left margin."""

    def __init__(
        self, figure: Figure, heading: str, top: float, on_change: OnChange
    ) -> None:
        super().__init__(figure.add_axes((0, 0, 0.1, 0.1), frameon=False), on_change)
        self._top, self._names = top, [""]
        figure.text(0.025, top + 0.005, heading, weight="bold")

    def set_options(self, options: Sequence[Option], index: int) -> None:
        if (names := [name for name, _ in options]) != self._names:
            if self.widget:
                self.widget.disconnect_events()
            self._names, height = names, (len(names) + 1) * _ROW_HEIGHT * 0.85
            self.ax.clear()
            self.ax.set_position((0.01, self._top - height, 0.16, height))
            self.widget = RadioButtons(self.ax, [*map(typeset, names)], useblit=False)
            self.widget.on_clicked(self._clicked)
        super().set_options(options, index)

    def _clicked(self, text: str | None) -> None:
        self.choose([label.get_text() for label in self.widget.labels].index(text))

    def _update_widget(self) -> None:
        self.widget.set_active(self._index)


class Controls:
    """The controls, and the keys that work them."""

    def __init__(self, figure: Figure, on_change: OnChange) -> None:
        self.case = _StepSlider(figure, 0, on_change)
        self.cut = _StepSlider(figure, 1, on_change)
        self.frequency = _StepSlider(figure, 2, on_change)
        self.kind = _RadioGroup(figure, "Cut (x)", 0.94, on_change)
        self.basis = _RadioGroup(figure, "Basis (b)", 0.77, on_change)
        self.scale = _RadioGroup(figure, "Scale (d)", 0.44, on_change)
        self.keys = {
            "left": lambda: self.frequency.step(-1),
            "right": lambda: self.frequency.step(1),
            "down": lambda: self.cut.step(-1),
            "up": lambda: self.cut.step(1),
            "n": self.case.cycle,
            "x": self.kind.cycle,
            "b": self.basis.cycle,
            "d": self.scale.cycle,
        }
        self._bases: list[Option] = [(name, {"basis": name}) for name in _BASES]
        # The last cut of each kind, to come back to.
        self._last: dict[str, Keywords] = {}

    def sync(self, curves: list[Curve], keywords: Keywords, stops: Stops) -> None:
        """Put each control where the curves are, which `keywords` gave."""
        trace = curves[0].trace
        case = stops.case_of(trace.case, trace.table)
        cases = [("", {"case": option}) for option in stops.cases]
        self.case.set_options(cases, stops.cases.index(case) if cases else 0)
        self.case.describe("Case (n)", _text_if_shared(curves, "case", str(case)))

        steps, hertz = stops.steps(case), trace.frequency
        step = {"frequency": hertz, "case": case} if hertz else {"table": trace.table}
        index = steps.index(step) if step in steps else 0
        # Other sources need not have the first one's case.
        options = [("", {k: v for k, v in s.items() if k != "case"}) for s in steps]
        for _, option in options * ("table" in keywords):
            option.setdefault("case", None if "table" in option else case)
        self.frequency.set_options(options, index)
        words = as_text(hertz) if hertz else f"table {trace.table}"
        name = "Frequency (← →)" if hertz else "Table (← →)"
        self.frequency.describe(name, _text_if_shared(curves, "frequency", words))

        step, boresight = steps[index] if steps else {}, keywords.get("boresight")
        self._sync_cut(curves, partial(stops.cuts, case, step, boresight))
        self._sync_basis(keywords.get("basis", "total"))
        scale = str(keywords.get("scale", "db")).strip().lower()
        scales = [(name, {"scale": key}) for key, name in _SCALES.items()]
        self.scale.set_options(scales, list(_SCALES).index(scale))

    def _sync_cut(self, curves: list[Curve], angles_for: Callable[..., Floats]) -> None:
        trace = curves[0].trace
        path: Any = trace.path
        ((keyword, angle),) = trace.angles.items()
        self._last[path.kind] = trace.angles
        present = angles_for(keyword)
        is_all = isinstance(path, EveryPlane)
        index = 0 if is_all or not len(present) else np.abs(present - angle).argmin()
        options = [("", {keyword: degrees}) for degrees in present.tolist()]
        self.cut.set_options(options, int(index))
        words = "all" if is_all else f"{number(round(angle, 6))}°"
        name = f"{_CUTS[keyword]} (↓ ↑)"
        self.cut.describe(name, _text_if_shared(curves, "place", words))

        # Over ground the horizon has no field; in free space the peak may be a pole.
        cone = {"elevation": "peak"} if trace.data.over_ground else {"theta": 90}
        usual: dict[str, Keywords] = {"plane": {"phi": "peak"}, "cone": cone}
        kinds = [
            (name, self._last.get(name, first))
            for name, first in usual.items()
            if name == path.kind or len(angles_for(*first))
        ]
        self.kind.set_options(kinds, [name for name, _ in kinds].index(path.kind))

    def _sync_basis(self, basis: BasisLike) -> None:
        known = [resolve(item["basis"]) for _, item in self._bases]
        if (shown := resolve(basis)) not in known:
            name = ", ".join(item.label for item in shown)
            name = name if len(name) <= _MAX_LABEL_LENGTH else "as given"
            self._bases[len(_BASES) :] = [(name, {"basis": basis})]
            known[len(_BASES) :] = [shown]
        self.basis.set_options(self._bases, known.index(shown))


def _text_if_shared(curves: list[Curve], attribute: str, words: str) -> str:
    values = {getattr(curve.trace, attribute) for curve in curves}
    return words if len(values) == 1 else "several"
