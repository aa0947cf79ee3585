"""The one-line functions."""
