"""The unit of each column: from its heading, an option or a title, never by chance."""

import re

from ...errors import ParseError, no_such
from ...model.frequency import HERTZ
from . import advice, statements, words
from .cells import called
from .columns import Plan
from .headings import ANGLES, Column

LINEAR_ADVICE = (
    f"For a ratio of powers, such as a gain, use {advice.option('level', 'power')}; "
    "for a field or a voltage, level='field'; for dB, level='db'"
)
_SCALES = ("db", "power", "field")
_TITLE_SAYS_LINEAR = re.compile(
    r"(?:unit|scale|format|value|level|gain|magnitude|amplitude)s?\W{1,9}"
    r"(?:(?:are|is|in) ){0,2}lin(?:ear)?\b(?!\W*pol)"
    r"|\blin(?:ear)? ?(?:scale|unit|gain|mag|amp|power|value)|\bnot (?:in )?db"
)
_TITLE_SAYS_DB = re.compile(
    r"(?:\bunits?\W+|\bin |reference = 0(?:\.0*)? )(dbic?|dbd)\b"
)


def _choice(name: str, given: object, choices: tuple[str, ...]) -> str:
    if given is not None and str(given).lower() not in map(str.lower, choices):
        raise no_such(name, given, choices)
    return "" if given is None else str(given).lower()


def frequency_option(given: str | None) -> str:
    """Return the option `frequency_unit` as a key of `HERTZ`, or nothing."""
    return _choice("frequency_unit", given, ("Hz", "kHz", "MHz", "GHz", "THz"))


def no_frequency_unit(what: str, line: int) -> ParseError:
    """Return the error for a frequency that is a bare number."""
    return ParseError(
        f"{what} names no unit of frequency; give it (Hz, kHz, MHz or GHz), as in "
        + advice.option("frequency_unit", "MHz"),
        line,
    )


def with_options(
    plan: Plan, level: str | None, angle_unit: str | None, hertz: str
) -> Plan:
    """Return the plan with the units that the headings leave to options and titles."""
    scale = _choice("level", level, _SCALES)
    angle = _choice("angle_unit", angle_unit, ("deg", "rad"))
    titles = statements.plain("\n".join(plan.layout.titles))
    _check_agreement(plan, "level", scale, {c: c.scale for c in plan.having("level")})
    angles = {
        c: c.unit and ("rad" if c.unit in words.RADIANS else "deg")
        for c in plan.having(*ANGLES)
    }
    _check_agreement(plan, "angle_unit", angle, angles)
    said = set(_TITLE_SAYS_DB.findall(titles))

    def settled(column: Column) -> Column:
        if column.role == "frequency" and column.unit not in HERTZ:
            if not hertz:
                raise no_frequency_unit(called(column), plan.layout.line)
            return column._replace(unit=hertz)
        if column.role in ANGLES and not column.unit:
            return column._replace(unit=angle)
        if column.role != "level" or column.scale:
            return column
        if scale or column.is_field:
            return column._replace(scale=scale or "field")
        if column.unit or _TITLE_SAYS_LINEAR.search(titles):
            raise ParseError(
                f"{called(column)} seems not to be in dB. {LINEAR_ADVICE}",
                plan.layout.line,
            )
        if len(said) == 1 and not words.RELATIVE.intersection(column.words):
            return column._replace(unit=min(said), scale="db", gain_type="gain")
        return column

    return plan._replace(columns=[settled(column) for column in plan.columns])


def _check_agreement(plan: Plan, name: str, given: str, own: dict[Column, str]) -> None:
    """Refuse an option that every heading contradicts, rather than drop either."""
    if given and own and all(one and one != given for one in own.values()):
        unit = {"db": "dB", "power": "mW", "field": "V/m"}.get(given, given)
        names = {
            one.position: advice.as_level(one, unit)
            if name == "level"
            else f"{one.role} ({unit})"
            for one in own
        }
        raise plan.refusal(
            f"{name}={given!r} contradicts the unit of {called(next(iter(own)))}. "
            "Leave the option out; or, if the heading is wrong",
            names,
        )
