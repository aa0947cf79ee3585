"""The lines that the views draw."""

from typing import Any

from matplotlib.lines import Line2D

from .scene import existing_scene


class PatternLine(Line2D):
    """A line that keeps its axes' title, legend and metrics true."""

    def set(self, **kwargs: Any) -> Any:
        """Set several properties at once, as on any artist."""
        # Defining it spares a generated docstring, which is slow to make.
        return super().set(**kwargs)

    def set_source(self, source: Any = None, **selection: Any) -> None:
        """Give the line other data, in place, for sliders and animation.

        What isn't named stays. The label, the title and the metrics follow, and the
        limits stay where they are. A file is read once, at the first call that uses it.

        Parameters
        ----------
        source : path, file, Pattern or Cut, optional
            By default, the line's own.
        **selection
            Such as ``frequency``, ``phi`` or ``basis``, as in the view that drew it.
        """
        if (scene := existing_scene(self.axes)) is None:
            raise ValueError("the line is on no axes any more; plot it again")
        scene.set_source(self, source, selection)

    def set_ydata(self, y: Any) -> None:
        """Set the levels, as on any line."""
        super().set_ydata(y)
        if scene := existing_scene(self.axes):
            scene.note_new_data(self)

    def remove(self) -> None:
        """Remove the line, with its metrics and its place in the legend."""
        scene = existing_scene(self.axes)
        super().remove()
        if scene:
            scene.forget(self)


def adopt(line: Line2D) -> None:
    """Make a line a `PatternLine`. `Axes.plot`, with its cycle, makes only its own."""
    if type(line) is Line2D:
        line.__class__ = PatternLine
