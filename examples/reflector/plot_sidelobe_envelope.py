"""
A reflector under a 29 − 25 log θ envelope
==========================================

The pattern is the closed form for a circular aperture 100 wavelengths across, with a
parabolic taper and 55% efficiency. A limit may be any function of degrees.
"""

import matplotlib.pyplot as plt
import numpy as np
from scipy.special import jv

import mpl_necpol as necpol

theta = np.arange(-10, 10.001, 0.02)
u = np.pi * 100 * np.sin(np.radians(np.abs(theta) + 1e-9))
gain = 0.55 * (np.pi * 100) ** 2 * (8 * jv(2, u) / u**2) ** 2
dish = necpol.Pattern(
    theta, 0, total_db=10 * np.log10(gain), gain_type="gain", name="100 λ dish"
)

envelope = necpol.Mask([1, 10], upper=lambda theta: 29 - 25 * np.log10(theta))
necpol.plot_cartesian(dish, mask=envelope)
plt.show()
