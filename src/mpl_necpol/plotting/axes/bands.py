"""The limit of a sweep, and the shaded bands within it."""

from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.markers import CARETLEFTBASE, CARETRIGHTBASE

from ...model.bands import Band, widest
from ...model.frequency import HERTZ, band_as_text
from ..core import styles
from ..core.curves import Curve
from ..core.text import number, typeset

_GUIDE = "_guide"
# As shares of the axes' height: one line's strip, and all of them.
_STRIP, _STRIPS = 0.04, 0.3
# A noisy measurement may cross its limit dozens of times.
_MOST_NAMED = 3
_HANDS = {1: ", RHCP", -1: ", LHCP", None: ""}


def add_guide(ax: Axes, level: float) -> None:
    """Draw a limit as a dotted line, unless it is there."""
    guides = (line for line in ax.lines if line.get_label() == _GUIDE)
    if all(np.ravel(line.get_ydata())[0] != level for line in guides):
        style: Any = {"color": mpl.rcParams["axes.edgecolor"], "ls": ":", "lw": 0.8}
        ax.axhline(level, label=_GUIDE, zorder=1.9, **style)


def shade(ax: Axes, curve: Curve, colour: Any, index: int, count: int) -> list[Artist]:
    """Shade the bands of one among some lines, with an arrow at each open edge."""
    # Several would overprint, so each is then a strip: on the side of the limit that
    # its curve has left.
    strip = min(_STRIP, _STRIPS / count)
    bottom, top = (0, 1) if count == 1 else (index * strip, (index + 1) * strip)
    if curve.quantity != "return_loss":
        bottom, top = 1 - top, 1 - bottom
    face = styles.tint(colour, 0.15 if count == 1 else 0.5, ax)
    style: Any = {"facecolor": face, "lw": 0, "zorder": styles.BAND_ZORDER}
    artists: list[Artist] = []
    for band in curve.good_bands:
        low, high = np.divide([band.low, band.high], HERTZ[curve.x_unit.lower()])
        artists.append(
            ax.axvspan(low, high, bottom, top, label=_label(curve, band), **style)
        )
        edges: Any = (
            (band.open_low, low, CARETLEFTBASE),
            (band.open_high, high, CARETRIGHTBASE),
        )
        artists += [
            ax.scatter(
                x,
                (bottom + top) / 2,
                s=mpl.rcParams["font.size"] ** 2 * 0.6,
                marker=marker,
                color=colour,
                linewidths=0,
                transform=ax.get_xaxis_transform(),
                clip_on=False,
                in_layout=False,
            )
            for is_open, x, marker in edges
            if is_open
        ]
    return artists


def _label(curve: Curve, band: Band) -> str:
    others = len(curve.good_bands) - 1
    if others >= _MOST_NAMED and band is not widest(curve.good_bands):
        return "_band"
    (low, high), unit = band_as_text((band.low, band.high))
    edges = f"{low}–{high}"
    if band.open_low or band.open_high:
        edges = f"{'<' * band.open_low}{low} to {'>' * band.open_high}{high}"
    limit = number(curve.guide or 0)
    words = {"swr": f"Within {limit}:1", "s11": f"Below {limit} dB"}
    words |= {"return_loss": f"Above {limit} dB", "axial_ratio": f"Within {limit} dB"}
    text = f"{words[curve.quantity]}: {edges} {unit}"
    text += _HANDS[band.hand] * curve.has_both_hands
    return typeset(text + f", and {others} more" * (others >= _MOST_NAMED))
