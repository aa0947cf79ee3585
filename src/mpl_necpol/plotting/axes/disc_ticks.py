"""A disc's measures on the page, its angle ticks, and where all its labels stand."""

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import matplotlib as mpl
import numpy as np
from matplotlib.lines import Line2D
from matplotlib.text import Text
from matplotlib.ticker import FixedLocator, Formatter, Locator
from matplotlib.transforms import Affine2D, Bbox, IdentityTransform

from ..core.layout import to_points
from ..core.text import number, text_width

if TYPE_CHECKING:
    from .disc import DiscAxes

# Stock angle labels are centred this much beyond their pad. Ours are aligned instead.
STOCK_EXTRA_PAD = 7
# Room that a label needs in a column.
STACKED_EMS = 1.08
_STEPS_DEG = (0.1, 0.2, 0.5, 1, 2, 5, 10, 15, 30, 45, 90)
_MOST_STEPS = {True: 12, False: 8}
_LEAST_ARC_EMS = 2.9
_TICK_EMS, _GAP_EMS, _RULER_GAP_EMS = 0.35, 0.3, 0.5
_DETOUR_EMS = 0.4 * np.array([0, *(k * sign for k in range(1, 12) for sign in (-1, 1))])
# On a narrow disc, how far from the vertical the labels of the diagonals stand.
_NARROW_SLANT = math.radians(40)
_GROUND = "_ring label ground"


def is_full(ax: "DiscAxes") -> bool:
    """Return whether the axes shows a whole turn."""
    low, high = ax.get_xlim()
    return bool(abs(high - low) >= 2 * np.pi - 1e-12)


def is_level_half(ax: "DiscAxes") -> bool:
    """Return whether the axes shows half a turn, on a level edge."""
    low, high = ax.get_xlim()
    is_half = abs(abs(high - low) - np.pi) < 1e-9
    return bool(is_half and abs(np.sin(on_page(ax, low))) < 1e-9)


def on_page(ax: "DiscAxes", radians: Any) -> Any:
    """Return data angles as the page has them: anticlockwise from the right."""
    return np.asarray(radians) * ax.get_theta_direction() + ax.get_theta_offset()


def centre_and_radius(ax: Any) -> tuple[Any, float]:
    """Return the disc's centre and radius, in pixels."""
    centre, edge = (ax.transWedge + ax.transAxes).transform([(0.5, 0.5), (1, 1)])
    return centre, float(min(edge - centre))


def first_tick(axis: Any) -> Any:
    """Return the tick whose style the others have."""
    return axis.get_major_ticks(1)[0]


def radius_in_ems(axis: Any) -> float:
    """Return the disc's radius, in sizes of an axis's tick labels."""
    size = first_tick(axis).label1.get_fontsize()
    return float(to_points(axis.axes, centre_and_radius(axis.axes)[1]) / size)


def wedge_box(ax: "DiscAxes") -> Bbox:
    """Return the part of the unit square that the visible wedge of its disc needs."""
    low, high = sorted(on_page(ax, ax.get_xlim()))
    if is_full(ax) or low == high:
        return Bbox.unit()
    quarters = np.arange(np.ceil(low / (np.pi / 2)), high / (np.pi / 2)) * np.pi / 2
    points = np.r_[0, np.exp(1j * np.r_[low, high, quarters])] / 2 + (0.5 + 0.5j)
    x, y = points.real, points.imag
    return Bbox.from_extents(x.min(), y.min(), x.max(), y.max())


class SpokeLocator(Locator):
    """Round angles, as many as have room for their labels."""

    axis: Any

    def __call__(self) -> Any:
        low, high = sorted(np.degrees(self.axis.get_view_interval()))
        full = is_full(self.axis.axes)
        radius = max(radius_in_ems(self.axis), 1)
        least = max(
            (high - low) / _MOST_STEPS[full], np.degrees(_LEAST_ARC_EMS / radius)
        )
        if self.axis.axes._labels.has_bare_sides:
            least = max(least, 45)
        step = next((step for step in _STEPS_DEG if step >= least - 1e-9), 90)
        last = high / step + (-1e-9 if full else 1e-9)
        return np.radians(np.arange(np.ceil(low / step - 1e-9), last) * step)


class TurningLocator(FixedLocator):
    """The user's angles, each turned into the view, which so need not be widened."""

    axis: Any
    locs: Any

    def __call__(self) -> Any:
        low, high = sorted(self.axis.get_view_interval())
        angles = np.asarray(self.locs, float)
        turned = (angles - low + 1e-12) % (2 * np.pi) + low - 1e-12
        return np.where((angles >= low) & (angles <= high + 1e-12), angles, turned)


