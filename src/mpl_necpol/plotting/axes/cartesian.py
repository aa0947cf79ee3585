"""What the Cartesian and the sweep view share: lines and limits on ordinary axes."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.artist import Artist
from matplotlib.axis import Axis
from matplotlib.lines import Line2D
from matplotlib.ticker import AutoLocator, MaxNLocator, MultipleLocator
from matplotlib.transforms import Transform

from ...errors import warn
from ...model.arrays import Floats
from ...model.farfield import level
from ...model.geometry import circle
from ...model.geometry.directions import Path, Plane
from ...model.metrics.lobes import BEAM_EDGE_DB
from ...selection.tables import peak_db
from ..compat import FAR_DB
from ..core import labels, quantities, styles
from ..core.angles import CONVENTIONS, Convention, convention
from ..core.curves import Curve, asked_range, floor_under, top_over
from ..core.finish import AS_USUAL, Finish
from ..core.lines import LineScene, is_named
from ..core.masks import limits_along
from ..core.set_source import Call
from ..core.text import typeset
from . import bands
from .ticks import DegreeLocator, name_angles, named_angle, set_default_locator


class _Finite(Transform):
    """Lets a line run off the axes towards an infinite value, and not just end."""

    input_dims = output_dims = 2
    is_separable = True

    def transform_non_affine(self, values: Any) -> Any:
        return np.nan_to_num(values, nan=np.nan, posinf=FAR_DB, neginf=-FAR_DB)


class RectangularScene(LineScene):
    """Cuts against degrees, or sweeps against frequency."""

    side_ems = 5
    # Where the turn of angles begins, if the usual place would split the beam.
    _start: float | None = None
    _follows = False
    # In a grid, the curves of all the panels, which have one x axis.
    _among: Sequence[Curve] = ()

    def convert_units(
        self, curves: Sequence[Curve], angles: str | None = None
    ) -> list[Curve]:
        is_first, curves = not self.ax.has_data(), super().convert_units(curves, angles)
        if is_first and not self._follows:
            self._centre(curves)
        return curves

    def follow(self, other: "RectangularScene") -> None:
        """Lay angles out as another scene does."""
        self.north.give(other.north.axis)
        self.use_angles(other.angles or "phi")
        self._start, self._follows = other._start, True

    def _centre(self, curves: Sequence[Curve]) -> None:
        """Move the seam by half a turn, if the strongest beam straddles it."""
        self._start = None
        cuts = [
            (curve.trace.path, curve)
            for curve in self._among or curves
            if curve.trace.path and not curve.band
        ]
        if not cuts:
            return
        path, curve = max(cuts, key=lambda cut: peak_db(level(cut[1].data)))
        gain = level(curve.data)
        x = self._convention(path).on_axis(curve.x)
        beam = x[gain >= peak_db(gain) - BEAM_EDGE_DB]
        seam = {"theta": -180, "elevation": -90}.get(self.angles or "", 0)
        start = seam - 180 if seam == 0 else seam + 180
        if circle.straddles_seam(beam, start):
            self._start = start

    def _convention(self, path: Path) -> Convention:
        """Return the axes' convention, or a cut's own where that would be false."""
        asked = convention(self.angles or path.along, self._shown_north)
        return asked if isinstance(path, asked.kind) else CONVENTIONS[path.along]

    def points(self, curve: Curve) -> tuple[Floats, Floats]:
        x, y = self.to_axes_xy(curve, curve.x, curve.values)
        if curve.trace.path:
            x, y = circle.outline(x, y)
        if period := curve.traits.period:
            # No stroke may cross a wrap.
            return circle.with_breaks(x, y, np.abs(np.diff(y)) > period / 2)
        return x, y

    def to_axes_xy(self, curve: Curve, x: Floats, y: Floats) -> tuple[Floats, Floats]:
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
        shown = convention(self.angles or "phi", self._shown_north)
        x, levels = np.asarray(line.get_xydata()).T
        return shown.kind(90), shown.on_axis(x), levels  # its own inverse

    def angle_shown(self, path: Path, degrees: float) -> float:
        x = float(self.positions(path, np.array(degrees)))
        is_true = self._convention(path) is not CONVENTIONS[path.along]
        return round(named_angle(self.angles, x) if is_true else x, 6)

    def beam_outline(self, path: Path, edges: tuple[float, float], level: float) -> Any:
        x = self.positions(path, np.linspace(*edges, 50))
        return circle.with_breaks(x, np.full(len(x), level), np.abs(np.diff(x)) > 180)

    def use_angles(self, name: str) -> None:
        ours = {line: e for line, e in self.entries.items() if self.drawn_curve(line)}
        others = [line for line in self.ax.lines if line not in ours and is_named(line)]
        if others and self.angles not in (None, name):
            warn(
                f"angles={name!r} moves the patterns, but not the line "
                f"{others[0].get_label()!r}; give angles in the first call"
            )
        is_change = (self.angles, self._shown_north) != (name, self.north.axis)
        super().use_angles(name)
        if is_change:
            self._centre([entry.curve for entry in ours.values()])
        name_angles(self.ax.xaxis, name)
        for line, entry in ours.items():
            self.place(line, entry)
        if ours:
            self.ax.relim()

    def add_bands(self, line: Line2D, curve: Curve) -> list[Artist]:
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
                "color": styles.tint("0.5", 0.15, ax),
                "zorder": styles.BAND_ZORDER,
                "lw": 0,
                "transform": ax.get_xaxis_transform(),
            }
            return [ax.fill_between(x, 0, left_out, step="mid", **style)]
        if curve.guide is not None:
            bands.add_guide(ax, curve.guide)
        if not curve.good_bands or len(curve.x) < 2:
            return super().add_bands(line, curve)
        lines = list(self.entries)
        return bands.shade(ax, curve, line.get_color(), lines.index(line), len(lines))

    def legend_entries(self) -> dict[Artist, str]:
        # Among several lines, a band is known by its colour.
        entries = self.entries.values()
        shaded = [band for e in entries for band in e.companions if len(entries) > 1]
        return {k: v for k, v in super().legend_entries().items() if k not in shaded}

    def draw(
        self, call: Call, fmt: str, kwargs: dict[str, Any], angles: str | None = None
    ) -> list[Line2D]:
        if not self.curves:
            self._setup_axis(call.curves[0])
            self._among = call.among
        lines = super().draw(call, fmt, kwargs, angles)
        for line, entry in self.entries.items():
            if entry.curve.good_bands and line not in lines:  # now one among several
                entry.drop_companions()
                entry.companions = self.add_bands(line, entry.curve)
        self._set_y_ticks()
        self._set_limits()
        return lines

    def _setup_axis(self, curve: Curve) -> None:
        """Give x a first curve's ticks and margin, unless the user has set them."""
        ax, axis = self.ax, self.ax.xaxis
        if curve.trace.path:
            set_default_locator(axis, DegreeLocator())
            if ax.margins()[0] == mpl.rcParams["axes.xmargin"]:  # type: ignore[index]
                ax.set_xmargin(0)
        elif not curve.traits.is_against_gain and ax.get_xscale() == "linear":
            _use_round_steps(axis)
            if axis.isDefault_majfmt:
                ax.ticklabel_format(axis="x", useOffset=False, scilimits=(-4, 9))

    def _set_y_ticks(self) -> None:
        axis = self.ax.yaxis
        period, *others = {curve.traits.period for curve in self.curves}
        if period and not others:
            set_default_locator(axis, MultipleLocator(period / 4))
            return
        if isinstance(axis.get_major_locator(), MultipleLocator):
            set_default_locator(axis, AutoLocator())
        _use_round_steps(axis)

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
        ax, groups = self.ax, dict[str, list[Curve]]()
        x_limits, y_limits = self.limits("x"), self.limits("y")
        for curve in (c for scene in self.sharing("y") for c in scene.curves):
            groups.setdefault(curve.quantity, []).append(curve)
        if against_gain := [g for g in groups.values() if g[0].traits.is_against_gain]:
            if gains := _gain_range(against_gain[0]):
                x_limits.update(*gains[:: -1 if ax.xaxis_inverted() else 1])
        elif not ax.get_autoscalex_on():
            boxes = [scene.ax.dataLim.intervalx for scene in self.sharing("x")]
            if ends := _padded(boxes, ax.margins()[0]):  # type: ignore[index]
                x_limits.update(*ends)
        ranges = list(map(_range, groups.values()))
        if ax.get_autoscaley_on() and not any(ranges):
            return
        for index, group in enumerate(groups.values()):
            ranges[index] = ranges[index] or _padded([c.values for c in group], 0.05)
        if extent := _padded(ranges, 0):
            y_limits.update(*extent[:: -1 if ax.yaxis_inverted() else 1])

    def finish(self, given: Finish = AS_USUAL) -> None:
        if not self.is_finished:
            unset = (key for key in ("xlabel", "ylabel") if not self.auto.get(key))
            self.auto.track(*unset)
        super().finish(given)

    def refresh(self) -> None:
        super().refresh()
        if self.curves and self.is_finished:
            self.auto.update("xlabel", typeset(self.xlabel()))
            self.auto.update("ylabel", typeset(self.ylabel()))

    def xlabel(self) -> str:
        names = (
            f"{self._convention(path).name} (°)"
            if (path := curve.trace.path)
            else labels.x_label(curve, self.curves)
            for curve in self.curves
        )
        return " or ".join(dict.fromkeys(names))

    def ylabel(self) -> str:
        return labels.scale_label(self.curves, self.lost_zero())


