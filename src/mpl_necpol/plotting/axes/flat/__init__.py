"""Flat maps, on ordinary axes and on matplotlib's Mollweide ones."""
