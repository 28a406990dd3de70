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
_COUNTS = ("bags", "passengers")
_NEAR_SECONDS = 3600
"""A time this near to a listing's own is of the same arrival."""


def is_due_with(listing: FlightRecord, newer: FlightRecord) -> bool:
    """Whether it is scheduled for the newer listing's time, or keeps its old schedule and is expected then."""
    is_in_reach = abs(listing.scheduled - newer.scheduled) <= SAME_FLIGHT.total_seconds()
    return is_in_reach or min(abs(listing.arrival - at) for at in (newer.scheduled, newer.arrival)) <= _NEAR_SECONDS


def current(listings: Sequence[FlightRecord]) -> list[FlightRecord]:
    """The operating flight's listings that nothing has taken the place of."""
    own = [each for each in listings if each.link != "codeshare" and each.facts]
    flown = _flown(own)
    if len(flown) < 2:
        return flown
    newest = max(flown, key=lambda each: each.first_sent or 0)
    flown = [each for each in flown if is_due_with(each, newest)]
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
    is_counted = any(name in each.facts for each in listings if each.link != "codeshare" for name in _COUNTS)
    for listing in listings:
        own = listing.facts
        if listing.link == "codeshare":
            own = _without(own, *(name for name in _COUNTS if is_counted or not value_of(own, name)))
            merge(facts, {name: fact for name, fact in own.items() if name in _OF_THE_AIRCRAFT or not ruling})
        elif listing not in flown:
            own = _without(own, *_of_its_return(own, ruling))
        merge(further, _without(own, "status"))
    return further | facts


def _of_its_return(attempt: Facts, ruling: list[FlightRecord]) -> list[str]:
    """The times of an attempt that turned back. Later ones come from a system that leaves the attempt's number out."""
    due = min(each.arrival for each in ruling)
    return [name for name in _LANDING if (value_of(attempt, name) or 0) < due - _NEAR_SECONDS / 2]


def _flown(listings: list[FlightRecord]) -> list[FlightRecord]:
    standing = [each for each in listings if not _is_replaced(each)] or listings
    last = max((each.attempt for each in standing), default=1)
    return [each for each in standing if each.attempt == last]


def _is_replaced(listing: FlightRecord) -> bool:
    return bool(value_of(listing.facts, "leg_replaced"))


def _without(facts: Facts, *names: str) -> Facts:
    return {name: fact for name, fact in facts.items() if name not in names}
