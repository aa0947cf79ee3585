"""The keywords that every view takes, and what keeps a figure true and legible."""

import re
import warnings
from functools import partial

import matplotlib.pyplot as plt
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from matplotlib.colors import to_hex, to_rgb
from support import fields
from support.checks import (
    assert_text_is_clear,
    drawn_texts,
    labels,
    legend_texts,
    metric_rows,
    on_disc,
    one_warning,
    saved,
)
from support.csv_tables import TABLES
from support.decks import solved

import mpl_necpol as necpol

HELIX, BAND = fields.helix(), fields.sample("helix")
SPIRAL = fields.sample("spiral-mode1")[-1].replace(frequency=HELIX.frequency)
LINES = {
    "polar": partial(necpol.plot, HELIX),
    "cartesian": partial(necpol.plot_cartesian, HELIX),
    "sweep": partial(necpol.plot_sweep, BAND),
    "stack": partial(necpol.plot_sweep, BAND, quantity=["gain", "phase"]),
    "coverage": partial(necpol.plot_coverage, HELIX),
    "difference": partial(necpol.plot_difference, HELIX, HELIX.rotated(y=2)),
}
PICTURES = {
    "sky": partial(necpol.plot_sky, HELIX, ellipses=True),
    "map": partial(necpol.plot_map, HELIX),
    "3d": partial(necpol.plot_3d, HELIX),
    "wires": lambda **keywords: necpol.plot_wires(solved("yagi-10m"), **keywords),
}
VIEWS = {k: partial(v, basis="circular") for k, v in LINES.items()} | PICTURES
of_lines = pytest.mark.parametrize("view", [necpol.plot, necpol.plot_cartesian])


def first(axes):
    return np.ravel(axes)[0]


def on_page(figure):
    return [text.get_text() for text in drawn_texts(figure)]


def look(line):
    return to_hex(line.get_color()), line.get_linestyle()


@pytest.mark.parametrize("view", VIEWS)
def test_title_legend_and_size(view):
    ax = first(VIEWS[view](title="Mine", legend=False, figsize=(5, 4)))
    assert (ax.get_title(), *ax.figure.get_size_inches()) == ("Mine", 5, 4)
    assert not any(other.get_legend() for other in ax.figure.axes)
    figure = first(VIEWS[view](title=False)).figure
    assert not any(other.get_title() for other in figure.axes)


@of_lines
def test_title_and_legend_stay_through_later_calls(view):
    ax = view(HELIX, basis="circular", title=False, legend=False)
    view(SPIRAL, basis="circular", ax=ax)
    assert (ax.get_title(), ax.get_legend()) == ("", None)
    view(HELIX, phi=90, title="Mine", ax=ax)
    assert view(HELIX, phi=45, ax=ax).get_title() == "Mine"


@pytest.mark.parametrize("view", ["polar", "cartesian", "sky", "map"])
def test_without_a_title_the_unit_and_its_zero_stay(view):
    figure = (LINES | PICTURES)[view](title=False, normalize=True).figure
    assert any("0 dB = 11.0 dBi" in text for text in on_page(figure))
    figure = (LINES | PICTURES)[view](title=False, figsize=(2.8, 2.4)).figure
    assert any("dBi" in text for text in on_page(figure))


@pytest.mark.parametrize("view", VIEWS)
def test_bad_keyword_raises_before_anything_is_drawn(view):
    with pytest.raises(TypeError, match="did you mean 'frequency'"):
        VIEWS[view](freq=1e9)
    assert not plt.get_fignums()
    with pytest.raises(necpol.SelectionError, match="figsize"):
        VIEWS[view](figsize=(3, 3), ax=plt.gca())


def test_axes_method_names_the_nearest_keyword(ax):
    with pytest.raises(TypeError, match="did you mean 'basis'"):
        ax.plot(HELIX, component="right")
    assert not ax.lines


@pytest.mark.parametrize(
    "view", [necpol.plot, necpol.plot_cartesian, necpol.plot_coverage]
)
def test_label_for_each_source_or_each_line(view):
    ax = view([HELIX, SPIRAL], basis="circular", label=["Sim.", "Meas."])
    assert legend_texts(ax) == ["Sim. RHCP", "Sim. LHCP", "Meas. RHCP", "Meas. LHCP"]
    ax = view([HELIX, SPIRAL], basis="circular", label=list("abcd"))
    assert labels(ax.lines) == list("abcd")
    with pytest.raises(ValueError, match="4 lines of 2 sources"):
        view([HELIX, SPIRAL], basis="circular", label=list("abc"))