class AngleFormatter(Formatter):
    """Degrees in a convention. A direction that is ticked twice is named once."""

    axis: Any

    def __init__(self, convention: str) -> None:
        self.convention = convention

    def __call__(self, x: float, pos: int | None = None) -> str:
        return f"{number(self.axis.axes._degrees_shown(self.convention, x))}°"

    def format_ticks(self, values: Sequence[float]) -> list[str]:
        places = list(np.round(np.degrees(values), 6) % 360)
        names, locator = map(self, values), self.axis and self.axis.get_major_locator()
        if isinstance(locator, TurningLocator) and self.convention == "phi":
            given = np.round(np.degrees(locator.locs), 6)
            if len(given) == len(values) and (given < 0).any():
                names = map("{}°".format, map(number, given))
        if self.axis and self.axis.axes._labels.has_bare_sides:
            is_aside = np.abs(np.cos(on_page(self.axis.axes, values))) > 0.8
            names = map(str, np.where(is_aside, "", list(names)))
        return [
            name if places.index(place) == index else ""
            for index, (name, place) in enumerate(zip(names, places, strict=True))
        ]


class Margins(NamedTuple):
    """Points around an axes."""

    left: float
    bottom: float
    right: float
    top: float


def _tick_pad(tick: Any) -> float:
    """Return the points between an axis and a tick's label."""
    return float(tick.get_pad() + tick.get_tick_padding())


def _direction(radians: float | None) -> tuple[int, int]:
    """Return a direction on the page as −1, 0 or 1 along x and y; zeros for none."""
    x, y = (0, 0) if radians is None else (math.cos(radians), math.sin(radians))
    return (x > 0.2) - (x < -0.2), (y > 0.2) - (y < -0.2)


def _align(label: Text, direction: float | None) -> None:
    """Put a label on one side of its anchor or, with no direction, centre it."""
    x, y = _direction(direction)
    label.set_horizontalalignment(("center", "left", "right")[x])
    label.set_verticalalignment(("center_baseline", "bottom", "top")[y])


def _names(axis: Any) -> dict[float, str]:
    """Return the labels that an axis shows, by their places."""
    if not (axis.axes.axison and axis.get_visible()):
        return {}
    if not first_tick(axis).label1.get_visible():
        return {}
    low, high = sorted(axis.get_view_interval())
    places = axis.get_majorticklocs()
    pairs = zip(places, axis.get_major_formatter().format_ticks(places), strict=True)
    return {at: name for at, name in pairs if name and low - 1e-9 <= at <= high + 1e-9}


def _widest(axis: Any, names: list[str]) -> float:
    font = first_tick(axis).label1.get_fontproperties()
    return max(text_width(name, font) for name in names)


