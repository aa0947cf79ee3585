"""`datasheet`: one page about one antenna."""

from matplotlib.figure import Figure

from ...errors import each_warning_once, lookup
from ...formats.io.discovery import Format
from ...model.frequency import FrequencyLike
from ...model.polarization.components import BasisLike
from ...model.runs.match import USUAL_Z0, Z0, check_z0
from ...selection.keywords import BoresightLike, Options, Request, documented
from ...selection.sources import Source
from . import page
from .choose import find_beam, find_subject
from .facts import key_figures
from .panels import page_rows


@documented()
def datasheet(
    source: Source,
    *,
    basis: BasisLike | None = None,
    title: str | bool | None = None,
    size: str = "a4",
    frequency: FrequencyLike = None,
    frequency_tolerance: float | None = None,
    table: int | None = None,
    case: int | None = None,
    boresight: BoresightLike = None,
    z0: Z0 = USUAL_Z0,
    format: Format = None,
    reader_options: Options = None,
) -> Figure:
    """Return one page: the principal cuts, the 3-D view, sweeps and key figures.

    What the file lacks is left out. What is chosen for you is stated on the page.

    Parameters
    ----------
    source : path, file, Pattern or Run
        One antenna. Files of one frequency each may be listed, as one sweep.
    basis : str or list of str, optional
        As for `plot`. By default the pair that suits the polarization at the peak.
    title : str or False, optional
        Plain text, or none. By default the file's name.
    size : {"a4", "letter"}
        The paper, upright.
    frequency : float or str, optional
        That of the patterns and the figures: Hz, or text such as ``"435 MHz"``. By
        default that of the best match to `z0` or, with no impedances, the middle one.
        The sweeps show them all.
    table : int, optional
        In its place, an index into the list that `read` returns.
    case : int, optional
        Which of a file's antennas, grounds, loads or excitations. By default the first
        with a pattern, with a warning if another has one too.
    boresight : str or (float, float), optional
        The direction about which the two planes are cut, as for `Pattern.aligned`. By
        default, in free space, the axis along which the antenna fires; otherwise the
        cuts are elevation and azimuth through the peak.

    Returns
    -------
    matplotlib.figure.Figure
    """
    inches = page.SIZES[lookup("size", size, page.SIZES)]
    check_z0(z0)
    with each_warning_once():
        request = Request(
            frequency, table, format, reader_options, case, frequency_tolerance
        )
        subject = find_subject(source, request, z0)
        beam = find_beam(subject, basis, boresight)
        rows = page_rows(subject, beam, key_figures(subject, beam))
        return page.draw(inches, *subject.headings(title), rows, subject.notes)
