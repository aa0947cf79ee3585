"""
A turnstile against its hybrid's error
======================================

Crossed dipoles on a matched hybrid. A phase error of 5° costs about 0.8 dB of axial
ratio on the axis, and an imbalance adds to that in quadrature.
"""

import matplotlib.pyplot as plt
import numpy as np

import mpl_necpol as necpol

turnstile = necpol.Multiport.solve(
    """CM Turnstile
CE
GW 1 11 -0.163 0 0 0.163 0 0 0.0002
GW 2 11 0 -0.163 0.0006 0 0.163 0.0006 0.0002
GE 0
EX 0 1 6 0 1 0
EX 0 2 6 0 1 0
FR 0 1 0 0 435 0
RP 0 1 1 1000 0 0 0 0
EN
"""
)
errors = np.linspace(-20, 20, 161)

_, ax = plt.subplots(layout="constrained")
for imbalance_db, style in ((0, "-"), (0.5, "--"), (1, ":")):
    second = 10 ** (imbalance_db / 20) * np.exp(1j * np.radians(errors - 90))
    runs = [turnstile.drive([1, volts], z0=50) for volts in second]
    ratios = [run.patterns[0].at(0, 0).axial_ratio() for run in runs]
    ax.plot(errors, ratios, style, label=f"{imbalance_db} dB")
ax.set(xlabel="Phase error (°)", ylabel="Axial ratio on the axis (dB)", ylim=(0, None))
ax.legend(title="Imbalance")
ax.grid()
plt.show()
