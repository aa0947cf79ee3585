"""An axes knows what it shows: later calls, changed lines and removed ones."""

import pickle
import warnings

import matplotlib.pyplot as plt
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from support import fields
from support.checks import (
    assert_text_is_clear,
    labels,
    legend_texts,
    metric_rows,
    one_warning,
)

import mpl_necpol as necpol

HELIX, BAND = fields.helix(), fields.sample("helix")
SPIRAL = fields.sample("spiral-mode1")


def peak_at(line):
    return line.get_xdata()[np.nanargmax(line.get_ydata())]


def test_kinds_of_gain_are_named():
    ax = necpol.plot([HELIX, HELIX.replace(gain_type="realized", name="b.out")])
    assert legend_texts(ax) == ["Gain, helix.out", "Realized gain, b.out"]
    assert ax.get_title().startswith("Gain and realized gain (dBi)")


@pytest.mark.parametrize("view", [necpol.plot, necpol.plot_cartesian])
def test_cone_over_a_plane_names_boresight(view):
    ax = view(HELIX, phi=0)
    with one_warning("boresight="):
        view(HELIX, theta=90, ax=ax)
    with one_warning("boresight="):
        view([HELIX.cut(phi=0), HELIX.cut(theta=90)])


def test_cut_that_the_axes_convention_misnames_is_warned_of(ax):
    ax.set_angles("compass")
    with one_warning("fits a cone"):
        ax.plot(HELIX, phi=0)


def test_gain_over_a_normalized_level_is_warned_of_and_named():
    ax = necpol.plot(HELIX, normalize=True)
    with one_warning("one call"):
        ax.plot(SPIRAL)
    assert ax.get_title().startswith("Normalized gain (dB) and gain (dBi)")
    assert "helix" not in ax.get_title()
    assert legend_texts(ax)[0].endswith("helix.out, 0 dB = 11.0 dBi")


def test_lines_normalized_apart_say_what_their_zero_is():
    ax = necpol.plot(HELIX, basis="right", normalize=True)
    ax.plot(HELIX, basis="left", normalize=True)
    assert legend_texts(ax)[0] == "RHCP, 0 dB = 11.0 dBic"


@pytest.mark.parametrize(
    ("first", "then", "unit"), [("dBd", False, "dBd"), (False, "dBd", "dBi")]
)
def test_dbd_and_dbi_are_mapped_onto_each_other(first, then, unit):
    ax = necpol.plot(HELIX, normalize=first)
    (line,) = ax.plot(HELIX, normalize=then)
    assert_allclose(line.get_ydata(), ax.lines[0].get_ydata())
    assert f"({unit})" in ax.get_title()


@pytest.mark.parametrize(
    ("view", "source", "quantity", "label"),
    [
        (necpol.plot_sweep, BAND, "axial_ratio", "axial ratio (dB)"),
        (necpol.plot_sweep, BAND, "beamwidth", "RHCP beamwidth (°)"),
        (necpol.plot_cartesian, HELIX, "phase", "RHCP phase (°)"),
    ],
)
def test_second_quantity_is_warned_of_named_and_in_view(view, source, quantity, label):
    ax = view(source)
    with one_warning("twinx"):
        view(source, quantity=quantity, basis="right", ax=ax)
    assert ax.get_ylabel() == f"Gain (dBi) and {label}"
    low, high = ax.get_ylim()
    assert all(low <= np.nanmax(line.get_ydata()) <= high for line in ax.lines)


def test_sweep_over_a_cut_is_warned_of():
    ax = necpol.plot_cartesian(HELIX)
    with one_warning("degrees and frequency"):
        necpol.plot_sweep(BAND, ax=ax)


@pytest.mark.parametrize("angles", [(None, "elevation"), ("elevation", None)])
def test_both_lines_follow_the_axis(angles):
    ax = plt.subplot()
    for one in angles:
        necpol.plot_cartesian(HELIX, angles=one, ax=ax)
    assert (list(map(peak_at, ax.lines)), ax.get_xlabel()) == (
        [90, 90],
        "Elevation (°)",
    )
    assert (ax.get_xlim(), ax.format_xdata(225)) == ((-90, 270), "−45")


