"""
Axial-ratio bandwidth
=====================

On its axis the helix is circular over the whole sweep. At 25° from it, the axial ratio
passes 3 dB near the top of the band.
"""

import matplotlib.pyplot as plt

import mpl_necpol as necpol

swept = necpol.sweep(necpol.sample("helix"), theta=25, phi=0)
low, high = swept.axial_ratio_band()
print(f"Within 3 dB from {low / 1e6:.0f} to {high / 1e6:.0f} MHz")

necpol.plot_sweep(swept, quantity="axial_ratio")
plt.show()