def test_labels_on_twins_are_told_apart():
    keywords = {"source": [BAND, BAND[:3]], "label": ["Sim.", "Meas."]}
    keywords["source"][1] = [table.replace(name="b") for table in BAND[:3]]
    host = necpol.plot_sweep(**keywords)
    necpol.plot_sweep(**keywords, quantity="axial_ratio", ax=host.twinx())
    assert len(set(legend_texts(host))) == 4
    assert [text.split()[0] for text in legend_texts(host)] == ["Sim.", "Meas."] * 2


@pytest.mark.parametrize("view", PICTURES)
def test_label_of_a_picture_is_in_its_title(view):
    title = PICTURES[view](label=["Mine"]).get_title()
    assert title.endswith("Mine")
    assert ".out" not in title


def test_name_is_no_path():
    named = fields.pattern(fields.huygens, name="h = λ/4")
    assert legend_texts(necpol.plot([named, HELIX]))[0].endswith("h = λ/4")


currents = st.tuples(*[st.complex_numbers(min_magnitude=0.1, max_magnitude=1)] * 3)


@settings(max_examples=40)
@given(
    st.tuples(currents, currents),
    st.sampled_from(["circular", "linear", "slant", "ellipse"]),
    st.sampled_from(["default", "mpl_necpol.ieee"]),
    st.tuples(*[st.sampled_from(["necpol", "rectilinear"])] * 2),
)
def test_legend_from_either_panel_is_true_of_both(antennas, basis, style, kinds):
    with plt.style.context(style):
        figure = plt.Figure()
        for index, (vector, kind) in enumerate(zip(antennas, kinds, strict=True), 1):
            view = necpol.plot if kind == "necpol" else necpol.plot_cartesian
            source = fields.pattern(fields.from_vector(vector), phi=[30, 210])
            view(
                source, basis=basis, ax=figure.add_subplot(1, 2, index, projection=kind)
            )
    keys = [
        dict(zip(map(look, ax.get_legend().get_lines()), legend_texts(ax), strict=True))
        for ax in figure.axes
    ]
    names = [{key: text.split(" (")[0] for key, text in own.items()} for own in keys]
    assert names[0] == names[1]
    assert len(names[0]) == 2
    drawn = [{look(line): line.get_label() for line in ax.lines} for ax in figure.axes]
    assert drawn[0] == drawn[1]


def test_stronger_is_first_in_the_legend_and_less_broken_in_each_pair():
    with plt.style.context("mpl_necpol.ieee"):
        ax = necpol.plot(HELIX, basis="circular", phi=[0, 90])
    assert [text[:4] for text in legend_texts(ax)] == ["RHCP", "LHCP"] * 2
    assert [line.get_linestyle() for line in ax.lines] == ["--", "-", ":", "-."]
    ax = necpol.plot(SPIRAL, basis="linear")
    assert labels(ax.lines) == ["Eθ", "Eφ"]
    assert legend_texts(ax) == [r"$E_\theta$", r"$E_\varphi$"]


def test_twenty_sources_have_twenty_looks():
    ax = necpol.plot([HELIX.replace(name=f"s{n}") for n in range(20)])
    assert len(set(map(look, ax.lines))) == 20
    assert {line.get_linestyle() for line in ax.lines[:10]} == {"-"}


@of_lines
def test_legend_says_why_a_line_is_not_seen(view):
    ax = view(fields.pattern(fields.z_dipole), basis="linear")
    assert legend_texts(ax)[1].endswith("(no field)")
    ax = view(HELIX, basis="circular", range_db=10)
    assert legend_texts(ax) == ["RHCP", "LHCP (below the scale)"]
    ax.set_ylim(-30, 15)
    assert legend_texts(ax) == ["RHCP", "LHCP"]


@pytest.mark.parametrize("view", ["polar", "cartesian", "sweep"])
@pytest.mark.parametrize("span", [1, 3, 6])
def test_narrow_range_holds_the_peak(view, span):
    ax = LINES[view](range_db=span)
    low, high = ax.get_ylim()
    assert low < np.nanmax(ax.lines[0].get_ydata()) <= high
    assert high - low == pytest.approx(span, rel=0.03)


