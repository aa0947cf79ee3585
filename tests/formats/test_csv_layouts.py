"""One random pattern, written in many layouts, reads back as itself."""

import io
import itertools

import numpy as np
import pytest
from numpy.testing import assert_allclose

import mpl_necpol as necpol

THETA, PHI, MEGAHERTZ = (10, 35, 60, 110), (0, 40, 130), (435, 1296)
PLACES = list(itertools.product(MEGAHERTZ, PHI, THETA))
PAIRS = [("V", "H"), ("Etheta", "Ephi"), ("RHCP", "LHCP"), ("Co", "Cross")]
FORMS = {
    "db": {
        "{} (dB)": lambda e: 20 * np.log10(abs(e)),
        "{} phase": lambda e: np.angle(e, True),
    },
    "field": {"{} mag (V/m)": abs, "{} phase (rad)": np.angle},
    "power": {
        "{} power (mW)": lambda e: abs(e) ** 2,
        "Phase {} [deg]": lambda e: np.angle(e, True),
    },
    "parts": {"re({})": np.real, "im({})": np.imag},
}


def parts(pair, e_theta, e_phi, phi):
    cos, sin = np.cos(np.radians(phi)), np.sin(np.radians(phi))
    if pair[0] == "RHCP":
        return (e_theta + 1j * e_phi) / 2**0.5, (e_theta - 1j * e_phi) / 2**0.5
    if pair[0] == "Co":
        return e_theta * cos - e_phi * sin, e_theta * sin + e_phi * cos
    return e_theta, e_phi


def records(fields, pick):
    """Return each direction's cells by heading, and the headings that place it."""
    pair, form, has_column = pick(PAIRS), FORMS[pick(list(FORMS))], pick([0, 0, 1])
    down, of_theta = pick(
        [("Theta", float), ("θ (rad)", np.radians), ("Elevation [°]", lambda t: 90 - t)]
    )
    found = []
    for (megahertz, phi, theta), field in zip(PLACES, fields, strict=True):
        place = {"Freq (MHz)": megahertz, "Phi": phi, down: of_theta(theta)}
        cells = [
            {key.format("" if has_column else name): of(e) for key, of in form.items()}
            | ({"Polarization": name} if has_column else {})
            for name, e in zip(pair, parts(pair, *field, phi), strict=True)
        ]
        found += [
            place | cell for cell in (cells if has_column else [cells[0] | cells[1]])
        ]
    return found, down


def arranged(found, down, pick, random):
    """Return blocks of rows under their titles; a key may move out of its column."""
    moved = {key: pick(["column", "heading", "title"]) for key in ("Freq (MHz)", "Phi")}
    spelt = {
        "Freq (MHz)": pick(["Freq={}MHz", "{} MHz"]),
        "Phi": pick(["Phi = {}°", "phi{}"]),
    }
    blocks = {}
    for record in found:
        title, suffix = (
            " ".join(spelt[k].format(record[k]) for k in moved if moved[k] == where)
            for where in ("title", "heading")
        )
        kept = [down, "Polarization", *(k for k in moved if moved[k] == "column")]
        place = {key: record[key] for key in kept if key in record}
        row = blocks.setdefault(title, {}).setdefault(tuple(place.values()), place)
        for key in record.keys() - {*kept, *moved}:
            row[f"{key} {suffix}".strip()] = record[key]
        if "Phi" in row:
            row["Phi"] = record["Phi"] + random.integers(-2, 3) / 100
    return {title: list(rows.values()) for title, rows in blocks.items()}


def written(blocks, pick, random):
    separator, mark = pick(
        [(",", "."), (";", ","), ("\t", ","), ("\t", "."), ("|", ".")]
    )
    quote, comment, header_again = pick(["", '"']), pick(["", "# "]), pick([0, 1])
    headings = list(random.permutation(sorted(next(iter(blocks.values()))[0])))

    def line(cells):
        texts = (
            c if isinstance(c, str) else f"{c:.10g}".replace(".", mark) for c in cells
        )
        return separator.join(quote + text + quote for text in texts)

    lines = pick([[], ["Chamber 2", ""]])
    for index, (title, rows) in enumerate(blocks.items()):
        lines += [comment + title] + [line(headings)] * (header_again or not index)
        lines += [
            line(rows[i][key] for key in headings)
            for i in random.permutation(len(rows))
        ]
    return pick(["\n", "\r\n"]).join(lines + pick([[], [""]]))


@pytest.mark.parametrize("seed", range(150))
def test_any_layout_reads_back_as_the_same_pattern(seed):
    random = np.random.default_rng(seed)

    def pick(choices):
        return choices[random.integers(len(choices))]

    fields = random.normal(size=(len(PLACES), 2, 2)) @ [1, 1j]
    blocks = arranged(*records(fields, pick), pick, random)
    text = written(blocks, pick, random)
    tables = necpol.read(io.BytesIO(text.encode()), format=pick([None, "csv"]))
    tables = {table.frequency / 1e6: table for table in tables}
    assert {key: len(table.theta) for key, table in tables.items()} == {
        435: 12,
        1296: 12,
    }
    for (megahertz, phi, theta), field in zip(PLACES, fields, strict=True):
        point = tables[megahertz].at(theta, phi)
        assert_allclose([point.e_theta, point.e_phi], field, atol=1e-6, err_msg=text)
