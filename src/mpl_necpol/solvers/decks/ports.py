"""The cards that name segments: sources, loads, lines and networks."""

import itertools
import math
from collections.abc import Iterator

import numpy as np

from ...model.arrays import Indices
from ...model.frequency import SPEED_OF_LIGHT
from .cards import Card
from .dialects import Target
from .geometry import Geometry
from .segments import RADIUS, TAG
from .stages import Stage, cancels, kind_of

PLANE_WAVES = (1, 2, 3)
_VOLTAGES, _CURRENT, _TRAP, _INSULATION = (0, 5), 6, 6, 7
# As 4nec2 has them: the tags are above this, and the size is in wavelengths.
_HELPER_TAGS, _HELPER_HALF_LENGTH = 9900, 0.00051
_USUAL_Q = 100
_NEC5_CURRENT = 4
# NEC takes a source of 0 for 1, and prints a port's current only where it has one. Real
# values keep a small conductance apart from its susceptance, in digits of its own.
_WEAK = 1e-4


def port_by_port(stages: list[Stage], target: Target) -> list[Stage]:
    """Return each stage once for each source, in which that one is the strong one."""
    kinds = (*_VOLTAGES, _CURRENT, *[_NEC5_CURRENT] * (target.engine == "nec5"))
    sources = [card for stage in stages for card in stage.setup if card.name == "EX"]
    ports: dict[object, Card] = {}
    for card in sources:
        if card[0] in kinds:
            end = card[3] * (target.engine == "nec5")
            ports.setdefault((card[1], card[2], card.percents, end), card)
    if not ports:
        raise sources[0].error("feeds no port. For a Multiport, use EX 0 on a segment")
    found = []
    for setup, requests in stages:
        others = [card for card in setup if card.name != "EX"]
        for strong in ports.values():
            feed = [
                card.changed(4, 1 if card is strong else _WEAK).changed(5, 0)
                for card in ports.values()
            ]
            found.append(Stage([*others, *feed], requests))
            # A sweep serves one request. One frequency stays, and so does its matrix.
            others = [card for card in others if card.name == "FR"][-1:]
            others = [card for card in others if card[1] > 1]
    return found


