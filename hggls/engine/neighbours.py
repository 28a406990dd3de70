"""Which flights are near enough in time to affect each other."""

from hggls.engine.tables import Tables
from hggls.native.jit import inlined

HANDLING_MINUTES = 30
"""Flights that arrive further apart seldom affect each other."""


@inlined
def flights_near(tables: Tables, flight: int, minutes: int) -> tuple[int, int]:
    """The range of flights that arrive within so many minutes of this one."""
    on_block, first, last = tables.on_block, flight, flight + 1
    while first > 0 and on_block[flight] - on_block[first - 1] <= minutes:
        first -= 1
    while last < tables.flights and on_block[last] - on_block[flight] <= minutes:
        last += 1
    return first, last


@inlined
def carousel_interval(tables: Tables, flight: int, station: int, carousel: int, first_start: int) -> tuple[int, int]:
    """From the flight's first bag to its last passenger."""
    last_passenger = tables.first_passenger[flight, carousel] + tables.arrival_minutes[flight] - 1
    return first_start + tables.transfer[station, carousel], last_passenger


@inlined
def overlap(one: tuple[int, int], other: tuple[int, int]) -> bool:
    return max(one[0], other[0]) < min(one[1], other[1])
