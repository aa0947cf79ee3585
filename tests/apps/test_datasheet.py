"""The datasheet. Its figures are held to the model's and the solver's own."""

import re

import matplotlib.pyplot as plt
import numpy as np
import pytest
from support import fields
from support.checks import (
    assert_text_is_clear,
    assert_whole_when_tight,
    one_warning,
    saved,
)
from support.decks import deck_text, solved
from support.marks import with_text
from support.outside import DATA, nec2c, shared

import mpl_necpol as necpol

HELIX = necpol.sample("helix")
MEASURED = DATA / "measured" / "one-empty-cell.csv"


def reflector(name="polar-ludwig3"):
    return shared("formats", "files", "grasp_cut", f"reflector-{name}.cut")


def table(page):
    (ax,) = [ax for ax in page.axes if ax.get_label() == "figures"]
    texts = [text.get_text() for text in ax.texts]
    return dict(zip(texts[::2], texts[1::2], strict=True))


def numbers(text):
    text = text.replace("−", "-").replace(" j", "")
    return [float(one) for one in re.findall(r"-?\d+\.?\d*", text)]


def assert_figures(page, expected):
    """Compare each figure to the digits that are shown."""
    found = table(page)
    for name, values in expected.items():
        if isinstance(values, str):
            assert found[name] == values
            continue
        digits = len(re.search(r"\d+\.?(\d*)\D*$", found[name])[1])
        wanted = pytest.approx(list(np.ravel(values)), abs=0.51 * 10**-digits)
        assert numbers(found[name]) == wanted, name


def panels(page):
    return {part.texts[0].get_text(): part.axes for part in page.subfigs}


def notes(page):
    return " ".join(page.texts[-1].get_text().split())


def lines(ax):
    return {line.get_label(): line for line in ax.lines if line.get_label()[0] != "_"}


def helix_page():
    return necpol.datasheet(HELIX, title="Helix for 23 cm", z0=200)


def test_helix():
    page, pattern, run = helix_page(), fields.helix(), necpol.load(HELIX)
    axis, peak = pattern.at(0, 0), pattern.peak()
    first, second = (pattern.cut(phi=phi).metrics("right") for phi in (0, 90))
    ohms = pattern.metadata["impedance"][0]
    reflection = abs((ohms - 200) / (ohms + 200))
    expected = {
        "Frequency": "1296 MHz",
        "Peak gain": pattern.total_db.max(),
        "Direction of the peak": (peak.theta, peak.phi),
        "RHCP gain on boresight": axis.gain("right"),
        "Directivity": pattern.directivity(),
        "Average-gain test": 10 * np.log10(pattern.metadata["average_gain"]),
        "Polarization": "Right-hand circular",
        "Axial ratio on boresight": axis.axial_ratio(),
        "XPD on boresight": axis.gain("right") - axis.gain("left"),
        "Beamwidth, plane φ = 0°": first.beamwidth,
        "Beamwidth, plane φ = 90°": second.beamwidth,
        "Front-to-back, plane φ = 0°": first.front_to_back,
        "Highest sidelobe in the cuts": max(
            first.sidelobe_level, second.sidelobe_level
        ),
        "Axial ratio ≤ 3 dB": "1196* to 1396* MHz",
        "Impedance": (ohms.real, ohms.imag),
        "SWR on 200 Ω": (1 + reflection) / (1 - reflection),
        "SWR ≤ 2": "1196* to 1396* MHz",
        "Size (x × y × z)": "240 × 240 × 438 mm",
    }
    assert list(table(page)) == list(expected)
    assert_figures(page, expected)
    assert "are at 1296 MHz, the best match to 200 Ω. The boresight is +z" in notes(
        page
    )

    found = panels(page)
    for phi in (0, 90):
        drawn = lines(found[f"Plane φ = {phi}°"][0])["LHCP"].get_ydata()
        assert drawn == pytest.approx(pattern.cut(phi=phi).gain("left"))
    gain = found["Sweep at θ = 0°"][0].lines[0].get_ydata()
    assert gain == pytest.approx([one.at(0, 0).gain("right") for one in run.patterns])
    swr = found["Sweep at the feed"][1].lines[0].get_ydata()
    assert swr == pytest.approx(run.swr(200)[:, 0])

    pdf = saved(page, "pdf")
    assert len(pdf) < 1.5e6
    assert b"/Font" in pdf
    assert b"/MediaBox [ 0 0 595.27" in pdf


