"""
A measurement over a simulation
===============================

Plain arrays of radians and dB go to matplotlib as they are. The "measurement" here is
synthetic: it is the simulation with noise added.
"""

import matplotlib.pyplot as plt
import numpy as np

import mpl_necpol as necpol

cut = necpol.read(necpol.sample("spiral-mode1"))[0].cut()
degrees, level = cut.angle[60:301:10], cut.gain("right")[60:301:10]
level = level + np.random.default_rng(1).normal(0, 0.6, len(level))

ax = necpol.plot(cut, basis="right", label="Simulated")
ax.plot(np.radians(degrees), level, "o", markersize=4, label="Measured (synthetic)")
ax.legend()
plt.show()
