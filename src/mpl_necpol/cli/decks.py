"""Solving the NEC decks among a command's files."""

import itertools
from argparse import Namespace
from pathlib import Path
from typing import Any

from .. import NecPolError
from ..formats.io.opening import File, name_of
from ..solvers.decks import Deck, has_pattern, is_deck, read_deck
from ..solvers.running import Solving, solve_all_cases
from .arguments import DECK_OPTIONS, flag
from .output import print_error

_USUAL_SPHERE = 5


def is_to_solve(file: File, args: Namespace) -> bool:
    """Return whether a file is a deck. Refuse a deck's options if no file is."""
    if "format" not in args and is_deck(file):
        return True
    given = [name for name in DECK_OPTIONS if name in args]
    if given and not any(map(is_deck, vars(args).get("files", []))):
        raise NecPolError(
            f"{flag(given[0])} is for a NEC deck, and {name_of(file)} is none; leave "
            "it out"
        )
    return False


def solved(file: File, args: Namespace, needs_pattern: bool) -> list[Any]:
    """Return a file as it is or, for a deck, its solution for each set of values."""
    if not is_to_solve(file, args):
        return [file]
    deck = read_deck(file)
    return [
        solve_all_cases(deck, announced(deck, how))
        for how in solvings(deck, args, needs_pattern)
    ]


def parameter_sets(args: Namespace) -> list[dict[str, str]]:
    """Return each combination of the --set values; without any, an empty one."""
    values: dict[str, list[str]] = {}
    for name, own in vars(args).get("set", []):
        values.setdefault(name, []).extend(own)
    return [
        dict(zip(values, one, strict=True))
        for one in itertools.product(*values.values())
    ]


def solvings(deck: Deck, args: Namespace, needs_pattern: bool) -> list[Solving]:
    """Return how a deck is to be solved, for each set of values."""
    given = {name: vars(args)[name] for name in Solving._fields if name in args}
    sets = parameter_sets(args)
    if needs_pattern and "sphere" not in given and not has_pattern(deck, sets[0]):
        given["sphere"] = _USUAL_SPHERE
        print_error(
            f"{deck.name} asks for no pattern, so it gets --sphere {_USUAL_SPHERE}",
            "note",
        )
    return [Solving(**given, parameters=one) for one in sets]


def announced(deck: Deck, how: Solving) -> Solving:
    """Say that a deck is being solved, and return how."""
    values = "".join(
        f", {name} = {text}" for name, text in (how.parameters or {}).items()
    )
    print_error(f"solving {deck.name} with {Path(how.solver).name}{values}", "note")
    return how


def require_one_value(args: Namespace) -> None:
    """Refuse a --set that asks for several runs."""
    if len(parameter_sets(args)) > 1:
        raise NecPolError(
            f"{args.command} takes one value for each --set; plot, info and table take "
            "several"
        )
