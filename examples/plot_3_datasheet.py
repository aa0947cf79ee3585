"""
A datasheet in one call
=======================

The boresight, the basis and the frequency are chosen from the data, and stated at the
foot. Save the page with ``page.savefig("helix.pdf")``.
"""

import matplotlib.pyplot as plt

import mpl_necpol as necpol

page = necpol.datasheet(necpol.sample("helix"), title="Helix for 23 cm", z0=200)
plt.show()
