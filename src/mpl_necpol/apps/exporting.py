"""`export`: any source to a CSV file."""

from collections.abc import Mapping
from typing import Any

from ..formats.io.writing import Target, check_target, replacing
from ..model.farfield import provenance
from ..model.frequency import FrequencyLike
from ..model.pattern import Pattern
from ..model.polarization.components import BasisLike, resolve
from ..selection.choices import tables_of
from ..selection.keywords import CaseLike, Request, TableLike
from ..selection.sources import Source, as_list, gather


def export(
    source: Source,
    target: Target,
    *,
    basis: BasisLike = "circular",
    copol_angle: float = 0,
    phases: bool = False,
    frequency: FrequencyLike = None,
    table: TableLike = None,
    case: CaseLike = None,
    format: str | None = None,
    reader_options: Mapping[str, Any] | None = None,
) -> None:
    """Write CSV with one row for each direction, which `read` takes back.

    The columns are ``table``, ``frequency_hz``, ``gain_type``, ``over_ground``,
    ``theta_deg``, ``phi_deg``, ``total_db``, ``e_theta_mag``, ``e_theta_phase_deg``,
    ``e_phi_mag``, ``e_phi_phase_deg``, then ``<component>_db`` and ``axial_ratio_db``.
    Tables of several cases get a last column, ``case``.

    Parameters
    ----------
    source : path, file, Pattern or list of those
        What to export.
    target : path
        It appears whole or not at all, and may not be a source under any name. A name
        that ends in ``.gz`` is gzipped.
    basis : str or list of str, default: "circular"
        The components that get a column. Data without phase adds its own.
    copol_angle : float, default: 0
        For ``"co"`` and ``"cross"``, the co-polar direction, in degrees from x.
    phases : bool, default: False
        Whether to add ``<component>_phase_deg`` for each component that has a phase.
    frequency, table, case : optional
        Which tables to write. By default, all.
    format, reader_options : optional
        Passed to `read`.
    """
    from ..formats.csv.writer import write_csv  # no format is loaded until it is needed

    components = resolve(basis, copol_angle)
    items = gather(source, pool_unnamed=True)
    files = (
        provenance(one).path or one.name if isinstance(one, Pattern) else one
        for one in as_list(items)
    )
    check_target(target, set(files) - {None})
    request = Request(frequency, table, format, reader_options, case)
    patterns = [pattern for item in items for pattern in tables_of(item, request)]
    with replacing(target) as file:
        write_csv(file, patterns, components, phases)
