"""
A GNSS antenna's roll-off and phase centre
==========================================

Crossed dipoles over a wire disc. About its phase centre, the phase is nearly flat;
about the model's origin, it is not.
"""

import matplotlib.pyplot as plt

import mpl_necpol as necpol

(gnss,) = necpol.solve(
    """CM GNSS antenna
CE
GW 2 3 0 0 0 0.04 0 0 0.0005
GW 2 1 0.04 0 0 0.034641 0.02 0 0.0005
GW 2 3 0.04 0 0 0.08 0 0 0.0005
GW 2 3 0.08 0 0 0.069282 0.04 0 0.0005
GR 0 12
GW 5 11 -0.044 0 0.047 0.044 0 0.047 0.0005
GW 6 11 0 -0.044 0.049 0 0.044 0.049 0.0005
GE 0
EX 0 5 6 0 1 0
EX 0 6 6 0 0 -1
FR 0 1 0 0 1575.42 0
EN
""",
    sphere=2,
).patterns
x, y, z = gnss.phase_center("right", within=60).position

_, (left, right) = plt.subplots(1, 2, figsize=(10, 4.4), layout="constrained")
necpol.plot_cartesian(gnss, basis="circular", phi="all", ax=left)
necpol.plot_cartesian(
    [gnss, gnss.moved(-x, -y, -z)],
    quantity="phase",
    basis="right",
    phi=0,
    label=["About the origin", f"About z = {1000 * z:.1f} mm"],
    ax=right,
)
right.set_xlim(-90, 90)
left.grid()
right.grid()
plt.show()
