"""Segment swap: two carousels, or two remote stations, swap all their flights within a span of time."""

from hggls.engine.edits import KEEP_PRIORITY, place
from hggls.engine.neighbours import flights_near
from hggls.engine.state import State
from hggls.engine.tables import Tables
from hggls.moves.reinsertion import Reinsertion, begin_reinsertion, reinsert_all, remove_pending
from hggls.moves.relocate import allowed
from hggls.native.jit import compiled, inlined
from hggls.native.random import randrange


@compiled
def attempt(state: State, reinsertion: Reinsertion, flight: int, limit: float) -> bool:
    tables = state.tables
    of_stations = tables.reach_count[state.station[flight]] > 1 and randrange(state, 2) == 0
    used, swapped = (state.station, reinsertion.station) if of_stations else (state.carousel, reinsertion.carousel)
    one, two = used[flight], randrange(state, tables.stations if of_stations else tables.carousels)
    if one == two or (of_stations and tables.reach_count[two] <= 1):
        return False
    first, last = flights_near(tables, flight, 10 + randrange(state, 40))
    begin_reinsertion(state, reinsertion)
    for other in range(first, last):
        if used[other] == one or used[other] == two:
            reinsertion.station[other], reinsertion.carousel[other] = state.station[other], state.carousel[other]
            swapped[other] = one + two - used[other]
            remove_pending(state, reinsertion, other)
    _place_swapped(state, reinsertion)
    return reinsert_all(state, reinsertion, limit)


@inlined
def _place_swapped(state: State, reinsertion: Reinsertion) -> None:
    """Place the swapped flights. Those that may not swap stay pending, as the first and last do half of the time."""
    count, reinsertion.count = reinsertion.count, 0
    for index in range(count):
        flight = reinsertion.flights[index]
        station, carousel = reinsertion.station[flight], reinsertion.carousel[flight]
        if state.tables.transfer[station, carousel] < 0:
            station = _direct_station(state.tables, carousel, station)
        if allowed(state, flight, station, carousel) and (0 < index < count - 1 or randrange(state, 2) == 0):
            state.moves += 1
            place(state, flight, station, carousel, KEEP_PRIORITY)
        else:
            reinsertion.flights[reinsertion.count] = flight
            reinsertion.count += 1


@inlined
def _direct_station(tables: Tables, carousel: int, otherwise: int) -> int:
    for feeder in range(tables.feeder_count[carousel]):
        if tables.reach_count[tables.feeders[carousel, feeder]] == 1:
            return tables.feeders[carousel, feeder]
    return otherwise
