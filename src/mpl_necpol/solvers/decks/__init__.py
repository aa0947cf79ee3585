"""NEC input decks: recognising one, and translating it for an engine."""

from .dialects import DIALECTS, ENGINES
from .opening import Deck, is_deck, read_deck
from .parsing import Parameters
from .translating import SolverInput, has_pattern, translate

__all__ = [
    "DIALECTS",
    "ENGINES",
    "Deck",
    "Parameters",
    "SolverInput",
    "has_pattern",
    "is_deck",
    "read_deck",
    "translate",
]
