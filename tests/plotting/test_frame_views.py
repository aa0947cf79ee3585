"""``boresight=``, ``interpolate=``, `compare` and `plot_difference`."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from support import fields
from support.checks import assert_text_is_clear, labels, legend_texts, one_warning
from support.decks import deck_text, solved, tables

import mpl_necpol as necpol

HELIX, BAND = fields.helix(), fields.sample("helix")
SPHERE = "RP 0 37 73 1001 0 0 5 5"
PLANES = "RP 0 73 1 1000 -180 0 5 0\nRP 0 1 73 1000 90 0 0 5"


def crossed_yagi(cards=SPHERE):
    deck = deck_text("crossed-yagi-along-x").replace(
        "FR 0 9 0 0 415 5", "FR 0 1 0 0 435"
    )
    return solved(deck.replace(SPHERE, cards))


@pytest.mark.parametrize("cards", [SPHERE, PLANES])
@pytest.mark.parametrize("boresight", ["+x", "peak", (90, 0)])
def test_both_planes_of_a_beam_along_x_share_a_plot(cards, boresight):
    ax = necpol.plot(
        crossed_yagi(cards), basis="right", boresight=boresight, phi=[0, 90]
    )
    assert labels(ax.lines) == ["φ = 0°", "φ = 90°"]
    assert "aligned to" in ax.get_title()
    for line in list(ax.lines):
        metrics = ax.annotate_metrics(line)
        assert (metrics.peak_angle, metrics.beamwidth) == pytest.approx(
            (0, 49.5), abs=0.1
        )


def test_boresight_peak_is_settled_on_the_first_source():
    beams = [fields.pattern(fields.beam(theta, 0)) for theta in (60, 70)]
    ax = necpol.plot_cartesian(beams, boresight="peak", phi=0)
    ax.lines[1].set_source(normalize=1)
    assert [x[y.argmax()] for x, y in (line.get_data() for line in ax.lines)] == [0, 10]


def test_sweep_counts_its_direction_from_the_boresight():
    yagi = tables("crossed-yagi-along-x")
    swept = necpol.sweep(yagi, boresight="+x", theta=0, phi=0)
    assert_allclose(
        swept.gain("right"), [t.at(90, 0).gain("right") for t in yagi], atol=0.02
    )


def test_turned_pattern_is_a_source_of_its_own():
    lines = necpol.plot([HELIX, HELIX.rotated(y=90)], phi=0).lines
    assert labels(lines) == ["original", "rotated y=90°"]
    turned = [table.rotated(z=30) for table in BAND]
    assert len(necpol.plot_sweep([BAND, turned]).lines) == 2


def test_missing_cut_is_interpolated_only_on_request(ax):
    source = fields.pattern(fields.lopsided, frequency=1e9)
    with pytest.raises(necpol.SelectionError, match="interpolate=True"):
        ax.plot(source, theta=33)
    (line,) = ax.plot(source, theta=33, basis="theta", interpolate=True)
    exact = fields.lopsided(33, np.degrees(line.get_xdata()))[0]
    assert_allclose(line.get_ydata(), 20 * np.log10(abs(exact)), atol=0.01)
    swept = necpol.sweep(source, theta=33, phi=7, interpolate=True)
    assert_allclose(swept.field("theta"), fields.lopsided(33, 7)[0], atol=1e-4)


@pytest.mark.parametrize("view", [necpol.plot, necpol.plot_sweep, necpol.plot_sky])
def test_ludwig3_of_a_beam_on_the_horizon_names_boresight(view):
    with one_warning(r"boresight=\(90, 0\)"):
        view(crossed_yagi(), basis="co")


def test_advised_boresight_leaves_no_false_cross_polar_lobe():
    beam = fields.pattern(fields.huygens).rotated(y=90)
    co, cross = necpol.plot(beam, basis="ludwig3", boresight=(90, 0), phi=45).lines
    assert np.nanmax(cross.get_ydata()) < co.get_ydata().max() - 50


def test_ludwig3_across_the_polarization_names_copol_angle():
    along_y = fields.pattern(fields.from_vector((0, 1, 0)))
    with one_warning("copol_angle=90"):
        necpol.plot(along_y, basis="ludwig3")
    necpol.plot(along_y, basis="ludwig3", copol_angle=90)


def chamber(offset=1.0, **keywords):
    """Return a coarse table of the helix, with a known error at one direction."""
    cut = HELIX.cut(phi=90)
    levels = cut.gain() + offset - 2.5 * (cut.angle == -30)
    keywords = {"gain_type": "gain", "name": "chamber.csv"} | keywords
    return necpol.Pattern(cut.angle[::2], 90, total_db=levels[::2], **keywords)


def test_compare_finds_the_known_error_at_the_frequency_that_both_have():
    measured = chamber(frequency=1296e6)
    found = necpol.compare(measured, necpol.sample("helix"))
    count = (measured.gain() >= measured.gain().max() - 20).sum()
    assert (found.worst, found.theta, found.phi) == pytest.approx((-1.5, 30, 270))
    assert found.mean == pytest.approx(1 - 2.5 / count)
    assert found.rms == pytest.approx(np.sqrt(1 + 1.25 / count))
    assert necpol.compare(chamber(), BAND, frequency="1296 MHz") == found
    assert necpol.compare(BAND, measured, phi=90, within_db=1).mean == pytest.approx(
        -1, abs=0.1
    )


def test_compare_of_two_sweeps_takes_one_frequency_with_one_warning():
    with one_warning("1296 MHz"):
        assert necpol.compare(BAND, necpol.sample("helix"), "right").rms < 1e-6


@pytest.mark.parametrize("call", [necpol.compare, necpol.plot_difference])
def test_relative_level_against_a_gain_names_each(call):
    with one_warning("normalize='each'"):
        call(chamber(-40, gain_type="relative"), HELIX)


def test_each_compares_the_shapes():
    measured = chamber(-40, gain_type="relative")
    found = necpol.compare(measured, HELIX, phi=90, normalize="each")
    assert found.worst == pytest.approx(-2.5, abs=0.1)
    _, lower = necpol.plot_difference(measured, HELIX, normalize="each")
    assert np.nanmin(lower.lines[0].get_ydata()) == pytest.approx(found.worst, abs=0.05)


@pytest.mark.parametrize("call", [necpol.compare, necpol.plot_difference])
def test_no_direction_in_common_is_named(call):
    back = fields.pattern(fields.huygens, range(120, 171, 5))
    with pytest.raises(necpol.SelectionError, match="no direction in common"):
        call(fields.pattern(fields.huygens, range(0, 41, 5)), back)


def test_difference_is_drawn_beneath_both_with_its_rms():
    upper, lower = necpol.plot_difference(chamber(), HELIX)
    assert legend_texts(upper) == ["chamber.csv", "1296 MHz, helix.out"]
    x, y = lower.lines[0].get_data()
    assert_allclose(y, 1 - 2.5 * (x == -30), atol=1e-6)
    rms = necpol.compare(chamber(), HELIX).rms
    assert legend_texts(lower)[0].startswith(f"rms {rms:.2f} dB")
    assert (upper.get_xlabel(), lower.get_xlabel()) == ("", "θ (°)")
    assert (upper.get_title(), lower.get_title()) == ("φ = 90°", "")
    assert_text_is_clear(upper.figure)


def test_shared_boresight_that_misses_another_beam_is_warned_of():
    sources = [HELIX.rotated(y=90), HELIX]
    with one_warning(r"aligned\('peak'\)"):
        necpol.plot(sources, boresight="peak", phi=0)
    necpol.plot([one.aligned("peak") for one in sources], phi=0)


def test_null_against_a_beam_is_warned_of():
    with one_warning("without bound"):
        found = necpol.compare(
            fields.pattern(fields.huygens), fields.pattern(fields.z_dipole)
        )
    assert found.worst == np.inf


def test_normalized_measurement_and_gain_share_one_heading():
    upper, _ = necpol.plot_difference(
        chamber(-40, gain_type="relative"), HELIX, normalize="each"
    )
    assert upper.get_ylabel().replace("\n", " ") == "Normalized level (dB)"
    with pytest.raises(necpol.SelectionError, match="'each'"):
        necpol.compare(HELIX, HELIX, normalize="mean")


def test_difference_cannot_go_stale_or_be_of_two_cuts():
    upper, lower = necpol.plot_difference(BAND[0], BAND[4], phi=0)
    assert "MHz" not in lower.get_ylabel()
    with pytest.raises(TypeError, match="difference"):
        upper.lines[0].set_source(BAND[4])
    for call in (necpol.compare, necpol.plot_difference):
        with pytest.raises(necpol.SelectionError, match="not at 'each'"):
            call(*BAND[:2], phi="each")


def test_frequency_chooses_among_the_source_that_has_several():
    found = necpol.compare(BAND[1].replace(frequency=1250e6), BAND, frequency=1246e6)
    assert found.rms < 1e-6


def test_ludwig3_is_doubted_in_a_sweep_of_the_pair_and_over_ground():
    with one_warning("boresight="):
        necpol.plot_sweep(tables("second-rp-at-last-frequency"), basis="ludwig3")
    with one_warning("copol_angle=90"):
        necpol.plot(tables("yagi-15m"), basis="ludwig3", boresight="+x", phi=0)
