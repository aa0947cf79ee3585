"""The numbers behind a sweep of SWR, return loss or impedance."""

from typing import Any

from ...model.polarization.components import TOTAL, Component
from ...model.runs.run import Run, port_index
from ...selection.cuts import Trace
from ...selection.keywords import Selection
from ...selection.runs import select_runs
from ...selection.sources import as_list
from ...selection.tables import Origin
from .curves import Curve


class _Part(Component):
    """R or X, which are labelled and styled as the two halves of a basis are."""

    @property
    def label(self) -> str:
        return self.name

    @property
    def partner(self) -> Component:
        return _Part("X" if self.name == "R" else "R")


def at_ports(source: Any, selection: Selection, quantity: str) -> list[Curve]:
    """Return the curves of each run and port that a call means."""
    ports, z0 = as_list(selection.shown.port), selection.changes.z0

    def curves(run: Run) -> list[Curve]:
        found, megahertz = [], run.frequency / 1e6
        for port in (port_index(run, one) for one in ports or [None]):
            words = [f"port {port}"] * (run.impedance.shape[1] > 1)
            if quantity == "impedance":
                ohms = run.impedance[:, port]
                parts = {_Part("R"): ohms.real, _Part("X"): ohms.imag}
            else:
                parts = {TOTAL: getattr(run, quantity)(z0)[:, port]}  # type: ignore[dict-item]
                words.append(f"{z0:g} Ω line")
            band = run.swr_band(z0=z0, port=port) if quantity == "swr" else None
            trace = _trace(run, selection, ", ".join(words), {"port": port})
            found += [
                Curve(trace, quantity, part, megahertz, values, good_band=band)
                for part, values in parts.items()
            ]
        return found

    runs = select_runs(source, selection.request, curves)
    return [curve for run in runs for curve in curves(run)]


def _trace(run: Run, selection: Selection, place: str, own: dict[str, Any]) -> Trace:
    is_one_of_several = run.case or selection.request.case is not None
    case = run.case if is_one_of_several else None
    return Trace(None, (Origin(run),), run.name, case=case, place=place, angles=own)
