"""From a line of text to its numbers, and rows grouped by a key."""

import numpy as np
import pytest

from mpl_necpol.formats.io.rows import groups, parse_row


@pytest.mark.parametrize(
    "line",
    [
        "10 -2.5",
        "10,-2.5",
        "10, -2.5,,",
        "10;-2,5",
        "10\t-2,5",
        "10\xa0−2.5",
        '"10","-2.5"',
        '"10",-2.5',
        '10,"-2,5"',
        '"10,0",-2.5',
        '"10";"-2,5"',
        '"10,-2.5"',
    ],
)
def test_row_is_read_however_it_is_parted(line):
    assert parse_row(line.encode()) == [10, -2.5]


def test_comma_after_a_quoted_cell_is_no_decimal_point():
    assert parse_row('"10,5",3') == [10.5, 3]


def test_lone_comma_is_a_point_only_in_a_single_column():
    assert (parse_row("2,5", 1), parse_row("2,5", 2)) == ([2.5], [2, 5])


@pytest.mark.parametrize("line", ["10 dB", "10 nan", "1_0 2", "1 2.5.1"])
def test_anything_but_finite_numbers_is_no_row(line):
    assert parse_row(line) is None


def test_groups_keep_the_order_of_the_file():
    found = groups(np.array([9e8, 4e8, 9e8, 7e8, 4e8]))
    assert [rows.tolist() for rows in found] == [[0, 2], [1, 4], [3]]
