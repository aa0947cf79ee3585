from pathlib import Path

import matplotlib as mpl
import pytest
from hypothesis import settings
from support import nec_text

mpl.use("agg")
settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, max_examples=60
)
settings.load_profile("seeded")


def pytest_configure(config):
    # A relative path in pyproject.toml would follow the working folder.
    if not (config.option.mpl_baseline_path or config.option.mpl_generate_path):
        config.option.mpl_baseline_path = str(config.rootpath / "baseline_images")


@pytest.fixture(autouse=True)
def _fresh_matplotlib():
    import matplotlib.pyplot as plt

    with plt.style.context("default"):
        yield
    plt.close("all")


@pytest.fixture
def ax():
    import matplotlib.pyplot as plt

    return plt.subplot(projection="necpol")


@pytest.fixture
def file_of(tmp_path):
    """Return a function that writes bytes or text to a file, and gives its path."""

    def write(content, name="antenna.out"):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return write


@pytest.fixture
def untouched_report(tmp_path, monkeypatch):
    """Work beside a.out, which must stay as it is, and leave no stray file."""
    monkeypatch.chdir(tmp_path)
    Path("a.out").write_bytes(nec_text.report())
    yield
    assert Path("a.out").read_bytes() == nec_text.report()
    assert not [path for path in Path().iterdir() if path.name[0] in "<."]
