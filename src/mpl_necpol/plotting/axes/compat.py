"""Every reliance on matplotlib's internals. tests/test_compat.py checks each."""

from typing import Any

from matplotlib.backend_bases import RendererBase
from matplotlib.projections.polar import PolarAxes, RadialLocator
from matplotlib.transforms import Bbox, Transform


class OpenPolarAxes(PolarAxes):
    """Polar axes with the hooks that matplotlib doesn't offer."""

    # What a level passes through on a linear scale, before anything else.
    _levels: Transform | None = None

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        self._wedge_box = Bbox.unit()
        super().__init__(*args, **kwargs)

    def _update_transScale(self) -> None:
        # Matplotlib calls this whenever a scale changes. Our transform must come first,
        # as the next one turns a null's -inf into NaN. A registered scale would not
        # do: it cannot see the limits, and `sharey=` resets it.
        super()._update_transScale()  # type: ignore[misc]
        if self._levels is not None and self.get_yscale() == "linear":
            self.transScale.set(self._levels)  # type: ignore[attr-defined, unused-ignore]

    @property  # type: ignore[misc, unused-ignore]
    def axesLim(self) -> Bbox:
        """The box around the visible wedge. The stock one is padded to a square."""
        return self._wedge_box

    @axesLim.setter
    def axesLim(self, padded: Bbox) -> None:
        pass

    def _update_frame(self) -> None:
        """Bring the patch and ticks up to date, which only a draw does."""
        self.set_visible(False)
        try:
            PolarAxes.draw(self, RendererBase())
        finally:
            self.set_visible(True)


class _EveryRing(RadialLocator):
    def __call__(self) -> Any:
        return self.base()  # type: ignore[attr-defined, unused-ignore]


def keep_ring_at_floor(axis: Any) -> None:
    """Undo the stock wrapper's dropping of the user's innermost ring."""
    if base := getattr(axis.get_major_locator(), "base", None):
        axis.set_major_locator(_EveryRing(base))
