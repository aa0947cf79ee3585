"""Antenna patterns from NEC and other solvers, in any polarization basis.

Importing this package registers the matplotlib projections ``necpol`` and
``necpol-sky``, and changes no rcParams.
"""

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
from .samples import sample
from .selection.exporting import export
from .selection.summary import info
from .selection.sweeps import sweep

__version__ = "0.1.0"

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