BANDS = {
    "envelope": partial(necpol.plot, HELIX, phi="all"),
    "straight": partial(necpol.plot_cartesian, HELIX, phi="all"),
    "sweep": partial(necpol.plot_sweep, BAND, quantity="axial_ratio", legend=False),
    "difference": LINES["difference"],
}


@pytest.mark.parametrize("name", BANDS)
def test_bands_are_opaque_and_painted_before_the_curves(name, caplog):
    ax = np.ravel(BANDS[name]())[-1]
    band, line = (ax.patches if name == "sweep" else ax.collections)[0], ax.lines[0]
    *tint, opacity = np.ravel(band.get_facecolor())
    assert opacity == 1
    assert min(tint) > 0.7

    svg = saved(ax.figure, "svg").decode()
    assert svg.rindex(f"fill: {to_hex(tint)}") < svg.rindex(f"stroke: {look(line)[0]}")
    with plt.rc_context({"pdf.compression": 0}):
        pdf, eps = (saved(ax.figure, f).decode("latin-1") for f in ("pdf", "eps"))
    for text in (pdf, eps):
        found = re.findall(
            r"((?:[\d.]+\s+){1,3})(?:rg|RG|g|setrgbcolor|setgray)\b", text
        )
        colours = [np.resize(np.array(own.split(), float), 3) for own in found]
        lasts = [
            max(i for i, c in enumerate(colours) if np.allclose(c, wanted, atol=0.002))
            for wanted in (tint, to_rgb(line.get_color()))
        ]
        assert lasts[0] < lasts[1]
    assert "transparen" not in caplog.text


def test_passed_and_failed_masks_differ_in_grey():
    def mark(level):
        ax = necpol.plot(HELIX, mask=necpol.Mask([-10, 10], lower=[level] * 2))
        return ax.lines[-1].get_marker()

    assert mark(0) != mark(20)


def rings(ax):
    shown = drawn_texts(ax.figure)
    return [text.get_text() for text in ax.get_yticklabels() if text in shown]


@pytest.mark.parametrize(
    "style", ["default", "mpl_necpol.ieee", "seaborn-v0_8", "ggplot"]
)
def test_ruler_names_zero_and_the_floor_once_in_a_row(style):
    with plt.style.context(style):
        kind = {"projection": "necpol"}
        _, axes = plt.subplots(2, 2, sharey=True, figsize=(9, 9), subplot_kw=kind)
        for ax in axes.flat:
            ax.plot(HELIX)
        whole = ["−25", "−20", "−10", "0", "+10", "+15 dBi"]
        assert list(map(rings, axes.flat)) == [whole, [], whole, []]
    ruler = axes[0, 0]._labels.ruler
    assert ruler.get_linewidth() > 0.4
    assert max(to_rgb(ruler.get_color())) < 0.4
    axes[0, 0].remove()
    assert rings(axes[0, 1]) == whole


@of_lines
@pytest.mark.parametrize("style", ["default", "classic", "mpl_necpol.ieee"])
def test_users_letter_and_our_title_keep_clear(view, style):
    with plt.style.context([style, {"figure.figsize": (4.5, 4.5)}]):
        ax = view(HELIX, basis="circular")
        ax.set_ylim(-28, 15)  # classic numbers meet at a corner
        assert_text_is_clear(ax.figure)
        ax.set_title("(e)", loc="left")
        assert_text_is_clear(ax.figure)


def test_title_that_steps_over_a_letter_stays_on_the_page():
    ax = necpol.plot(HELIX, basis="circular")
    ax.set_title("(e)", loc="left")
    assert_text_is_clear(necpol.plot(HELIX, phi=90, basis="circular", ax=ax).figure)


def test_half_disc_names_its_rim_its_zero_and_its_floor():
    ax = necpol.plot(necpol.sample("turnstile-over-ground"), figsize=(3.5, 2.5))
    assert {"−35", "0", "+5 dBi"} <= set(rings(ax))
    assert_text_is_clear(ax.figure)


