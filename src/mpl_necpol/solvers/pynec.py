"""The patterns in a PyNEC context. PyNEC is GPL, so it is called and never imported."""

import itertools
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np

from ..errors import NecPolError, NoPatternError, warn
from ..formats import nec
from ..formats.io.reading import stamped
from ..model.arrays import Complexes, Floats
from ..model.farfield import build
from ..model.frequency import FREE_SPACE_OHMS, in_hertz
from ..model.pattern import Pattern

_NAME = "PyNEC"
# Over ground, PyNEC leaves the rows past this θ as it found them in memory.
_LAST_THETA = 90.01
_NO_FIELD_DB = -999
_GROUND_WAVE, _AVERAGE_ONLY = 1, 2
# nec2++'s own, from its ε₀ of four digits.
_SPEED_OF_LIGHT = (4e-7 * np.pi * 8.854e-12) ** -0.5


class _Feed(NamedTuple):
    """The sources of one solution."""

    frequency: float
    segments: tuple[int, ...]
    impedance: tuple[complex, ...]
    voltage: tuple[complex, ...]
    watts: float


class _Rows(NamedTuple):
    """One table, with θ running fastest."""

    theta: Floats
    phi: Floats
    e_theta: Complexes
    e_phi: Complexes
    total_db: Floats

    def scales(self) -> Floats:
        """Return the gain over the field in dB: one value, wherever a row is true."""
        with np.errstate(all="ignore"):
            size = np.hypot(np.abs(self.e_theta), np.abs(self.e_phi))
            scale: Floats = self.total_db - 20 * np.log10(size)
        return scale

    def scale(self) -> float | None:
        """Return that value, from the rows that are always worked out."""
        valid = (self.theta <= _LAST_THETA) & (self.total_db > _NO_FIELD_DB)
        return float(np.median(self.scales()[valid])) if valid.any() else None

    def agrees(self, other: "_Rows") -> bool | None:
        """Return whether two tables are of one field, if they share a direction."""
        keys = [table.theta + 1j * table.phi for table in (self, other)]
        both, here, there = np.intersect1d(keys[0], keys[1], return_indices=True)
        if not (valid := both.real <= _LAST_THETA).any():
            return None

        def coherence(table: _Rows, rows: Any) -> Any:
            pair = np.array([table.e_theta[rows], table.e_phi[rows]])
            return pair[:, None] * pair.conj() * 10 ** ((table.scale() or 0) / 10)

        return np.allclose(coherence(self, here[valid]), coherence(other, there[valid]))


def from_pynec(context: Any, *, over_ground: bool | None = None) -> list[Pattern]:
    """Return the patterns that a PyNEC context has worked out, as copies.

    Parameters
    ----------
    context : PyNEC.nec_context
        After its ``rp_card``.
    over_ground : bool, optional
        PyNEC doesn't tell. By default the fields at and below the horizon settle it,
        and a warning says where they cannot.

    Returns
    -------
    list of Pattern
        With ``impedance`` and ``voltage`` in their metadata.

    Raises
    ------
    NoPatternError
        If the context has no far field of a transmitting antenna.
    """
    if not hasattr(context, "get_radiation_pattern"):
        raise TypeError(f"give a PyNEC nec_context, not {type(context).__name__}")
    results = list(_results(context.get_radiation_pattern))
    feeds = list(map(_feed, _results(context.get_input_parameters)))
    are_paired = [f.frequency for f in feeds] == [r.get_frequency() for r in results]
    solutions: dict[float, list[_Feed]] = {}
    for feed in dict.fromkeys(feeds):
        solutions.setdefault(feed.frequency, []).append(feed)

    tables: list[Pattern] = []
    left_out: dict[str, None] = {}
    warnings: dict[str, None] = {}
    shown: dict[_Feed, list[_Rows]] = {}
    expected: set[_Feed] = set()
    is_ambiguous = False
    for index, result in enumerate(results):
        candidates = solutions.get(result.get_frequency(), [])
        try:
            rows = _rows(result)
            feed, *others = (
                [feeds[index]]
                if are_paired
                else _matching_feeds(result, rows, candidates, shown)
            )
            # A first table is the first solution's, if the later ones have their own.
            is_ambiguous |= bool(others) and feed in shown
            expected.update(others)
            shown.setdefault(feed, []).append(rows)
            is_over = _has_ground(result, rows, over_ground, warnings)
            tables.append(_pattern(result, rows, is_over, feed, candidates.index(feed)))
        except NoPatternError as error:
            left_out[str(error)] = None
    if not tables:
        cause = next(iter(left_out), "call its rp_card first")
        raise NoPatternError(f"the PyNEC context has no pattern: {cause}")
    for cause in left_out:
        warn(f"a table of the PyNEC context is left out: {cause}")
    if is_ambiguous or expected - shown.keys():
        warn(
            "the PyNEC context has several solutions at one frequency, and doesn't "
            "tell which each pattern shows, so cases and impedances may be wrong. Use "
            "a context for each"
        )
    for warning in warnings:
        warn(warning)
    return stamped(tables, _NAME, nec)


