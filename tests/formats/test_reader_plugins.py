import io
import types

import numpy as np
import pytest
from support import nec_text

import mpl_necpol as necpol
from mpl_necpol.testing import check_reader

TOY = """
from mpl_necpol import ParseError, Pattern

def can_read(name, head):
    return head.startswith(b"TOY")

def read(stream, *, shift=0):
    for number, line in enumerate(stream.read().splitlines()[1:], 2):
        try:
            hertz, level = map(float, line.split())
        except ValueError:
            raise ParseError("bad row", line=number) from None
        yield Pattern([0, 90], 0, total_db=[level + shift, 0], frequency=hertz)
"""
OWN_MSI = """
from mpl_necpol import Pattern

def can_read(name, head):
    return b"HORIZONTAL" in head

def read(stream):
    yield Pattern(90, [0, 180], total_db=[77, 0])
"""
DATA = "TOY\n1e9 3\n2e9 4\n"


@pytest.fixture
def install(tmp_path, monkeypatch, request):
    """Return a function that installs a plugin as pip would."""

    def install(name, code, group="readers"):
        module = f"{name}_{abs(hash(request.node.name))}"
        folder = tmp_path / name / f"{module}-1.dist-info"
        folder.mkdir(parents=True)
        (folder / "METADATA").write_text(f"Name: {module}\nVersion: 1\n")
        (folder / "entry_points.txt").write_text(
            f"[mpl_necpol.{group}]\n{name} = {module}\n"
        )
        (folder.parent / f"{module}.py").write_text(code)
        monkeypatch.syspath_prepend(folder.parent)

    return install


def test_built_in_formats_are_listed():
    built_in = {"nec", "feko", "grasp", "cst-ffs", "cst-txt", "hfss", "csv"}
    assert built_in <= set(necpol.available_formats())


def test_plugin_plots_with_options_and_a_frequency_it_knows_nothing_of(
    install, file_of, ax
):
    install("toy", TOY)
    (line,) = ax.plot(file_of(DATA), frequency="2 GHz", reader_options={"shift": 10})
    assert line.get_ydata()[0] == 14
    assert "toy" in necpol.available_formats()


def test_plugins_error_gets_the_path(install, file_of):
    install("toy", TOY)
    with pytest.raises(necpol.ParseError, match=r"antenna\.out, line 4: bad row"):
        necpol.read(file_of(DATA + "x\n"))


def test_plugin_is_asked_before_the_built_in_readers(install, file_of):
    install("zoo", TOY.replace('b"TOY"', 'b""'))
    with pytest.raises(necpol.ParseError, match="bad row"):
        necpol.read(file_of(nec_text.report()))
    assert len(necpol.read(file_of(nec_text.report()), format="nec")) == 1


@pytest.mark.parametrize(
    "code", ["import absent_module", TOY.replace("head.s", "1 / 0 or head.s")]
)
def test_broken_plugin_costs_one_warning(code, install, file_of):
    install("wreck", code)
    path = file_of(nec_text.report())
    with pytest.warns(necpol.NecPolWarning, match="'wreck'") as caught:
        tables = necpol.read(path) + necpol.read(path)
    assert (len(caught), len(tables)) == (1, 2)


def test_unknown_option_or_format_lists_the_known(file_of):
    path = file_of(nec_text.report())
    with pytest.raises(TypeError, match="no option 'colour'"):
        necpol.read(path, colour=1)
    with pytest.raises(necpol.UnknownFormatError, match="feko"):
        necpol.read(path, format="fekko")


@pytest.mark.parametrize(
    ("start", "name"),
    [
        ("REVNUM:,NSMA WG16.99.050\n", "NSMA"),
        ("Far field\nNSI2000 V4.1, Filename:a\n", "NSI2000"),
        ('"2""0""1"\r\nAzimuth Elevation 1e9\r\n', "DAMS"),
        ("stk.v.11.0\nSymmetricPattern\nPatternData\n", "STK"),
    ],
)
def test_unread_format_is_refused_by_name_until_a_plugin_reads_it(
    start, name, install, file_of
):
    with pytest.raises(necpol.UnknownFormatError, match=f"this is an? {name}"):
        necpol.read(path := file_of(start + "0 1\n10 2\n"))
    install(
        "zoo",
        TOY.replace('b"TOY"', 'b""')
        .replace("[1:]", "[-2:]")
        .replace("=hertz", "=None"),
    )
    assert len(necpol.read(path)) == 2


def test_plugin_wins_the_name_and_the_files_of_a_built_in_reader(install, file_of):
    path = file_of(
        "NAME a\nGAIN 3 dBi\nHORIZONTAL 2\n0 0\n180 9\nVERTICAL 2\n0 0\n180 9\n"
    )
    assert necpol.read(path)[0].peak().gain() == 3
    install("msi", OWN_MSI)
    for options in ({}, {"format": "msi"}):
        assert necpol.read(path, **options)[0].peak().gain() == 77
    assert necpol.available_formats().count("msi") == 1


