"""Which panels a datasheet has, row by row."""

from functools import partial

import numpy as np

from ...model.farfield import if_known, level
from . import page, pictures
from .beam import Beam
from .facts import Fact
from .page import Panel, Row
from .subject import Subject
from .sweeps import sweep_panels

# Wished heights, in inches.
_SQUARE, _LARGE, _HALF_DISC, _WIDE, _STACK = 3.0, 5.5, 2.4, 2.0, 2.9
# In a narrower span or beam, a disc would show a sliver.
_DISC_SPAN_DEG, _DISC_BEAM_DEG = 120, 8
_SEEN_DB = 0.2


def rows_of(subject: Subject, beam: Beam | None, facts: list[Fact]) -> list[Row]:
    """Return a picture beside the table, then the cuts, then sweeps or details."""
    # The best of these goes beside the table, and the next fill a page without sweeps.
    solid = pictures.solid(subject, beam) if beam else None
    spare = [one for one in (solid, pictures.wires(subject)) if one]
    sweeps = sweep_panels(subject, beam)
    rows = _cuts(beam, spare, bool(sweeps)) if beam and beam.cuts else []
    table, height = (
        Panel("Key figures", partial(page.table, facts)),
        page.table_height(facts),
    )
    if not (rows or sweeps):
        return [Row(height, [table]), *(Row(_LARGE, [one]) for one in spare[:1])]
    if sweeps and rows:
        rows.append(Row(_STACK, sweeps))
    elif sweeps:
        rows += [Row(_STACK + 1, [one]) for one in sweeps]
    elif spare[1:] and sum(row.height for row in rows) <= 2 * _WIDE:
        rows.append(Row(_STACK, spare[1:3]))
    return [Row(max(_SQUARE, height), [*spare[:1], table]), *rows]


def _cuts(beam: Beam, spare: list[Panel], is_crowded: bool) -> list[Row]:
    """Return the rows of cuts, and add to `spare` what else they could show."""
    discs = [pictures.disc(beam, one) for one in beam.cuts]
    graphs = [pictures.graph(beam, one) for one in beam.cuts]
    are_half = all(map(pictures.is_half, beam.cuts))
    ratio = [pictures.overlay(beam, "axial_ratio")] * _has_ratio(beam)
    gain = [pictures.overlay(beam, "gain")]
    more = ratio + gain if spare else gain + ratio
    if not _suit_discs(beam):
        rows = [Row(_WIDE, [one]) for one in graphs]
        rows = [Row(_SQUARE, graphs)] if is_crowded else rows
        if len(graphs) == 1 and not pictures.window(beam, "gain"):
            more = ratio  # the overlay would be that graph again
    elif len(discs) > 1:
        rows = [Row(_HALF_DISC if are_half else _SQUARE, discs)]
    elif spare:
        rows, more = [Row(_SQUARE, discs + graphs)], ratio
    else:
        is_large = not (is_crowded or are_half or ratio)
        rows, more = [Row(_LARGE if is_large else _SQUARE, discs + ratio)], graphs
    spare += more
    return rows


def _has_ratio(beam: Beam) -> bool:
    """Return whether a circular beam's axial ratio would be seen above the frame."""
    cut = beam.cuts[0].cut
    if beam.lead.basis != "circular" or (ratio := if_known(cut.axial_ratio)) is None:
        return False
    return bool((ratio[level(cut) > level(beam.peak) - 10] > _SEEN_DB).any())


def _suit_discs(beam: Beam) -> bool:
    return all(
        one.cut.over_ground
        or (
            np.ptp(one.cut.angle[~np.isnan(level(one.cut))]) >= _DISC_SPAN_DEG
            and (one.metrics.beamwidth or 360) >= _DISC_BEAM_DEG
        )
        for one in beam.cuts
    )