class Ports:
    """Translates stage after stage, and keeps the sources and networks in force."""

    def __init__(self, geometry: Geometry, megahertz: float) -> None:
        self._geometry, self._segments = geometry, geometry.segments
        self._target, self._megahertz = geometry.target, megahertz
        self._networks: list[Card] = []
        # The networks that make the present current sources, and each feed's helper.
        self._gyrators: list[Card] = []
        self._helpers: dict[tuple[float, float], int] = {}

    def translated(self, setup: list[Card]) -> list[Card]:
        """Return a stage's cards, with those for ports in the engine's own form."""
        groups: dict[str, list[Card]] = {"EX": [], "LD": [], "NT": []}
        others: list[Card] = []
        for card in setup:
            is_port = kind_of(card) in groups
            groups.get(kind_of(card), others).append(
                self._addressed(card) if is_port else card
            )
        sources, loads, networks = groups.values()
        if self._target.engine == "nec5":
            return [*others, *loads, *networks, *sources]
        had_gyrators = bool(self._gyrators)
        if networks:
            self._networks = [card for card in networks if not cancels(card)]
        if sources:
            self._gyrators = []
            sources = [self._source(card, len(sources) > 1) for card in sources]
        if (had_gyrators or self._gyrators) and (changed := sources or networks):
            # A new group takes the old one's place, so all are given again.
            networks = self._networks + self._gyrators or [changed[0].made("NT", 0, -1)]
        made = [load for card in loads for load in self._loads(card)]
        made = made or [card.made("LD", -1) for card in loads[:1]]
        return [*others, *made, *networks, *sources]

    def _addressed(self, card: Card) -> Card:
        """Return a card with numbers for its percentages, and check its segments."""
        for field in card.percents:
            if self._target.engine == "nec5":
                raise card.error("names a middle, and NEC-5 takes ends. Give a number")
            self._segments.require_known(card)
            tag = card[field - 1 if kind_of(card) == "NT" else 1]
            count = len(self._segments.tagged(card, tag))
            number = math.ceil(round(count * card[field] / 100, 9))
            card = card.changed(field, min(max(number, 1), count))
        if (
            self._target.engine == "nec5"
            or self._segments.unknown_from
            or cancels(card)
        ):
            return card
        if kind_of(card) == "NT":
            self._segments.index(card, card[0], card[1])
            self._segments.index(card, card[2], card[3])
            return card.trimmed()
        if card.name == "EX" and card[0] in (*_VOLTAGES, _CURRENT):
            self._segments.index(card, card[1], card[2])
        return card

    def _source(self, card: Card, has_others: bool) -> Card:
        if card[0] not in range(_CURRENT + 1):
            raise card.error("is a source of no known type. Use one of 0 to 6")
        is_feed = card[0] in (*_VOLTAGES, _CURRENT)
        if has_others and is_feed and not (card[4] or card[5]):
            card.warn("is a source of 0, which NEC takes for 1. For none, leave it out")
        # NEC-4.2 has current sources; 4nec2 makes its own for every engine.
        if card[0] != _CURRENT or self._target.dialect == self._target.engine == "nec4":
            return card.trimmed()
        # Across a network with Y12 = j alone, a voltage of jI drives a current of I.
        helper = self._helper(card)
        self._gyrators.append(card.made("NT", helper, 1, card[1], card[2], 0, 0, 0, 1))
        return card.made("EX", 0, helper, 1, 0, -card[5], card[4])

    def _helper(self, card: Card) -> int:
        """Return the tag of the tiny, remote wire for a current source."""
        if (feed := (card[1], card[2])) not in self._helpers:
            highest = self._segments.rows[:, TAG].max(initial=_HELPER_TAGS)
            tag = self._helpers[feed] = int(highest) + len(self._helpers) + 1
            half = _HELPER_HALF_LENGTH * SPEED_OF_LIGHT / 1e6 / self._megahertz
            wire = card.made("GW", tag, 1, -half, 0, tag, half, 0, tag, half / 20)
            self._geometry.keep(wire)
        return self._helpers[feed]

    def _loads(self, card: Card) -> Iterator[Card]:
        if card[0] not in range(-1, _INSULATION + 1):
            raise card.error("is a load of no known type. Use one of 0 to 7")
        if cancels(card):
            yield card
        elif card[0] == _INSULATION:
            self._segments.require_known(card)
            yield from self._insulation(card, self._loaded(card))
        else:
            if not self._segments.unknown_from:
                loaded = self._loaded(card)
                if not card[1] and card[2] + card[3]:  # nec2c checks no such range
                    card = card.changed(2, loaded[0] + 1).changed(3, loaded[-1] + 1)
            yield self._trap(card) if card[0] == _TRAP else self._plain_load(card)

    def _loaded(self, card: Card) -> Indices:
        """Return the indices of a load's segments."""
        _, tag, first, last = map(int, card.first(4))
        if not 0 <= first <= (last or first):
            raise card.error("has segments that make no range. Mend it")
        if not (tag or self._segments.count):
            return np.arange(0)
        tagged = self._segments.tagged(card, tag)
        if not tag and first:
            self._segments.index(card, tag, first)
        if first > len(tagged):
            card.warn("names segments past the last of its tag, so it loads nothing")
        if first:
            return tagged[first - 1 : last or first]
        return tagged if tag or not last else tagged[:last]

    def _plain_load(self, card: Card) -> Card:
        if card[0] == 5 and card[4] <= 0:
            raise card.error("needs a conductivity above 0. For no loss, leave it out")
        if card[0] in (1, 3) and not any(card.first(7)[4:]):
            raise card.error("is a parallel load of nothing. Give it an R, L or C")
        if not self._target.is_nec2:
            return card
        if card[0] == 5 and card[5] not in (0, 1):
            card.warn("has a permeability, which only NEC-4 uses. It is left out")
        return card.trimmed()

    def _trap(self, card: Card) -> Card:
        """Return 4nec2's coil of some Q, with any capacitor, as a parallel RLC."""
        quality, henries, farads, megahertz = card.trimmed(8).first(8)[4:]
        quality = quality or _USUAL_Q
        omega = 2e6 * math.pi * (megahertz or self._megahertz)
        if min(quality, henries or farads, omega) < 1e-20:
            raise card.error("needs a Q and an inductance above 0. Mend it")
        henries *= 1 + quality**-2
        return card.made(
            "LD", 1, *card.first(4)[1:], quality * omega * henries, henries, farads
        )

    def _insulation(self, card: Card, loaded: Indices) -> Iterator[Card]:
        """Yield 4nec2's insulation as an inductance per metre, for each wire radius."""
        permittivity, outer = card.trimmed(6).first(6)[4:]
        if permittivity < 1:
            raise card.error("needs a permittivity of 1 or more. Mend it")
        radii = self._segments.rows[loaded, RADIUS].tolist()
        # Within a run of adjacent segments, the index less the position is constant.
        keys = zip(radii, (loaded - np.arange(len(loaded))).tolist(), strict=True)
        position = 0
        for (radius, offset), run in itertools.groupby(keys):
            first, position = position + offset + 1, position + len(list(run))
            if (ratio := outer / radius) <= 1:
                card.warn(
                    "gives an outer radius that is not above a wire's own, so that "
                    "wire stays bare. The radius is in metres, whatever GS says"
                )
                continue
            henries = 2e-7 * (1 - 1 / permittivity) * math.log(ratio)
            henries *= (permittivity * ratio) ** (1 / 12)
            yield card.made("LD", 2, 0, first, position + offset, 0, henries, 0)