def test_columns_on_an_hfss_report_leads_to_the_reader_of_tables(file_of):
    path = file_of("Phi [deg],Theta [deg],dB(GainTotal) []\n0,0,6\n0,30,4\n")
    columns = ["phi", "theta", "RHCP (dBi)"]
    with pytest.raises(TypeError, match=r"no option 'columns'.*add format='csv'"):
        necpol.read(path, columns=columns)
    (table,) = necpol.read(path, columns=columns, format="csv")
    assert list(table.gain("right")) == [6, 4]


def reader_from(code):
    exec(code, (module := types.ModuleType("toy")).__dict__)
    return module


def test_check_reader_passes_a_good_reader(file_of):
    assert check_reader(reader_from(TOY), file_of(DATA)) is None


@pytest.mark.parametrize(
    ("old", "new", "fault"),
    [
        ("def can_read", "def could_read", "no can_read"),
        ('head.startswith(b"TOY")', "False", "does not claim"),
        ('head.startswith(b"TOY")', "True", "claims an empty file"),
        (
            'head.startswith(b"TOY")',
            'head.decode().startswith("TOY")',
            "UnicodeDecodeError",
        ),
        ("stream.read()", "(stream.seek(0) or stream.read())", "cannot seek"),
        ("stream.read()", "(stream.read() + (stream.close() or b''))", "closed"),
        ("yield Pattern", "yield (lambda *a, **k: k)", "not a Pattern"),
        ("[1:], 2", "[9:], 2", "no table"),
        ("except ValueError", "except KeyError", "raise ParseError"),
        ("frequency=hertz", "metadata={'a': lambda: 0}", "pickling"),
        ("level + shift", "__import__('random').random()", "second read"),
        (
            "shift=0):\n",
            "shift=0, wanted=None):\n    if wanted: return\n",
            "wanted accepts",
        ),
    ],
)
def test_check_reader_fails_a_bad_reader(old, new, fault, file_of):
    with pytest.raises(AssertionError, match=fault):
        check_reader(reader_from(TOY.replace(old, new)), file_of(DATA))


@pytest.mark.parametrize("line", ["mine = my-reader", "mine ="])
def test_malformed_entry_point_costs_one_warning(line, tmp_path, monkeypatch, file_of):
    (folder := tmp_path / "site" / "mine-1.dist-info").mkdir(parents=True)
    (folder / "METADATA").write_text("Name: mine\nVersion: 1\n")
    (folder / "entry_points.txt").write_text(f"[mpl_necpol.readers]\n{line}\n")
    monkeypatch.syspath_prepend(folder.parent)
    with pytest.warns(necpol.NecPolWarning, match="'mine'.*passed over") as caught:
        tables = [necpol.read(file_of(nec_text.report())) for _ in range(2)]
    assert (len(caught), len(tables[1])) == (1, 1)


RUNS = """
from mpl_necpol import ParseError, Pattern, Run

def can_read(name, head):
    return head.startswith(b"TOY")

def read_runs(stream, *, ohms=50):
    for number, line in enumerate(stream.read().splitlines()[1:], 2):
        try:
            hertz, level = map(float, line.split())
        except ValueError:
            raise ParseError("bad row", line=number) from None
        table = Pattern([0, 90], 0, total_db=[level, 0], frequency=hertz)
        yield Run([hertz], patterns=[table], impedance=[ohms], parameters={"n": number})
"""


def test_plugin_may_give_runs_alone_which_become_its_cases(install, file_of, ax):
    install("toy", RUNS)
    path = file_of(DATA)
    run = necpol.load(path, case=1, reader_options={"ohms": 100})
    assert (run.name, run.swr()[0, 0]) == (str(path), pytest.approx(2))
    assert [(t.case, t.parameters["n"]) for t in necpol.read(path)] == [(0, 2), (1, 3)]
    assert necpol.read(path, frequency=2e9)[0].name == str(path)
    assert ax.plot(path, case=1)[0].get_ydata()[0] == 4
    with pytest.raises(TypeError, match="no option 'shift'; it has ohms"):
        necpol.load(path, reader_options={"shift": 1})
    with pytest.raises(necpol.ParseError, match=r"antenna\.out, line 4: bad row"):
        necpol.load(file_of(DATA + "x\n"))


