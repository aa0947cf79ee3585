"""
SWR beside a Smith chart
========================

A `Run` holds the impedance at each frequency. The Smith chart is scikit-rf's.
"""

import matplotlib.pyplot as plt
import skrf

import mpl_necpol as necpol

dipole = necpol.solve("""CM Dipole for 2 m
CE
GW 1 21 0 -0.487 0 0 0.487 0 0.002
GE 0
EX 0 1 11 0 1 0
FR 0 31 0 0 130 1
EN
""")
_, (left, right) = plt.subplots(1, 2, figsize=(9, 4.4), layout="constrained")
necpol.plot_sweep(dipole, quantity="swr", ax=left)
left.grid()

frequency = skrf.Frequency.from_f(dipole.frequency, unit="Hz")
network = skrf.Network(frequency=frequency, z=dipole.impedance[:, :, None], z0=50)
network.plot_s_smith(ax=right, show_legend=False, marker=".")
plt.show()
