"""From the files on a command line to sources."""

from argparse import Namespace
from dataclasses import replace
from typing import Any

from .. import NecPolError
from ..formats.io.opening import name_of
from ..model.provenance import Words
from ..model.runs.run import Whole
from ..selection.keywords import Request
from ..selection.runs import read_all_cases
from ..solvers.decks import is_deck
from ..solvers.running import solve_whole
from .arguments import keywords
from .terminal import complain


def solved(file: Any, given: Namespace) -> Any:
    """Return a file as it is or, for a NEC deck, all that the solver makes of it."""
    if "format" not in given and is_deck(file):
        complain(f"solving {name_of(file)} with nec2c", "note")
        return solve_whole(file, sphere=given.sphere)
    if given.sphere is not None and not any(map(is_deck, vars(given).get("files", []))):
        raise NecPolError(
            f"--sphere is for a NEC deck, and {name_of(file)} is none; leave it out"
        )
    return file


def sources_of(given: Namespace) -> list[Any]:
    """Return one source for each file, under its label if labels are given."""
    files, labels, options = given.files, given.label, keywords(given)
    if not labels:
        return [solved(file, given) for file in files]
    if len(labels) == 1 < len(files):
        labels = [label.strip() for label in labels[0].split(",")]
    if len(set(labels) - {""}) != len(files) or len(labels) != len(files):
        raise NecPolError(
            f"--label must give {len(files)} different names, one for each file"
        )
    request = Request(None, None, options.get("format"), options.get("reader_options"))
    return list(
        map(
            _renamed,
            read_all_cases([solved(file, given) for file in files], request),
            labels,
        )
    )


def _renamed(whole: Whole, name: str) -> Whole:
    runs = tuple(replace(run, name=Words(name)) for run in whole.runs)
    return Whole(runs, [table.replace(name=name) for table in whole.patterns])
