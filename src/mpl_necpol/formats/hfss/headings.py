"""The header of an HFSS report: which columns are variables, and what each trace is."""

import csv
import math
import re
from collections.abc import Collection, Sequence
from typing import NamedTuple

from ...errors import NoPatternError, ParseError, warn
from ...model.frequency import HERTZ, in_hertz
from ..io.rows import Lines
from ..io.text import normalized

FIELD, RATIO = "rE", "axial ratio"
SWEEPS = {"theta": "theta", "phi": "phi", "freq": "frequency", "frequency": "frequency"}
EXPORT_ADVICE = "plot dB(GainTotal) or rE against Theta or Phi, and export that"
MOST_TITLE_LINES = 30
_CELL_BETWEEN_BLANKS = re.compile(
    r'"[^"]*"|\S+(?: (?:\[[^\[\]]*\]|-(?= )|[\w$]+=\S+))*'
)
# Export Fields puts two numbers into one cell.
_PAIRED = re.compile(r"(\w+) ?\((?:(mag) ang|re\w* im\w*)\w*\)", re.I)
_QUANTITIES = {
    "gain": "gain",
    "realizedgain": "realized",
    "dir": "directivity",
    "re": FIELD,
}
_COMPONENTS = {
    **{name: name for name in ("total", "theta", "phi", "x", "y", "z")},
    **{"rhcp": "right", "lhcp": "left", "l3x": "co", "l3y": "cross", "": "total"},
}
# The functions of a quantity that can be undone.
_LINEAR = ("", "mag", "abs", "normalize")
# What each logarithm is multiplied by. dB() takes whichever suits its quantity.
LOGARITHMS = {"db": None, "db10": 10, "db20": 20, "10*log10": 10, "20*log10": 20}
LOGARITHMS |= {"db10normalize": 10, "db20normalize": 20, "db normalize": None}
RADIANS = ("ang_rad", "cang_rad", "arg")
# Without a unit, these two often hold radians in spite of their names.
DEGREES_OR_RADIANS = ("ang_deg", "cang_deg")
PHASES = ("ang_deg_val", "cang_deg_val", *RADIANS, *DEGREES_OR_RADIANS)
_NAME = rf"({'|'.join(_QUANTITIES)})({'|'.join(_COMPONENTS)})"
_TRACE = re.compile(rf"((?:[\w*]+\()*){_NAME}\)*(?:_\d+)?", re.I)
_RATIO = re.compile(r"(?:(db|db20|mag|abs)\()?axialratiovalue\)?(?:_\d+)?")
_HEADING = re.compile(r"([^\[\]]*)(?:\[([^\[\]]*)\](?:_\d+)?)?")
_UNIT_IN_PARENTHESES = re.compile(r"(theta|phi|freq|frequency) ?\((\w+)\)", re.I)
_SETTING = re.compile(r"(?<![\w$])([\w$]+)=(?:'([^']*)'|([^\s,']+(?:,\d\S*)?))")
_VALUE = re.compile(r"([-+]?[\d.,]+(?:e[-+]?\d+)?) ?([a-z]*)")
# A quantity inside a function, or bare as only HFSS spells it.
_HFSS_QUANTITY = re.compile(
    rf"(?i:\({_NAME[:-2]})\)|\((?:peak)?{_NAME}\) ?\[\]|staticrcs|\(axialratiovalue\)"
    r"|axialratiovalue ?\[\]"
    r"|\bre(?:theta|phi) ?\(\w+ \w+\))| - .{0,200}Freq='"
)
_BARE_QUANTITY = re.compile(
    rf"\b(?:(?i:realizedgain|gain|dir)|rE)(?i:{'|'.join(_COMPONENTS)[:-1]})\b"
)
_FAR_FIELD = re.compile(r"\((?:realizedgain|gain|dir|re)[a-z3]", re.I)
_SCATTERING = re.compile(r"IWave(?:Theta|Phi)|staticRCS", re.I)
_VARIABLE = re.compile(r"(?i)\b(?:(?:IWave)?(?:theta|phi)|freq|azimuth|elevation)\b")
_SWEEP = re.compile(r"(?i)\b(?:theta|phi|freq) ?[\[(](?:deg|rad|[kmgt]?hz)[\])]")


