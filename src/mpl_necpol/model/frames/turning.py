"""An antenna turned or moved, or seen from another frame."""

from typing import Any

import numpy as np

from ...errors import NecPolError, SelectionError, warn
from ..arrays import Flags, Floats
from ..farfield import (
    AnyField,
    ArrayField,
    FarField,
    Kind,
    below_horizon,
    build,
    called,
    derived,
    has_phase,
    level,
    respelt,
    zenith,
)
from ..geometry.directions import tangents, towards, unit_vectors
from ..polarization import vectors
from ..polarization.components import Component
from . import rotations
from .curves import Curves
from .interpolation import COARSE_DB, Interpolator, Samples, has_value, picked
from .resampling import grid_rows
from .scatter import Scatter
from .steps import covering

_SPEED_OF_LIGHT = 299_792_458.0
_UP = np.array([0.0, 0.0, 1.0])
_FEWEST_FOR_A_GRID = 10


def rotated(pattern: Kind, rotation: Any, angles: dict[str, Any]) -> Kind:
    """Return the pattern of the antenna turned."""
    matrix, step = rotations.rotation(rotation, angles)
    result = _turned(pattern, matrix, step)
    if (up := zenith(pattern)) is not None and not _same(matrix @ up, up):
        warn(
            f"{called(pattern)} is over ground, which tilts along with it; solve the "
            "tilted antenna again. To change only the frame, use aligned"
        )
    return result


def aligned(pattern: Kind, boresight: Any, roll: Any) -> Kind:
    """Return the pattern in a frame whose z is the boresight."""
    return _turned(pattern, *rotations.alignment(boresight, roll, pattern))


def moved(pattern: Kind, offsets: dict[str, Any]) -> Kind:
    """Return the pattern of the antenna moved."""
    offsets = {k: rotations.finite(k, value, "metres") for k, value in offsets.items()}
    offset, fields = np.array(list(offsets.values())), {}
    if has_phase(pattern):
        if pattern.frequency is None:
            raise NecPolError(
                f"{called(pattern)} states no frequency, so metres give no phase; "
                "set one first, as in pattern.replace(frequency=435e6)"
            )
        ahead = unit_vectors(pattern.theta, pattern.phi) @ offset
        shift = np.exp(2j * np.pi * pattern.frequency / _SPEED_OF_LIGHT * ahead)
        fields = {"e_theta": pattern.e_theta * shift, "e_phi": pattern.e_phi * shift}
    if (up := zenith(pattern)) is not None and not _same(offset @ up, 0):
        warn(
            f"{called(pattern)} is over ground, which rises or sinks along with it, so "
            "its gains stay as they are; solve the antenna again at its new height"
        )
    return derived(pattern, "moved " + rotations.in_words(offsets, " m"), **fields)


def _same(first: Any, second: Any) -> bool:
    return np.allclose(first, second, rtol=0, atol=1e-9)


def _applied(matrix: Floats, points: Floats) -> Floats:
    # With `@`, BLAS would start threads that cost more than the sums.
    return np.einsum("ij,mj->mi", matrix, points)  # type: ignore[no-any-return]


def _turned(pattern: Kind, matrix: Floats, step: str) -> Kind:
    table = _without_axis_gains(pattern, matrix)
    ground: dict[str, Any] = {}
    if (up := zenith(pattern)) is not None:
        is_level = _same(matrix @ up, _UP)
        tilted = None if is_level else tuple((matrix @ up).tolist())
        ground = {"over_ground": is_level, "_zenith": tilted}
    source = Interpolator(table)
    layout, samples = source.layout, None
    if len(table.theta) >= _FEWEST_FOR_A_GRID and not isinstance(layout, Curves):
        samples = _on_a_grid(source, matrix, build(FarField, table, **ground))
        # Directions along a track enclose next to nothing, and a grid would lose them.
        if (
            isinstance(layout, Scatter)
            and has_value(samples).sum() < len(layout.rows) / 4
        ):
            samples = None
    return derived(table, step, **(samples or _own_samples(table, matrix)), **ground)


