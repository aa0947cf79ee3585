"""One case of one file, with all that the solver printed of it."""

import operator
import os
from collections.abc import Iterable, Mapping
from dataclasses import FrozenInstanceError, dataclass, field
from types import MappingProxyType
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from ...errors import NecPolError, SelectionError, warn
from ..arrays import Complexes, Flags, Floats
from ..bands import Band, widest_edges
from ..cutting import is_word
from ..frequency import as_text
from ..pattern import Pattern
from ..polarization.vectors import decibels
from ..provenance import ParameterValues, Words, shared_parameters
from ..validation import checked_case, checked_parameters
from . import match, parts
from .match import USUAL_Z0, Z0

_Part = TypeVar("_Part")
# A faulty model may print somewhat over 1.
_MOST_EFFICIENCY = 2
# The parts that have a row for each frequency.
BY_FREQUENCY = ("_impedance", "_currents", "_efficiency", "_reference")


class Wires(NamedTuple):
    """A structure's segments, and how many patches it has beside them."""

    ends: Floats
    radii: Floats
    patches: int = 0
    # Older pickles lack it.
    helpers: Flags | None = None


class Run:
    """One case of a solver's run, or a measured sweep: frozen and picklable.

    `load` and `solve` give one, and a reader's ``read_runs`` makes them. It is a source
    in every view. Most arguments are also attributes, with read-only arrays; to ask for
    one that it lacks raises a `SelectionError` that says why.

    Parameters
    ----------
    frequency : (n,) array-like
        Hz, each once. The run keeps them, and the rows that go with them, ascending.
    patterns : list of Pattern, default: ()
        At any of those frequencies. They take the run's name, case, parameters and
        impedances.
    impedance : (n, ports) or (n,) array-like of complex, optional
        Ohms; NaN where unknown.
    segments : (m, 2, 3) array-like, optional
        The ends of each wire segment, in metres.
    radii : (m,) array-like or float, optional
        Metres; by default 0.
    currents : (n, m) array-like of complex, optional
        Amperes, from end 0 to end 1.
    feeds : list of int or None, optional
        For each port, the index in `segments` of the segment that it feeds, if known.
    over_ground : bool, default: False
        Whether there is a ground, at z = 0.
    name : str, optional
        What labels call it. A reader's runs are named after their file.
    case : int, default: 0
        Which of a file's antennas, grounds, loads or excitations this is.
    parameters : dict, optional
        Numbers by name, such as a study varies. By default, what the patterns share.
    helpers : (m,) array-like of bool, optional
        Which segments are of remote wires that are not the antenna.
    patches : int, default: 0
        How many surface patches the structure has beside its segments.
    efficiency : (n,) array-like, optional
        The radiated over the accepted power, as a ratio.
    reference : array-like, optional
        The ohms for ``z0="file"``: one number, one for each port, or (n, ports).
    missing : dict, optional
        For a part that is left out, such as ``"currents"``, why, and the way out.
    """

    name: str | None
    case: int
    frequency: Floats
    over_ground: bool
    feeds: tuple[int | None, ...]
    # In the place of a part that is missing stands the reason, with the way out.
    _patterns: tuple[Pattern, ...] | str
    _impedance: Complexes | str
    _wires: Wires | str
    _currents: Complexes | str
    # Older pickles lack the rest.
    _efficiency: Floats | str = "an older release made it; load or solve it again"
    _reference: Complexes | str = parts.reasons_for(None)["reference"]
    # The file, by a path that holds in any working folder.
    _path: str | None = None
    _parameters: ParameterValues = ()

    def __init__(
        self,
        frequency: ArrayLike,
        *,
        patterns: Iterable[Pattern] = (),
        impedance: ArrayLike | None = None,
        segments: ArrayLike | None = None,
        radii: ArrayLike | None = None,
        currents: ArrayLike | None = None,
        feeds: Iterable[int | None] | None = None,
        over_ground: bool = False,
        name: str | None = None,
        case: int = 0,
        parameters: Mapping[str, float] | None = None,
        helpers: ArrayLike | None = None,
        patches: int = 0,
        efficiency: ArrayLike | None = None,
        reference: ArrayLike | None = None,
        missing: Mapping[str, str] | None = None,
    ) -> None:
        band, why = parts.checked_band(frequency), parts.reasons_for(missing)
        order = np.argsort(band)

        def rows(part: str, given: Any, kind: type, *more: int | None) -> Any:
            if given is None:
                return why[part]
            rule = f"a row for each of the {len(band)} frequencies"
            rule += f", and {more[0]} columns" if any(more) else ""
            shape = len(band), *more
            return parts.checked_part(part, given, kind, shape, rule)[order]

        wires = _checked_wires(segments, radii, helpers, patches)
        count = len(wires.ends) if wires else None
        if impedance is not None and np.ndim(impedance) == 1:
            impedance = np.asarray(impedance)[:, None]
        ohms = rows("impedance", impedance, complex, None)
        ports = None if impedance is None else ohms.shape[1]
        if reference is not None and np.shape(reference) in ((), (ports,)):
            reference = np.broadcast_to(reference, (len(band), ports or 0))
        tables = parts.checked_patterns(patterns, band)
        tables = parts.with_impedances(tables, band[order], ohms) if ports else tables
        values = checked_parameters(parameters)
        values = shared_parameters(tables) if tables and parameters is None else values
        name, case = Words(name) if name else None, checked_case(case)
        self.__setstate__(
            {
                "name": name,
                "case": case,
                "frequency": band[order],
                "over_ground": bool(over_ground)
                or any(t.over_ground for t in tables[:1]),
                "feeds": parts.checked_feeds(feeds, ports, count),
                "_patterns": parts.with_labels(tables, name, case, values)
                or why["patterns"],
                "_impedance": ohms,
                "_wires": wires or why["segments"],
                "_currents": rows("currents", currents, complex, count),
                "_efficiency": rows("efficiency", efficiency, float),
                "_reference": rows("reference", reference, complex, ports),
                "_parameters": values,
            }
        )
        if reference is not None and not (ports and (self.reference.real > 0).all()):
            raise NecPolError("reference must be ohms above 0, beside an impedance")
        if efficiency is not None and (self.efficiency > _MOST_EFFICIENCY).all():
            warn(
                f"an efficiency of {self.efficiency[0]:g} is taken as a ratio, and so "
                f"as {self.efficiency[0]:.0%}; divide a percentage by 100"
            )

    def __setattr__(self, name: str, value: object) -> None:
        raise FrozenInstanceError("a Run cannot be changed; use replace")

    def __delattr__(self, name: str) -> None:
        raise FrozenInstanceError("a Run cannot be changed; use replace")

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        is_file = (
            self.name and not isinstance(self.name, Words) and "\0" not in self.name
        )
        if self._path is None and is_file:
            vars(self)["_path"] = os.path.realpath(str(self.name))
        for value in (*state.values(), *self._wires):
            if isinstance(value, np.ndarray):
                value.setflags(write=False)

    def replace(self, **changes: Any) -> "Run":
        """Return a copy with another name, or other parameters, on its patterns too.

        Parameters
        ----------
        **changes
            Such as ``name="Measured"`` or ``parameters={"h": 12}``.

        Returns
        -------
        Run
        """
        if unknown := changes.keys() - {"name", "parameters"}:
            raise TypeError(
                f"a Run's {min(unknown)!r} stays; change name or parameters"
            )
        name, values = self.name, self._parameters
        if "name" in changes:
            name = Words(changes["name"]) if changes["name"] else None
        if "parameters" in changes:
            values = checked_parameters(changes["parameters"])
        tables = parts.with_labels(self.patterns, name, self.case, values)
        return changed(
            self, name=name, _parameters=values, _patterns=tables or self._patterns
        )

    @property
    def patterns(self) -> list[Pattern]:
        """What `read` gives of this case. It may be empty."""
        return [] if isinstance(self._patterns, str) else list(self._patterns)

    @property
    def parameters(self) -> Mapping[str, float]:
        """The numbers that tell it from the others of a study, by name; read-only."""
        return MappingProxyType(dict(self._parameters))

    @property
    def impedance(self) -> Complexes:
        """(n, ports), complex ohms; NaN where unknown.

        In a solver's run all the sources are on. In a Touchstone file, the other ports
        end in its reference.
        """
        return self._known("impedance", self._impedance)

    @property
    def segments(self) -> Floats:
        """(m, 2, 3): each wire segment's ends, in metres. Patches are left out."""
        wires: Wires = self._known("wires", self._wires)
        if wires.patches:
            warn(
                f"{self.name} has {wires.patches} surface patches, which are left out: "
                "only its wires are given"
            )
        return wires.ends

    @property
    def radii(self) -> Floats:
        """(m,): each segment's radius in metres, to the digits that are printed."""
        wires: Wires = self._known("wires", self._wires)
        return wires.radii

    @property
    def helpers(self) -> Flags:
        """(m,): whether each segment is of a remote wire that is not the antenna.

        4nec2 and EZNEC end current sources and stubs on such wires.
        """
        wires: Wires = self._known("wires", self._wires)
        if wires.helpers is None:
            return np.broadcast_to(False, len(wires.ends))
        return wires.helpers

    @property
    def currents(self) -> Complexes:
        """(n, m), complex amperes, from end 0 to end 1; NaN where not printed."""
        return self._known("currents", self._currents)

    @property
    def efficiency(self) -> Floats:
        """(n,), as a ratio. NEC counts a ground's loss as radiated."""
        return self._known("efficiency", self._efficiency)

    @property
    def reference(self) -> Complexes:
        """(n, ports): the ohms to which a Touchstone file refers its S-parameters."""
        return self._known("reference", self._reference)

    def s11(self, z0: Z0 = USUAL_Z0) -> Complexes:
        """Return the complex reflection coefficient at each frequency and port.

        Parameters
        ----------
        z0 : float or "file", default: 50
            The line's impedance in ohms, or the file's `reference`. If none is given
            and that is not 50 Ω, a warning says so.

        Returns
        -------
        numpy.ndarray
            (n, ports).
        """
        return match.reflection(self.impedance, line_ohms(self, z0))

    def swr(self, z0: Z0 = USUAL_Z0) -> Floats:
        """Return the standing-wave ratio at each frequency and port.

        Parameters
        ----------
        z0 : float or "file", default: 50
            As for `s11`.

        Returns
        -------
        numpy.ndarray
            (n, ports); ``inf`` where all the power comes back, or more.
        """
        return match.swr_of(self.impedance, line_ohms(self, z0))

    def return_loss(self, z0: Z0 = USUAL_Z0) -> Floats:
        """Return the return loss in dB at each frequency and port.

        Parameters
        ----------
        z0 : float or "file", default: 50
            As for `s11`.

        Returns
        -------
        numpy.ndarray
            (n, ports); positive, and the higher the better.
        """
        return 0.0 - decibels(match.reflected(self.impedance, line_ohms(self, z0)))

    def swr_bands(
        self, limit: float = 2, *, z0: Z0 = USUAL_Z0, port: int = 0
    ) -> list[Band]:
        """Return every band in which the SWR stays within a limit.

        Their edges come from interpolating the impedance.

        Parameters
        ----------
        limit : float, default: 2
            The highest SWR. An S11 of −10 dB is 1.925.
        z0 : float or "file", default: 50
            As for `s11`.
        port : int, default: 0
            Which one, counted from 0.

        Returns
        -------
        list of Band
            Ascending.
        """
        column = port_index(self, port)
        ohms, line = self.impedance[:, column], line_ohms(self, z0)[:, column]
        return match.matched_bands(self.frequency, ohms, line, limit)

    def swr_band(
        self, limit: float = 2, *, z0: Z0 = USUAL_Z0, port: int = 0
    ) -> tuple[float, float] | None:
        """Return the edges, in Hz, of the widest of `swr_bands`.

        Parameters
        ----------
        limit, z0, port
            As for `swr_bands`.

        Returns
        -------
        (float, float) or None
            None if no frequency is within the limit.
        """
        return widest_edges(self.swr_bands(limit, z0=z0, port=port))

    def _known(self, what: str, part: _Part | str) -> _Part:
        if isinstance(part, str):
            raise SelectionError(f"{run_name(self)} has no {what}: {part}")
        return part

    def __repr__(self) -> str:
        band = list(dict.fromkeys([*self.frequency[:1], *self.frequency[-1:]]))
        counts = {"pattern": len(self.patterns), "port": len(self.feeds)}
        if has_part(self, "wires"):
            counts["segment"] = int(np.count_nonzero(~self.helpers))
        words = [
            *([" to ".join(map(as_text, band))] if band else []),
            *(f"{n} {what}" + "s" * (n != 1) for what, n in counts.items()),
            *(f"{name} = {value:g}" for name, value in self._parameters),
        ]
        return f"<Run {self.name!r}, case {self.case}: {', '.join(words)}>"


