"""Antenna patterns from NEC and other solvers, in any polarization basis.

Importing this package registers the matplotlib projections ``necpol`` and
``necpol-sky``, and changes no rcParams.
"""

from matplotlib.projections import register_projection as _register_projection

from . import testing as testing
from .errors import (
    NecPolError,
    NecPolWarning,
    NoPatternError,
    ParseError,
    SelectionError,
    UnknownFormatError,
)
from .formats.converting import convert
from .formats.discovery import available_formats
from .formats.reading import read
from .model.cut import Cut
from .model.pattern import Pattern
from .model.point import Point
from .model.sweep import Sweep
from .plotting.cartesian import plot_cartesian
from .plotting.polar.axes import NecPolAxes as _NecPolAxes
from .plotting.polar.view import plot
from .plotting.sky.axes import SkyAxes as _SkyAxes
from .plotting.sky.view import plot_sky
from .plotting.surface import plot_3d
from .plotting.sweep import plot_sweep
from .samples import sample
from .selection.exporting import export
from .selection.summary import info
from .selection.sweeps import sweep

__version__ = "0.1.0"

_register_projection(_NecPolAxes)
_register_projection(_SkyAxes)

__all__ = [
    "Cut",
    "NecPolError",
    "NecPolWarning",
    "NoPatternError",
    "ParseError",
    "Pattern",
    "Point",
    "SelectionError",
    "Sweep",
    "UnknownFormatError",
    "available_formats",
    "convert",
    "export",
    "info",
    "plot",
    "plot_3d",
    "plot_cartesian",
    "plot_sky",
    "plot_sweep",
    "read",
    "sample",
    "sweep",
]
