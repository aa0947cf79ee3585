"""From the files on a command line to sources."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from .. import NecPolError
from ..model.provenance import Words
from ..model.runs.run import Whole
from ..selection.keywords import Request
from ..selection.runs import wholes


def sources_of(
    files: Sequence[Any], labels: list[str] | None, options: dict[str, Any]
) -> list[Any]:
    """Return one source for each file, under its label if labels are given."""
    if not labels:
        return list(files)
    if len(labels) == 1 < len(files):
        labels = [label.strip() for label in labels[0].split(",")]
    if len(set(labels) - {""}) != len(files) or len(labels) != len(files):
        raise NecPolError(
            f"--label must give {len(files)} different names, one for each file"
        )
    request = Request(None, None, options.get("format"), options.get("reader_options"))
    return list(map(_renamed, wholes(list(files), request), labels))


def _renamed(whole: Whole, name: str) -> Whole:
    runs = tuple(replace(run, name=Words(name)) for run in whole.runs)
    return Whole(runs, [table.replace(name=name) for table in whole.patterns])