@dataclass(frozen=True, eq=False)
class RunCollection:
    """One reading of a file, with all its cases. It is a source, as the file is."""

    runs: tuple[Run, ...]
    # In the file's order, which `table=` counts.
    patterns: list[Pattern] = field(repr=False)


def _checked_wires(ends: Any, radii: Any, helpers: Any, patches: int) -> Wires | None:
    if ends is None:
        return None
    ends = parts.checked_part("segments", ends, float, (None, 2, 3), "(m, 2, 3) ends")

    def each(name: str, given: Any, kind: type) -> Any:
        given = np.full(len(ends), given or kind()) if not np.ndim(given) else given
        rule = f"one value for each of the {len(ends)} segments"
        return parts.checked_part(name, given, kind, (len(ends),), rule)

    return Wires(
        ends, each("radii", radii, float), int(patches), each("helpers", helpers, bool)
    )


def changed(run: Run, /, **attributes: Any) -> Run:
    """Return a copy with other attributes, unchecked."""
    made = object.__new__(Run)
    made.__setstate__(vars(run) | attributes)
    return made


def run_name(run: Run) -> str:
    """Return what a message calls a run."""
    return (
        run.name or ("the pattern" if run.patterns else "the run")
    ) + f" (case {run.case})" * bool(run.case)


