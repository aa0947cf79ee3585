"""What can be drawn of a far field, and under which name and unit."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...errors import SelectionError
from ...model.arrays import Floats
from ...model.cutting import is_word
from ...model.farfield import ArrayField, below_horizon
from ...model.geometry.directions import Cone, Path
from ...model.metrics import CIRCULAR_DB
from ...model.polarization import vectors
from ...model.polarization.components import TOTAL, BasisLike, Component, resolve
from ...model.validation import is_number
from ...selection.keywords import Normalize

RANGE_DB = 40
_ROUND_DB = 5
_WORST_AXIAL_RATIO_DB = 20
_WORST_SWR = 10
_DEEPEST_S11_DB = 60
_LEAST_DIFFERENCE_DB = 0.1

Range = tuple[float, float]


def _phase(field: ArrayField, component: Component) -> Floats:
    values = field.field(component)
    return np.where(values == 0, np.nan, np.angle(values, deg=True))


def level_limits(arrays: Sequence[Floats]) -> Range:
    """Return a range for levels that no null blows up."""
    if not len(values := finite(arrays)):
        return -RANGE_DB, 0.0
    top = rounded_up(values.max())
    return min(max(top - RANGE_DB, -rounded_up(-values.min())), top - _ROUND_DB), top


def _axial_ratio_limits(arrays: Sequence[Floats]) -> Range:
    worst, values = _WORST_AXIAL_RATIO_DB, finite(arrays)
    if len(values) and not any(np.isinf(array).any() for array in arrays):
        worst = min(worst, values.max())
    return 0.0, max(_ROUND_DB, rounded_up(worst))


def _swr_limits(arrays: Sequence[Floats]) -> Range:
    best = finite([[np.fmin.reduce(array) for array in arrays]])
    most = max(_WORST_SWR, 2 * best.max(initial=0))
    return 1.0, float(np.clip(1.05 * np.nanmax(np.r_[1, *arrays]), 2.2, most))


def _s11_limits(arrays: Sequence[Floats]) -> Range:
    values = finite(arrays)
    deepest = max(values.min(initial=-11), -_DEEPEST_S11_DB)
    # A measurement may pass 0 dB a little.
    return -rounded_up(-deepest), float(np.ceil(values.max(initial=0) - 0.05) + 0.0)


def _difference_limits(arrays: Sequence[Floats]) -> Range:
    reach = 1.3 * np.abs(finite(arrays)).max(initial=_LEAST_DIFFERENCE_DB)
    return -reach, reach


@dataclass(frozen=True)
class Quantity:
    """A figure to draw, with all that is special about it."""

    heading: str
    unit: str
    of: Callable[[ArrayField, Component], Floats] | None = None
    has_component: bool = True
    # Whether `normalize` shifts it, and its unit depends on the file.
    is_level: bool = False
    # Whether its x is a gain, and no angle or frequency.
    is_against_gain: bool = False
    takes_mask: bool = False
    # After how much it wraps around.
    period: float | None = None
    # The usual limit, which is drawn as a line, and up to which a sweep is shaded.
    guide: float | None = None
    # The range that shows some values well. Without one, matplotlib autoscales.
    limits: Callable[[Sequence[Floats]], Range] | None = None
    cmap: str = "viridis"

    def values(self, field: ArrayField, component: Component) -> Floats:
        """Return its value at each sample; NaN below the horizon."""
        assert self.of is not None
        values = self.of(field, component)
        return np.where(below_horizon(field), np.nan, values)

    def components(self, basis: BasisLike, copol_angle: float) -> list[Component]:
        """Return the components of a basis for which it has different values."""
        if not is_number(copol_angle):
            raise SelectionError(f"copol_angle must be degrees, not {copol_angle!r}")
        found = resolve(basis, copol_angle)
        return found if self.has_component else [TOTAL]


def _cyclic(heading: str, period: float, **fields: Any) -> Quantity:
    fields["limits"] = lambda _: (-period / 2, period / 2)
    return Quantity(heading, "°", period=period, cmap="twilight", **fields)


OF_FIELD = {
    "gain": Quantity(
        "Gain",
        "dB",
        lambda field, component: field.gain(component),
        is_level=True,
        takes_mask=True,
        limits=level_limits,
    ),
    "axial_ratio": Quantity(
        "Axial ratio",
        "dB",
        lambda field, _: field.axial_ratio(),
        has_component=False,
        takes_mask=True,
        guide=CIRCULAR_DB,
        limits=_axial_ratio_limits,
        cmap="viridis_r",  # a good one is low, and as bright as a high gain
    ),
    "phase": _cyclic("Phase", 360, of=_phase),
    "tilt": _cyclic("Tilt", 180, of=lambda field, _: field.tilt(), has_component=False),
}
OF_CUT = {
    "peak": Quantity("Peak gain", "dB", is_level=True),
    "peak_angle": Quantity("Peak angle", "°"),
    "beamwidth": Quantity("Beamwidth", "°"),
    "front_to_back": Quantity("Front-to-back", "dB"),
    "front_to_rear": Quantity("Front-to-rear", "dB"),
    "sidelobe_level": Quantity("Sidelobe level", "dB"),
    "axial_ratio_beamwidth": Quantity("Axial-ratio beamwidth", "°"),
    "xpd": Quantity("XPD", "dB"),
}
OF_TABLE = {
    "directivity": Quantity("Directivity", "dBi"),
    "average_gain": Quantity("Average gain", "", has_component=False),
}
# These need no pattern.
OF_RUN = {
    "swr": Quantity("SWR", "", has_component=False, guide=2, limits=_swr_limits),
    "s11": Quantity("|S11|", "dB", has_component=False, guide=-10, limits=_s11_limits),
    "return_loss": Quantity("Return loss", "dB", has_component=False),
    "impedance": Quantity("Impedance", "Ω"),
    "efficiency": Quantity("Efficiency", "%", has_component=False),
}
SWEPT = OF_FIELD | OF_CUT | OF_TABLE | OF_RUN
WITH_BANDS = ("axial_ratio", "swr", "s11", "return_loss")
QUANTITIES = SWEPT | {
    "difference": Quantity("Difference", "dB", limits=_difference_limits),
    "coverage": Quantity(
        "Coverage", "%", is_against_gain=True, limits=lambda _: (0, 101)
    ),
}
_LEVEL_HEADINGS = {
    "gain": "Gain",
    "directivity": "Directivity",
    "realized": "Realized gain",
    "relative": "Relative level",
}


def heading_along(metric: str, path: Path) -> str:
    """Return a metric's name. Round a cone, degrees of φ are no width of a beam."""
    heading = OF_CUT[metric].heading
    if isinstance(path, Cone):
        heading = heading.replace("Beamw", "Azimuth w").replace("beamw", "azimuth w")
        return heading.replace("Peak angle", "Peak azimuth")
    return heading


