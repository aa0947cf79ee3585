"""
A CubeSat's coverage and mask
=============================

A canted turnstile on a 2U frame. The ground station has 3 dB of axial ratio at an
unknown tilt, which costs coverage. The mask holds at every φ, or it fails.
"""

import matplotlib.pyplot as plt

import mpl_necpol as necpol

cubesat = necpol.solve(
    """CM CubeSat
CE
GW 2 3 0.05 0.05 0 -0.05 0.05 0 0.002
GW 2 3 0.05 0.05 -0.2 -0.05 0.05 -0.2 0.002
GW 2 5 0.05 0.05 0 0.05 0.05 -0.2 0.002
GW 1 7 0.05 0.05 0 0.16023 0.16023 0.07269 0.001
GR 10 4
GW 50 6 0.05 0.05 -0.2 0.25 0.05 -0.2 0.002
GE 0
EX 0 1 1 0 1 0
EX 0 11 1 0 0 -1
EX 0 21 1 0 -1 0
EX 0 31 1 0 0 1
FR 0 1 0 0 435 0
EN
""",
    sphere=2,
)
station = necpol.Polarization(3, "right", tilt="worst")
mask = necpol.Mask([0, 60], lower=[1, -5])

_, (left, right) = plt.subplots(1, 2, figsize=(10, 4.8), layout="constrained")
necpol.plot_coverage(cubesat, basis=["right", station], range_db=25, ax=left)
necpol.plot_cartesian(cubesat, basis="right", phi="all", mask=mask, ax=right)
left.grid()
right.grid()
plt.show()
