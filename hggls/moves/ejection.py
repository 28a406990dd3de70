"""Ejection: a flight is forced onto a promising route, and the flights in its way are reinserted."""

from hggls.engine.costs import cost_unqueued
from hggls.engine.edits import place, remove
from hggls.engine.neighbours import HANDLING_MINUTES, carousel_interval, flights_near, overlap
from hggls.engine.rng import random_flight_near, random_priority
from hggls.engine.state import REMOVED, State
from hggls.moves.insertion import MAX_PRICE, insert_cheapest
from hggls.moves.reinsertion import Reinsertion, begin_reinsertion, reinsert_all, remove_pending, remove_shifted
from hggls.native.jit import compiled, inlined
from hggls.native.random import randrange, uniform

_ROUTES_DRAWN = 6
_EXTRA_REMOVAL_CHANCE = 0.35
"""The chance of removing one more nearby flight, which may gain from the route that is vacated."""
_MOST_SHIFTED = 8


@compiled
def attempt(state: State, reinsertion: Reinsertion, flight: int, limit: float) -> bool:
    station, carousel = _promising_route(state, flight)
    if station == REMOVED:
        return False
    begin_reinsertion(state, reinsertion)
    remove(state, flight)
    remove_shifted(state, reinsertion, _MOST_SHIFTED)
    while uniform(state) < _EXTRA_REMOVAL_CHANCE:
        remove_pending(state, reinsertion, random_flight_near(state, flight, 12))
    first, last = flights_near(state.tables, flight, HANDLING_MINUTES)
    for other in range(first, last):
        if (state.station[other] == station and _occupies_station(state, other, flight)) or (
            state.carousel[other] == carousel and _occupies_carousel(state, other, flight, station)
        ):
            remove_pending(state, reinsertion, other)
    if state.tables.defers:
        insert_cheapest(state, reinsertion.candidates, flight, station, carousel, MAX_PRICE)
    else:
        place(state, flight, station, carousel, random_priority(state))
    return reinsert_all(state, reinsertion, limit)


@inlined
def _promising_route(state: State, flight: int) -> tuple[int, int]:
    """The best of a few random routes, if the flight had the airport to itself."""
    tables, least, best = state.tables, MAX_PRICE, (REMOVED, REMOVED)
    current = state.station[flight], state.carousel[flight]
    state.moves += _ROUTES_DRAWN
    for _ in range(_ROUTES_DRAWN):
        station = randrange(state, tables.stations)
        carousel = tables.reach[station, randrange(state, tables.reach_count[station])]
        if tables.transfer[station, carousel] >= 0 and (station, carousel) != current:
            wait, load = cost_unqueued(state, flight, station, carousel, 0)
            price = wait + load + state.station_cost[flight, station] + state.carousel_cost[flight, carousel]
            if price < least:
                least, best = price, (station, carousel)
    return best


@inlined
def _occupies_station(state: State, other: int, flight: int) -> bool:
    tables, station = state.tables, state.station[other]
    ready = tables.ready[flight, station] + state.deferral[flight]
    for trip in range(tables.first_trip[flight], tables.first_trip[flight + 1]):
        for rival in range(tables.first_open_trip[other], tables.first_trip[other + 1]):
            start = state.start[rival]
            if overlap((ready, ready + tables.minutes[trip]), (start, start + tables.minutes[rival])):
                return True
        ready += tables.minutes[trip] + tables.turnaround[flight, station]
    return False


@inlined
def _occupies_carousel(state: State, other: int, flight: int, station: int) -> bool:
    tables, carousel = state.tables, state.carousel[other]
    theirs = carousel_interval(tables, other, state.station[other], carousel, state.start[tables.first_trip[other]])
    return overlap(carousel_interval(tables, flight, station, carousel, tables.ready[flight, station]), theirs)
