"""An axes' title, legend and notes: their size, their lines, and room for them."""

from collections.abc import Callable, Sequence
from typing import Any

import matplotlib as mpl
from matplotlib.transforms import Bbox

from . import fitting, placing
from .fitting import Margins, Wrapped
from .footer import Footer
from .shrinking import Shrinker

# Type shrinks by these factors, until it takes no more than such a share of the height.
_SCALES = {1: 0.33, 0.85: 0.36, 0.7: 0.42, 0.6: 0.5, 0.5: 1}
# Or until it leaves this much.
_AMPLE_EMS = 14
_MOST_FOR_SIDES = 0.45


class Lettering:
    """Fits the text above and under an axes, at each draw."""

    def __init__(self, ax: Any) -> None:
        self._ax, self.footer, self._shrinker = ax, Footer(ax), Shrinker()
        self.title = Wrapped(ax.title, [], ", ")
        self.notes: list[Wrapped] = []
        # What was last fitted, and how many attempts failed, which need no repeating.
        self._last: tuple[object, int] = None, 0

    def fit_for_engine(
        self,
        room: Callable[[float], float],
        renderer: Any,
        sides: Callable[[], float] = float,
    ) -> None:
        """Fit the text to the axes' share of the figure: its `room` at each scale.

        `sides` gives the points that labels take of the width, at their present size.
        """
        size = fitting.share(self._ax)

        def widths() -> tuple[float, float]:
            return (room(self._shrinker.factor),) * 2

        def is_slim() -> bool:
            return sides() <= _MOST_FOR_SIDES * size[0]

        attempts = [(widths, scale) for scale in _SCALES]
        self._first_that_fits((*size, room(1)), attempts, size[1], is_slim, renderer)

    def fit_in_cell(
        self, cell: Bbox, reach: Callable[[], Margins], renderer: Any
    ) -> tuple[Margins, bool]:
        """Fit the text; return the room it needs, and whether at the cell's middle.

        `reach` gives what the axes' own labels take, at their present size.
        """
        ax, reaches = self._ax, {}

        def margins() -> Margins:
            if (factor := self._shrinker.factor) not in reaches:
                reaches[factor] = reach()
            return reaches[factor]

        def widths(is_centred: bool = True) -> tuple[float, float]:
            place = placing.inside(ax, cell, margins(), is_centred)
            middle = place.intervalx.mean()
            around = fitting.to_points(ax, 2 * min(middle - cell.x0, cell.x1 - middle))
            # Beside a rectangle, the highest number rises into the title's row.
            is_boxed = ax.name == "rectilinear"
            return fitting.to_points(ax, place.width) if is_boxed else around, around

        def is_slim() -> bool:
            sides = margins().left + margins().right
            return sides <= _MOST_FOR_SIDES * fitting.to_points(ax, cell.width)

        # Text is widest around the middle of the cell, but the axes moves only at need.
        attempts = [(lambda: widths(False), 1), *((widths, one) for one in _SCALES)]
        height = fitting.to_points(ax, cell.height)
        failed = self._first_that_fits(cell.bounds, attempts, height, is_slim, renderer)
        left, bottom, right, top = margins()
        self.footer.place(bottom)
        bottom, top = bottom + self.footer.height, top + self._title_height()
        return Margins(left, bottom, right, top), bool(failed)

    def _first_that_fits(
        self,
        room: object,
        attempts: Sequence[tuple[Callable[[], tuple[float, float]], float]],
        height: float,
        is_slim: Callable[[], bool],
        renderer: Any,
    ) -> int:
        """Set the text at each width and scale until it fits; count the failures.

        An attempt gives the widths for the title and for the footer, and the scale.
        `is_slim` says whether the labels at the sides leave enough of the width.
        """
        ax, legend = self._ax, self.footer.flowing
        wrapped = [one for one in (self.title, *self.notes) if one.is_untouched]
        texts = [
            (one.text, "title" if one is self.title else "footer") for one in wrapped
        ]
        texts += [(text, "footer") for text in (legend.get_texts() if legend else [])]
        task = room, texts, [one.parts for one in wrapped], ax.get_legend()
        for index in range(self._last[1] * (self._last[0] == task), len(attempts)):
            find_widths, scale = attempts[index]
            self._shrinker.scale(texts, placing.twins(ax), scale)
            above, width = find_widths()
            for one in wrapped:
                one.fit(above if one is self.title else width)
            self.footer.reflow(width)
            self.footer.measure(renderer)
            taken = self._title_height() + self.footer.height
            ample = _AMPLE_EMS * mpl.rcParams["font.size"]
            is_low = taken <= max(_SCALES[scale] * height, height - ample)
            is_wide = legend and fitting.legend_width(legend) > width
            if (
                is_low
                and not is_wide
                and is_slim()
                and self._labels_fit(height - taken)
            ):
                break
        self._last = task, index
        return index

    def _labels_fit(self, height: float) -> bool:
        """Return whether the y labels are short enough for what is left of a height."""
        labels = [
            one.yaxis.label for one in placing.twins(self._ax) if one.get_ylabel()
        ]
        lengths = (
            fitting.width(one.get_text(), one.get_fontproperties()) for one in labels
        )
        if title := self._title_height():  # beside which a label may rise, but no more
            height += min(2 * title - fitting.under_axis(self._ax.xaxis), 0)
        return all(length <= height for length in lengths)

    def _title_height(self) -> float:
        sides = ("left", "center", "right")
        titles = [
            one.get_title(side) for one in placing.twins(self._ax) for side in sides
        ]
        if not (lines := max(len(title.splitlines()) for title in titles)):
            return 0
        text = self._ax.title if self._ax.get_title() else self.title.text
        ems = 1.25 * lines - 0.35  # it stands on its last baseline
        return float(ems * float(text.get_fontsize()) + mpl.rcParams["axes.titlepad"])
