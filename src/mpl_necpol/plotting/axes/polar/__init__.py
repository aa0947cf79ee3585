"""The polar view: the ``necpol`` projection and `plot`."""
