"""Parameters as labels, colours, panels and x; `tabulate`, and DataFrames."""

import functools
import io
import pickle
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from support import fields
from support.checks import assert_text_is_clear, labels, legend_texts, one_warning
from support.decks import solved
from support.marks import ieee, with_text
from support.outside import DATA, nec2c

import mpl_necpol as necpol
from mpl_necpol import SelectionError
from mpl_necpol.plotting.core.quantities import SWEPT

DECK = """CM Dipole
SY h=10, half=16.7 ft
GW 1 11 0 -half h 0 half h #12
GE 0
GN 1
EX 0 1 50% 0 1 0
FR 0 1 0 0 14.2 0
"""
HEIGHTS = [12, 3, 4, 5, 6, 7, 8, 9, 10, 11]
LEVELS = {(size, 2): 3 + size / 10 for size in (28, 29, 30)}
LEVELS |= {(size, 3): 4 + size / 10 for size in (28, 29, 30)}


@functools.cache
def heights():
    nec2c()
    return [necpol.solve(DECK, sphere=5, parameters={"h": h}) for h in HEIGHTS]


def report(band=(2.4,)):
    rows = [
        f"{size},{width},{f},0,{theta},{level + f - 2.4 - theta / 30}\n"
        for (size, width), level in LEVELS.items()
        for f in band
        for theta in (0, 30, 60)
    ]
    header = "L [mm],$w [mm],Freq [GHz],Phi [deg],Theta [deg],dB(GainTotal) []\n"
    return io.StringIO(header + "".join(rows))


def design(level, name="a", frequency=1e9, **parameters):
    keywords = {"frequency": frequency, "name": name, "parameters": parameters}
    return necpol.Pattern([0, 30, 60], 0, total_db=level - np.arange(3), **keywords)


def data(ax):
    return [line.get_xydata().T.tolist() for line in ax.lines]


def test_deck_at_ten_heights_is_one_line_against_the_height():
    upper, lower = necpol.plot_sweep(
        heights(), x="h", quantity=["gain", "swr"], theta=0, phi=0
    )
    (line,), runs = upper.lines, sorted(heights(), key=lambda run: run.parameters["h"])
    assert_array_equal(line.get_xdata(), sorted(HEIGHTS))
    assert_allclose(line.get_ydata(), [run.patterns[0].at(0, 0).gain() for run in runs])
    # The image cancels the field overhead at half a wavelength, 10.56 m.
    assert line.get_xdata()[line.get_ydata().argmin()] == 11
    assert_allclose(lower.lines[0].get_ydata(), [run.swr()[0, 0] for run in runs])
    assert (lower.get_xlabel(), len(lower.patches)) == ("h", 0)
    assert "14.2 MHz" in upper.get_title()
    assert_text_is_clear(upper.figure)


def test_take_off_angle_follows_the_image_formula():
    ax = necpol.plot_sweep(heights(), x="h", quantity="peak_angle", elevation="peak")
    height, angle = ax.lines[0].get_xydata()[4:].T
    assert_allclose(angle, np.degrees(np.arcsin(21.112 / 4 / height)), atol=2.6)


def test_hfss_variables_give_a_line_for_each_value_of_the_other():
    ax = necpol.plot_sweep(report(), x="L")
    assert_allclose(data(ax), [[[28, 29, 30], np.r_[5.8, 5.9, 6] + n] for n in (0, 1)])
    assert legend_texts(ax) == [r"\$w = 2", r"\$w = 3"]
    assert ax.get_xlabel() == "L (mm)"
    assert pickle.loads(pickle.dumps(ax.figure)).axes[0].get_xlabel() == "L (mm)"


def test_frequency_is_the_middle_one_with_a_warning_or_a_line_for_each():
    band, three = (2.3, 2.4, 2.5), [0, 1, 2]
    with one_warning("drawing 2400 MHz, the middle one"):
        ax = necpol.plot_sweep(report(band), x="L", case=three)
    assert_allclose(ax.lines[0].get_ydata(), [5.8, 5.9, 6])
    ax = necpol.plot_sweep(report(band), x="L", case=three, frequency="all")
    assert labels(ax.lines) == ["2300 MHz", "2400 MHz", "2500 MHz"]


