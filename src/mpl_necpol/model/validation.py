"""The checks on arguments, and on what `Pattern` and `Pattern.replace` are given."""

import math
import reprlib
from collections.abc import Mapping
from numbers import Integral, Real
from typing import Any, TypeGuard

import numpy as np
from numpy.typing import ArrayLike

from ..errors import NecPolError, SelectionError
from .arrays import Floats
from .farfield import Kind, build, derived, is_noise_free, provenance
from .polarization import vectors
from .polarization.components import Component, resolve_one
from .provenance import Dimension, ParameterValues, Words

GAIN_TYPES = ("gain", "directivity", "realized", "relative")
# No table may have more, so that a slip in a step or a file cannot use up the memory.
MOST_DIRECTIONS = 20_000_000

_PARTS = ("e_theta", "e_phi", "gains")
_VALUES = (
    *("theta", "phi", *_PARTS, "total_db", "axial_ratio_db"),
    *("frequency", "gain_type", "over_ground"),
)
_LABELS = ("name", "metadata", "case", "parameters")
STEP_ENDING = " replaced"


def is_number(given: object, *, allow_inf: bool = False) -> TypeGuard[float]:
    """Return whether an argument is one finite real number. A bool or text is not."""
    if isinstance(given, bool) or not isinstance(given, Real):
        return False
    return -math.inf < given < math.inf or (allow_inf and given == math.inf)  # type: ignore[operator]


def to_float(given: Any) -> float | None:
    """Return an argument as a finite float, or None. Text such as ``"30"`` will do."""
    try:
        return number if math.isfinite(number := float(given)) else None
    except (TypeError, ValueError):
        return None


def has_shape(values: Any, shape: tuple[int | None, ...]) -> bool:
    """Return whether an array has a shape, where None is any length."""
    sizes = zip(shape, values.shape, strict=False)
    return values.ndim == len(shape) and all(n in (None, own) for n, own in sizes)


def checked_array(
    given: Any, kind: type, shape: tuple[int | None, ...], rule: str
) -> Any:
    """Return an argument as finite numbers of a shape, where None is any length."""
    try:
        values: Any = np.asarray(given).astype(kind, casting="same_kind")
    except (TypeError, ValueError):
        raise SelectionError(f"{rule}; not {reprlib.repr(given)}") from None
    if not (has_shape(values, shape) and values.size):
        raise SelectionError(f"{rule}; not of shape {values.shape}")
    if not np.isfinite(values).all():
        raise SelectionError(f"{rule}; not NaN or infinity")
    return values


def check_size(count: float) -> None:
    """Refuse to make a table with too many directions."""
    if count > MOST_DIRECTIONS:
        raise SelectionError(
            f"that would make {count:,.0f} or more directions, past the limit of 20 "
            "million in a table; take coarser steps or only the beam, with "
            "resampled(theta, phi)"
        )


def checked_samples(
    theta: ArrayLike,
    phi: ArrayLike,
    e_theta: ArrayLike | None,
    e_phi: ArrayLike | None,
    total_db: ArrayLike | None,
    gains: Mapping[str, ArrayLike] | None,
    axial_ratio_db: ArrayLike | None,
) -> dict[str, Any]:
    """Return a pattern's arrays: flat copies of one length, with the total."""
    if (e_theta is None) != (e_phi is None):
        raise NecPolError("give both e_theta and e_phi; pass 0 for one that is absent")
    if e_theta is None and total_db is None and not gains and axial_ratio_db is None:
        raise NecPolError(
            "a pattern needs e_theta and e_phi, or total_db, gains or axial_ratio_db"
        )
    if e_theta is not None and gains:
        raise NecPolError("give e_theta and e_phi, or gains: the fields fix every gain")

    levels = {} if total_db is None else {"total": total_db}
    for name, values in (gains or {}).items():
        if (component := resolve_one(name).name) in levels:
            raise NecPolError(f"the {component} gain is given twice; leave one out")
        levels[component] = values

    arrays = {"theta": _real("theta", theta), "phi": _real("phi", phi)}
    if e_theta is not None:
        arrays["e_theta"] = _numbers("e_theta", e_theta, complex)
        arrays["e_phi"] = _numbers("e_phi", e_phi, complex)
    arrays |= {f"{k} gain": _real(f"{k} gain", v) for k, v in levels.items()}
    if axial_ratio_db is not None and e_theta is None:
        arrays["axial_ratio_db"] = _real("axial_ratio_db", axial_ratio_db)
    arrays = _flattened(arrays)
    if (ratio := arrays.pop("axial_ratio_db", None)) is not None and (ratio < 0).any():
        raise NecPolError(
            "axial_ratio_db is the major over the minor axis, so never negative; leave "
            "out any sign"
        )

    for name, array in arrays.items():
        if name in ("theta", "phi") and not np.isfinite(array).all():
            raise NecPolError(f"{name} holds NaN or infinity; leave those rows out")
        if (np.isposinf(array) if name.endswith("gain") else np.isinf(array)).any():
            raise NecPolError(f"{name} is infinite; use NaN for a missing value")

    parts = {name: arrays[f"{name} gain"] for name in levels}
    total = parts.pop("total", None)
    return {
        "theta": arrays["theta"],
        "phi": arrays["phi"],
        "e_theta": arrays.get("e_theta"),
        "e_phi": arrays.get("e_phi"),
        "total_db": _total(arrays, parts) if total is None else total,
        "gains": parts,
        "axial_ratio_db": ratio,
    }


