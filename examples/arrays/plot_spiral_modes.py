"""
A spiral's modes from one run
=============================

An eight-arm spiral with loaded ends, in free space. In mode m, each arm lags the one
before it by m × 45°. The solver runs once, and each mode is then a sum. Without a
cavity, the other hand goes downwards.
"""

from itertools import pairwise

import matplotlib.pyplot as plt
import numpy as np

import mpl_necpol as necpol

turn = np.radians(np.arange(0, 721, 15))
arm = np.r_[0, (0.02 + 0.014 * turn) * np.exp(1j * turn)]
cards = ["CM Spiral", "CE"]
cards += [
    f"GW 1 1 {a.real} {a.imag} 0 {b.real} {b.imag} 0 0.0006" for a, b in pairwise(arm)
]
cards += ["GR 1 8", "GE 0"]
cards += [f"LD 4 {tag} 40 49 60 0" for tag in range(1, 9)]
cards += [f"EX 0 {tag} 1 0 1 0" for tag in range(1, 9)]
cards += ["FR 0 1 0 0 1000 0", "RP 0 181 1 1000 -180 0 2 0", "EN"]

spiral = necpol.Multiport.solve("\n".join(cards))
modes = [
    spiral.drive(np.exp(-2j * np.pi * m * np.arange(8) / 8), name=f"Mode {m}")
    for m in (1, 2, 3)
]
necpol.plot_panels(modes, col="source", basis="circular")
plt.show()
