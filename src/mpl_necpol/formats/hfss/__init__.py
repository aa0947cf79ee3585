"""The formats of Ansys HFSS. The reader of this name is that of .ffd files."""

from .ffd import can_read, read

__all__ = ["can_read", "read"]

from_solver = True
