"""An antenna turned or moved, or seen from another frame."""

from typing import Any

import numpy as np

from ...errors import NecPolError, SelectionError, warn
from ..arrays import Flags, Floats
from ..cutting import is_word, peak_point
from ..farfield import (
    AnyField,
    ArrayField,
    FarField,
    Kind,
    below_horizon,
    blank_rows,
    build,
    derived,
    display_name,
    has_phase,
    has_value,
    level,
    take_rows,
    zenith,
)
from ..frequency import SPEED_OF_LIGHT
from ..geometry.directions import fold, tangents, towards, unit_vectors
from ..polarization import vectors
from ..polarization.components import Component
from ..validation import to_float
from .interpolation import COARSE_DB, Interpolator
from .resampling import covering_grid, grid_rows
from .scatter import Scatter

_UP = np.array([0.0, 0.0, 1.0])
_MIN_FOR_A_GRID = 10

Boresight = str | tuple[float, float]

_AXES = {
    "+x": (90.0, 0.0),
    "-x": (90.0, 180.0),
    "+y": (90.0, 90.0),
    "-y": (90.0, 270.0),
    "+z": (0.0, 0.0),
    "-z": (180.0, 0.0),
}
# Nearer to +z than this, θ̂ and φ̂ spin too fast to serve as x and y.
_LUDWIG3_DEG = 45
# A matrix typed to three decimals is meant as a rotation.
_MATRIX_TOLERANCE = 2e-3


def rotated(pattern: Kind, rotation: Any, angles: dict[str, Any]) -> Kind:
    """Return the pattern of the antenna turned."""
    matrix, step = _rotation_matrix(rotation, angles)
    result = _turned(pattern, matrix, step)
    if (up := zenith(pattern)) is not None and not _is_close(matrix @ up, up):
        warn(
            f"{display_name(pattern)} is over ground, which tilts along with it; solve "
            "the tilted antenna again. To change only the frame, use aligned"
        )
    return result


def aligned(pattern: Kind, boresight: Any, roll: Any) -> Kind:
    """Return the pattern in a frame whose z is the boresight."""
    return _turned(pattern, *alignment(boresight, roll, pattern))


def moved(pattern: Kind, offsets: dict[str, Any]) -> Kind:
    """Return the pattern of the antenna moved."""
    offsets = {k: _checked_number(k, value, "metres") for k, value in offsets.items()}
    offset, fields = np.array(list(offsets.values())), {}
    if has_phase(pattern):
        ahead = unit_vectors(pattern.theta, pattern.phi) @ offset
        shift = np.exp(1j * wavenumber(pattern) * ahead)
        fields = {"e_theta": pattern.e_theta * shift, "e_phi": pattern.e_phi * shift}
    warn_if_raised(pattern, offset)
    return derived(pattern, "moved " + _describe(offsets, " m"), **fields)


def wavenumber(pattern: AnyField) -> float:
    """Return the radians of phase in a metre."""
    if pattern.frequency is None:
        raise NecPolError(
            f"{display_name(pattern)} states no frequency, so metres give no "
            "phase; set one first, as in pattern.replace(frequency=435e6)"
        )
    return float(2 * np.pi * pattern.frequency / SPEED_OF_LIGHT)


def warn_if_raised(pattern: AnyField, offsets: Floats) -> None:
    """Warn if any of some moves takes a ground up or down."""
    if (up := zenith(pattern)) is not None and not _is_close(offsets @ up, 0):
        warn(
            f"{display_name(pattern)} is over ground, which rises or sinks along with "
            "it, so its gains stay as they are; solve the antenna again at its new "
            "height"
        )


def _is_close(first: Any, second: Any) -> bool:
    return np.allclose(first, second, rtol=0, atol=1e-9)


def _matrix_times(matrix: Floats, points: Floats) -> Floats:
    # With `@`, BLAS would start threads that cost more than the sums.
    return np.einsum("ij,mj->mi", matrix, points)  # type: ignore[no-any-return]


