"""The panels of a datasheet that are against frequency."""

import textwrap
from functools import partial
from itertools import islice
from typing import Any

import numpy as np

from ...errors import NecPolError, held_warnings
from ...model.geometry.paths import Cone, Plane
from ...model.point import Point
from ...model.polarization.components import TOTAL
from ...model.sweep import Sweep
from ...plotting.core.sweep_curves import against_frequency
from ...plotting.core.typesetting import typeset
from ...plotting.views.sweep import plot_sweep
from ...selection.keywords import Selection
from ..sweeping import sweep
from .beam import Beam
from .page import Panel, key_above
from .subject import Subject

_Keywords = dict[str, Any]
# Under this, an antenna has no front worth the name.
LEAST_FRONT_DB = 1
_MOST_STACKED = 2
# What fits along a low panel.
_LABEL_LETTERS = 14


def direction(point: Point) -> str:
    """Return a direction in words; over ground, by its elevation."""
    cone = Cone(round(point.theta, 2), point.over_ground).label
    return cone + f", {Plane(round(point.phi, 2)).label}" * bool(point.theta % 180)


def swept(subject: Subject, beam: Beam) -> Sweep | None:
    """Return the sweep towards the page's aim, if several frequencies have that."""
    try:
        with held_warnings():
            found = sweep(subject.run, theta=beam.aim.theta, phi=beam.aim.phi)
    except NecPolError:
        return None
    return found if len(found.frequency) > 1 else None


def sweep_panels(subject: Subject, beam: Beam | None) -> list[Panel]:
    """Return a stack about the pattern and one about the feed, as far as they exist."""
    if len(subject.run.frequency) < 2:
        return []
    wanted = dict([_of_pattern(subject, beam)] if beam else [])
    wanted["Sweep at the feed"] = [
        {"quantity": name, "z0": subject.z0} for name in ("impedance", "swr")
    ]
    panels = []
    for heading, every in wanted.items():
        worthwhile = (one for one in every if _is_worthwhile(subject, one))
        if stack := list(islice(worthwhile, _MOST_STACKED)):
            panels.append(Panel(heading, partial(_draw, subject, stack)))
        subject.notes += [
            f"The swept {one['quantity'].replace('_', '-')} is that of each "
            f"frequency's own peak in the plane {Plane(one['phi']).label}."
            for one in stack
            if one["quantity"] in ("front_to_back", "beamwidth")
        ]
    return panels


def _of_pattern(subject: Subject, beam: Beam) -> tuple[str, list[_Keywords]]:
    """Return a heading, and `plot_sweep`'s keywords for each panel, the best first."""
    aim, is_circular = beam.aim, beam.lead.basis == "circular"
    # Sweeps are in the file's frame, where turned cuts' linear components differ.
    is_kept = is_circular or beam.tables is subject.tables or aim.total_db is None
    basis = beam.lead if is_kept else TOTAL
    heading, where = "Sweep at each frequency's peak", {}
    if swept(subject, beam):
        heading = f"Sweep at {direction(aim)}"
        where = {"theta": aim.theta, "phi": aim.phi}
    found = [{"quantity": "gain", "basis": basis, **where}]
    found += [{"quantity": "axial_ratio", **where}] * is_circular
    own = [one.path for one in beam.cuts if beam.tables is subject.tables]
    phi = own[0].fixed if own and isinstance(own[0], Plane) else aim.phi
    for metric in ("front_to_back", "beamwidth"):
        found.append({"quantity": metric, "basis": basis, "phi": phi})
    return heading, found


def _is_worthwhile(subject: Subject, keywords: _Keywords) -> bool:
    try:
        with held_warnings():
            curves = against_frequency(subject.run, Selection().changed(keywords))
    except NecPolError:
        return False
    values = curves[0].values[np.isfinite(curves[0].values)]
    is_ratio = keywords["quantity"] == "front_to_back"
    return len(values) > 1 and not (is_ratio and values.max() < LEAST_FRONT_DB)


def _draw(subject: Subject, stack: list[_Keywords], place: Any) -> None:
    axes = place.subplots(len(stack), sharex=True, squeeze=False)[:, 0]
    for ax, keywords in zip(axes, stack, strict=True):
        plot_sweep(subject.run, ax=ax, **keywords)
        label = ax.get_ylabel().replace(
            "SWR", "SWR\n" + typeset(f"on {subject.z0:g} Ω")
        )
        name, _, unit = label.rpartition(" (")
        lines = textwrap.wrap(name, _LABEL_LETTERS, break_on_hyphens=False)
        ax.set_ylabel("\n".join([*lines, f"({unit}"]) if name else label)
        ax.locator_params(axis="x", nbins=5)  # their labels are long
        if ax is not axes[-1]:
            ax.set_xlabel("")
        if keywords["quantity"] == "impedance":
            key_above(ax)
        elif ax.get_legend():  # the table has the band's edges
            ax.get_legend().remove()
    place.align_ylabels(axes)
