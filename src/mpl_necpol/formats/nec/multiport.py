"""From a report whose cases feed an antenna in several ways, to its coupling."""

from collections.abc import Iterable

import numpy as np

from ...errors import SelectionError
from ...model.frequency import as_text
from ...model.pattern import Pattern
from ...model.runs.coupling import Coupling, Feed, are_independent, coupling_of
from ...model.runs.run import Run, changed
from .. import nec
from ..io.opening import File, open_source
from ..io.reading import collected
from .cases import Card, Deck, Solution, number_cases
from .feeds import Ports
from .history import Listing
from .reader import can_read
from .runs import runs_and_listings
from .wires import UNKNOWN

# A segment's number and, in NEC-5, which of its ends.
_Place = tuple[int, int]
# The sources whose current is that of their segment's centre, and NEC-2's other kind.
_CENTRED, _SLOPE = (0, 6), 5
_MOST_CARDS = 40


def read_couplings(source: File, *, only_one: bool = False) -> list[Coupling]:
    """Return the coupling of each antenna, ground and load in a report."""
    with open_source(source) as opened:
        if not can_read(opened.name, opened.head):
            raise SelectionError(
                "it is no NEC report. For a deck use Multiport.solve, and for the "
                "element patterns of another solver, combine"
            )
        found, listings = runs_and_listings(opened.stream)
        runs = {run.case: run for run in collected(found, opened.name, nec).runs}
        antennas = _by_antenna(listings)
        if only_one and len(antennas) > 1:
            first, second = (own[0].solution.case for own in antennas[:2])
            raise SelectionError(
                f"its cases {first} and {second} differ in their wires, ground, loads "
                "or networks, and only the sources may. Solve one antenna, and leave "
                "the ports unterminated: drive(z0=50) ends them"
            )
        return [_coupling(own, runs, case) for case, own in enumerate(antennas)]


def _by_antenna(listings: list[Listing]) -> list[list[Listing]]:
    """Return the solutions that have sources, parted by everything else."""
    fed: dict[object, Listing] = {}
    for listing in listings:
        if listing.ports and not listing.solution.setup.scatters:
            fed.setdefault((listing.solution.case, listing.hertz), listing)
    if not fed:
        raise SelectionError(
            "it prints no source. Feed the antenna with EX 0 cards, and use the "
            "solver's whole output"
        )
    solutions = []
    for listing in fed.values():
        deck = Deck()
        for card in filter(_is_of_antenna, listing.cards):
            deck.add(card)
        structure = listing.solution.setup.fixed[0]
        solutions.append(Solution(deck.setup(structure), listing.hertz))
    cases = number_cases(solutions)
    antennas: dict[int, list[Listing]] = {}
    for solution, listing in zip(solutions, fed.values(), strict=True):
        antennas.setdefault(cases[solution.setup], []).append(listing)
    return list(antennas.values())


def _is_of_antenna(card: Card) -> bool:
    """Return whether a card is no source, nor the network of a current source."""
    numbers = card.numbers
    is_gyrator = (
        card.name == "NT" and numbers[7] and not any(numbers[4:7] + numbers[8:])
    )
    return card.name != "EX" and not is_gyrator


def _sources(listing: Listing) -> dict[_Place, Card]:
    """Return a solution's sources in the order of their cards."""
    assert listing.ports
    cards = [card for card in listing.cards if card.name == "EX"]
    if listing.ports.is_damaged or len(cards) != len(listing.ports.places):
        raise SelectionError(
            f"its sources at {as_text(listing.hertz)} are not those of its EX cards. "
            "Use the solver's whole output, with one source on a segment"
        )
    printed = sorted(range(len(cards)), key=lambda i: cards[i].numbers[0] == _SLOPE)
    places = dict(zip(printed, listing.ports.places, strict=True))
    return {places[index]: card for index, card in enumerate(cards)}