def test_copol_angle_tells_lines_apart(ax):
    for angle in (0, 45):
        ax.plot(HELIX, basis="co", copol_angle=angle)
    assert labels(ax.lines) == ["Co-polar", "Co-polar (45°)"]


def test_half_disc_opens_for_a_pattern_in_free_space():
    ax = necpol.plot(fields.sample("turnstile-over-ground"))
    ax.plot(HELIX)
    assert np.ptp(ax.get_xlim()) == pytest.approx(2 * np.pi)


@pytest.mark.parametrize("view", [necpol.plot, necpol.plot_cartesian])
def test_frequencies_of_two_calls_share_one_colour_bar(view):
    band = [fields.pattern(fields.huygens, frequency=f * 1e6) for f in range(1, 17)]
    ax = view(band[:8], frequency="all", phi=0)
    view(band[4:], frequency="all", phi=90, ax=ax)
    _, bar = ax.figure.axes
    assert bar.get_ylim() == (1, 16)
    assert ax.lines[4].get_color() == ax.lines[8].get_color()
    assert legend_texts(ax) == ["φ = 0°", "φ = 90°"]
    assert [ax.lines[index].get_linestyle() for index in (4, 8)] == ["-", "--"]


@pytest.mark.parametrize("layout", [None, "constrained"])
@pytest.mark.parametrize("clear", [True, False])
@pytest.mark.parametrize(
    ("view", "projection"), [(necpol.plot_sky, "necpol-sky"), (necpol.plot_3d, "3d")]
)
def test_map_drawn_again_has_one_colour_bar_and_its_old_place(
    view, projection, clear, layout
):
    ax, places = plt.figure(layout=layout).add_subplot(projection=projection), []
    for source in (HELIX, SPIRAL, HELIX):
        if clear:
            ax.clear()
        view(source, ax=ax)
        places.append(ax.get_position(original=True).bounds)
    assert (len(ax.figure.axes), len(ax.collections)) == (2, 1)
    assert "helix" in ax.get_title()
    assert places[2] == pytest.approx(places[1], abs=0.002)


def test_map_beside_another_on_its_own_scale_is_warned_of():
    ax = necpol.plot_sky(HELIX)
    with one_warning("colours"):
        necpol.plot_sky(fields.pattern(fields.huygens, range(0, 31, 5)), ax=ax)


def test_contours_of_another_quantity_join_the_title():
    ax = necpol.plot_sky(HELIX)
    ax.contour(HELIX, quantity="axial_ratio", levels=[3])
    assert ax.get_title().endswith("contours: Axial ratio (dB)")
    assert ax.figure.axes[1].get_ylabel() == "Gain (dBi)"


def test_fill_under_a_line_needs_no_legend():
    ax = necpol.plot(HELIX)
    ax.fill(HELIX, alpha=0.2)
    assert ax.get_legend() is None


def test_unnamed_patterns_are_numbered_though_their_zeros_differ():
    sources = [necpol.Pattern([0, 5, 10], 0, total_db=level) for level in (1, 2)]
    lines = necpol.plot(sources, normalize="each").lines
    assert labels(lines)[1] == "0 dB = 2.0 dB, pattern 2"


def test_users_words_stay():
    ax = plt.subplot()
    ax.set(title="Mine", ylabel="Level")
    necpol.plot_cartesian(HELIX, ax=ax).set_xlabel("Angle")
    necpol.plot_cartesian(SPIRAL, ax=ax)
    assert (ax.get_title(), ax.get_xlabel(), ax.get_ylabel()) == (
        "Mine",
        "Angle",
        "Level",
    )


def test_metrics_are_those_of_the_line_as_drawn(ax):
    (line,) = ax.plot(HELIX)
    line.set_ydata(20 * np.log10(np.abs(np.sin(line.get_xdata())) + 1e-9))
    assert ax.annotate_metrics(line).beamwidth == pytest.approx(90, abs=0.3)
    line.set_ydata(line.get_ydata() + 7)
    ax.annotate_metrics(line)
    assert metric_rows(ax)[""]["● Peak"] == "7.0 dBi"


