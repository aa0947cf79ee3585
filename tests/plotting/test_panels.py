"""`plot_panels`."""

from unittest import mock

import matplotlib.pyplot as plt
import numpy as np
import pytest
from numpy.testing import assert_allclose
from support import fields
from support.checks import (
    assert_text_is_clear,
    drawn_texts,
    labels,
    legend_texts,
    one_warning,
)
from support.decks import DECKS, solved
from support.marks import ieee, with_text
from support.outside import nec2c

import mpl_necpol as necpol
from mpl_necpol.formats.io import reading

HELIX = necpol.sample("helix")
SPIRALS = [necpol.sample("spiral-mode1"), necpol.sample("spiral-mode2")]
TWO = [1246e6, 1346e6]


@pytest.fixture
def letter(tmp_path):
    """Return a function that draws simulated against measured."""
    sources = [HELIX, fields.chamber(tmp_path / "chamber.csv")]
    usual = {"row": "phi", "col": "frequency", "phi": [0, 90], "basis": "circular"}
    usual |= {"label": ["Simulated", "Measured"], "frequency_tolerance": 0.01}
    return lambda **keywords: necpol.plot_panels(sources, **usual | keywords)


def titles(axes):
    return [ax.get_title().replace("\n", ", ") for ax in axes.flat]


def figure_legend(axes):
    (legend,) = axes[0, 0].figure.legends
    return dict(
        zip(map(plt.Text.get_text, legend.texts), legend.legend_handles, strict=True)
    )


def look(line):
    return line.get_color(), line.get_linestyle()


def peaks(ax):
    return [np.nanmax(line.get_ydata()) for line in ax.lines]


@pytest.mark.parametrize(
    ("keywords", "inches", "letters"),
    [
        ({}, 7.16, "abcdef"),
        ({"figsize": (7.16, 4.8)}, 7.16, "abcdef"),
        ({"frequency": TWO}, 3.5, "abcd"),
        ({"frequency": TWO, "normalize": "each", "title": False}, 3.5, "abcd"),
    ],
)
def test_letters_figure_is_fit_for_print(letter, keywords, inches, letters):
    with plt.style.context("mpl_necpol.ieee"):
        axes = letter(**keywords)
        assert_text_is_clear(figure := axes[0, 0].figure)
        texts = drawn_texts(figure)
    assert figure.get_figwidth() == pytest.approx(inches)
    assert {text.get_fontsize() for text in texts} == {8}
    assert min(ax.bbox.width for ax in axes.flat) / figure.dpi > 1.4
    assert [title[:3] for title in titles(axes)] == [f"({x})" for x in letters]
    assert not any(ax.get_legend() for ax in axes.flat)
    assert list(figure_legend(axes)) == [
        f"{name} {hand}"
        for name in ("Simulated", "Measured")
        for hand in ("RHCP", "LHCP")
    ]
    assert sum(" dB" in text.get_text() for text in texts) == 2  # a ruler to a row


@pytest.mark.parametrize("view", ["polar", "cartesian"])
def test_each_panel_has_its_own_cut_and_true_frequencies(letter, view):
    axes = letter(view=view)
    assert axes.shape == (2, 3)
    assert titles(axes)[5] == "(f) φ = 90°, 1346 / 1347.346 MHz"
    keys = figure_legend(axes)
    for (row, column), ax in np.ndenumerate(axes):
        cut = fields.sample("helix")[1 + column].cut(phi=90 * row)
        lines = dict(zip(labels(ax.lines), ax.lines, strict=True))
        assert_allclose(lines["Simulated LHCP"].get_ydata(), cut.gain("left"))
        assert {k: look(v) for k, v in lines.items()} == {
            k: look(v) for k, v in keys.items()
        }
        assert ax.get_ylim() == axes[0, 0].get_ylim()


def test_each_file_is_read_once(letter):
    with mock.patch.object(reading, "open_source", wraps=reading.open_source) as spy:
        letter()
    assert spy.call_count == 2


def test_one_zero_for_all_or_one_for_each_source_and_frequency(letter):
    assert max(max(peaks(ax)) for ax in letter(normalize=True).flat) == 0
    assert max(peaks(letter(normalize=True)[0, 0])) < -0.7
    tops = np.array([[peaks(ax) for ax in row] for row in letter(normalize="each")])
    assert (tops[..., [1, 3]].max(axis=0) == 0).all()
    assert (tops[..., [1, 3]].min(axis=0) < 0).any()
    assert (tops[..., [0, 2]] < -8).all()


def test_what_all_share_is_the_figures_title():
    keywords = {"col": "phi", "phi": [0, 90], "frequency": 1296e6, "basis": "right"}
    axes = necpol.plot_panels(HELIX, **keywords, letters=False)
    figure = axes[0, 0].figure
    assert figure.get_suptitle() == "RHCP gain (dBic), 1296 MHz, helix.out"
    assert (titles(axes), figure.legends) == (["φ = 0°", "φ = 90°"], [])
    axes = necpol.plot_panels(HELIX, **keywords, title="Mine", normalize=True)
    texts = [text.get_text() for text in drawn_texts(axes[0, 0].figure)]
    assert (texts.count("Mine"), texts.count("0 dB = 11.0 dBic")) == (1, 1)
    assert axes[0, 0].bbox.y0 == pytest.approx(axes[0, 1].bbox.y0)


