"""Touchstone files of S-parameters."""

from .writer import extensions, write

__all__ = ["extensions", "write"]
