"""The ground's cards, which each dialect spells in its own way."""

from .cards import Card
from .geometry import Geometry

_NONE, _FAST, _PERFECT, _SOMMERFELD, _THIRD = range(-1, 4)
# RP's modes in NEC-2. A cliff is straight or circular; 5 and 6 have a screen too.
_GROUND_WAVE, _CIRCULAR_CLIFF, _SCREEN = 1, 3, 4
_CLIFFS = {2: 1, 3: 2, 5: 1, 6: 2}


class Ground:
    """The ground in force, stage after stage."""

    def __init__(self, geometry: Geometry) -> None:
        self._geometry, self._target = geometry, geometry.target
        self._card: Card | None = None
        # The second medium as a GD card, and as the engine last got it.
        self._medium: Card | None = None
        self._given: tuple[float, ...] | None = None
        self._is_mininec = False

    @property
    def exists(self) -> bool:
        if self._card is None:  # NEC-5 takes a GD by itself for the MININEC ground
            return self._target.engine == "nec5" and self._medium is not None
        return self._card[0] != _NONE

    def translated(self, cards: list[Card]) -> list[Card]:
        """Take in a stage's GN and GD cards. Return those that need not wait for RP."""
        grounds = [card for card in cards if card.name == "GN"][-1:]
        media = [card for card in cards if card.name == "GD" and any(card.first(6)[4:])]
        if self._target.engine == "nec5":
            self._card = grounds[0] if grounds else self._card
            self._medium = media[-1] if media else self._medium
            return cards
        grounds = list(map(self._take_ground, grounds))
        for card in media[-1:]:
            if self._is_mininec and card[6] > 0:
                card.warn(
                    "replaces the MININEC ground's soil, since NEC has only one "
                    "second medium. Up to its edge the ground is perfect"
                )
            self._medium = _checked_soil(card.trimmed())
        if self._target.is_nec2:
            self._check_wires()
        return grounds

    def mode(self, request: Card | None) -> int:
        """Return NEC-2's mode for an RP card, or for the sphere of a deck with none."""
        asked, medium = int(request[0]) if request else 0, self._medium
        if not self.exists or self._target.engine == "nec5" or asked == _GROUND_WAVE:
            return asked
        if self._is_mininec:
            return _CIRCULAR_CLIFF
        if request and asked in _CLIFFS and not medium:
            raise request.error("names a cliff, and no GD card gives one. Use mode 0")
        if asked:
            return asked
        ground, dialect = self._card, self._target.dialect
        has_screen = bool(ground and ground[1]) and dialect == "nec4"
        if medium and medium[0] in (1, 2) and not (request and dialect == "nec2"):
            return int(medium[0]) + (_SCREEN if has_screen else 1)  # as NEC-4 names it
        if medium and ground and ground[0] == _PERFECT and not (request or medium[6]):
            return _CIRCULAR_CLIFF  # the MININEC ground, as 4nec2 hands it over
        if medium and dialect != "nec4":
            medium.warn(
                "gives a second medium, which the pattern leaves out. To have it, use "
                "an RP card of mode 2 (a straight edge) or 3 (a circular one)"
            )
        elif ground and ground[1] and not (request or has_screen):
            ground.warn(
                "gives a radial screen, which the pattern leaves out. To have it, use "
                "an RP card of mode 4"
            )
        return _SCREEN * has_screen

    def medium_cards(self, mode: int) -> list[Card]:
        """Return the GD card for a pattern of that mode, unless the engine has it."""
        if not (medium := self._medium) or self._target.engine == "nec5":
            return []
        cliff = 0 if self._target.is_nec2 else _CLIFFS.get(mode, 0)
        given, self._given = self._given, (cliff, 0, 0, 0, *medium.first(8)[4:])
        return [] if given == self._given else [medium.made("GD", *self._given)]

    def engines_mode(self, mode: int) -> int:
        """Return a mode for the RP card. NEC-4 has the rest of it on GN and GD."""
        return mode if self._target.is_nec2 or mode == _GROUND_WAVE else 0

    def _take_ground(self, card: Card) -> Card:
        kind, radials = card.first(2)
        self._medium, self._given, self._is_mininec = None, None, False
        if kind not in range(_NONE, _THIRD + 1):
            raise card.error("is a ground of no known type. Use one of -1 to 3")
        if kind not in (_NONE, _PERFECT):
            _checked_soil(card := card.trimmed())
        if kind == _THIRD:
            card = self._third_kind(card)
        elif radials > 0 and kind == _FAST and min(card[6], card[7]) <= 0:
            raise card.error("has radials without a length and a radius. Give both")
        if kind != _NONE and not card[1] and card[6] > 1:
            self._medium = _checked_soil(
                card.made("GD", 0, 0, 0, 0, *card.first(10)[6:])
            )
            card = card.made("GN", *card.first(6))
        # Any other file of integrals would not be in the solver's folder.
        if self._target.is_nec2 or card.file.upper() != "NOFILE":
            card = card.made("GN", *card.numbers[:10])
        self._card = card
        return card

    def _third_kind(self, card: Card) -> Card:
        """Return what GN 3 means: NEC-4.2's Sommerfeld ground, or 4nec2's MININEC."""
        if self._target.dialect == "nec4":
            return card.changed(0, _SOMMERFELD) if self._target.is_nec2 else card
        if card[1] or card[6] > 1:
            raise card.error(
                "is the MININEC ground, which takes no radials and no second medium. "
                "Use GN 0 for those"
            )
        if self._target.dialect is None:
            card.warn(
                "is taken for 4nec2's MININEC ground; say dialect='4nec2'. For "
                "NEC-4.2's Sommerfeld ground, say dialect='nec4'"
            )
        # Perfect for the currents, and real from the antenna's foot on for the pattern.
        self._medium = card.made("GD", 0, 0, 0, 0, card[4], card[5])
        self._is_mininec = True
        return card.made("GN", _PERFECT)

    def _check_wires(self) -> None:
        """Refuse buried wires, for which NEC-2 would print numbers all the same."""
        segments, end = self._geometry.segments, self._geometry.end
        if not segments.count or (heights := segments.heights()).min() > 0:
            return
        wire, ground = segments.card_of(int(heights.argmin())), self._card
        if not (ground and self.exists):
            if end[0] > 0 and heights.min() < 0:
                raise end.error("sets a ground plane, and wires go below it. Use GE 0")
            if end[0] > 0:
                end.warn("joins a wire to the ground, and no GN card gives one")
        elif heights.min() < 0:
            depth = f"down to z = {heights.min():.3g} m"
            self._target.require_nec4(wire, f"is a buried wire, {depth}")
        elif not end[0]:
            wire.warn("touches the ground, but is not joined to it. For that, use GE 1")
        elif ground[0] != _PERFECT and not ground[1]:
            wire.warn(
                "touches a real ground, so NEC-2's impedance and gain are unreliable. "
                "Raise it on radials, or use the MININEC ground, GN 3"
            )


def _checked_soil(card: Card) -> Card:
    permittivity, conductivity = card[4], card[5]
    if permittivity < 0 or (permittivity <= 1 and not conductivity):
        raise card.error(
            "needs a permittivity above 1 and a conductivity, as its fifth and sixth "
            "fields, such as 13 0.005"
        )
    return card
