"""One case of one file, with all that the solver printed of it, and its match."""

import operator
import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from types import MappingProxyType
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from ...errors import SelectionError, warn
from ..arrays import Complexes, Flags, Floats
from ..frequency import as_text, widest_band
from ..pattern import Pattern
from ..polarization.vectors import decibels
from ..provenance import ParameterValues
from ..validation import is_number

_Part = TypeVar("_Part")


class Wires(NamedTuple):
    """A structure's segments, and how many patches it has beside them."""

    ends: Floats
    radii: Floats
    patches: int = 0
    # Older pickles lack it.
    helpers: Flags | None = None


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Run:
    """One case of a solver's run: frozen, picklable, with read-only arrays.

    Get one from `load` or `solve`. It is a source in every view. Asking for what the
    file lacks raises a `SelectionError` that says why.

    Attributes
    ----------
    name : str or None
        The file or the deck.
    case : int
        Which of its antennas, grounds, loads or excitations this is.
    frequency : numpy.ndarray
        (n,), Hz, ascending: every frequency that was solved.
    over_ground : bool
        Whether there is a ground, at z = 0.
    feeds : tuple of int or None
        For each port, the index in `segments` of the segment that it feeds, if known.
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
    # The file, by a path that holds in any working folder.
    _path: str | None = None
    _parameters: ParameterValues = ()

    def __post_init__(self) -> None:
        if self._path is None and self.name and "\0" not in self.name:
            vars(self)["_path"] = os.path.realpath(self.name)
        for value in (*vars(self).values(), *self._wires):
            if isinstance(value, np.ndarray):
                value.setflags(write=False)

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        self.__post_init__()

    @property
    def patterns(self) -> list[Pattern]:
        """What `read` gives of this case. It may be empty."""
        return [] if isinstance(self._patterns, str) else list(self._patterns)

    @property
    def parameters(self) -> Mapping[str, float]:
        """The values that `solve` was given for the deck's symbols; read-only."""
        return MappingProxyType(dict(self._parameters))

    @property
    def impedance(self) -> Complexes:
        """(n, ports), complex ohms, with all the sources on; NaN where not printed."""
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

    def swr(self, z0: float = 50) -> Floats:
        """Return the standing-wave ratio at each frequency and port.

        Parameters
        ----------
        z0 : float, default: 50
            The line's impedance in ohms.

        Returns
        -------
        numpy.ndarray
            (n, ports); ``inf`` where all the power comes back, or more.
        """
        return swr_of(self.impedance, z0)

    def return_loss(self, z0: float = 50) -> Floats:
        """Return the return loss in dB at each frequency and port.

        Parameters
        ----------
        z0 : float, default: 50
            The line's impedance in ohms.

        Returns
        -------
        numpy.ndarray
            (n, ports); positive, and the higher the better.
        """
        return 0.0 - decibels(reflection(self.impedance, z0))

    def swr_band(
        self, limit: float = 2, *, z0: float = 50, port: int = 0
    ) -> tuple[float, float] | None:
        """Return the widest band, in Hz, in which the SWR stays within a limit.

        Its edges come from interpolating the impedance. A
        band that runs past the sweep ends with it.

        Parameters
        ----------
        limit : float, default: 2
            The highest SWR.
        z0 : float, default: 50
            The line's impedance in ohms.
        port : int, default: 0
            Which source, counted from 0.

        Returns
        -------
        (float, float) or None
            None if no frequency is within the limit.
        """
        ohms = self.impedance[:, port_index(self, port)]
        return _swr_band(self.frequency, ohms, z0, limit)

    def _known(self, what: str, part: _Part | str) -> _Part:
        if isinstance(part, str):
            raise SelectionError(f"{run_name(self)} has no {what}: {part}")
        return part

    def __repr__(self) -> str:
        band = list(dict.fromkeys([*self.frequency[:1], *self.frequency[-1:]]))
        counts = {"pattern": len(self.patterns), "port": len(self.feeds)}
        if has_part(self, "wires"):
            counts["segment"] = int(np.count_nonzero(~self.helpers))
        parts = [
            *([" to ".join(map(as_text, band))] if band else []),
            *(f"{n} {what}" + "s" * (n != 1) for what, n in counts.items()),
        ]
        return f"<Run {self.name!r}, case {self.case}: {', '.join(parts)}>"


@dataclass(frozen=True, eq=False)
class RunCollection:
    """One reading of a file, with all its cases. It is a source, as the file is."""

    runs: tuple[Run, ...]
    # In the file's order, which `table=` counts.
    patterns: list[Pattern] = field(repr=False)


def run_name(run: Run) -> str:
    """Return what a message calls a run."""
    return (run.name or "the pattern") + f" (case {run.case})" * bool(run.case)


def has_part(run: Run, part: str) -> bool:
    """Return whether a run has its patterns, impedance, wires or currents."""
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
        advice = f"choose one that is driven, such as port={known.argmax()}"
    raise SelectionError(f"{run_name(run)} has no impedance at port {index}; {advice}")


def checked_z0(z0: float) -> float:
    """Return a line's impedance, or raise."""
    if not (is_number(z0) and z0 > 0):
        raise SelectionError(f"z0 must be a number of ohms above 0, not {z0!r}")
    return z0


def reflection(impedance: ArrayLike, z0: float) -> Floats:
    """Return |Γ| on a line of `z0` ohms."""
    checked_z0(z0)
    ohms = np.asarray(impedance, complex)
    with np.errstate(divide="ignore", invalid="ignore"):
        size: Floats = np.abs(ohms - z0) / np.abs(ohms + z0)
    return size


def swr_of(impedance: ArrayLike, z0: float) -> Floats:
    """Return the standing-wave ratio on a line of `z0` ohms."""
    size = reflection(impedance, z0)
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.where(size >= 1, np.inf, (1 + size) / (1 - size))


def _swr_band(
    hertz: Floats, ohms: Complexes, z0: float, limit: float
) -> tuple[float, float] | None:
    """Return the widest span in which the SWR stays within a limit."""
    if not (is_number(limit) and limit >= 1):
        raise SelectionError(f"an SWR limit is a number of 1 or more, not {limit!r}")

    def crossing(inside: int, outside: int) -> float:
        # Z is nearly straight between two samples, where the SWR is far from it.
        step, within, beyond = ohms[outside] - ohms[inside], 0.0, 1.0
        for _ in range(50):
            part = (within + beyond) / 2
            is_within = swr_of(ohms[inside] + part * step, z0) <= limit
            within, beyond = (part, beyond) if is_within else (within, part)
        return within

    return widest_band(hertz, swr_of(ohms, z0) <= limit, np.isfinite(ohms), crossing)
