"""The 3-D views: a frame on ordinary 3-D axes, and the surface that stands in it."""
