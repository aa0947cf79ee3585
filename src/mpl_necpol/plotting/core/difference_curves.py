"""The numbers behind `plot_difference`."""

from dataclasses import replace
from typing import Any

import numpy as np

from ...errors import SelectionError
from ...model.answers.integrals import offset_gains
from ...model.cut import Cut
from ...model.frames.comparison import compared
from ...model.frames.resampling import field_like
from ...selection.cuts import best_overlap, cuts_of, select_pair, warn_of_levels
from ...selection.keywords import Selection, Where
from ...selection.tables import first_warning_only, peak_db
from .curves import Curve, curve_of, normalized, shown_parts
from .quantities import OF_FIELD
from .typesetting import number


def between(
    a: Any, b: Any, selection: Selection, within_db: float
) -> tuple[list[Curve], list[Curve]]:
    """Return the curves of a and then of b, and each component's difference."""
    _, components = shown_parts(selection.shown, OF_FIELD)
    first, second = select_pair(a, b, selection)
    warn_of_levels(first, second, selection.shown.normalize)
    own, *others = cuts_of([first], selection.where, components)
    if others or not isinstance(own.data, Cut):
        raise SelectionError("one cut is compared at a time; give one angle")
    with first_warning_only():
        table = best_overlap(second, own.data, own.path)
        for part in components:  # first, as its errors say most
            compared(own.data, table, part, within_db)
        second = second._replace(tables=[table], interpolate=True)  # type: ignore[list-item]
        traces = own, *cuts_of([second], Where(**own.angles), components)
        both = normalized(
            [
                curve_of(t, "gain", part, t.data.angle)
                for t in traces
                for part in components
            ],
            selection.shown,
        )
        table = offset_gains(
            table, both[0].offset_db - both[-1].offset_db, "normalized"
        )
        seen = field_like(table, own.data)
        trace = replace(own, name=None, steps=(), case=None, table=None, frequency=None)
        differences = []
        for part in components:
            gain = own.data.gain(part)
            with np.errstate(invalid="ignore"):
                values = gain - seen.gain(part)
            found = compared(own.data, table, part, within_db)
            rms, mean = (number(one, ".2f") for one in (found.rms, found.mean))
            differences.append(
                Curve(
                    trace,
                    "difference",
                    part,
                    own.data.angle,
                    values,
                    "Difference",
                    "dB",
                    counted=gain >= peak_db(gain) - within_db,
                    remark=f"rms {rms} dB, mean {mean} dB (top {within_db:g} dB)",
                )
            )
    return both, differences
