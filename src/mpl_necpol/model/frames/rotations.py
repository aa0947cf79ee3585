"""The ways to spell a turn, each as a matrix and the words of a label."""

from typing import Any

import numpy as np

from ...errors import NecPolError, SelectionError
from ..arrays import Floats
from ..cutting import highest, is_word
from ..farfield import ArrayField, level
from ..geometry.directions import fold, tangents, unit_vectors
from ..validation import to_float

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


def finite(name: str, given: Any, unit: str) -> float:
    """Return an argument as a number."""
    if (number := to_float(given)) is not None:
        return number
    raise NecPolError(f"{name} must be a finite number of {unit}, not {given!r}")


def in_words(amounts: dict[str, float], unit: str) -> str:
    """Return those amounts that are not zero, such as ``x=10°, z=−5°``."""
    words = [f"{name}={value:g}{unit}" for name, value in amounts.items() if value]
    return ", ".join(words).replace("=-", "=−") or f"0{unit}"


def rotation(given: Any, angles: dict[str, Any]) -> tuple[Floats, str]:
    """Return the turn by a `Rotation` or a matrix, or else about x, y and z."""
    from scipy.spatial.transform import Rotation

    angles = {name: finite(name, value, "degrees") for name, value in angles.items()}
    if given is None:
        turn = Rotation.from_euler("xyz", list(angles.values()), degrees=True)
        return turn.as_matrix(), "rotated " + in_words(angles, "°")
    if any(angles.values()):
        raise NecPolError("give a rotation, or x, y and z; not both")
    turn = Rotation.from_matrix(_checked(given))
    about = turn.as_rotvec(degrees=True)
    angle = float(np.linalg.norm(about))
    axis = ", ".join(f"{part:g}" for part in np.round(about / (angle or 1), 3) + 0.0)
    words = f"rotated {round(angle, 3):g}° about ({axis})".replace("-", "−")
    return turn.as_matrix(), words


def _checked(given: Any) -> Floats:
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


def settled_boresight(boresight: Any, table: ArrayField) -> Boresight:
    """Return a boresight that is the same for any table: an axis, or (θ, φ)."""
    if is_word(boresight, "peak"):
        peak = highest(table, level(table))
        return peak.theta, peak.phi
    if isinstance(boresight, str):
        name = boresight.strip().lower().replace("−", "-")
        if (name := name.rjust(2, "+")) in _AXES:
            return name
    else:
        try:
            theta, phi = (finite("", angle, "") for angle in boresight)
            return theta, phi
        except (TypeError, ValueError):
            pass
    raise SelectionError(
        f"there is no boresight {boresight!r}; choose from "
        f"{', '.join(map(repr, _AXES))}, 'peak', or (theta, phi) in degrees"
    )


def alignment(boresight: Any, roll: Any, table: ArrayField) -> tuple[Floats, str]:
    """Return the turn that takes a boresight to +z."""
    roll = finite("roll", roll, "degrees")
    settled = settled_boresight(boresight, table)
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
