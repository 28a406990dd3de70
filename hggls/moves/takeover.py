"""Takeover: a flight replaces, or joins, one of about the same arrival time in a station's queue.

At a high weight, good plans delay bags by making them queue. This move changes such a queue without dissolving it.
"""

from hggls.engine.edits import remove, undo
from hggls.engine.rng import random_flight_near
from hggls.engine.state import State
from hggls.moves.insertion import ANY, MAX_PRICE, insert_cheapest
from hggls.moves.reinsertion import Reinsertion, begin_reinsertion, reinsert_all, remove_pending, remove_shifted
from hggls.native.jit import compiled
from hggls.native.random import randrange, uniform


@compiled
def attempt(state: State, reinsertion: Reinsertion, flight: int, limit: float) -> bool:
    other = random_flight_near(state, flight, 4 + randrange(state, 12))
    station, vacated = state.station[other], state.station[flight]
    if station == vacated or state.tables.bound[flight, station] >= MAX_PRICE:
        return False
    begin_reinsertion(state, reinsertion)
    remove(state, flight)
    if uniform(state) < 0.7:
        remove_pending(state, reinsertion, other)
    if not insert_cheapest(state, reinsertion.candidates, flight, station, ANY, MAX_PRICE):
        undo(state)
        return False
    if uniform(state) < 0.7:
        remove_shifted(state, reinsertion, 3)
    reinsertion.candidates.vacated = vacated
    moved = reinsert_all(state, reinsertion, limit)
    reinsertion.candidates.vacated = ANY
    return moved
