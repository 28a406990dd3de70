"""A day with more flights, or fewer, than it had."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import datetime, timedelta, tzinfo
from itertools import count, cycle, islice
from random import Random

from dispatcher.flight_numbers import airline_of, flight_id, number_key
from dispatcher.flights import Flight

SHIFT_MINUTES = 30
"""A copy comes up to so long before or after its original, so that the day keeps its banks."""


def scale_traffic(flights: Sequence[Flight], factor: float, zone: tzinfo, seed: int = 0) -> list[Flight]:
    """`factor` times the flights. The added ones are copies under new numbers of the same airlines.

    For one seed, a busier day holds all the flights of a quieter one.
    """
    random = Random(f"traffic/{seed}")
    drawn, wanted = random.sample(flights, len(flights)), max(1, round(factor * len(flights)))
    if wanted <= len(flights):
        kept = {flight.id for flight in drawn[:wanted]}
        return [flight for flight in flights if flight.id in kept]
    numbers = _free_numbers(flights)
    originals = islice(cycle(drawn), wanted - len(flights))
    return [*flights, *(_copy(flight, next(numbers), zone, random) for flight in originals)]


def _free_numbers(flights: Sequence[Flight]) -> Iterator[int]:
    keys = (number_key(flight.number) for flight in flights)
    taken = {key.removeprefix(airline_of(key)) for key in keys}
    return (number for number in count(10_000) if str(number) not in taken)


def _copy(flight: Flight, digits: int, zone: tzinfo, random: Random) -> Flight:
    shift = timedelta(minutes=random.randint(-SHIFT_MINUTES, SHIFT_MINUTES))

    def shifted(moment: datetime | None) -> datetime | None:
        return moment and moment + shift

    number, scheduled = f"{airline_of(flight.number)}{digits}", flight.scheduled + shift
    return replace(
        flight,
        id=flight_id(number, scheduled, zone),
        number=number,
        scheduled=scheduled,
        estimated=shifted(flight.estimated),
        on_block=shifted(flight.on_block),
        first_bag=None,
        last_bag=None,
        recorded_carousel=None,
    )