def checked_frequency(frequency: float | None) -> float | None:
    """Return the frequency as a float, or None."""
    if frequency is None:
        return None
    if isinstance(frequency, str) or not 0 < frequency < math.inf:
        raise NecPolError(
            f"frequency must be a positive number of Hz or None, not {frequency!r}"
        )
    return float(frequency)


def checked_case(case: Any) -> int:
    """Return the case as an int."""
    if not isinstance(case, Integral) or int(case) < 0:
        raise NecPolError(f"case must be a whole number from 0, not {case!r}")
    return int(case)


def checked_parameters(given: Any) -> ParameterValues:
    """Return names and numbers in their frozen form."""
    if given is not None and not isinstance(given, Mapping):
        raise NecPolError(f"parameters are a dict, such as {{'h': 12}}; not {given!r}")
    for name, value in (given or {}).items():
        if not (name and isinstance(name, str) and is_number(value)):
            raise NecPolError(
                "a parameter is a name and a finite number, such as {'h': 12}; not "
                f"{name!r} and {value!r}"
            )
    return tuple(
        (name, value if isinstance(value, Dimension) else float(value))
        for name, value in (given or {}).items()
    )


def _numbers(name: str, values: Any, kind: type) -> Any:
    try:
        if np.ma.isMaskedArray(values):  # type: ignore[no-untyped-call, unused-ignore]
            return np.ma.filled(values.astype(kind), np.nan)
        return np.array(values, dtype=kind, order="C")
    except (TypeError, ValueError) as error:
        raise NecPolError(f"{name} must be numbers: {error}") from None


def _real(name: str, values: Any) -> Any:
    if np.iscomplexobj(values):
        raise NecPolError(f"{name} must be real; complex fields go in e_theta, e_phi")
    return _numbers(name, values, float)


def _flattened(arrays: dict[str, Any]) -> dict[str, Any]:
    shapes = {name: array.shape for name, array in arrays.items() if array.ndim}
    if len(set(shapes.values())) > 1:
        raise NecPolError(
            "the arrays differ in shape ("
            + ", ".join(f"{name} {shape}" for name, shape in shapes.items())
            + "); each value needs its own θ and φ, which for a grid "
            "np.meshgrid(theta, phi, indexing='ij') gives"
        )
    size = math.prod(next(iter(shapes.values()), ()))
    if not size:
        raise NecPolError("a pattern needs at least one direction")
    return {
        name: array.ravel() if array.ndim else np.full(size, array)
        for name, array in arrays.items()
    }


def _total(arrays: dict[str, Any], gains: dict[str, Any]) -> Any:
    if "e_theta" in arrays:
        length = vectors.magnitude(arrays["e_theta"], arrays["e_phi"])
        return vectors.decibels(length)
    for name, gain in gains.items():
        if (other := Component(name).partner) and other.name in gains:
            return vectors.power_sum(gain, gains[other.name])
    return None


def replaced(pattern: Kind, changes: dict[str, Any]) -> Kind:
    """Return a copy that has been through the constructor again."""
    make: Any = type(pattern)
    old = {name: getattr(pattern, name) for name in (*_VALUES, *_LABELS)}
    if unknown := changes.keys() - old:
        raise TypeError(f"a Pattern has no {min(unknown)!r}; it has {', '.join(old)}")
    new = old | changes
    if "total_db" not in changes and changes.keys() & _PARTS:
        new["total_db"] = _updated_total(make, old, new)
    checked = vars(make(**new)) | {"_provenance": provenance(pattern)}
    checked["_noise_free"] = is_noise_free(pattern) and (
        not changes.keys() & _PARTS and _is_offset(checked["total_db"], old["total_db"])
    )
    checked["_is_dbic"] = pattern._is_dbic and not changes.keys() & _PARTS
    if "over_ground" in changes:
        checked["_zenith"] = None
    if new["name"] == old["name"]:
        checked["name"] = old["name"]  # a file's path stays one
    elif new["name"]:
        checked["name"] = Words(new["name"])
    if changed := [name for name in _VALUES if name in changes]:
        return derived(build(make, pattern, **checked), "/".join(changed) + STEP_ENDING)  # type: ignore[no-any-return]
    return build(type(pattern), pattern, **checked)


def _is_offset(new: Floats | None, old: Floats | None) -> bool:
    """Return whether two totals differ by one number of dB, as after a cable's loss."""
    if new is None or old is None or new.shape != old.shape:
        return new is old
    both = np.isfinite(new) & np.isfinite(old)
    return bool(both.any() and np.ptp(new[both] - old[both]) < 1e-9)


def _updated_total(make: Any, old: dict[str, Any], new: dict[str, Any]) -> Any:
    """Return the total, changed by as much as the sum of its parts is."""

    def of_parts(arguments: dict[str, Any]) -> Any:
        has_parts = arguments["e_theta"] is not None or arguments["gains"]
        return make(**arguments | {"total_db": None}).total_db if has_parts else None

    total, before, after = old["total_db"], of_parts(old), of_parts(new)
    if before is None or after is None:
        return total
    if np.array_equal(total, before, equal_nan=True):
        return after
    if after.shape != total.shape:
        return total  # which the constructor refuses
    with np.errstate(invalid="ignore"):
        scale = total - before
    # A null says nothing of the scale, so it takes the usual one.
    known = scale[np.isfinite(scale)]
    usual = np.median(known) if len(known) else 0.0
    return after + np.where(np.isfinite(scale) | np.isnan(total), scale, usual)