def _use_round_steps(axis: Axis) -> None:
    locator = axis.get_major_locator()
    if axis.isDefault_majloc and isinstance(locator, MaxNLocator):
        locator.set_params(steps=[1, 2, 5, 10])


def _padded(arrays: Sequence[Any], margin: float) -> tuple[float, ...]:
    """Return the range of some values with a margin, or nothing if none is finite."""
    if not len(values := quantities.finite(arrays)):
        return ()
    pad = margin * (np.ptp(values) or 1)
    return values.min() - pad, values.max() + pad


def _gain_range(curves: list[Curve]) -> tuple[float, ...]:
    """Return the limits of the gain against which some coverages are drawn."""
    if not len(gains := quantities.finite([curve.x for curve in curves])):
        return ()
    top = top_over(gains.max() + 1e-6, curves)
    low = floor_under(top, curves)
    if not asked_range(curves):
        low = max(low, -quantities.rounded_up(1e-6 - gains.min()))
    return low, top


def _range(curves: list[Curve]) -> tuple[float, ...]:
    """Return the limits for one quantity, or none where matplotlib's own will do."""
    traits = curves[0].traits
    arrays = [c.values if c.counted is None else c.values[c.counted] for c in curves]
    arrays += [edge for curve in curves if curve.band for edge in curve.extremes]
    arrays += [
        limit for curve in curves if curve.mask for limit in limits_along(curve)[1:]
    ]
    if not (traits.limits or asked_range(curves)):
        return ()
    low, high = (traits.limits or quantities.level_limits)(arrays)
    if not traits.is_level:
        asked = [1.1 * curve.limit for curve in curves if curve.limit]
        return min([low, *asked]), max([high, *asked])
    values = quantities.finite(arrays)
    if asked_range(curves):
        high = top_over(values.max(), curves) if len(values) else high
        low = floor_under(high, curves)
    elif len(values):
        is_sweep = not any(curve.trace.path for curve in curves)
        if is_sweep and np.ptp(values) <= 1.5 * quantities.RANGE_DB:
            return ()
        lowest = -quantities.rounded_up(-values.min())
        low = min(low, max(floor_under(high, curves), lowest))
    is_at_frame = high - values.max(initial=low) < 0.5
    return low, high + is_at_frame * (high - low) / 40