def test_title_of_twins_drops_frequencies_that_one_lacks():
    near = HELIX.replace(frequency=1297e6, name="b")
    keywords = {"frequency": 1296e6, "frequency_tolerance": 0.01, "label": ["A", "B"]}
    ax = necpol.plot_cartesian([HELIX, near], **keywords)
    assert ax.get_title() == "φ = 0°, 1296 / 1297 MHz"
    necpol.plot_cartesian(BAND[0], phi=0, quantity="axial_ratio", ax=ax.twinx())
    assert ax.get_title() == "φ = 0°"


def test_new_figure_grows_by_its_table():
    ax = necpol.plot([HELIX, SPIRAL], phi=[0, 90], basis="circular", metrics=True)
    assert ax.figure.get_figheight() > 5.5
    assert_text_is_clear(ax.figure)
    ax = necpol.plot(HELIX, metrics=True, figsize=(5, 5))
    assert ax.figure.get_figheight() == 5


def test_straight_axis_names_no_negative_bearing():
    ax = necpol.plot_cartesian(TABLES / "bearing-70.az", angles="compass")
    assert ax.xaxis.get_major_formatter()(-110) == "250"


def test_beam_across_the_seam_is_whole():
    ax = necpol.plot_cartesian(HELIX.rotated(y=90).rotated(z=-30), theta=90)
    x, gain = ax.lines[0].get_xydata().T
    assert np.ptp(x[gain > np.nanmax(gain) - 10]) < 90


def test_narrow_table_is_a_wedge_until_a_wider_one_comes():
    ax = necpol.plot(fields.pattern(fields.huygens, np.arange(-7, 8), [0]))
    assert (ax.get_thetamin(), ax.get_thetamax()) == pytest.approx((-15, 15))
    assert_text_is_clear(ax.figure)
    necpol.plot(fields.pattern(fields.huygens), ax=ax)
    assert np.ptp(ax.get_xlim()) == pytest.approx(2 * np.pi)


@pytest.mark.parametrize("style", ["default", "mpl_necpol.ieee"])
def test_labels_of_four_stacked_sweeps_are_whole(style):
    names = ["gain", "axial_ratio", "front_to_back", "swr"]
    with plt.style.context(style):
        axes = necpol.plot_sweep(necpol.sample("helix"), quantity=names, basis="right")
        assert_text_is_clear(axes[0].figure)


@pytest.mark.parametrize(("unit", "hertz"), [("kHz", 1e3), ("ghz", 1e9)])
def test_sweep_in_another_unit(unit, hertz):
    ax = necpol.plot_sweep(BAND, quantity="axial_ratio", x_unit=unit)
    assert ax.lines[0].get_xdata()[[0, -1]] * hertz == pytest.approx([1196e6, 1396e6])
    assert ax.get_xlabel().lower() == f"frequency ({unit.lower()})"
    assert np.ptp(ax.get_xlim()) * hertz < 250e6
    necpol.plot_sweep(BAND[:2], quantity="axial_ratio", ax=ax)
    assert ax.lines[-1].get_xdata()[0] * hertz == pytest.approx(1196e6)


def test_one_zero_over_dbi_and_relative_levels_is_warned_of():
    with one_warning("normalize='each'"):
        necpol.plot([HELIX, fields.pattern(fields.huygens)], normalize=True)


@of_lines
def test_metrics_have_a_row_for_each_source_and_cut(view):
    keywords = {"basis": "circular", "phi": [0, 90], "label": ["Helix", "Spiral"]}
    ax = view([HELIX, SPIRAL], metrics=["peak", "beamwidth"], **keywords)
    assert metric_rows(ax) == {
        f"{name} RHCP, φ = {phi}°": {
            "● Peak": f"{found.peak:.1f} dBic",
            "··· HPBW": f"{found.beamwidth:.1f}°",
        }
        for name, source in (("Helix", HELIX), ("Spiral", SPIRAL))
        for phi in (0, 90)
        for found in [source.cut(phi=phi).metrics("right")]
    }
    assert_text_is_clear(ax.figure)
    boxes = drawn_texts(ax.figure)
    ends = {
        box.x1
        for text, box in boxes.items()
        if re.match(r"[\d.]+ dBic", text.get_text())
    }
    assert np.ptp(list(ends)) < 0.5
    with pytest.raises(necpol.SelectionError, match="front_to_back"):
        view(HELIX, metrics=["f/b"])


