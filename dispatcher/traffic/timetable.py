"""Seeded days and windows of invented arrivals."""

from dataclasses import replace
from datetime import UTC, date, datetime, time, timedelta
from random import Random
from typing import NamedTuple

from dispatcher.airport import Airport
from dispatcher.flight_numbers import flight_id
from dispatcher.flights import Flight
from dispatcher.minutes import DAY_MINUTES

FLIGHTS_PER_CAROUSEL = 30
CANCELLED_SHARE = 0.01
WINDOW_START = date(2030, 1, 15), time(12)
WINDOW_MINUTES = 180

AIRLINES = ("XA", "XB", "XD", "XH", "XS", "XX", "YY", "ZZ")
FLIGHT_NUMBERS = range(100, 10_000)


class Bank(NamedTuple):
    """A wave of arrivals around one local hour."""

    hour: float
    spread_hours: float
    share: float
    long_haul_share: float


class Fleet(NamedTuple):
    seats: dict[str, int]
    origins: tuple[str, ...]
    bags_per_passenger: float
    international_share: float


BANKS = (
    Bank(hour=0.3, spread_hours=0.7, share=0.04, long_haul_share=0.1),
    Bank(hour=6.3, spread_hours=0.8, share=0.11, long_haul_share=0.6),
    Bank(hour=9.0, spread_hours=1.0, share=0.11, long_haul_share=0.15),
    Bank(hour=12.0, spread_hours=1.3, share=0.19, long_haul_share=0.15),
    Bank(hour=15.3, spread_hours=1.3, share=0.19, long_haul_share=0.25),
    Bank(hour=18.5, spread_hours=1.2, share=0.19, long_haul_share=0.2),
    Bank(hour=21.8, spread_hours=1.1, share=0.17, long_haul_share=0.1),
)
SHORT_HAUL = Fleet(
    seats={"A320": 174, "A321": 215, "B738": 180, "A333": 290},
    origins=("BKK", "CEB", "CTU", "DAD", "FUK", "HAN", "ICN", "KUL", "MNL", "NRT", "PEN", "SIN", "TPE", "XMN"),
    bags_per_passenger=0.68,
    international_share=0.1,
)
LONG_HAUL = Fleet(
    seats={"B789": 280, "A359": 300, "B77W": 360},
    origins=("AKL", "AMS", "CDG", "DOH", "FRA", "JNB", "LAX", "LHR", "MEL", "YVR"),
    bags_per_passenger=0.82,
    international_share=1.0,
)


def generate_day(airport: Airport, day: date, seed: int = 0, *, flights: int | None = None) -> list[Flight]:
    """A day of arrivals in banks, in order of schedule. By default its size follows the number of carousels."""
    random = Random(f"day/{day}/{seed}")
    count = FLIGHTS_PER_CAROUSEL * len(airport.carousels) if flights is None else flights
    arrivals = []
    for number in _numbers(random, count):
        (bank,) = random.choices(BANKS, weights=[bank.share for bank in BANKS])
        minute = 5 * round(random.gauss(bank.hour, bank.spread_hours) * 12) % DAY_MINUTES
        scheduled = datetime.combine(day, time(*divmod(minute, 60)), airport.tz).astimezone(UTC)
        flight = _invent(random, airport, number, scheduled, bank.long_haul_share)
        if random.random() < CANCELLED_SHARE:
            arrivals.append(replace(flight, status="cancelled"))
        else:
            arrivals.append(replace(flight, on_block=scheduled + _delay(random)))
    return sorted(arrivals, key=lambda flight: flight.scheduled)


def generate_window(airport: Airport, flights: int, seed: int = 0) -> list[Flight]:
    """Exactly so many flights that go on-block within three hours, in that order."""
    random = Random(f"window/{seed}")
    start = datetime.combine(*WINDOW_START, airport.tz).astimezone(UTC)
    arrivals = []
    for number in _numbers(random, flights):
        minute = random.randrange(WINDOW_MINUTES)
        scheduled = start + timedelta(minutes=minute - minute % 5)
        flight = _invent(random, airport, number, scheduled, long_haul_share=0.2)
        arrivals.append(replace(flight, on_block=start + timedelta(minutes=minute)))
    return sorted(arrivals, key=lambda flight: flight.arrival)


def _numbers(random: Random, count: int) -> list[str]:
    drawn = random.sample(range(len(AIRLINES) * len(FLIGHT_NUMBERS)), count)
    return [f"{AIRLINES[each % len(AIRLINES)]}{FLIGHT_NUMBERS[each // len(AIRLINES)]}" for each in drawn]


def _invent(random: Random, airport: Airport, number: str, scheduled: datetime, long_haul_share: float) -> Flight:
    fleet = LONG_HAUL if random.random() < long_haul_share else SHORT_HAUL
    aircraft, seats = random.choice(list(fleet.seats.items()))
    passengers = round(seats * random.uniform(0.62, 0.95))
    return Flight(
        id=flight_id(number, scheduled, airport.tz),
        number=number,
        scheduled=scheduled,
        stand=random.choice(airport.stand_names) if airport.stand_names else None,
        bags=round(passengers * fleet.bags_per_passenger * random.uniform(0.9, 1.1)),
        passengers=passengers,
        aircraft=aircraft,
        international=random.random() < fleet.international_share,
        origin=random.choice(fleet.origins),
    )


def _delay(random: Random) -> timedelta:
    """Most flights are about on time, and a few are very late."""
    held_up = random.expovariate(1 / 35) if random.random() < 0.25 else 0
    return timedelta(minutes=round(random.gauss(-3, 13) + held_up))
