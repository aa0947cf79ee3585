"""Each command passes its options on, and writes what it should."""

import matplotlib.pyplot as plt
import pytest
from support import fields
from support.checks import assert_text_is_clear, labels, metric_rows
from support.decks import deck_text
from support.outside import nec2c

import mpl_necpol as necpol
from mpl_necpol.cli import commands, main

HELIX = str(necpol.sample("helix"))
SPIRAL = str(necpol.sample("spiral-mode1"))


@pytest.fixture(autouse=True)
def _in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def figures(monkeypatch):
    """Return a list that is given each figure as the command closes it."""
    caught, close = [], plt.close
    monkeypatch.setattr(
        plt, "close", lambda figure: caught.append(figure) or close(figure)
    )
    return caught


def test_demo_is_the_papers_four_figures(figures, tmp_path):
    assert main(["demo", "-o", "demo.png"]) == 0
    assert (tmp_path / "demo.png").read_bytes().startswith(b"\x89PNG")
    axes = figures[0].axes
    assert [labels(ax.lines) for ax in axes] == [["Eθ", "Eφ"], ["LHCP", "RHCP"]] * 2
    assert [line.get_linestyle() for line in axes[1].lines] == ["--", "-"]
    peaks = [axes[index].lines[1].get_ydata().max() for index in (0, 1, 3)]
    assert peaks == pytest.approx([5.91, 8.92, 3.97], abs=0.006)
    assert_text_is_clear(commands._papers_figures())


def test_options_reach_the_plot(figures, tmp_path):
    options = "--basis right --phi 0,90 --frequency 1296MHz --scale arrl --normalize"
    assert (
        main(
            [
                "plot",
                HELIX,
                *options.split(),
                "--metrics",
                "--style",
                "ieee",
                "-o",
                "a.pdf",
            ]
        )
        == 0
    )
    (ax,) = figures[0].axes
    assert labels(ax.lines)[:2] == ["φ = 0°", "φ = 90°"]
    assert (ax.get_rscale(), ax.get_rmax(), figures[0].get_figwidth()) == (
        "arrl",
        0,
        3.5,
    )
    assert (tmp_path / "a.pdf").read_bytes().startswith(b"%PDF")


@pytest.mark.parametrize(
    ("options", "projection"),
    [
        ("--view cartesian --quantity axial_ratio --theta 30", "rectilinear"),
        ("--view sweep --theta 0 --phi 0", "rectilinear"),
        ("--view sweep --quantity beamwidth --phi peak", "rectilinear"),
        ("--view sky --ellipses --hemisphere lower", "necpol-sky"),
        ("--view 3d --color-by handedness", "3d"),
        ("--view 3d --wires", "3d"),
        ("--view wires", "3d"),
        ("--view map --projection mollweide --levels -10,0", "mollweide"),
    ],
)
def test_each_view_is_drawn(options, projection, figures):
    assert main(["plot", SPIRAL, *options.split(), "-o", "a.svg"]) == 0
    assert figures[0].axes[0].name == projection


def test_without_a_display_a_png_is_written_and_nothing_overwritten(tmp_path, capsys):
    (tmp_path / "spiral-mode1.png").write_text("mine")
    assert main(["plot", SPIRAL]) == 0
    assert "spiral-mode1-2.png" in capsys.readouterr().out
    assert (tmp_path / "spiral-mode1.png").read_text() == "mine"


def test_convert_and_export_write_what_reads_back():
    assert main(["convert", HELIX, "-o", "a.out", "--convention", "ieee"]) == 0
    assert main(["export", "a.out", "-o", "a.csv", "--frequency", "1296 MHz"]) == 0
    assert necpol.read("a.csv")[0].peak("right").gain("right") == pytest.approx(
        11.02, abs=0.02
    )


def test_new_selections_reach_the_plot(figures):
    options = "--frequency 1296MHz --boresight -z --elevation 32 --interpolate --case 0"
    assert (
        main(
            ["plot", HELIX, *options.split(), "--as-type", "directivity", "-o", "a.png"]
        )
        == 0
    )
    title = figures[0].axes[0].get_title()
    assert all(part in title for part in ("Directivity", "elevation 32°", "−z"))


@pytest.mark.parametrize(
    "given", [["--label", "1/2 λ,B"], ["--label", "1/2 λ", "--label", "B"]]
)
def test_label_names_the_files(given, figures):
    assert main(["plot", SPIRAL, SPIRAL, *given, "-o", "a.png"]) == 0
    assert labels(figures[0].axes[0].lines) == ["1/2 λ", "B"]


@pytest.mark.parametrize(
    ("options", "count"),
    [
        ("--view coverage --within 60 --polarization 3,right,worst", 1),
        ("--view sweep --quantity gain,front_to_back", 2),
        ("--view difference", 2),
    ],
)
def test_views_of_answers_are_drawn(options, count, figures):
    files = [SPIRAL] * (2 if "difference" in options else 1)
    assert main(["plot", *files, *options.split(), "-o", "a.png"]) == 0
    assert len(figures[0].axes) == count


@pytest.fixture
def deck(tmp_path):
    nec2c()
    (tmp_path / "-my yagi.nec").write_text(deck_text("impedance-only"))
    return "./-my yagi.nec"


