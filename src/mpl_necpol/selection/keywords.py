"""What a call asks for: the keywords that public functions share, and their texts."""

import inspect
import re
from collections.abc import Callable, Iterable, Mapping
from typing import Any, NamedTuple, TypeVar

from ..errors import SelectionError
from ..model.answers.masks import Mask
from ..model.frequency import FrequencyLike, nearest
from ..model.polarization.components import BasisLike
from ..model.runs.match import USUAL_Z0
from ..model.validation import is_number

AngleLike = float | str | Iterable[float | str] | None
TableLike = int | Iterable[int] | None
BoresightLike = str | tuple[float, float] | None
CaseLike = int | str | Iterable[int] | None
Normalize = bool | float | str
Options = Mapping[str, Any] | None
_Function = TypeVar("_Function", bound=Callable[..., Any])

_TEXTS = """
source : path, file, Pattern, Cut or list of those
    A list is overlaid.
quantity : {"gain", "axial_ratio", "phase", "tilt"}
    Phase needs a `basis` other than the total.
basis : str or list of str, default: "total"
    A basis (``"linear"``, ``"circular"``, ``"ludwig3"``, ``"slant"``,
    ``"ellipse"``), one component such as ``"right"``, a `Polarization`, or a list.
phi, theta, elevation : float, "peak", "each" or list, optional
    The elevation planes, or the cones; a cone's elevation is 90° − θ. ``"peak"`` is
    through the first source's peak, and ``"each"`` through every source's own. By
    default, `Pattern.cut`'s choice. ``phi="E"`` and ``"H"`` are the principal planes.
    ``phi="all"`` is the envelope over azimuth: a band from least to greatest, and the
    mean as a line.
frequency : float, str or list, optional
    Hz, text such as ``"435 MHz"``, a list, or ``"all"``. By default the middle one,
    with a warning.
frequency_tolerance : float, optional
    A fraction. Each source then gives its nearest table within that of the frequency
    wanted, which by default is one that all the sources have.
table : int or list of int, optional
    Indices into the list that `read` returns.
case : int, list of int or "all", optional
    Which of a file's antennas, grounds, loads or excitations. By default the first that
    has what the call needs, with a warning if another has it too.
boresight : str or (float, float), optional
    ``"+x"``, ``"-y"`` and so on, ``"peak"`` or (θ, φ): angles then count from there, as
    after `Pattern.aligned`.
interpolate : bool, default: False
    Whether to interpolate a cut or a direction that the table lacks.
as_type : {"directivity", "realized"}, optional
    Applies `Pattern.as_directivity` or `Pattern.as_realized` first.
z0 : float, default: 50
    The feed line's impedance, in ohms.
normalize : bool, float, "each" or "dBd", default: False
    True subtracts the highest value in this call (on a map, in its whole table),
    ``"each"`` that of each source, a number itself, and ``"dBd"`` 2.15.
range_db : float, optional
    How many dB of gain are shown. By default 40, or down to −10 dBi if that is lower.
copol_angle : float, default: 0
    For ``"co"`` and ``"cross"``, the co-polar direction, in degrees from x.
format : str, module or object, optional
    The reader, as for `read`.
reader_options : dict, optional
    The reader's own options.
mask : Mask, optional
    Limits in the lines' own dB, drawn with the worst margin of all this call's lines.
metrics : bool or list of str, default: False
    Whether to mark and tabulate the metrics of each source and cut, on its strongest
    line; or which fields of `Metrics`.
north : {"+y", "+x"}, optional
    Where a compass has north. By default +x if the axes' first source is in a format
    that holds bearings, and else +y.
title : str or False, optional
    Text in the place of the automatic title, or none. It stays through later calls.
legend : bool, default: True
    False for none, also after later calls.
figsize : (float, float), optional
    Inches, for a new figure.
ax : matplotlib.axes.Axes, optional
    Axes of the view's projection. By default, those of a new figure.
**kwargs
    Properties of the lines. ``label`` is a prefix for several lines, and the whole
    label for one; or a list, with a name for each source or for each line.
"""
_SECTION = re.compile(r"(?<=Parameters\n-{10}\n)(?:.+\n?)*")


