"""Where the entry point of an older editable install looks for this reader."""

from .cst.ffs import can_read, read

__all__ = ["can_read", "read"]
