"""Coverage, envelopes, masks and integrals in the views."""

import matplotlib.pyplot as plt
import numpy as np
import pytest
from numpy.testing import assert_allclose
from support import fields
from support.checks import assert_text_is_clear, labels, legend_texts, one_warning
from support.decks import tables

import mpl_necpol as necpol

HELIX, BAND = fields.helix(), fields.sample("helix")
MASK = necpol.Mask([0, 20], lower=[9, 5])
both_views = pytest.mark.parametrize("view", [necpol.plot, necpol.plot_cartesian])


def degrees(line):
    x = np.asarray(line.get_xdata())
    return np.degrees(x) if line.axes.name == "necpol" else x


def named(ax, start):
    return next(line for line in ax.lines if line.get_label().startswith(start))


def test_coverage_is_in_percent_against_gain():
    ax = necpol.plot_coverage(tables("cubesat"), basis="right")
    x, y = ax.lines[0].get_data()
    assert y[np.searchsorted(x, 0)] == pytest.approx(13.1, abs=0.05)
    assert (ax.get_xlabel(), ax.get_ylabel()) == (
        "RHCP gain (dBic)",
        "RHCP coverage (%)",
    )
    assert (ax.get_xlim()[1], y[-1]) == (5, 0)


def test_coverage_within_a_cone_follows_set_source():
    ax = necpol.plot_coverage(HELIX, within=30, basis="circular")
    ax.lines[1].set_source(BAND[0])
    x, y = ax.lines[1].get_data()
    assert_allclose(y[:-1], 100 * BAND[0].coverage(x[:-1], "right", within=30))
    assert "θ ≤ 30°" in ax.get_title()
    with one_warning("frequency and gain"):
        necpol.plot_sweep(BAND, ax=ax)


@both_views
def test_envelope_is_a_band_around_the_mean_power(view):
    dipole = fields.pattern(fields.x_dipole)
    ax = view(dipole, phi="all", normalize=True)
    (line,), (band,) = ax.lines, ax.collections
    cosine = np.cos(np.radians(degrees(line)))
    assert_allclose(10 ** (line.get_ydata() / 10), (1 + cosine**2) / 2, atol=1e-9)
    x, y = band.get_paths()[0].vertices.T
    at_60 = y[np.isclose(x, np.radians(60) if ax.name == "necpol" else 60)]
    assert sorted(at_60) == pytest.approx([-6.02, 0], abs=0.01)
    assert "range over φ" in ax.get_title()
    line.remove()
    assert not ax.collections


@both_views
@pytest.mark.parametrize("phi", [90, "all"])
def test_worst_margin_is_marked(view, phi):
    ax = view(HELIX, basis="right", phi=phi, mask=MASK)
    margin = (HELIX if phi == "all" else HELIX.cut(phi=phi)).margin(MASK, "right")
    assert f"Passes: margin {margin.db:+.2f} dB" in legend_texts(ax)[-1]
    mark = named(ax, "Passes")
    limit = np.interp(abs(margin.angle), [0, 20], [9, 5])
    assert (*degrees(mark), *mark.get_ydata()) == pytest.approx(
        (margin.angle, limit + margin.db)
    )
    assert_text_is_clear(ax.figure)


def test_mask_is_an_arc_on_the_disc():
    line = named(necpol.plot(HELIX, mask=necpol.Mask([0, 90], upper=12)), "Upper")
    drawn = degrees(line)[~np.isnan(line.get_ydata())]
    assert (drawn.min(), drawn.max()) == pytest.approx((-90, 90))
    assert np.diff(drawn).max() < 1


@both_views
def test_mask_round_a_cone_covers_both_sides_of_zero(view):
    ax = view(tables("yagi-15m"), elevation=19, mask=necpol.Mask([0, 30], lower=5))
    line = named(ax, "Lower")
    drawn = (degrees(line)[~np.isnan(line.get_ydata())] + 180) % 360 - 180
    assert (drawn.min(), drawn.max()) == pytest.approx((-30, 30))


