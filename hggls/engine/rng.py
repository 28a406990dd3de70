"""Random numbers (SplitMix64), one stream for each state."""

import math

import numpy as np

from hggls.engine.edits import GO_FIRST, GO_LAST
from hggls.engine.neighbours import flights_near
from hggls.engine.state import State
from hggls.native.jit import inlined


@inlined
def uniform(state: State) -> float:
    """In [0, 1)."""
    word = np.uint64(state.random) + np.uint64(0x9E3779B97F4A7C15)
    state.random = int(np.int64(word))
    word = (word ^ (word >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    word = (word ^ (word >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return int(np.int64(word >> np.uint64(11))) * 2.0**-53


@inlined
def randrange(state: State, count: int) -> int:
    return int(uniform(state) * count)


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
