"""The reader of Touchstone files: each port's impedance against frequency.

scikit-rf parses them. It counts numbers, and would misread a damaged row or a wrong
suffix in silence, so it gets only rows that have been checked.
"""

import io
import math
import re
from collections.abc import Iterator
from typing import Any, BinaryIO, NamedTuple

import numpy as np

from ...errors import ParseError, missing_extra, warn
from ...model.frequency import in_hertz
from ...model.runs.run import Run
from ..io.rows import as_numbers, is_shortened
from ..io.text import decoded, quoted, stream_name, warn_cut_off

_SUFFIX = re.compile(r"(?i)\.[sz]\d+p$")
_START = re.compile(
    rb"(?i)(?:\s*![^\r\n]*+)*+\s*(?:\[version\]\s*2|#\s*[kmg]?hz\s+[syzgh]\s+(?:db|ma|ri)\b)"
)
# The words of the option line, in the order that scikit-rf needs. Each first is usual.
_OPTIONS = (("ghz", "hz", "khz", "mhz"), ("s", "z", "y", "g", "h"), ("ma", "db", "ri"))
_OHMS = re.compile(r"\br\s*(\d[-+.\de]*)")
_DECIMAL_COMMA = re.compile(rb"(?<=\d),(?=\d)")
# Two readings of one reflection differ by less.
_SAME = 0.05
_MOST_BYTES = 1 << 28
_AGAIN = "Mend the file, or save the sweep again"
_NO_PATTERN = (
    "a Touchstone file holds no pattern. load gives its Run, and "
    "plot_sweep(source, quantity='s11') draws it"
)


class _Row(NamedTuple):
    """The numbers of one frequency, and the line at which they begin."""

    line: int
    numbers: list[float]


def can_read(name: str, head: bytes) -> bool:
    """Return whether the file has Touchstone's first line, or its suffix."""
    # `export` writes CSV under any name.
    is_named = _SUFFIX.search(name) and not head.startswith(b"table,")
    return bool(is_named or _START.match(head))


def read_runs(stream: BinaryIO) -> Iterator[Run]:
    """Yield the one run. Each port's impedance is that with the others ended."""
    text, ports = _checked_text(stream)
    parsed = _parsed(text, ports)
    reflection, reference = np.diagonal(parsed.s, axis1=1, axis2=2), parsed.z0
    if not (np.isfinite(reflection).all() and (reference.real > 0).all()):
        raise ParseError(f"its numbers or its reference make no impedance. {_AGAIN}")
    # Instruments fill the ports that they have not measured with 0 or with 0 dB.
    is_unmeasured = (reflection == 0).all(axis=0) | (reflection == 1).all(axis=0)
    is_unmeasured &= ~is_unmeasured.all()
    reflection = np.where(reflection == 1, 1 - 1e-15, reflection)
    outgoing = reference.conj() if parsed.s_def == "power" else reference
    impedance = (outgoing + reference * reflection) / (1 - reflection)
    impedance[:, is_unmeasured] = complex(np.nan, np.nan)
    # The segments of a sweep may share their ends.
    band, rows = np.unique([in_hertz(f, "hz") for f in parsed.f], return_index=True)
    steps = np.abs(np.diff(reflection, axis=0))[np.diff(parsed.f) == 0]
    if (steps > _SAME).any():
        warn(
            f"{stream_name(stream)} has a frequency twice, with different values; the "
            "first is kept. Delete the row that is wrong"
        )
    yield Run(
        band,
        impedance=impedance[rows],
        reference=reference[rows],
        missing={"patterns": _NO_PATTERN},
    )


def _parsed(text: str, ports: int | None) -> Any:
    try:
        # Never skrf.Network(path), which first tries to unpickle the file.
        from skrf.io.touchstone import Touchstone
    except ImportError:
        raise missing_extra("a Touchstone file", "scikit-rf", "rf") from None
    file: Any = io.StringIO(text)
    file.name = f"file.s{ports}p" if ports else "file.ts"
    try:
        with np.errstate(all="ignore"):
            parsed = Touchstone(file)
    except Exception as error:  # of whatever kind its arithmetic meets
        raise ParseError(f"scikit-rf cannot read it ({error}). {_AGAIN}") from error
    if not ports and parsed.frequency_nb != len(parsed.f):
        raise ParseError(
            f"it has {len(parsed.f)} frequencies, and its [Number of Frequencies] is "
            f"{parsed.frequency_nb or 'missing'}. {_AGAIN}"
        )
    if not len(parsed.f) or np.shape(parsed.z0) != parsed.s.shape[:2]:
        raise ParseError(f"it lacks the rows, or the reference, of a port. {_AGAIN}")
    if parsed.parameter not in "sz" and ports:  # which scikit-rf scales as it does Z
        raise ParseError(
            f"its {parsed.parameter.upper()} parameters are not read; save S parameters"
        )
    return parsed


