"""One arrival that the feeds list several times: as several AIDX legs, at two scheduled times, or as codeshares.

Each listing keeps a record with its own facts, and the flight's facts are combined from them. So a listing that is
deleted, or turns out to be a flight of its own, takes away just what it brought.
"""

from collections.abc import Sequence

from dispatcher.events import BAG_TIMES
from dispatcher.flight_numbers import SAME_FLIGHT
from dispatcher.rolling.facts import Facts, merge, status_of, value_of
from dispatcher.rolling.record import FlightRecord

_LANDING = ("touchdown", "on_block", *BAG_TIMES)
_OF_THE_AIRCRAFT = ("estimated", "estimated_for", *_LANDING, "stand", "terminal")
"""What a codeshare knows as well as its operating flight. Its counts may be of its own passengers only."""


def current(listings: Sequence[FlightRecord]) -> list[FlightRecord]:
    """The operating flight's listings that nothing has taken the place of."""
    own = [each for each in listings if each.link != "codeshare" and each.facts]
    flown = _flown(own)
    if len(flown) < 2:
        return flown
    newest = max(flown, key=lambda each: each.first_sent or 0)
    flown = [each for each in flown if abs(each.scheduled - newest.scheduled) <= SAME_FLIGHT.total_seconds()]
    return [each for each in flown if status_of(each.facts) == "expected"] or flown


def combine(listings: Sequence[FlightRecord]) -> Facts:
    """The newest word of the current listings. The others fill in what those do not say."""
    ruling, flown = current(listings), _flown([each for each in listings if each.link != "codeshare"])
    facts: Facts = {}
    further: Facts = {}
    for listing in ruling:
        own = listing.facts
        # An attempt that has been replaced is cancelled, but its flight is not.
        is_void = _is_replaced(listing) and "status" in own and own["status"][0] <= own["leg_replaced"][0]
        merge(facts, _without(own, "status") if is_void else own)
    for listing in listings:
        if listing.link == "codeshare":
            shared = {name: fact for name, fact in listing.facts.items() if name in _OF_THE_AIRCRAFT or not ruling}
            merge(facts, shared)
        # The actual times of an attempt that turned back are those of its return.
        is_void = listing.link != "codeshare" and listing not in flown
        merge(further, _without(listing.facts, "status", *(_LANDING if is_void else ())))
    return further | facts


def _flown(listings: list[FlightRecord]) -> list[FlightRecord]:
    standing = [each for each in listings if not _is_replaced(each)] or listings
    last = max((each.attempt for each in standing), default=1)
    return [each for each in standing if each.attempt == last]


def _is_replaced(listing: FlightRecord) -> bool:
    return bool(value_of(listing.facts, "leg_replaced"))


def _without(facts: Facts, *names: str) -> Facts:
    return {name: fact for name, fact in facts.items() if name not in names}
