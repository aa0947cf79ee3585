"""`load`, `solve`, `sweep` and `compare`: from any source to numbers."""

import os

import numpy as np

from ..errors import SelectionError, held_warnings, no_such
from ..formats.io.discovery import Format
from ..formats.io.opening import File
from ..model.answers.integrals import offset_gains
from ..model.cutting import cut_keyword, is_word
from ..model.farfield import ArrayField
from ..model.frames.comparison import Comparison, compared
from ..model.frames.resampling import field_like
from ..model.frequency import FrequencyLike
from ..model.polarization.components import ComponentLike, resolve_one
from ..model.runs.run import Run
from ..model.sweep import Sweep
from ..selection.cuts import (
    best_overlap,
    cuts_of,
    select_pair,
    warn_of_levels,
    with_principal_planes,
)
from ..selection.keywords import (
    BoresightLike,
    Normalize,
    Options,
    Request,
    Selection,
    TableLike,
    documented,
)
from ..selection.runs import select_run
from ..selection.sources import Source
from ..selection.sweeps import (
    by_frequency,
    select_series,
    sweep_directions,
    sweep_through,
)
from ..selection.tables import peak_db
from ..solvers.decks import Parameters
from ..solvers.running import Solving, solve_all_cases


def load(
    source: File,
    *,
    case: int | None = None,
    format: Format = None,
    reader_options: Options = None,
) -> Run:
    """Return a NEC report's patterns, impedances, wires and currents.

    The report needs no pattern. A file of another format gives its patterns alone.

    Parameters
    ----------
    source : path or file
        As for `read`.
    case : int, optional
        Which antenna, ground, load or excitation, as `info` lists them. By default
        the first, with a warning if there are others.
    format, reader_options : optional
        Passed to `read`.

    Returns
    -------
    Run

    Raises
    ------
    NoPatternError
        If nothing was solved.
    """
    return select_run(source, Request(None, None, format, reader_options, case))


def solve(
    deck: File,
    *,
    sphere: float | None = None,
    solver: str | os.PathLike[str] = "nec2c",
    timeout: float | None = 600,
    case: int | None = None,
    parameters: Parameters | None = None,
    dialect: str | None = None,
    engine: str = "nec2c",
) -> Run:
    """Run an installed solver on a NEC input deck, and return its `Run`.

    The deck may be NEC-2's, 4nec2's, xnec2c's, EZNEC's or NEC-4's. It is translated for
    the engine, which works in a temporary folder.

    Parameters
    ----------
    deck : path, file or str
        A str of several lines is the deck itself, named after its first comment.
    sphere : float, optional
        A step in degrees. The deck's RP and XQ cards are replaced by the whole sphere,
        or the sky over ground, at every frequency.
    solver : str or path, default: "nec2c"
        The program.
    timeout : float or None, default: 600
        The seconds after which the solver is stopped.
    case : int, optional
        As for `load`.
    parameters : dict, optional
        Values for the deck's SY symbols, in any letter case: numbers, or text such as
        ``"90 ft"``. Each replaces its symbol's first definition, unit included.
    dialect : {"nec2", "4nec2", "xnec2c", "nec4", "nec5"}, optional
        What the deck is written for, where a card could mean two things. By default
        NEC-2, unless the card or the deck shows otherwise.
    engine : {"nec2c", "nec2", "nec4", "nec5"}
        What `solver` is. nec2c and nec2++ take ``-i`` and ``-o``; the others are given
        their two file names on standard input.

    Returns
    -------
    Run

    Raises
    ------
    SolverError
        If a card is faulty or needs another engine, or the solver is missing, takes
        too long or complains.
    """
    how = Solving(sphere, solver, timeout, parameters, dialect, engine)
    whole = solve_all_cases(deck, how)
    return select_run(whole, Request(case=case))


@documented()
def sweep(
    source: Source,
    *,
    theta: float | None = None,
    phi: float | None = None,
    elevation: float | None = None,
    component: ComponentLike = "total",
    copol_angle: float = 0,
    frequency: FrequencyLike = None,
    frequency_tolerance: float | None = None,
    table: TableLike = None,
    case: int | None = None,
    boresight: BoresightLike = None,
    interpolate: bool = False,
    as_type: str | None = None,
    z0: float = 50,
    format: Format = None,
    reader_options: Options = None,
) -> Sweep:
    """Return the far field in one direction at each frequency.

    Parameters
    ----------
    source : path, file, Pattern or list of those
        Several files, such as one for each frequency, make one sweep.
    theta, phi, elevation : float, optional
        The direction in degrees, with elevation in the place of θ. With none, each
        frequency's own peak is taken; with one, the peak on that cone or in that plane.
    component : str, default: "total"
        Whose peak is meant.
    frequency, table : optional
        Lists that narrow the sweep. By default it has every frequency.

    Returns
    -------
    Sweep
    """
    resolved = resolve_one(component, copol_angle)
    selection = Selection.of(locals())
    direction, *more = sweep_directions(selection.where)
    found = select_series(
        source, selection, lambda steps: sweep_through(steps, direction, resolved)
    )
    if more or len({series[0].origin for series in found}) < len(found):
        raise SelectionError(
            "a Sweep has one direction and one case; plot_sweep overlays several"
        )
    steps = by_frequency([step for series in found for step in series])
    return sweep_through(steps, direction, resolved)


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
    frequency_tolerance: float | None = None,
    table: int | None = None,
    case: int | None = None,
    boresight: BoresightLike = None,
    interpolate: bool = False,
    as_type: str | None = None,
    z0: float = 50,
    normalize: Normalize = False,
    copol_angle: float = 0,
    format: Format = None,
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
    selection = Selection.of(locals())
    resolved, where = resolve_one(component, copol_angle), selection.where
    if isinstance(normalize, str) and normalize.strip().lower() not in ("each", "dbd"):
        raise no_such("normalize", normalize, ("False", "'each'"))
    first, second = select_pair(a, b, selection)
    warn_of_levels(first, second, normalize)
    reference: ArrayField = max(
        first.tables, key=lambda grid: np.broadcast(grid.theta, grid.phi).size
    )
    path = None
    if cut_keyword(*where):
        trace, *others = cuts_of(
            [first], with_principal_planes([first, second], where), [resolved]
        )
        if others:
            raise SelectionError("one cut is compared at a time; give one angle")
        reference, path = trace.data, trace.path
    other = best_overlap(second, reference, path)
    if is_word(normalize, "each"):
        with held_warnings():  # the comparison gives them
            resampled = field_like(other, reference)
        offset_db = peak_db(reference.gain(resolved)) - peak_db(
            resampled.gain(resolved)
        )
        other = offset_gains(
            other, offset_db if np.isfinite(offset_db) else 0, "normalized"
        )
    return compared(reference, other, resolved, within_db)
