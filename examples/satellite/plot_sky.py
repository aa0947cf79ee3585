"""
A sky map with polarization ellipses
====================================

Crossed dipoles over ground are circular overhead, and flatten towards the horizon. The
contour marks an axial ratio of 3 dB.
"""

import matplotlib.pyplot as plt

import mpl_necpol as necpol

turnstile = necpol.read(necpol.sample("turnstile-over-ground"))

ax = necpol.plot_sky(turnstile, basis="right", ellipses=True)
ax.contour(turnstile, quantity="axial_ratio", levels=[3], colors="crimson")
plt.show()
