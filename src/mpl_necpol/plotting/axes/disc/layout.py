"""Polar axes whose wedge fills its place, above a legend and notes."""

from typing import Any

from matplotlib.transforms import Affine2D, Bbox

from ...compat import OpenPolarAxes
from ...core import fitting, placing
from ...core.scene import Scene
from . import geometry
from .labels import Labels

_MOST_FOR_FOOTER = 0.8
_RULER_EMS = 2.5


class FittedAxes(OpenPolarAxes):
    """Sizes the visible wedge so that it and the text around it fit."""

    _scene_type = Scene

    @property
    def _scene(self) -> Any:
        return self._scene_type.of(self)

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        self._stretch, self._labels = Affine2D(), Labels(self)
        super().__init__(*args, **kwargs)

    def clear(self) -> None:
        """Clear the axes."""
        super().clear()
        self._labels.clear()
        # With no layout engine: a place, and what is left of it beside the text.
        self._fitted: tuple[object, Bbox] | None = None
        frame = self.transWedge + self.transAxes + self._labels.outset  # type: ignore[attr-defined, unused-ignore]
        self.spines["polar"].set_transform(frame)
        self.patch.set_transform(self._stretch + self.transAxes)
        for axis in (self.xaxis, self.yaxis):
            axis.set_clip_path(self.patch)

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
        self._wedge_box.set(geometry.wedge_box(self))
        # The stock patch is a circle in axes coordinates, which are no longer square.
        centre = (0.5 - self._wedge_box.y0) / self._wedge_box.height
        self._stretch.clear().translate(0, -centre)
        self._stretch.scale(1, 1 / self.get_data_ratio()).translate(0, centre)

        if position is None and self._fitted is not None:
            place, fitted = self._fitted
            if place == self.get_position(original=True).bounds:
                super().apply_aspect(fitted)
                return
        position = self.get_position(original=True) if position is None else position
        x0, y0, x1, y1 = position.extents
        footer = self._scene.footer.height / fitting.to_points(
            self, self.figure.bbox.height
        )
        y0 += min(footer, _MOST_FOR_FOOTER * (y1 - y0))
        super().apply_aspect(Bbox.from_extents(x0, y0, x1, y1))

    def _reach(self) -> fitting.Margins:
        """Return how far the labels of the ticks and of the axes pass the frame."""
        left, bottom, right, top = self._labels.reach()
        under, aside = (
            axis.labelpad + 1.2 * float(axis.label.get_fontsize())
            if axis.label.get_text()
            else 0
            for axis in (self.xaxis, self.yaxis)
        )
        self._title_lift = top
        return fitting.Margins(left + aside, bottom + under, right, top)

    def _row(self) -> list[Any]:
        """Return the other discs that stand level with this one and fit themselves."""
        ends = placing.place_of(self).intervaly
        discs = (one for one in self.figure.axes if isinstance(one, FittedAxes))
        level = (
            one for one in discs if (placing.place_of(one).intervaly == ends).all()
        )
        return [one for one in level if one is not self and one._scene.gives_way()]

    def _arrange(self, renderer: Any, for_engine: bool = False) -> None:
        scene, self._fitted = self._scene, None
        locator: Any = self.get_axes_locator()
        if scene.gives_way() and not for_engine:
            place = self.get_position(original=True).bounds
            self._fitted = (
                place,
                scene.fit_in_cell(FittedAxes._reach, renderer, self._row()),
            )
        else:
            # Saving with a tight box resizes the figure, but pins axes by a locator.
            if locator:
                scene.footer.measure(renderer)
            else:
                scene.side_ems = _RULER_EMS * self._labels.has_ruler
                scene.lettering.fit_for_engine(
                    scene.room, renderer, lambda: sum(self._reach()[::2])
                )
            scene.footer.place(self._reach().bottom)
        self.apply_aspect(locator(self, renderer) if locator else None)
        self._update_frame()
        self._labels.arrange()

    def _trim_figure(self) -> None:
        """Take from a figure the height that its only wedge leaves empty."""
        figure: Any = self.figure
        if fitting.is_laid_out(self):
            figure.get_layout_engine().execute(figure)
        else:
            figure.subplots_adjust(0, 0, 1, 1)
        self._arrange(None)
        place = self._fitted[1] if self._fitted else self.get_position(original=True)
        spare = (place.height - self.get_position().height) * figure.get_figheight()
        spare -= 0 if self._fitted else self._scene.footer.height / 72
        figure.set_figheight(figure.get_figheight() - max(spare, 0))

    def draw(self, renderer: Any) -> None:
        """Draw the axes."""
        if self.get_visible():
            self._arrange(renderer)
            super().draw(renderer)

    def get_tightbbox(self, renderer: Any = None, *args: Any, **kwargs: Any) -> Any:
        """Return the box around the axes and all that it holds."""
        if not self.get_visible():
            return None
        self._arrange(renderer, bool(kwargs.get("for_layout_only")))
        if not kwargs.get("for_layout_only"):
            return super().get_tightbbox(renderer, *args, **kwargs)
        # A layout engine takes what overhangs the axes' place for its margins. A disc
        # may not fill its place yet, so report the overhang as it would be if it did.
        footer = self._scene.footer.heights
        others = [a for a in self.get_default_bbox_extra_artists() if a not in footer]
        kwargs["bbox_extra_artists"] = others
        tight: Any = super().get_tightbbox(renderer, *args, **kwargs)
        place = placing.place_of(self)
        grown = Bbox(place.get_points() + tight.get_points() - self.bbox.get_points())
        return Bbox.union([grown, *(one.get_window_extent(renderer) for one in footer)])

    def legend(self, *args: Any, **kwargs: Any) -> Any:
        """Place a legend as on any axes; but by default beneath the disc."""
        return self._scene.legend(*args, **kwargs)
