"""
The gain along a satellite's pass
=================================

A turnstile over ground follows a weather satellite, 850 km up, whose track passes
700 km to the side. The orbit is a circle, and the Earth stands still.
"""

import matplotlib.pyplot as plt
import numpy as np

import mpl_necpol as necpol

earth, orbit, period = 6371, 6371 + 850, 102  # km, km and minutes
minutes = np.linspace(-7.5, 7.5, 600)
along, aside = 2 * np.pi * minutes / period, 700 / earth
x = orbit * np.cos(along) * np.sin(aside)
y = orbit * np.sin(along)
z = orbit * np.cos(along) * np.cos(aside) - earth
theta, phi = np.degrees([np.arctan2(np.hypot(x, y), z), np.arctan2(y, x)])

sky = necpol.read(necpol.sample("turnstile-over-ground"))[1]
seen = sky.at(theta, phi, interpolate=True)

_, (upper, lower) = plt.subplots(2, sharex=True, layout="constrained")
upper.plot(minutes, seen.gain("right"), label="RHCP")
upper.plot(minutes, seen.gain("left"), "--", label="LHCP")
upper.set_ylabel("Gain (dBic)")
upper.legend()
lower.plot(minutes, 90 - theta)
lower.set(xlabel="Time from the closest approach (min)", ylabel="Elevation (°)")
upper.grid()
lower.grid()
plt.show()