@pytest.mark.parametrize("view", [necpol.plot, necpol.plot_cartesian])
def test_removed_line_takes_its_metrics_and_its_words_along(view):
    ax = view([HELIX, SPIRAL], metrics=True)
    assert_text_is_clear(ax.figure)
    first, second, *_ = ax.lines
    first.remove()
    assert {line.get_color() for line in ax.lines} == {second.get_color()}
    assert (list(metric_rows(ax)), ax.get_legend()) == ([""], None)
    assert "spiral-mode1" in ax.get_title()
    second.remove()
    assert (list(ax.lines), list(ax.texts)) == ([], [])


@pytest.mark.parametrize(
    ("keywords", "cause"),
    [({"scale": "log"}, "arrl"), ({"basis": "co", "copol_angle": np.nan}, "degrees")],
)
def test_senseless_keyword_is_refused(keywords, cause):
    with pytest.raises(necpol.SelectionError, match=cause):
        necpol.plot(HELIX, **keywords)


def test_logarithm_of_db_is_warned_of_on_the_axes():
    with one_warning("in dB already"):
        necpol.plot(HELIX).set_rscale("symlog")


def test_name_stays_text_under_latex():
    odd = HELIX.replace(name="50%_#1&{b}.out")
    with plt.rc_context({"text.usetex": True}):
        title = necpol.plot(odd).get_title().replace("\n", ", ")
        lines = necpol.plot_cartesian([odd, HELIX]).lines
    escaped = r"50\%\_\#1\&\{b\}.out"
    assert title == rf"Gain (dBi), $\phi$ = 0$^\circ$, 1296 MHz, {escaped}"
    assert lines[0].get_label() == escaped


def test_set_source_keeps_what_is_not_named():
    ax = necpol.plot(BAND, basis="right", phi=90, frequency=1196e6, metrics=True)
    line, limits = ax.lines[0], ax.get_ylim()
    line.set_source(frequency=1396e6)
    assert_array_equal(line.get_ydata(), BAND[4].cut(phi=90).gain("right"))
    assert ax.get_title() == "RHCP gain (dBic), φ = 90°, 1396 MHz, helix.out"
    assert metric_rows(ax)[""]["● Peak"] == "11.8 dBic"
    line.set_source(basis="left")
    line.set_source(theta=30)
    assert ax.get_title() == "LHCP gain (dBic), θ = 30°, 1396 MHz, helix.out"
    assert (ax.get_angles(), ax.get_ylim(), len(ax.texts)) == ("phi", limits, 1)


def test_set_source_takes_each_table_of_an_animation(ax):
    (line,) = ax.plot(BAND[0])
    ax.legend()
    for source in (*BAND, SPIRAL, necpol.sample("spiral-mode2"), HELIX.cut(phi=90)):
        line.set_source(source)
        assert_allclose(line.get_ydata(), necpol.plot(source).lines[0].get_ydata())
    line.set_source(basis="right")
    assert legend_texts(ax) == ["RHCP"]


def test_set_source_of_one_among_several_keeps_its_own_choices():
    ax = necpol.plot(BAND, frequency="all", phi=[0, 90], normalize=True, label="A")
    line = ax.lines[1]
    line.set_source(phi=45)
    assert_allclose(line.get_ydata(), BAND[0].cut(phi=45).gain() - 11.8)
    assert legend_texts(ax)[1] == "A 1196 MHz, φ = 45°"


def test_set_source_keeps_a_normalized_pair_apart():
    lines = necpol.plot(BAND[0], basis="circular", normalize=True).lines
    fresh = necpol.plot(BAND[4], basis="circular", normalize=True).lines
    for line, expected in zip(lines, fresh, strict=True):
        line.set_source(BAND[4])
        assert_allclose(line.get_ydata(), expected.get_ydata())


def test_set_source_moves_a_sweep_and_its_band():
    ax = necpol.plot_sweep(BAND, quantity="axial_ratio", theta=0, phi=0)
    ax.lines[0].set_source(theta=25)
    fresh = necpol.plot_sweep(BAND, quantity="axial_ratio", theta=25, phi=0)
    assert (ax.get_title(), legend_texts(ax)) == (
        fresh.get_title(),
        legend_texts(fresh),
    )
    assert len(ax.patches) == 1


