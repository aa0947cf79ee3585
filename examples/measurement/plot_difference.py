"""
Simulation against measurement, in another frame
================================================

The "measurement" is made up: the simulated helix, laid on its side as a chamber would
hold it, sampled in azimuth, with 0.4 dB of loss and some noise.
"""

import matplotlib.pyplot as plt
import numpy as np

import mpl_necpol as necpol

(simulated,) = necpol.read(necpol.sample("helix"), frequency="1296 MHz")
in_chamber = simulated.rotated(y=90)

azimuth = in_chamber.resampled([90], np.arange(0, 360, 3))
noise = np.random.default_rng(1).normal(0, 0.25, len(azimuth.phi))
measured = necpol.Pattern(
    90,
    azimuth.phi,
    gains={"right": azimuth.gain("right") - 0.4 + noise},
    frequency=1296e6,
    gain_type="gain",
    name="Measured (made up)",
)

print(necpol.compare(measured, in_chamber, "right"))
necpol.plot_difference(measured, in_chamber, basis="right")
plt.show()