def test_near_frequencies_need_their_tolerance():
    parts = [design(h, frequency=1e9 + 1e6 * h, h=h) for h in (1, 2, 3)]
    with pytest.raises(SelectionError, match=r"frequency_tolerance=0\.002"):
        necpol.plot_sweep(parts, x="h")
    ax = necpol.plot_sweep(parts, x="h", frequency_tolerance=0.002)
    assert data(ax) == [[[1, 2, 3], [1, 2, 3]]]


def test_files_of_one_value_are_one_line_and_two_studies_are_two():
    simulated = [design(h, "sim", h=h) for h in (1, 3, 5)]
    measured = [design(-h, f"file {h}", h=h) for h in (4, 2)]
    ax = necpol.plot_sweep(simulated + measured, x="h", label=["Sim", "Meas"])
    assert data(ax) == [[[1, 3, 5], [1, 3, 5]], [[2, 4], [-2, -4]]]
    assert legend_texts(ax) == ["Sim", "Meas"]


def test_directions_hands_and_cases_are_lines_of_their_own():
    parts = [design(h, h=h) for h in (1, 2)]
    ax = necpol.plot_sweep(parts, x="h", theta=[0, 30], phi=0, normalize=True)
    assert data(ax) == [[[1, 2], [-1, 0]], [[1, 2], [-2, -1]]]
    cases = [p.replace(case=1, total_db=p.total_db + 10) for p in parts]
    ax = necpol.plot_sweep(
        [necpol.Run(1e9, patterns=[p], case=p.case) for p in parts + cases], x="h"
    )
    assert data(ax) == [[[1, 2], [1, 2]], [[1, 2], [11, 12]]]
    turned = [fields.helix().replace(parameters={"h": h}) for h in (1, 2)]
    left, right = necpol.plot_sweep(turned, x="h", basis="circular").lines
    assert (left.get_linestyle(), right.get_linestyle()) == ("--", "-")
    assert left.get_color() == right.get_color()


def test_designs_without_a_frequency_make_a_study():
    parts = [design(h, frequency=None, h=h) for h in (1, 2)]
    assert data(necpol.plot_sweep(parts, x="h")) == [[[1, 2], [1, 2]]]
    assert [row["frequency_hz"] for row in necpol.tabulate(parts)] == [None, None]


def test_line_of_a_study_can_be_set_anew():
    ax = necpol.plot_sweep([design(h, h=h) for h in (1, 2)], x="h", theta=0, phi=0)
    ax.lines[0].set_source(theta=60)
    assert data(ax) == [[[1, 2], [-1, 0]]]


def test_unknown_or_absent_parameter_is_refused():
    with pytest.raises(SelectionError, match="no x 'H'; choose from frequency, h"):
        necpol.plot_sweep(design(0, h=1), x="H")
    with pytest.raises(SelectionError, match=r"b has no parameter 'h'.*replace"):
        necpol.plot_sweep([design(0, h=1), design(0, "b")], x="h")
    ax = necpol.plot_sweep(design(0, h=1))
    with one_warning("both frequency and h"):
        necpol.plot_sweep(design(0, h=1), x="h", ax=ax)


def test_parameter_in_two_units_is_warned_of():
    for call in (functools.partial(necpol.plot_sweep, x="L"), necpol.tabulate):
        other = io.StringIO(report().getvalue().replace("L [mm]", "L [cm]"))
        with one_warning("give L in cm and mm"):
            call([report(), other])


def test_cases_are_labelled_by_their_parameters_and_over_six_are_coloured():
    ax = necpol.plot(report(), case=[0, 1], phi=0)
    assert legend_texts(ax) == ["L = 28", "L = 29"]
    ax = necpol.plot(heights(), phi=0)
    bar = ax.figure.axes[-1]
    assert (bar.get_ylabel(), bar.get_ylim(), ax.get_legend()) == ("h", (3, 12), None)
    assert len({line.get_color() for line in ax.lines}) == 10


