"""nec2c's output of the project's own decks."""

import atexit
import functools
import subprocess
import tempfile
from pathlib import Path

import mpl_necpol as necpol

from .outside import ROOT, nec2c

DECKS = ROOT / "tests" / "decks"
_SCRATCH = tempfile.TemporaryDirectory()
atexit.register(_SCRATCH.cleanup)


def deck_text(name):
    return (DECKS / f"{name}.nec").read_text()


@functools.cache
def solved(deck):
    """Return the output's path, for a name in `tests/decks` or for a deck's text."""
    name, text = ("deck", deck) if "\n" in deck else (deck, deck_text(deck))
    folder = Path(tempfile.mkdtemp(dir=_SCRATCH.name))
    (folder / "deck.nec").write_text(text)
    command = [nec2c(), "-i", "deck.nec", "-o", f"{name}.out"]
    subprocess.run(command, cwd=folder, capture_output=True, check=False)
    return folder / f"{name}.out"


@functools.cache
def tables(deck):
    return necpol.read(solved(deck))


def stand_in(folder, body='read a && read b && exec nec2c -i "$a" -o "$b"'):
    """Return a script in the place of a solver. By default it asks for its files."""
    if "nec2c" in body:
        nec2c()
    (path := folder / "solver").write_text(f"#!/bin/sh\n{body}\n")
    path.chmod(0o755)
    return path
