"""A table's values in any directions."""

from functools import cached_property
from typing import Any

import numpy as np

from ...errors import warn
from ..arrays import Complexes, Flags, Floats, Indices
from ..farfield import (
    AnyField,
    FarField,
    below_horizon,
    build,
    called,
    has_phase,
    level,
    respelt,
)
from ..geometry.directions import Directions, fold, tangents, unit_vectors
from ..polarization import vectors
from ..polarization.components import Component
from . import smooth
from .arranging import arrange
from .layout import Stencils

Samples = dict[str, Any]

# The estimate saturates as a table gets coarser; past this, the truth is about 1 dB.
COARSE_DB = 0.27
# The phase is given up only for gains that are clearly better without it.
_FINE_DB = 0.04
_PRINTED_DB = 0.01
# So far below the peak, a level stands for no field at all.
_SILENT_DB = 150


class Interpolator:
    """A table's own rows where it has them, splines between, and NaN elsewhere."""

    def __init__(self, table: AnyField) -> None:
        theta, phi = np.broadcast_arrays(table.theta, table.phi)
        self.table = build(FarField, table, theta=theta, phi=phi)
        self.directions = fold(theta, phi)
        self.layout = arrange(self.directions)
        # About how far the gains that it has given may be out.
        self.error_db = 0.0

    def samples(self, theta: Floats, phi: Floats) -> Samples:
        """Return the attributes of rows in those directions, on their own axes."""
        table, asked = self.table, fold(theta, phi)
        rows = self.layout.own_rows(asked)
        buried = below_horizon(build(FarField, table, theta=theta, phi=phi))
        if len(silent := np.flatnonzero(self._silent & ~self.directions.on_pole)):
            rows[(rows < 0) & (asked.theta > 90) & self.layout.covers(asked)] = silent[
                0
            ]
        own = np.flatnonzero((rows >= 0) & ~buried)
        between = np.flatnonzero((rows < 0) & ~buried)
        parts = [(own, respelt(table, rows[own], theta[own], phi[own]))]
        if len(between) and table.e_theta is None:
            parts.append((between, self._gains(asked.take(between))))
        elif len(between):
            axes = tangents(theta[between], phi[between])
            parts.append((between, self._fields(asked.take(between), axes)))

        def joined(name: str, gain: str | None = None) -> Any:
            if getattr(table, name) is None:
                return None
            whole = np.full(len(theta), np.nan, complex if name[:2] == "e_" else float)
            for places, part in parts:
                whole[places] = part[name][gain] if gain else part[name]
            return whole

        return {
            "theta": theta,
            "phi": phi,
            **{name: joined(name) for name in ("e_theta", "e_phi", "total_db")},
            "gains": {name: joined("gains", name) for name in table.gains},
            "_phase_lost": parts[-1][1].get("_phase_lost", table._phase_lost),
        }

    def warn_if_coarse(self) -> None:
        """Warn if the samples that it has given cannot be trusted."""
        if self.error_db > COARSE_DB:
            warn(
                f"{called(self.table)} is too coarse, or too noisy, to interpolate: "
                "its samples do not predict their neighbours, so gains between them "
                "may be out by a decibel or far more. Solve or measure it in finer "
                "steps"
            )

    def _gains(self, asked: Directions) -> Samples:
        def gain(name: str, given: Floats) -> Floats:
            power, peak = self._power(given)
            values = np.c_[power, power**0.5]
            found = self.layout.interpolate(
                values, asked, Component(name).turns_at_pole
            )
            if not np.isnan(found).all():
                # A weak component counts only where it nears the strongest one.
                weighed = power * 10 ** ((peak - strongest) / 10)
                tests = self._tests(weighed, asked)
                error = smooth.likely_error_db(
                    weighed[:, None].__getitem__, weighed, tests
                )
                self.error_db = max(self.error_db, error)
            return peak + vectors.decibels(smooth.without_false_nulls(*found.T)) / 2

        given = dict(self.table.gains)
        if self.table.total_db is not None:
            given["total"] = self.table.total_db
        strongest = max(self._power(one)[1] for one in given.values())
        gains = {name: gain(name, one) for name, one in given.items()}
        return {"total_db": gains.pop("total", None), "gains": gains}

    def _fields(self, asked: Directions, axes: tuple[Floats, Floats]) -> Samples:
        field, peak, unit = self._vectors
        power = np.einsum("mc,mc->m", smooth.as_real(field), smooth.as_real(field))
        slope, error = self._method(field, power, asked)
        if slope is None:
            values = np.c_[smooth.coherency(field), power**0.5]
            found = self.layout.interpolate(values, asked)
            total, pair = smooth.from_coherency(found, axes)
            size = smooth.without_false_nulls(total, found[:, -1]) ** 0.5
            e_theta, e_phi = size * pair[0], size * pair[1]
        else:
            values = smooth.as_real(smooth.shifted(field, self._points, -slope))
            found = self.layout.interpolate(values, asked)
            vector = smooth.shifted(
                found.view(complex), unit_vectors(*asked[:2]), slope
            )
            e_theta, e_phi = smooth.on_axes(vector, axes)
        if reached := not np.isnan(found).all():
            self.error_db = max(self.error_db, error)
        return {
            "e_theta": unit * e_theta,
            "e_phi": unit * e_phi,
            "total_db": peak + vectors.decibels(vectors.magnitude(e_theta, e_phi)),
            "_phase_lost": self.table._phase_lost or (reached and slope is None),
        }

    def _method(
        self, field: Complexes, power: Floats, asked: Directions
    ) -> tuple[Floats | None, float]:
        """Return the phase slope to take out, or None to go without; and the error."""
        tests = self._tests(power, asked)

        def of_field(slope: Floats) -> tuple[Floats, float]:
            def values(rows: Indices) -> Floats:
                points = self._points[rows]
                return smooth.as_real(smooth.shifted(field[rows], points, -slope))

            return slope, smooth.likely_error_db(values, power, tests, is_field=True)

        slope, error = np.zeros(3), np.inf
        if has_phase(self.table):
            slope, error = of_field(slope)
            if error > _PRINTED_DB:
                centred = of_field(smooth.phase_slope(field, self._points, tests))
                slope, error = centred if centred[1] < error else (slope, error)
        if error > _FINE_DB:
            without = smooth.likely_error_db(
                lambda rows: smooth.coherency(field[rows]), power, tests
            )
            if without < error / 2:
                return None, without
        return slope, error

    def _tests(self, power: Floats, asked: Directions) -> list[Stencils]:
        return self.layout.stencils(~np.isnan(power), power >= smooth.WEAKEST, asked)

    def _power(self, gain: Floats) -> tuple[Floats, float]:
        """Return a gain as a share of its peak, and that peak in dB."""
        gain = np.where(below_horizon(self.table) | self._silent, np.nan, gain)
        peak = float(np.fmax.reduce(gain, initial=-1000))
        return 10 ** ((gain - peak) / 10), peak

    @cached_property
    def _silent(self) -> Flags:
        """The rows behind an infinite ground plane, at whose edge splines ring."""
        behind, gain = self.directions.theta > 90, level(self.table)
        faint = gain < np.fmax.reduce(gain) - _SILENT_DB
        return behind & faint[behind].all()  # type: ignore[no-any-return, unused-ignore]

    @cached_property
    def _points(self) -> Floats:
        return unit_vectors(self.table.theta, self.table.phi)

    @cached_property
    def _vectors(self) -> tuple[Complexes, float, float]:
        """The Cartesian field, 1 at the peak; and the peak's gain and true field."""
        table = self.table
        power, peak = self._power(table.total_db)
        length = vectors.magnitude(table.e_theta, table.e_phi)
        scale = power**0.5 / np.where(length == 0, 1, length)
        usable = scale[(scale > 0) & (length > 0)]
        down, around = tangents(table.theta, table.phi)
        field = (scale * table.e_theta)[:, None] * down
        field += (scale * table.e_phi)[:, None] * around
        return field, peak, 1 / float(np.median(usable)) if len(usable) else 1.0


def samples_at(table: AnyField, theta: Floats, phi: Floats) -> Samples:
    """Return the attributes of rows in some directions, warning if they are unsure."""
    interpolator = Interpolator(table)
    samples = interpolator.samples(theta, phi)
    interpolator.warn_if_coarse()
    return samples


def has_value(samples: Samples) -> Flags:
    """Return which rows have some gain."""
    gains = [samples["total_db"], *samples["gains"].values()]
    return ~np.isnan(np.fmax.reduce([one for one in gains if one is not None]))  # type: ignore[no-any-return]


def picked(samples: Samples, rows: Any) -> Samples:
    """Return some of the rows."""
    taken = {
        name: value[rows] if isinstance(value, np.ndarray) else value
        for name, value in samples.items()
    }
    return taken | {
        "gains": {name: one[rows] for name, one in samples["gains"].items()}
    }
