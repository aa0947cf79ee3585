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
_SQUARE, _LONE_DISC, _HALF_DISC, _WIDE, _STACK = 3.0, 5.5, 2.4, 2.0, 2.9
# In a narrower span or beam, a disc would show a sliver.
_DISC_SPAN_DEG, _DISC_BEAM_DEG = 120, 8


def rows_of(subject: Subject, beam: Beam | None, facts: list[Fact]) -> list[Row]:
    """Return a picture beside the table, then the cuts, then sweeps or details."""
    # The best of these goes beside the table, and the next fill a page without sweeps.
    solid = pictures.solid(subject, beam) if beam else None
    spare = [one for one in (solid, pictures.wires(subject)) if one]
    sweeps = sweep_panels(subject, beam)
    rows = _cuts(beam, spare, bool(sweeps)) if beam and beam.cuts else []
    first = [*spare[:1], Panel("Key figures", partial(page.table, facts))]
    if sweeps and rows:
        rows.append(Row(_STACK, sweeps))
    elif sweeps:
        rows += [Row(_STACK + 1, [one]) for one in sweeps]
    elif spare[1:] and sum(row.height for row in rows) <= 2 * _WIDE:
        rows.append(Row(_STACK, spare[1:3]))
    return [Row(max(_SQUARE, page.table_height(facts)), first), *rows]


def _cuts(beam: Beam, spare: list[Panel], is_crowded: bool) -> list[Row]:
    """Return the rows of cuts, and add to `spare` what else they could show."""
    discs = [pictures.disc(beam, one) for one in beam.cuts]
    graphs = [pictures.graph(beam, one) for one in beam.cuts]
    are_half = all(map(pictures.is_half, beam.cuts))
    details = [pictures.overlay(beam, "gain")]
    if (
        beam.lead.basis == "circular"
        and if_known(beam.cuts[0].cut.axial_ratio) is not None
    ):
        details.insert(bool(not spare), pictures.overlay(beam, "axial_ratio"))
    if not _suit_discs(beam):
        rows = [Row(_WIDE, [one]) for one in graphs]
        rows = [Row(_SQUARE, graphs)] if is_crowded else rows
    elif len(discs) > 1:
        rows = [Row(_HALF_DISC if are_half else _SQUARE, discs)]
    elif spare:
        rows = [Row(_SQUARE, [*discs, *graphs])]
    else:
        details = [*graphs, *details[1:]]
        is_lone = not (is_crowded or are_half or details[1:])
        rows = [Row(_LONE_DISC if is_lone else _SQUARE, discs)]
    spare += details
    return rows


def _suit_discs(beam: Beam) -> bool:
    return all(
        one.cut.over_ground
        or (
            np.ptp(one.cut.angle[~np.isnan(level(one.cut))]) >= _DISC_SPAN_DEG
            and (one.metrics.beamwidth or 360) >= _DISC_BEAM_DEG
        )
        for one in beam.cuts
    )