def _checked_text(stream: BinaryIO) -> tuple[str, int | None]:
    """Return the text in its plainest form and, for version 1, the count of ports."""
    if len(data := stream.read(_MOST_BYTES + 1)) > _MOST_BYTES:
        raise ParseError("it is past the limit of 256 MiB; save fewer frequencies")
    if not data.strip():
        raise ParseError("the file is empty; save the sweep again")
    lines = data.rstrip(b"\x1a").splitlines()
    codes = [line.partition(b"!")[0].strip() for line in lines]
    if not any(b"." in code for code in codes if code[:1] not in b"#["):
        codes = [_DECIMAL_COMMA.sub(b".", code) for code in codes]
    rows: list[_Row] = []
    for number, code in enumerate(codes, 1):
        if code.startswith(b"#"):
            codes[number - 1] = _option_line(code, number)
        elif code and not code.startswith(b"["):
            whole = code.rstrip(b"eE+-.") if number == len(codes) else code
            if (numbers := as_numbers(whole)) is None:
                raise _not_touchstone(code, number)
            # A frequency is followed by pairs, which may wrap.
            if not rows or len(numbers) % 2 or _is_full(rows):
                rows.append(_Row(number, []))
            rows[-1].numbers.extend(numbers)
    ports = None
    if not any(code.lower().startswith(b"[version]") for code in codes):
        ports = _count_ports(rows)
        if len(rows) > 1 and _is_cut_off(rows, codes, data):
            warn_cut_off(stream_name(stream), cut := rows.pop().line)
            del lines[cut - 1 :]
        _check_rows(rows)
        if not any(code.startswith(b"#") for code in codes):
            raise ParseError(
                "it has no option line, so its units are unknown. Put one above the "
                "rows: '# <Hz, MHz or GHz> S <RI, MA or DB> R <ohms>'"
            )
    # Whole comments stay, since HFSS has the reference in them.
    kept = (code or line for code, line in zip(codes, lines, strict=False))
    return decoded(b"\n".join(kept) + b"\n"), ports


def _is_full(rows: list[_Row]) -> bool:
    return len(rows) > 1 and len(rows[-1].numbers) >= len(rows[0].numbers)


def _option_line(code: bytes, line: int) -> bytes:
    text = decoded(code[1:]).lower().replace(",", ".")
    words, ohms = _OHMS.sub(" ", text).split(), _OHMS.findall(text)
    found = [[word for word in words if word in choices] for choices in _OPTIONS]
    if sum(map(bool, found)) != len(words) or len(ohms) > 1:
        raise _not_touchstone(code, line)
    chosen = [(own or choices)[0] for own, choices in zip(found, _OPTIONS, strict=True)]
    return " ".join(["#", *chosen, "r", *(ohms or ["50"])]).encode()


def _not_touchstone(code: bytes, line: int) -> ParseError:
    return ParseError(
        f"this is not legal Touchstone: {quoted(code)} is neither a row of numbers nor "
        "an option line such as '# MHz S RI R 50'. Delete what is not, or save the "
        "sweep again",
        line,
    )


def _count_ports(rows: list[_Row]) -> int:
    if not rows:
        raise ParseError(f"it has no rows. {_AGAIN}")
    line, numbers = rows[0]
    ports = math.isqrt(len(numbers) // 2)
    if not ports or len(numbers) != 1 + 2 * ports**2:
        raise ParseError(
            f"{len(numbers)} numbers are no frequency with its matrix. {_AGAIN}",
            line,
        )
    return ports


def _is_cut_off(rows: list[_Row], codes: list[bytes], data: bytes) -> bool:
    if len(rows[-1].numbers) < len(rows[0].numbers):
        return True
    if data[-1:].isspace() or not codes[-1]:
        return False
    *earlier, last = (
        decoded(code.split()[-1]) for code in codes[rows[0].line :] if code
    )
    return not last[-1].isdigit() or is_shortened(last, earlier[-20:])


def _check_rows(rows: list[_Row]) -> None:
    for before, (line, numbers) in zip(rows[:1] + rows, rows, strict=False):
        if len(numbers) != len(before.numbers):
            raise ParseError(
                f"this frequency has {len(numbers)} numbers, and the one before has "
                f"{len(before.numbers)}. {_AGAIN}",
                line,
            )
        if numbers[0] < before.numbers[0]:
            raise ParseError(
                "the frequency falls here; save each sweep by itself, ascending",
                line,
            )