def test_yagi_over_ground():
    page, (pattern,) = necpol.datasheet(path := solved("yagi-10m")), necpol.read(path)
    theta = pattern.theta[pattern.total_db.argmax()]
    plane, cone = pattern.cut(phi=0), pattern.cut(theta=theta)
    assert_figures(
        page,
        {
            "Peak gain": pattern.total_db.max(),
            "Take-off angle": 90 - theta,
            "Azimuth of the peak": "φ = 0°",
            "Directivity": pattern.directivity(),
            "Polarization": "Linear, horizontal",
            "XPD at the peak": "over 60 dB",
            "Beamwidth, elevation": plane.metrics().beamwidth,
            "Azimuth width at elevation 27°": cone.metrics("phi").beamwidth,
            "Front-to-back": pattern.total_db.max() - pattern.at(theta, 180).gain(),
            "Efficiency, without ground loss": 100 * pattern.metadata["efficiency"],
            "Size (x × y × z)": "6.4 × 10.6 × 0 m",
            "Height over ground": "10 m",
        },
    )
    assert {"Elevation at φ = 0°", "Azimuth at elevation 27°"} < set(panels(page))


def test_no_cut_runs_along_the_ground():
    (pattern,) = necpol.read(solved("yagi-10m"))
    page = necpol.datasheet(pattern, boresight="+x")
    assert {"Elevation at φ = 0°", "Azimuth at elevation 27°"} < set(panels(page))
    cuts = "RP 0 91 1 1000 0 0 1 0\nRP 0 1 73 1000 90 0 0 5"
    deck = deck_text("yagi-10m").replace("RP 0 91 181 1001 0 0 1 2", cuts)
    assert not [
        name for name in panels(necpol.datasheet(solved(deck))) if "ion 0°" in name
    ]


def test_one_direction_is_no_peak():
    deck = deck_text("level-dipole").replace("7 13 1000 0 0", "1 1 1000 30 0")
    found = table(necpol.datasheet(solved(deck)))
    assert found["Direction"] == "θ = 30°, φ = 0°"
    assert "peak" not in " ".join(found).lower()


@pytest.mark.parametrize(("turn", "axis"), [(0, "+x"), (-90, "−y")])
def test_beam_along_an_axis_is_cut_about_it(turn, axis):
    pattern = necpol.read(solved("crossed-yagi-along-x"))[0]
    page = necpol.datasheet(pattern.rotated(z=turn))
    assert f"The boresight is {axis};" in notes(page)
    vertical, horizontal = pattern.cut(phi=0), pattern.cut(theta=90)
    assert_figures(
        page,
        {
            "RHCP gain on boresight": pattern.at(90, 0).gain("right"),
            "Axial ratio on boresight": pattern.at(90, 0).axial_ratio(),
            "Beamwidth, vertical plane": vertical.metrics("right").beamwidth,
            "Beamwidth, horizontal plane": horizontal.metrics("right").beamwidth,
        },
    )
    assert "first of 2 feeds" in notes(page)


@pytest.mark.parametrize(
    ("vector", "polarization", "name"),
    [
        ((1, 0, 0), "Linear, along x", "E-plane at φ = 0°"),
        ((0, 1, 0), "Linear, along y", "E-plane at φ = 90°"),
        ((0, 0, 1), "Linear, along z", "Elevation at φ = 0°"),
    ],
)
def test_short_dipole(vector, polarization, name):
    page = necpol.datasheet(fields.pattern(fields.from_vector(vector)))
    width = f"Beamwidth, {name.split()[0].replace('El', 'el')}"
    assert numbers(table(page)[width]) == pytest.approx([90], abs=0.3)
    assert_figures(page, {"Directivity": "1.76 dBi", "Polarization": polarization})
    assert table(page)["Peak relative level"] == "0.00 dB"
    assert name in panels(page)
    assert not [key for key in table(page) if "back" in key or "sidelobe" in key]


