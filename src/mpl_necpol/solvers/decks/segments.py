"""A structure's segments as NEC numbers them, and the faults that it would not name."""

import functools

import numpy as np

from ...model.arrays import Floats, Indices
from ...model.frequency import SPEED_OF_LIGHT
from .cards import Card

# A row is two ends, a radius, a tag, and which card made it.
ENDS, SIZES, RADIUS, TAG, CARD = slice(6), slice(7), 6, 7, 8
_MOST_SEGMENTS, _LONGEST_WAVES = 50_000, 1000
# NEC joins an end to another, or to the ground, within this share of its segment.
_JOINED = 1e-3


class Segments:
    """A table that grows card by card. Of patches it knows only how many there are."""

    def __init__(self) -> None:
        self._blocks = [np.empty((0, 9))]
        self._cards: list[Card] = []
        self.count = self.patches = 0
        # The card from which on only the engine knows where the segments are.
        self.unknown_from: Card | None = None

    @property
    def rows(self) -> Floats:
        """The whole table, which may be changed in place."""
        if len(self._blocks) > 1:
            self._blocks = [np.concatenate(self._blocks)]
        return self._blocks[0]

    @property
    def lengths(self) -> Floats:
        rows = self.rows
        return np.linalg.norm(rows[:, 3:6] - rows[:, :3], axis=1)  # type: ignore[no-any-return]

    def card_of(self, index: int) -> Card:
        """Return the card that made a segment, or the one that it is a copy of."""
        return self._cards[int(self.rows[index, CARD])]

    def reserve(self, card: Card, count: float, patches: float = 0) -> None:
        """Refuse a card that would add too many, before any is made."""
        if count < 0 or patches < 0:
            raise card.error("has a negative count. Mend it")
        if (total := self.count + self.patches + count + patches) > _MOST_SEGMENTS:
            raise card.error(
                f"makes {total:,.0f} segments and patches, past the limit of "
                f"{_MOST_SEGMENTS:,}. Use fewer: 20 to a wavelength are enough"
            )
        self.patches += int(patches)

    def add(self, rows: Floats) -> None:
        self._blocks.append(rows)
        self.count += len(rows)

    def add_wire(self, card: Card, nodes: Floats, radii: Floats | float) -> Floats:
        """Add the segments between some points, and return their rows."""
        rows = np.empty((len(nodes) - 1, 9))
        rows[:, :3], rows[:, 3:6], rows[:, RADIUS] = nodes[:-1], nodes[1:], radii
        rows[:, TAG], rows[:, CARD] = card[0], len(self._cards)
        self._cards.append(card)
        self.add(rows)
        return rows

    def require_known(self, card: Card) -> None:
        """Refuse a card whose translation needs segments that are unknown here."""
        if other := self.unknown_from:
            raise card.error(
                f"cannot be translated beside the {other.name} card of line "
                f"{other.line}, whose segments only the engine knows. Write it in the "
                "engine's own form"
            )

    def tagged(self, card: Card, tag: float) -> Indices:
        """Return the indices of a tag's segments. Tag 0 stands for all."""
        found = (
            np.flatnonzero(self.rows[:, TAG] == tag) if tag else np.arange(self.count)
        )
        if not len(found):
            raise card.error(f"names tag {tag:.0f}, which no segment has. Mend it")
        return found

    def index(self, card: Card, tag: float, number: float) -> int:
        """Return the index of a tag's segment of that number."""
        found = self.tagged(card, tag)
        if not 0 < number <= len(found):
            whose = f"tag {tag:.0f}" if tag else "the structure"
            raise card.error(
                f"names segment {number:.0f}, and {whose} has segments 1 to "
                f"{len(found)}. Mend it"
            )
        return int(found[int(number) - 1])

    def heights(self) -> Floats:
        """Return each segment's lower z, which is 0 where NEC takes it for that."""
        lowest = self.rows[:, [2, 5]].min(axis=1)
        return np.where(np.abs(lowest) <= _JOINED * self.lengths, 0, lowest)

    def check(self, joins_ground: bool) -> None:
        """Refuse the segments on which NEC would stop, or never stop."""
        rows, lengths = self.rows, self.lengths
        reach = np.abs(rows[:, SIZES]).max(axis=1)
        faults = {
            "comes to a size past 1e9 m. Check its numbers, and any GS": ~(reach < 1e9),
            "makes a segment without length. Give it two different ends": (
                lengths <= np.maximum(1e-12 * reach + 1e-15, 1e-4 * rows[:, RADIUS])
            ),
            "makes a wire without a radius. Give it one above 0": rows[:, RADIUS] <= 0,
        }
        for words, is_faulty in faults.items():
            if is_faulty.any():
                raise self.card_of(int(is_faulty.argmax())).error(words)
        if loose := self._loose_joint(joins_ground):
            raise self.card_of(loose[0]).error(
                f"and the wire of line {self.card_of(loose[1]).line} almost meet each "
                "other or the ground, and NEC cannot settle which ends are joined. "
                "Give ends that meet the same coordinates, and move others apart"
            )

    def check_lengths(self, megahertz: float) -> None:
        """Refuse segments along which NEC's integrals would print without end."""
        waves = self.lengths * megahertz * 1e6 / SPEED_OF_LIGHT
        if waves.max(initial=0) > _LONGEST_WAVES and not self.unknown_from:
            raise self.card_of(int(waves.argmax())).error(
                f"has segments {waves.max():,.0f} wavelengths long at {megahertz:g} "
                "MHz, where a tenth is usual. Give metres and MHz, or scale it with GS"
            )

    def _loose_joint(self, joins_ground: bool) -> tuple[int, int] | None:
        """Return a segment that is joined to another, but not that one back to it.

        NEC links each end to the next segment's that is near enough, and follows the
        links round a junction until they return. nec2c waits for that for ever.
        """
        points = self.rows[:, ENDS].reshape(-1, 3)
        reach = np.repeat(_JOINED * self.lengths, 2)
        # Near ends are near along any line, and this one is unlikely to be a model's.
        along = points @ [0.81, 0.67, 0.59]
        along, order = np.sort(along), np.argsort(along)
        low, high = np.empty((2, len(order)), int)
        low[order] = np.searchsorted(along, along - reach[order])
        high[order] = np.searchsorted(along, along + reach[order], "right")

        @functools.cache
        def linked(end: int) -> int | None:
            if joins_ground and points[end, 2] <= reach[end]:
                return None
            near = order[low[end] : high[end]]
            near = near[np.abs(points[near] - points[end]).sum(axis=1) <= reach[end]]
            if not len(near := near[near // 2 != end // 2]):
                return None
            return int(near[((near - end // 2 * 2) % len(order)).argmin()])

        is_inexact = along[high - 1] - along[low] > 1e-6 * reach
        # Of ends that meet just above the ground, only some may be joined to it.
        is_inexact |= joins_ground & (points[:, 2] <= reach.max(initial=0))
        sound: set[int | None] = set()
        for start in np.flatnonzero(is_inexact).tolist():
            if start in sound or (first := linked(start)) is None:
                continue
            end: int | None = first
            seen: set[int | None] = set()
            while end is not None and end // 2 != start // 2 and end not in seen:
                seen.add(end)
                end = linked(end)
            if end is None or end in seen:
                return start // 2, first // 2
            if end == start:
                sound |= seen
        return None
