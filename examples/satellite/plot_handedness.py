"""
The 3-D view by handedness
==========================

The shape is the total gain, and the colour its hand. The helix's main beam is
right-hand, but what it radiates backwards is left-hand.
"""

import matplotlib.pyplot as plt

import mpl_necpol as necpol

ax = necpol.plot_3d(necpol.sample("helix"), frequency="1296 MHz", color_by="handedness")
ax.view_init(elev=10, azim=50)
plt.show()
