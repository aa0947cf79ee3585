"""Every sign that a file ends too soon is a `CutOffWarning`."""

import io
import re

import pytest
from support import nec_text
from support.decks import solved

import mpl_necpol as necpol
from mpl_necpol.errors import CutOffWarning, held_warnings, warn

MMANA = "ZENITH(DEG),AZIMUTH(DEG),VERT(dBi),HORI(dBi)\n"
UAN = (
    "begin_<parameters>\nphi_min 0\nphi_max 0\nphi_inc 1\n"
    "theta_min 0\ntheta_max 20\ntheta_inc 10\nend_<parameters>\n"
)


@pytest.mark.parametrize(
    ("format", "text"),
    [
        ("nec", nec_text.report().decode()[:-70]),
        ("csv", "theta,phi,gain (dBi)\n0,0,-1\n10,0,-2\n20,"),
        ("mmana", MMANA + "0,0,1,1\n10,0,1,1\n20,0,1,1\n0,5,1,1\n10,5,1,1\n"),
        ("mmana", MMANA + "0,0,1,1.25\n10,0,1,1.25\n20,0,1,1.2"),
        ("splat", "0\n0 1\n10 1\n20 1\n"),
        ("uan", UAN + "0 0 1 1 0 0\n10 0 1 1 0 0\n"),
    ],
    ids=["nec", "csv", "ragged", "last-number", "splat", "uan"],
)
def test_file_that_ends_too_soon(format, text):
    with pytest.warns(CutOffWarning, match="cut off"):
        necpol.read(io.StringIO(text), format=format)


def test_held_warning_is_kept_once_and_with_its_class():
    with held_warnings() as held:
        for warning in (CutOffWarning("short"), "a cut off the axis", "short"):
            warn(warning)
    assert list(map(type, held)) == [CutOffWarning, necpol.NecPolWarning]
    with pytest.warns(CutOffWarning, match="short"):
        warn(held[0])


@pytest.mark.parametrize("read", [necpol.read, necpol.load])
@pytest.mark.parametrize("ground", ["GN -1", "GN 1"])
@pytest.mark.parametrize("angles", ["0 0 10 90", "180 0 -10 90"])
def test_nec_report_that_ends_at_any_line_of_its_sweep(read, ground, angles):
    cards = f"{ground}\nEX 0 1 2 0 1\nFR 0 2 0 0 140 5\nRP 0 19 2 1000 {angles}\nEN\n"
    report = solved(f"CE\nGW 1 3 0 0 1 0 0 2 .001\nGE\n{cards}").read_text()
    lines = report.splitlines(keepends=True)
    rows = [n for n, line in enumerate(lines, 1) if re.match(r"( +\d+\.00){2} ", line)]
    for count in range(rows[0], rows[-1]):
        with held_warnings() as warnings:
            read(io.StringIO("".join(lines[:count])))
        assert "cut off before the last" in str(warnings[0]), count
    assert read(io.StringIO("".join(lines[: rows[-1]])))
