"""Polar axes whose wedges fill their box, and whose text stays clear."""

import inspect
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.projections.polar import PolarAxes
from matplotlib.ticker import FixedFormatter
from matplotlib.transforms import Affine2D, Bbox

from .. import finishing, fitting
from . import geometry, labels, spokes
from .footer import Footer

_OF_CONSTRUCTOR = {
    "rect",
    *inspect.signature(Axes.__init__).parameters,
    *inspect.signature(PolarAxes.__init__).parameters,
} - {"rlabel_position", "yscale"}
# Above lines and the frame, under text and legends.
_RING_LABELS_ZORDER = 2.6
_MOST_FOR_FOOTER = 0.6
_EDGE_POINTS = 6


class DiscAxes(PolarAxes):
    """The layout that the ``necpol`` and ``necpol-sky`` projections share."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        self._wedge_box, self._stretch = Bbox.unit(), Affine2D()
        self._rings, self._footer = labels.Rings(), Footer()
        # PolarAxes ends by clearing itself, which would wipe these.
        later = {k: kwargs.pop(k) for k in list(kwargs) if k not in _OF_CONSTRUCTOR}
        super().__init__(*args, **kwargs)
        self.set(**later)

    def set(self, **kwargs: Any) -> Any:
        """Set several properties at once, as on any artist."""
        # Defining it spares each subclass a generated docstring, which is slow to make.
        return super().set(**kwargs)

    def clear(self) -> None:
        """Clear the axes."""
        super().clear()
        self._footer, self._ring_labels_pinned = Footer(), False
        # Whether to shrink so that no text leaves a figure that has no layout engine.
        self._stays_inside = False
        self._allowed: Bbox | None = None
        self.patch.set_transform(self._stretch + self.transAxes)
        for axis in (self.xaxis, self.yaxis):
            axis.set_clip_path(self.patch)
        for edge in ("start", "end"):
            # Snapped each by itself, a half disc's two edges could miss each other.
            self.spines[edge].set_snap(False)
        self.yaxis.set_zorder(_RING_LABELS_ZORDER)
        self.xaxis.set_tick_params(
            pad=mpl.rcParams["xtick.major.pad"] - geometry.STOCK_EXTRA_PAD
        )
        if self.xaxis.isDefault_majloc:
            self.xaxis.set_major_locator(spokes.SpokeLocator())
            self.xaxis.set_major_formatter(spokes.AngleFormatter("phi"))

    @property  # type: ignore[misc, unused-ignore]
    def axesLim(self) -> Bbox:
        """The box around the visible wedge. The stock one is padded to a square."""
        return self._wedge_box

    @axesLim.setter
    def axesLim(self, padded: Bbox) -> None:
        pass

    def get_data_ratio(self) -> float:
        """Return the height of the visible wedge over its width."""
        return self._wedge_box.height / self._wedge_box.width

    def apply_aspect(self, position: Any = None) -> None:
        """Fit the visible wedge into the axes' place, above the legend and notes."""
        self._wedge_box.set(geometry.wedge_box(self))
        # The stock patch is a circle in axes coordinates, which are no longer square.
        centre = (0.5 - self._wedge_box.y0) / self._wedge_box.height
        self._stretch.clear().translate(0, -centre)
        self._stretch.scale(1, 1 / self.get_data_ratio()).translate(0, centre)

        position = self.get_position(original=True) if position is None else position
        if self._allowed is not None:
            position = Bbox.intersection(position, self._allowed) or position
        x0, y0, x1, y1 = position.extents
        figure_height = fitting.to_points(self, self.figure.bbox.height)
        footer = self._footer.height_points / figure_height
        y0 += min(footer, _MOST_FOR_FOOTER * (y1 - y0))
        super().apply_aspect(Bbox.from_extents(x0, y0, x1, y1))

    def _arrange(self, renderer: Any) -> None:
        self._footer.measure(self, renderer)
        unaided = self._stays_inside and self.figure.get_layout_engine() is None
        self._allowed = self._inside_figure(renderer) if unaided else None
        locator: Any = self.get_axes_locator()
        self.apply_aspect(locator(self, renderer) if locator else None)
        # PolarAxes brings its patch and ticks up to date only when it is drawn.
        self.set_visible(False)
        try:
            super().draw(RendererBase())
        finally:
            self.set_visible(True)
        labels.align_angle_labels(self)
        self._footer.place(self, renderer)

    def _inside_figure(self, renderer: Any) -> Bbox:
        """Return the part of the figure that leaves room for labels and title."""
        side, below = np.add(geometry.label_reach(self), _EDGE_POINTS)
        title = fitting.to_points(self, self.title.get_window_extent(renderer).height)
        above = below + title + mpl.rcParams["axes.titlepad"] * bool(self.get_title())
        width, height = (
            fitting.to_points(self, size) for size in self.figure.bbox.size
        )
        return Bbox(
            [[side / width, below / height], [1 - side / width, 1 - above / height]]
        )

    def draw(self, renderer: Any) -> None:
        """Draw the axes."""
        if not self.get_visible():
            return
        self._arrange(renderer)
        if geometry.is_full(self) and not self._ring_labels_pinned:
            super().set_rlabel_position(labels.clearest_direction(self))
        labels.style_ring_labels(self)
        rings = []
        if self.axison and self.yaxis.get_visible():
            self.yaxis.get_ticklabels()  # moves each ring to its level
            ticks = (*self.yaxis.get_major_ticks(), *self.yaxis.get_minor_ticks())
            rings = [tick.gridline for tick in ticks if tick.gridline.get_visible()]
        self._rings.set_zorder(self.xaxis.get_zorder())
        self._rings.lines = rings
        try:
            super().draw(renderer)
        finally:
            self._rings.lines = []
            for ring in rings:
                ring.set_visible(True)
            self.stale = False

    def get_children(self) -> list[Any]:
        """Return the artists that the axes holds."""
        return [*super().get_children(), self._rings]

    def get_tightbbox(self, renderer: Any = None, *args: Any, **kwargs: Any) -> Any:
        """Return the box around the axes and all that it holds."""
        if not self.get_visible():
            return None
        self._arrange(renderer)
        labels.style_ring_labels(self)
        if not kwargs.get("for_layout_only"):
            return super().get_tightbbox(renderer, *args, **kwargs)
        # A layout engine takes what overhangs the axes' place for its margins. A disc
        # may not fill its place yet, so report the overhang as it would be if it did.
        footer = self._footer.artists
        others = [a for a in self.get_default_bbox_extra_artists() if a not in footer]
        kwargs["bbox_extra_artists"] = others
        tight: Any = super().get_tightbbox(renderer, *args, **kwargs)
        place = self.get_position(original=True).transformed(self.figure.transSubfigure)
        grown = Bbox(place.get_points() + tight.get_points() - self.bbox.get_points())
        return Bbox.union([grown, *(one.get_window_extent(renderer) for one in footer)])

    def legend(self, *args: Any, **kwargs: Any) -> Any:
        """Place a legend as on any axes; but by default beneath the disc."""
        placed = kwargs.get("loc") is not None or "bbox_to_anchor" in kwargs
        if placed or mpl.rcParams["legend.loc"] != "best":
            return super().legend(*args, **kwargs)
        given = kwargs.get("labels", args[-1] if args else None)
        if not isinstance(given, list | tuple):
            given = self.get_legend_handles_labels()[1]
        taken = finishing.colorbar_ems(self)
        own = finishing.beneath(
            list(map(str, given)), fitting.room(self, taken), kwargs.get("fontsize")
        )
        if "ncol" in kwargs:
            del own["ncols"]
        transform, shift = self._footer.hook(self)
        legend = super().legend(*args, **(own | {"bbox_transform": transform} | kwargs))
        self._footer.add(legend, shift)
        return legend

    def _add_note(self, parts: list[str], separator: str) -> None:
        """Put text under the disc and its legend, on as many lines as it needs."""
        transform, shift = self._footer.hook(self)
        note = self.text(0.5, 0, "", transform=transform, ha="center", va="top")
        note.set(
            fontsize=mpl.rcParams["legend.fontsize"], linespacing=1.4, usetex=False
        )
        room = fitting.room(self, finishing.colorbar_ems(self))
        note.set_text(fitting.packed(parts, separator, note.get_fontproperties(), room))
        self._footer.add(note, shift)

    def set_rlabel_position(self, value: float) -> None:
        """Put the ring labels at an angle in degrees, and not where they hide least."""
        super().set_rlabel_position(value)
        self._ring_labels_pinned = True

    def set_rgrids(
        self,
        radii: Any,
        labels: Any = None,
        angle: Any = None,
        *args: Any,
        **kwargs: Any,
    ) -> Any:
        """Set the rings, as on polar axes."""
        pinned = self._ring_labels_pinned or angle is not None
        result = super().set_rgrids(radii, labels, angle, *args, **kwargs)
        self._ring_labels_pinned = pinned
        return result

    def set_xticks(
        self, ticks: Any, labels: Any = None, *, minor: bool = False, **kwargs: Any
    ) -> Any:
        """Set the angle ticks, in radians. Any turn will do, and the view stays."""
        locator = spokes.TurningLocator(np.asarray(ticks, float))  # type: ignore[arg-type, unused-ignore]
        (self.xaxis.set_minor_locator if minor else self.xaxis.set_major_locator)(
            locator
        )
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
        names = [one.get_text() if hasattr(one, "get_text") else one for one in labels]
        formatter = FixedFormatter(names)
        formatter.set_axis(self.xaxis)
        (self.xaxis.minor if minor else self.xaxis.major).formatter = formatter
        return texts
