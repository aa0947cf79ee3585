"""One card of a deck, and the fields that each kind has."""

from dataclasses import dataclass, field, replace
from typing import NamedTuple

from ...errors import SolverError, warn
from ...formats.io.text import quoted


class Kind(NamedTuple):
    """How many of a card's first fields are integers, are needed, and are used."""

    integers: int
    needed: int
    used: int


GEOMETRY = {
    "GW": Kind(2, 9, 9),
    "GC": Kind(2, 5, 5),
    "GA": Kind(2, 6, 6),
    "GH": Kind(2, 9, 9),
    "GM": Kind(2, 8, 9),
    "GR": Kind(2, 2, 2),
    "GX": Kind(2, 2, 2),
    "GS": Kind(2, 3, 3),
    "SP": Kind(2, 8, 8),
    "SM": Kind(2, 8, 8),
    "SC": Kind(2, 5, 8),
    "GE": Kind(2, 0, 1),
    "CW": Kind(2, 12, 12),
}
KINDS = GEOMETRY | {
    "FR": Kind(4, 5, 6),
    "EX": Kind(4, 5, 10),
    "LD": Kind(4, 5, 7),
    "GN": Kind(4, 1, 10),
    "GD": Kind(4, 6, 8),
    "NT": Kind(4, 8, 10),
    "TL": Kind(4, 5, 10),
    "EK": Kind(4, 0, 1),
    "KH": Kind(4, 5, 5),
    "XQ": Kind(4, 0, 1),
    "RP": Kind(4, 8, 10),
    "NE": Kind(4, 7, 10),
    "NH": Kind(4, 7, 10),
    "PT": Kind(4, 1, 4),
    "PQ": Kind(4, 1, 4),
    "CP": Kind(4, 4, 4),
    **dict.fromkeys(("IS", "UM", "JN", "VC", "PS", "LE", "LH"), Kind(4, 0, 10)),
}


@dataclass
class Origin:
    """The deck that some cards come from, and what has been said of it."""

    name: str
    said: set[str] = field(default_factory=set)


@dataclass(slots=True, eq=False)
class Card:
    """A card's numbers, with the line that it was made from."""

    name: str
    numbers: tuple[float, ...]
    origin: Origin
    line: int
    text: str
    # The fields that give a segment as a percentage of its wire.
    percents: tuple[int, ...] = ()
    # The name of NEC-4's file of Sommerfeld integrals.
    file: str = ""

    def __getitem__(self, index: int) -> float:
        return self.numbers[index] if index < len(self.numbers) else 0

    def first(self, count: int) -> tuple[float, ...]:
        """Return so many fields. Those that are missing are 0."""
        return (*self.numbers, *[0] * count)[:count]

    def made(self, name: str, *numbers: float) -> "Card":
        """Return a card that stands for this one."""
        return Card(name, numbers, self.origin, self.line, self.text)

    def changed(self, index: int, value: float) -> "Card":
        """Return the card with another value in one field."""
        before, after = self.first(index), self.numbers[index + 1 :]
        return replace(self, numbers=(*before, value, *after))

    def trimmed(self, count: int | None = None) -> "Card":
        """Return the fields that the solver uses, with a warning of any other."""
        count = KINDS[self.name].used if count is None else count
        if len(self.numbers) <= count:
            return self
        if surplus := [n for n in range(count, len(self.numbers)) if self[n]]:
            self.warn(
                f"has a surplus field, number {surplus[0] + 1}, which NEC-2 has no use "
                "for and is left out. Check the card, and begin any remark with '"
            )
        return replace(self, numbers=self.numbers[:count])

    def error(self, words: str) -> SolverError:
        """Return an error, in words that follow the quoted line."""
        return SolverError(self._message(words))

    def warn(self, words: str) -> None:
        """Warn of this card, unless the same has been said of another."""
        if words not in self.origin.said:
            self.origin.said.add(words)
            warn(self._message(words))

    def _message(self, words: str) -> str:
        line = quoted(self.text.encode(errors="replace"))
        return f"{self.origin.name}, line {self.line}: {line} {words}"
