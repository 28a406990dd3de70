"""A flight keeps its route with another deferral, and the flights that it meets there are reinserted.

Insertion stops at the first deferral that costs the flight itself too much. This move also finds one that pays only
because it holds up another flight.
"""

from hggls.engine.edits import may_defer, place, remove
from hggls.engine.neighbours import HANDLING_MINUTES
from hggls.engine.rng import random_flight_near, random_priority
from hggls.engine.state import State
from hggls.moves.reinsertion import Reinsertion, begin_reinsertion, reinsert_all, remove_pending
from hggls.native.jit import compiled
from hggls.native.random import randrange

_NEIGHBOURS_DRAWN = 8


@compiled
def attempt(state: State, reinsertion: Reinsertion, flight: int, limit: float) -> bool:
    station, carousel, before = state.station[flight], state.carousel[flight], state.deferral[flight]
    minutes = before + 2 * randrange(state, 2) - 1
    if randrange(state, 2) == 0:
        minutes = randrange(state, state.tables.most_deferral[flight] + 2) - 1
    if minutes < 0:
        minutes = state.tables.published_deferral[flight]
    if minutes == before or not may_defer(state, flight, station, minutes):
        return False
    begin_reinsertion(state, reinsertion)
    state.moves += 1
    remove(state, flight)
    for _ in range(randrange(state, _NEIGHBOURS_DRAWN)):
        other = random_flight_near(state, flight, HANDLING_MINUTES)
        if state.station[other] == station or state.carousel[other] == carousel:
            remove_pending(state, reinsertion, other)
    state.deferral[flight] = minutes
    place(state, flight, station, carousel, random_priority(state))
    return reinsert_all(state, reinsertion, limit)
