"""
One IEEE column
===============

The style makes the figure 3.5 in wide, with 8 pt text and lines that differ in grey.
Save it with ``ax.figure.savefig("helix.pdf")``.
"""

import matplotlib.pyplot as plt

import mpl_necpol as necpol

with plt.style.context("mpl_necpol.ieee"):
    ax = necpol.plot(
        necpol.sample("helix"),
        basis="circular",
        frequency="1296 MHz",
        metrics=["peak", "beamwidth", "front_to_back", "axial_ratio"],
        title=False,  # the caption will say it
    )
    plt.show()
