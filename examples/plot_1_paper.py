"""
The paper's four figures
========================

Eθ and Eφ of a spiral look alike. Only the circular basis shows that the beam is purely
right-hand. This spiral illustrates Knorr and Neta's antenna; it is not their model.
"""

import matplotlib.pyplot as plt

import mpl_necpol as necpol

necpol.plot_panels(
    [necpol.sample("spiral-mode1"), necpol.sample("spiral-mode2")],
    row="source",
    col="basis",
    basis=["linear", "circular"],
    label=["Mode 1", "Mode 2"],
)
plt.show()