@pytest.mark.parametrize("facet", ["row", "col"])
def test_bases_that_differ_get_a_legend_each(facet):
    other = {"row": "col", "col": "row"}[facet]
    axes = necpol.plot_panels(
        SPIRALS, **{facet: "basis", other: "source"}, basis=["linear", "circular"]
    )
    last = axes[:, -1] if facet == "row" else axes[-1]
    assert list(map(legend_texts, last)) == [
        [r"$E_\theta$", r"$E_\varphi$"],
        ["RHCP", "LHCP"],
    ]
    assert titles(axes)[3] == "(d) spiral-mode2.out, LHCP and RHCP"
    assert not axes[0, 0].figure.legends
    assert_text_is_clear(axes[0, 0].figure)


def test_one_basis_gives_each_component_a_panel():
    axes = necpol.plot_panels(SPIRALS, col="basis", basis="circular", view="cartesian")
    assert titles(axes) == ["(a) LHCP", "(b) RHCP"]
    assert list(figure_legend(axes)) == ["spiral-mode1.out", "spiral-mode2.out"]
    assert [ax.get_ylabel() for ax in axes.flat] == ["Gain (dBic)", ""]


@pytest.mark.parametrize("style", ["default", "mpl_necpol.ieee"])
@pytest.mark.parametrize("basis", ["total", "circular"])
def test_label_has_one_look_though_panels_differ_in_their_lines(style, basis):
    band = fields.sample("helix")
    sources = [[t.replace(name=n) for t in band[i : i + 2]] for i, n in enumerate("ab")]
    with plt.style.context(style):
        axes = necpol.plot_panels(sources, col="source", frequency="all", basis=basis)
    keys = {name: look(key) for name, key in figure_legend(axes).items()}
    assert len(set(keys.values())) == len(keys) == (3 if basis == "total" else 6)
    for line in (line for ax in axes.flat for line in ax.lines):
        assert look(line) == keys[line.get_label()]


def test_patterns_without_names_are_told_apart():
    sources = [fields.pattern(fields.huygens), fields.pattern(fields.lopsided)]
    assert titles(necpol.plot_panels(sources, col="source")) == [
        "(a) pattern 1",
        "(b) pattern 2",
    ]
    axes = necpol.plot_panels(sources, col="phi", phi=[0, 90])
    assert list(figure_legend(axes)) == ["pattern 1", "pattern 2"]


def test_cases_and_principal_planes():
    axes = necpol.plot_panels(solved("two-antennas"), col="case", frequency=200e6)
    assert [title[-6:] for title in titles(axes)] == ["case 0", "case 1"]
    axes = necpol.plot_panels(
        fields.pattern(fields.x_dipole), col="phi", phi=["E", "H"]
    )
    assert ["E-plane" in title for title in titles(axes)] == [True, False]
    assert np.ptp(axes[0, 1].lines[0].get_ydata()) == pytest.approx(0, abs=1e-9)


def test_parameter_gives_all_its_values_or_those_listed():
    runs = [
        necpol.solve(
            DECKS / "4nec2-symbols.nec", solver=nec2c(), sphere=15, parameters={"h": h}
        )
        for h in (12, 8, 10)
    ]
    axes = necpol.plot_panels(runs, col="h", phi=0)
    assert titles(axes) == ["(a) h = 8", "(b) h = 10", "(c) h = 12"]
    axes = necpol.plot_panels(runs, row="h", h=[12, 10], phi=0)
    assert_allclose(
        axes[0, 0].lines[0].get_ydata(),
        necpol.plot(runs[0], phi=0).lines[0].get_ydata(),
    )
    with pytest.raises(necpol.SelectionError, match="h = 9; they have 8, 10, 12"):
        necpol.plot_panels(runs, row="h", h=9, phi=0)


@pytest.mark.parametrize(
    "keywords",
    [
        {"view": "sky", "ellipses": True},
        {"view": "sky", "angles": "compass"},
        {"view": "map"},
        {"view": "map", "projection": "uv"},
        {"view": "map", "projection": "mollweide"},
    ],
    ids=str,
)
@pytest.mark.parametrize("style", ["default", "mpl_necpol.ieee"])
def test_maps_have_one_range_one_zero_and_one_bar(keywords, style):
    with plt.style.context(style):
        axes = necpol.plot_panels(
            SPIRALS,
            row="source",
            col="basis",
            basis="circular",
            normalize=True,
            **keywords,
        )
        assert_text_is_clear(figure := axes[0, 0].figure)
    meshes = [ax.collections[0] for ax in axes.flat]
    assert {mesh.get_clim() for mesh in meshes} == {(-40, 0)}
    assert meshes[1].get_array().max() == pytest.approx(0, abs=0.01)
    assert meshes[3].get_array().max() == pytest.approx(3.97 - 8.92, abs=0.02)
    (bar,) = set(figure.axes) - set(axes.flat)
    assert bar.get_ylabel() == "Normalized gain (dB)"
    assert len(figure.legends) == ("ellipses" in keywords)


