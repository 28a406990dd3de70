"""One trip goes before, or after, the trips that are ready in the same minute."""

from hggls.engine.edits import KEEP_PRIORITY, begin, delta, keep_if_below, new_priority, place, remove
from hggls.engine.rng import random_priority
from hggls.engine.state import State
from hggls.native.jit import compiled
from hggls.native.random import randrange


@compiled
def apply(state: State, trip: int, priority: int) -> float:
    """Make the move and return its cost. `edits.undo` takes it back."""
    flight = state.tables.flight_of[trip]
    station, carousel = state.station[flight], state.carousel[flight]
    begin(state)
    state.moves += 1
    remove(state, flight)
    state.priority[trip] = new_priority(state, priority)
    place(state, flight, station, carousel, KEEP_PRIORITY)
    return delta(state)


@compiled
def attempt_any(state: State, flight: int, limit: float) -> bool:
    """Give a random trip of the flight a random priority, if that costs less than `limit`."""
    first, last = state.tables.first_open_trip[flight], state.tables.first_trip[flight + 1]
    if first == last:
        return False
    apply(state, first + randrange(state, last - first), random_priority(state))
    return keep_if_below(state, limit)
