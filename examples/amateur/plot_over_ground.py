"""
Azimuth and elevation over ground
=================================

Both cuts pass through the peak, on the ARRL scale. An elevation plane over ground is
drawn as a half disc.
"""

import matplotlib.pyplot as plt

import mpl_necpol as necpol

turnstile = necpol.read(necpol.sample("turnstile-over-ground"))
_, (azimuth, elevation) = plt.subplots(
    1,
    2,
    figsize=(11, 4.8),
    width_ratios=(5, 6),
    layout="constrained",
    subplot_kw={"projection": "necpol"},
)
common = {"basis": "circular", "scale": "arrl", "normalize": True}
necpol.plot(turnstile, theta="peak", angles="compass", ax=azimuth, **common)
necpol.plot(turnstile, phi="peak", angles="elevation", ax=elevation, **common)
plt.show()
