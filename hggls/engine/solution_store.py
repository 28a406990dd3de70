"""Plans stored in numbered slots. On restoring one, its starts serve as the priorities, which gives the same starts."""

import numpy as np

from hggls.engine.edits import KEEP_PRIORITY, begin, log_flight, place, remove
from hggls.engine.state import REMOVED, State, objective
from hggls.engine.tables import Tables
from hggls.native.jit import compiled, inlined
from hggls.native.structs import Floats, Ints, Longs, Struct


class SolutionStore(Struct):
    """Each array has a row for each slot."""

    station: Ints
    carousel: Ints
    deferral: Ints
    start: Ints
    objective: Floats
    violations: Longs


def new_store(tables: Tables, slots: int) -> SolutionStore:
    return SolutionStore(
        station=np.full((slots, tables.flights), REMOVED),
        carousel=np.full((slots, tables.flights), REMOVED),
        deferral=np.tile(tables.published_deferral.values, (slots, 1)),
        start=np.zeros((slots, tables.trips)),
        objective=np.full(slots, np.inf),
        violations=np.zeros(slots),
    )


@compiled
def save(state: State, store: SolutionStore, slot: int) -> None:
    for flight in range(state.tables.flights):
        store.station[slot, flight], store.carousel[slot, flight] = state.station[flight], state.carousel[flight]
        store.deferral[slot, flight] = state.deferral[flight]
    for trip in range(state.tables.trips):
        store.start[slot, trip] = state.start[trip]
    store.objective[slot], store.violations[slot] = objective(state), state.violations


@compiled
def copy(tables: Tables, source: SolutionStore, taken: int, target: SolutionStore, slot: int) -> None:
    for flight in range(tables.flights):
        target.station[slot, flight] = source.station[taken, flight]
        target.carousel[slot, flight] = source.carousel[taken, flight]
        target.deferral[slot, flight] = source.deferral[taken, flight]
    for trip in range(tables.trips):
        target.start[slot, trip] = source.start[taken, trip]
    target.objective[slot], target.violations[slot] = source.objective[taken], source.violations[taken]


@compiled
def clear(state: State) -> None:
    begin(state)
    for flight in range(state.tables.flights - 1, -1, -1):
        if state.station[flight] != REMOVED:
            remove(state, flight)
    state.cost = 0.0  # drops the rounding errors of the moves so far


@compiled
def restore(state: State, store: SolutionStore, slot: int) -> None:
    clear(state)
    for flight in range(state.tables.flights):
        if store.station[slot, flight] != REMOVED:
            place_as_stored(state, flight, store, slot)


@compiled
def place_as_stored(state: State, flight: int, store: SolutionStore, slot: int) -> None:
    """Place a removed flight as the stored plan has it."""
    log_flight(state, flight)
    state.deferral[flight] = store.deferral[slot, flight]
    for trip in range(state.tables.first_open_trip[flight], state.tables.first_trip[flight + 1]):
        state.priority[trip] = store.start[slot, trip]
    place(state, flight, store.station[slot, flight], store.carousel[slot, flight], KEEP_PRIORITY)


@inlined
def differs_from(state: State, flight: int, store: SolutionStore, slot: int) -> bool:
    """Whether the flight has another route, deferral or start than in the stored plan."""
    differs = state.station[flight] != store.station[slot, flight]
    differs |= state.carousel[flight] != store.carousel[slot, flight]
    differs |= state.deferral[flight] != store.deferral[slot, flight]
    for trip in range(state.tables.first_open_trip[flight], state.tables.first_trip[flight + 1]):
        differs |= state.start[trip] != store.start[slot, trip]
    return differs
