"""What the polar and the sky axes share: a disc or wedge that fits its place."""

import inspect
import math
from typing import TYPE_CHECKING, Any

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.legend import Legend
from matplotlib.projections.polar import PolarAxes
from matplotlib.ticker import FixedFormatter
from matplotlib.transforms import Affine2D, Bbox

from ...model.arrays import Floats
from ..compat import OpenPolarAxes
from ..core import layout
from ..core.angles import convention
from . import disc_ticks
from .disc_ticks import Labels, Margins

if TYPE_CHECKING:
    from ..core.scene import Scene

# The least share of its position that a disc keeps, whatever its text needs.
_LEAST_SHARE = 0.2
_EDGE_POINTS = 3
RULER_EMS = 2.5
_OF_CONSTRUCTOR = {
    "rect",
    *inspect.signature(Axes.__init__).parameters,
    *inspect.signature(PolarAxes.__init__).parameters,
} - {"rlabel_position", "yscale"}


class DiscFooter(layout.Footer):
    """The legend and notes of a disc, which makes room for them itself."""

    def has_room_below(self, ax: Axes) -> bool:
        return True

    def top(self) -> float:
        ax: Any = self.ax
        return float(ax.bbox.y0 - ax._margins.bottom * ax.figure.dpi / 72)


class DiscAxes(OpenPolarAxes):
    """Sizes the visible wedge so that its text fits, and lets ticks be set freely."""

    # Whether the user has set the angles shown, and from a negative one.
    _thetalim_is_users = _starts_below_zero = False

    @property
    def _scene(self) -> "Scene":
        """What the axes shows.

        Its module is imported here, at first use. It brings the model and the readers,
        for which ``import mpl_necpol`` should not wait.
        """
        raise NotImplementedError

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        self._stretch, self._labels = Affine2D(), Labels(self)
        # PolarAxes ends by clearing itself, which would wipe these.
        later = {k: kwargs.pop(k) for k in list(kwargs) if k not in _OF_CONSTRUCTOR}
        super().__init__(*args, **kwargs)
        self.set(**later)

    def clear(self) -> None:
        """Clear the axes."""
        super().clear()
        self._labels.clear()
        # Points that the labels pass the frame by, and that the disc stands back from
        # each side of its position. Both are renewed at each draw.
        self._margins, self._inset = Margins(0, 0, 0, 0), np.zeros((2, 2))
        self._is_laid_out = False
        frame = self.transWedge + self.transAxes + self._labels.outset  # type: ignore[attr-defined, unused-ignore]
        self.spines["polar"].set_transform(frame)
        self.patch.set_transform(self._stretch + self.transAxes)
        for axis in (self.xaxis, self.yaxis):
            axis.set_clip_path(self.patch)
        self._thetalim_is_users = self._starts_below_zero = False
        for edge in ("start", "end"):
            # Snapped each by itself, a half disc's two edges could miss each other.
            self.spines[edge].set_snap(False)
        self.xaxis.set_tick_params(
            pad=mpl.rcParams["xtick.major.pad"] - disc_ticks.STOCK_EXTRA_PAD
        )
        if self.xaxis.isDefault_majloc:
            self.xaxis.set_major_locator(disc_ticks.SpokeLocator())
            self.xaxis.set_major_formatter(disc_ticks.AngleFormatter("phi"))

    def get_children(self) -> list[Any]:
        """Return the artists that the axes holds."""
        return [*super().get_children(), self._labels.ruler]

    def get_xaxis_text1_transform(self, pad: float) -> Any:
        """Return the transform and the first alignment of the angle labels."""
        transform, *alignment = super().get_xaxis_text1_transform(pad)
        return transform + self._labels.outset, *alignment

    def get_yaxis_text1_transform(self, pad: float) -> Any:
        """Return the transform and the first alignment of the ring labels."""
        labels = self._labels
        return labels.turn + self.transData + labels.shift, "center", "center"

    def get_data_ratio(self) -> float:
        """Return the height of the visible wedge over its width."""
        return self._wedge_box.height / self._wedge_box.width

    def apply_aspect(self, position: Any = None) -> None:
        """Fit the visible wedge into the axes' place, above the legend and notes."""
        self._wedge_box.set(disc_ticks.wedge_box(self))
        # The stock patch is a circle in axes coordinates, which are no longer square.
        centre = (0.5 - self._wedge_box.y0) / self._wedge_box.height
        self._stretch.clear().translate(0, -centre)
        self._stretch.scale(1, 1 / self.get_data_ratio()).translate(0, centre)

        position = self.get_position(original=True) if position is None else position
        inset = self._inset * self.figure.dpi / 72 / self.figure.bbox.size
        most = (1 - _LEAST_SHARE) * position.size
        inset *= np.minimum(1, most / np.maximum(inset.sum(axis=0), 1e-12))
        super().apply_aspect(Bbox([position.p0 + inset[0], position.p1 - inset[1]]))

    def _label_margins(self) -> Margins:
        """Return how far the labels of the ticks and of the axes pass the frame."""
        left, bottom, right, top = self._labels.reach()
        under, aside = (
            axis.labelpad + 1.2 * float(axis.label.get_fontsize())
            if axis.label.get_text()
            else 0
            for axis in (self.xaxis, self.yaxis)
        )
        return Margins(left + aside, bottom + under, right, top)

    def _fits_itself(self) -> bool:
        """Return whether the disc makes room for its labels and title."""
        # One that was put somewhere by hand, and filled by hand, keeps its size.
        is_in_grid = self.get_subplotspec() is not None and self.get_in_layout()
        is_free = not self._is_laid_out and self.get_axes_locator() is None
        return is_free and (is_in_grid or self._scene.is_finished)

    def _text_margins(self, renderer: Any) -> Floats:
        """Return the points that all the text needs: (low, high) × (x, y)."""
        self._margins = left, bottom, right, self._title_lift = self._label_margins()
        bottom += layout.to_points(self, self._scene.footer.height(renderer))
        title = layout.to_points(self, self._title_overhang(renderer))
        return np.round([(left, bottom), (right, max(self._title_lift, title))], 3)

    def _fit_in_cell(self, renderer: Any) -> Floats:
        """Return how far to stand back so that text stays in the free space around."""
        own = self.get_position(original=True)
        discs = [ax for ax in self.figure.axes if isinstance(ax, DiscAxes)]
        places = {ax: ax.get_position(original=True) for ax in (*discs, self)}
        grid = [ax for ax in places if np.allclose(places[ax].size, own.size)]
        # Discs of one row stay level, and those of one grid alike, so each takes the
        # most text in its row and the least space in its grid.
        row = (ax for ax in grid if places[ax].y0 == own.y0)
        needed = np.max([ax._text_margins(renderer) for ax in row], axis=0)
        insets = np.maximum(needed + _EDGE_POINTS - _free_space(grid), 0)
        inset: Floats = insets[grid.index(self)]
        return inset + (insets.sum(axis=1).max(axis=0) - inset.sum(axis=0)) / 2  # type: ignore[no-any-return]

    def _row(self) -> list["DiscAxes"]:
        """Return the discs in the same row of a grid, itself among them."""

        def row(ax: Axes) -> object:
            spec = ax.get_subplotspec()
            return (spec.get_gridspec(), spec.rowspan) if spec else ax

        discs = (ax for ax in self.figure.axes if isinstance(ax, DiscAxes))
        return [self, *(ax for ax in discs if ax is not self and row(ax) == row(self))]

    def _arrange(self, renderer: Any) -> None:
        """Size the disc, and bring its frame and labels up to date."""
        if self._fits_itself():
            self._inset = self._fit_in_cell(renderer)
            if self.get_title("left") or self.get_title("right"):
                self.apply_aspect()  # on a smaller disc, ours may have to step over it
                self._inset = self._fit_in_cell(renderer)
        else:
            self._margins = self._label_margins()
            self._title_lift = self._margins.top
            # Discs of one row stay level, whichever has a legend or a note.
            footer = max(ax._scene.footer.height(renderer) for ax in self._row())
            self._inset = np.array([(0, layout.to_points(self, footer)), (0, 0)])
        locator: Any = self.get_axes_locator()
        self.apply_aspect(locator(self, renderer) if locator else None)
        self._update_frame()
        self._labels.arrange()

    def _trim_figure(self) -> None:
        """Take from a new figure the height that its only wedge leaves empty."""
        figure: Any = self.figure
        if layout.has_layout_engine(self):
            figure.get_layout_engine().execute(figure)
        else:
            figure.subplots_adjust(0, 0, 1, 1)
        self._arrange(None)
        spare = self.get_position(original=True).height - self.get_position().height
        inches = spare * figure.get_figheight() - self._inset[:, 1].sum() / 72
        figure.set_figheight(figure.get_figheight() - max(inches, 0))

    def draw(self, renderer: Any) -> None:
        """Draw the axes."""
        if self.get_visible():
            self._arrange(renderer)
            super().draw(renderer)

    def get_tightbbox(self, renderer: Any = None, *args: Any, **kwargs: Any) -> Any:
        """Return the box around the axes and all that it holds."""
        if not self.get_visible():
            return None
        # A layout engine that asks will make the room.
        self._is_laid_out |= bool(kwargs.get("for_layout_only"))
        self._arrange(renderer)
        if not kwargs.get("for_layout_only"):
            return super().get_tightbbox(renderer, *args, **kwargs)
        # A layout engine takes what overhangs the axes' place for its margins. A disc
        # may not fill its place yet, so report the overhang as it would be if it did.
        footer = self._scene.footer.artists()
        others = [a for a in self.get_default_bbox_extra_artists() if a not in footer]
        kwargs["bbox_extra_artists"] = others
        tight: Any = super().get_tightbbox(renderer, *args, **kwargs)
        place = layout.position_in_pixels(self)
        grown = Bbox(place.get_points() + tight.get_points() - self.bbox.get_points())
        return Bbox.union([grown, *(a.get_window_extent(renderer) for a in footer)])

    def legend(self, *args: Any, **kwargs: Any) -> Legend:
        """Place a legend as on any axes; but by default beneath the disc."""
        return self._scene.legend(*args, **kwargs)

    def set_rlabel_position(self, value: float) -> None:
        """Put the ring labels on their rings, at an angle in degrees.

        On a wedge, an angle that it doesn't hold means the nearer edge.
        """
        super().set_rlabel_position(value)
        self._labels.is_pinned = self.stale = True

    def set_rmin(self, rmin: float) -> None:
        """Set the radial limit at the centre."""
        self.set_ylim(bottom=rmin)

    def set_rmax(self, rmax: float) -> None:
        """Set the radial limit at the outer ring."""
        self.set_ylim(top=rmax)

    def set_xlim(self, *args: Any, **kwargs: Any) -> tuple[float, float]:
        """Set the angles shown, in radians. No later call changes them."""
        limits = super().set_xlim(*args, **kwargs)
        if kwargs.get("auto", False) is False:
            self._thetalim_is_users, self._starts_below_zero = True, limits[0] < 0
        return limits

    def _degrees_shown(self, name: str, radians: float, decimals: int = 6) -> float:
        """Return a data angle as a convention names it; φ as the user's limits do."""
        shown = convention(name, self._scene.north.axis)
        degrees = shown.on_disc(round(math.degrees(radians), decimals))
        sharing = self.get_shared_x_axes().get_siblings(self)
        if name == "phi" and any(
            getattr(ax, "_starts_below_zero", 0) for ax in sharing
        ):
            start = round(self.get_thetamin(), 6)
            degrees = (degrees - start) % 360 + start
        return float(round(degrees, decimals))

    def _set_automatic_thetalim(self, first: float, last: float) -> None:
        if not any(
            getattr(ax, "_thetalim_is_users", False)
            for ax in self.get_shared_x_axes().get_siblings(self)
        ):
            super().set_xlim(first, last)

    def set_thetalim(self, *args: Any, **kwargs: Any) -> Any:
        """Set the angles shown, as on polar axes. From 300° to 60° passes zero."""
        super().set_thetalim(*args, **kwargs)
        self._pass_zero()
        return self.get_thetamin(), self.get_thetamax()

    def set_thetamin(self, thetamin: float) -> None:
        """Set the first angle shown, in degrees."""
        super().set_thetamin(thetamin)
        self._starts_below_zero = thetamin < 0
        self._pass_zero()

    def set_thetamax(self, thetamax: float) -> None:
        """Set the last angle shown, in degrees."""
        super().set_thetamax(thetamax)
        self._pass_zero()

    def _pass_zero(self) -> None:
        """Let a wedge run upwards from its first angle, by no more than a turn."""
        self._thetalim_is_users = True
        first, last = self.viewLim.intervalx
        if last < first:
            super().set_xlim(last - ((last - first) % math.tau or math.tau), last)
        elif last - first > math.tau + 1e-9 and first < 0 and last != math.tau:
            super().set_xlim(first + math.tau, last)  # an earlier call turned it back

    def set_rgrids(
        self,
        radii: Any,
        labels: Any = None,
        angle: Any = None,
        *args: Any,
        **kwargs: Any,
    ) -> Any:
        """Set the rings, as on polar axes."""
        pinned = self._labels.is_pinned or angle is not None
        result = super().set_rgrids(radii, labels, angle, *args, **kwargs)
        self._labels.is_pinned = pinned
        return result

    def set_xticks(
        self, ticks: Any, labels: Any = None, *, minor: bool = False, **kwargs: Any
    ) -> Any:
        """Set the angle ticks, in radians. Any turn will do, and the view stays."""
        locator = disc_ticks.TurningLocator(np.asarray(ticks, float))  # type: ignore[arg-type, unused-ignore]
        if minor:
            self.xaxis.set_minor_locator(locator)
        else:
            self.xaxis.set_major_locator(locator)
        if labels is not None:
            self.set_xticklabels(labels, minor=minor, **kwargs)
        elif kwargs:
            raise ValueError(f"{', '.join(kwargs)} can be given only with labels")
        self.stale = True
        return self.xaxis.get_minor_ticks() if minor else self.xaxis.get_major_ticks()

    def set_xticklabels(
        self, labels: Any, *, minor: bool = False, **kwargs: Any
    ) -> Any:
        """Set the angle labels."""
        labels = list(labels)
        texts = super().set_xticklabels(labels, minor=minor, **kwargs)
        # The stock formatter finds a label by its angle, which may have been turned.
        names = [
            text.get_text() if hasattr(text, "get_text") else text for text in labels
        ]
        formatter = FixedFormatter(names)
        formatter.set_axis(self.xaxis)
        (self.xaxis.minor if minor else self.xaxis.major).formatter = formatter
        return texts