def test_reflector_of_three_planes():
    page, pattern = necpol.datasheet(reflector()), necpol.read(reflector())[1]
    cuts = [pattern.cut(phi=phi) for phi in (0, 45, 90)]
    metrics = [cut.metrics("co") for cut in cuts]
    assert_figures(
        page,
        {
            "Peak gain": pattern.total_db.max(),
            "Beamwidth, E-plane": metrics[0].beamwidth,
            "Beamwidth, plane φ = 45°": metrics[1].beamwidth,
            "Beamwidth, H-plane": metrics[2].beamwidth,
            "Highest sidelobe in the cuts": max(m.sidelobe_level for m in metrics),
            "Highest cross-polar in the cuts": pattern.gain("cross").max()
            - pattern.gain("co").max(),
        },
    )
    assert "the middle one, table 1" in notes(page)
    assert {ax.name for ax in page.axes} == {"rectilinear"}
    first = necpol.read(reflector())[0].total_db.max()
    assert_figures(necpol.datasheet(reflector(), table=0), {"Peak gain": first})


def test_cuts_that_miss_the_beam_give_no_figures_of_it():
    page = necpol.datasheet(reflector("conical-circular"))
    assert not [key for key in table(page) if "width" in key or "back" in key]


def test_lone_cut_from_a_file_or_a_pattern():
    (pattern,) = necpol.read(MEASURED)
    for source in (MEASURED, pattern.cut()):
        page = necpol.datasheet(source)
        expected = {
            "Peak gain": np.nanmax(pattern.total_db),
            "Beamwidth, plane φ = 0°": pattern.cut().metrics().beamwidth,
            "Samples": "180, θ = −180° to 180°",
        }
        assert_figures(page, expected)
        assert "Polarization" not in table(page)


@pytest.mark.parametrize("names", [("right", "left"), ("right",), ("theta", "phi")])
def test_gains_without_phases(names):
    full = fields.helix()
    gains = {name: full.gain(name) for name in names}
    pattern = necpol.Pattern(full.theta, full.phi, gains=gains, gain_type="gain")
    page = necpol.datasheet(pattern)
    lead = "right" if "right" in names else "total"
    width = full.cut(phi=0).metrics(lead).beamwidth
    assert_figures(page, {"Beamwidth, plane φ = 0°": width})
    assert ("Polarization" in table(page)) == ("left" in names)
    assert ("Peak gain" in table(page)) == (len(names) == 2)


def test_two_antennas_warn_once_and_are_never_mixed():
    with one_warning("holds 2 cases"):
        page = necpol.datasheet(solved("two-antennas"))
    gains = panels(page)["Sweep at θ = 90°, φ = 0°"][0].lines[0].get_ydata()
    assert gains == pytest.approx([2.01, 2.39, 3.02, 3.97, 4.93])
    page = necpol.datasheet(solved("two-antennas"), case=1, frequency="200 MHz")
    assert_figures(page, {"Frequency": "200 MHz", "Size (x × y × z)": "0 × 0 × 1.2 m"})
    assert "case 1" in notes(page)


def test_run_without_a_pattern():
    path = solved("impedance-only")
    with path.open("rb") as stream:  # which can be read only once
        page = necpol.datasheet(stream, frequency="14 MHz")
    edges = np.array(necpol.load(path).swr_band()) / 1e6
    expected = {"SWR on 50 Ω": 1.958, "Lowest SWR": "1.86 at 14.15 MHz"}
    assert_figures(page, expected | {"SWR ≤ 2": edges})
    assert table(page)["SWR ≤ 2"].startswith("14* to ")
    assert list(panels(page)) == [
        "Wires and currents",
        "Key figures",
        "Sweep at the feed",
    ]
    assert "It has no pattern." in notes(page)


def layout(page):
    """Return the headings of each row."""
    rows = {}
    for part in page.subfigs:
        rows.setdefault(part.bbox.y1.round(), []).append(part.texts[0].get_text())
    return list(rows.values())


PLANES = ["Plane φ = 0°", "Plane φ = 90°"]
RATIO = "Axial ratio in the main beam"


@pytest.mark.parametrize(
    ("directions", "has_wires", "picture", "bottom"),
    [
        ("37 24 1000 0 0 5 15", True, "Pattern and wires", ["Wires and currents"]),
        ("37 24 1000 0 0 5 15", False, "Pattern", ["Against angle"]),
        ("37 4 1000 0 0 5 90", True, "Wires and currents", ["Against angle"]),
        ("37 4 1000 0 0 5 90", False, "Against angle", []),
    ],
)
def test_page_with_a_sphere_and_with_cuts_alone(directions, has_wires, picture, bottom):
    path = solved(re.sub("(?m)^RP.*", f"RP 0 {directions}", deck_text("gnss")))
    source = path
    if not has_wires:
        (full,) = necpol.read(path)
        parts = {"e_theta": full.e_theta, "e_phi": full.e_phi}
        source = necpol.Pattern(full.theta, full.phi, **parts)
    page = necpol.datasheet(source)
    page.canvas.draw()
    assert layout(page) == [[picture, "Key figures"], PLANES, [*bottom, RATIO]]