def test_parameter_as_a_panel_takes_all_the_cases():
    axes = necpol.plot_panels(report(), row="$w", col="L", phi=0)
    peaks = [[np.nanmax(ax.lines[0].get_ydata()) for ax in row] for row in axes]
    assert_allclose(peaks, [[5.8, 5.9, 6], [6.8, 6.9, 7]])
    assert "case" not in axes[1, 2].get_title()


def test_title_does_not_list_a_crowd_of_constant_parameters():
    assert "a = 1, b = 2" in necpol.plot(design(0, a=1, b=2)).get_title()
    assert "= 1" not in necpol.plot(design(0, a=1, b=2, c=3, d=4)).get_title()


@pytest.mark.parametrize("quantity", SWEPT)
def test_table_has_the_lines_of_every_quantity(quantity):
    sources = [necpol.sample("helix"), fields.sample("helix")[1:4]]
    keywords = {"basis": "right", "phi": 90, "z0": 140}
    ax = necpol.plot_sweep(sources, quantity=quantity, limit=False, **keywords)
    frame = pd.DataFrame(necpol.tabulate(sources, quantity, **keywords))
    assert list(frame) == ["name", "case", "frequency_hz", quantity]
    lines, values = [line.get_xydata() for line in ax.lines], frame[quantity].to_numpy()
    if quantity == "impedance":
        assert_array_equal(np.concatenate(lines[1::2])[:, 1], values.imag)
        lines, values = lines[::2], values.real
    points = np.concatenate(lines)
    points = points[np.isin(points[:, 0], frame.frequency_hz / 1e6)]  # but for a wrap
    assert_array_equal(points.T, [frame.frequency_hz / 1e6, values])


def test_table_has_a_row_for_each_source_case_and_frequency():
    rows = necpol.tabulate(report((2.3, 2.4)), ["gain", "peak"], phi=0)
    assert len(rows) == 12
    assert rows[-1] == pytest.approx(
        {"name": "<stream>", "case": 5, "frequency_hz": 2.4e9}
        | {"$w": 3, "L": 30, "gain": 7, "peak": 7}
    )
    rows = necpol.tabulate([design(f, f"{f}.out", f * 1e9, h=f) for f in (2, 1)])
    assert [(row["name"], row["h"]) for row in rows] == [("2.out", 2), ("1.out", 1)]
    rows = necpol.tabulate(heights(), ["swr", "gain"])
    assert [row["h"] for row in rows] == HEIGHTS


def test_frequency_without_a_pattern_has_no_gain():
    wire = (
        "CE\nGW 1 11 0 0 -.24 0 0 .24 .002\nGE 0\nEX 0 1 6 0 1 0\nFR 0 3 0 0 280 20\n"
    )
    path = solved(wire + "XQ\nRP 0 1 1 1000 90 0 0 0\nEN\n")
    frame = pd.DataFrame(necpol.tabulate(path, ["gain", "swr"]))
    assert frame.gain.isna().tolist() == [True, True, False]
    assert_array_equal(frame.swr, necpol.load(path).swr()[:, 0])


@pytest.mark.parametrize(
    ("keywords", "cause"),
    [
        ({"basis": "circular"}, "only one component"),
        ({"phi": [0, 90]}, "one phi"),
        ({"quantity": []}, "empty"),
        ({"quantity": ["gain", "peak"]}, "parameter 'peak' is named like another"),
    ],
)
def test_table_of_more_than_one_line_is_refused(keywords, cause):
    with pytest.raises(SelectionError, match=cause):
        necpol.tabulate(design(0, peak=1), **keywords)


