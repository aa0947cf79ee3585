"""Antenna patterns from NEC and other solvers, in any polarization basis.

Importing this package registers the matplotlib projections ``necpol`` and
``necpol-sky``, and changes no rcParams.
"""

import lazy_loader as _lazy_loader
from matplotlib.projections import register_projection as _register_projection

from .plotting.axes.polar import NecPolAxes as _NecPolAxes
from .plotting.axes.sky import SkyAxes as _SkyAxes

__version__ = "0.3.0"

__getattr__, __dir__, __all__ = _lazy_loader.attach_stub(__name__, __file__)
__all__ = [name for name in __all__ if name != "testing"]

_register_projection(_NecPolAxes)
_register_projection(_SkyAxes)
