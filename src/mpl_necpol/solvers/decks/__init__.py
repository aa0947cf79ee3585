"""NEC input decks: recognising one, and making it ready for the solver."""

from .opening import is_deck, read_deck, solver_input

__all__ = ["is_deck", "read_deck", "solver_input"]
