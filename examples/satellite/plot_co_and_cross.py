"""
Two planes, co- and cross-polar
===============================

A right-hand helix's co-polar part is RHCP, and its cross-polar part LHCP. The stronger
is solid. For a linear antenna, use ``basis="ludwig3"``.
"""

import matplotlib.pyplot as plt

import mpl_necpol as necpol

necpol.plot(
    necpol.sample("helix"),
    basis=["right", "left"],
    phi=[0, 90],
    frequency="1296 MHz",
    normalize=True,
)
plt.show()
