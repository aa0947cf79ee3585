"""The reader of tables: `export`'s own, and a chamber's as people save it."""

from .reader import can_read, read

__all__ = ["can_read", "read"]
