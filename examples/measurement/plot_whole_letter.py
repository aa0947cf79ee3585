"""
A whole letter
==============

Self-phased crossed dipoles. The "measurement" is made up: a larger model, with noise.
"""

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

import mpl_necpol as necpol

deck = """SY d=4, k=1, a=k*(41.2-d)*mm, b=k*(43.2+d)*mm
GW 1 11 -a 0 .048 a 0 .048 .0008
GW 2 11 0 -b .05 0 b .05 .0008
GE 0\nGN 1\nTL 1 6 2 6 50 1e-6\nEX 0 1 6 0 1 0\nFR 0 61 0 0 1125 15"""
sim = necpol.solve(deck, sphere=5).replace(name="Simulated")
built = necpol.solve(deck, sphere=5, parameters={"k": 1.01})
noise = np.random.default_rng(0).normal
ohms = built.impedance + noise(0, 0.5, (61, 1))
scans = [p.replace(total_db=p.total_db + noise(-0.4, 0.1)) for p in built.patterns]
made_up = necpol.Run(built.frequency, impedance=ohms, patterns=scans, parameters={})
both = [sim, made_up.replace(name="Measured (made up)")]
study = [necpol.solve(deck, sphere=90, parameters={"d": d}) for d in np.r_[2:6.1:0.5]]
axis, centre = {"theta": 0, "phi": 0, "basis": "right"}, {"frequency": "1575 MHz"}

plt.style.use("mpl_necpol.ieee")
necpol.plot_sweep(both, quantity="s11", title=False)
necpol.plot_sweep(both, quantity=["gain", "axial_ratio"], title=False, **axis)
necpol.plot_panels(both, row="phi", phi=[0, 90], basis="circular", **centre)
ax = necpol.plot_sweep(study, quantity="axial_ratio", x="d", **axis, **centre)
ax.set(xlabel="Detuning of each arm, d (mm)", title="")
plt.show()
table = necpol.tabulate(both, ["s11", "gain", "axial_ratio"], **axis, **centre)
print(pd.DataFrame(table).round(2).to_string())
