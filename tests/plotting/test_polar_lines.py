"""What `ax.plot` and `ax.fill` put on ``necpol`` axes."""

import pickle

import matplotlib.pyplot as plt
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from support import fields, nec_text
from support.checks import (
    colour_at,
    drawn_texts,
    labels,
    legend_texts,
    on_disc,
    pixels,
    saved,
)

import mpl_necpol as necpol

SPIRAL = necpol.sample("spiral-mode1")


def test_lines_hold_radians_and_true_db(ax, file_of):
    rows = nec_text.rows(fields.crossed_dipoles, range(0, 181, 10), (0, 180))
    left, right = ax.plot(str(file_of(nec_text.report(rows))), basis="circular")
    assert_allclose(np.degrees(right.get_xdata()), np.arange(-180, 181, 10), atol=1e-9)
    for line, sign in ((left, -1), (right, 1)):
        expected = (1 + sign * np.cos(line.get_xdata())) ** 2 / 2
        assert_allclose(10 ** (line.get_ydata() / 10), expected, atol=3e-3)


@pytest.mark.parametrize(
    ("basis", "expected"),
    [
        ("total", ["Total"]),
        ("RHCP", ["RHCP"]),
        ("linear", ["Eθ", "Eφ"]),
        (["total", "circular"], ["Total", "LHCP", "RHCP"]),
    ],
)
def test_labels_name_the_components(basis, expected, ax):
    assert labels(ax.plot(SPIRAL, basis=basis)) == expected


def test_label_is_a_prefix_for_several_lines_and_whole_for_one(ax):
    assert labels(ax.plot(SPIRAL, basis="circular", label="A")) == ["A LHCP", "A RHCP"]
    assert labels(ax.plot(SPIRAL, label="B")) == ["B"]


def test_later_call_renews_automatic_labels_but_not_the_users(ax):
    ax.plot(SPIRAL, basis="right")
    ax.plot(SPIRAL, basis="right", phi=90)[0].set_label("mine")
    ax.plot(necpol.sample("spiral-mode2"), basis="right")
    assert labels(ax.lines) == ["spiral-mode1.out", "mine", "spiral-mode2.out"]


def test_files_of_one_name_are_told_apart_by_folder(tmp_path, ax):
    for folder in "ab":
        (tmp_path / folder).mkdir()
        (tmp_path / folder / "x.out").write_bytes(nec_text.report())
    lines = ax.plot(iter(sorted(tmp_path.glob("*/x.out"))))
    assert [label.replace("\\", "/") for label in labels(lines)] == [
        "a/x.out",
        "b/x.out",
    ]


def test_file_name_stays_text_in_title_and_legend():
    name = r"_run$\frac_a$.out"
    odd, plain = (fields.pattern(fields.z_dipole, name=one) for one in (name, "b.out"))
    for source in (odd, [odd, plain]):
        shown = [text.get_text() for text in drawn_texts(necpol.plot(source).figure)]
        assert any(name in text.replace(r"\$", "$") for text in shown)


def styles(lines):
    return [(line.get_color(), line.get_linestyle()) for line in lines]


def test_pair_takes_one_colour_and_the_stronger_is_solid(ax):
    ax.set_prop_cycle(color="rgb")
    lines = ax.plot(SPIRAL, basis="circular") + ax.plot(SPIRAL)
    assert styles(lines) == [("r", "--"), ("r", "-"), ("g", "-")]


@pytest.mark.parametrize(
    ("arguments", "keywords", "expected"),
    [
        (["k"], {}, [("k", "--"), ("k", "-")]),
        (["tab:red"], {}, [("tab:red", "--"), ("tab:red", "-")]),
        (["m:"], {}, [("m", ":"), ("m", ":")]),
        ([], {"c": "y", "ls": "-"}, [("y", "-"), ("y", "-")]),
    ],
)
def test_format_string_and_keywords_override_the_pairs_style(
    arguments, keywords, expected, ax
):
    found = styles(ax.plot(SPIRAL, *arguments, basis="circular", **keywords))
    rgba = plt.matplotlib.colors.to_rgba
    assert [(rgba(c), s) for c, s in found] == [(rgba(c), s) for c, s in expected]


def test_cycle_with_line_styles_overrides_the_dashes(ax):
    ax.set_prop_cycle(color="rg", linestyle=["-.", ":"])
    assert [line.get_linestyle() for line in ax.plot(SPIRAL, basis="linear")] == [
        "-.",
        ":",
    ]


@pytest.mark.parametrize(
    ("normalize", "peak", "unit"),
    [(False, 8.92, "dBic"), (True, 0, "dB"), (1, 7.92, "dB"), ("dBd", 6.77, "dBd")],
)
def test_normalize_subtracts_one_number(normalize, peak, unit):
    ax = necpol.plot(SPIRAL, basis="circular", normalize=normalize)
    left, right = (line.get_ydata().max() for line in ax.lines)
    plain = fields.sample("spiral-mode1")[0].gain("left").max()
    assert (right, right - left) == pytest.approx((peak, 8.92 - plain), abs=1e-3)
    assert f"({unit})" in ax.get_title()
    assert ax.get_yticklabels()[-1].get_text().endswith(f" {unit}")


