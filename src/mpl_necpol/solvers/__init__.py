"""Patterns straight from a solver: running nec2c, and PyNEC's objects."""
