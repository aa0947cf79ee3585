"""The average-gain test: a sound model radiates the power that it says it does."""

import math

import numpy as np

from ..frequency import SPEED_OF_LIGHT
from ..geometry.directions import fold
from ..pattern import Pattern
from .assembling import without_helpers
from .run import Run

_TOLERANCE_DB = 0.2
# NEC prints the efficiency to 0.01 %, so under this its rounding would count.
_LEAST_EFFICIENCY = 0.005


def average_gain_error(run: Run, table: Pattern, directivity: float) -> float | None:
    """Return the dB by which a sphere's average gain exceeds the printed efficiency.

    It is None for a model that passes, and for a table that cannot tell.
    """
    efficiency, wires = table.metadata.get("efficiency"), without_helpers(run)._wires
    if (
        table.gain_type != "gain"
        or (table.over_ground and table._has_ground_loss is not False)
        or not (isinstance(efficiency, float) and efficiency >= _LEAST_EFFICIENCY)
        # The size must be known, and that of patches is not.
        or isinstance(wires, str)
        or wires.patches
    ):
        return None
    error = float(np.nanmax(table.gain()) - directivity - 10 * math.log10(efficiency))
    if abs(error) <= _TOLERANCE_DB:
        return None
    points = wires.ends.reshape(-1, 3)
    if table.over_ground:
        points = np.r_[points, points * [1, 1, -1]]
    box = np.ptp(points, axis=0) * (table.frequency or 0) / SPEED_OF_LIGHT
    theta, phi, _ = fold(table.theta, table.phi)
    # In steps of over λ/2D a table misses lobes, and a sound model would fail. The
    # lobes in φ come from the size across z alone.
    for angle, waves in ((theta, math.hypot(*box)), (phi, math.hypot(*box[:2]))):
        if 2 * waves * math.radians(np.diff(np.unique(angle)).max()) >= 1:
            return None
    return error
