"""What a bare clone lacks: other people's solver files, nec2c and SPLAT!."""

import json
import os
import shutil
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
DATA = ROOT / "tests" / "data"
SHARED = ROOT.parent / "shared"


def missing(reason):
    """Skip a test, or fail it where everything must be present."""
    if os.environ.get("NECPOL_NO_SKIPS"):
        pytest.fail(reason)
    pytest.skip(reason)


def shared(*parts):
    path = SHARED.joinpath(*map(str, parts))
    if not path.exists():
        missing("needs the real solver files in ../shared")
    return path


def nec2c():
    return shutil.which("nec2c") or missing("needs nec2c")


def splat():
    return shutil.which("splat") or missing("needs SPLAT!")


def entries(kind, keep=lambda entry: True):
    """Return a manifest's entries as parameters; one that skips if it is absent."""
    manifest = SHARED / kind / "manifest.json"
    if not manifest.exists():
        return [pytest.param({"path": "absent"}, id="absent")]
    found = filter(keep, json.loads(manifest.read_text()))
    return [pytest.param(entry, id=entry["path"]) for entry in found]


def has_rows(entry):
    return any(table["rows"] for table in entry["tables"])
