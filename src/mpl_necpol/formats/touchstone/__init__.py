"""Touchstone files of S-parameters."""

from .reader import can_read, read_runs
from .writer import extensions, write

__all__ = ["can_read", "extensions", "read_runs", "write"]
