"""`plot_wires`: the antenna itself, coloured by its currents."""

from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.cbook import normalize_kwargs
from matplotlib.collections import LineCollection
from matplotlib.lines import Line2D
from matplotlib.ticker import FuncFormatter
from mpl_toolkits.mplot3d import Axes3D

from ...errors import SelectionError
from ...formats.io.discovery import Format
from ...model import frequency as frequencies
from ...model.arrays import Floats
from ...model.frequency import FrequencyLike, middle
from ...model.runs.assembling import without_helpers
from ...model.runs.run import Run, has_part, run_name
from ...selection.keywords import CaseLike, Options, Request, documented
from ...selection.runs import select_runs
from ...selection.sources import Source
from ...selection.tables import warn_of_middle
from ..axes.frame3d import frame, look_from_the_front
from ..axes.wires import Structure, ends_of, middle_of
from ..core import labels, maps
from ..core.finish import Finish, Inches, Title
from ..core.layout import axes_for
from ..core.scene import Bar, Scene, existing_scene
from ..core.text import literal, number

_UNKNOWN = "0.7"
# All in the size of the structure.
_FAR, _HIGH, _FOOTING, _FLAT = 1.5, 0.8, 0.2, 0.1
_FROM_ABOVE_DEG = 35


def _milliamperes(amperes: float, _: object) -> str:
    return number(1e3 * amperes)


class WireScene(Scene):
    """One structure, which a later one replaces."""

    structure: Structure | None = None
    words: list[str]

    @property
    def curves(self) -> list[Any]:
        return [self.structure] if self.structure and self.structure.wires.axes else []

    def title_parts(self) -> list[str]:
        return self.words

    def bar(self) -> Bar | None:
        for structure in self.curves:
            if structure.wires.get_array() is not None:
                options = {"shrink": 0.7, "format": FuncFormatter(_milliamperes)}
                return Bar(structure.wires, "Current (mA)", options)
        return None

    def legend_entries(self) -> dict[Artist, str]:
        entries: dict[Artist, str] = {}
        for structure in self.curves:
            if structure.feeds.get_visible():
                entries[structure.feeds] = structure.feeds.get_label()
            if np.ma.is_masked(structure.wires.get_array()):
                grey = Line2D([], [], color=structure.wires.cmap.get_bad(), ls="-")
                entries[grey] = "Current not printed"
        return entries


