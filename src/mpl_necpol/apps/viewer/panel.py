"""Which controls the viewer has, and where they stand for a picture."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure

from ...model.frequency import as_text
from ...model.geometry.paths import EveryPlane
from ...model.polarization.components import resolve
from ...plotting.core.typesetting import number
from .controls import Ask, Buttons, Steps
from .picture import Picture
from .stops import Keywords, Stops

_BASES = ("total", "linear", "circular", "ludwig3", "slant", "ellipse")
_SCALES = {"db": "dB", "arrl": "ARRL", "voltage": "voltage", "power": "power"}
_CUTS = {"phi": "Plane φ", "theta": "Cone θ", "elevation": "Elevation"}
_MOST_LETTERS = 14


class Panel:
    """The controls, and the keys that work them."""

    def __init__(self, figure: Figure, ask: Ask) -> None:
        self.case, self.cut, self.frequency = (Steps(figure, i, ask) for i in range(3))
        self.kind = Buttons(figure, "Cut (x)", 0.94, ask)
        self.basis = Buttons(figure, "Basis (b)", 0.77, ask)
        self.scale = Buttons(figure, "Scale (d)", 0.44, ask)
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
        self._bases = [(name, {"basis": name}) for name in _BASES]
        # The last cut of each kind, to come back to.
        self._last: dict[str, Keywords] = {}

    def follow(self, picture: Picture, stops: Stops) -> None:
        """Put each control where the picture is."""
        trace, keywords = picture.first.trace, picture.keywords
        case = stops.case_of(trace.case, trace.table)
        cases = [("", {"case": one}) for one in stops.cases]
        self.case.offer(cases, stops.cases.index(case) if cases else 0)
        self.case.describe("Case (n)", _shared(picture, "case", str(case)))

        steps, hertz = stops.steps(case), trace.frequency
        step = {"frequency": hertz, "case": case} if hertz else {"table": trace.table}
        index = steps.index(step) if step in steps else 0
        # Other sources need not have the first one's case.
        options = [("", {k: v for k, v in s.items() if k != "case"}) for s in steps]
        for _, one in options * ("table" in keywords):
            one.setdefault("case", None if "table" in one else case)
        self.frequency.offer(options, index)
        words = as_text(hertz) if hertz else f"table {trace.table}"
        name = "Frequency (← →)" if hertz else "Table (← →)"
        self.frequency.describe(name, _shared(picture, "frequency", words))

        self._follow_cut(picture, stops, case, steps[index] if steps else {})
        self._follow_basis(keywords.get("basis", "total"))
        scale = str(keywords.get("scale", "db")).strip().lower()
        scales = [(name, {"scale": key}) for key, name in _SCALES.items()]
        self.scale.offer(scales, list(_SCALES).index(scale))

    def _follow_cut(
        self, picture: Picture, stops: Stops, case: int, step: Keywords
    ) -> None:
        trace, boresight = picture.first.trace, picture.keywords.get("boresight")
        path: Any = trace.path
        ((keyword, angle),) = trace.angles.items()
        self._last[path.kind] = trace.angles
        present = stops.cuts(case, step, boresight, keyword)
        is_all = isinstance(path, EveryPlane)
        index = 0 if is_all or not len(present) else np.abs(present - angle).argmin()
        self.cut.offer([("", {keyword: one}) for one in present.tolist()], int(index))
        words = "all" if is_all else f"{number(round(angle, 6))}°"
        self.cut.describe(f"{_CUTS[keyword]} (↓ ↑)", _shared(picture, "place", words))

        # Over ground the horizon has no field; in free space the peak may be a pole.
        cone = {"elevation": "peak"} if trace.data.over_ground else {"theta": 90}
        usual: dict[str, Any] = {"plane": {"phi": "peak"}, "cone": cone}
        kinds = [
            (name, self._last.get(name, first))
            for name, first in usual.items()
            if name == path.kind or len(stops.cuts(case, step, boresight, *first))
        ]
        self.kind.offer(kinds, [name for name, _ in kinds].index(path.kind))

    def _follow_basis(self, basis: Any) -> None:
        known = [resolve(one["basis"]) for _, one in self._bases]
        if (shown := resolve(basis)) not in known:
            name = ", ".join(one.label for one in shown)
            name = name if len(name) <= _MOST_LETTERS else "as given"
            self._bases[len(_BASES) :] = [(name, {"basis": basis})]
            known[len(_BASES) :] = [shown]
        self.basis.offer(self._bases, known.index(shown))


def _shared(picture: Picture, attribute: str, words: str) -> str:
    values = {getattr(curve.trace, attribute) for curve in picture.call.curves}
    return words if len(values) == 1 else "several"
