"""A run and its structure in words."""

import numpy as np

from ...formats.io.opening import base_name
from ...model.arrays import Floats
from ...model.provenance import Words
from ...model.runs.run import Run
from .typesetting import number

# In metres. NEC prints centres and lengths to 0.1 mm.
_NOISE = 1.6e-4


def short_name(run: Run) -> str:
    """Return a run's name without its folders, not yet made literal."""
    name = run.name or ""
    return name if isinstance(name, Words) else base_name(name) or name


def _lengths(metres: Floats) -> tuple[list[str], str]:
    """Return lengths as text, to the longest one's third digit, and their unit."""
    longest = np.abs(metres).max() or 1
    scale, unit = (1, "m") if longest >= 1 else (1e3, "mm")
    decimals = max(0, 2 - int(np.floor(np.log10(scale * longest))))
    rounded = np.where(np.abs(metres) < _NOISE, 0, scale * metres).round(decimals)
    return [number(one) for one in rounded], unit


def size(ends: Floats) -> str:
    """Return the extent of some segments along x, y and z."""
    numbers, unit = _lengths(np.ptp(ends, axis=(0, 1)))
    return f"{' × '.join(numbers)} {unit}"


def height(ends: Floats) -> str:
    """Return the z of some segments: one length, or the lowest and the highest."""
    numbers, unit = _lengths(np.array([ends[..., 2].min(), ends[..., 2].max()]))
    return f"{' to '.join(dict.fromkeys(numbers))} {unit}"


def patches(run: Run) -> int:
    """Return how many surface patches a run has beside its wires."""
    return 0 if isinstance(run._wires, str) else run._wires.patches
