"""A sheet is read as its CSV would be."""

import datetime
import gzip
import io
import sys
import types

import numpy as np
import openpyxl
import pytest
from numpy.testing import assert_allclose
from support.csv_tables import TABLES

import mpl_necpol as necpol
from mpl_necpol.cli import main

HEADER = ["Theta", "Gain (dBi)"]


def cut(peak):
    return [HEADER, [0, peak], [30, 1.25]]


@pytest.fixture
def workbook(tmp_path):
    def write(sheets):
        book = openpyxl.Workbook()
        book.remove(book.active)
        for name, rows in sheets.items():
            sheet = book.create_sheet(name)
            for row in rows:
                sheet.append(row)
        book.save(tmp_path / "a.xlsx")
        return tmp_path / "a.xlsx"

    return write


@pytest.mark.parametrize("format", [None, "csv"])
def test_workbook_is_read_from_a_path_or_a_stream(format):
    path = TABLES / "workbook.xlsx"
    for source in (path, io.BytesIO(gzip.compress(path.read_bytes()))):
        peak = necpol.read(source, format=format)[0].peak()
        assert (peak.phi, peak.gain(), peak.gain_type) == (90, 5, "gain")


def test_sheet_as_people_lay_it_out(workbook):
    rows = [
        [],
        [None, "Frequency: 2.4 GHz", "Date", datetime.date(2026, 5, 1)],
        [],
        [None, "Theta\n(deg)", "Gain\n(dBi)", "Note"],
        [None, 0, 0.1 + 0.2, 'a 6" mast,\nwet'],
        [None, 10, "#NUM!"],
        [None, "20", "-1.5", True],
    ]
    (table,) = necpol.read(workbook({"Notes": [["Hello"]], "Cut": rows, "Empty": []}))
    assert table.frequency == 2.4e9
    assert_allclose([table.theta, table.gain()], [[0, 10, 20], [0.3, np.nan, -1.5]])
    with pytest.raises(necpol.ParseError, match=r"a\.xlsx, line 8: 'x'"):
        necpol.read(workbook({"Cut": [*rows, [None, 30, "x"]]}))


def test_solvers_report_in_a_sheet_goes_to_its_own_reader(workbook):
    header = ["Theta [deg]", "dB(GainRHCP) [] - Freq='2GHz' Phi='90deg' h='3mm'"]
    (table,) = necpol.read(workbook({"Report": [header, [0, 6], [10, 5]]}))
    assert (table.at(10, 90).gain("right"), table.parameters) == (5, {"h": 3})


def test_several_tables_need_the_sheet(workbook, capsys):
    path = workbook({"Left": cut(3), "2400": cut(4), "0": cut(5)})
    with pytest.raises(necpol.NecPolError, match=r"'Left', '2400'.*sheet='<name>'"):
        necpol.read(path)
    for sheet, peak in (("left", 3), (1, 4), (2400, 4), ("0", 5)):
        assert necpol.read(path, sheet=sheet)[0].gain()[0] == peak
    for sheet, cause in (("Right", "no sheet"), (0, "another's index")):
        with pytest.raises(necpol.NecPolError, match=cause):
            necpol.read(path, sheet=sheet)
    line = necpol.plot(path, reader_options={"sheet": "Left"}).lines[0]
    assert line.get_ydata()[0] == 3
    assert main(["info", str(path), "--reader-options", "sheet=2400"]) == 0
    assert "4.00 dBi" in capsys.readouterr().out


def test_plugin_gets_the_workbook_itself():
    def read(stream):
        yield necpol.Pattern(0, 0, total_db=0, metadata={"start": stream.read(2)})

    reader = types.SimpleNamespace(read=read)
    (table,) = necpol.read(TABLES / "workbook.xlsx", format=reader)
    assert table.metadata["start"] == b"PK"


def test_bad_workbook_is_refused(workbook, file_of):
    with pytest.raises(necpol.ParseError, match="no cell"):
        necpol.read(workbook({"Empty": []}))
    short = file_of(workbook({"Cut": cut(3)}).read_bytes()[:-200])
    with pytest.raises(necpol.ParseError, match="cannot be read"):
        necpol.read(short)
    with pytest.raises(necpol.UnknownFormatError, match=r"\.xls or \.ods"):
        necpol.read(file_of(b"\xd0\xcf\x11\xe0" + bytes(range(256)) * 9))


@pytest.mark.parametrize("cell", ["Z1000000", "XFD1048576"])
def test_stray_cell_far_away_is_refused(cell, workbook):
    book = openpyxl.load_workbook(path := workbook({"Cut": cut(3)}))
    book.active[cell] = 1
    book.save(path)
    with pytest.raises(necpol.ParseError, match="limit"):
        necpol.read(path)


def test_missing_extra_gives_the_command(monkeypatch):
    monkeypatch.setitem(sys.modules, "python_calamine", None)
    with pytest.raises(necpol.NecPolError, match="pip install python-calamine"):
        necpol.read(TABLES / "workbook.xlsx")
