"""Stacked axes with one title and one x axis."""

from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from typing import Any

import numpy as np
from matplotlib.artist import Artist

from ..core import labels
from ..core.finish import Finish
from ..core.layout import AxesArray, axes_for, new_figure, wrapped_ylabel
from .cartesian import RectangularScene

# The share of a figure's usual height that each panel beyond the second adds.
_MORE_HEIGHT = 0.3
# The share of a panel's cell along which its label may run.
_LABEL_SHARE = 0.75


class StackScene(RectangularScene):
    """One of a stack. What all share is said once: at the top, or at the bottom."""

    stack: Sequence["StackScene"] = ()

    def _shared(self) -> list[str]:
        """Return what the first panel's title says, unless another contradicts it."""
        first = labels.facets(self.stack[0].curves)
        others = [
            labels.facets(scene.curves) for scene in self.stack[1:] if scene.curves
        ]
        false = {
            first[facet][0]
            for facet in ("place", "steps", "case")
            for other in others
            if set(other[facet]) - {"", first[facet][0]}
            or (facet == "place" and not any(other[facet]))
        }
        return [
            part for part in labels.in_common(self.stack[0].curves) if part not in false
        ]

    def title_parts(self) -> list[str]:
        return self._shared() if self is self.stack[0] else []

    def xlabel(self) -> str:
        return super().xlabel() if self is self.stack[-1] else ""

    def ylabel(self) -> str:
        own = [
            part for part in labels.in_common(self.curves) if part not in self._shared()
        ]
        if self.stack[0].is_retitled:
            own += filter(None, [labels.shared_zero(self.curves)])
        name, bracket, unit = labels.heading(self.curves).partition(" (")
        # A panel is low, so each of these may take several lines.
        phrases = [[*name.split(), *[bracket[1:] + unit] * bool(bracket)]]
        phrases += map(str.split, dict.fromkeys(own))
        return wrapped_ylabel(self.ax, phrases, _LABEL_SHARE)

    def legend_entries(self) -> dict[Artist, str]:
        entries = super().legend_entries()
        below = self.stack[self.stack.index(self) + 1 :]
        said = (
            list(RectangularScene.legend_entries(scene).values()) for scene in below
        )
        return {} if list(entries.values()) in said else entries


@contextmanager
def stack_for(
    given: Any, heights: Sequence[float], finish: Finish
) -> Iterator[tuple[AxesArray, list[StackScene]]]:
    """Yield the axes given, or new ones, with their scenes; and then finish them."""
    if given is not None and np.size(given) != len(heights):
        raise TypeError(f"this takes {len(heights)} panels; give ax a list of so many")
    with ExitStack() as stack:
        axes: Any = np.ravel(np.array(given, object))
        if given is not None:
            for ax in axes:
                stack.enter_context(axes_for(ax, "rectilinear"))
        else:
            figure = stack.enter_context(new_figure(finish.figsize, "constrained"))
            if finish.figsize is None:
                more = 1 + _MORE_HEIGHT * max(len(heights) - 2, 0)
                figure.set_figheight(figure.get_figheight() * more)
            axes = figure.subplots(
                len(heights), sharex=True, height_ratios=heights, squeeze=False
            )[:, 0]
            for ax in axes:
                ax.grid(True)
        scenes = [StackScene.of(ax) for ax in axes]
        for scene in scenes:
            scene.stack = scenes
        yield axes, scenes
        for scene in scenes:
            scene.finish(finish if scene is scenes[0] else finish._replace(title=None))
        if given is None:
            figure.align_ylabels()
