"""The physics, on arrays. Nothing here knows of files or of matplotlib."""
