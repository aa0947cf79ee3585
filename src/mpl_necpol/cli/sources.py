"""From the files on a command line to sources."""

from collections.abc import Sequence
from typing import Any

from .. import NecPolError, read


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
    reading = {"format": options.get("format"), **options.get("reader_options", {})}
    return [
        [table.replace(name=label) for table in read(file, **reading)]
        for file, label in zip(files, labels, strict=True)
    ]