@documented()
def plot_wires(
    source: Source,
    *,
    frequency: FrequencyLike = None,
    frequency_tolerance: float | None = None,
    case: CaseLike = None,
    title: Title = None,
    legend: bool = True,
    figsize: Inches = None,
    format: Format = None,
    reader_options: Options = None,
    ax: Axes | None = None,
    **kwargs: Any,
) -> Axes3D:
    """Draw the antenna to scale, coloured by current, with its feeds and the ground.

    The axes are in metres, and the title gives the extent along x, y and z, where
    there is any. Segments whose current was not printed are grey. A ground that is
    about as far down as the antenna is large lies outside the view. Axes that are given
    keep their view angle.

    Parameters
    ----------
    source : path, file or Run
        A NEC report. It needs no pattern.
    frequency : float or str, optional
        Whose currents: Hz, or text such as ``"435 MHz"``. By default the middle one,
        with a warning.
    case : int, optional
        Which of a file's antennas, grounds, loads or excitations. By default the
        first, with a warning if there are others.
    **kwargs
        Properties of the wires, such as ``cmap``, ``vmax`` and ``linewidth``. With a
        ``color``, the currents are not shown. ``label`` names the source in the title.

    Returns
    -------
    mpl_toolkits.mplot3d.Axes3D
    """
    finish = Finish.of(locals(), LineCollection)
    request = Request(
        frequency, None, format, reader_options, case, frequency_tolerance
    )
    run, *others = select_runs(source, request, ends_of)
    if others or (frequency is not None and len(run.frequency) > 1):
        raise SelectionError(
            "plot_wires shows one antenna at one frequency; choose one source, case "
            "and frequency, and give each other its own axes"
        )
    run = without_helpers(run)
    ends, kwargs = ends_of(run), normalize_kwargs(kwargs, LineCollection)
    words = [labels.size(ends, is_brief=True)]
    if run.over_ground:
        words.append(f"height {labels.height(ends)}")
    start = _start(ends, run.over_ground)
    if start[: 2 if run.over_ground else 3].any():  # the height is said already
        words.append(f"arrows from ({', '.join(map(number, start))}) m")
    if patches := labels.patches(run):
        words.append(f"{patches} patches left out")
    limits = None
    if "color" not in kwargs and (found := _currents(run)):
        words.append(frequencies.as_text(found[0]))
        kwargs = maps.within("plasma", 0, np.nanmax(found[1]) or 1, kwargs)
        cmap = mpl.colormaps.get_cmap(kwargs["cmap"]).with_extremes(bad=_UNKNOWN)
        limits = kwargs.pop("vmin", None), kwargs.pop("vmax", None)
        kwargs |= {"cmap": cmap, "array": np.ma.masked_invalid(found[1])}
    elif "color" not in kwargs:
        words.append("no currents printed")
        kwargs["color"] = _UNKNOWN
    if limits is None:
        kwargs = {k: v for k, v in kwargs.items() if k not in ("vmin", "vmax")}
    words += map(literal, labels.parameters(run))
    words.append(labels.only_label(kwargs) or literal(labels.short_name(run)))
    words += [f"case {run.case}"] * (bool(run.case) or case is not None)

    with axes_for(ax, "3d", figsize) as axes:
        if ax is None:
            look_from_the_front(axes)
            # Seen from low down, a flat antenna would be a sliver.
            if np.ptp(ends[..., 2]) < _FLAT * _size(ends):
                axes.view_init(_FROM_ABOVE_DEG, axes.azim)
        refuse_a_mix(axes, WireScene)
        scene = WireScene.of(axes)
        structure = Structure(axes, ends, run, "0.3", kwargs)
        if limits:
            structure.wires.set_clim(*limits)
        for old in scene.curves:
            for artist in old.artists:
                artist.remove()
        scene.structure, scene.words = structure, list(filter(None, words))
        zenith = np.eye(3)[2] if run.over_ground else None
        frame(axes, [structure], zenith, start, _footing(ends, start))
        scene.finish(finish)
    return axes


def refuse_a_mix(ax: Axes, kind: type[Scene]) -> None:
    """Raise if a pattern and wires in metres would share some axes."""
    old = existing_scene(ax)
    if old and not isinstance(old, kind) and old.curves:
        raise SelectionError(
            "a pattern has no size in metres, so it cannot share axes with plot_wires; "
            "plot_3d(wires=True) draws both"
        )


def _size(ends: Floats) -> float:
    return float(np.linalg.norm(np.ptp(ends, axis=(0, 1)))) or 1


def _footing(ends: Floats, start: Floats) -> Floats:
    """Return the points that a ground must lie under: the low ones, and a mast's."""
    points, reach = ends.reshape(-1, 3), _FOOTING * _size(ends)
    around = reach * np.eye(3)[:2]
    low = points[points[:, 2] < 2 * reach]
    return np.concatenate([low, start + around, start - around])


def _start(ends: Floats, over_ground: bool) -> Floats:
    """Return the origin or, if that is far off, a round point amid the wires."""
    size = _size(ends)
    is_high = over_ground and ends[..., 2].min() > _HIGH * size
    centre = middle_of(ends, over_ground and not is_high)
    if np.linalg.norm(centre) <= _FAR * size and not is_high:
        return np.zeros(3)
    return centre.round(1 - int(np.floor(np.log10(size))))


def _currents(run: Run) -> tuple[float, Floats] | None:
    """Return the middle frequency of those with currents, and their magnitudes."""
    if not has_part(run, "currents"):
        return None
    rows = np.flatnonzero(~np.isnan(run.currents).all(axis=1))
    if not len(rows):
        return None
    warn_of_middle(run_name(run), run.frequency[rows].tolist(), can_overlay=False)
    row = middle(rows.tolist())
    return run.frequency[row], np.abs(run.currents[row])