def finite(arrays: Sequence[Any]) -> Floats:
    """Return the finite values of some arrays."""
    values = np.concatenate([np.ravel(array) for array in arrays], dtype=float)
    return values[np.isfinite(values)]


def is_normalized(normalize: Normalize) -> bool:
    """Return whether `normalize` asks for anything. The number 0 does."""
    return bool(normalize) if isinstance(normalize, bool | np.bool_ | None) else True


def offset_db(normalize: Normalize, levels: Sequence[Floats]) -> float:
    """Return what `normalize` subtracts from all the levels of one call."""
    if not is_normalized(normalize):
        return 0.0
    if isinstance(normalize, bool | np.bool_) or is_word(normalize, "each"):
        return float(values.max()) if len(values := finite(levels)) else 0.0
    if is_word(normalize, "dbd"):
        return vectors.DIPOLE_DBI
    if is_number(normalize):
        return float(normalize)
    raise SelectionError(
        f"normalize must be True, False, 'each', 'dBd' or a number; not {normalize!r}"
    )


def level_name(
    gain_type: str, is_circular: bool, normalize: Normalize
) -> tuple[str, str]:
    """Return the heading and the unit of a gain."""
    heading = _LEVEL_HEADINGS[gain_type]
    if gain_type == "relative":
        return heading, "dB"
    if is_word(normalize, "dbd"):
        return heading, "dBd"
    if is_normalized(normalize):
        return f"Normalized {heading.lower()}", "dB"
    return heading, "dBic" if is_circular else "dBi"


def rounded_up(level_db: float, most: float = _ROUND_DB) -> float:
    """Return the next multiple of a step in dB, forgiving the last bits of a sum."""
    step = min(most, _ROUND_DB)
    return round(float(math.ceil(level_db / step - 1e-9) * step), 12)
