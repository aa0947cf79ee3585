"""Axis limits that follow the data, but for each end that the user has set."""

from typing import Any

import numpy as np

from ..compat import ends_being_set


class Limits:
    """The two ends of an axis, each with a flag for whether it is the user's."""

    def __init__(self, ax: Any, name: str) -> None:
        self._ax, self._name = ax, name
        self._is_users = np.full(2, not self._is_autoscaled())
        self._last: tuple[float, float] | None = None
        self._is_updating = False
        # Clearing the axes drops the connection.
        ax.callbacks.connect(f"{name}lim_changed", self._note_change)

    def _is_autoscaled(self) -> bool:
        return bool(getattr(self._ax, f"get_autoscale{self._name}_on")())

    def _note_change(self, ax: Any) -> None:
        if not (self._is_updating or self._is_autoscaled()):
            self._is_users |= ends_being_set(self._name)

    def update(self, first: float, last: float) -> None:
        """Move the ends that the user has not set."""
        present = getattr(self._ax, f"get_{self._name}lim")()
        if self._is_autoscaled():
            self._is_users[:] = False
        elif self._last:  # changed unannounced, as in an unpickled figure
            self._is_users |= np.not_equal(present, self._last)
        ends = np.where(self._is_users, present, (first, last))
        # A free end never passes the user's, which would turn the axis round.
        if self._is_users.all() or (ends[1] - ends[0]) * (last - first) < 0:
            return
        self._is_updating = True
        try:
            self._last = getattr(self._ax, f"set_{self._name}lim")(*ends)
        finally:
            self._is_updating = False
