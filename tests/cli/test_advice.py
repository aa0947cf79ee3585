"""In a shell, advice is in flags, and typing them works."""

import ast
import re
import shlex
from pathlib import Path

import pytest

import mpl_necpol as necpol
from mpl_necpol.cli import main
from mpl_necpol.cli.advice import in_flags

HELIX = str(necpol.sample("helix"))


@pytest.mark.parametrize(
    ("keywords", "flags"),
    [
        ("Choose with table=, or case=0.", "Choose with --table, or --case 0."),
        ("as in boresight='+x', phi=[0, 90]", "as in --boresight +x, --phi 0,90"),
        ("name it with boresight=(90, -45.5)", "name it with --boresight 90,-45.5"),
        ("Pass interpolate=True for", "Pass --interpolate for"),
        ("as with frequency='435 MHz'", 'as with --frequency "435 MHz"'),
        ("use plot_map(projection='uv')", "use --view map --projection uv"),
        ("or solve(deck, sphere=5)", "or --sphere 5"),
        ("use replace(frequency=1e9)", "use replace(frequency=1e9) in Python"),
        (
            "Use the reader options theta=9 and phi=0. Or phi=0",
            "Use --reader-options theta=9 and --reader-options phi=0. Or --phi 0",
        ),
        ("give the writer option mhz=", 'give --writer-options "mhz=<value>"'),
        ("the column 'Gain phi=90' is, at θ = 0", None),
        ("/data/h phi=90.out: it is empty", None),
        ("angles='compass' fits", "--angles compass fits"),
        ("give it in solve(parameters=), or", "give it in --set NAME=VALUE, or"),
        ("of Polarization(axial_ratio=3.0, hand='right') and", None),
        ("write it as SY name=value", None),
    ],
)
def test_keywords_become_flags(keywords, flags):
    assert in_flags(keywords) == (flags or keywords)


def test_files_name_stays_as_it_is(file_of, capsys):
    assert main(["info", str(path := file_of("", "yagi phi=0 wet.out"))]) == 1
    assert f"error: {path}: the file is empty" in capsys.readouterr().err


def advice_in_the_source():
    for path in Path(necpol.__file__).parent.rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Constant) and isinstance(node.value, str):
                yield from re.findall(r"(?:reader|writer) options? (\w+)=", node.value)


def test_every_advised_option_exists():
    from importlib_metadata import entry_points

    from mpl_necpol.formats.io.reading import keywords

    known = {"sheet"}
    for group, function in (("readers", "read"), ("writers", "write")):
        for point in entry_points(group=f"mpl_necpol.{group}"):
            if own := getattr(point.load(), function, None):
                known.update(keywords(own))
    advised = set(advice_in_the_source())
    assert len(advised) > 15
    assert advised <= known


@pytest.mark.parametrize(
    ("command", "advice"),
    [
        (f"plot {HELIX} --frequency 1296MHz --phi 7", "--interpolate"),
        (f"plot {HELIX} --frequency 1300MHz", "--frequency-tolerance"),
        (f"plot {HELIX} --frequency 1296MHz --theta peak", "--phi"),
        ("plot port.s1p", "--view"),
    ],
)
@pytest.mark.filterwarnings("default")
def test_typing_the_flags_ends_the_complaint(
    command, advice, tmp_path, monkeypatch, capsys
):
    monkeypatch.chdir(tmp_path)
    Path("port.s1p").write_text("# MHz S RI R 50\n100 .1 0\n200 .2 0\n")
    words = [*shlex.split(command), "-o", "a.png"]
    main(words)
    message = capsys.readouterr().err
    flags = re.findall(r"(--interpolate|--[\w-]+ [\w.]*\w)", message)
    assert any(flag.startswith(advice) for flag in flags), message
    words = [word for word in words if word not in ("--theta", "peak")]
    assert main(words + " ".join(flags).split()) == 0
    assert not capsys.readouterr().err
