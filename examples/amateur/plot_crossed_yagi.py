"""
Both planes of a crossed Yagi
=============================

The boom lies along +x. With ``boresight="+x"``, angles count from the beam, φ = 0 is
the vertical plane and φ = 90° the horizontal one.
"""

import matplotlib.pyplot as plt

import mpl_necpol as necpol

places = (0, 0.125, 0.205, 0.37, 0.56, 0.76)
lengths = (0.169, 0.161, 0.152, 0.15, 0.148, 0.146)
cards = ["CM Crossed Yagi", "CE"]
for tag, (x, half) in enumerate(zip(places, lengths, strict=True), 1):
    ahead = x + 0.1723  # a quarter wave, which makes it circular
    cards.append(f"GW {tag} 11 {x} {-half} 0 {x} {half} 0 0.002")
    cards.append(f"GW {tag + 10} 11 {ahead:g} 0 {-half} {ahead:g} 0 {half} 0.002")
cards += ["GE 0", "EX 0 2 6 0 1 0", "EX 0 12 6 0 -1 0", "FR 0 1 0 0 435 0", "EN"]
yagi = necpol.solve("\n".join(cards), sphere=2)

_, axes = plt.subplots(
    1, 2, figsize=(9, 5.4), layout="constrained", subplot_kw={"projection": "necpol"}
)
for ax, phi, plane in zip(axes, (0, 90), ("Vertical", "Horizontal"), strict=True):
    ax.set_title(f"{plane} plane")
    necpol.plot(yagi, boresight="+x", phi=phi, basis="circular", metrics=True, ax=ax)
plt.show()
