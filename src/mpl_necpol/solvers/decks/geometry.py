"""The geometry cards: what each does to the segments, and what the engine is given.

A card that the engine has is kept. Any other becomes one GW for each segment, in order
and with the same tags, so that every address stays valid.
"""

import itertools
from collections.abc import Callable, Iterator

import numpy as np

from ...model.arrays import Floats
from .cards import Card
from .dialects import Target
from .segments import ENDS, SIZES, TAG, Segments

# NEC-4's codes for feet and inches.
_UNIT_CODES = {1: 0.3048, 2: 0.0254}


class Geometry:
    """One structure's segments, and the cards that make them."""

    def __init__(self, cards: list[Card], target: Target) -> None:
        self.segments, self.target = Segments(), target
        *cards, self.end = cards
        # The segments as they last had to be written out, and the cards since.
        self._written_out = np.empty((0, 9))
        self._cards: list[Card] = []
        # The card after the one in hand, for a taper or a patch's last corners.
        self.following = self.end
        # What overflows is refused by the check.
        with np.errstate(all="ignore"):
            before = self.end
            for card, following in itertools.pairwise([*cards, self.end]):
                self.following = following
                target.admit(card)
                if card.name == "GC" and before.name != "GW":
                    raise card.error("tapers no wire. Put it straight after its GW")
                _TRANSLATIONS[card.name](self, card)
                before = card
            if not (self.segments.count or self.segments.patches):
                raise self.end.error("ends a structure without segments. Add a wire")
            if not self.segments.unknown_from:
                self.segments.check(joins_ground=self.end[0] > 0)

    def cards(self) -> list[Card]:
        """Return what the engine is given."""
        # GE's later fields only steer NEC-4's checks, and crash nec2c.
        end = self.end.made("GE", self.end[0]) if self.target.is_nec2 else self.end
        return [*self._as_wires(self._written_out), *self._cards, end]

    def keep(self, card: Card, count: int | None = None) -> None:
        """Give the engine a card of its own."""
        self._cards.append(card.trimmed(count) if self.target.is_nec2 else card)

    def keep_as_wires(self, rows: Floats) -> None:
        """Give the engine some new segments one by one."""
        self._cards += self._as_wires(rows)

    def write_out(self, card: Card) -> None:
        """Give the engine all the segments as they now are, for the cards so far."""
        self.segments.require_known(card)
        if self.segments.patches:
            raise card.error(
                "acts on a range of wires, which cannot be translated after surface "
                "patches. Put the patches after it"
            )
        self._written_out, self._cards = self.segments.rows.copy(), []

    def _as_wires(self, rows: Floats) -> Iterator[Card]:
        # A turn leaves 1e-17 for 0, whose digits would crowd out the others'.
        is_noise = np.abs(rows) < 1e-14 * np.abs(rows[:, ENDS]).max(
            axis=1, keepdims=True
        )
        for *sizes, tag, _ in np.where(is_noise, 0, rows).tolist():
            yield self.end.made("GW", tag, 1, *sizes)


def _steps(geometry: Geometry, card: Card) -> Floats:
    """Return where a wire's segments end, from 0 to 1."""
    geometry.segments.reserve(card, card[1])
    return np.arange(card[1] + 1) / max(card[1], 1)


def _wire(geometry: Geometry, card: Card) -> None:
    steps = _steps(geometry, card)
    taper = geometry.following if geometry.following.name == "GC" else None
    radii: Floats | float = card[8]
    if taper and card[1]:
        steps, radii = _tapered(geometry, taper, int(card[1]))
    start, stop = np.array(card.first(8)[2:]).reshape(2, 3)
    geometry.segments.add_wire(card, start + steps[:, None] * (stop - start), radii)
    if not card[1]:
        geometry.keep(card.changed(8, 1))  # it makes nothing, but ends any symmetry
    elif taper:
        geometry.keep(card.changed(8, 0))
        geometry.keep(taper)
    else:
        geometry.keep(card)


def _tapered(geometry: Geometry, card: Card, count: int) -> tuple[Floats, Floats]:
    """Return the steps and the radii that a GC card gives its wire."""
    if card[0] in (1, 2) and geometry.target.dialect != "nec2":
        geometry.target.require_nec4(card, "is NEC-4's taper by segment lengths")
        geometry.segments.unknown_from = card
    elif min(card.first(5)[2:]) <= 0:
        raise card.error("needs a ratio of lengths and two radii, all above 0. Mend it")
    lengths = np.cumsum(float(card[2]) ** np.arange(count))
    radii = card[3] * np.divide(card[4], card[3]) ** np.linspace(0, 1, count)
    return np.r_[0, lengths / lengths[-1]], radii


