"""Bytes to `Pattern` and back: opening, discovery, and one module for each format."""