def _turned(pattern: Kind, matrix: Floats, step: str) -> Kind:
    table = _without_axis_gains(pattern, matrix)
    ground: dict[str, Any] = {}
    if (up := zenith(pattern)) is not None:
        is_level = _is_close(matrix @ up, _UP)
        tilted = None if is_level else tuple((matrix @ up).tolist())
        ground = {"over_ground": is_level, "_zenith": tilted}
    source = Interpolator(table)
    layout, result = source.layout, None
    if len(table.theta) >= _MIN_FOR_A_GRID and not source.sampling.cuts:
        result = _on_a_grid(source, matrix, ground)
        # Directions along a track enclose next to nothing, and a grid would lose them.
        if (
            isinstance(layout, Scatter)
            and has_value(result).sum() < len(layout.rows) / 4
        ):
            result = None
    if result is None:
        own = blank_rows(source.table, below_horizon(table))
        result = _on_new_axes(
            own, matrix, *_rotated_angles(matrix, table.theta, table.phi)
        )
    return derived(build(type(pattern), result), step, **ground)


def _without_axis_gains(pattern: Kind, matrix: Floats) -> Kind:
    """Return a pattern without those phaseless gains whose axes the turn changes."""
    if _is_close(matrix, np.eye(3)):
        return pattern
    kept = ["circular", "ellipse"] + ["linear", "slant"] * _is_close(matrix[2], _UP)
    gains = {k: gain for k, gain in pattern.gains.items() if Component(k).basis in kept}
    lost = (*pattern._gains_lost, *(k for k in pattern.gains if k not in gains))
    if pattern.total_db is None and not gains and pattern.gains:
        raise SelectionError(
            f"{display_name(pattern)} cannot be turned: its "
            f"{' and '.join(pattern.gains)} gain depends on the axes, and it has no "
            "phases. If that is nearly all the power, make it the total: "
            "pattern.replace(gains=None, "
            f"total_db=pattern.gain({next(iter(pattern.gains))!r}))"
        )
    return build(type(pattern), pattern, gains=gains, _gains_lost=lost)


def _rotated_angles(
    matrix: Floats, theta: Floats, phi: Floats
) -> tuple[Floats, Floats]:
    """Return where a turn takes some directions."""
    if _is_close(matrix[2], _UP):
        # This keeps the φ of a row on a pole, and so its axes.
        spin = np.degrees(np.arctan2(matrix[1, 0], matrix[0, 0]))
        return theta, np.round(phi + spin, 9)
    return towards(_matrix_times(matrix, unit_vectors(theta, phi)))[:2]


def _on_new_axes(
    table: ArrayField, matrix: Floats, theta: Floats, phi: Floats
) -> ArrayField:
    """Return rows that a turn takes to (θ, φ), on the axes there."""
    e_theta, e_phi = table.e_theta, table.e_phi
    if e_theta is not None:
        new = _matrix_times(matrix.T, tangents(theta, phi)[0])
        old = tangents(table.theta, table.phi)
        cos, sin = (np.einsum("mi,mi->m", new, axis) for axis in old)
        e_theta, e_phi = vectors.rotate(e_theta, e_phi, np.arctan2(sin, cos))
    return build(FarField, table, theta=theta, phi=phi, e_theta=e_theta, e_phi=e_phi)


def _on_a_grid(
    source: Interpolator, matrix: Floats, ground: dict[str, Any]
) -> ArrayField:
    """Return the turned table on a regular grid, with its turned `ground`."""
    up = np.array(ground["_zenith"]) if ground.get("_zenith") else None
    theta, phi, coarser = covering_grid(source, matrix, up)
    rows = grid_rows(theta, phi)
    turned = _on_new_axes(source.at(*_rotated_angles(matrix.T, *rows)), matrix, *rows)
    turned = build(FarField, turned, **ground)
    source.warn_if_coarse()

    wanted = has_value(turned)
    if up is not None:
        wanted |= below_horizon(turned)
    turned = take_rows(turned, _enclosing(wanted.reshape(len(phi), len(theta))))
    if coarser and source.error_db <= COARSE_DB:
        _warn_if_detail_is_lost(turned, theta)
    return turned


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
    check.at(result.theta[peak] + step / 2, result.phi[peak] + step / 2)
    if check.error_db > COARSE_DB:
        warn(
            f"{display_name(result)} is too fine to turn whole, and steps of {step:g}° "
            "are too coarse for it; first keep only the beam, with resampled(theta, "
            "phi)"
        )


def _checked_number(name: str, given: Any, unit: str) -> float:
    """Return an argument as a number."""
    if (number := to_float(given)) is not None:
        return number
    raise NecPolError(f"{name} must be a finite number of {unit}, not {given!r}")


