"""`Pattern.replace`."""

from typing import Any

import numpy as np

from .arrays import Floats
from .farfield import Kind, build, derived, is_noise_free, provenance
from .provenance import Words

_PARTS = ("e_theta", "e_phi", "gains")
_VALUES = ("theta", "phi", *_PARTS, "total_db", "frequency", "gain_type", "over_ground")
_LABELS = ("name", "metadata", "case")
STEP_ENDING = " replaced"


def replaced(pattern: Kind, changes: dict[str, Any]) -> Kind:
    """Return a copy that has been through the constructor again."""
    make: Any = type(pattern)
    old = {name: getattr(pattern, name) for name in (*_VALUES, *_LABELS)}
    if unknown := changes.keys() - old:
        raise TypeError(f"a Pattern has no {min(unknown)!r}; it has {', '.join(old)}")
    new = old | changes
    if "total_db" not in changes and changes.keys() & _PARTS:
        new["total_db"] = _following_total(make, old, new)
    checked = vars(make(**new)) | {"_provenance": provenance(pattern)}
    checked["_noise_free"] = is_noise_free(pattern) and (
        not changes.keys() & _PARTS and _is_offset(checked["total_db"], old["total_db"])
    )
    if "over_ground" in changes:
        checked["_zenith"] = None
    if new["name"] and (new["name"] != old["name"] or isinstance(old["name"], Words)):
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


def _following_total(make: Any, old: dict[str, Any], new: dict[str, Any]) -> Any:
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
