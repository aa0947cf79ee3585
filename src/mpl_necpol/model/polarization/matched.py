"""Any ellipse as a component: what an antenna of that polarization receives."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ...errors import SelectionError, no_such
from ..arrays import Complexes, Floats
from ..validation import is_number
from .components import OTHER_NAMES, Component
from .vectors import decibels, rotate

_OTHER_HAND = {"right": "left", "left": "right"}
_OTHER_EXTREME = {"worst": "best", "best": "worst"}
# The linear waves that have names, by tilt.
_LINEAR = {
    0: "theta",
    90: "phi",
    45: "plus45",
    -45: "minus45",
    "best": "major",
    "worst": "minor",
}


@dataclass(frozen=True, init=False)
class Polarization(Component):
    """The part of a wave that has one ellipse; a component wherever one is taken.

    Its gain is what an antenna matched to that ellipse sees, polarization loss
    included. The arguments are also attributes.

    Parameters
    ----------
    axial_ratio : float
        dB: 0 for circular, ``inf`` for linear.
    hand : {"right", "left"}, default: "right"
        Or a number as `~Pattern.handedness` gives it. A linear wave ignores it.
    tilt : float, "worst" or "best", default: 0
        Degrees from θ̂ towards φ̂, as `~Pattern.tilt` gives it. The words take the tilt
        that receives least or most in each direction. They have no phase, and need
        only the left- and right-hand gains.
    """

    name: str = field(init=False, repr=False, compare=False)
    copol_angle: float = field(default=0.0, init=False, repr=False)
    axial_ratio: float = 0.0
    hand: str = "right"
    tilt: float | str = 0.0

    def __init__(
        self, axial_ratio: float, hand: str | int = "right", tilt: float | str = 0
    ) -> None:
        if not (is_number(axial_ratio, allow_inf=True) and axial_ratio >= 0):
            raise SelectionError(
                "axial_ratio must be a number of dB, from 0 for circular to inf for "
                f"linear; not {axial_ratio!r}"
            )
        ratio, tilt = abs(float(axial_ratio)), _checked_tilt(tilt)
        hand = _checked_hand(hand, linear=ratio == math.inf)
        shape = "linear" if ratio == math.inf else f"{hand}_{_in_name(ratio)}db"
        name = f"matched_{shape}_tilt_{_in_name(tilt)}"
        vars(self).update(axial_ratio=ratio, hand=hand, tilt=tilt, name=name)

    @property
    def basis(self) -> str:
        return "matched" if self.axial_ratio else "circular"

    @property
    def label(self) -> str:
        tilt = (
            f"{self.tilt} tilt"
            if isinstance(self.tilt, str)
            else f"tilt {self.tilt:g}°".replace("-", "−")
        )
        if self.axial_ratio == math.inf:
            return f"Linear ({tilt})"
        return f"{Component(self.hand).label} (AR {self.axial_ratio:g} dB, {tilt})"

    @property
    def partner(self) -> "Polarization":
        tilt = self.tilt
        across = _OTHER_EXTREME[tilt] if isinstance(tilt, str) else tilt + 90
        return Polarization(self.axial_ratio, _OTHER_HAND[self.hand], across)

    @property
    def turns_at_pole(self) -> bool:
        return self.has_field and self.axial_ratio > 0

    @property
    def has_field(self) -> bool:
        return not isinstance(self.tilt, str)

    @property
    def spelling(self) -> str:
        return repr(self)

    @property
    def _minor(self) -> float:
        """The minor axis over the major one."""
        return float(10 ** (-self.axial_ratio / 20))

    def from_gains(self, gain_of: Callable[[Component], Any]) -> Floats:
        if not self.axial_ratio:
            return gain_of(Component(self.hand))  # type: ignore[no-any-return]
        if self.axial_ratio == math.inf and self.tilt in _LINEAR:
            try:
                return gain_of(Component(_LINEAR[self.tilt]))  # type: ignore[no-any-return]
            except SelectionError:
                if self.has_field:
                    raise
        if self.has_field:
            raise SelectionError(
                f"the gain of {self!r} needs phases, which the data lacks; with left- "
                "and right-hand gains, a tilt of 'worst' or 'best' gives its limits"
            )
        same, other = (
            10 ** (gain_of(Component(hand)) / 20)
            for hand in (self.hand, _OTHER_HAND[self.hand])
        )
        sign = 1 if self.tilt == "best" else -1
        received = (1 + self._minor) * same + sign * (1 - self._minor) * other
        return decibels(np.abs(received) / math.sqrt(2 + 2 * self._minor**2))

    def project(self, samples: Any) -> Complexes:
        if isinstance(self.tilt, str):
            raise SelectionError(
                f"tilt={self.tilt!r} has a gain, but no field or phase; "
                "give the tilt in degrees"
            )
        fields = np.asarray(samples.e_theta), np.asarray(samples.e_phi)
        along, across = rotate(*fields, math.radians(self.tilt))
        turn = 1j if self.hand == "right" else -1j
        return (along + turn * self._minor * across) / math.hypot(1, self._minor)


def _checked_hand(given: object, linear: bool) -> str:
    if is_number(given):
        hand = {1.0: "right", -1.0: "left", 0.0: "linear"}.get(given)
    else:
        hand = OTHER_NAMES.get(word := str(given).strip().lower(), word)
    if hand not in _OTHER_HAND and not (linear and hand == "linear"):
        raise no_such("hand", given, _OTHER_HAND)
    return "right" if linear else str(hand)


def _checked_tilt(given: object) -> float | str:
    """Return a word, or degrees above −90 and up to 90."""
    if is_number(given):
        # Rounded, so that the partner's partner is the wave itself.
        tilt = round(90 - (90 - float(given)) % 180, 9) + 0.0
        return 90.0 if tilt == -90 else tilt
    if (word := str(given).strip().lower()) in _OTHER_EXTREME:
        return word
    raise SelectionError(
        f"tilt must be a number of degrees, 'worst' or 'best'; not {given!r}"
    )


def _in_name(value: float | str) -> str:
    """Return a word, or a number as part of an identifier: −2.5 is ``minus2p5``."""
    if isinstance(value, str):
        return value
    digits = np.format_float_positional(value, precision=9, trim="-")
    return digits.replace("-", "minus").replace(".", "p")
