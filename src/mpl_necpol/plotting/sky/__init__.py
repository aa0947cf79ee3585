"""The sky view: the ``necpol-sky`` projection and `plot_sky`."""
