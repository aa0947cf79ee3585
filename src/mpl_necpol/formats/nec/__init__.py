"""The reader of NEC output: NEC-2, NEC-4, NEC-5, nec2c and nec2++."""

from .reader import can_read, read, survey
from .runs import read_runs

__all__ = ["can_read", "read", "read_runs", "survey"]

from_solver = True
