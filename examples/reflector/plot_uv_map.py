"""
Maps of the whole sphere, and of a reflector's beam
===================================================

The Mollweide map keeps areas true, so it shows how little of the sphere the helix's
beam takes. The u-v map zooms to its table: here the closed form of an oval aperture, 40
by 25 wavelengths, on a grid in u and v.
"""

import matplotlib.pyplot as plt
import numpy as np
from scipy.special import jv

import mpl_necpol as necpol

necpol.plot_map(
    necpol.sample("helix"),
    frequency="1296 MHz",
    basis="right",
    projection="mollweide",
    levels=[0, 8],
)

u, v = np.meshgrid(*[np.linspace(-0.12, 0.12, 120)] * 2)
x = np.pi * np.hypot(40 * u, 25 * v)
# The illumination falls as a parabola to the rim, which leaves 75 % of the gain.
gain = 0.75 * np.pi**2 * 40 * 25 * (8 * jv(2, x) / x**2) ** 2
reflector = necpol.Pattern(
    np.degrees(np.arcsin(np.hypot(u, v))),
    np.degrees(np.arctan2(v, u)),
    total_db=10 * np.log10(gain),
    gain_type="directivity",
)
necpol.plot_map(reflector, projection="uv", normalize=True, levels=[-3, -10, -30])
plt.show()
