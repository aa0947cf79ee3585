"""The ``necpol-sky`` projection."""
