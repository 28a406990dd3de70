"""The events that a live feed would have sent about flights whose outcome is known."""

from collections.abc import Iterable, Iterator
from datetime import datetime, timedelta
from math import ceil, sqrt
from random import Random
from statistics import median
from typing import Any, Literal, NamedTuple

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

HOLD_UP_MINUTES = 25, 45

Etas = Literal["accurate", "haneda"]


class EtaErrors(NamedTuple):
    deviations: dict[int, float]
    """Minutes before the estimated on-block at which an ETA is sent, to the standard deviation of its error."""
    late_minutes: float = 0.0
    """How long after its ETAs a flight comes in, on average."""
    held_up_share: float = 0.0
    """The share of flights that come in a further HOLD_UP_MINUTES after all their ETAs."""


ETA_ERRORS: dict[Etas, EtaErrors] = {
    "accurate": EtaErrors({180: 12.0, 120: 9.0, 60: 5.5, 30: 3.5, 18: 2.5}),
    # Fitted to about 7,700 arrivals at Tokyo Haneda, in ODPT's public feed of spring 2026.
    "haneda": EtaErrors({180: 12.6, 120: 10.6, 60: 8.4, 30: 6.5, 18: 5.2}, late_minutes=6.7, held_up_share=0.009),
}


def invent_events(
    flights: Iterable[Flight],
    airport: Airport,
    seed: int = 0,
    *,
    bag_error: float = 0.0,
    etas: Etas = "accurate",
    bag_times: bool = False,
) -> list[Event]:
    """Events in order of `sent_at`. A flight without an on-block time arrives as estimated or scheduled.

    `bag_error` is the relative standard deviation of the announced bag counts, which are never corrected.
    With `bag_times`, each flight's first and last bag are told too: its own if it has them, else invented ones.
    Each flight has its own random stream, so its events do not depend on the other flights.
    """
    events: list[Event] = []
    for flight in flights:
        random = Random(f"feed/{flight.id}/{seed}")
        details = _details(flight, random, bag_error)
        try:
            story = list(_flight_events(flight, airport, ETA_ERRORS[etas], random))
            if bag_times and flight.status == "expected":
                story += [(kind, moment, moment) for kind, moment in _bag_times(flight, airport, random)]
            for kind, sent_at, moment in story:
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


def _flight_events(
    flight: Flight, airport: Airport, errors: EtaErrors, random: Random
) -> Iterator[tuple[str, datetime, datetime | None]]:
    """One flight's events as (type, sent_at, time)."""
    sent_at = min(flight.scheduled - SCHEDULE_NOTICE, flight.arrival - SCHEDULE_NOTICE + 40 * MINUTE)
    yield "schedule", sent_at, None
    if flight.status != "expected":
        earliest, latest = (20, 170) if flight.status == "cancelled" else (10, 40)
        yield flight.status, min(flight.scheduled, flight.arrival) - random.randint(earliest, latest) * MINUTE, None
        return
    taxi = max(1, round(airport.handling.taxi_minutes * random.triangular(0.6, 1.4)))
    touchdown = flight.arrival - taxi * MINUTE
    for due, estimate in (*_long_delay(flight, random), *_approach(flight, errors, random)):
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


def _approach(flight: Flight, errors: EtaErrors, random: Random) -> list[tuple[datetime, datetime]]:
    """ETAs whose error is a random walk that ends at the truth less the lateness, as (sent_at, ETA).

    Each is sent a fixed time before the moment that it names, so that its `sent_at` does not reveal the true time.
    """
    estimates, error, variance = [], -errors.late_minutes, 0.0
    if errors.held_up_share and random.random() < errors.held_up_share:
        error -= random.uniform(*HOLD_UP_MINUTES)
    for lead, deviation in sorted(errors.deviations.items()):
        error += random.gauss(0, sqrt(deviation**2 - variance))
        variance = deviation**2
        estimate = flight.arrival.replace(second=0, microsecond=0) + round(error) * MINUTE
        estimates.append((estimate - lead * MINUTE, estimate))
    return estimates[::-1]


def _bag_times(flight: Flight, airport: Airport, random: Random) -> list[tuple[str, datetime]]:
    """Invented times know nothing of the plan. They are a few minutes off those of a typical route without a queue."""
    handling, bags = airport.handling_of(flight), airport.bags_of(flight).bags
    if not bags:
        return []
    drive = median(airport.zone_of(flight.stand).drive_minutes.values())
    until_first = (handling.unload_minutes + handling.hitch_minutes + drive) * random.triangular(0.85, 1.3, 1)
    returns = (bags - 1) // handling.bags_per_trip * (2 * drive + handling.hitch_minutes)
    feeding = (bags / handling.bags_per_minute + returns) * random.triangular(0.85, 1.3, 1)
    first = flight.first_bag or flight.arrival + round(until_first) * MINUTE
    if flight.last_bag:
        return [("first_bag", min(first, flight.last_bag)), ("last_bag", flight.last_bag)]
    return [("first_bag", first), ("last_bag", first + ceil(feeding) * MINUTE)]
