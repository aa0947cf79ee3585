"""Applying ``boresight`` and ``as_type``, and warning if the frame suits no beam."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from operator import methodcaller
from typing import Any

from ..errors import SelectionError, held_warnings, no_such, warn
from ..model.cutting import is_word, point_towards
from ..model.farfield import level, zenith
from ..model.frames.turning import resolve_boresight
from ..model.pattern import Pattern
from ..model.polarization.components import Component
from .keywords import Changes
from .tables import Choice, first_warning_only, from_each, peak_db

_FAR_FROM_Z_DEG, _WEAK_ON_Z_DB, _WRONG_WAY_DB = 45, 3, 10


def gain_conversion(as_type: str, z0: Any) -> Callable[[Pattern], Pattern]:
    """Return the call of the `Pattern` method that ``as_type`` names."""
    known = {"directivity": (), "realized": (z0,)}
    if (name := str(as_type).strip().lower()) not in known:
        raise no_such("as_type", as_type, known)
    return methodcaller(f"as_{name}", *known[name])


def transformed(chosen: Sequence[Choice], changes: Changes) -> list[Choice]:
    """Return the choices after the changes. ``"peak"`` is that of the first."""
    methods = []
    if changes.as_type is not None:
        methods.append(gain_conversion(changes.as_type, changes.z0))
    if changes.boresight is not None:
        strongest = max(chosen[0].tables, key=lambda table: peak_db(level(table)))
        boresight = resolve_boresight(changes.boresight, strongest)
        methods.append(methodcaller("aligned", boresight))
        for choice in chosen:
            choice.origin.boresight = boresight
        if is_word(changes.boresight, "peak"):
            _warn_of_other_beams(chosen, boresight)

    def after(choice: Choice) -> Choice:
        if methods and (given := choice.cut_or_sweep):
            raise SelectionError(
                f"a {type(given).__name__} takes no boresight or as_type; give "
                "the file or the Pattern that it came from"
            )
        tables = choice.tables
        for method in methods:
            tables = from_each(tables, method)
        return choice._replace(tables=tables, interpolate=changes.interpolate)

    if not (methods or changes.interpolate):
        return list(chosen)
    with first_warning_only():
        return list(map(after, chosen))


def _warn_of_other_beams(chosen: Sequence[Choice], boresight: Any) -> None:
    """Warn if the first source's peak is far from being another's."""
    firsts = {
        choice.origin: choice for choice in reversed(chosen) if not choice.cut_or_sweep
    }
    firsts.pop(chosen[0].origin, None)
    for choice in firsts.values():
        with suppress(SelectionError), held_warnings():
            take = partial(
                point_towards, theta=boresight[0], phi=boresight[1], interpolate=True
            )
            there = peak_db(list(map(level, from_each(choice.tables, take))))
            peak = max(peak_db(level(table)) for table in choice.tables)
            if peak - there > _WEAK_ON_Z_DB:
                break
    else:
        return
    warn(
        f"boresight='peak' is that of {chosen[0].name}, and {choice.name} points "
        "elsewhere. To bring two frames together, give each pattern's aligned('peak')"
    )


def warn_of_frame(chosen: Sequence[Choice], components: Sequence[Component]) -> None:
    """Warn if Ludwig-3 is asked of an antenna that doesn't suit its axes."""
    ludwig3 = [part for part in components if part.basis == "ludwig3"]
    sources = {(choice.origin, choice.case): choice for choice in chosen if ludwig3}
    for choice in sources.values():
        tables = [
            t
            for t in choice.tables
            if not choice.cut_or_sweep and t.e_theta is not None
        ]
        if tables and (problem := _frame_problem(tables, ludwig3[0].copol_angle)):
            warn(f"{choice.name} {problem}")
            return


def _frame_problem(tables: list[Pattern], copol_angle: float) -> str | None:
    peak = on_axis = None
    with suppress(SelectionError):
        peak = max(tables, key=lambda table: peak_db(table.gain())).peak()
        on_axis = from_each(tables, methodcaller("at", 0, 0))[0]
    if peak is None:
        return None
    if on_axis is None or not on_axis.gain() >= peak.gain() - _WEAK_ON_Z_DB:
        if peak.theta > _FAR_FROM_Z_DEG:
            return (
                f"peaks at θ = {peak.theta:g}°, φ = {peak.phi:g}°, but co and cross "
                "are defined about +z, so false cross-polar lobes appear; name the "
                f"beam with boresight=({peak.theta:g}, {peak.phi:g})"
            )
        if zenith(tables[0]) is None:
            return None
        on_axis = peak  # the horizon is a null, whatever the polarization
    co, cross = (
        on_axis.gain(part, copol_angle=copol_angle) for part in ("co", "cross")
    )
    if cross > co + _WRONG_WAY_DB:
        return (
            "is polarized across the co-polar direction, so co and cross have changed "
            f"places; give copol_angle={(copol_angle + 90) % 180:g}"
        )
    return None