def test_frequency_is_the_one_with_the_sphere():
    cards = "XQ\nFR 0 1 0 0 14.05 0\nRP 0 10 37 1000 0 0 10 10"
    page = necpol.datasheet(solved(deck_text("impedance-only").replace("XQ", cards)))
    assert table(page)["Frequency"] == "14.05 MHz"
    assert "Pattern and wires" in panels(page)


def test_basis_and_boresight_are_the_callers():
    tilted = fields.pattern(fields.beam(40, 60))
    page = necpol.datasheet(tilted, boresight="peak", basis="total")
    # exp(8 (cos a − 1)) is 3 dB down at this a.
    width = 2 * np.degrees(np.arccos(1 + np.log(10 ** (-3 / 20)) / 8))
    assert numbers(table(page)["Beamwidth, plane φ = 90°"])[0] == pytest.approx(
        width, abs=0.5
    )
    assert "The boresight is θ = 40°, φ = 60°" in notes(page)
    assert list(lines(panels(page)["Plane φ = 0°"][0])) == ["Total"]


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"size": "a3"}, "choose from a4, letter"),
        ({"frequency": "all"}, "one antenna at one frequency"),
        ({"frequency": 1296}, "did you mean '1296 MHz'"),
        ({"case": 1}, "has no case 1"),
        ({"basis": "sideways"}, "no basis or component"),
        ({"boresight": "up"}, "no boresight"),
        ({"z0": -1}, "z0"),
    ],
)
def test_refusal_leaves_no_figure(keywords, message):
    with pytest.raises(necpol.NecPolError, match=message):
        necpol.datasheet(fields.sample("helix"), **keywords)
    assert not plt.get_fignums()


def test_words_from_a_file_stay_text_and_on_the_page():
    hostile = r"$\frac$ 50%_#1 " + "W" * 90
    pattern = necpol.read(MEASURED)[0]
    page = necpol.datasheet(
        pattern.replace(name=hostile, metadata={"comment": hostile * 9})
    )
    assert page.texts[0].get_text().startswith(r"\$\frac\$ 50%_#1")
    assert_text_is_clear(page)


@pytest.mark.parametrize(
    ("source", "style", "size"),
    [
        (lambda: HELIX, "default", "letter"),
        (lambda: solved("yagi-10m"), "mpl_necpol.ieee", "letter"),
        (reflector, "mpl_necpol.ieee", "a4"),
        (lambda: solved("impedance-only"), "default", "a4"),
    ],
)
def test_page_is_clear_and_has_no_empty_panel(source, style, size):
    with plt.style.context(style):
        before = dict(plt.rcParams)
        page = necpol.datasheet(source(), size=size)
        page.set_dpi(100)
        assert_text_is_clear(page)
        assert dict(plt.rcParams) == before
    assert all(ax.has_data() or ax.texts for ax in page.axes)
    graphs = [ax for ax in page.axes if ax.name == "rectilinear" and ax.get_xlabel()]
    assert all(ax.get_ygridlines()[0].get_visible() for ax in graphs)
    assert (page.get_figheight() == 11) == (size == "letter")


@pytest.mark.parametrize(
    "source", [lambda: HELIX, lambda: MEASURED, lambda: solved("impedance-only")]
)
def test_page_is_whole_in_a_tight_box(source):
    assert_whole_when_tight(necpol.datasheet(source()))


def test_page_is_pyplots_for_show():
    page = necpol.datasheet(MEASURED)
    page._repr_mimebundle_()  # as IPython asks in a terminal, beside a window
    assert plt.get_fignums() == [page.number]


@with_text
@pytest.mark.mpl_image_compare(savefig_kwargs={"dpi": 110})
def test_whole_datasheet():
    return helix_page()


def test_two_antennas_at_two_frequencies_are_no_sweep():
    with pytest.raises(necpol.SelectionError, match="one antenna"):
        necpol.datasheet([solved("helix-tilted"), solved("cubesat")])


