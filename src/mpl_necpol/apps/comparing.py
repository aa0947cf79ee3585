"""`compare`: how far one source is from another."""

import numpy as np

from ..errors import SelectionError, held_warnings, no_such
from ..model.answers.integrals import shifted
from ..model.cutting import asked_cut, is_word
from ..model.farfield import ArrayField
from ..model.frames.comparison import Comparison, compared
from ..model.frames.resampling import field_like
from ..model.frequency import FrequencyLike
from ..model.polarization.components import ComponentLike, resolve_one
from ..selection.cuts import best_overlap, cuts_of, select_pair, warn_of_levels
from ..selection.keywords import (
    BoresightLike,
    Changes,
    Normalize,
    Options,
    Request,
    Selection,
    Where,
)
from ..selection.parameters import documented
from ..selection.sources import Source
from ..selection.tables import peak_db


@documented()
def compare(
    a: Source,
    b: Source,
    component: ComponentLike = "total",
    *,
    within_db: float = 20,
    phi: float | str | None = None,
    theta: float | str | None = None,
    elevation: float | str | None = None,
    frequency: FrequencyLike = None,
    table: int | None = None,
    case: int | None = None,
    boresight: BoresightLike = None,
    interpolate: bool = False,
    as_type: str | None = None,
    z0: float = 50,
    normalize: Normalize = False,
    copol_angle: float = 0,
    format: str | None = None,
    reader_options: Options = None,
) -> Comparison:
    """Return a − b in dB, at a's directions, with b interpolated.

    Parameters
    ----------
    a, b : path, file, Pattern, Cut or list of those
        Such as a measurement and a simulation. By default they meet at a frequency
        that both have. `frequency`, `table` and `case` apply where there is a choice.
    component : str, default: "total"
        One component of a basis.
    within_db : float, default: 20
        Only where a is within this of its peak counts: nulls would swamp the rest.
    phi, theta, elevation : float or "peak", optional
        One cut of a. By default, all of its largest table.
    normalize : False or "each"
        ``"each"`` first takes each one's own peak off, among a's directions. Noise
        lifts a peak, which shows in `mean`; the rms about it is √(rms² − mean²).

    Returns
    -------
    Comparison
    """
    part, where = resolve_one(component, copol_angle), Where(phi, theta, elevation)
    selection = Selection(
        Request(frequency, table, format, reader_options, case),
        where=where,
        changes=Changes(boresight, as_type, z0, interpolate),
    )
    if isinstance(normalize, str) and normalize.strip().lower() not in ("each", "dbd"):
        raise no_such("normalize", normalize, ("False", "'each'"))
    first, second = select_pair(a, b, selection)
    warn_of_levels(first, second, normalize)
    own: ArrayField = max(
        first.tables, key=lambda one: np.broadcast(one.theta, one.phi).size
    )
    path = None
    if asked_cut(*where):
        trace, *others = cuts_of([first], where, [part])
        if others:
            raise SelectionError("one cut is compared at a time; give one angle")
        own, path = trace.data, trace.path
    other = best_overlap(second, own, path)
    if is_word(normalize, "each"):
        with held_warnings():  # the comparison gives them
            seen = field_like(other, own)
        gap = peak_db(own.gain(part)) - peak_db(seen.gain(part))
        other = shifted(other, gap if np.isfinite(gap) else 0, "normalized")
    return compared(own, other, part, within_db)
