"""One antenna's answer to each of its ports, from which any feed is a sum."""

import math
import os
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from ...errors import SelectionError, warn
from ..arrays import Complexes, Flags, Floats
from ..farfield import build, provenance
from ..frequency import FREE_SPACE_OHMS, listed
from ..pattern import Pattern
from ..polarization.vectors import decibels, magnitude
from ..provenance import Words
from .run import Run, changed, run_name

# NEC prints five digits. Of a sum that is smaller than this share of its terms, two
# are left.
_LEAST_SHARE = 1e-3
# What arithmetic leaves of a zero, as in cos(π/2).
_ROUNDING = 1e-12
_OF_ONE_FEED = ("efficiency", "average_gain")


class Feed(NamedTuple):
    """One solution at one frequency: each port's volts and amperes, and the rest."""

    volts: Complexes
    amperes: Complexes
    currents: Complexes | str
    tables: list[Pattern]


@dataclass(frozen=True, eq=False)
class Coupling:
    """What 1 V at each port gives, while the others are shorted."""

    # Its frequencies, wires and feeds; its patterns give the directions.
    run: Run
    # (n, ports, ports): the amperes into the row's port, for the column's.
    admittance: Complexes
    # (ports, 2, rows) for each pattern: Eθ and Eφ.
    fields: tuple[Complexes, ...]
    # (n, ports, segments), or why there are none.
    currents: Complexes | str


def are_independent(feeds: Sequence[Feed]) -> bool:
    """Return whether solutions tell all the ports apart, in their printed digits."""

    def is_whole(rows: Complexes) -> bool:
        rows = rows / np.linalg.norm(rows, axis=1, keepdims=True)
        return bool(np.linalg.matrix_rank(rows, _LEAST_SHARE) == rows.shape[1])

    volts, amperes, *_ = zip(*feeds, strict=True)
    return is_whole(np.array(volts)) or is_whole(np.array(amperes))


def coupling_of(like: Run, feeds: dict[float, list[Feed]]) -> Coupling:
    """Return the coupling behind independent solutions with the same tables."""
    admittance, currents, tables, fields = {}, {}, [], []
    for hertz, own in feeds.items():
        volts = np.array([feed.volts for feed in own])
        size = np.linalg.norm(volts, axis=1)
        # How much of each solution makes 1 V at each port.
        shares = np.linalg.pinv(volts / size[:, None]) / size
        admittance[hertz] = (shares @ [feed.amperes for feed in own]).T
        reasons = [feed.currents for feed in own if isinstance(feed.currents, str)]
        currents[hertz] = reasons[0] if reasons else shares @ [f.currents for f in own]
        for first, *others in zip(*(feed.tables for feed in own), strict=True):
            parts = [
                np.array([t.e_theta, t.e_phi]) * (first._range_factor / t._range_factor)
                for t in (first, *others)
            ]
            tables.append(first)
            fields.append(np.tensordot(shares, parts, 1))
    band = sorted(feeds)
    reasons = [why for why in currents.values() if isinstance(why, str)]
    return Coupling(
        changed(
            like, frequency=np.array(band), _patterns=tuple(tables) or like._patterns
        ),
        np.array([admittance[hertz] for hertz in band]),
        tuple(fields),
        reasons[0] if reasons else np.array([currents[hertz] for hertz in band]),
    )


def driven(coupling: Coupling, sources: Complexes, z0: float, name: Any) -> Run:
    """Return the run of (n, ports) voltages, each behind `z0` ohms."""
    like, admittance = coupling.run, coupling.admittance
    loaded = np.eye(sources.shape[1]) + z0 * admittance
    volts: Any = np.linalg.solve(loaded, sources[..., None])[..., 0]
    amperes = np.einsum("npq,nq->np", admittance, volts)
    watts = _accepted_watts(coupling, volts, amperes)
    is_on: Flags = np.abs(sources) > _ROUNDING * np.abs(sources).max(1, keepdims=True)
    with np.errstate(divide="ignore", invalid="ignore"):
        impedance = np.where(is_on, volts / amperes, complex(np.nan, np.nan))
    name, reading = Words(name) if name else like.name, os.urandom(8)
    rows = {hertz: row for row, hertz in enumerate(like.frequency.tolist())}

    def pattern(table: Pattern, fields: Complexes) -> Pattern:
        row = rows[table.frequency]
        e_theta, e_phi = np.einsum("p,pcm->cm", volts[row], fields)
        to_gain = math.sqrt(2 * math.pi / FREE_SPACE_OHMS / watts[row])
        size = magnitude(e_theta, e_phi) * (to_gain / abs(table._range_factor))
        ports = {"impedance": impedance, "voltage": volts, "current": amperes}
        return build(
            Pattern,
            table,
            e_theta=e_theta,
            e_phi=e_phi,
            total_db=decibels(size),
            gain_type="gain",
            name=name,
            case=like.case,
            metadata={k: v for k, v in table.metadata.items() if k not in _OF_ONE_FEED}
            | {key: tuple(values[row].tolist()) for key, values in ports.items()},
            _parameters=like._parameters,
            _provenance=provenance(table)._replace(reading=reading),
        )

    currents = coupling.currents
    return changed(
        like,
        name=name,
        _patterns=tuple(map(pattern, like.patterns, coupling.fields)) or like._patterns,
        _impedance=impedance,
        _efficiency="a feed's losses are not worked out; solve the deck with that feed",
        _currents=currents
        if isinstance(currents, str)
        else np.einsum("np,npm->nm", volts, currents),
    )


def _accepted_watts(coupling: Coupling, volts: Complexes, amperes: Complexes) -> Floats:
    run, admittance = coupling.run, coupling.admittance
    watts: Floats = np.sum(volts * amperes.conj(), axis=1).real / 2
    if (faulty := ~(watts > 0)).any():
        raise SelectionError(
            f"{run_name(run)} accepts no power from that feed at "
            f"{listed(run.frequency[faulty].tolist())}, so it has no gain. Choose "
            "voltages that radiate, and check the model for wires that overlap"
        )
    pairs = volts.conj()[:, :, None] * volts[:, None, :]
    terms = np.abs(pairs.real * admittance.real) + np.abs(pairs.imag * admittance.imag)
    if (faint := watts < _LEAST_SHARE * terms.sum(axis=(1, 2)) / 2).any():
        warn(
            f"{run_name(run)} accepts so little power from that feed at "
            f"{listed(run.frequency[faint].tolist())} that the report's five digits "
            "leave its gain and resistance unsure. Solve the deck with those voltages"
        )
    return watts
