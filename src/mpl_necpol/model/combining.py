"""The far field of an array, as the sum of its elements' fields."""

import math
import os
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..errors import SelectionError, each_warning_once, held_warnings, warn
from .answers.integrals import as_directivity
from .arrays import Complexes, Floats
from .cutting import own_rows
from .farfield import build, display_name, has_phase, provenance, select_rows, zenith
from .frames.resampling import field_like
from .frames.turning import warn_if_raised, wavenumber
from .frequency import as_text, is_near
from .geometry.directions import unit_vectors
from .pattern import Pattern
from .polarization.vectors import decibels, magnitude
from .provenance import Provenance, Words, shared_parameters
from .sampling.classify import classify
from .sampling.weights import MissingDirections
from .validation import checked_array

# How many phases are held at once: 16 MB of them.
_CHUNK = 1 << 20
# A complex exponential takes about as long as so many terms of a matrix product.
_TERMS_PER_EXP = 50
_PRINTED_DB = 0.03
# Below this share of its parts, a sum is only their rounding.
_CANCELLED = 1e-10


def combine(
    patterns: Pattern | Sequence[Pattern],
    weights: ArrayLike | None = None,
    *,
    positions: ArrayLike | None = None,
    steer: tuple[float, float] | None = None,
    embedded: bool = False,
    interpolate: bool = False,
    name: str | None = None,
) -> Pattern:
    """Return the pattern of an array: the sum of its elements' far fields.

    Each field is first scaled so that its square is its gain, and loses the phase of a
    stated range. The coupling is unknown, and so is the gain: the result is directivity
    if it has the sphere or the sky, and else relative. `Multiport` has the coupling.

    Parameters
    ----------
    patterns : Pattern or list of Pattern
        One for all the elements, or one for each: with phases, at one frequency and in
        the same directions.
    weights : (elements,) array-like of complex, optional
        Amplitudes, not powers. By default all are 1.
    positions : (elements, 3) array-like, optional
        Metres, by which each is `Pattern.moved`. Patterns that share an origin, as
        CST's ports do, need none.
    steer : (float, float), optional
        The θ and φ, in degrees, at which added phases point the array. It needs
        `positions`.
    embedded : bool, default: False
        Whether each pattern was solved within the array. They must then be realized
        gain, and so is the result: \\|Σ w E\\|² / Σ \\|w\\|².
    interpolate : bool, default: False
        Whether to bring the other patterns to the first one's directions.
    name : str, optional
        What labels call the result.

    Returns
    -------
    Pattern

    Raises
    ------
    SelectionError
        If the patterns, weights and positions do not go together.

    Warns
    -----
    NecPolWarning
        If the table is too coarse for the array's beam.
    """
    elements = _checked_elements(patterns, embedded)
    first = elements[0]
    amplitudes, metres = _checked_layout(len(elements), weights, positions)
    radians = metres * wavenumber(first) if metres.any() else metres
    step = f"array of {len(amplitudes)}"
    if steer is not None:
        theta, phi = _checked_steer(steer, positions)
        amplitudes = amplitudes * np.exp(-1j * radians @ unit_vectors(theta, phi))
        step += f", steered to θ={theta:g}°, φ={phi:g}°".replace("-", "−")
    if len(elements) == 1:
        elements *= len(amplitudes)
    with each_warning_once():
        field = _sum(elements, amplitudes, radians, interpolate)
    warn_if_raised(first, metres)
    coarse = _why_too_coarse(first, radians[amplitudes != 0])
    is_one_name = len({element.name for element in elements}) == 1
    like = build(
        Pattern,
        first,
        gain_type="realized" if embedded else "relative",
        name=Words(name) if name else first.name if is_one_name else None,
        metadata={},
        case=0,
        _range_factor=1,
        _noise_free=all(element._noise_free for element in elements),
        _parameters=shared_parameters(list(dict.fromkeys(elements))),
        _provenance=Provenance(
            reading=os.urandom(8),
            path=provenance(first).path,
            slot=0,
            steps=() if name else (step,),
        ),
    )
    array = _with_field(like, field)
    with held_warnings() as warnings:
        array = array if embedded else _as_directivity(array, field)
    # The integral would advise solving again, where resampling will do.
    for warning in [coarse] if coarse else warnings:
        warn(warning)
    return array


def _with_field(like: Pattern, field: Complexes, **attributes: Any) -> Pattern:
    values = {"e_theta": field[0], "e_phi": field[1]}
    total_db = decibels(magnitude(*field))
    return build(Pattern, like, **values, total_db=total_db, **attributes)


