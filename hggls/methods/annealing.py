"""Plain simulated annealing on the same compiled moves: the rival in the benchmarks."""

from hggls.engine.costs import cost_unqueued
from hggls.engine.edits import begin, delta, keep_if_below, place, remove, undo
from hggls.engine.rng import random_flight_near, random_priority, tolerance
from hggls.engine.state import State
from hggls.moves import defer, relocate, reorder, swap
from hggls.native.jit import compiled, inlined, kernel
from hggls.native.random import randrange, uniform
from hggls.search.construction import measure_scale
from hggls.search.guided import guided_search
from hggls.search.local import SINGLE
from hggls.search.worker import Worker, keep_if_best, must_stop


@kernel
def run_annealing(worker: Worker) -> None:
    """The thread that supervises the search sets `Shared.progress`, so that one cooling fills the time given."""
    state, settings = worker.state, worker.settings
    guided_search(worker, SINGLE, False)
    measure_scale(worker)
    while not must_stop(worker):
        progress = max(worker.shared.progress, state.moves / worker.max_moves)
        temperature = worker.scale * settings.anneal_hot * (settings.anneal_cold / settings.anneal_hot) ** progress
        for _ in range(100):
            if _try_move(worker, tolerance(state, temperature)):
                keep_if_best(worker)


@compiled
def _try_move(worker: Worker, limit: float) -> bool:
    state, tables = worker.state, worker.state.tables
    flight, kind = randrange(state, tables.flights), uniform(state)
    state.moves += 1
    if kind < 0.02:
        return reorder.attempt_any(state, flight, limit)
    if tables.defers and kind > 1 - worker.settings.defer_share:
        return defer.attempt(state, worker.reinsertion, flight, limit)
    if kind < worker.settings.anneal_swap_share:
        return _swap(state, flight, random_flight_near(state, flight, worker.settings.max_time), limit)
    return _relocate(state, flight, limit)


@inlined
def _relocate(state: State, flight: int, limit: float) -> bool:
    tables = state.tables
    station = state.station[flight] if randrange(state, 4) == 0 else randrange(state, tables.stations)
    carousel = tables.reach[station, randrange(state, tables.reach_count[station])]
    if not relocate.allowed(state, flight, station, carousel):
        return False
    if station == state.station[flight] and carousel == state.carousel[flight]:
        return False
    begin(state)
    remove(state, flight)
    least_wait, _ = cost_unqueued(state, flight, station, carousel, 0)
    if delta(state) + least_wait < limit:
        place(state, flight, station, carousel, random_priority(state))
        return keep_if_below(state, limit)
    undo(state)
    return False


@inlined
def _swap(state: State, flight: int, other: int, limit: float) -> bool:
    """Half of the time the stations are swapped too. Otherwise each flight keeps its own, or draws one."""
    mine, theirs = state.station[other], state.station[flight]
    if randrange(state, 2) == 0:
        mine, theirs = _station_after_swap(state, flight, other), _station_after_swap(state, other, flight)
    if other == flight or not relocate.allowed(state, flight, mine, state.carousel[other]):
        return False
    if not relocate.allowed(state, other, theirs, state.carousel[flight]):
        return False
    state.moves -= 1  # the swap counts itself
    swap.apply(state, (flight, other), (mine, theirs), (random_priority(state), random_priority(state)))
    return keep_if_below(state, limit)


@inlined
def _station_after_swap(state: State, flight: int, other: int) -> int:
    tables, carousel = state.tables, state.carousel[other]
    if randrange(state, 3) == 0:
        return tables.feeders[carousel, randrange(state, tables.feeder_count[carousel])]
    return state.station[flight] if tables.transfer[state.station[flight], carousel] >= 0 else state.station[other]
