"""Fields printed as NEC-4 or nec2c would print them, with no help from the package."""

import math

import numpy as np

from . import fields

LAYOUTS = ("fortran", "c")
_ROW = {
    "fortran": "%8.2f%9.2f%11.2f%8.2f%8.2f%11.5f%9.2f  %-6s%15.5E%9.2f%15.5E%9.2f",
    "c": "%8.2f%10.2f%10.2f%9.2f%9.2f%12.4f%10.2f %-6s%12.4E%10.2f%12.4E%10.2f",
}
HEADER = [
    "  - - ANGLES - -          - POWER GAINS -        - - - POLARIZATION - - -"
    "    - - - E(THETA) - - -    - - - E(PHI) - - -",
    "  THETA     PHI        VERT.   HOR.    TOTAL      AXIAL     TILT   SENSE"
    "     MAGNITUDE    PHASE      MAGNITUDE    PHASE ",
    " DEGREES  DEGREES       DB      DB      DB        RATIO     DEG."
    "               VOLTS     DEGREES       VOLTS     DEGREES",
]


def _db(power):
    return 10 * math.log10(power) if power > 1e-20 else -999.99


def row(theta, phi, e_theta, e_phi, layout="fortran"):
    first, second = abs(e_theta) ** 2, abs(e_phi) ** 2
    product = e_theta * e_phi.conjugate()
    ratio, tilt, sense = 0, 0, ""
    if first + second > 1e-20:
        # Eθ leading Eφ turns the field from θ̂ to φ̂: right-hand, seen from behind.
        sine = max(-1, min(1, 2 * product.imag / (first + second)))
        ratio = abs(math.tan(math.asin(sine) / 2))
        tilt = math.degrees(math.atan2(2 * product.real, first - second)) / 2
        sense = "LINEAR" if ratio < 1e-5 else "RIGHT" if sine > 0 else "LEFT"
    polar = [
        x
        for e in (e_theta, e_phi)
        for x in (abs(e), math.degrees(math.atan2(e.imag, e.real)))
    ]
    gains = (_db(first), _db(second), _db(first + second))
    return _ROW[layout] % (theta, phi, *gains, ratio, tilt, sense, *polar)


def rows(
    field=fields.lopsided, theta=range(0, 181, 30), phi=(0, 90, 180), layout="fortran"
):
    theta, phi = (angles.ravel() for angles in np.meshgrid(theta, phi))
    samples = zip(theta, phi, *field(theta, phi), strict=True)
    return [row(t, p, complex(a), complex(b), layout) for t, p, a, b in samples]


def opening(comment="A test antenna"):
    return [
        "1",
        "          *  NUMERICAL ELECTROMAGNETICS CODE (NEC-4.2)  *",
        "",
        f"          {comment}",
        "",
        "          - - - STRUCTURE SPECIFICATION - - -",
        "",
    ]


def conditions(megahertz=435.0, ground="FREE SPACE"):
    return [
        "          - - - - - - FREQUENCY - - - - - -",
        f"             FREQUENCY={megahertz:11.4E} MHZ",
        "          - - - ANTENNA ENVIRONMENT - - -",
        f"                    {ground}",
        "   NO.   NO. " + "   REAL   IMAG." * 4 + "  (WATTS)",
        "     1     6 1.00000E+00 0.00000E+00 1.00000E-02 5.00000E-03 8.00000E+01"
        "-4.00000E+01 1.00000E-02 5.00000E-03 5.00000E-03",
        "",
        "                    EFFICIENCY    =  97.50 PERCENT",
        "",
    ]


def table(lines):
    return ["          - - - RADIATION PATTERNS - - -", "", *HEADER, *lines, ""]


def report(*tables, comment="A test antenna", ground="FREE SPACE"):
    """Return a whole file. Its tables are at 435 MHz, 436 MHz and so on."""
    lines = opening(comment)
    for index, one in enumerate(tables or [rows()]):
        lines += conditions(435.0 + index, ground) + table(one)
    return "\n".join([*lines, " RUN TIME =     0.010", ""]).encode()


def printed_rows(data):
    """Return the words of each pattern row in a file, with SENSE always present."""
    found, inside = [], False
    for line in data.replace(b",", b" ").splitlines():
        words = line.decode("latin-1").split()
        if inside and len(words) in (11, 12) and words[0][-1].isdigit():
            found.append(words if len(words) == 12 else [*words[:7], "", *words[7:]])
        else:
            inside = words[:3] == ["DEGREES", "DEGREES", "DB"] and "RATIO" in words
    return found
