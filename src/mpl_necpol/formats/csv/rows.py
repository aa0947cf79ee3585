"""A table's data lines, as one array for each column in use."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any, BinaryIO, NamedTuple

import numpy as np

from ...errors import ParseError
from ...model.validation import GAIN_TYPES
from ..io.numbers import is_shortened
from ..io.text import Chunks, decoded, quoted, warn_cut_off
from .cells import Numbers, bad_cell
from .columns import ANGLES, Column
from .layout import Header, cells_of, is_filler

_WORDS = {
    "gain_type": {name: index for index, name in enumerate(GAIN_TYPES)},
    "over_ground": {"false": 0, "0": 0, "no": 0, "true": 1, "1": 1, "yes": 1},
}


class Text(NamedTuple):
    """Some lines, the number of the first, and whether the last has its end."""

    lines: list[str]
    first: int
    terminated: bool


def texts(stream: BinaryIO) -> Iterator[Text]:
    """Yield a stream's lines, a chunk at a time."""
    chunks = Chunks(stream)
    for data, end in chunks:
        lines = decoded(bytes(data[:end])).replace("\r\r\n", "\n").replace("\r\n", "\n")
        text = lines.replace("\r", "\n").removesuffix("\n").split("\n")
        yield Text(text, chunks.line, data[end - 1] in b"\r\n")
        chunks.line += len(text)


def batches(
    parts: Iterable[Text], header: Header, roles: dict[str, Column], name: str
) -> Iterator[dict[str, Any]]:
    """Yield the arrays of each chunk, by role; ``"line"`` holds the line numbers."""
    numbers = Numbers()
    width = 1 + max(i for i, heading in enumerate(header.headings) if heading)
    last_cells: list[str] = []
    for text in parts:
        rows, lines = [], []
        for line, content in enumerate(text.lines, text.first):
            if not content[:1].isdigit() and is_filler(content):
                continue
            cells = cells_of(content, header.separator)
            if not text.terminated and _is_cut(cells, width, last_cells):
                warn_cut_off(name, line)
            elif len(cells) < width or any(map(str.strip, cells[width:])):
                raise ParseError(
                    f"expected {width} cells, as in the header, but found "
                    f"{quoted(content.encode())}; mend or delete the row",
                    line,
                )
            elif cells[0].strip() != header.headings[0] or not _repeats(cells, header):
                rows.append(cells)
                lines.append(line)
        if rows:
            last_cells = [row[width - 1] for row in rows[-20:]]
            yield {"line": np.array(lines)} | {
                role: _values(role, column, rows, lines, numbers)
                for role, column in roles.items()
            }


def _repeats(cells: Sequence[str], header: Header) -> bool:
    """Return whether a line is the header again, as where two files were joined."""
    return [cell.strip() for cell in cells] == header.headings


def _is_cut(cells: Sequence[str], width: int, above: Sequence[str]) -> bool:
    if len(cells) != width:
        return len(cells) < width and any(one.isdigit() for one in cells[0][:3])
    # A few hand-typed rows may share their count of decimals by chance.
    return len(above) >= 10 and is_shortened(cells[-1], above)


def _values(
    role: str, column: Column, rows: list[list[str]], lines: list[int], numbers: Numbers
) -> Any:
    cells = [row[column.position] for row in rows]
    if role == "table":
        return np.array([cell.strip()[:64] for cell in cells])
    if role in _WORDS:
        codes = {
            cell: _WORDS[role].get(cell.strip().lower(), -1) for cell in set(cells)
        }
        values = np.array([codes[cell] for cell in cells])
        bad, expected = values < 0, " or ".join(_WORDS[role])
    else:
        values = numbers.parse(cells, lines, column)
        bad, expected = np.isinf(values), "a finite number"
        if role in ANGLES:
            bad, expected = ~np.isfinite(values), "an angle"
        elif role == "frequency":
            bad, expected = bad | (values <= 0), "a frequency"
        elif role.endswith(" gain"):
            bad = values > 3000
        elif role.endswith(" mag"):
            bad, expected = bad | (values < 0), "a magnitude; if it is in dB, say so"
    if bad.any():
        first = int(bad.argmax())
        raise bad_cell(cells[first], lines[first], column, expected)
    return values