@pytest.mark.parametrize(
    ("normalize", "zero"), [(np.True_, 8.92), (5, 5), ("dBd", 2.15)]
)
def test_maps_share_a_zero_however_it_is_given(normalize, zero):
    keywords = {"col": "source", "basis": "right", "normalize": normalize}
    axes = necpol.plot_panels(SPIRALS, view="map", **keywords)
    tops = [ax.collections[0].get_array().max() for ax in axes.flat]
    assert tops == pytest.approx([8.92 - zero, 3.97 - zero], abs=0.02)


def test_many_frequencies_have_one_bar():
    axes = necpol.plot_panels(fields.band(25), col="phi", phi=[0, 180], frequency="all")
    assert [ax.get_ylabel() for ax in axes[0, 0].figure.axes[2:]] == ["Frequency (MHz)"]


def test_each_panel_has_its_own_margin():
    mask = necpol.Mask([-20, 20], lower=[8, 8])
    axes = necpol.plot_panels(fields.helix(), col="phi", phi=[0, 90], mask=mask)
    assert [legend_texts(ax)[0][:5] for ax in axes.flat] == ["Passe", "Fails"]
    assert list(figure_legend(axes)) == ["Total", "Lower limit"]


def test_line_of_a_panel_takes_another_source(letter):
    line = letter(normalize=True)[1, 2].lines[1]
    before = line.get_ydata()
    line.set_source(frequency=1346e6)
    assert_allclose(line.get_ydata(), before)


def test_panel_that_changes_keeps_every_text_true():
    axes = necpol.plot_panels(fields.helix(), col="phi", phi=[0, 90], basis="circular")
    figure = axes[0, 0].figure
    axes[0, 1].lines[0].set_source(phi=45)
    axes[0, 1].lines[1].set_source(phi=45)
    assert titles(axes) == ["(a) φ = 0°", "(b) φ = 45°"]
    assert figure.get_suptitle() == "Gain (dBic), 1296 MHz, helix.out"
    necpol.plot(SPIRALS[0], phi=0, basis="right", label="Spiral", ax=axes[0, 0])
    assert figure.get_suptitle() == "Gain (dBic)"
    assert legend_texts(axes[0, 0]) == ["RHCP", "LHCP", "Spiral"]


def test_formula_in_a_heading_is_not_broken():
    formula = r"$\epsilon_r = 2.2, \tan\delta = 0.001, h = 3$ mm"
    axes = necpol.plot_panels(SPIRALS, col="source", label=[formula, "B"])
    assert axes[0, 0].get_title() == f"(a) {formula}"


@pytest.mark.parametrize("style", ["classic", "ggplot", "seaborn-v0_8"])
@pytest.mark.parametrize("view", ["polar", "cartesian"])
def test_text_is_clear_in_other_styles(letter, style, view):
    with plt.style.context([style, {"xtick.major.pad": 8}]):
        assert_text_is_clear(letter(view=view, normalize="each")[0, 0].figure)


def test_warning_comes_once():
    with one_warning("the middle one"):
        necpol.plot_panels(HELIX, col="phi", phi=[0, 45, 90])


@pytest.mark.parametrize(
    ("keywords", "error", "cause"),
    [
        ({"phi": [0, 45]}, necpol.SelectionError, "chamber.csv has no plane φ = 45°"),
        ({"frequency": [1196e6]}, necpol.SelectionError, "chamber.csv"),
        ({"frequency_tolerance": None}, necpol.SelectionError, "frequency_tolerance="),
        (
            {"frequency": [1196e6, 1246e6], "frequency_tolerance": 0.1},
            necpol.SelectionError,
            "nothing from Measured",
        ),
        ({"phi": None}, necpol.SelectionError, r"phi=\[0, 90\]"),
        ({"col": "phi"}, necpol.SelectionError, "both 'phi'"),
        ({"col": "freq", "frequency": TWO}, necpol.SelectionError, "frequency"),
        ({"view": "3d"}, necpol.SelectionError, "cartesian"),
        ({"scale": "log"}, necpol.SelectionError, "arrl"),
        ({"freq": 1e9}, TypeError, "did you mean 'frequency'"),
        ({"cols": "source"}, TypeError, "did you mean 'col'"),
        ({"ax": None}, TypeError, "no keyword 'ax'"),
        ({"phi": [0] * 40}, necpol.SelectionError, "120 panels.* 100"),
    ],
)
def test_refusal_names_its_cause_and_leaves_no_figure(letter, keywords, error, cause):
    with pytest.raises(error, match=cause):
        letter(**keywords)
    assert not plt.get_fignums()


def test_map_takes_no_overlay():
    with pytest.raises(necpol.SelectionError, match="one table and component"):
        necpol.plot_panels(SPIRALS, col="source", basis="circular", view="map")
    assert not plt.get_fignums()


@with_text
@ieee
@pytest.mark.parametrize("width", ["page", "column"])
def test_whole_letter(letter, width):
    column = {"frequency": TWO, "normalize": "each", "title": False}
    return letter(**column if width == "column" else {})[0, 0].figure
