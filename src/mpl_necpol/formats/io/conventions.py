"""What files leave to convention: units, bearings, components' axes, and levels."""

import math
from collections.abc import Collection
from typing import Any

import numpy as np

from ...errors import CutOffWarning, NecPolError, ParseError, no_such, warn
from ...model.arrays import Complexes, Floats
from ...model.frequency import FREE_SPACE_OHMS, HERTZ, in_hertz
from ...model.polarization import vectors
from ...model.validation import GAIN_TYPES, is_number

AXES = ("spherical", "ludwig3")
FULL_TURN_RAD = 2 * math.pi + 0.01
# The rounding of radians that are printed to four decimals.
_ROUNDING_DEG = 0.004
# Rounding to four digits, or to 0.01 dB, stays well inside this.
_SAME_DB = 0.2
_STRONG_DB = 30
# In kHz, this would be past radio.
ONLY_IN_HERTZ = 3e8


def blank(*choices: str) -> str:
    """Return what advice shows in the place of a value that only the user knows."""
    *first, last = choices
    return f"<{', '.join(first)}{' or ' * bool(first)}{last}>"


def frequency_in_hertz(number: float, unit: str, what: str, line: int) -> float:
    """Return a frequency, or refuse one whose unit is neither stated nor evident."""
    if unit not in HERTZ and number < ONLY_IN_HERTZ:
        raise ParseError(
            f"{what} names no unit of frequency, for {number:g}; give it with the "
            f"reader option frequency_unit={blank('Hz', 'kHz', 'MHz', 'GHz')!r}",
            line,
        )
    return in_hertz(number, unit if unit in HERTZ else "hz")


def from_radians(radians: Floats) -> Floats:
    """Return degrees, without the noise that would part 180° from the pole."""
    degrees = np.degrees(radians)
    even = np.round(degrees * 4) / 4
    is_even = not (np.abs(degrees - even) > _ROUNDING_DEG).any()
    return np.asarray((even if is_even else degrees.round(6)) + 0.0)


def look_like_radians(*angles: Floats) -> bool:
    """Return whether angles without a unit stay within 2π, and are not whole."""
    values = np.abs(np.concatenate(angles))
    return bool(not (values > FULL_TURN_RAD).any() and (values % 1 > 0).any())


def are_round_as_radians(angles: Floats) -> bool:
    """Return whether angles, as radians, are whole degrees or end on an axis.

    This is the stronger evidence that a table from an unknown program needs: there,
    `look_like_radians` would also hold for a narrow beam in half degrees.
    """
    distinct = np.unique(np.abs(angles))
    if len(np.unique(angles)) < 3:
        return False
    quarters = np.array([distinct[-1], 2 * distinct[-1] - distinct[-2]]) / (math.pi / 2)
    ends_on_axis = (np.abs(quarters - np.rint(quarters)) < 0.003) & (quarters > 0.5)
    degrees = np.degrees(distinct)
    are_whole = np.abs(degrees - np.rint(degrees)).max() < 0.03 and degrees[-1] > 1
    # Steps of 0.1° may come near by chance, but few people take such steps in radians.
    are_round = np.allclose(distinct, np.round(distinct, 1), rtol=0, atol=1e-9)
    return bool((ends_on_axis.any() or are_whole) and not are_round)


def fixed_angle(name: str, missing: str, given: float | None) -> float:
    """Return the θ or φ of a cut whose file does not state it."""
    if given is not None:
        return given
    usual = 90.0 if missing == "theta" else 0.0
    warn(
        f"{name} does not say at which {missing} its cut lies; {usual:g}° is assumed. "
        f"Say it with the reader option {missing}=<degrees>"
    )
    return usual


def one_direction(name: str, theta: Any, phi: Any) -> tuple[float, float]:
    """Return the direction of a table that has no angle, from what is stated of it."""
    if theta is None or (phi is None and theta % 180):
        angle = "θ" if theta is None else "φ"
        warn(
            f"{name} does not say in which direction it was taken; {angle} = 0° is "
            "assumed. Say it with the reader options theta=<degrees> and phi=<degrees>"
        )
    return float(theta or 0), float(phi or 0)


def must_be_decibels(axial_ratios: Floats) -> bool:
    """Return whether numbers lie on both sides of 1, as no ratio of two axes does."""
    size = np.abs(axial_ratios)
    return bool((size < 1).any() and (size > 1).any())


def warn_if_ragged(name: str, theta: Floats, phi: Floats) -> None:
    """Warn if one angle runs through the same values each time but the last."""
    for fast, slow in ((theta, phi), (phi, theta)):
        starts = np.flatnonzero(fast == fast[0])
        if len(starts) < 2 or not (rest := len(fast) % (period := starts[1])):
            continue
        closes_a_circle = rest == 1 and slow[-1] == slow[-2] and len(starts) == 2
        if not closes_a_circle and (np.resize(fast[:period], len(fast)) == fast).all():
            warn_ragged(name, rest, period)
            return


