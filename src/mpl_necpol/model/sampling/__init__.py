"""How a table samples the sphere: its kind, its gaps, its grid and its weights."""
