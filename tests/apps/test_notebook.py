"""The datasheet and the viewer inline in a notebook, run by a real kernel."""

import matplotlib as mpl
import pytest
from support.outside import DATA


# The kernel's client warns of its own deprecations.
@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_each_cell_shows_one_picture(tmp_path, monkeypatch):
    nbclient = pytest.importorskip("nbclient")
    from nbformat.v4 import new_code_cell, new_notebook

    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("MPLBACKEND", raising=False)
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path))
    start = (
        "import matplotlib.pyplot as plt, mpl_necpol as necpol\n"
        f"source = {str(DATA / 'measured' / 'one-empty-cell.csv')!r}\n"
    )
    cells = [
        start + "page = necpol.datasheet(source)",  # which starts the backend
        "plt.plot([1, 2]);",
        "necpol.datasheet(source)",
        "page",
        "necpol.datasheet(source).savefig('a.png', dpi=30)",
        "necpol.datasheet(source)\nplt.show()",
        "necpol.view(source)",
    ]
    notebook = new_notebook(cells=list(map(new_code_cell, cells)))
    nbclient.execute(notebook, kernel_name="python3", timeout=300)
    # Under old matplotlib, the cell that starts the backend shows no figure at all.
    for cell in notebook.cells[mpl.__version_info__ < (3, 10) :]:
        pictures = [out for out in cell.outputs if "image/png" in out.get("data", {})]
        assert len(pictures) == 1, cell.source
