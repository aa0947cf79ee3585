"""The formats of TICRA GRASP. The reader of this name is that of .cut files."""

from .cut import can_read, read

__all__ = ["can_read", "read"]

from_solver = True
