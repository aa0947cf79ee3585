"""Small tables for the CSV reader's tests."""

import io

import mpl_necpol as necpol
from support.outside import DATA

TABLES = DATA / "tables"
ROWS = "\n0,7\n30,4\n60,-1\n"
LINEAR = "\n0,10\n30,1\n60,0.1\n"
TWO = "\n0,7,1\n30,4,-2\n60,-1,-9\n"


def read(source, **options):
    """Return the tables of a file in tests/data/tables, or of some text."""
    source = io.StringIO(source) if "\n" in source else TABLES / source
    return necpol.read(source, format="csv", **options)


def only_table(source, **options):
    (table,) = read(source, **options)
    return table