def test_deck_goes_to_a_figure_and_says_so(deck, figures, capsys, tmp_path):
    options = "--view sweep --quantity gain,front_to_back,swr --sphere 10 --label Mine"
    assert main(["plot", deck, *options.split(), "-o", "a.png"]) == 0
    assert capsys.readouterr().err == f"necpol: note: solving {deck} with nec2c\n"
    gain, _, swr = figures[0].axes
    assert gain.get_title() == "Mine"
    assert swr.lines[0].get_ydata()[0] == pytest.approx(1.958, abs=0.001)
    assert len(list(tmp_path.iterdir())) == 2


def test_info_and_export_solve_a_deck_too(deck, capsys):
    assert main(["info", deck]) == 0
    assert "1.96" in capsys.readouterr().out
    assert main(["export", deck, "--sphere", "30", "--phases", "-o", "a.csv"]) == 0
    assert len(necpol.read("a.csv")) == 8
    assert main(["export", deck, "--sphere", "30", "-o", deck]) == 1
    assert main(["plot", SPIRAL, "--sphere", "5", "-o", "a.png"]) == 1


def test_export_puts_relative_levels_in_dbi_when_asked():
    necpol.export(fields.pattern(fields.z_dipole), "a.csv")
    assert (
        main(
            [
                "export",
                "a.csv",
                "--as-type",
                "directivity",
                "--to",
                "grasp",
                "-o",
                "a.cut",
            ]
        )
        == 0
    )
    assert necpol.read("a.cut")[0].peak().gain() == pytest.approx(1.761, abs=0.004)


def test_export_takes_the_lines_impedance_for_realized_gain():
    assert (
        main(["export", HELIX, "--as-type", "realized", "--z0", "130", "-o", "a.csv"])
        == 0
    )
    assert necpol.read("a.csv")[2].gain() == pytest.approx(
        fields.helix().as_realized(130).gain()
    )


def test_datasheet_is_a_view(figures):
    options = ["--view", "datasheet", "--size", "letter", "--title", "Mine"]
    assert main(["plot", SPIRAL, *options, "-o", "a.pdf"]) == 0
    assert tuple(figures[0].get_size_inches()) == (8.5, 11)
    assert "Mine" in [text.get_text() for text in figures[0].findobj(plt.Text)]


def test_row_and_col_make_panels(figures, tmp_path):
    chamber = str(fields.chamber(tmp_path / "chamber.csv"))
    options = (
        "--row phi --col frequency --phi 0,90 --basis circular --label Sim.,Meas. "
        "--frequency-tolerance 0.01 --no-title --no-letters --figsize 7.16,4.8 "
        "--style ieee -o a.pdf"
    )
    assert main(["plot", HELIX, chamber, *options.split()]) == 0
    (figure,) = figures
    assert (len(figure.axes), figure.get_suptitle()) == (6, "")
    assert figure.axes[3].get_title() == "φ = 90°, 1246 / 1247.246 MHz"
    assert [text.get_text() for text in figure.legends[0].texts] == [
        *("RHCP, Sim.", "LHCP, Sim.", "RHCP, Meas.", "LHCP, Meas.")
    ]
    assert tuple(figure.get_size_inches()) == (7.16, 4.8)


def test_panels_of_a_symbol_and_a_mask_that_fails_in_one(figures, tmp_path, capsys):
    nec2c()
    deck = "CE\nSY h=10\nGW 1 11 0 -5 h 0 5 h .001\nGE 0\nGN 1\n"
    (tmp_path / "a.nec").write_text(deck + "EX 0 1 6 0 1\nFR 0 1 0 0 14\nEN\n")
    (tmp_path / "m.csv").write_text("angle,lower\n-5,0\n5,0\n")
    options = "a.nec --sphere 5 --set h=5,10.7 --col h --phi 0 --mask m.csv -o a.png"
    # Half a wave up, a dipole has a null overhead.
    assert main(["plot", *options.split()]) == 3
    assert [ax.get_title() for ax in figures[0].axes] == ["(a) h = 5", "(b) h = 10.7"]
    assert "the mask fails" in capsys.readouterr().err


def test_finishing_options(figures):
    options = "--basis circular --no-legend --metric peak,xpd --title Mine -o a.png"
    assert main(["plot", SPIRAL, *options.split()]) == 0
    options = "--view sweep --x-unit GHz --no-title -o a.png"
    assert main(["plot", HELIX, *options.split()]) == 0
    cut, sweep = (figure.axes[0] for figure in figures)
    assert (cut.get_title(), cut.get_legend()) == ("Mine", None)
    assert list(metric_rows(cut)["RHCP"]) == ["● Peak", "XPD"]
    assert (sweep.get_title(), sweep.get_xlabel()) == ("", "Frequency (GHz)")


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--view 3d --row phi", "--row does not apply to --view 3d"),
        ("--view datasheet --no-legend", "--no-legend does not apply"),
        ("--figsize 7", "a width and a height"),
        ("--figsize 900,900", "1 to 50 inches"),
    ],
)
def test_finishing_option_that_cannot_hold_is_refused(options, cause, capsys):
    with pytest.raises(SystemExit, match=r"[12]"):
        raise SystemExit(main(["plot", SPIRAL, *options.split(), "-o", "a.png"]))
    assert cause in capsys.readouterr().err