def _as_directivity(array: Pattern, field: Complexes) -> Pattern:
    """Return an array as directivity or, if it lacks some directions, as it is."""
    try:
        scaled = as_directivity(array)
    except MissingDirections:
        return array
    offset_db = np.nanmax(scaled.gain()) - np.nanmax(array.gain())
    return _with_field(
        array,
        field * 10 ** (offset_db / 20),
        gain_type="directivity",
        _has_ground_loss=False,
    )


def _sum(
    elements: list[Pattern], weights: Complexes, radians: Floats, interpolate: bool
) -> Complexes:
    """Return Eθ and Eφ in the first element's directions."""
    first, members = elements[0], dict[Pattern, list[int]]()
    for index, element in enumerate(elements):
        members.setdefault(element, []).append(index)
    towards = unit_vectors(first.theta, first.phi)
    total, most = np.zeros((2, len(towards)), complex), 0.0
    for element, own in members.items():
        field = _field_as_gain(_on_rows_of(first, element, interpolate))
        if weights[own].any():
            total += field * _array_factor(towards, radians[own], weights[own])
            most += np.abs(weights[own]).sum() * np.fmax.reduce(np.abs(field), None)
    if np.isnan(total).all():
        raise SelectionError(
            "the patterns have no direction in common; if their frames differ, turn "
            "them with rotated"
        )
    if not np.nanmax(np.abs(total)) > _CANCELLED * most:
        raise SelectionError(
            "the elements cancel in every direction; give them their positions=, or "
            "other weights"
        )
    return total


def _field_as_gain(table: Pattern) -> Complexes:
    field = np.array([table.e_theta, table.e_phi]) / table._range_factor
    length = magnitude(*field)
    level = 10 ** (np.asarray(table.total_db) / 20)
    known = (length > 0) & (level > 0)
    scale = level / np.where(length == 0, 1, length)
    # Gains are printed to 0.01 dB, and fields to more digits, which a null needs.
    if known.any() and np.ptp(decibels(scale[known])) < _PRINTED_DB:
        scale = np.where(np.isnan(scale), np.nan, scale[known].mean())
    return field * scale  # type: ignore[no-any-return]


def _array_factor(towards: Floats, radians: Floats, weights: Complexes) -> Complexes:
    """Return Σ w exp(j r̂·kd).

    In a lattice, each term is the product of two among far fewer: one for the place
    along an axis, and one for the rest. The cheapest such split is taken.
    """

    def split(axis: Floats) -> tuple[Any, ...]:
        parts = np.round([radians * axis, radians * (1 - axis)], 9) + 0.0
        return tuple(np.unique(part, axis=0, return_inverse=True) for part in parts)

    def cost(pair: tuple[Any, ...]) -> float:
        along, rest = (len(places) for places, _ in pair)
        return along + rest + along * rest / _TERMS_PER_EXP

    (along, row), (rest, column) = min(map(split, np.eye(4, 3)), key=cost)
    matrix = np.zeros((len(along), len(rest)), complex)
    np.add.at(matrix, (row.ravel(), column.ravel()), weights)

    def factor(rows: Floats) -> Any:
        first, second = (np.exp(1j * (rows @ places.T)) for places in (along, rest))
        return np.einsum("ma,ma->m", first, second @ matrix.T)

    chunks = math.ceil(len(towards) * (len(along) + len(rest)) / _CHUNK)
    return np.concatenate([factor(rows) for rows in np.array_split(towards, chunks)])


def _on_rows_of(first: Pattern, other: Pattern, interpolate: bool) -> Pattern:
    angles = first.theta, first.phi
    if np.array_equal(angles, (other.theta, other.phi)):
        return other
    if interpolate:
        return _with_phases(build(Pattern, field_like(other, first)))
    rows = own_rows(other, *angles)
    if min(rows.min(), own_rows(first, other.theta, other.phi).min()) < 0:
        raise SelectionError(
            f"the patterns are on different grids: {first!r} and {other!r}. Pass "
            "interpolate=True to bring them to the first one's directions"
        )
    return select_rows(Pattern, other, rows, *angles)


def _with_phases(table: Pattern) -> Pattern:
    if table.e_theta is None:
        raise SelectionError(
            f"{display_name(table)} holds gains without phases, and fields cannot be "
            "added without them. Export it again with the phases"
        )
    if not has_phase(table):
        table.field("theta")  # which says how they were lost
    return table


