"""Seeded days of invented departures, with the columns of all four planners."""

from collections.abc import Sequence
from datetime import UTC, date, datetime, time, timedelta
from random import Random
from zoneinfo import ZoneInfo

from dispatcher.flight_numbers import flight_id
from dispatcher.outbound.departure import Departure, Haul

AIRLINES = ("XA", "XB", "XD", "XH", "XS", "XX", "YY", "ZZ")
FLIGHT_NUMBERS = range(100, 10_000)
CANCELLED_SHARE = 0.01

_WAVES = (
    (8.5, 1.1, 0.25, 0.1),
    (12.5, 1.6, 0.24, 0.2),
    (16.0, 1.4, 0.21, 0.1),
    (19.5, 1.3, 0.2, 0.2),
    (23.0, 0.6, 0.1, 0.7),
)
"""The local hour of each wave, its spread in hours, its share of the flights, and the share of long haul in it."""
_DESTINATIONS = {
    "short": ["BKK", "CEB", "FUK", "HAN", "ICN", "KUL", "MNL", "NRT", "SIN", "TPE"],
    "long": ["AKL", "AMS", "CDG", "LAX", "LHR", "YVR"],
}
_BAGS = {"short": (60, 170), "long": (170, 290)}


def generate_departures(
    day: date, zone: ZoneInfo, flights: int, seed: int = 0, *, stands: Sequence[str] = (), aisles: Sequence[str] = ()
) -> list[Departure]:
    """A day of departures in waves, in order of schedule. Each airline keeps to one of the aisles."""
    random = Random(f"departures/{day}/{seed}")
    departures = []
    for drawn in random.sample(range(len(AIRLINES) * len(FLIGHT_NUMBERS)), flights):
        serial, airline = divmod(drawn, len(AIRLINES))
        number = f"{AIRLINES[airline]}{FLIGHT_NUMBERS[serial]}"
        ((hour, spread, _, long_haul_share),) = random.choices(_WAVES, weights=[wave[2] for wave in _WAVES])
        minute = 5 * round(random.gauss(hour, spread) * 12) % (24 * 60)
        scheduled = datetime.combine(day, time(*divmod(minute, 60)), zone).astimezone(UTC)
        haul: Haul = "long" if random.random() < long_haul_share else "short"
        cancelled = random.random() < CANCELLED_SHARE
        departures.append(
            Departure(
                id=flight_id(number, scheduled, zone),
                number=number,
                scheduled=scheduled,
                off_block=None if cancelled else scheduled + _delay(random),
                cancelled=cancelled,
                stand=random.choice(stands) if stands else None,
                bags=random.randint(*_BAGS[haul]),
                haul=haul,
                destination=random.choice(_DESTINATIONS[haul]),
                aisles=(aisles[airline % len(aisles)],) if aisles else (),
            )
        )
    return sorted(departures, key=lambda departure: departure.scheduled)


def _delay(random: Random) -> timedelta:
    """Most flights leave about on time, and a few very late."""
    held_up = random.expovariate(1 / 35) if random.random() < 0.25 else 0
    return timedelta(minutes=round(random.gauss(3, 7) + held_up))
