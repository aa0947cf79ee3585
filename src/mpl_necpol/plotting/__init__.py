"""From patterns to artists: the axes, and one module for each view."""
