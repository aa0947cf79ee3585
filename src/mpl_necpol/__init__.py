"""Antenna patterns from NEC and other solvers, in any polarization basis.

Importing this package registers the matplotlib projections ``necpol`` and
``necpol-sky``, and changes no rcParams.
"""

import importlib as _importlib
from typing import TYPE_CHECKING

from matplotlib.projections import register_projection as _register_projection

from .errors import (
    NecPolError,
    NecPolWarning,
    NoPatternError,
    ParseError,
    SelectionError,
    SolverError,
    UnknownFormatError,
)
from .formats.io.discovery import available_formats
from .formats.io.reading import read
from .model.answers.envelope import Envelope
from .model.answers.margins import Margin
from .model.answers.masks import Mask
from .model.cut import Cut
from .model.metrics import Metrics
from .model.pattern import Pattern
from .model.point import Point
from .model.polarization.matched import Polarization
from .model.runs.run import Run
from .model.sweep import Sweep
from .plotting.axes.polar import NecPolAxes as _NecPolAxes
from .plotting.axes.sky import SkyAxes as _SkyAxes
from .plotting.views.polar import plot
from .samples import sample

if TYPE_CHECKING:
    from . import testing as testing
    from .apps.analysis import compare, load, solve, sweep
    from .apps.datasheet import datasheet
    from .apps.export import convert, export
    from .apps.info import info
    from .apps.viewer.viewer import Viewer, view
    from .model.answers.phase_center import PhaseCenter
    from .model.frames.comparison import Comparison
    from .plotting.views.cartesian import plot_cartesian
    from .plotting.views.coverage import plot_coverage
    from .plotting.views.difference import plot_difference
    from .plotting.views.map import plot_map
    from .plotting.views.sky import plot_sky
    from .plotting.views.surface import plot_3d
    from .plotting.views.sweep import plot_sweep
    from .plotting.views.wires import plot_wires
    from .solvers.pynec import from_pynec

# Imported on first use, so that a plain plot does not wait for them.
_LATE = {
    "compare": ".apps.analysis",
    "convert": ".apps.export",
    "datasheet": ".apps.datasheet",
    "export": ".apps.export",
    "load": ".apps.analysis",
    "solve": ".apps.analysis",
    "info": ".apps.info",
    "sweep": ".apps.analysis",
    "Viewer": ".apps.viewer.viewer",
    "view": ".apps.viewer.viewer",
    "PhaseCenter": ".model.answers.phase_center",
    "Comparison": ".model.frames.comparison",
    "plot_cartesian": ".plotting.views.cartesian",
    "plot_coverage": ".plotting.views.coverage",
    "plot_difference": ".plotting.views.difference",
    "plot_map": ".plotting.views.map",
    "plot_sky": ".plotting.views.sky",
    "plot_3d": ".plotting.views.surface",
    "plot_sweep": ".plotting.views.sweep",
    "plot_wires": ".plotting.views.wires",
    "from_pynec": ".solvers.pynec",
}

__version__ = "0.2.0"

_register_projection(_NecPolAxes)
_register_projection(_SkyAxes)

__all__ = [
    "Comparison",
    "Cut",
    "Envelope",
    "Margin",
    "Mask",
    "Metrics",
    "NecPolError",
    "NecPolWarning",
    "NoPatternError",
    "ParseError",
    "Pattern",
    "PhaseCenter",
    "Point",
    "Polarization",
    "Run",
    "SelectionError",
    "SolverError",
    "Sweep",
    "UnknownFormatError",
    "Viewer",
    "available_formats",
    "compare",
    "convert",
    "datasheet",
    "export",
    "from_pynec",
    "info",
    "load",
    "plot",
    "plot_3d",
    "plot_cartesian",
    "plot_coverage",
    "plot_difference",
    "plot_map",
    "plot_sky",
    "plot_sweep",
    "plot_wires",
    "read",
    "sample",
    "solve",
    "sweep",
    "view",
]

if not TYPE_CHECKING:  # or a type checker would accept any misspelt name

    def __getattr__(name: str) -> object:
        if name == "testing":
            return _importlib.import_module(".testing", __name__)
        if name not in _LATE:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(_importlib.import_module(_LATE[name], __name__), name)

    def __dir__() -> list[str]:
        return sorted({*globals(), *_LATE, "testing"})
