"""One antenna's gain, in the directions that a planning program's file fixes."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from ...errors import NecPolError, SelectionError, warn
from ...model.arrays import Floats
from ...model.cutting import NEARLY_PEAK_DB, CutKeyword, is_word
from ...model.farfield import below_horizon, display_name
from ...model.frames.interpolation import Interpolator
from ...model.frequency import listed
from ...model.geometry.directions import fold
from ...model.pattern import Pattern
from ...model.polarization.components import ComponentLike
from ...model.sampling.weights import way_to_fill
from ...model.validation import is_number
from .opening import base_name
from .writing import one_line

# These formats have no word for a null.
FLOOR_DB = -99.99
_BEAM_DB = 3
_NO_FIELD_DB = 30
_NEAR_POLE_DEG = 10
# A beam further from the horizon is not tilted, but points up or down.
_MOST_TILT_DEG = 45
# Two tables of one antenna agree so well within its beam, even interpolated.
_SAME_DB = 1


class Antenna:
    """The tables of one antenna at one frequency, such as a grid or two cuts."""

    def __init__(self, patterns: Sequence[Pattern], component: ComponentLike) -> None:
        if not patterns:
            raise SelectionError("there is no pattern to write; compute one first")
        self.name = display_name(patterns[0])
        frequencies = sorted({table.frequency for table in patterns if table.frequency})
        self._check_one(frequencies, f"{listed(frequencies)}; choose with frequency=")
        self._check_one(
            {table.case for table in patterns}, "several; choose with case="
        )
        self._check_one(
            {table.gain_type for table in patterns},
            "different kinds of gain; choose one source, or one table=",
        )
        self._first, self._component = patterns[0], component
        self._hertz = frequencies[0] if frequencies else None
        self._sources = list(map(Interpolator, patterns))
        self.over_ground = any(table.over_ground for table in patterns)
        peaks = [table.peak(component) for table in patterns]
        self.peak = max(peaks, key=lambda point: point.gain(component))
        self.peak_db = float(self.peak.gain(component))
        if self.peak_db == -math.inf:
            raise SelectionError(f"{self.name} has no field; choose another component")

    def _check_one(self, found: Any, several: str) -> None:
        if len(found) > 1:
            raise SelectionError(
                f"this format holds one antenna at one frequency, and {self.name} "
                f"gives {several}"
            )

    def title(self, given: str | None) -> str:
        """Return a name for a header: the one given, the data's own, or its file's."""
        names = (given, self._first.metadata.get("name"), base_name(self.name))
        return next(
            filter(None, (one_line(name or "", 70) for name in names)), "antenna"
        )

    def megahertz(self, given: float | None) -> float:
        """Return the frequency, for a format that must state it."""
        if given is not None:
            return _number("mhz", given, above=0)
        if self._hertz is None:
            raise SelectionError(
                f"{self.name} states no frequency, which this format needs; give it "
                "with the writer option mhz=<MHz>"
            )
        return self._hertz / 1e6

    def to_dbi(self, gain: float | None) -> float:
        """Return what puts the levels in dBi, given the peak's `gain` or not."""
        if gain is not None:
            return _number("gain", gain) - self.peak_db
        if self._first.gain_type == "relative":
            raise SelectionError(
                f"{self.name} has relative levels, and this format needs dBi. Give "
                "the peak's gain with the writer option gain=<dBi> or, if it covers "
                "the sphere, write its as_directivity()"
            )
        return 0.0

    def gains(self, theta: Any, phi: Any) -> Floats | None:
        """Return dB from the fullest table that reaches all the directions, if any.

        Under the ground there is no field.
        """
        theta, phi = (angle.astype(float) for angle in np.broadcast_arrays(theta, phi))
        found = []
        for source in self._sources:
            field = source.at(theta, phi)
            gain = np.where(below_horizon(field), -np.inf, field.gain(self._component))
            if not np.isnan(gain).any():
                own = np.sum(source.layout.own_rows(fold(theta, phi)) >= 0)
                found.append((own, source, gain))
        if not found:
            return None
        _, source, best = max(found, key=lambda entry: entry[0])
        for _, _, other in found:
            beam = np.maximum(best, other) > self.peak_db - _BEAM_DB
            if not np.allclose(best[beam], other[beam], 0, _SAME_DB):
                raise SelectionError(
                    f"this format holds one antenna, and {self.name} gives tables that "
                    "differ in the same directions; choose one source, or one table="
                )
        source.warn_if_coarse()
        source.error_db = 0
        return best

    def missing_error(self, what: str, way_out: str = "") -> SelectionError:
        """Return the error for directions that no table reaches."""
        return SelectionError(
            f"this format needs {what}, and {self.name} lacks some of it; nothing is "
            f"extrapolated. {way_to_fill(self._first, 1)}{way_out}"
        )

    def horizontal_cut(
        self, phi: Floats, elevation: float | str | None, follows_tilt: bool = False
    ) -> tuple[float, Floats]:
        """Return the horizontal cut's elevation, and its gains.

        By default it is the horizon, if it can be; or, for a format that
        `follows_tilt`, the cone through a tilted beam.
        """
        usual = [90.0]
        if elevation is not None:
            is_peak = is_word(elevation, "peak")
            angle = 90 - self.peak.theta if is_peak else elevation
            cones = [CutKeyword("elevation", angle).path(angle).fixed]
        else:
            if follows_tilt and self._is_tilted():
                usual.insert(0, self.peak.theta)
            cuts = (
                source.directions
                for source in self._sources
                if source.directions.is_cone()
            )
            cones = [*usual, self.peak.theta, *(float(cut.theta[0]) for cut in cuts)]
            cones = [theta for theta in cones if abs(theta - 90) < 90 - _NEAR_POLE_DEG]
        is_silent = False
        for theta in cones:
            if (gain := self.gains(theta, phi)) is None:
                continue
            least = -np.inf if elevation is not None else self.peak_db - _NO_FIELD_DB
            if not (is_silent := gain.max() <= least):
                if elevation is None:
                    self._warn_of_horizon(90 - theta, theta in usual)
                return 90 - theta, gain
        if is_silent:
            raise SelectionError(
                f"{self.name} has next to no field in its horizontal cut, and peaks at "
                f"an elevation of {90 - self.peak.theta:g}°. Choose another cut with "
                "the writer option elevation=<degrees>"
            )
        raise self.missing_error("a horizontal cut all round")

    def _is_tilted(self) -> bool:
        """Return whether the beam is near the horizon, but is clearly off it."""
        if abs(self.peak.theta - 90) >= _MOST_TILT_DEG:
            return False
        level = self.gains(90, [self.peak.phi])
        return level is None or bool(level[0] < self.peak_db - NEARLY_PEAK_DB)

    def _warn_of_horizon(self, elevation: float, is_usual: bool) -> None:
        problems = []
        if not is_usual:
            problems.append(
                "has no field or no data on the horizon, so its horizontal cut is "
                f"taken at an elevation of {elevation:g}°"
            )
        if self.over_ground:
            problems.append(
                "is over ground, so it gives no field to a receiver below the horizon; "
                "planning programs add the ground themselves, so solve it in free space"
            )
        if problems:
            warn(
                f"{self.name} {'. It '.join(problems)}. To write it as it is, name the "
                f"cut with the writer option elevation={elevation:g}"
            )

    def two_cuts(
        self,
        phi: Floats,
        theta: Floats,
        elevation: float | str | None,
        way_out: str = "",
        follows_tilt: bool = False,
    ) -> tuple[Floats, Floats]:
        """Return the horizontal cut at some φ, and the plane φ = 0 at some θ."""
        if (vertical := self.gains(theta, 0)) is None:
            raise self.missing_error("the whole vertical plane φ = 0", way_out)
        taken, horizontal = self.horizontal_cut(phi, elevation, follows_tilt)
        least = self.peak_db - _BEAM_DB
        if elevation is None and min(vertical.max(), horizontal.max()) < least:
            self._warn_off_beam(vertical.max() < least, horizontal.max() < least, taken)
        return horizontal, vertical

    def _warn_off_beam(self, is_aside: bool, is_tilted: bool, taken: float) -> None:
        theta, phi = self.peak.theta, self.peak.phi
        if all(source.sampling.cuts for source in self._sources):
            advice = "solve or measure the whole sphere"
        elif is_aside:
            advice = f"write its rotated(z={(180 - phi) % 360 - 180:g})"
        elif self.over_ground or abs(theta - 90) < _MOST_TILT_DEG:
            advice = "give the writer option elevation='peak'"
        else:
            turn = (90 - theta) * math.copysign(1, math.cos(math.radians(phi)))
            advice = f"write its rotated(y={turn:g})"
        cuts = ["vertical"] * int(is_aside) + ["horizontal"] * int(is_tilted)
        warn(
            f"{self.name} peaks at θ = {theta:g}°, φ = {phi:g}°, which the "
            f"{' and the '.join(cuts)} cut will miss, as this format expects a beam "
            f"along +x. To catch it, {advice}; the writer option elevation={taken:g} "
            "keeps it as it is"
        )


def _number(name: str, given: Any, above: float = -math.inf) -> float:
    if not (is_number(given) and given > above):
        kind = "a positive number" if above == 0 else "a number"
        raise NecPolError(f"{name} must be {kind}, not {given!r}")
    return float(given)