def _catenary(geometry: Geometry, card: Card) -> None:
    geometry.segments.unknown_from = card
    _wire(geometry, card)


def _arc(geometry: Geometry, card: Card) -> None:
    _, _, radius, first, last, thickness = card.first(6)
    angle = np.radians(first + (last - first) * _steps(geometry, card))
    nodes = radius * np.c_[np.cos(angle), 0 * angle, np.sin(angle)]
    geometry.segments.add_wire(card, nodes, thickness)
    # xnec2c notes the segments' length in a seventh field.
    geometry.keep(card.changed(6, 0))


def _helix(geometry: Geometry, card: Card) -> None:
    dialect = geometry.target.dialect
    # NEC-4 has a code where NEC-2 has the wire's radius, and that where a helix's is.
    looks_like_nec4 = card[8] == 0 or (card[8] == 1 and 0 < card[6] < card[4] / 5)
    if dialect in ("nec4", "nec5") or (looks_like_nec4 and dialect != "nec2"):
        _nec4_helix(geometry, card)
        return
    _, _, spacing, length, x1, y1, x2, y2, thickness = card.first(9)
    if not (spacing and length):
        raise card.error(
            "needs a spacing and a length. Write a flat spiral as GW cards"
        )
    if x1 == x2:
        y1 = y2 = y1 or x1
    steps = _steps(geometry, card)
    angle = 2 * np.pi * abs(length) * steps / spacing
    x = (x1 + (x2 - x1) * steps) * np.cos(angle)
    y = (y1 + ((y2 or x2) - y1) * steps) * np.sin(angle)
    nodes = np.c_[(x, y, steps * length) if length > 0 else (y, x, -steps * length)]
    rows = geometry.segments.add_wire(card, nodes, thickness)
    geometry.keep(card) if geometry.target.is_nec2 else geometry.keep_as_wires(rows)


def _nec4_helix(geometry: Geometry, card: Card) -> None:
    _, _, turns, length, radius, last_radius, thickness, last_thickness = card.first(8)
    if radius != last_radius or last_thickness not in (0, thickness):
        geometry.target.require_nec4(card, "is read as NEC-4's tapered helix or spiral")
        geometry.segments.unknown_from = card
    angle = 2 * np.pi * turns * (steps := _steps(geometry, card))
    nodes = np.c_[radius * np.cos(angle), radius * np.sin(angle), length * steps]
    rows = geometry.segments.add_wire(card, nodes, thickness)
    geometry.keep_as_wires(rows) if geometry.target.is_nec2 else geometry.keep(card)


def _patch(geometry: Geometry, card: Card) -> None:
    if card.name == "SP" and card[1] not in range(4):
        raise card.error("has a shape that is none of 0 to 3. Mend it")
    geometry.segments.reserve(card, 0, card[0] * card[1] if card.name == "SM" else 1)
    area = card[7]
    if card.name == "SM" or card[1]:
        corners = np.reshape(
            [*card.first(8)[2:], *geometry.following.first(5)[2:]], (3, 3)
        )
        area = np.abs(np.cross(*np.diff(corners, axis=0))).max()
    if card.name != "SC" and not area > 0:
        raise card.error("makes a patch without area. Mend it, or its SC card")
    geometry.keep(card)


def _turned(rows: Floats, degrees: tuple[float, ...], tag_step: float) -> Floats:
    """Return segments turned about x, y and z, in that order, with their next tags."""
    rows = rows.copy()
    for axis, angle in enumerate(np.radians(degrees)):
        if angle:
            a, b = ([(axis + k) % 3, (axis + k) % 3 + 3] for k in (1, 2))
            turned = (rows[:, a] + 1j * rows[:, b]) * np.exp(1j * angle)
            rows[:, a], rows[:, b] = turned.real, turned.imag
    rows[:, TAG] += tag_step * (rows[:, TAG] != 0)
    return rows


