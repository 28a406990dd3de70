"""The search's random choices."""

import math

from hggls.engine.edits import GO_FIRST, GO_LAST
from hggls.engine.neighbours import flights_near
from hggls.engine.state import State
from hggls.native.jit import inlined
from hggls.native.random import randrange, uniform


@inlined
def tolerance(state: State, temperature: float) -> float:
    """How much worse a move may be and still be accepted, by the Metropolis rule."""
    return -temperature * math.log(1 - uniform(state))


@inlined
def random_priority(state: State) -> int:
    """GO_FIRST or GO_LAST."""
    return GO_FIRST if randrange(state, 2) else GO_LAST


@inlined
def random_flight_near(state: State, flight: int, minutes: int) -> int:
    """A flight that arrives within so many minutes of this one. It may be the flight itself."""
    first, last = flights_near(state.tables, flight, minutes)
    return first + randrange(state, last - first)