def warn_ragged(name: str, rows: int, whole: int) -> None:
    """Say that a file ends between two rows of a cut."""
    warn(
        CutOffWarning(
            f"{name} seems cut off: its grid is ragged, with {rows} of {whole} rows in "
            "the last cut. Export or copy the file again"
        )
    )


def warn_if_turned(name: str, axes: dict[str, Any], usual: dict[str, Any]) -> None:
    """Warn if a table's angles are measured from axes other than the model's."""
    turned = {
        key: axes[key]
        for key in usual
        if key in axes
        and not np.allclose(axes[key], np.multiply(usual[key], math.hypot(*axes[key])))
    }
    if turned:
        stated = " and ".join(f"{key} {axis}" for key, axis in turned.items())
        warn(
            f"{name} measures its angles from turned axes ({stated}), not from the "
            "model's. The pattern stays on those, which are kept in its metadata"
        )


def axes_at_pole(
    theta: Floats, phi: Floats, first: Complexes, second: Complexes
) -> str | None:
    """Return on which of `AXES` the rows at θ = 0 all describe one field, if any."""
    pole = theta % 360 == 0
    strongest = vectors.magnitude(first, second).max()
    if pole.sum() < 2 or not 0 < strongest < np.inf:
        return None
    as_given = first[pole] / strongest, second[pole] / strongest
    turned = vectors.rotate(*as_given, -np.radians(phi[pole]))
    ludwig3, spherical = (np.var(pair, axis=1).sum() for pair in (as_given, turned))
    # In a null on the axis, the rows are noise on either axes.
    if max(ludwig3, spherical) > max(100 * min(ludwig3, spherical), 1e-10):
        return "ludwig3" if ludwig3 < spherical else "spherical"
    return None


def resolve_axes(
    name: str,
    table: tuple[Floats, Floats, Complexes, Complexes],
    option: tuple[str, str | None],
    usual: str = "spherical",
) -> str:
    """Return the axes of a pair of fields: as given, as shown, or else as usual.

    `table` is θ, φ and the pair; `option` is the reader option's name and value.
    """
    keyword, given = option
    check_choice(keyword, given, AXES)
    if axes := given or axes_at_pole(*table):
        return axes
    if (table[1] % 360).any():  # at φ = 0, the two are one
        warn(
            f"{name} does not show whether its components are on spherical or Ludwig-3 "
            f"axes; {usual} is assumed. Total and circular gains are right either way, "
            f"but not linear ones: settle it with the reader option {keyword}="
            + repr(blank(*AXES))
        )
    return usual


def bearing_to_phi(bearing: Floats, clockwise: bool = True) -> Floats:
    """Return the φ of a file's horizontal angles, from 0 to 360."""
    check_switch("clockwise", clockwise)
    return np.asarray((-bearing if clockwise else bearing) % 360)


def check_switch(name: str, given: object) -> None:
    """Refuse an option that is not true or false: the word "no" would count as true."""
    if given not in (True, False):
        raise NecPolError(f"{name} must be True or False, not {given!r}")


def volts_to_dbi(watts: Any) -> float:
    """Return what turns 20 log of a peak r·E in volts into dBi, at some power."""
    if not (is_number(watts) and watts > 0):
        raise NecPolError(f"power must be a positive number of watts, not {watts!r}")
    return 10 * (math.log10(2 * math.pi / FREE_SPACE_OHMS) - math.log10(watts))


def option_value(name: str, given: object, choices: tuple[str, ...]) -> str:
    """Return an option's value in lower case, or "" for None; refuse any other."""
    if given is not None and str(given).lower() not in map(str.lower, choices):
        raise no_such(name, given, choices)
    return "" if given is None else str(given).lower()


def frequency_option(given: str | None) -> str:
    """Return the option `frequency_unit` as a key of `HERTZ`, or nothing."""
    return option_value("frequency_unit", given, ("Hz", "kHz", "MHz", "GHz", "THz"))


def check_choice(name: str, given: object, choices: Collection[str]) -> None:
    """Refuse an option that is neither None nor one of its choices."""
    if given not in (None, *choices):
        raise no_such(name, given, choices)


def check_gain_type(option: str | None) -> None:
    """Refuse a value that the reader option ``gain_type`` does not take."""
    check_choice("gain_type", option, GAIN_TYPES)


def complex_field(level_db: Floats, phase_deg: Floats) -> Complexes:
    """Return the complex amplitude of a level and its phase."""
    amplitude = 10 ** (level_db.clip(max=3e3) / 20)
    return np.asarray(amplitude * np.exp(1j * np.radians(phase_deg)))


def levels_agree(first_db: Floats, second_db: Floats) -> bool:
    """Return whether two columns are one level, nulls apart."""
    stronger = np.maximum(first_db, second_db)
    rows = stronger > stronger.max() - _STRONG_DB
    return bool(np.isclose(first_db[rows], second_db[rows], 0, _SAME_DB).all())