def test_unit_is_dbic_only_while_every_line_is_circular(ax):
    ax.plot(SPIRAL, basis="right")
    assert ax.format_coord(0, 1).endswith("dBic")
    ax.plot(SPIRAL)
    assert ax.format_coord(0, 1).endswith("dBi")


def test_full_circle_is_closed_and_a_gap_is_not_bridged(ax):
    (closed,) = ax.plot(fields.pattern(fields.lopsided), theta=40)
    assert closed.get_xydata()[-1] == pytest.approx((2 * np.pi, closed.get_ydata()[0]))
    ax.clear()
    (broken,) = ax.plot(necpol.Pattern([0, 5, 10, 60, 65], 0, total_db=1))
    assert_array_equal(broken.get_ydata(), [1, 1, 1, np.nan, 1, 1])


def test_null_is_drawn_at_the_centre_but_keeps_its_value(ax):
    (line,) = ax.plot(necpol.Pattern([0, 30, 60], 0, total_db=[0, -np.inf, -999]))
    assert_array_equal(line.get_ydata(), [0, -np.inf, -999])
    assert ax.get_ylim() == (-40, 0)
    assert [abs(on_disc(ax, 30, level)) for level in (-np.inf, -999)] == [0, 0]


def test_plane_runs_clockwise_from_the_top_and_a_cone_anticlockwise_from_the_right(ax):
    ax.plot(SPIRAL)
    assert [on_disc(ax, angle, 10) for angle in (0, 90)] == pytest.approx([1j, 1])
    assert {"−90°", "180°"} <= {text.get_text() for text in ax.get_xticklabels()}
    ax.clear()
    ax.plot(SPIRAL, theta=20)
    assert [on_disc(ax, angle, 10) for angle in (0, 90)] == pytest.approx([1, 1j])
    assert "270°" in {text.get_text() for text in ax.get_xticklabels()}


def test_first_cut_leaves_the_users_orientation(ax):
    ax.set_theta_zero_location("S")
    ax.plot(SPIRAL)
    assert on_disc(ax, 0, 10) == pytest.approx(-1j)


def test_plain_data_goes_to_matplotlib(ax):
    (line,) = plt.plot([0, 1], [-3, -6], "o")
    (keyed,) = ax.plot("angle", "level", data={"angle": [0, 1], "level": [-3, -6]})
    assert_array_equal(line.get_xydata(), keyed.get_xydata())
    assert len(plt.plot(SPIRAL, basis="linear")) == 2
    with pytest.raises(TypeError, match="normalize= needs a file"):
        ax.plot([0, 1], [-3, -6], normalize=True)


def test_fill_of_a_sector_reaches_the_centre(ax):
    ax.fill(necpol.Pattern([10, 30, 50, 70], 0, total_db=0), "r")
    assert colour_at(ax, np.radians(45), -35) == (255, 0, 0)
    assert colour_at(ax, np.radians(-45), -35) == (255, 255, 255)


def test_figure_pickles_and_stays_alive():
    ax = necpol.plot(SPIRAL, basis="circular", scale="arrl", metrics=True)
    before = pixels(ax.figure)
    copy = pickle.loads(pickle.dumps(ax.figure))
    assert_array_equal(pixels(copy), before)
    copy.axes[0].set_rscale("db")
    assert abs(on_disc(copy.axes[0], 0, -10)) == pytest.approx(0.5)


@pytest.mark.parametrize(
    ("format", "start"), [("png", b"\x89PNG"), ("pdf", b"%PDF"), ("svg", b"<?xml")]
)
def test_figure_saves(format, start):
    assert saved(necpol.plot(SPIRAL, basis="circular").figure, format).startswith(start)


def test_one_line_function_draws_into_the_axes_given(ax):
    ax.set_title("Mine")
    ax.plot([0, 1], [0, 0], label="Measured")
    assert necpol.plot(SPIRAL, basis="right", ax=ax) is ax
    assert (ax.get_title(), legend_texts(ax)) == ("Mine", ["Measured", "RHCP"])
    assert len(plt.get_fignums()) == 1


@pytest.mark.parametrize(
    ("keywords", "advice"),
    [
        ({"basis": "round"}, "circular"),
        ({"phi": 2}, "nearest"),
        ({"frequency": 1000}, "1000 MHz"),
        ({"scale": "arl"}, "arrl"),
        ({"angles": "compass"}, "elevation"),
        ({"normalize": "peak"}, "dBd"),
        ({"phi": 0, "theta": 0}, "not both"),
    ],
)
def test_wrong_choice_names_the_way_out_and_leaves_no_figure(keywords, advice):
    with pytest.raises(necpol.SelectionError, match=advice):
        necpol.plot(SPIRAL, **keywords)
    assert not plt.get_fignums()


def test_other_kind_of_axes_is_refused():
    with pytest.raises(TypeError, match="projection='necpol'"):
        necpol.plot(SPIRAL, ax=plt.subplot())