def _free_space(discs: list[DiscAxes]) -> Floats:
    """Return the points beyond each disc's position that its text may use.

    That is up to the page's edge or the figure's own text, and half way to the next
    disc. A gap towards any other axes is left to that one's labels.
    """
    figure = discs[0].figure
    axes, texts = figure.axes, [*figure.texts, *figure.legends]
    boxes = [layout.position_in_pixels(ax) for ax in (*discs, *axes)]
    boxes += [text.get_window_extent() for text in texts]
    corners = np.array([box.get_points() for box in boxes])
    own, others = corners[: len(discs)], corners[len(discs) :]
    shares = [0.5 * isinstance(ax, DiscAxes) for ax in axes] + [1.0] * len(texts)
    # For each disc and each other box: (low, high) × (x, y).
    gaps = (others[:, ::-1] - own[:, None]) * [[-1], [1]]
    is_across = (gaps < -0.5).all(axis=2, keepdims=True)[..., ::-1]  # type: ignore[index, unused-ignore]
    faces = (gaps >= -0.5) & is_across
    free = np.where(faces, gaps * np.reshape(shares, (-1, 1, 1)), np.inf)
    to_edge = np.abs(figure.bbox.get_points() - own)
    return np.minimum(free.min(axis=1, initial=np.inf), to_edge) * 72 / figure.dpi  # type: ignore[no-any-return]