class Request(NamedTuple):
    """How to read the sources, and which of their tables to take."""

    frequency: FrequencyLike = None
    table: TableLike = None
    format: object = None
    reader_options: Options = None
    case: CaseLike = None
    frequency_tolerance: float | None = None

    @property
    def tolerance(self) -> float | None:
        """`frequency_tolerance`, checked."""
        given = self.frequency_tolerance
        if given is not None and not (is_number(given) and 0 <= given < 1):
            raise SelectionError(
                f"frequency_tolerance is a fraction, such as 0.01; not {given!r}"
            )
        return given

    def nearest(
        self, asked: float, present: Iterable[float | None], name: str
    ) -> float:
        """Return the frequency among `present` that stands for `asked`."""
        return nearest(asked, present, name, self.tolerance, has_keyword=True)


class Shown(NamedTuple):
    """What to show of the field."""

    basis: BasisLike = "total"
    copol_angle: float = 0
    normalize: Normalize = False
    range_db: float | None = None
    quantity: str = "gain"
    mask: Mask | None = None
    port: int | Iterable[int] = 0
    x_unit: str = "MHz"
    # A parameter, or the frequency. With None, no sources are joined into one sweep.
    x: str | None = "frequency"
    limit: float | None = None
    # Whether normalize="each" is for each frequency too, as in a grid of panels.
    each_frequency: bool = False


class Where(NamedTuple):
    """The cuts, or the directions."""

    phi: AngleLike = None
    theta: AngleLike = None
    elevation: AngleLike = None


class Changes(NamedTuple):
    """The methods of `Pattern` that are applied first, and whether to interpolate."""

    boresight: BoresightLike = None
    as_type: str | None = None
    z0: Any = USUAL_Z0
    interpolate: bool = False


class Selection(NamedTuple):
    """All that decides which numbers are drawn."""

    request: Request = Request()
    shown: Shown = Shown()
    where: Where = Where()
    changes: Changes = Changes()

    @classmethod
    def of(cls, keywords: Mapping[str, Any]) -> "Selection":
        """Return what some keywords select; a public function gives its `locals()`."""
        return cls().changed(keywords)

    @property
    def keywords(self) -> dict[str, Any]:
        return {k: v for group in self for k, v in group._asdict().items()}

    @property
    def is_against_frequency(self) -> bool:
        """Whether sources of one frequency each make one sweep."""
        return self.shown.x == "frequency"

    def changed(self, keywords: Mapping[str, Any]) -> "Selection":
        """Return it with some keywords changed."""
        groups: tuple[Any, ...] = self
        return Selection._make(
            group._make(keywords.get(*item) for item in group._asdict().items())
            for group in groups
        )


DEFAULTS = Selection().keywords
del DEFAULTS["each_frequency"]  # which is no keyword
TABLE_KEYWORDS = Request._fields
_OF_SWEEPS = ("port", "x_unit", "x", "limit")
MAP_KEYWORDS = tuple(
    name
    for name in DEFAULTS
    if name not in (*Where._fields, "interpolate", "mask", *_OF_SWEEPS)
)
CUT_KEYWORDS = tuple(name for name in DEFAULTS if name not in ("quantity", *_OF_SWEEPS))


def displaced_by(named: Iterable[str], is_cut: bool = True) -> set[str]:
    """Return the keywords that give way when others are named, those included.

    A cut has one angle, while a direction keeps its φ beside θ or the elevation.
    """
    angles = set(Where._fields) if is_cut else {"theta", "elevation"}
    rivals, named = ({"frequency", "table"}, {"case", "table"}, angles), set(named)
    return {key for group in rivals if group & named for key in group}


def _entries(text: str) -> dict[str, str]:
    found = re.finditer(r"(?m)^([\w*, ]*\w).*(?:\n .+)*", text)
    return {
        name.strip(" *"): match[0] for match in found for name in match[1].split(",")
    }


_SHARED = _entries(_TEXTS)


def documented(*selecting: str) -> Callable[[_Function], _Function]:
    """Complete a docstring's parameters with the shared texts.

    `selecting` names the keywords that the function takes out of ``**kwargs``. They
    join its signature, for help and completion.
    """

    def complete(function: _Function) -> _Function:
        signature = inspect.signature(function)
        *named, last = signature.parameters.values()
        kind = inspect.Parameter.KEYWORD_ONLY
        named += [inspect.Parameter(n, kind, default=DEFAULTS[n]) for n in selecting]
        if selecting:
            function.__signature__ = signature.replace(parameters=[*named, last])  # type: ignore[attr-defined]

        def section(own: re.Match[str]) -> str:
            texts = _SHARED | _entries(own[0])
            names = [p.name for p in (*named, last) if p.name != "self"]
            return "\n".join(dict.fromkeys(texts[name] for name in names)) + "\n"

        function.__doc__ = _SECTION.sub(section, inspect.getdoc(function) or "", 1)
        return function

    return complete
