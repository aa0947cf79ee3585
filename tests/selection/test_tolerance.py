"""`frequency_tolerance`: a chamber's frequencies beside the solver's."""

import re

import pytest
from support import fields
from support.checks import legend_texts, one_warning

import mpl_necpol as necpol

HELIX = necpol.sample("helix")


def chamber(indices=(0, 2, 4)):
    tables = [fields.sample("helix")[index] for index in indices]
    return [t.replace(frequency=1.001 * t.frequency, name="Chamber") for t in tables]


def test_each_source_gives_its_nearest_table_under_its_true_frequency():
    ax = necpol.plot([HELIX, chamber()], frequency="1296 MHz", frequency_tolerance=0.1)
    assert legend_texts(ax) == ["1296 MHz, helix.out", "1297.296 MHz, Chamber"]
    assert ax.lines[0].get_ydata() == pytest.approx(ax.lines[1].get_ydata())


@pytest.mark.parametrize(
    "view", ["plot", "plot_cartesian", "plot_sky", "plot_map", "plot_3d", "plot_wires"]
)
def test_error_names_the_tolerance_that_would_do(view):
    with pytest.raises(necpol.SelectionError) as caught:
        getattr(necpol, view)(HELIX, frequency="1300 MHz")
    tolerance = float(re.search(r"frequency_tolerance=(\S+)", str(caught.value))[1])
    assert tolerance == 0.004
    ax = getattr(necpol, view)(
        HELIX, frequency="1300 MHz", frequency_tolerance=tolerance
    )
    assert "1296 MHz" in ax.get_title()


def test_without_a_frequency_the_sources_meet_at_one_that_all_have():
    ax = necpol.plot([HELIX, chamber([0])], frequency_tolerance=0.1)
    assert legend_texts(ax) == ["1196 MHz, helix.out", "1197.196 MHz, Chamber"]
    with one_warning("drawing 1396 MHz, the middle one of 1196 MHz, 1396 MHz"):
        necpol.plot([HELIX, chamber([0, 4])], frequency_tolerance=0.01)
    with pytest.raises(
        necpol.SelectionError, match=r"frequency_tolerance=0\.001 takes"
    ):
        necpol.plot([HELIX, chamber()], frequency_tolerance=1e-4)


def test_compare_takes_the_nearest_too():
    for pair in ((HELIX, chamber([4])), (chamber([4]), HELIX)):
        assert necpol.compare(*pair, frequency_tolerance=0.1).rms < 1e-6


@pytest.mark.parametrize("tolerance", [-0.1, 1, 5, "1%"])
def test_tolerance_is_a_fraction(tolerance):
    with pytest.raises(necpol.SelectionError, match="is a fraction"):
        necpol.plot(HELIX, frequency="1296 MHz", frequency_tolerance=tolerance)


def test_frequencies_are_in_gigahertz_from_three():
    tables = [fields.helix().replace(frequency=hertz) for hertz in (2.99e9, 3e9)]
    assert legend_texts(necpol.plot(tables, frequency="all")) == ["2990 MHz", "3 GHz"]