class Header(NamedTuple):
    """A heading for each number in a row, and the separator (None for blanks).

    `paired` are the positions of the cells that hold two numbers.
    """

    headings: list[str]
    separator: str | None
    line: int
    paired: Collection[int]

    @property
    def variation(self) -> list[int]:
        """The position of Export Fields' column of variables, if there is one."""
        names = enumerate(self.headings)
        return [position for position, name in names if name.lower() == "variation"]


class Heading(NamedTuple):
    """A heading's text, and its parts: ``name [unit] - Name='value' …``."""

    text: str
    name: str
    unit: str | None
    settings: dict[str, str]

    @property
    def is_variable(self) -> bool:
        return bool(re.fullmatch(r"[\w$]+", self.name)) and not self.settings

    @property
    def role(self) -> str:
        """The variable's name, with "theta", "phi" and "frequency" spelt that way."""
        return SWEEPS.get(self.name.lower(), self.name)


class Quantity(NamedTuple):
    """What a trace holds: `function` of a `component` of a gain type, or of r·E."""

    kind: str
    component: str
    function: str


def is_header(line: str) -> bool:
    """Return whether a line names one of HFSS's far-field quantities, as HFSS does."""
    if not _VARIABLE.search(line):
        return False
    return bool(
        _HFSS_QUANTITY.search(line)
        or (_SWEEP.search(line) and _BARE_QUANTITY.search(line))
    )


def read_header(lines: Lines) -> Header:
    """Return the line of headings, past any title."""
    for _ in range(MOST_TITLE_LINES):
        if is_header(text := normalized(lines.next()).lstrip("# ")):
            unquoted = re.sub(r'"[^"]*"|\'[^\']*\'', "", text)
            separator = next((mark for mark in "\t;," if mark in unquoted), None)
            if len(cells := split_cells(text, separator, lines.number)) > 1:
                break
    else:
        raise ParseError(
            "no line has HFSS's headings, such as 'Theta [deg],dB(GainTotal) []'; "
            "read another table with format='csv'"
        )
    while len(cells) > 1 and not cells[-1]:
        cells.pop()
    angle = "ang_rad" if "(rad)" in text.lower() else "ang_deg"
    headings: list[str] = []
    paired = []
    for position, cell in enumerate(cells):
        if match := _PAIRED.fullmatch(cell):
            parts = ("mag", angle) if match[2] else ("re", "im")
            headings += [f"{part}({match[1]})" for part in parts]
            paired.append(position)
        else:
            headings.append(cell)
    return Header(headings, separator, lines.number, paired)


def split_cells(text: str, separator: str | None, line: int) -> list[str]:
    """Return the cells of a line, without their quotes."""
    if separator is None:
        return [cell.strip('"') for cell in _CELL_BETWEEN_BLANKS.findall(text)]
    try:
        cells = next(csv.reader([text], delimiter=separator, skipinitialspace=True))
    except csv.Error as error:
        raise ParseError(f"{error}. Mend the file, or export it again", line) from None
    return [cell.strip() for cell in cells]


def _parse_heading(text: str) -> Heading:
    """Return the parts of a heading."""
    trace, _, rest = " ".join(text.split()).partition(" - ")
    if "=" not in rest:
        trace, rest = " ".join(text.split()), ""
    found = _UNIT_IN_PARENTHESES.fullmatch(trace) or _HEADING.fullmatch(trace)
    name, unit = found.groups() if found else (trace, None)
    return Heading(text, name.strip(), unit and unit.strip(), settings(rest))


def settings(text: str) -> dict[str, str]:
    """Return the ``Name='value'`` pairs. Other words name the solution."""
    pairs = {name: quoted or bare for name, quoted, bare in _SETTING.findall(text)}
    rest = " ".join(_SETTING.sub("", text).replace(",", " ").split())
    return pairs | ({"solution": rest} if rest else {})