def test_line_with_an_empty_label_has_a_row_without_a_name():
    ax = necpol.plot([HELIX, SPIRAL], label=["", "Spiral"], metrics=["peak"])
    assert metric_rows(ax) == {
        "": {"● Peak": "11.0 dBi"},
        "Spiral": {"● Peak": "8.9 dBi"},
    }


def test_table_of_metrics_is_a_text_and_says_no_infinity():
    ax = necpol.plot(fields.pattern(fields.huygens), basis="co", metrics=True)
    (table,) = ax.texts
    assert "∞" not in table.get_text()
    table.set(fontsize=6, color="r")
    (cell,) = (t for t in drawn_texts(ax.figure) if t.get_text() == "● Peak")
    assert (cell.get_fontsize(), cell.get_color()) == (6, "r")


def bearing(ax):
    """Return how far clockwise from the top a polar line's peak is drawn."""
    radians, gain = ax.lines[0].get_xydata().T
    place = on_disc(ax, np.degrees(radians[np.nanargmax(gain)]), np.nanmax(gain))
    return (90 - np.angle(place, deg=True)) % 360


def test_bearing_of_a_file_is_drawn_at_that_bearing():
    keywords = {"theta": 90, "angles": "compass"}
    ax = necpol.plot(TABLES / "bearing-70.az", metrics=["peak_angle"], **keywords)
    assert bearing(ax) == pytest.approx(70)
    assert metric_rows(ax) == {"": {"● Peak at": "70°"}}
    x, gain = (
        necpol.plot_cartesian(TABLES / "bearing-70.az", **keywords).lines[0].get_data()
    )
    assert x[gain.argmax()] == 70
    assert bearing(
        necpol.plot(TABLES / "two-cuts.msi", **keywords)
    ) % 360 == pytest.approx(0, abs=1e-6)


@pytest.mark.parametrize(
    ("to", "name"),
    [
        ("msi", "a.msi"),
        ("radio-mobile", "a.ant"),
        ("splat", "a.az"),
        ("voacap", "a.13"),
    ],
)
def test_each_format_of_bearings_has_north_at_x(to, name, tmp_path):
    beam = fields.pattern(fields.beam(90, -70), frequency=14e6, gain_type="gain")
    with warnings.catch_warnings(action="ignore"):  # its vertical cut misses the beam
        necpol.export(beam, tmp_path / name, to=to)
    keywords = {"theta": 90, "angles": "compass"}
    assert bearing(necpol.plot(tmp_path / name, **keywords)) == pytest.approx(70, abs=3)
    assert bearing(necpol.plot(beam, **keywords)) == pytest.approx(160)
    assert bearing(necpol.plot(beam, north="+x", **keywords)) == pytest.approx(70)
    with one_warning("north"):
        necpol.plot([tmp_path / name, beam], **keywords)


@pytest.mark.parametrize(("north", "expected"), [(None, 30), ("+x", 300)])
def test_compass_sky(north, expected):
    ax = necpol.plot_sky(
        fields.pattern(fields.beam(40, 60)), angles="compass", north=north
    )
    assert (90 - np.angle(on_disc(ax, 60, 40), deg=True)) % 360 == pytest.approx(
        expected
    )
    assert ax.xaxis.get_major_formatter()(np.radians(60)) == f"{expected}°"
    assert rings(ax) == ["90°", "60°", "30°", "Elev. 0°"]
    assert ax.format_coord(np.radians(60), 40) == (
        f"Elevation = 50.0°, Bearing = {expected}.0°"
    )
    assert_text_is_clear(ax.figure)
    ax.set_angles("phi")
    assert np.angle(on_disc(ax, 60, 40), deg=True) == pytest.approx(60)
    assert rings(ax) == ["0°", "30°", "60°", "θ = 90°"]


def test_numbers_of_a_mollweide_map_are_beside_it():
    ax = necpol.plot_map(HELIX, projection="mollweide")
    boxes = drawn_texts(ax.figure)
    for text in (*ax.get_xticklabels(), *ax.get_yticklabels()):
        x, y = 2 * ax.transAxes.inverted().transform(boxes[text].corners()).T - 1
        assert (np.hypot(x, y) > 1).all(), text