def test_runs_are_checked_as_patterns_are(install, file_of):
    exec(RUNS, vars(reader := types.ModuleType("toy")))
    check_reader(reader, file_of(DATA))
    exec(TOY.replace("def read(", "def read_runs("), vars(reader))
    with pytest.raises(AssertionError, match="read_runs gave a Pattern, not a Run"):
        check_reader(reader, file_of(DATA))
    install("toy", TOY.replace("def read(", "def read_runs("))
    with pytest.raises(TypeError, match="the toy reader gave a Pattern, not a Run"):
        necpol.load(file_of(DATA))


@pytest.mark.parametrize("code", [TOY, RUNS], ids=["read", "read_runs"])
def test_reader_is_tried_before_it_is_packaged(code, file_of, ax):
    path, reader = file_of(DATA), reader_from(code)
    assert [t.gain()[0] for t in necpol.read(path, format=reader)] == [3, 4]
    assert necpol.load(path, format=reader, case=0).patterns[0].name == str(path)
    assert ax.plot(path, format=reader, table=1)[0].get_ydata()[0] == 4
    assert len(necpol.info(path, format=reader)) == 2


def test_object_needs_only_its_function_and_may_return_one_pattern(file_of):
    class Toy:
        def read(self, stream):
            return necpol.Pattern([0, 90], 0, total_db=[float(stream.read()), 0])

        def write(self, stream, patterns, *, unit):
            stream.write(f"{patterns[0].gain()[0]:g} {unit}".encode())

    necpol.export(
        file_of("7"), text := io.StringIO(), format=Toy(), to=Toy(), unit="dB"
    )
    assert text.getvalue() == "7 dB"
    with pytest.raises(necpol.UnknownFormatError, match="'read' is no reader"):
        necpol.read(file_of("7"), format=Toy().read)
    with pytest.raises(necpol.UnknownFormatError, match="a function write"):
        necpol.export(file_of("7"), text, to=reader_from(TOY))


@pytest.mark.parametrize("call", [necpol.read, necpol.load, necpol.info, necpol.plot])
@pytest.mark.parametrize(
    ("statement", "kind"),
    [
        ('raise ParseError("bad row", line=number)', necpol.ParseError),
        ("raise", ValueError),
        ("{}[number]", KeyError),
        ("assert False", AssertionError),
        (r"b'\xff'.decode()", UnicodeDecodeError),
        ("return", necpol.NoPatternError),
    ],
)
def test_plugins_error_keeps_its_class_and_names_the_reader(
    call, statement, kind, install, file_of
):
    old = 'raise ParseError("bad row", line=number) from None'
    install("toy", TOY.replace(old, statement))
    with pytest.raises(kind, match=r"The reader 'toy'.*format='<reader>'") as caught:
        call(file_of("TOY\nx\n"))
    assert caught.match("antenna.out")


def test_plugin_that_fails_on_a_built_in_format_names_its_reader(install, file_of):
    install("zoo", TOY.replace('b"TOY"', 'b""'))
    path = file_of(nec_text.report())
    with pytest.raises(necpol.ParseError, match=r"'zoo'.*with format='nec'$"):
        necpol.read(path)
    install("nec", TOY.replace('b"TOY"', 'b""'))
    with pytest.raises(necpol.ParseError, match=r"'nec' claims.*uninstall"):
        necpol.read(path)


def test_plugin_says_that_its_ripple_is_real_and_its_angles_are_bearings(file_of):
    phi = np.arange(360)
    ripple = 10 * np.cos(np.radians(phi)) + np.random.default_rng(0).normal(0, 0.5, 360)
    table = necpol.Pattern(90, phi, total_db=ripple)
    plain = types.SimpleNamespace(read=lambda stream: [table])
    marked = types.SimpleNamespace(**vars(plain), from_solver=True, holds_bearings=True)
    (noisy,), (solved,) = (necpol.read(file_of("x"), format=r) for r in (plain, marked))
    assert noisy.cut().metrics().noise > solved.cut().metrics().noise == 0
    for one, bearing in ((noisy, 90), (solved, 0)):
        line = necpol.plot_cartesian(one, angles="compass").lines[0]
        assert (
            line.get_xdata()[list(line.get_ydata()).index(ripple[0])] % 360 == bearing
        )


def test_plugins_survey_spares_the_tables_that_are_not_drawn(file_of, monkeypatch):
    monkeypatch.setattr("mpl_necpol.selection.tables._SURVEY_BYTES", 0)
    parsed = []

    def read(stream, wanted=None):
        parsed.extend(filter(wanted, [1e9, 2e9, 3e9]))
        return [necpol.Pattern([0, 9], 0, total_db=0, frequency=f) for f in parsed]

    def survey(stream):
        return [(1e9, 0), (2e9, 0), (3e9, 0)]

    reader = types.SimpleNamespace(read=read, survey=survey)
    with pytest.warns(necpol.NecPolWarning, match="the middle one"):
        necpol.plot(file_of("x"), format=reader)
    assert parsed == [2e9]
