"""
The paper's four figures
========================

Eθ and Eφ of a spiral look alike. Only the circular basis shows that the beam is purely
right-hand. This spiral illustrates Knorr and Neta's antenna; it is not their model.
"""

import matplotlib.pyplot as plt

import mpl_necpol as necpol

figure, axes = plt.subplots(
    2,
    2,
    figsize=(7, 7.4),
    layout="constrained",
    sharey=True,
    subplot_kw={"projection": "necpol"},
)
for mode, row in zip((1, 2), axes, strict=True):
    for basis, ax in zip(("linear", "circular"), row, strict=True):
        ax.plot(necpol.sample(f"spiral-mode{mode}"), basis=basis)
        ax.set_title(f"Mode {mode}, {basis}")
        ax.legend()
plt.show()