def test_mask_follows_its_line_and_names_the_one_that_fails():
    ax = necpol.plot(HELIX, basis="circular", mask=MASK)
    assert named(ax, "Fails").get_label().endswith("(LHCP)")
    left, right, *_ = ax.lines
    left.remove()
    right.set_source(basis="total")
    assert legend_texts(ax)[-1].startswith("Passes")
    right.remove()
    assert not ax.lines


def test_mask_is_in_the_lines_own_db():
    ax = necpol.plot(HELIX, normalize=True, mask=necpol.Mask([0, 180], upper=1))
    assert "+1.00 dB" in legend_texts(ax)[-1]


@both_views
def test_mask_beyond_the_data_draws_nothing(view):
    with pytest.raises(necpol.SelectionError, match="mask"):
        view(necpol.Pattern([0, 5, 10], 0, total_db=20), mask=MASK)
    assert not plt.get_fignums()


@pytest.mark.parametrize("keywords", [{"quantity": "beamwidth"}, {"quantity": "gain"}])
def test_envelope_is_no_sweep(keywords):
    with pytest.raises(necpol.SelectionError, match="'all'"):
        necpol.plot_sweep(BAND, phi="all", **keywords)


def test_as_type_scales_and_names_the_curve():
    ax = necpol.plot_sweep(BAND)
    necpol.plot_sweep(BAND, as_type="realized", ax=ax)
    ohms = np.array([table.metadata["impedance"][0] for table in BAND])
    loss = 10 * np.log10(1 - abs((ohms - 50) / (ohms + 50)) ** 2)
    assert_allclose(ax.lines[1].get_ydata() - ax.lines[0].get_ydata(), loss)
    assert labels(ax.lines) == ["Gain", "Realized gain"]
    with pytest.raises(necpol.SelectionError, match="directivity, realized"):
        necpol.plot(HELIX, as_type="loud")


def test_integrals_are_swept_in_stacked_panels():
    field = fields.from_vector((0, 0, 1.5**0.5))
    dipoles = [fields.pattern(field, frequency=f, gain_type="gain") for f in (1e6, 2e6)]
    axes = necpol.plot_sweep(dipoles, quantity=["directivity", "average_gain"])
    assert_allclose(axes[0].lines[0].get_ydata(), 1.761, atol=0.004)
    assert_allclose(axes[1].lines[0].get_ydata(), 1, atol=0.004)
    assert [ax.get_ylabel() for ax in axes] == ["Directivity (dBi)", "Average gain"]
    assert [ax.get_xlabel() for ax in axes] == ["", "Frequency (MHz)"]


def test_front_to_rear_is_swept():
    ax = necpol.plot_sweep(tables("yagi-15m"), quantity="front_to_rear", elevation=19)
    assert ax.lines[0].get_ydata() == pytest.approx([24.3], abs=0.05)


@pytest.mark.parametrize(
    "view",
    [
        necpol.plot,
        necpol.plot_cartesian,
        necpol.plot_sweep,
        necpol.plot_coverage,
        necpol.plot_sky,
        necpol.plot_3d,
    ],
)
def test_polarization_is_a_component_in_every_view(view):
    wave = necpol.Polarization(3, "right", "worst")
    figure = view(HELIX, basis=wave).figure
    words = " ".join(f"{ax.get_title()} {ax.get_ylabel()}" for ax in figure.axes)
    assert wave.label in words.replace("\n", " ")


def test_margin_names_its_line_once_another_is_drawn():
    ax = necpol.plot_cartesian(HELIX, mask=MASK)
    necpol.plot_cartesian(BAND[0], ax=ax)
    assert named(ax, "Passes").get_label().endswith("(1296 MHz)")


def test_envelope_can_be_shown_against_elevation():
    x, y = (
        necpol.plot_cartesian(tables("yagi-15m"), phi="all", angles="elevation")
        .lines[0]
        .get_data()
    )
    assert x[np.nanargmax(y)] == pytest.approx(19, abs=1)