def has_part(run: Run, part: str) -> bool:
    """Return whether a run has a part, such as its impedance or its wires."""
    return not isinstance(getattr(run, f"_{part}"), str)


def port_index(run: Run, port: Any) -> int:
    """Return a port's column in `impedance`, or raise."""
    count = run.impedance.shape[1]
    try:
        return range(count)[operator.index(port)]
    except (IndexError, TypeError):
        present = f"ports 0 to {count - 1}" if count > 1 else "only port 0"
        raise SelectionError(
            f"{run_name(run)} has no port {port!r}; it has {present}"
        ) from None


def driven_port(run: Run, port: Any) -> int:
    """Return a port's column in `impedance`, or raise if it has no value at all."""
    index = port_index(run, port)
    known: Any = ~np.isnan(run.impedance).all(axis=0)
    if known[index]:
        return index
    advice = "mend the model"
    if known.any():
        advice = f"choose one that has, such as port={known.argmax()}"
    raise SelectionError(f"{run_name(run)} has no impedance at port {index}; {advice}")


def constant_z0(run: Run, z0: Z0, port: int) -> float | None:
    """Return a port's line impedance, if that is one real number."""
    first, *others = np.unique(line_ohms(run, z0)[:, port])
    return None if others or first.imag else float(first.real)


def one_z0(run: Run, z0: Z0, port: int) -> float:
    """Return a port's line impedance, where it must be one real number."""
    if (ohms := constant_z0(run, z0, port)) is None:
        raise SelectionError(
            f"the reference of {run_name(run)} is complex or changes with frequency, "
            "and this needs one number; give z0 in ohms"
        )
    return ohms


def line_ohms(run: Run, z0: Z0) -> Complexes:
    """Return the line's impedance at each frequency and port."""
    shape = run.impedance.shape
    if is_word(z0, "file"):
        return run.reference
    if (
        not match.is_given(z0)
        and has_part(run, "reference")
        and (run.reference != z0).any()
    ):
        low, high = (f"{f(run.reference.real):.4g}" for f in (np.min, np.max))
        warn(
            f"{run_name(run)} is referred to {' to '.join(dict.fromkeys((low, high)))} "
            "Ω, and its match is given on a line of 50 Ω. For the file's own S11, say "
            "z0='file'; to confirm, z0=50"
        )
    return np.broadcast_to(complex(match.checked_z0(z0)), shape)