def test_set_source_that_fails_changes_nothing():
    ax = pickle.loads(pickle.dumps(necpol.plot(HELIX, phi=0).figure)).axes[0]
    (line,), before = ax.lines, ax.get_title()
    with pytest.raises(necpol.SelectionError, match="one curve"):
        line.set_source(basis="circular")
    with pytest.raises(TypeError, match="no keyword 'colour'"):
        line.set_source(colour="r")
    line.set_source()
    assert ax.get_title() == before


NAMES = {"total": "", "right": "rhcp", "theta": "eθ"}
CALLS = st.fixed_dictionaries(
    {
        "source": st.sampled_from([HELIX, BAND[0], SPIRAL[1]]),
        "is_sweep": st.booleans(),
        "basis": st.sampled_from(list(NAMES)),
        "cut": st.sampled_from([("phi", 0), ("phi", 90), ("theta", 30)]),
        "normalize": st.sampled_from([False, True, "dBd"]),
        "quantity": st.sampled_from(["gain", "gain", "gain", "axial_ratio", "tilt"]),
    }
)


def draw(ax, source, is_sweep, basis, cut, normalize, quantity):
    """Make one call, and return its line with the truth about it."""
    keywords = {"basis": basis, "ax": ax, cut[0]: cut[1]}
    if ax.name == "necpol":
        view, quantity, is_sweep = necpol.plot, "gain", False
    else:
        view = necpol.plot_sweep if is_sweep else necpol.plot_cartesian
        keywords["quantity"] = quantity
    before = len(ax.lines)
    view(source, normalize=quantity == "gain" and normalize, **keywords)
    words = [quantity.replace("_", " "), source.name.rpartition("/")[2][:5]]
    if not is_sweep:
        words.append(f"{'φ' if cut[0] == 'phi' else 'θ'} = {cut[1]}°")
        words.append(f"{source.frequency / 1e6:g} mhz")
    words += [NAMES[basis]] * (quantity == "gain")
    peak = source.cut(**dict([cut])).gain(basis).max() if quantity == "gain" else None
    return ax.lines[before], words, peak, "mhz" if is_sweep else cut[0]


@settings(max_examples=100)
@given(st.sampled_from(["necpol", "rectilinear"]), CALLS, CALLS)
def test_words_describe_every_line_or_there_was_a_warning(projection, first, second):
    plt.close("all")
    ax = plt.subplot(projection=projection)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", necpol.NecPolWarning)
        drawn = [draw(ax, **call) for call in (first, second)]
    shared = f"{ax.get_title()} {ax.get_ylabel()}".lower().replace("\n", " ")
    for line, words, peak, _ in drawn:
        said = f"{shared} {line.get_label().lower()}"
        assert all(word in said for word in words), said
        if peak is not None and not caught:
            top = line.get_ydata().max()
            units = {"(dbi": peak, "(dbd)": peak - 2.15, "normalized": 0}
            (unit,) = (unit for unit in units if unit in shared)
            assert top == pytest.approx(units[unit])
    assert caught or drawn[0][1][0] == drawn[1][1][0]
    assert caught or drawn[0][3] == drawn[1][3]
    for _, words, *_ in drawn:  # what only one has stays out of the title
        assert all(
            w in drawn[0][1] and w in drawn[1][1] for w in words[1:2] if w in shared
        )


def test_set_source_does_not_leave_a_line_out_of_view():
    ax = necpol.plot_sweep(BAND)
    ax.lines[0].set_source(fields.band(3))
    assert ax.get_xlim()[0] < 1000
    ax = necpol.plot_cartesian(HELIX)
    ax.lines[0].set_source(quantity="phase", basis="right")
    assert ax.get_ylim() == (-180, 180)


def test_set_source_to_a_cone_shows_all_of_its_beam():
    ax = necpol.plot_cartesian(fields.pattern(fields.beam(60, 0), over_ground=True))
    ax.lines[0].set_source(theta=60)
    assert (ax.get_xlim(), peak_at(ax.lines[0])) == ((-180, 180), 0)
