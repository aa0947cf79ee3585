"""
A Yagi for an article
=====================

From the deck to the figure: azimuth at the take-off angle, elevation, the band, and
the wires. It needs nec2c.
"""

import matplotlib.pyplot as plt

import mpl_necpol as necpol

DECK = """CM 20 m Yagi
CE
GW 1 21 -3.0 -5.30 15 -3.0 5.30 15 0.0125
GW 2 21 0 -5.03 15 0 5.03 15 0.0125
GW 3 21 3.4 -4.75 15 3.4 4.75 15 0.0125
GE 1
GN 2 0 0 0 13 0.005
EX 0 2 11 0 1 0
FR 0 8 0 0 14.0 0.05
EN
"""
yagi = necpol.solve(DECK, sphere=2)

figure = plt.figure(figsize=(10, 8.5), layout="constrained")
(azimuth, elevation), (band, wires) = figure.subfigures(2, 2)
cut = {"frequency": "14.15 MHz", "scale": "arrl", "normalize": True, "metrics": True}
necpol.plot(yagi, elevation="peak", ax=azimuth.add_subplot(projection="necpol"), **cut)
ax = elevation.add_subplot(projection="necpol")
necpol.plot(yagi, phi=0, angles="elevation", ax=ax, **cut)
panels = band.subplots(2, sharex=True)
necpol.plot_sweep(yagi, quantity=["gain", "swr"], ax=panels)
for panel in panels:
    panel.grid()
ax = wires.add_subplot(projection="3d", elev=22, azim=52, proj_type="ortho")
necpol.plot_wires(yagi, frequency="14.15 MHz", ax=ax)
plt.show()