def _coupling(listings: list[Listing], runs: dict[int, Run], case: int) -> Coupling:
    if any(card.name == "UM" for card in listings[0].cards):
        raise SelectionError(
            "it has an upper medium (UM), in which the gain is not worked out here. "
            "Solve the deck for each feed"
        )
    ports: dict[_Place, Card] = {}
    for listing in listings:
        ports |= _sources(listing)
    helpers = {at for one in listings if one.ports for at in one.ports.helpers}
    feeds: dict[float, list[Feed]] = {}
    for listing in listings:
        feed = _feed(listing, runs[listing.solution.case], ports, helpers)
        feeds.setdefault(listing.hertz, []).append(feed)
    for hertz, own in feeds.items():
        if why := _why_undetermined(own):
            one_by_one = _can_go_unfed(runs[listings[0].solution.case], ports)
            raise SelectionError(
                f"it does not determine its {len(ports)} ports: at {as_text(hertz)} "
                f"{why}. Use Multiport.solve on the deck, or solve it with these in "
                "the place of its FR, EX and RP cards:\n"
                + _cards_that_would(listings, list(ports.values()), one_by_one)
            )
    like = runs[listings[0].solution.case]
    count = np.inf if isinstance(like._currents, str) else like._currents.shape[1]
    places = tuple(at - 1 if 1 <= at <= count else None for at, _ in ports)
    return coupling_of(changed(like, case=case, feeds=places), feeds)


def _feed(
    listing: Listing, run: Run, ports: dict[_Place, Card], helpers: set[int]
) -> Feed:
    """Return one solution, with NaN at any port of which the report says too little."""
    currents = run._currents
    if not isinstance(currents, str):
        currents = currents[np.searchsorted(run.frequency, listing.hertz)]
    fed, joints = _volts_and_amperes(listing.ports), _volts_and_amperes(listing.joints)

    def terminals(place: _Place) -> tuple[complex, complex]:
        segment, end = place
        links = [link for link in listing.links if segment in link.ends]
        if place in fed:
            return fed[place]
        if end or ports[place].numbers[0] not in _CENTRED:
            return UNKNOWN, UNKNOWN
        if not links:  # without its source, the wire is whole
            return 0, UNKNOWN if isinstance(currents, str) else currents[segment - 1]
        # A network leaves the port open, but for what an idle current source's passes.
        amperes = -sum(
            link.transfer * joints.get((other, 0), [UNKNOWN])[0]
            for link in links
            for other in helpers.intersection(link.ends)
        )
        return joints.get(place, [UNKNOWN])[0], amperes

    volts, amperes = np.array(list(map(terminals, ports)), complex).T
    tables = (table for table in run.patterns if table.frequency == listing.hertz)
    return Feed(volts, amperes, currents, _distinct(tables))


def _volts_and_amperes(ports: Ports | None) -> dict[_Place, tuple[complex, complex]]:
    rows = (
        zip(ports.places, ports.voltage, ports.impedance, strict=True) if ports else ()
    )
    return {at: (volts, volts / ohms if ohms else UNKNOWN) for at, volts, ohms in rows}


def _distinct(tables: Iterable[Pattern]) -> list[Pattern]:
    """Leave out repeats, which come of a deck that had several feeds of its own."""
    found = {
        np.array([t.theta, t.phi, t.e_theta, t.e_phi]).tobytes(): t for t in tables
    }
    return list(found.values())


def _why_undetermined(feeds: list[Feed]) -> str | None:
    if any(np.isnan([feed.volts, feed.amperes]).any() for feed in feeds):
        return "it gives no current at a port that a case leaves unfed"
    if not are_independent(feeds):
        count = len(feeds)
        return (
            f"its {count} feeds are too few or too alike"
            if count > 1
            else "it has one feed"
        )
    directions = {
        tuple(np.array([table.theta, table.phi]).tobytes() for table in feed.tables)
        for feed in feeds
    }
    return "its cases have different RP cards" if len(directions) > 1 else None


def _can_go_unfed(run: Run, ports: dict[_Place, Card]) -> bool:
    """Return whether the report would give each port's current without its source."""
    return (
        not isinstance(run._currents, str)
        and not np.isnan(run._currents).any()
        and all(
            not end and card.numbers[0] in _CENTRED for (_, end), card in ports.items()
        )
    )


def _cards_that_would(listings: list[Listing], ports: list[Card], alone: bool) -> str:
    """Return the cards that feed the ports in turn: alone, or with the others weak."""

    def line(name: str, *numbers: float) -> str:
        return " ".join([name, *(f"{number:.9g}" for number in numbers)])

    first = {card.name: card for one in listings[::-1] for card in one.cards}
    band = [line("FR", *first["FR"].numbers[:6])] if "FR" in first else []
    request = line("RP", *first["RP"].numbers) if "RP" in first else "XQ"
    lines = []
    for strong in ports:
        lines += band
        lines += [
            line("EX", *card.numbers[:4], 1 if card is strong else 1e-4, 0)
            for card in ports
            if card is strong or not alone
        ]
        lines.append(request)
        if len(lines) > _MOST_CARDS and strong is not ports[-1]:
            return "\n".join([*lines, "and so on, for each port in turn"])
    return "\n".join(lines)
