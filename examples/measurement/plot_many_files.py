"""
Many files into a table
=======================

``info`` gives one flat row for each table of each file. Give it a folder's files, as in
``info(sorted(Path("runs").glob("*.out")))``.
"""

from pathlib import Path

import matplotlib.pyplot as plt
import pandas as pd

import mpl_necpol as necpol

files = [necpol.sample(name) for name in ("helix", "spiral-mode1", "spiral-mode2")]
table = pd.DataFrame(necpol.info(files))
table["file"] = [Path(name).name for name in table["name"]]
print(table[["file", "frequency_hz", "peak_db", "hand", "axial_ratio_db"]].round(2))

best = table.groupby("file")["peak_db"].max()
_, ax = plt.subplots(figsize=(6, 2.5), layout="constrained")
best.plot.barh(ax=ax, xlabel="Highest gain (dBi)", ylabel="")
plt.show()
