"""From any source to the cuts, grid or sweep that a call means."""
