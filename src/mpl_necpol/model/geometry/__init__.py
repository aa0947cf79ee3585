"""Directions on the sphere, and samples around a circle."""
