"""An antenna with several ports, which is solved once and fed in any way."""

import os
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..errors import SelectionError
from ..formats.io.opening import File
from ..model.arrays import Complexes, Floats
from ..model.frequency import as_text
from ..model.runs.coupling import Coupling, driven
from ..model.runs.match import checked_z0
from ..model.runs.run import Run, RunCollection
from ..model.validation import checked_array, is_number
from ..selection.keywords import Request
from ..selection.runs import select_run
from ..solvers.decks import Parameters
from ..solvers.running import Solving, solve_couplings


@dataclass(frozen=True, eq=False, repr=False)
class Multiport:
    """Each port's field and the coupling between the ports: frozen and picklable.

    Get one from `Multiport.solve` or `Multiport.load`. Any feed is then arithmetic.
    """

    _coupling: Coupling

    @classmethod
    def solve(
        cls,
        deck: File,
        *,
        sphere: float | None = None,
        solver: str | os.PathLike[str] = "nec2c",
        timeout: float | None = 600,
        case: int | None = None,
        parameters: Parameters | None = None,
        dialect: str | None = None,
        engine: str = "nec2c",
    ) -> "Multiport":
        """Run the solver once, with each of a deck's sources in turn.

        The sources are the ports, in their order. Their voltages don't count.

        Parameters
        ----------
        deck, sphere, solver, timeout, parameters, dialect, engine
            As for `solve`.
        case : int, optional
            Which antenna, ground or load. Excitations make no cases here.

        Returns
        -------
        Multiport
        """
        how = Solving(sphere, solver, timeout, parameters, dialect, engine)
        found = solve_couplings(deck, how)
        cases = RunCollection(tuple(one.run for one in found), [])
        return cls(found[select_run(cases, Request(case=case)).case])

    @classmethod
    def load(cls, report: File) -> "Multiport":
        """Read a NEC report that feeds an antenna in enough ways, as port by port.

        Parameters
        ----------
        report : path or file
            Its ports are the segments that any case feeds, in the order of their cards.

        Returns
        -------
        Multiport

        Raises
        ------
        SelectionError
            If its cases don't determine the ports. It gives the cards that would.
        """
        # Like every reader, it is not loaded until it is needed.
        from ..formats.nec.multiport import read_couplings

        return cls(*read_couplings(report, only_one=True))

    @property
    def frequency(self) -> Floats:
        """(n,), Hz, ascending."""
        return self._coupling.run.frequency

    @property
    def admittance(self) -> Complexes:
        """(n, ports, ports), complex siemens: amperes are ``admittance @ volts``."""
        view = self._coupling.admittance.view()
        view.setflags(write=False)
        return view

    def s_parameters(self, z0: float = 50) -> Complexes:
        """Return the scattering matrix at each frequency.

        Parameters
        ----------
        z0 : float, default: 50
            The reference at every port, in ohms.

        Returns
        -------
        numpy.ndarray
            (n, ports, ports), complex.
        """
        ratio = checked_z0(z0) * self.admittance
        one = np.eye(ratio.shape[1])
        return np.linalg.solve(one + ratio, one - ratio)  # type: ignore[return-value, unused-ignore]

    def drive(
        self, voltages: ArrayLike, *, z0: float = 0, name: str | None = None
    ) -> Run:
        """Return the patterns, active impedances and currents of one feed.

        The gain counts the power that the antenna accepts; `Pattern.as_realized` adds
        the feed's loss. An undriven port's impedance is NaN. There is no efficiency.

        Parameters
        ----------
        voltages : (ports,) or (n, ports) array-like of complex
            Each source's peak volts, for all the frequencies or for each.
        z0 : float, default: 0
            The ohms behind which each source stands: 0 as in NEC, so that a port of
            0 V is shorted, or 50 for a matched hybrid or phase shifter.
        name : str, optional
            What labels call it. By default, the deck's or the report's name.

        Returns
        -------
        Run

        Raises
        ------
        SelectionError
            If the antenna accepts no power.
        """
        if not (is_number(z0) and z0 >= 0):
            raise SelectionError(f"z0 must be a number of ohms, 0 or more; not {z0!r}")
        return driven(self._coupling, self._checked_voltages(voltages), z0, name)

    def _checked_voltages(self, given: Any) -> Complexes:
        shape = self.admittance.shape[:2]
        rule = (
            f"the voltages are one complex number for each port, of shape ({shape[1]},)"
            f", or {shape} to differ by frequency"
        )
        try:
            is_by_frequency = np.ndim(given) == 2
        except ValueError:  # rows of different lengths, which the check refuses
            is_by_frequency = True
        volts = checked_array(given, complex, shape[not is_by_frequency :], rule)
        if not volts.any():
            raise SelectionError("the voltages are all zero; drive some port")
        return np.broadcast_to(volts, shape)

    def __repr__(self) -> str:
        band = " to ".join(map(as_text, dict.fromkeys(self.frequency[[0, -1]])))
        run = self._coupling.run
        ports = f"{len(run.feeds)} port" + "s" * (len(run.feeds) > 1)
        return f"<Multiport {run.name!r}: {band}, {ports}>"
