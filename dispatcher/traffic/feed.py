"""The events that a live feed would have sent about flights whose outcome is known."""

from collections.abc import Iterable, Iterator
from datetime import datetime, timedelta
from math import sqrt
from random import Random
from typing import Any

from pydantic import ValidationError

from dispatcher.airport import Airport
from dispatcher.errors import InputError
from dispatcher.events import Event
from dispatcher.flights import Flight
from dispatcher.limits import MAX_BAGS
from dispatcher.validation import describe

MINUTE = timedelta(minutes=1)
SCHEDULE_NOTICE = 240 * MINUTE
LONG_DELAY = 120 * MINUTE

ETA_ERROR_MINUTES = {180: 12.0, 120: 9.0, 60: 5.5, 30: 3.5, 18: 2.5}
"""Minutes before the estimated on-block at which an ETA is sent, to the standard deviation of its error."""


def invent_events(flights: Iterable[Flight], airport: Airport, seed: int = 0, *, bag_error: float = 0.0) -> list[Event]:
    """Events in order of `sent_at`. A flight without an on-block time arrives as estimated or scheduled.

    `bag_error` is the relative standard deviation of the announced bag counts, which are never corrected.
    Each flight has its own random stream, so its events do not depend on the other flights.
    """
    events: list[Event] = []
    for flight in flights:
        random = Random(f"feed/{flight.id}/{seed}")
        details = _details(flight, random, bag_error)
        try:
            for kind, sent_at, moment in _flight_events(flight, airport, random):
                events.append(Event.model_validate({"type": kind, "sent_at": sent_at, "time": moment, **details}))
        except ValidationError as error:
            raise InputError(f"{flight.id} lies too near a limit to invent its events: {describe(error)[0]}") from None
    return sorted(events, key=lambda event: event.sent_at)


def _details(flight: Flight, random: Random, bag_error: float) -> dict[str, Any]:
    factor = min(1.5, max(0.5, random.gauss(1, bag_error)))
    return {
        "flight": flight.number,
        "scheduled": flight.scheduled,
        "stand": flight.stand,
        "bags": flight.bags and min(MAX_BAGS, max(1, round(flight.bags * factor))),
        "passengers": flight.passengers,
        "aircraft": flight.aircraft,
        "international": flight.international,
        "origin": flight.origin,
    }


def _flight_events(flight: Flight, airport: Airport, random: Random) -> Iterator[tuple[str, datetime, datetime | None]]:
    """One flight's events as (type, sent_at, time)."""
    sent_at = min(flight.scheduled - SCHEDULE_NOTICE, flight.arrival - SCHEDULE_NOTICE + 40 * MINUTE)
    yield "schedule", sent_at, None
    if flight.status != "expected":
        earliest, latest = (20, 170) if flight.status == "cancelled" else (10, 40)
        yield flight.status, min(flight.scheduled, flight.arrival) - random.randint(earliest, latest) * MINUTE, None
        return
    taxi = max(1, round(airport.handling.taxi_minutes * random.triangular(0.6, 1.4)))
    touchdown = flight.arrival - taxi * MINUTE
    for due, estimate in (*_long_delay(flight, random), *_approach(flight, random)):
        if sent_at < due < touchdown:
            sent_at = due
            yield "eta", sent_at, estimate
    yield "touchdown", touchdown, touchdown
    yield "on_block", flight.arrival, flight.arrival


def _long_delay(flight: Flight, random: Random) -> Iterator[tuple[datetime, datetime]]:
    """A long delay is announced in steps, each while the last estimate is still well ahead. Yields (sent_at, ETA)."""
    estimate = flight.scheduled
    while flight.arrival - estimate > LONG_DELAY:
        sent_at = estimate - random.randint(70, 110) * MINUTE
        estimate += round((flight.arrival - estimate) / MINUTE * random.uniform(0.4, 0.8)) * MINUTE
        yield sent_at, estimate


def _approach(flight: Flight, random: Random) -> list[tuple[datetime, datetime]]:
    """ETAs whose error is a random walk that ends at the truth, as (sent_at, ETA).

    Each is sent a fixed time before the moment that it names, so that its `sent_at` does not reveal the true time.
    """
    estimates, error, variance = [], 0.0, 0.0
    for lead, deviation in sorted(ETA_ERROR_MINUTES.items()):
        error += random.gauss(0, sqrt(deviation**2 - variance))
        variance = deviation**2
        estimate = flight.arrival.replace(second=0, microsecond=0) + round(error) * MINUTE
        estimates.append((estimate - lead * MINUTE, estimate))
    return estimates[::-1]