def _checked_elements(patterns: Any, embedded: bool) -> list[Pattern]:
    is_many = np.iterable(patterns) and not (
        isinstance(patterns, str) or hasattr(patterns, "columns")
    )
    elements = list(patterns) if is_many else [patterns]
    if not elements:
        raise SelectionError("the list of patterns is empty; give at least one")
    first = elements[0]
    for element in elements:
        if not isinstance(element, Pattern):
            raise TypeError(
                f"combine takes Patterns, not a {type(element).__name__}; choose one "
                "table of each element, as in read(path)[0] or run.patterns[0]"
            )
    for element in dict.fromkeys(elements):
        _check_alike(first, _with_phases(element))
        if embedded and element.gain_type != "realized":
            raise SelectionError(
                f"embedded=True needs realized gain, and {display_name(element)} holds "
                f"{element.gain_type}{' levels' * (element.gain_type == 'relative')}. "
                "Use as_realized() or, for HFSS, the reader option power=<watts>"
            )
    if len({element.gain_type == "relative" for element in elements}) > 1:
        warn(
            "some of the patterns are in dBi and others are relative, so their levels "
            "may not compare. Put those in dBi first, as with as_directivity()"
        )
    return elements


def _check_alike(first: Pattern, other: Pattern) -> None:
    hertz = first.frequency, other.frequency
    if hertz[0] != hertz[1] and not (hertz[0] and is_near(hertz[0], hertz[1])):
        one, two = (as_text(own) if own else "no stated frequency" for own in hertz)
        raise SelectionError(
            f"the patterns are at different frequencies: {display_name(first)} at "
            f"{one}, and {display_name(other)} at {two}. Take one frequency of each, "
            "as with read(path, frequency=...)"
        )
    ups = [np.zeros(3) if up is None else up for up in map(zenith, (first, other))]
    if not np.allclose(ups[0], ups[1]):
        raise SelectionError(
            f"{display_name(first)} and {display_name(other)} are not over one ground; "
            "solve them over the same, or both in free space"
        )


def _checked_layout(count: int, weights: Any, positions: Any) -> tuple[Any, Floats]:
    """Return the weights, scaled to a power of 1, and the positions."""
    counts = {"patterns": count} if count > 1 else {}
    if weights is not None:
        rule = "weights are one finite complex amplitude for each element"
        weights = checked_array(weights, complex, (None,), rule)
        counts["weights"] = len(weights)
    if positions is not None:
        rule = "positions are finite x, y and z in metres, of shape (elements, 3)"
        positions = checked_array(positions, float, (None, 3), rule)
        counts["positions"] = len(positions)
    if len(set(counts.values())) > 1:
        listed = " and ".join(f"{number} {what}" for what, number in counts.items())
        raise SelectionError(f"there are {listed}; give one of each for every element")
    count = max(counts.values(), default=1)
    weights = np.ones(count, complex) if weights is None else weights
    if not weights.any():
        raise SelectionError("the weights are all zero; give some element a drive")
    weights = weights / np.abs(weights).max()
    positions = np.zeros((count, 3)) if positions is None else positions
    return weights / np.linalg.norm(weights), positions


def _checked_steer(steer: Any, positions: Any) -> Floats:
    if positions is None:
        raise SelectionError(
            "steer= needs the elements' positions=. For patterns that share an origin, "
            "put the phases in the weights"
        )
    return checked_array(steer, float, (2,), "steer is (theta, phi) in degrees")  # type: ignore[no-any-return]


def _why_too_coarse(table: Pattern, radians: Floats) -> str | None:
    """Return a warning of steps of over λ/2D, in which a table misses the lobes."""
    box, sampling = np.ptp(radians, axis=0), classify(table.theta, table.phi)
    if not box.any() or sampling.kind == "scattered":
        return None
    # The lobes in φ come from the size across z alone, and are wider near a pole.
    across = math.hypot(*box[:2]) * np.sin(np.radians(sampling.theta)).max()
    axes = [(sampling.theta, math.hypot(*box)), (sampling.phi, across)]
    if sampling.cuts:  # which run along only one of the angles
        axes = [max(axes, key=lambda axis: len(axis[0]))]
    for angles, size in axes:
        if len(angles) > 1 and (step := np.median(np.diff(angles))) * size > 180:
            most = 180 / math.hypot(*box)
            most -= most % 10 ** (math.floor(math.log10(most)) - 1)
            return (
                f"{display_name(table)} has steps of {step:g}°, too coarse for the "
                "array's beam, so its peak and lobes may be missed. Resample the "
                f"element first, in steps under {most:.2g}°, with resampled(theta, phi)"
            )
    return None
