"""
A sequentially rotated 2 × 2
============================

The element is a turnstile that is fed 30° short of quadrature. Turning each of four by
90°, and delaying it as much, cancels the wrong hand on the axis.
"""

import matplotlib.pyplot as plt
import numpy as np

import mpl_necpol as necpol

(element,) = necpol.solve(
    """CM Element
CE
GW 1 11 -0.235 0 0.25 0.235 0 0.25 0.001
GW 2 11 0 -0.235 0.255 0 0.235 0.255 0.001
GE 0
GN 1
EX 0 1 6 0 1 0
EX 0 2 6 0 0.5 -0.866
FR 0 1 0 0 300 0
EN
""",
    sphere=2,
).patterns
corners = 0.3 * np.array([[1, 1, 0], [-1, 1, 0], [-1, -1, 0], [1, -1, 0]])
turns = np.array([0, 90, 180, 270])

plain = necpol.combine(element, positions=corners, name="All alike")
rotated = necpol.combine(
    [element.rotated(z=turn) for turn in turns],
    np.exp(-1j * np.radians(turns)),
    positions=corners,
    name="Sequentially rotated",
)
necpol.plot_panels(
    [plain, rotated], col="source", basis="circular", phi=0, figsize=(10, 3.8)
)
plt.show()
