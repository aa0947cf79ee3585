"""The command's options for a NEC deck."""

import csv
import io
import json
import sys
from pathlib import Path

import matplotlib.pyplot as plt
import pytest
from support.decks import deck_text, stand_in
from support.outside import nec2c

import mpl_necpol as necpol
from mpl_necpol.cli import commands, main

DECK = (
    deck_text("no-rp")
    .replace("CE\n", "CE\nSY a=5.13, r=.001\n")
    .replace("5.13 0", "a 0")
)


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    nec2c()
    monkeypatch.chdir(tmp_path)
    Path("a.nec").write_text(DECK)


@pytest.mark.parametrize(
    ("words", "needs_pattern"),
    [
        ("plot a.nec -o a.png", True),
        ("plot a.nec --view datasheet -o a.png", True),
        ("plot a.nec --view sweep --quantity gain,swr -o a.png", True),
        ("export a.nec -o a.csv", True),
        ("plot a.nec --sphere 30 -o a.png", False),
        ("plot a.nec --view wires -o a.png", False),
        ("plot a.nec --view sweep --quantity swr -o a.png", False),
        ("export a.nec --to touchstone -o a.s1p", False),
        ("info a.nec", False),
    ],
)
def test_sphere_is_taken_where_a_pattern_is_needed(words, needs_pattern, capsys):
    assert main(words.split()) == 0
    assert ("so it gets --sphere 5" in capsys.readouterr().err) == needs_pattern


def test_decks_own_pattern_is_kept():
    Path("a.nec").write_text(DECK.replace("EN", "XQ 1\nEN"))
    assert main(["export", "a.nec", "-o", "a.csv"]) == 0
    assert len(necpol.read("a.csv")[0].theta) == 91


def test_each_combination_of_values_is_solved(capsys, monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(DECK.encode())))
    assert main(["info", "-", "--json", "--set", "a=5,17 ft", "--set", "r=1,2"]) == 0
    rows = json.loads(capsys.readouterr().out)
    values = [(round(row["parameter_a"], 4), row["parameter_r"]) for row in rows]
    assert values == [(5, 1), (5, 2), (5.1816, 1), (5.1816, 2)]
    assert rows[0]["impedance"]["imag"] < 0 < rows[2]["impedance"]["imag"]


def test_values_are_overlaid_under_their_names():
    words = "plot a.nec --set a=5,5.2 --label Dipole -o a.svg"
    with plt.rc_context({"svg.fonttype": "none"}):
        assert main(words.split()) == 0
    assert all(text in Path("a.svg").read_text() for text in (">a = 5<", ">a = 5.2<"))


def test_advice_is_in_flags_and_can_be_followed(tmp_path, capsys):
    words = ["info", "a.nec", "--solver", str(stand_in(tmp_path)), "--timeout", "60"]
    assert main(words) == 1
    assert "--engine nec2, --engine nec4 or --engine nec5" in capsys.readouterr().err
    assert main([*words, "--engine", "nec4", "--dialect", "4nec2"]) == 0
    assert capsys.readouterr().out.split()[-1] == "1.45"


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("export a.nec --set a=5,6 -o a.csv", "one value for each --set"),
        ("info a.nec --set b=1", "no symbol 'b'; it has a, r"),
        ("info a.out --dialect nec4", "--dialect is for a NEC deck"),
    ],
)
def test_option_that_cannot_be_followed(words, cause, capsys):
    assert main(words.split()) == 1
    assert cause in capsys.readouterr().err


def test_view_takes_the_same_options(tmp_path, monkeypatch):
    titles = []
    monkeypatch.setattr(commands, "_can_open_windows", lambda: True)
    monkeypatch.setattr(
        plt, "show", lambda: titles.append(plt.gcf().axes[0].get_title())
    )
    solver = ["--solver", str(stand_in(tmp_path)), "--engine", "nec2"]
    assert main(["view", "a.nec", "--set", "a=5", *solver]) == 0
    assert "a = 5" in titles[0]


def test_study_is_drawn_against_its_symbol(monkeypatch):
    drawn = []
    monkeypatch.setattr(plt, "close", drawn.append)
    words = (
        "plot a.nec --set a=5,5.2,5.1 --view sweep --x a --frequency 14.2MHz -o a.png"
    )
    assert main(words.split()) == 0
    monkeypatch.undo()
    (line,) = drawn[0].axes[0].lines
    assert line.get_xdata().tolist() == [5, 5.1, 5.2]


def test_table_prints_the_rows_of_tabulate(capsys):
    Path("=a,b.nec").write_text(DECK)
    words = ["table", "=a,b.nec", "--set", "a=5,5.2", "--quantity", "s11,impedance"]
    assert main([*words, "--z0", "75"]) == 0
    printed = capsys.readouterr()
    rows = list(csv.DictReader(io.StringIO(printed.out)))
    runs = [necpol.solve(DECK, parameters={"a": a}) for a in (5, 5.2)]
    right = necpol.tabulate(runs, ["s11", "impedance"], z0=75)
    assert [list(row) for row in rows] == [list(row) for row in right]
    assert {row["name"] for row in rows} == {"'=a,b.nec"}
    for key in ("frequency_hz", "a", "s11", "impedance"):
        found = [complex(row[key]) for row in rows]
        assert found == pytest.approx([row[key] for row in right])
    assert "--sphere" not in printed.err


@pytest.mark.filterwarnings("always::mpl_necpol.NecPolWarning")
def test_advice_on_a_touchstone_file_is_in_flags_that_work(capsys):
    Path("a.s1p").write_text("# MHz S RI R 75\n1 .1 0\n2 .5 0\n")
    assert main(["table", "a.s1p"]) == 1
    assert "--view sweep --quantity s11 draws it" in capsys.readouterr().err
    assert main(["table", "a.s1p", "--quantity", "s11"]) == 0
    assert "say --z0 file; to confirm, --z0 50" in capsys.readouterr().err
    assert main(["table", "a.s1p", "--quantity", "s11", "--z0", "file"]) == 0
    assert capsys.readouterr().out.splitlines()[1] == "a.s1p,0,1000000,-20"
    words = "plot a.s1p --view sweep --quantity s11 --z0 50 -o a.png --limit -6"
    assert main(words.split()) == main([*words.split()[:-2], "--no-limit"]) == 0