def _move(geometry: Geometry, card: Card) -> None:
    segments, target, copies = geometry.segments, geometry.target, int(card[1])
    first_tag, chosen = _moved_range(geometry, card.trimmed(12))
    rows = segments.rows[chosen]
    segments.reserve(card, copies * max(len(rows), 1), copies * segments.patches)
    for _ in range(copies or 1):
        rows = _turned(rows, card.first(5)[2:], card[0])
        rows[:, ENDS] += card.first(8)[5:] * 2
        if copies:
            segments.add(rows)
        else:
            segments.rows[chosen] = rows
    if first_tag is not None:
        geometry.keep(card.made("GM", *card.first(8), first_tag))
    elif not target.is_nec2 and card[8] % 1 == 0:
        geometry.keep(card)
    else:
        geometry.write_out(card)


def _moved_range(geometry: Geometry, card: Card) -> tuple[int | None, slice]:
    """Return the segments of a GM card, and the tag by which NEC-2 can name them."""
    segments = geometry.segments
    if geometry.target.dialect == "nec2":
        card = card.trimmed().changed(8, round(card[8]))
    # NEC-4 has a first tag and segment and a last; some programs write first.last.
    first_tag, fraction = divmod(round(card[8] * 1000), 1000)
    first, last_tag, last = (round(card[index]) for index in (9, 10, 11))
    if not segments.count or segments.unknown_from:
        return None if segments.unknown_from else 0, slice(0)
    start = segments.index(card, first_tag, first or 1)
    if last:
        stop = segments.index(card, last_tag, last) + 1
    elif fraction:
        stop = np.flatnonzero(segments.rows[:, TAG] <= fraction).max(initial=0) + 1
    else:
        stop = segments.tagged(card, last_tag)[-1] + 1
    if stop <= start:
        raise card.error("has a range that ends before it begins. Mend it")
    is_to_the_end = first <= 1 and stop == segments.count
    return first_tag if is_to_the_end else None, slice(start, stop)


def _rotate(geometry: Geometry, card: Card) -> None:
    segments, count = geometry.segments, int(card[1])
    if count < 1:
        raise card.error("must make the structure once at least. Mend it")
    rows, copies = segments.rows, count - 1
    segments.reserve(card, copies * max(len(rows), 1), copies * segments.patches)
    for _ in range(copies):
        segments.add(rows := _turned(rows, (0, 0, 360 / count), card[0]))
    geometry.keep(card)


def _reflect(geometry: Geometry, card: Card) -> None:
    segments, (tag_step, planes) = geometry.segments, card.first(2)
    if planes < 0:
        raise card.error("names no planes. Write three digits, such as 110")
    for axis, digit in ((2, planes % 10), (1, planes // 10 % 10), (0, planes // 100)):
        if digit:
            segments.reserve(card, segments.count, segments.patches)
            rows = _turned(segments.rows, (), tag_step)
            rows[:, [axis, axis + 3]] *= -1
            segments.add(rows)
            tag_step *= 2
    geometry.keep(card)


def _scale(geometry: Geometry, card: Card) -> None:
    (first, last, factor), rows = card.first(3), geometry.segments.rows
    if not (last or factor):
        factor = _UNIT_CODES.get(int(first), 0)
    if factor <= 0:
        raise card.error("has no factor above 0. Write it as in 'GS 0 0 0.3048'")
    chosen = np.ones(len(rows), bool)
    if 0 < first <= last and geometry.target.dialect not in ("nec2", "nec4", "nec5"):
        chosen = (first <= rows[:, TAG]) & (rows[:, TAG] <= last)  # xnec2c's range
    rows[chosen, SIZES] *= factor
    if not chosen.all():
        geometry.write_out(card)
    elif geometry.target.is_nec2 or card[2]:
        geometry.keep(card.changed(2, factor).changed(0, 0).changed(1, 0))
    else:
        geometry.keep(card)


def _second_end(geometry: Geometry, card: Card) -> None:
    raise card.error("ends the geometry, but more follows. Put one GE after all of it")


_TRANSLATIONS: dict[str, Callable[[Geometry, Card], None]] = {
    "GW": _wire,
    "GC": lambda geometry, card: None,  # its wire has taken it
    "CW": _catenary,
    "GA": _arc,
    "GH": _helix,
    "SP": _patch,
    "SM": _patch,
    "SC": _patch,
    "GM": _move,
    "GR": _rotate,
    "GX": _reflect,
    "GS": _scale,
    "GE": _second_end,
}