class Labels:
    """Where a disc's labels stand.

    No place inside a disc is safe from a curve, so the rings are named outside it: on
    a ruler beside a whole disc, and along the edge of a wedge. Only an angle from the
    user brings their labels in.
    """

    def __init__(self, ax: "DiscAxes") -> None:
        self._ax = ax
        self.is_pinned = False
        # Whether a whole disc leaves out the angle labels at its sides, to save width.
        self.is_narrow = False
        # A ring's label goes to its angle, then to the page, and is moved from there.
        self.turn, self.shift = Affine2D(), Affine2D()
        # Points from the disc to its frame, and what moves that and the angle labels.
        self.stand_off, self.outset = 0.0, Affine2D()
        self.ruler = Line2D([], [], transform=IdentityTransform(), clip_on=False)
        # The levels whose labels stand over their ticks, and under them.
        self._heading: float | None = None
        self._hanging: float | None = None
        # For a label that has no room in the row, the radians along its ring to some.
        self._detours: dict[float, float] = {}
        self._side: float | None = math.pi

    def clear(self) -> None:
        self.is_pinned, self.is_narrow, self._side = False, False, math.pi
        self.ruler.set_figure(self._ax.figure)
        # Some styles have a white frame, or none, so it takes the look of ticks.
        width = mpl.rcParams["ytick.major.width"] or mpl.rcParams["grid.linewidth"]
        self.ruler.set(color=mpl.rcParams["ytick.color"], lw=width, linestyle="-")
        self.ruler.set(marker="none", solid_joinstyle="miter", snap=True)

    @property
    def has_ruler(self) -> bool:
        return is_full(self._ax) and not self.is_pinned

    @property
    def has_bare_sides(self) -> bool:
        return self.is_narrow and is_full(self._ax)

    def is_repeated(self) -> bool:
        """Return whether a disc further left in its row has the ruler for both."""
        own = self._ax.get_position(original=True)

        def is_before(ax: Any) -> bool:
            place = ax.get_position(original=True)
            is_level = np.allclose(place.intervaly, own.intervaly, atol=own.height / 20)
            is_shown = ax.get_visible() and ax.axison and ax in self._ax.figure.axes
            return bool(
                place.x0 < own.x0
                and is_level
                and is_shown
                and ax.name == self._ax.name
                and ax._labels.has_ruler
            )

        sharing = self._ax.get_shared_y_axes().get_siblings(self._ax)
        others = (ax for ax in sharing if ax is not self._ax)
        return self.has_ruler and any(map(is_before, others))

    def row(self) -> tuple[float, float | None]:
        """Return the ring labels' data angle, and the side that they hang to, if any.

        Both are in radians, and the side is a direction on the page.
        """
        ax, pinned = self._ax, math.radians(self._ax.get_rlabel_position())
        sense = ax.get_theta_direction()
        if self.has_ruler:
            return (math.pi / 2 - ax.get_theta_offset()) * sense, math.pi
        if is_full(ax):
            return pinned, None
        low, high = sorted(ax.get_xlim())
        past_middle = math.remainder(pinned - (low + high) / 2, math.tau)
        if self.is_pinned and abs(past_middle) < (high - low) / 2 - 1e-9:
            return pinned, None
        edge, out = (high, 1) if self.is_pinned and past_middle > 0 else (low, -1)
        return edge, float(on_page(ax, edge + out * math.pi / 2))

    def _angle_reach(self) -> tuple[float, float]:
        """Return how far angle labels reach past the frame: sideways, and up."""
        axis = self._ax.xaxis
        tick = first_tick(axis)
        is_own = isinstance(axis.get_major_formatter(), AngleFormatter)
        names = [] if is_own else list(_names(axis).values())
        if not (self._ax.axison and tick.label1.get_visible() and (is_own or names)):
            return self.stand_off, self.stand_off
        pad = _tick_pad(tick) + STOCK_EXTRA_PAD + self.stand_off
        em = tick.label1.get_fontsize()
        if is_own and self.has_bare_sides:
            radius = radius_in_ems(axis) * em
            past = (radius + pad) * math.sin(_NARROW_SLANT) + 2.4 * em - radius
            return max(past, self.stand_off), pad + em
        return pad + _widest(axis, ["−90°", *names]), pad + em

    def reach(self) -> Margins:
        """Return how far all labels reach past the frame.

        It is from their fonts: to measure them costs as much as a draw.
        """
        (side, up), axis = self._angle_reach(), self._ax.yaxis
        left, tick = side, first_tick(axis)
        em = tick.label1.get_fontsize()
        if self.row()[1] is not None and (names := list(_names(axis).values())):
            pad = _tick_pad(tick)
            up = max(up, pad + em)
            if self.has_ruler:
                plain = [name for name in names if " " not in name]
                column = max(_widest(axis, ["−00", *plain]), _widest(axis, names) / 2)
                left += (_RULER_GAP_EMS + _TICK_EMS + _GAP_EMS) * em + column
            else:
                is_level = abs(math.cos(self.row()[1] or 0)) < 0.2
                wide = _widest(axis, names)
                left = side = max(side, wide / 2 if is_level else pad + wide)
        return Margins(left, up, side, up)

    def arrange(self) -> None:
        """Bring the ruler and the row of ring labels to where the disc now is."""
        ax, (angle, self._side) = self._ax, self.row()
        tick, pixels = first_tick(ax.yaxis), ax.figure.dpi / 72
        names = _names(ax.yaxis) if self.has_ruler else {}
        centre, radius = centre_and_radius(ax)
        self.outset.clear().translate(*-centre)
        self.outset.scale(1 + self.stand_off * pixels / max(radius, 1)).translate(
            *centre
        )
        self.turn.clear().translate(angle, 0)
        self.shift.clear()
        self.ruler.set_visible(bool(names))
        self._heading, self._hanging, self._detours = None, None, {}
        if names:
            self._rule(angle, names, tick.label1.get_fontsize() * pixels)
        elif self._side is not None:
            pad = _tick_pad(tick) * pixels
            self.shift.translate(pad * math.cos(self._side), pad * math.sin(self._side))
        if not self.has_ruler and (self.is_pinned or is_level_half(ax)):
            self._separate(angle, tick.label1.get_fontsize() * pixels)

    def _separate(self, angle: float, em: float) -> None:
        """Move each label that would touch another along its ring."""
        ax, taken = self._ax, list[Bbox]()
        centre, _ = centre_and_radius(ax)
        is_on_half = self._side is not None and is_level_half(ax)
        names = sorted(_names(ax.yaxis).items(), reverse=True)
        # The first ones keep their places. Even rings keep their row on a half disc.
        if not is_on_half:
            names[1:] = names[:0:-1]
        elif hasattr(ax, "get_rscale") and ax.get_rscale() == "db":
            names.reverse()
        for level, name in names:
            width = _widest(ax.yaxis, [name]) * ax.figure.dpi / 72
            half = np.array([width + 0.99 * _GAP_EMS * em, STACKED_EMS * em]) / 2
            radius = np.hypot(*ax.transData.transform((angle, level)) - centre)
            # A half disc has a second edge. Elsewhere, the nearest free place will do.
            steps = _DETOUR_EMS * em / max(radius, em)
            detours = np.array([0, math.pi]) if is_on_half else steps
            places = ax.transData.transform([(angle + turn, level) for turn in detours])
            places += half * _direction(self._side_of(level))
            boxes = [Bbox([place - half, place + half]) for place in places]
            best = np.argmin([box.count_overlaps(taken) for box in boxes])
            self._detours[level] = detours[best]
            taken.append(boxes[best])

    def _side_of(self, level: float) -> float | None:
        """Return the direction on the page in which a ring's label hangs, if any."""
        if level == self._heading:
            return math.pi / 2
        if level == self._hanging:
            return 1.25 * math.pi
        if self._side is None and math.isclose(level, self._ax.get_ylim()[1]):
            # The outermost stays inside the frame, away from the angle labels.
            return float(on_page(self._ax, self.row()[0])) + math.pi
        return self._side

    def _rule(self, angle: float, names: dict[float, str], em: float) -> None:
        """Lay the ruler left of the angle labels, with a tick level with each ring."""
        ax = self._ax
        (centre, foot), radius = centre_and_radius(ax)
        aside = radius + self._angle_reach()[0] * ax.figure.dpi / 72
        aside += _RULER_GAP_EMS * em
        self.shift.translate(-aside - (_TICK_EMS + _GAP_EMS) * em, 0)
        heights = ax.transData.transform([(angle, level) for level in names])[:, 1]
        innermost, outermost = (list(names)[i] for i in heights.argsort()[[0, -1]])
        is_tight = np.diff(np.sort(heights)) < STACKED_EMS * em
        # With its unit, the outermost label is too wide for the column, and heads it.
        if " " in names[outermost] or is_tight[-1:].any():
            self._heading = outermost
        if is_tight[:1].any():
            self._hanging = innermost
        top = foot + radius if self._heading is None else heights.max()
        x, tip = centre - aside, centre - aside - _TICK_EMS * em
        ticks = [[(np.nan, np.nan), (tip, y), (x, y)] for y in heights]
        self.ruler.set_data(*np.concatenate([[(x, heights.min()), (x, top)], *ticks]).T)

    def place_ring_label(self, tick: Any) -> None:
        ax, label, level = self._ax, tick.label1, tick.get_loc()
        is_inside = self._side is None
        _align(label, self._side_of(level))
        label.set_x(self._detours.get(level, 0))
        if level == self._heading and self.has_bare_sides:
            # The ruler is so close that its heading must clear the next angle label.
            centre, radius = centre_and_radius(ax)
            em = label.get_fontsize() * ax.figure.dpi / 72
            height = radius * math.cos(_NARROW_SLANT) + 1.6 * em
            place = centre[0], centre[1] + max(height, radius)
            label.set_y(ax.transData.inverted().transform(place)[1])
        # A ground keeps the ring out of a label's sign, but must cover no data.
        is_safe = is_inside and ax.yaxis.zorder < Line2D.zorder and not ax.patches
        if is_safe and label.get_bbox_patch() is None:
            label.set_bbox({"boxstyle": "round,pad=0.05", "linewidth": 0})
            label.get_bbox_patch().set_label(_GROUND)
        if (ground := label.get_bbox_patch()) and ground.get_label() == _GROUND:
            ground.set(facecolor=ax.get_facecolor(), visible=is_safe)

    def place_angle_label(self, tick: Any) -> None:
        """Put an angle label wholly outside the frame, whatever its size."""
        ax, angle = self._ax, tick.get_loc()
        if not is_full(ax):
            # A label at a wedge's edge leans inwards, away from the ring labels there.
            low, high = sorted(ax.get_xlim())
            lean = (abs(angle - low) < 1e-9) * 1.0 - (abs(angle - high) < 1e-9)
            angle += math.radians(15) * lean
        if self.has_bare_sides:  # towards the top or the bottom, where there is room
            turn = np.sin(2 * on_page(ax, angle)) * ax.get_theta_direction()
            tick.label1.set_x(angle + (math.pi / 4 - _NARROW_SLANT) * turn)
        _align(tick.label1, float(on_page(ax, angle)))
