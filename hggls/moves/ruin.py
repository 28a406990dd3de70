"""Ruin and recreate: a few flights of one slice of time are placed anew."""

from hggls.engine.neighbours import flights_near
from hggls.engine.rng import randrange
from hggls.engine.state import State
from hggls.moves.reinsertion import Reinsertion, begin_reinsertion, reinsert_all, remove_pending
from hggls.native.jit import compiled


@compiled
def attempt(state: State, reinsertion: Reinsertion, flight: int, limit: float) -> bool:
    first, last = flights_near(state.tables, flight, 5 + randrange(state, 8))
    wanted = 2 + randrange(state, 5)
    begin_reinsertion(state, reinsertion)
    for other in range(first, last):
        if randrange(state, last - other) < wanted - reinsertion.count:
            remove_pending(state, reinsertion, other)
    return reinsert_all(state, reinsertion, limit)