def _without_axis_gains(pattern: Kind, matrix: Floats) -> Kind:
    """Return a pattern without those phaseless gains whose axes the turn changes."""
    if _same(matrix, np.eye(3)):
        return pattern
    kept = ["circular", "ellipse"] + ["linear", "slant"] * _same(matrix[2], _UP)
    gains = {k: gain for k, gain in pattern.gains.items() if Component(k).basis in kept}
    lost = (*pattern._gains_lost, *(k for k in pattern.gains if k not in gains))
    if pattern.total_db is None and not gains:
        raise SelectionError(
            f"{called(pattern)} cannot be turned: its {' and '.join(pattern.gains)} "
            "gain depends on the axes, and it has no phases. If that is nearly all the "
            "power, make it the total: pattern.replace(gains=None, "
            f"total_db=pattern.gain({next(iter(pattern.gains))!r}))"
        )
    return build(type(pattern), pattern, gains=gains, _gains_lost=lost)


def _carried(matrix: Floats, theta: Floats, phi: Floats) -> tuple[Floats, Floats]:
    """Return where a turn takes some directions."""
    if _same(matrix[2], _UP):
        # This keeps the φ of a row on a pole, and so its axes.
        spin = np.degrees(np.arctan2(matrix[1, 0], matrix[0, 0]))
        return theta, np.round(phi + spin, 9)
    return towards(_applied(matrix, unit_vectors(theta, phi)))[:2]


def _on_new_axes(samples: Samples, matrix: Floats, theta: Any, phi: Any) -> Samples:
    """Return samples that a turn takes to (θ, φ), on the axes there."""
    result = samples | {"theta": theta, "phi": phi}
    if samples["e_theta"] is not None:
        old = tangents(samples["theta"], samples["phi"])
        new = _applied(matrix.T, tangents(theta, phi)[0])
        cos, sin = (np.einsum("mi,mi->m", new, axis) for axis in old)
        pair = samples["e_theta"], samples["e_phi"]
        result["e_theta"], result["e_phi"] = vectors.rotate(*pair, np.arctan2(sin, cos))
    return result


def _own_samples(table: AnyField, matrix: Floats) -> Samples:
    samples = respelt(table, np.arange(len(table.theta)), table.theta, table.phi)
    arrays = [samples[name] for name in ("e_theta", "e_phi", "total_db")]
    for array in (*arrays, *samples["gains"].values()):
        if array is not None:
            array[below_horizon(table)] = np.nan
    return _on_new_axes(samples, matrix, *_carried(matrix, table.theta, table.phi))


def _on_a_grid(source: Interpolator, matrix: Floats, result: ArrayField) -> Samples:
    """Return the turned samples, for a `result` that so far has only its ground."""
    up = None if result.over_ground else zenith(result)
    theta, phi, coarser = covering(source, matrix, up)
    rows = grid_rows(theta, phi)
    samples = source.samples(*_carried(matrix.T, *rows))
    samples = _on_new_axes(samples, matrix, *rows)
    source.warn_if_coarse()

    wanted = has_value(samples)
    if up is not None:
        wanted |= below_horizon(build(FarField, result, **samples))
    samples = picked(samples, _enclosing(wanted.reshape(len(phi), len(theta))))
    if coarser and source.error_db <= COARSE_DB:
        _warn_if_detail_is_lost(build(FarField, result, **samples), theta)
    return samples


def _enclosing(wanted: Flags) -> Flags:
    """Return the rows of the least block that holds the wanted ones; all, if none."""
    spans = []
    for axis in (1, 0):
        used = np.asarray(wanted.any(axis=axis) | ~wanted.any())
        spans.append(
            np.maximum.accumulate(used) & np.maximum.accumulate(used[::-1])[::-1]
        )
    return np.outer(*spans).ravel()


def _warn_if_detail_is_lost(result: ArrayField, theta: Floats) -> None:
    step = theta[1] - theta[0]
    check = Interpolator(result)
    peak = np.argmax(np.nan_to_num(level(result), nan=-np.inf), keepdims=True)
    check.samples(result.theta[peak] + step / 2, result.phi[peak] + step / 2)
    if check.error_db > COARSE_DB:
        warn(
            f"{called(result)} is too fine to turn whole, and steps of {step:g}° are "
            "too coarse for it; first keep only the beam, with resampled(theta, phi)"
        )
