"""A one-line summary of a valid airport file, and warnings about what looks unintended in it."""

from collections.abc import Iterator, Sequence

from dispatcher.airport import Airport
from dispatcher.airport.aircraft import aircraft_type
from dispatcher.flights import Flight
from dispatcher.validation import quote

_SHOWN = 10


def summarise(airport: Airport) -> str:
    counts = {"belt": airport.carousels, "infeed": airport.infeeds, "zone": airport.zones, "rule": airport.rules}
    parts = ", ".join(f"{len(things)} {noun}{'s' * (len(things) != 1)}" for noun, things in counts.items())
    return f"{airport.name} ({airport.code}, {airport.timezone}): {parts}"


def airport_warnings(airport: Airport) -> Iterator[str]:
    for zone in airport.zones:
        if not zone.stands and zone is not airport.fallback_zone:
            yield f"zone {quote(zone.id)} has no stands, so no flight is ever in it"
    for rule in airport.rules:
        for name in rule.aircraft:
            if aircraft_type(name) is None:
                yield f"rule {quote(rule.name)}: {quote(name)} is not a known type, and matches only this spelling"
    yield from _conflicting_rules(airport)


def flight_warnings(flights: Sequence[Flight], airport: Airport) -> Iterator[str]:
    """Names the flights that the rules leave no carousel. The flights reader reports unknown stands."""
    if ids := [flight.id for flight in flights if not airport.has_carousel_for(flight)]:
        yield f"the rules leave no belt for {', '.join(ids[:_SHOWN])}{', ...' * (len(ids) > _SHOWN)}"


def _conflicting_rules(airport: Airport) -> Iterator[str]:
    """Pairs of hard rules that one flight can meet, and that together leave it no carousel."""
    hard = [rule for rule in airport.rules if rule.cost is None]
    admitted = [{carousel.id for carousel in airport.carousels if rule.admits(carousel)} for rule in hard]
    for index, rule in enumerate(hard):
        if not admitted[index]:
            yield f"rule {quote(rule.name)} leaves its flights no belt"
            continue
        for other, others_admitted in zip(hard[:index], admitted, strict=False):
            if others_admitted and admitted[index].isdisjoint(others_admitted) and rule.overlaps(other):
                yield f"a flight that meets both {quote(other.name)} and {quote(rule.name)} has no belt"
