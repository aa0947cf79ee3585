"""The viewer's sliders, buttons and keys. Each only asks for other keywords."""

from collections.abc import Callable, Sequence
from typing import Any

from matplotlib.figure import Figure
from matplotlib.widgets import RadioButtons, Slider

from ...plotting.core.typesetting import typeset
from .stops import Keywords

# Returns whether the keywords could be shown.
Ask = Callable[[Keywords], bool]
# What a control shows for a position, and the keywords that it then asks for.
Option = tuple[str, Keywords]

_ROW = 0.04


class Control:
    """A widget whose positions follow the data and the picture."""

    widget: Any = None

    def __init__(self, ax: Any, ask: Ask) -> None:
        self.ax, self._ask = ax, ask
        self._options: Sequence[Option] = []
        self._index = 0

    def offer(self, options: Sequence[Option], index: int) -> None:
        """Show other positions, and which of them is drawn."""
        self._options, self._index = options, index
        self.widget.eventson = False
        self.widget.drawon = False
        self._place()
        self.widget.eventson = True

    def _place(self) -> None:
        raise NotImplementedError

    def choose(self, index: int) -> None:
        if index != self._index and 0 <= index < len(self._options):
            self._ask(self._options[index][1])

    def step(self, by: int) -> None:
        self.choose(self._index + by)

    def cycle(self) -> None:
        """Go round to the next position that can be shown."""
        for _, keywords in (
            *self._options[self._index + 1 :],
            *self._options[: self._index],
        ):
            if self._ask(keywords):
                return


class Steps(Control):
    """A slider through what the data has. It is hidden where there is no choice."""

    def __init__(self, figure: Figure, row: int, ask: Ask) -> None:
        super().__init__(figure.add_axes((0.3, 0.105 + row * _ROW, 0.5, 0.03)), ask)
        self.widget = Slider(self.ax, "", 0, 1, valstep=1, initcolor="none")
        self.widget.label.set_x(-0.04)  # clear of the handle
        self.widget.valtext.set_x(1.04)
        self.widget.on_changed(lambda value: self.choose(round(value)))

    def describe(self, name: str, value: str) -> None:
        self.widget.label.set_text(typeset(name))
        self.widget.valtext.set_text(typeset(value))

    def _place(self) -> None:
        slider, last = self.widget, len(self._options) - 1
        slider.active = last > 0
        self.ax.set_visible(last > 0)
        slider.valmax = max(last, 1)
        self.ax.set_xlim(0, slider.valmax)
        slider.set_val(self._index)


class Buttons(Control):
    """Radio buttons under a heading, in the left margin."""

    def __init__(self, figure: Figure, heading: str, top: float, ask: Ask) -> None:
        super().__init__(figure.add_axes((0, 0, 0.1, 0.1), frameon=False), ask)
        self._top, self._names = top, [""]
        figure.text(0.025, top + 0.005, heading, weight="bold")

    def offer(self, options: Sequence[Option], index: int) -> None:
        if (names := [name for name, _ in options]) != self._names:
            if self.widget:
                self.widget.disconnect_events()
            self._names, height = names, (len(names) + 1) * _ROW * 0.85
            self.ax.clear()
            self.ax.set_position((0.01, self._top - height, 0.16, height))
            self.widget = RadioButtons(self.ax, [*map(typeset, names)], useblit=False)
            self.widget.on_clicked(self._clicked)
        super().offer(options, index)

    def _clicked(self, text: str | None) -> None:
        self.choose([label.get_text() for label in self.widget.labels].index(text))

    def _place(self) -> None:
        self.widget.set_active(self._index)
