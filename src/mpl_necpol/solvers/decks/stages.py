"""The control cards, in stages: what is set up, and then what is asked of it."""

import itertools
from collections.abc import Iterator
from typing import NamedTuple

from .cards import Card
from .dialects import Target

NEAR_FIELDS = ("NE", "NH", "LE", "LH")
SOLVING = ("XQ", "RP", *NEAR_FIELDS)
# The cards after which the solver's last answer no longer holds.
_CHANGING = ("FR", "EX", "LD", "GN", "GD", "NT", "EK", "KH", "IS", "UM", "JN", "VC")
# The cards of these kinds add up, but only while they are adjacent.
_ADDING = ("EX", "LD", "NT")


class Stage(NamedTuple):
    """The cards that change the model, and then those that solve it or print."""

    setup: list[Card]
    requests: list[Card]


def kind_of(card: Card) -> str:
    """Return a card's name. Lines are networks too."""
    return "NT" if card.name == "TL" else card.name


def cancels(card: Card) -> bool:
    """Return whether a card only takes back the earlier loads, or networks."""
    if kind_of(card) == "NT":
        return card[1] == -1 and not card[3]
    return card.name == "LD" and card[0] == -1


def in_stages(cards: list[Card], target: Target) -> list[Stage]:
    """Return what NEC makes of the cards. Only a lone stage may lack requests."""
    # xnec2c saves a near-field card without points in every deck.
    cards = [c for c in cards if c.name not in ("NE", "NH") or c[1] * c[2] * c[3]]
    stages, is_sweep = [Stage([], [])], False
    for card in _in_working_order(cards, target):
        if kind_of(card) in _CHANGING and stages[-1].requests:
            stages.append(Stage([], []))
        if card.name == "FR":
            is_sweep = card[1] > 1
        # In a sweep, a near-field card only waits for the next XQ or RP.
        solves = card.name in (SOLVING[:2] if is_sweep else SOLVING)
        is_sweep &= not solves
        setup, requests = stages[-1]
        (requests if solves or requests else setup).append(card)
    if len(stages) > 1 and not stages[-1].requests:
        stages.pop().setup[0].warn(
            "comes after the last RP or XQ card, so it has no effect. Move it before "
            "that card"
        )
    return [Stage(list(_in_force(setup)), requests) for setup, requests in stages]


def _in_working_order(cards: list[Card], target: Target) -> list[Card]:
    """Move up the kinds of card that first appear too late to have any effect.

    xnec2c solves after the whole deck, so for its users the order is free.
    """
    solving = [index for index, card in enumerate(cards) if card.name in SOLVING]
    if not solving or target.dialect == "nec2":
        return cards
    first, last = solving[0], solving[-1]
    if target.dialect == "xnec2c" or all(card.name != "EX" for card in cards[:first]):
        last = first
    late = set(_CHANGING) - set(map(kind_of, cards[:last]))
    moved = [card for card in cards if kind_of(card) in late]
    rest = [card for card in cards[first:] if kind_of(card) not in late]
    return [*cards[:first], *moved, *rest]


def _in_force(setup: list[Card]) -> Iterator[Card]:
    """Yield a stage's cards, but for those that later ones put out of force."""
    printing = [card for card in setup if card.name in ("PT", "PQ")]
    others = (card for card in setup if card.name not in ("PT", "PQ"))
    groups = [(kind, list(group)) for kind, group in itertools.groupby(others, kind_of)]
    last = dict(groups)
    for kind, group in groups:
        if kind not in _ADDING or group is last[kind]:
            cancelling = [index for index, card in enumerate(group) if cancels(card)]
            yield from group[max(cancelling, default=0) :]
        elif not (cancels(group[-1]) or cancels(last[kind][0])):
            group[0].warn(
                f"is dropped by NEC, since other cards stand between it and the "
                f"{last[kind][0].name} card of line {last[kind][0].line}. To have "
                "both, put them together"
            )
    yield from printing