def test_one_cone_shows_no_take_off_angle_and_no_peak():
    page = necpol.datasheet(solved("takeoff-from-one-cone"))
    assert not [name for name in table(page) if re.search("(?i)take-off|peak", name)]
    assert_figures(
        page, {"Highest gain at elevation 5°": 5.46, "Its azimuth": "φ = 0°"}
    )
    sky = necpol.solve(deck_text("takeoff-from-one-cone"), sphere=1, solver=nec2c())
    assert_figures(necpol.datasheet(sky), {"Peak gain": 12.86, "Take-off angle": 19})


def test_one_plane_shows_no_azimuth():
    deck = deck_text("takeoff-from-one-cone").replace(
        "1 361 1000 85 0 0 1", "91 1 0 0 40 1"
    )
    page = necpol.datasheet(solved(deck))
    assert "Azimuth of the peak" not in table(page)
    assert "The peak is that of the file's one plane." in notes(page)


def test_antenna_that_is_alike_all_round_has_no_front():
    page = necpol.datasheet(solved("omni-front-to-back"))
    assert not [name for name in table(page) if "Front" in name]


def test_one_dip_makes_no_beam():
    phi = np.arange(361.0)
    gain = -6 * np.exp(-(((phi - 180) / 8) ** 2))
    page = necpol.datasheet(necpol.Pattern(90, phi, total_db=gain))
    assert not [name for name in table(page) if "width" in name]


def test_directive_gain_over_real_ground_is_told_from_directivity():
    page = necpol.datasheet(solved("directive-over-ground"))
    assert_figures(page, {"Directivity": 5.10})
    assert "keeps the ground's loss" in notes(page)


def test_failed_average_gain_test_is_named():
    deck = deck_text("bad-average-gain").replace(" 1000 ", " 1001 ")
    (pattern,) = necpol.read(solved(deck))
    error = 10 * np.log10(pattern.metadata["average_gain"])
    page = necpol.datasheet(solved(deck))
    assert_figures(page, {"Average-gain test": error})
    assert f"its gains are about {abs(error):.1f} dB too" in notes(page)
    (row,) = necpol.info(solved(deck))
    assert row["average_gain_error_db"] == pytest.approx(error, abs=0.01)


LONG_WIRE = "CE\nGW 1 81 -2 0 0 2 0 0 .0001\nGE\nEX 0 1 9 0 1\nFR 0 1 0 0 300\n"


@pytest.mark.parametrize(
    ("deck", "step"),
    [
        (deck_text("dipole.plain"), 5),
        (deck_text("phantom"), 5),
        (deck_text("ld6.plain"), 5),
        (deck_text("unit-ft.plain"), 5),
        (deck_text("gn3.plain"), 5),
        (deck_text("takeoff-from-one-cone"), 5),
        (LONG_WIRE, 20),
    ],
    ids=["dipole", "helper", "lossy", "perfect", "mininec", "real ground", "coarse"],
)
def test_sound_model_never_fails_the_average_gain_test(deck, step):
    (row,) = necpol.info(necpol.solve(deck, sphere=step, solver=nec2c()))
    assert "average_gain_error_db" not in row


@pytest.mark.parametrize("name", ["multibeam-1845mhz.msi", "omni-2450mhz-crlf.msi"])
def test_planning_file_has_both_cuts_on_discs_and_neither_twice(name):
    found = panels(necpol.datasheet(shared("formats", "files", "msi", name)))
    discs = [heading for heading, axes in found.items() if axes[0].name == "necpol"]
    assert discs == ["Azimuth at θ = 90°", "Elevation at φ = 0°"]
    assert not [heading for heading in found if heading.startswith("Against angle")]


def test_sweep_is_shown_at_its_best_match():
    deck = "CE\nGW 1 11 0 0 -0.24 0 0 0.24 0.001\nGE 0\nEX 0 1 6 0 1\n"
    path = solved(deck + "FR 0 7 0 0 250 50\nRP 0 37 1 1000 0 0 5 0\nEN\n")
    page = necpol.datasheet(path, title=False)
    assert table(page)["Frequency"] == "300 MHz"  # where it is half a wave long
    assert "the best match to 50 Ω" in notes(page)
    assert not any(".out" in text.get_text() for text in page.texts[:-1])
