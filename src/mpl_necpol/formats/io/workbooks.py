"""A workbook's sheet as the CSV that a spreadsheet would save of it."""

import csv
import io
import re
from collections.abc import Callable, Iterable
from typing import Any

from ...errors import NecPolError, ParseError, missing_extra
from .opening import HEAD_BYTES, Opened, stream_of

_WORKBOOK = re.compile(rb"(?s)PK\x03\x04.*(?:xl/work|xl/_rels|xl/theme|xl/styles)")
_LARGEST_BYTES = 1 << 28
_MOST_CELLS = 20_000_000


def is_workbook(head: bytes) -> bool:
    """Return whether a file's start is that of a zip file with Excel's parts."""
    return bool(_WORKBOOK.match(head))


def open_sheet(
    opened: Opened, sheet: object, is_table: Callable[[Opened], bool]
) -> Opened:
    """Return the sheet that is named, or else the only one that holds a table."""
    try:
        import python_calamine as calamine
    except ImportError:
        raise missing_extra("a workbook", "python-calamine", "xlsx") from None
    if len(data := opened.stream.read(_LARGEST_BYTES + 1)) > _LARGEST_BYTES:
        raise ParseError("the workbook is past the limit of 256 MiB; save it as CSV")
    try:
        book = calamine.CalamineWorkbook.from_filelike(io.BytesIO(data))
        names = [
            about.name
            for about in book.sheets_metadata
            if about.typ == calamine.SheetTypeEnum.WorkSheet
        ]
        cells = {
            name: book.get_sheet_by_name(name, load_merged_cells=False)
            for name in (names if sheet is None else [_named(sheet, names)])
        }
    except TypeError:  # of a version that came with something else
        raise NecPolError(
            "a workbook needs python-calamine 0.12 or later. Run 'pip install "
            "--upgrade python-calamine'"
        ) from None
    except calamine.CalamineError as error:
        raise ParseError(
            f"the workbook cannot be read ({error}); save it again, or as CSV"
        ) from None
    sheets = {name: _as_csv(one, opened.name) for name, one in cells.items()}
    found = [name for name, one in sheets.items() if one.head]
    if len(found) > 1:
        found = [name for name in found if is_table(sheets[name])] or found
    if len(found) == 1:
        return sheets[found[0]]
    if found:
        raise _which_sheet(f"it has {len(found)} sheets of tables", found)
    raise ParseError("no cell is filled in; save the table again")


def _named(sheet: object, names: list[str]) -> str:
    """Return the sheet of a name or an index. A shell's 2400 is a name too."""
    found = [name for name in names if name.lower() == str(sheet).lower()]
    found += [name for index, name in enumerate(names) if index == sheet]
    if len(set(found)) == 1:
        return found[0]
    cause = "is one sheet's name and another's index" if found else "is no sheet"
    raise _which_sheet(f"{sheet!r} {cause}", names)


def _which_sheet(cause: str, names: Iterable[str]) -> NecPolError:
    return NecPolError(
        f"{cause}; choose among {', '.join(map(repr, names))} with the reader option "
        "sheet='<name>'"
    )


def _as_csv(sheet: Any, name: str) -> Opened:
    """Return a sheet with a line for each row, so that an error's line is its row."""
    if (sheet.total_height + 1) * (sheet.total_width + 1) > _MOST_CELLS:
        raise ParseError(
            f"the sheet {sheet.name!r} is past the limit of 20 million cells; delete "
            "any stray cell far from the table, or save it as CSV"
        )
    text = io.StringIO("\n" * (sheet.start or (0, 0))[0])
    text.seek(0, io.SEEK_END)
    rows = (map(_cell, row) for row in sheet.to_python())
    csv.writer(text, lineterminator="\n").writerows(rows)
    data = text.getvalue().encode()
    (stream := stream_of(iter([data]))).raw.name = name
    return Opened(stream, name, data[:HEAD_BYTES], b"")


def _cell(value: object) -> str:
    return f"{value:.15g}" if isinstance(value, float) else " ".join(str(value).split())
