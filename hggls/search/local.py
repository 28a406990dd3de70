"""Fast local search: only the flights whose surroundings have changed are looked at again."""

from hggls.engine.edits import GO_FIRST, GO_LAST, KEEP_PRIORITY, differs, undo
from hggls.engine.neighbours import HANDLING_MINUTES, flights_near
from hggls.engine.state import EPSILON
from hggls.moves import relocate, reorder, swap
from hggls.moves.insertion import ANY
from hggls.native.jit import compiled, inlined
from hggls.search.worker import Worker, keep_if_best, must_stop

SINGLE, PAIR = 1, 2
"""The two neighbourhoods, as bits of `Worker.active`."""


@compiled
def descend(worker: Worker, neighbourhoods: int, exhaustive: bool) -> None:
    """Improve until no sub-neighbourhood is active.

    If `exhaustive`, every route within MaxDist is costed in full. Otherwise lower bounds rule out most of them, and a
    swap picks its two stations one after the other.
    """
    active, searching = worker.active, True
    while searching:
        searching = False
        for flight in range(worker.state.tables.flights):
            if active[flight] & neighbourhoods == 0:
                continue
            if must_stop(worker):
                return
            searching = True
            if active[flight] & neighbourhoods & SINGLE:
                improved = _improve_route(worker, flight, exhaustive) or _improve_order(worker, flight)
                active[flight] &= ~SINGLE
            else:
                improved = _improve_by_swap(worker, flight, exhaustive)
                active[flight] &= ~PAIR
            if improved:
                keep_if_best(worker)
                _reactivate(worker)


@compiled
def _reactivate(worker: Worker) -> None:
    """Activate the flights that share a station or a carousel, before or after, with one that the last move changed."""
    state, undo_log = worker.state, worker.state.undo_log
    for index in range(undo_log.count):
        changed = undo_log.flights[index]
        if differs(state, changed):
            stations = state.station[changed], undo_log.station[changed]
            carousels = state.carousel[changed], undo_log.carousel[changed]
            first, last = flights_near(state.tables, changed, HANDLING_MINUTES)
            for other in range(first, last):
                if state.station[other] in stations or state.carousel[other] in carousels:
                    worker.active[other] = SINGLE | PAIR


@inlined
def _within_reach(worker: Worker, flight: int, station: int, carousel: int) -> bool:
    near = worker.shared.distance[worker.state.station[flight], station] <= worker.settings.max_dist
    return near and relocate.allowed(worker.state, flight, station, carousel)


@compiled
def _improve_route(worker: Worker, flight: int, exhaustive: bool) -> bool:
    state, tables = worker.state, worker.state.tables
    if not exhaustive:
        return relocate.attempt(state, worker.candidates, flight, -EPSILON)
    least, best = -EPSILON, (ANY, ANY, KEEP_PRIORITY)
    for station in range(tables.stations):
        for index in range(tables.reach_count[station]):
            carousel = tables.reach[station, index]
            if _within_reach(worker, flight, station, carousel):
                for priority in (GO_LAST, GO_FIRST):
                    cost = relocate.evaluate(state, flight, station, carousel, priority)
                    if cost < least:
                        least, best = cost, (station, carousel, priority)
                    if not state.queueing.tied:
                        break
    if best[0] != ANY:
        relocate.apply(state, flight, best[0], best[1], best[2])
    return best[0] != ANY


@compiled
def _improve_order(worker: Worker, flight: int) -> bool:
    state = worker.state
    for trip in range(state.tables.first_open_trip[flight], state.tables.first_trip[flight + 1]):
        for priority in (GO_LAST, GO_FIRST):
            if reorder.apply(state, trip, priority) < -EPSILON:
                return True
            undo(state)
            if not state.queueing.tied:
                return False
    return False


@compiled
def _improve_by_swap(worker: Worker, flight: int, exhaustive: bool) -> bool:
    state = worker.state
    first, last = flights_near(state.tables, flight, worker.settings.max_time)
    for other in range(first, last):
        if state.carousel[other] == state.carousel[flight] or worker.active[other] & PAIR == 0 or must_stop(worker):
            continue
        if exhaustive and _best_swap(worker, flight, other):
            return True
        if not exhaustive and swap.attempt(state, worker.candidates, flight, other, -EPSILON):
            return True
    return False


@compiled
def _best_swap(worker: Worker, flight: int, other: int) -> bool:
    state, tables = worker.state, worker.state.tables
    mine, theirs = state.carousel[other], state.carousel[flight]
    least, best = -EPSILON, ((ANY, ANY), (KEEP_PRIORITY, KEEP_PRIORITY))
    for my_index in range(tables.feeder_count[mine]):
        for their_index in range(tables.feeder_count[theirs]):
            stations = tables.feeders[mine, my_index], tables.feeders[theirs, their_index]
            if _within_reach(worker, flight, stations[0], mine) and _within_reach(worker, other, stations[1], theirs):
                for priorities in ((GO_LAST, GO_LAST), (GO_LAST, GO_FIRST), (GO_FIRST, GO_LAST), (GO_FIRST, GO_FIRST)):
                    cost = swap.apply(state, (flight, other), stations, priorities)
                    undo(state)
                    if cost < least:
                        least, best = cost, (stations, priorities)
                    if not state.queueing.tied:
                        break
    if least < -EPSILON:
        swap.apply(state, (flight, other), best[0], best[1])
    return least < -EPSILON
