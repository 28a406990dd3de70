"""Pairing: two flights move to one station together, so that one queues behind the other.

That keeps early bags off an overloaded carousel, and neither flight gains by going there alone.
"""

from hggls.engine.edits import remove, undo
from hggls.engine.rng import random_flight_near
from hggls.engine.state import State
from hggls.moves.insertion import ANY, MAX_PRICE, insert_cheapest
from hggls.moves.reinsertion import Reinsertion, begin_reinsertion, reinsert_all, remove_pending
from hggls.native.jit import compiled
from hggls.native.random import randrange

_NEIGHBOURS_DRAWN = 12


@compiled
def attempt(state: State, reinsertion: Reinsertion, flight: int, limit: float) -> bool:
    tables, other, carousel = state.tables, random_flight_near(state, flight, 10), state.carousel[flight]
    station = tables.feeders[carousel, randrange(state, tables.feeder_count[carousel])]
    if other >= flight or tables.bound[flight, station] + tables.bound[other, station] >= MAX_PRICE:
        return False
    begin_reinsertion(state, reinsertion)
    remove(state, flight)
    remove(state, other)
    for _ in range(_NEIGHBOURS_DRAWN):
        neighbour = random_flight_near(state, flight, 15)
        if state.station[neighbour] == station or state.carousel[neighbour] == carousel:
            remove_pending(state, reinsertion, neighbour)
    for each in (other, flight):
        if not insert_cheapest(state, reinsertion.candidates, each, station, ANY, MAX_PRICE):
            undo(state)
            return False
    return reinsert_all(state, reinsertion, limit)