def _describe(amounts: dict[str, float], unit: str) -> str:
    """Return those amounts that are not zero, such as ``x=10°, z=−5°``."""
    words = [f"{name}={value:g}{unit}" for name, value in amounts.items() if value]
    return ", ".join(words).replace("=-", "=−") or f"0{unit}"


def _rotation_matrix(given: Any, angles: dict[str, Any]) -> tuple[Floats, str]:
    """Return the turn by a `Rotation` or a matrix, or else about x, y and z."""
    from scipy.spatial.transform import Rotation

    angles = {
        name: _checked_number(name, value, "degrees") for name, value in angles.items()
    }
    if given is None:
        turn = Rotation.from_euler("xyz", list(angles.values()), degrees=True)
        return turn.as_matrix(), "rotated " + _describe(angles, "°")
    if any(angles.values()):
        raise NecPolError("give a rotation, or x, y and z; not both")
    turn = Rotation.from_matrix(_checked_matrix(given))
    about = turn.as_rotvec(degrees=True)
    angle = float(np.linalg.norm(about))
    axis = ", ".join(f"{part:g}" for part in np.round(about / (angle or 1), 3) + 0.0)
    words = f"rotated {round(angle, 3):g}° about ({axis})".replace("-", "−")
    return turn.as_matrix(), words


def _checked_matrix(given: Any) -> Floats:
    given = given.as_matrix() if hasattr(given, "as_matrix") else given
    try:
        matrix = np.array([] if np.iscomplexobj(given) else given, dtype=float)
    except (TypeError, ValueError):
        matrix = np.array([])
    if matrix.shape not in ((3, 3), (1, 3, 3)) or not np.isfinite(matrix).all():
        raise NecPolError(
            "a rotation is one scipy Rotation or a 3 × 3 matrix of finite real "
            "numbers; give angles by name, as in rotated(y=90)"
        )
    matrix = matrix.reshape(3, 3)
    if np.abs(matrix @ matrix.T - np.eye(3)).max() > _MATRIX_TOLERANCE:
        raise NecPolError(
            "the matrix is no rotation: its rows must be of unit length and at right "
            "angles (orthonormal), or it would stretch or shear the antenna"
        )
    if np.linalg.det(matrix) < 0:
        raise NecPolError(
            "the matrix is no rotation but a reflection (its determinant is −1), which "
            "would swap the hands; reverse one of its axes"
        )
    return matrix


def resolve_boresight(boresight: Any, table: ArrayField) -> Boresight:
    """Return a boresight that is the same for any table: an axis, or (θ, φ)."""
    if is_word(boresight, "peak"):
        peak = peak_point(table, level(table))
        return peak.theta, peak.phi
    if isinstance(boresight, str):
        name = boresight.strip().lower().replace("−", "-")
        if (name := name.rjust(2, "+")) in _AXES:
            return name
    else:
        try:
            theta, phi = (_checked_number("", angle, "") for angle in boresight)
            return theta, phi
        except (TypeError, ValueError):
            pass
    raise SelectionError(
        f"there is no boresight {boresight!r}; choose from "
        f"{', '.join(map(repr, _AXES))}, 'peak', or (theta, phi) in degrees"
    )


def alignment(boresight: Any, roll: Any, table: ArrayField) -> tuple[Floats, str]:
    """Return the turn that takes a boresight to +z."""
    roll = _checked_number("roll", roll, "degrees")
    settled = resolve_boresight(boresight, table)
    theta, phi, _ = fold(*(_AXES[settled] if isinstance(settled, str) else settled))
    phi = phi * (theta != 180)
    spin = np.radians(roll - phi * (theta <= _LUDWIG3_DEG))
    down, around = tangents(theta, phi)
    x, z = down * np.cos(spin) + around * np.sin(spin), unit_vectors(theta, phi)
    if is_word(boresight, "peak"):
        name = "its peak"  # Tables may peak apart, and still be one source.
    else:
        name = (
            settled if isinstance(settled, str) else "θ={:g}°, φ={:g}°".format(*settled)
        )
    words = f"aligned to {name}" + f", roll={roll:g}°" * bool(roll)
    return np.array([x, np.cross(z, x), z]), words.replace("-", "−")
