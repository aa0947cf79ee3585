"""An axial ratio that is stated, and the answers about any: edges, envelope, margin."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from support import fields
from support.checks import metric_rows, one_warning
from support.marks import ieee, with_text

import mpl_necpol as necpol
from mpl_necpol import Mask, Pattern, SelectionError

TURNSTILE = fields.pattern(fields.crossed_dipoles, range(0, 181, 2), frequency=1e9)
MODE_2 = fields.sample("spiral-mode2")


def secant_db(theta):
    """Return the axial ratio of crossed dipoles in quadrature."""
    return -20 * np.log10(np.abs(np.cos(np.radians(theta))))


def stated(table=TURNSTILE, **changes):
    ratio = {"axial_ratio_db": table.axial_ratio()}
    return table.replace(e_theta=None, e_phi=None, **ratio | changes)


@pytest.mark.parametrize("changes", [{}, {"total_db": None}])
def test_stated_ratio_goes_through_cuts_turns_and_interpolation(changes):
    table = stated(**changes)
    assert table.at(-40, 30).axial_ratio() == pytest.approx(secant_db(40))
    assert table.at(41, 33, True).axial_ratio() == pytest.approx(
        secant_db(41), abs=1e-3
    )
    assert table.rotated(y=90).at(90, 30).axial_ratio() == pytest.approx(secant_db(30))
    ax = necpol.plot_cartesian(table, quantity="axial_ratio")
    assert np.interp(40, *ax.lines[0].get_data()) == pytest.approx(secant_db(40))
    assert necpol.plot_sky(table, quantity="axial_ratio").collections
    with pytest.raises(SelectionError, match="no handedness"):
        table.handedness()


def test_fields_win_over_it_and_it_wins_over_the_hands():
    assert Pattern(0, 0, 1, 1j, axial_ratio_db=9).axial_ratio() == 0
    table = Pattern(0, 0, gains={"left": 0, "right": -20}, axial_ratio_db=9)
    assert (table.axial_ratio(), table.handedness()) == (9, -1)
    with pytest.raises(necpol.NecPolError, match="never negative"):
        Pattern(0, 0, axial_ratio_db=-1)


@pytest.mark.parametrize(
    "call",
    [
        necpol.plot,
        necpol.plot_3d,
        necpol.plot_sky,
        necpol.datasheet,
        Pattern.directivity,
    ],
)
def test_ratio_alone_is_no_gain(call):
    with pytest.raises(SelectionError, match="only an axial ratio"):
        call(stated(total_db=None))


def test_ratio_alone_has_no_peak():
    table = stated(total_db=None)
    assert necpol.info(table)[0]["peak_theta_deg"] is None
    with pytest.raises(SelectionError, match="name the direction"):
        necpol.sweep(table)
    assert necpol.sweep(table, theta=60, phi=0).axial_ratio() == pytest.approx(6.0206)


def test_edges_are_those_of_the_closed_form():
    edge = np.degrees(np.arccos(10 ** (-3 / 20)))
    metrics = stated().cut(phi=0).metrics()
    assert metrics.axial_ratio_edges == pytest.approx((-edge, edge), abs=0.02)
    assert metrics.axial_ratio_beamwidth == np.ptp(metrics.axial_ratio_edges)
    assert TURNSTILE.cut(theta=20).metrics().axial_ratio_edges is None
    level = TURNSTILE.rotated(y=90).cut(theta=90).metrics()
    assert level.axial_ratio_edges == pytest.approx((-edge, edge), abs=0.05)


def test_width_that_leaves_out_the_peak_shows_its_edges():
    theta = np.arange(-90, 91.0)
    ratio = np.interp(theta, [-90, 0, 40, 72], [9, 3.5, 2.2, 3.8])
    table = Pattern(theta, 0, total_db=-((theta / 30) ** 2), axial_ratio_db=ratio)
    (row,) = metric_rows(necpol.plot(table, metrics=True)).values()
    assert row["AR width"] == "40.6° (15° to 56°)"
    (row,) = metric_rows(necpol.plot(TURNSTILE, metrics=["axial_ratio_edges"])).values()
    assert row == {"AR edges": "−45° to 45°"}


@pytest.mark.parametrize("on_axis", [(1e-5, 0), (1e-5, -1e-5j), (1e-5, 7e-6), (0, 0)])
def test_null_on_the_axis_is_no_edge_is_not_drawn_and_fails_no_mask(on_axis):
    def with_null(table):
        is_axis = table.theta == 0
        size = np.abs(table.e_theta).max()
        pair = zip((table.e_theta, table.e_phi), on_axis, strict=True)
        e_theta, e_phi = (np.where(is_axis, size * new, old) for old, new in pair)
        return table.replace(e_theta=e_theta, e_phi=e_phi)

    line, sphere = map(with_null, MODE_2)
    width = line.cut().metrics("right", noise=0).axial_ratio_beamwidth
    assert width == pytest.approx(184.7, abs=0.05)
    mask = Mask([0, 50], upper=[3, 3])
    for table, phi in ((line, 0), (sphere, "all")):
        ax = necpol.plot_cartesian(table, quantity="axial_ratio", phi=phi, mask=mask)
        angle, ratio = ax.lines[0].get_data()
        assert np.isnan(ratio[angle == 0]).all()
        assert not np.isnan(ratio[(angle > 0) & (angle < 90)]).any()
    assert line.cut().margin(mask, quantity="axial_ratio").passed
    assert sphere.margin(mask, quantity="axial_ratio").passed


def test_wide_span_without_a_field_does_not_pass_a_mask():
    upper = TURNSTILE.replace(total_db=np.where(TURNSTILE.theta > 90, -200, 0))
    with pytest.raises(SelectionError, match="doesn't cover the mask"):
        upper.margin(Mask([150, 180], upper=[3, 3]), quantity="axial_ratio")


def test_envelope_and_margin_over_every_phi():
    table = fields.pattern(fields.from_vector((1, -0.8j, 0)), phi=range(0, 360, 2))
    rings = table.envelope(quantity="axial_ratio")
    across = secant_db(rings.theta[:13]) + 20 * np.log10(1.25)
    assert_allclose(rings.max[:13], across)
    assert_allclose(rings.min[:13], abs(across - 40 * np.log10(1.25)), atol=1e-9)
    assert (rings.min[1:13] < rings.mean[1:13]).all()
    assert (rings.mean[1:13] < rings.max[1:13]).all()
    assert rings.max[18] == np.inf
    margin = table.margin(Mask([0, 30], upper=[3, 3]), quantity="axial_ratio")
    assert (margin.db, margin.angle) == pytest.approx((3 - across[6], 30))
    with pytest.raises(SelectionError, match="gain, axial_ratio"):
        table.envelope(quantity="phase")


@with_text
@ieee
def test_whole_ratio_envelope():
    table = fields.pattern(fields.from_vector((1, -0.8j, 0)), range(0, 91, 2))
    mask = Mask([0, 30], upper=[4, 4])
    return necpol.plot_cartesian(
        table, quantity="axial_ratio", phi="all", mask=mask
    ).figure


def test_answer_about_a_cone_asks_only_for_the_cone():
    cuts = fields.pattern(fields.huygens, range(-180, 181, 5), [0, 90], frequency=1e9)
    with pytest.raises(
        SelectionError, match=r"needs every direction within 40° of \+z"
    ):
        cuts.phase_center("co", within=40)


def test_repr_shows_the_gain_and_the_turn():
    assert repr(fields.helix().peak()).endswith(
        f": {fields.helix().gain().max():.2f} dBi>"
    )
    assert repr(stated(total_db=None).at(60, 0)).endswith(": axial ratio 6.02 dB>")
    assert repr(Pattern(0, 0, gains={"co": 1}).at(0, 0)).endswith(": co 1.00 dB>")
    assert repr(TURNSTILE.rotated(y=90)).endswith("relative, rotated y=90°>")


def test_wave_of_the_other_hand_fails_a_mask_for_one_hand():
    behind = Mask([160, 180], upper=[3, 3])
    for data in (TURNSTILE, TURNSTILE.cut(phi=0)):
        for component in ("total", "left"):
            margin = data.margin(behind, component, quantity="axial_ratio")
            assert margin.db == pytest.approx(3 - secant_db(20))
        assert data.margin(behind, "right", quantity="axial_ratio").db == -np.inf


def test_ratio_alone_has_its_width_and_no_other_metric():
    metrics = stated(total_db=None).cut(phi=0).metrics()
    assert metrics.axial_ratio_beamwidth == pytest.approx(89.86, abs=0.05)
    assert (metrics.peak, metrics.beamwidth, metrics.front_to_back) == (None,) * 3


def test_ratio_that_its_samples_do_not_resolve_is_interpolated_with_a_warning():
    ratio = [1, 1, 1, 1, 1.2, 2, 40, 2, 1.5, 1.5]
    with one_warning("too coarse"):
        Pattern(range(0, 91, 10), 0, axial_ratio_db=ratio).at(45, 0, interpolate=True)
