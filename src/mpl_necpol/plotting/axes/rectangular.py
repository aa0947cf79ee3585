"""What the Cartesian and the sweep view share: lines and limits on ordinary axes."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.artist import Artist
from matplotlib.colors import to_rgba
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator, MultipleLocator
from matplotlib.transforms import Transform

from ...errors import warn
from ...model.arrays import Floats
from ...model.farfield import level
from ...model.geometry import circle
from ...model.geometry.directions import Path, Plane
from ...model.metrics.lobes import BEAM_EDGE_DB
from ...selection.tables import peak_db
from ..core import layout, quantities, wording
from ..core.angles import CONVENTIONS, Convention
from ..core.curves import Curve, asked_range, floor_under
from ..core.line_scene import LineScene, is_named
from ..core.masking import limits_along
from ..core.quantities import FAR_DB, LEVELS, OF_FIELD, QUANTITIES
from ..core.redrawing import Call
from ..core.typesetting import typeset
from .ticks import folded, name_elevations

_STRIP = 0.04
_GUIDE = "_guide"
_LEAST_DIFFERENCE_DB = 0.1


class _Finite(Transform):
    """Lets a line run off the axes towards an infinite value, and not just end."""

    input_dims = output_dims = 2
    is_separable = True

    def transform_non_affine(self, values: Any) -> Any:
        return np.nan_to_num(values, nan=np.nan, posinf=FAR_DB, neginf=-FAR_DB)


class RectangularScene(LineScene):
    """Cuts against degrees, or sweeps against MHz."""

    side_ems = 5
    # Where the turn of angles begins, if the usual place would split the beam.
    _start: float | None = None
    _follows = False

    def admit(self, curves: Sequence[Curve], angles: str | None = None) -> list[Curve]:
        is_first, curves = not self.ax.has_data(), super().admit(curves, angles)
        if is_first and not self._follows:
            self._centre(curves)
        return curves

    def follow(self, other: "RectangularScene") -> None:
        """Lay angles out as another scene does."""
        self.use_angles(other.angles or "phi")
        self._start, self._follows = other._start, True

    def _centre(self, curves: Sequence[Curve]) -> None:
        """Move the seam by half a turn, if the strongest beam straddles it."""
        self._start = None
        cuts = [
            (curve.trace.path, curve)
            for curve in curves
            if curve.trace.path and not curve.band
        ]
        if not cuts:
            return
        path, curve = max(cuts, key=lambda one: peak_db(level(one[1].data)))
        gain = level(curve.data)
        x = self._convention(path).on_axis(curve.x)
        beam = x[gain >= peak_db(gain) - BEAM_EDGE_DB]
        seam = {"theta": -180, "elevation": -90}.get(self.angles or "", 0)
        start = seam - 180 if seam == 0 else seam + 180
        if circle.straddles_seam(beam, start):
            self._start = start

    def _convention(self, path: Path) -> Convention:
        """Return the axes' convention, or a cut's own where that would be false."""
        asked = CONVENTIONS[self.angles or path.along]
        return asked if isinstance(path, asked.kind) else CONVENTIONS[path.along]

    def points(self, curve: Curve) -> tuple[Floats, Floats]:
        x, y = self.traced(curve, curve.x, curve.values)
        if curve.trace.path:
            x, y = circle.outline(x, y)
        if period := QUANTITIES[curve.quantity].period:
            # No stroke may cross a wrap.
            return circle.with_breaks(x, y, np.abs(np.diff(y)) > period / 2)
        return x, y

    def traced(self, curve: Curve, x: Floats, y: Floats) -> tuple[Floats, Floats]:
        if not (path := curve.trace.path):
            return x, y
        x = self._convention(path).on_axis(x)
        x = x if self._start is None else circle.wrap(x, self._start)
        x, first = np.unique(x, return_index=True)
        return x, y[first]

    def positions(self, path: Path, degrees: Floats) -> Floats:
        within = circle.wrap(degrees, -180 if isinstance(path, Plane) else 0)
        x: Floats = self._convention(path).on_axis(within)
        return x if self._start is None else circle.wrap(x, self._start)

    def samples(self, line: Line2D) -> tuple[Path, Floats, Floats]:
        convention = CONVENTIONS[self.angles or "phi"]
        x, levels = np.asarray(line.get_xydata()).T
        return convention.kind(90), convention.on_axis(x), levels  # its own inverse

    def angle_shown(self, path: Path, degrees: float) -> float:
        x = float(self.positions(path, np.array(degrees)))
        return round(folded(x) if self._convention(path).name == "Elevation" else x, 6)

    def beam_outline(self, path: Path, edges: tuple[float, float], level: float) -> Any:
        x = self.positions(path, np.linspace(*edges, 50))
        return circle.with_breaks(x, np.full(len(x), level), np.abs(np.diff(x)) > 180)

    def use_angles(self, name: str) -> None:
        ours = {line: e for line, e in self.entries.items() if self.drawn_curve(line)}
        others = [one for one in self.ax.lines if one not in ours and is_named(one)]
        if others and self.angles not in (None, name):
            warn(
                f"angles={name!r} moves the patterns, but not the line "
                f"{others[0].get_label()!r}; give angles in the first call"
            )
        is_change = self.angles != name
        super().use_angles(name)
        if is_change:
            self._centre([entry.curve for entry in ours.values()])
        name_elevations(self.ax.xaxis, name == "elevation")
        for line, entry in ours.items():
            self.place(line, entry)
        if ours:
            self.ax.relim()

    def accompany(self, line: Line2D, curve: Curve) -> list[Artist]:
        ax = self.ax
        if np.isinf(curve.values).any() and line.get_transform() == ax.transData:
            line.set_transform(_Finite() + ax.transData)
        if (
            curve.counted is not None
            and not curve.counted.all()
            and len(self.curves) == 1
        ):
            x, left_out = self.points(
                replace(curve, values=(~curve.counted).astype(float))
            )
            style: dict[str, Any] = {
                "color": "0.5",
                "alpha": 0.15,
                "lw": 0,
                "transform": ax.get_xaxis_transform(),
            }
            return [ax.fill_between(x, 0, left_out, step="mid", **style)]
        if (guide := QUANTITIES[curve.quantity].guide) is None:
            return super().accompany(line, curve)
        if all(one.get_label() != _GUIDE for one in ax.lines):
            style = {"color": mpl.rcParams["axes.edgecolor"], "ls": ":", "lw": 0.8}
            ax.axhline(guide, label=_GUIDE, zorder=1.9, **style)
        if not curve.good_band:
            return []
        low, high = (hertz / 1e6 for hertz in curve.good_band)
        limit = f"{guide:g} dB" if curve.unit else f"{guide:g}:1"
        label = typeset(f"Within {limit}: {_edges(low, high)} MHz")
        # Several would overprint, so each is then a strip along the bottom.
        lines = list(self.entries)
        heights = (
            (0, 1) if len(lines) == 1 else np.add(lines.index(line), (0, 1)) * _STRIP
        )
        colour = to_rgba(line.get_color(), 0.15 if len(lines) == 1 else 0.5)
        return [ax.axvspan(low, high, *heights, facecolor=colour, lw=0, label=label)]

    def legend_entries(self) -> dict[Artist, str]:
        # Among several lines, a band is known by its colour.
        entries = self.entries.values()
        bands = [one for e in entries for one in e.companions if len(entries) > 1]
        return {k: v for k, v in super().legend_entries().items() if k not in bands}

    def draw(
        self, call: Call, fmt: str, kwargs: dict[str, Any], angles: str | None = None
    ) -> list[Line2D]:
        lines, axis = super().draw(call, fmt, kwargs, angles), self.ax.yaxis
        for line, entry in self.entries.items():
            if entry.curve.good_band and line not in lines:  # now one among several
                entry.drop_companions()
                entry.companions = self.accompany(line, entry.curve)
        period, *others = {QUANTITIES[curve.quantity].period for curve in self.curves}
        if period and not others:
            axis.set_major_locator(MultipleLocator(period / 4))
        elif (
            isinstance(axis.get_major_locator(), MaxNLocator | MultipleLocator)
            and others
        ):
            axis.set_major_locator(MaxNLocator("auto", steps=[1, 2, 5, 10]))
        elif isinstance(axis.get_major_locator(), MaxNLocator):
            self.ax.locator_params(axis="y", steps=[1, 2, 5, 10])
        self._set_limits()
        return lines

    def set_source(self, line: Line2D, source: Any, changes: dict[str, Any]) -> None:
        before = self.angles
        super().set_source(line, source, changes)
        if self.angles != before:
            self._centre(self.curves)
            self.place(line, self.entries[line])
            self.refresh()
        x, (low, high) = np.asarray(line.get_xdata()), sorted(self.ax.get_xlim())
        is_other = "quantity" in changes or not ((x >= low) & (x <= high)).any()
        self.ax.relim()
        self.ax.autoscale_view(scaley=is_other)
        if is_other:
            self._set_limits()

    def _set_limits(self) -> None:
        """Set a range that no null blows up, unless the user has set one."""
        groups: dict[str, list[Curve]] = {}
        for curve in self.curves:
            groups.setdefault(curve.quantity, []).append(curve)
        ranges = list(map(_range, groups.values()))
        if self.ax.get_autoscaley_on():
            if not any(ranges):
                return
            self.owned.claim("ylim")
        for index, group in enumerate(groups.values()):
            values = quantities.finite([curve.values for curve in group])
            pad = 0.05 * (np.ptp(values) or 1) if len(values) else 0
            ranges[index] = ranges[index] or (*(values - pad), *(values + pad))
        if len(ends := quantities.finite(ranges)):
            self.owned.renew("ylim", (ends.min(), ends.max()))

    def finish(self) -> None:
        self.owned.claim(
            *(key for key in ("xlabel", "ylabel") if not self.owned.get(key))
        )
        if layout.twins(self.ax)[0] is self.ax:  # two grids would not agree
            self.ax.grid(True)
        super().finish()

    def refresh(self) -> None:
        super().refresh()
        if self.curves and self.is_finished:
            self.owned.renew("xlabel", typeset(self.xlabel()))
            self.owned.renew("ylabel", typeset(self.ylabel()))

    def xlabel(self) -> str:
        names = (
            f"{self._convention(path).name} (°)"
            if (path := curve.trace.path)
            else wording.across(curve, self.curves)
            for curve in self.curves
        )
        return " or ".join(dict.fromkeys(names))

    def ylabel(self) -> str:
        return wording.heading(self.curves)


def _range(curves: list[Curve]) -> tuple[float, ...]:
    """Return the limits for one quantity, or none where matplotlib's own will do."""
    quantity, arrays = curves[0].quantity, [curve.values for curve in curves]
    arrays += [one for curve in curves if curve.band for one in curve.extremes]
    arrays += [one for curve in curves if curve.mask for one in limits_along(curve)[1:]]
    values = quantities.finite(arrays)
    if quantity == "coverage":
        return 0, 101
    if quantity == "difference":
        counted = quantities.finite([curve.values[curve.counted] for curve in curves])
        reach = 1.3 * np.abs(counted).max(initial=_LEAST_DIFFERENCE_DB)
        return -reach, reach
    if quantity not in (*OF_FIELD, "swr") and not asked_range(curves):
        return ()
    low, high = quantities.limits(quantity, arrays)
    if quantity not in LEVELS:
        return low, high
    if asked_range(curves):
        low = floor_under(high, curves)
    elif len(values):
        is_sweep = not any(curve.trace.path for curve in curves)
        if is_sweep and np.ptp(values) <= 1.5 * quantities.RANGE_DB:
            return ()
        lowest = -quantities.rounded_up(-values.min())
        low = min(low, max(floor_under(high, curves), lowest))
    is_at_frame = high - values.max(initial=low) < 0.5
    return low, high + is_at_frame * (high - low) / 40


def _edges(low: float, high: float) -> str:
    """Return a band's edges, with as many digits as tell them apart."""
    digits = max(4, int(np.log10(high / max(high - low, 1e-6 * high))) + 3)
    return "–".join(f"{float(f'{edge:.{digits}g}'):.12g}" for edge in (low, high))
