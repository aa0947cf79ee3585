"""A specification in dB against angle."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ...errors import NecPolError
from ..arrays import Flags, Floats
from ..geometry.directions import SAME_DEG

Limit = Floats | Callable[[Any], Any] | None
LimitLike = ArrayLike | Callable[[Any], Any] | None


@dataclass(frozen=True, eq=False, init=False)
class Mask:
    """Limits in dB against a cut's angle, straight between their points.

    It applies from its first angle to its last. The arguments are also attributes.

    Parameters
    ----------
    angle : array-like
        Ascending degrees, at most 360 apart. An angle given twice makes a step, at
        which the stricter value applies.
    lower, upper : array-like, float or callable, optional
        The least and the greatest level allowed: one for each angle, one for all, or
        a function of degrees. There is no limit on either side of a NaN.
    symmetric : bool, default: True
        Whether it also applies at the negative angles, where it has none of its own.
    """

    angle: Floats
    lower: Limit
    upper: Limit
    symmetric: bool

    def __init__(
        self,
        angle: ArrayLike,
        *,
        lower: LimitLike = None,
        upper: LimitLike = None,
        symmetric: bool = True,
    ) -> None:
        angle = _read_only("angle", angle)
        if angle.ndim != 1 or len(angle) < 2 or not np.isfinite(angle).all():
            raise NecPolError("a mask needs two or more angles, such as [0, 60]")
        if (np.diff(angle) < 0).any() or not 0 < angle[-1] - angle[0] <= 360:
            raise NecPolError(
                "a mask's angles must ascend, over at most 360°; across the seam, "
                "write [-30, 30] for [330, 30]"
            )
        vars(self).update(
            angle=angle,
            lower=_checked_limit("lower", lower, angle, -np.inf),
            upper=_checked_limit("upper", upper, angle, np.inf),
            symmetric=bool(symmetric),
        )
        if not spans(self):
            raise NecPolError("a mask needs a lower or an upper limit, or both")
        least, most = _as_written(self, angle)
        if len(crossed := angle[least > most]):
            raise NecPolError(
                f"the mask's lower limit is above its upper one at {crossed[0]:g}°, "
                "so nothing could pass; exchange them"
            )


def limits(mask: Mask, angle: ArrayLike) -> tuple[Floats, Floats]:
    """Return the lower and upper limits at any angles; NaN where there is none.

    Angles 360° apart are one, so a cone's 330° is a symmetric mask's −30°.
    """
    asked = np.asarray(angle, float)
    flat = asked.ravel()
    found = np.full((2, len(flat)), np.nan)
    done = np.zeros(len(flat), bool)
    first, last = mask.angle[[0, -1]]
    for signed in (flat, -flat) if mask.symmetric else (flat,):
        turned = signed - 360 * np.floor((signed - first + SAME_DEG) / 360)
        # A mask that goes all the way round has two values where it meets itself.
        for own in (turned, turned + 360):
            here = ~done & (own <= last + SAME_DEG)
            lower, upper = _as_written(mask, np.clip(own[here], first, last))
            found[0, here] = np.fmax(found[0, here], lower)
            found[1, here] = np.fmin(found[1, here], upper)
        done = ~np.isnan(found).all(axis=0)
    return found[0].reshape(asked.shape), found[1].reshape(asked.shape)


def applies(mask: Mask, angle: ArrayLike) -> Flags:
    """Return at which angles the mask sets a limit."""
    return ~np.isnan(np.fmin(*limits(mask, angle)))  # type: ignore[no-any-return, unused-ignore]


def corners(mask: Mask) -> Floats:
    """Return the mask's distinct ascending angles, with their mirror images."""
    mirrored = 0.0 - mask.angle if mask.symmetric else mask.angle
    return np.unique(np.r_[mask.angle, mirrored])


def spans(mask: Mask) -> list[tuple[float, float]]:
    """Return the stretches in which the mask sets a limit, as it writes them."""
    angle = np.unique(mask.angle)
    # Each corner, and between them the middle of each side.
    probes = np.interp(np.arange(2 * len(angle) - 1) / 2, range(len(angle)), angle)
    limited = ~np.isnan(_as_written(mask, probes)).all(axis=0)
    changes = np.flatnonzero(np.diff(np.r_[False, limited, False])).reshape(-1, 2)
    return [(float(angle[a // 2]), float(angle[b // 2])) for a, b in changes]


def _as_written(mask: Mask, angle: Floats) -> tuple[Floats, Floats]:
    """Return both limits at angles from the mask's first to its last."""
    return (
        _one_limit(mask.angle, mask.lower, angle, np.fmax),
        _one_limit(mask.angle, mask.upper, angle, np.fmin),
    )


def _one_limit(points: Floats, limit: Limit, angle: Floats, stricter: Any) -> Floats:
    if limit is None or not len(angle):
        return np.full(len(angle), np.nan)
    if callable(limit):
        return _evaluate(limit, angle, -np.inf if stricter is np.fmax else np.inf)
    values = np.interp(angle, points, limit)
    distinct, corner = np.unique(points, return_inverse=True)
    at_corner = np.full(len(distinct), np.nan)
    stricter.at(at_corner, corner, limit)
    nearest = np.minimum(np.searchsorted(distinct, angle - SAME_DEG), corner[-1])
    on_corner = np.abs(distinct[nearest] - angle) <= SAME_DEG
    return np.where(on_corner, at_corner[nearest], values)


def _evaluate(function: Callable[[Any], Any], angle: Floats, no_limit: float) -> Floats:
    with np.errstate(divide="ignore", invalid="ignore"):
        try:
            values = np.asarray(function(angle), float) + np.zeros(len(angle))
        except (TypeError, ValueError):  # it takes one number at a time
            values = np.array([function(degrees) for degrees in angle.tolist()], float)
    if len(bad := angle[np.isnan(values) | (values == -no_limit)]):
        raise NecPolError(
            f"the mask's function gives no level at {bad[0]:g}°; "
            "keep the mask's angles to where it does"
        )
    return np.where(values == no_limit, np.nan, values)


def _read_only(name: str, values: Any) -> Floats:
    try:
        array = np.array(values, float)
    except (TypeError, ValueError) as error:
        raise NecPolError(f"a mask's {name} must be numbers: {error}") from None
    array.setflags(write=False)
    return array


def _checked_limit(name: str, given: LimitLike, angle: Floats, none: float) -> Limit:
    if given is None or callable(given):
        return given
    values = _read_only(name, given)
    if values.shape not in ((), angle.shape):
        raise NecPolError(
            f"a mask's {name} limit needs one number, or one for each of its "
            f"{len(angle)} angles; it has {values.size}"
        )
    if (values == -none).any():
        raise NecPolError(f"a mask's {name} limit can't be {-none}; NaN is no limit")
    return _read_only(name, np.where(values == none, np.nan, values) + 0 * angle)
