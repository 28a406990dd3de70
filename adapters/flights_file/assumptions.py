"""Notices about missing values that the airport's defaults will replace."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence

from adapters.flights_file.findings import Loud, listing
from dispatcher.airport import Airport
from dispatcher.flights import Flight
from dispatcher.validation import quote

_NO_LOAD = "since no column gives bags, passengers or a known aircraft type"


def assumptions(flights: Iterable[Flight], airport: Airport) -> Iterator[str]:
    expected = [flight for flight in flights if flight.status == "expected"]
    default_zone = f"the default zone {quote(airport.fallback_zone.id)} is taken"
    if standless := [flight.number for flight in expected if not flight.stand]:
        yield f"no stand for {listing(standless, most=5)}; {default_zone}"
    stands = dict.fromkeys(flight.stand for flight in expected if flight.stand)
    if unknown := [stand for stand in stands if not airport.knows_stand(stand)]:
        yield f"unknown stand {listing(unknown)}; {default_zone}"
    sources = Counter(airport.bags_of(flight).source for flight in expected if flight.bags is None)
    with_bags = sum(airport.bags_of(flight).bags > 0 for flight in expected) if sources["default"] else 0
    if 0 < sources["default"] >= with_bags:
        yield Loud(f"every flight gets the default of {airport.bag_estimates.default_bags} bags, {_NO_LOAD}")
    elif sources:
        how = ", ".join(f"{count:,} {'by' if each == 'default' else 'from'} {each}" for each, count in sources.items())
        yield f"bags are estimated for {sources.total():,} of {len(expected):,} flights: {how}"


def without_any_load(flights: Sequence[Flight]) -> Iterator[str]:
    """The warning of `assumptions` that needs no airport."""
    if flights and not any(flight.bags or flight.passengers or flight.aircraft for flight in flights):
        yield Loud(f"every flight would get the default bags, {_NO_LOAD}")