def _quantity(heading: Heading) -> Quantity | None:
    """Return what a trace holds, or None if it is no level, phase or axial ratio."""
    if ratio := _RATIO.fullmatch(heading.name.replace(" ", "").lower()):
        return Quantity(RATIO, "total", ratio[1] or "")
    found = _TRACE.fullmatch(heading.name.replace(" ", ""))
    if not found or not (found[3] or (found[1] and heading.unit == "")):
        return None
    functions = found[1].lower().split("(")[:-1]
    if len(functions) > 1 and functions[-1] in ("mag", "abs"):
        functions.pop()
    kind, component = _QUANTITIES[found[2].lower()], _COMPONENTS[found[3].lower()]
    function = " ".join(functions)
    of_field = (*PHASES, "re", "im") if kind == FIELD else ()
    is_known = function in (*_LINEAR, *LOGARITHMS, *of_field)
    return Quantity(kind, component, function) if is_known else None


def classify_columns(
    header: Header, name: str, gain_column: str | None, ignore: str | Collection[str]
) -> tuple[dict[int, Heading], dict[int, tuple[Heading, Quantity]]]:
    """Return the variables and the traces, by position."""
    parsed = list(map(_parse_heading, header.headings))
    if any(_SCATTERING.search(heading.text) for heading in parsed):
        raise NoPatternError(
            "this report holds a radar cross-section, not an antenna's gain; "
            f"{EXPORT_ADVICE}"
        )

    ignored = set(header.variation)
    for given in [ignore] if isinstance(ignore, str) else ignore:
        ignored |= _find_columns(parsed, "ignore", given, header.line)
    chosen = None
    if gain_column is not None:
        chosen = _find_columns(parsed, "gain_column", gain_column, header.line)

    variables, traces, others = {}, {}, []
    for position, heading in enumerate(parsed):
        if position in ignored or not heading.text:
            continue
        quantity = _quantity(heading)
        if chosen and position in chosen:
            traces[position] = heading, quantity or Quantity("relative", "total", "db")
        elif heading.is_variable and not quantity:
            variables[position] = heading
        elif quantity and not chosen:
            traces[position] = heading, quantity
        elif not chosen:
            others.append(heading)
    if not traces:
        raise NoPatternError(
            f"this report holds no pattern: {list_names(others or parsed)} is no level "
            f"in each direction; {EXPORT_ADVICE}. If a gain in dB was renamed, "
            "name it with the reader option gain_column='<heading>'"
        )
    if unread := [heading for heading in others if _FAR_FIELD.search(heading.name)]:
        warn(
            f"{name}: {list_names(unread)} is not understood, and is passed over; say "
            "so with the reader option "
            f"ignore={sorted({heading.name for heading in unread})!r}"
        )
    return variables, traces


def list_names(columns: Collection[Heading]) -> str:
    """Return the first few distinct names of some columns, for a message."""
    names = list(dict.fromkeys(repr(heading.name[:60]) for heading in columns))
    return ", ".join(names[:4]) + (", …" if len(names) > 4 else "")


def _find_columns(
    headings: Sequence[Heading], option: str, given: str, line: int
) -> set[int]:
    """Return the positions of the columns that an option names, wholly or by name."""
    wanted = " ".join(str(given).lower().split())
    if positions := {
        position
        for position, heading in enumerate(headings)
        if wanted in (" ".join(heading.text.lower().split()), heading.name.lower())
    }:
        return positions
    message = f"{option} names no column: {given!r} is not among {list_names(headings)}"
    raise ParseError(message, line)


def sweep_value(sweep: str, text: str, line: int) -> float:
    """Return ``2.4GHz`` and the like in Hz, or ``90deg`` in degrees."""
    units = HERTZ if sweep == "frequency" else {"deg": 1, "": 1, "rad": math.degrees(1)}
    found = _VALUE.fullmatch(text.strip().lower())
    try:
        if found and found[2] in units:
            value = float(found[1].replace(",", "."))
            if sweep == "frequency":
                return in_hertz(value, found[2])
            return round(value * units[found[2]], 6)
    except ValueError:
        pass
    raise ParseError(
        f"the {sweep} {text[:40]!r} is not a number with its unit. Mend the file, or "
        "export it again",
        line,
    )