def _results(getter: Callable[[int], Any]) -> Iterator[Any]:
    return itertools.takewhile(lambda r: r is not None, map(getter, itertools.count()))


def _feed(given: Any) -> _Feed:
    return _Feed(
        given.get_frequency(),
        tuple(map(int, given.get_segment())),
        tuple(map(complex, given.get_impedance())),
        tuple(map(complex, given.get_voltage())),
        float(np.sum(given.get_power())),
    )


def _rows(result: Any) -> _Rows:
    if result.get_ifar() == _GROUND_WAVE:
        raise NoPatternError("calc_mode 1 gives the ground wave; use 0 in rp_card")
    if result.get_rp_power_average() == _AVERAGE_ONLY:
        raise NoPatternError("A=2 keeps only the average gain; use 0 or 1 in rp_card")
    theta, phi = np.meshgrid(result.get_theta_angles(), result.get_phi_angles())
    # Not `get_gain`, which falls with the range, and may be normalized.
    flat = result.get_e_theta(), result.get_e_phi(), result.get_gain_tot()
    return _Rows(theta.ravel(), phi.ravel(), *map(np.array, flat))


def _matching_feeds(
    result: Any, rows: _Rows, candidates: list[_Feed], shown: dict[_Feed, list[_Rows]]
) -> list[_Feed]:
    """Return the solutions that a table may show, by its power and earlier tables."""
    if not result.get_rp_ipd() and (scale := rows.scale()) is not None:
        watts = 2 * np.pi * (result.get_range() or 1) ** 2 / FREE_SPACE_OHMS
        watts /= 10 ** (scale / 10)
        candidates = [feed for feed in candidates if abs(feed.watts / watts - 1) < 1e-3]
    if not candidates:
        raise NoPatternError(
            "no voltage source feeds it, so it is scattering and no gain; use "
            "ex_card(0, ...)"
        )
    if len(candidates) == 1:
        return candidates
    agrees = {feed: set(map(rows.agrees, shown.get(feed, []))) for feed in candidates}
    possible = [feed for feed in candidates if False not in agrees[feed]]
    confirmed = [feed for feed in possible if True in agrees[feed]]
    return confirmed[-1:] or possible or candidates


def _has_ground(
    result: Any, rows: _Rows, given: bool | None, warnings: dict[str, None]
) -> bool:
    if given:
        return True
    # What is left in memory may be a whole earlier pattern, but of another power.
    below = rows.theta > _LAST_THETA
    scales = rows.scales()[below & ~(np.abs(rows.total_db + 999.99) < 1e-3)]
    scale = rows.scale()
    if len(scales) and not np.allclose(scales, scale or scales[0], rtol=0, atol=1e-6):
        if given is None:
            return True
        raise NecPolError(
            "the PyNEC context has no field below the horizon, so it has a ground; "
            "leave out over_ground=False"
        )
    if given is not None or (len(scales) and scale is not None):
        return False
    if result.get_ifar() > _GROUND_WAVE:  # a cliff or a radial screen
        return True
    if (shown := _on_horizon(rows)) is not None:
        return shown
    guess = bool(np.abs(rows.theta).max() == 90 > np.abs(rows.theta).min())
    warnings[
        "the PyNEC context doesn't tell whether it has a ground; taking it to be "
        + ("over ground" if guess else "in free space")
        + ". Say which with over_ground="
    ] = None
    return guess


def _on_horizon(rows: _Rows) -> bool | None:
    """Return whether the horizon shows a ground, which leaves no Eφ there."""
    level, above = np.abs(rows.theta) == 90, np.abs(rows.theta) <= 90
    if not level.any():
        return None
    vertical, horizontal = np.abs(rows.e_theta), np.abs(rows.e_phi)
    null = 1e-6 * max(vertical[above].max(), horizontal[above].max(), 1e-3)
    if horizontal[level].max() > null:
        return False
    surrounds_axis = len(np.unique(rows.phi[level] % 180)) > 2
    has_no_field = vertical[level].max() < null < vertical[above].max()
    is_grounded = horizontal[above].max() > null or (surrounds_axis and has_no_field)
    return True if is_grounded else None


def _pattern(
    result: Any, rows: _Rows, over_ground: bool, feed: _Feed, case: int
) -> Pattern:
    kept = rows.theta <= (_LAST_THETA if over_ground else np.inf)
    if not kept.any():
        raise NoPatternError("it lies under the ground; keep θ within 90° in rp_card")
    theta, phi, e_theta, e_phi, total = (column[kept] for column in rows)
    table = Pattern(
        theta,
        phi,
        e_theta,
        e_phi,
        total_db=np.where(total < _NO_FIELD_DB, -np.inf, total),
        frequency=in_hertz(feed.frequency, "hz"),
        gain_type="directivity" if result.get_rp_ipd() else "gain",
        over_ground=over_ground,
        metadata={
            "engine": _NAME,
            "impedance": feed.impedance,
            "voltage": feed.voltage,
        },
        case=case,
    )
    if metres := result.get_range():
        phase = -2j * np.pi * metres * feed.frequency / _SPEED_OF_LIGHT
        return build(Pattern, table, _range_factor=np.exp(phase) / metres)
    return table
