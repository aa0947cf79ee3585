"""
Simulated against measured, for a letter
========================================

Two planes at three frequencies, across a journal's page. The "measurement" is made up:
it is the simulation with noise and a loss, at frequencies that are 0.1% off.
"""

import matplotlib.pyplot as plt
import numpy as np

import mpl_necpol as necpol

simulated, noise = necpol.read(necpol.sample("helix")), np.random.default_rng(0)
measured = [
    necpol.Pattern(
        table.theta,
        table.phi,
        gains={
            hand: table.gain(hand) - 0.8 + noise.normal(0, rms, table.theta.size)
            for hand, rms in (("right", 0.3), ("left", 1))
        },
        frequency=1.001 * table.frequency,
        gain_type="gain",
        name="chamber",
    )
    for table in simulated[::2]
]

with plt.style.context("mpl_necpol.ieee"):
    necpol.plot_panels(
        [simulated, measured],
        row="phi",
        col="frequency",
        phi=[0, 90],
        basis="circular",
        label=["Simulated", "Measured (made up)"],
        frequency_tolerance=0.01,
        title=False,
    )
    plt.show()