@pytest.mark.parametrize("kind", ["fields", "hands", "ground", "ratio"])
def test_pattern_goes_to_a_dataframe_and_back(kind):
    table = (
        fields.sample("turnstile-over-ground")[0]
        if kind == "ground"
        else fields.helix()
    )
    if kind == "hands":
        hands = {hand: table.gain(hand) for hand in ("left", "right")}
        table = table.replace(e_theta=None, e_phi=None, gains=hands)
    elif kind == "ratio":
        table = table.replace(
            e_theta=None, e_phi=None, axial_ratio_db=table.axial_ratio()
        )
    frame = table.to_dataframe()
    necpol.export(table, text := io.StringIO())
    pd.testing.assert_frame_equal(
        frame, pd.read_csv(io.StringIO(text.getvalue())), check_dtype=False
    )
    (back,) = necpol.read(frame)
    for name in ("frequency", "gain_type", "over_ground"):
        assert getattr(back, name) == getattr(table, name)
    assert_allclose(back.axial_ratio(), table.axial_ratio(), atol=1e-6)
    assert_allclose(back.gain(), table.gain())
    assert (back.axial_ratio_db is None) == (kind != "ratio")
    if kind != "ratio":
        assert_allclose(back.gain("right"), table.gain("right"))
        assert_array_equal(back.handedness(), table.handedness())


def test_any_dataframe_is_a_source_with_its_named_index(ax):
    frame = pd.DataFrame({"Theta": [0, 30, 60], "RHCP (dBic)": [6, 4, 0], "name": "x"})
    for source in (frame, frame.set_index("Theta"), frame[::-1], [frame, frame]):
        assert ax.plot(source, basis="right")[0].get_ydata()[:3].tolist() == [6, 4, 0]
    assert necpol.info(frame)[0]["name"] == "<DataFrame>"
    assert ax.plot(frame[["Theta"]], frame[["Theta"]])[0].get_xdata()[1] == 30
    necpol.export(frame, text := io.StringIO())
    assert necpol.read(io.StringIO(text.getvalue()))[0].gain("right")[0] == 6
    with pytest.raises(necpol.ParseError, match="<DataFrame>, line 1: none of"):
        necpol.plot(frame.set_axis(["a", "b", "c"], axis=1))


def test_pandas_and_scikit_rf_are_imported_only_when_asked_for():
    script = f"""
import sys, matplotlib, mpl_necpol as necpol
matplotlib.use("agg")
helix = necpol.sample("helix")
necpol.tabulate(helix, ["gain", "s11"]), necpol.plot_sweep(helix, quantity="s11")
necpol.info({str(DATA / "export.csv")!r})
assert not {{"pandas", "skrf"}} & sys.modules.keys()
sys.modules["pandas"] = None
necpol.read(helix)[0].to_dataframe()
"""
    done = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, check=False
    )
    assert b"to_dataframe needs pandas. Run 'pip install pandas'" in done.stderr


@with_text
@ieee
def test_whole_study():
    quantities = ["gain", "swr"]
    return necpol.plot_sweep(heights(), x="h", quantity=quantities, phi=0)[0].figure


SCALED = """
SY f=14, L=71/14
GW 1 9 0 -L 0 0 L 0 0.001
GE 0
EX 0 1 5 0 1 0
FR 0 1 0 0 f 0
"""


def test_runs_whose_wires_follow_the_frequency_are_no_sweep():
    nec2c()

    def runs(deck):
        return [necpol.solve(deck, sphere=30, parameters={"f": f}) for f in (13, 14)]

    assert (
        len(necpol.plot_sweep(runs(SCALED), quantity="swr").lines[0].get_xdata()) == 2
    )
    with pytest.warns(necpol.NecPolWarning, match="wires differ.*FR card") as caught:
        necpol.plot_sweep(runs(SCALED.replace("/14", "/f")), quantity=["gain", "swr"])
    assert len(caught) == 1


def test_tiny_parameter_has_short_ticks():
    runs = [
        necpol.Run([7e6], impedance=[50 + n], parameters={"COIL": n * 1e-6})
        for n in (1, 2, 3)
    ]
    ax = necpol.plot_sweep(runs, x="COIL", quantity="swr")
    ax.figure.canvas.draw()
    assert (ax.get_xlabel(), ax.xaxis.get_offset_text().get_text()) == ("COIL", "1e−6")


def test_one_frequency_has_no_band():
    ax = necpol.plot_sweep(necpol.Run([7e6], impedance=[60]), quantity="swr")
    assert (len(ax.patches), len(ax.collections)) == (0, 0)
