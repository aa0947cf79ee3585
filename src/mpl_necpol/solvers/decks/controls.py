"""What the engine is asked to solve: each stage, its frequencies and its pattern."""

import math
from collections.abc import Iterator

from .cards import Card
from .geometry import Geometry
from .ground import Ground
from .ports import PLANE_WAVES, Ports, port_by_port
from .stages import NEAR_FIELDS, SOLVING, Stage, in_stages

_USUAL_MHZ = 299.8
_LOWEST_MHZ, _HIGHEST_MHZ = 1e-9, 1e9
# About 2.4 GB.
_MOST_LINES = 20_000_000
# What a solution prints beside its tables.
_HEADING_LINES = 80


class Controls:
    """One structure's control cards, as the engine is given them."""

    def __init__(self, geometry: Geometry, sphere: float | None, lines: float) -> None:
        self._geometry, self._target, self._sphere = geometry, geometry.target, sphere
        self._ground = Ground(geometry)
        # The FR card in force, and whether its frequencies are still to be solved.
        self._band = geometry.end.made("FR", 0, 1, 0, 0, _USUAL_MHZ)
        self._is_band_new = False
        self._waves: float = 1
        # About how long the report will be, with those of the structures before.
        self.lines = lines

    def translated(self, cards: list[Card], by_port: bool) -> Iterator[Card]:
        """Yield the cards. A current source adds a wire to the geometry."""
        for card in cards:
            self._target.admit(card)
        stages = in_stages(cards, self._target)
        names, end = {card.name for card in stages[0].setup}, self._geometry.end
        if "EX" not in names:
            raise end.error(
                "ends a structure that nothing feeds. Check that the deck has a source "
                "(EX) before its RP or XQ"
            )
        if "FR" not in names:
            end.warn(f"is followed by no FR card, so NEC solves at {_USUAL_MHZ} MHz")
        bands = [self._checked_band(card) for card in cards if card.name == "FR"]
        ports = Ports(self._geometry, [*bands, self._band][0][4])
        for stage in port_by_port(stages, self._target) if by_port else stages:
            yield from self._stage(stage, ports)

    def _stage(self, stage: Stage, ports: Ports) -> Iterator[Card]:
        setup = [card for card in stage.setup if card.name not in ("GN", "GD")]
        yield from self._ground.translated(
            [card for card in stage.setup if card.name in ("GN", "GD")]
        )
        requests = list(map(_as_pattern, stage.requests))
        if self._sphere:
            setup = [card for card in setup if card.name not in NEAR_FIELDS]
            others = [card for card in requests if card.name not in SOLVING]
            requests = [self._sphere_card(self._sphere, requests), *others]
        else:
            requests = list(map(self._with_mode, requests))
        requests = requests or [self._geometry.end.made("XQ")]
        modes = [int(card[0]) for card in requests if card.name == "RP"]
        yield from (media := self._ground.medium_cards([*modes, 0][0]))
        setup = list(map(self._taken, ports.translated(setup)))
        if not self._is_band_new and self._sphere and self._band[1] > 1:
            setup.append(self._taken(self._band))  # a sweep serves only one request
        elif media and all(card.name in ("PT", "PQ") for card in setup):
            # NEC-2 passes over an XQ that comes straight after a GD.
            setup.append(self._band.made("FR", 0, 1, 0, 0, _last_frequency(self._band)))
        yield from setup
        rows = sum(_rows(card) for card in setup if card.name in NEAR_FIELDS)
        for index, card in enumerate(requests):
            if card.name == "RP":
                yield from self._ground.medium_cards(int(card[0]))
                card = card.changed(0, self._ground.engines_mode(int(card[0])))
            if card.name == "RP" or not index:
                self._warn_if_swept(card)
            rows += 0 if index else self._solution_lines(len(setup))
            self._count(card, rows + _rows(card))
            rows, self._is_band_new = 0, False
            yield self._for_engine(card)

    def _for_engine(self, card: Card) -> Card:
        if not self._target.is_nec2:
            return card
        # Tables of received currents and of asymmetry are not read, and crash nec2c.
        if card.name == "PT" and card[0] > 0:
            return card.made("PT", -1)
        return (card.changed(3, 0) if card.name == "EX" else card).trimmed()

    def _taken(self, card: Card) -> Card:
        """Note what a card of the setup means for the report, and return it."""
        if card.name == "FR":
            self._band, self._is_band_new = self._checked_band(card), True
            return self._band
        if card.name == "EX":
            is_wave = card[0] in PLANE_WAVES
            self._waves = max(card[1], 1) * max(card[2], 1) if is_wave else 1
        return self._for_engine(card)

    def _checked_band(self, card: Card) -> Card:
        # xnec2c notes the last frequency in a seventh field.
        card = (card.changed(6, 0) if card[6] >= card[4] else card).trimmed()
        if card[0] not in (0, 1) or card[1] < 0:
            raise card.error("must begin with 0 or 1, and a count. Mend it")
        for megahertz in (card[4], _last_frequency(card)):
            if not _LOWEST_MHZ <= megahertz <= _HIGHEST_MHZ:
                raise card.error(
                    f"comes to a frequency of {megahertz:g} MHz. Write every field, as "
                    "in 'FR 0 1 0 0 14.2': fixed columns with blanks are not read"
                )
            self._geometry.segments.check_lengths(megahertz)
        return card

    def _with_mode(self, card: Card) -> Card:
        return card.changed(0, self._ground.mode(card)) if card.name == "RP" else card

    def _sphere_card(self, step: float, requests: list[Card]) -> Card:
        """Return the RP card of the sphere or the sky, with any cliff or screen."""
        own = [card for card in requests if card.name == "RP" and card[0] != 1]
        mode = self._ground.mode(max(own, key=lambda card: card[0] > 1, default=None))
        steps, down = round(180 / step), step
        thetas = steps
        if self._ground.exists:
            # Half steps, where whole ones would miss the horizon.
            thetas, down = (steps, step / 2) if steps % 2 else (steps // 2, step)
        mode *= self._ground.exists
        last = [self._geometry.end, *requests][-1]
        return last.made("RP", mode, thetas + 1, 2 * steps + 1, 1000, 0, 0, down, step)

    def _warn_if_swept(self, card: Card) -> None:
        if self._band[1] > 1 and not self._is_band_new:
            card.warn(
                f"gets only the last frequency of line {self._band.line}, since a "
                "sweep serves one RP or XQ. Repeat the FR card, or use sphere=5"
            )

    def _solution_lines(self, cards: int) -> float:
        segments = self._geometry.segments
        return _HEADING_LINES + segments.count + 2 * segments.patches + cards

    def _count(self, card: Card, rows: float) -> None:
        """Add a request's lines, and refuse a report that would fill the disk."""
        frequencies = max(self._band[1], 1) if self._is_band_new else 1
        self.lines += frequencies * self._waves * rows
        if self.lines > _MOST_LINES:
            at_fault = self._band if frequencies > rows else card
            raise at_fault.error(
                f"brings the report to {self.lines:,.0f} lines, past the limit of "
                f"{_MOST_LINES:,}. Ask for fewer frequencies or directions"
            )


def asks_for_pattern(card: Card) -> bool:
    """Return whether a card prints rows of the far field."""
    card = _as_pattern(card)
    return card.name == "RP" and card[0] != 1 and card[3] % 10 != 2


def _as_pattern(card: Card) -> Card:
    """Return the RP card for an XQ that prints planes, and any other card as it is."""
    if card.name == "RP" and (card[0] not in range(7) or min(card.first(4)) < 0):
        raise card.error("needs a mode of 0 to 6, and no negative count. Mend it")
    if card.name == "RP" and card[3] // 100 % 10 > 5:  # on which nec2c crashes
        raise card.error("has a fourth field that is no XNDA code. 1000 is usual")
    if card.name != "XQ" or not card[0]:
        return card
    phis, first = 1 + (card[0] == 3), 90 * (card[0] == 2)
    return card.made("RP", 0, 91, phis, 0, 0, first, 1, 90 * (phis - 1))


def _rows(card: Card) -> float:
    """Return about how many rows a request prints."""
    if card.name not in ("RP", "NE", "NH"):
        return 0
    counts = card.first(3 if card.name == "RP" else 4)[1:]
    return math.prod(max(count, 1) for count in counts)


def _last_frequency(card: Card) -> float:
    steps = max(card[1], 1) - 1
    if not card[0]:
        return card[4] + card[5] * steps
    try:
        return card[4] * math.pow(max(card[5], 0), steps)
    except OverflowError:
        return math.inf
