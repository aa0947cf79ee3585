"""Polar axes whose wedge fills its place, above a legend and notes."""

from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.transforms import Affine2D, Bbox

from ...core import fitting
from ...core.scene import Scene
from ..compat import OpenPolarAxes
from . import geometry

_MOST_FOR_FOOTER = 0.8
_EDGE_POINTS = 4
_GAP_POINTS = 3


class FittedAxes(OpenPolarAxes):
    """Sizes the visible wedge so that it and the text around it fit."""

    _scene_type = Scene

    @property
    def _scene(self) -> Any:
        return self._scene_type.of(self)

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        self._stretch = Affine2D()
        super().__init__(*args, **kwargs)

    def set(self, **kwargs: Any) -> Any:
        """Set several properties at once, as on any artist."""
        # Defining it spares each subclass a generated docstring, which is slow to make.
        return super().set(**kwargs)

    def clear(self) -> None:
        """Clear the axes."""
        super().clear()
        # Whether to shrink so that no text leaves a figure that has no layout engine.
        self._stays_inside = False
        self._allowed: Bbox | None = None
        self._wrapped_for = self._figure_width()
        self.patch.set_transform(self._stretch + self.transAxes)
        for axis in (self.xaxis, self.yaxis):
            axis.set_clip_path(self.patch)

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
        footer = sum(self._scene.footer.heights.values()) / figure_height
        y0 += min(footer, _MOST_FOR_FOOTER * (y1 - y0))
        super().apply_aspect(Bbox.from_extents(x0, y0, x1, y1))

    def _figure_width(self) -> int:
        return round(fitting.to_points(self, self.figure.bbox.width))

    def _arrange(self, renderer: Any) -> None:
        locator: Any = self.get_axes_locator()
        # Saving with a tight box also resizes the figure, but pins axes by a locator.
        if not locator and self._wrapped_for != self._figure_width():
            self._wrapped_for = self._figure_width()
            self._scene.wrap_again()
        self._scene.footer.measure(renderer)
        unaided = self._stays_inside and self.figure.get_layout_engine() is None
        self._allowed = self._inside_figure(renderer) if unaided else None
        self.apply_aspect(locator(self, renderer) if locator else None)
        self._update_frame()
        drop = geometry.label_reach(self)[1]
        if self.get_xlabel() and (box := self.xaxis.get_tightbbox(renderer)):
            drop = fitting.to_points(self, self.bbox.y0 - box.y0)
        self._scene.footer.place(drop + _GAP_POINTS)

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
        if self.get_visible():
            self._arrange(renderer)
            self._paint(renderer)

    def _paint(self, renderer: Any) -> None:
        super().draw(renderer)

    def get_tightbbox(self, renderer: Any = None, *args: Any, **kwargs: Any) -> Any:
        """Return the box around the axes and all that it holds."""
        if not self.get_visible():
            return None
        self._arrange(renderer)
        if not kwargs.get("for_layout_only"):
            return super().get_tightbbox(renderer, *args, **kwargs)
        # A layout engine takes what overhangs the axes' place for its margins. A disc
        # may not fill its place yet, so report the overhang as it would be if it did.
        footer = self._scene.footer.heights
        others = [a for a in self.get_default_bbox_extra_artists() if a not in footer]
        kwargs["bbox_extra_artists"] = others
        tight: Any = super().get_tightbbox(renderer, *args, **kwargs)
        place = self.get_position(original=True).transformed(self.figure.transSubfigure)
        grown = Bbox(place.get_points() + tight.get_points() - self.bbox.get_points())
        return Bbox.union([grown, *(one.get_window_extent(renderer) for one in footer)])

    def legend(self, *args: Any, **kwargs: Any) -> Any:
        """Place a legend as on any axes; but by default beneath the disc."""
        return self._scene.legend(*args, **kwargs)
