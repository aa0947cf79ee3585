"""A table between its samples, and in other frames."""
