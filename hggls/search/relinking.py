"""Path relinking: the path from one plan to another, a flight at a time, often passes a plan better than both."""

import numpy as np

from hggls.engine import solution_store
from hggls.engine.edits import begin, delta, keep_if_below, remove, undo
from hggls.engine.neighbours import carousel_interval, overlap
from hggls.engine.solution_store import differs_from, place_as_stored
from hggls.engine.state import EPSILON
from hggls.native.jit import compiled, inlined
from hggls.search.worker import GUIDE, ORIGIN, Worker, keep_if_best, must_stop

LOOK_AHEAD = 96
"""The best move is sought among so many flights, in order of arrival, so that a whole day relinks in linear time."""


@compiled
def relink_both_ways(worker: Worker) -> None:
    """From the current plan to the worker's GUIDE, and back from the guide to the current plan."""
    solution_store.save(worker.state, worker.own, ORIGIN)
    solution_store.restore(worker.state, worker.own, ORIGIN)
    relink(worker, GUIDE)
    solution_store.restore(worker.state, worker.own, GUIDE)
    relink(worker, ORIGIN)


@compiled
def relink(worker: Worker, guide: int) -> None:
    """Move towards a plan in the worker's store, one flight at a time, best move first."""
    state, left = worker.state, worker.differing
    count = _list_differences(worker, guide)
    for taken in range(count):
        if must_stop(worker):
            return
        least, best = np.inf, taken
        for index in range(taken, min(count, taken + LOOK_AHEAD)):
            cost = _step(worker, left[index], guide)
            undo(state)
            if cost < least:
                least, best = cost, index
        _step(worker, left[best], guide)
        left[best] = left[taken]
        keep_if_best(worker)


@compiled
def relink_groups(worker: Worker, guide: int) -> None:
    """Split the flights that differ from the guide into independent groups, and copy each group that gains."""
    state, listed = worker.state, worker.differing
    count, grouped = _list_differences(worker, guide), 0
    while grouped < count and not must_stop(worker):
        first, reached = grouped, grouped
        grouped += 1
        while reached < grouped and not must_stop(worker):
            for index in range(grouped, count):
                one, two = listed[reached], listed[index]
                if _blocks(worker, one, two, guide) or _blocks(worker, two, one, guide):
                    listed[grouped], listed[index] = listed[index], listed[grouped]
                    grouped += 1
            reached += 1
        begin(state)
        state.moves += grouped - first
        for index in range(first, grouped):
            remove(state, listed[index])
        for index in range(first, grouped):
            place_as_stored(state, listed[index], worker.own, guide)
        keep_if_below(state, -EPSILON)
    keep_if_best(worker)


@compiled
def copy_segment(worker: Worker, guide: int, first: int, last: int) -> None:
    """Copy the routes of the flights `first` to `last - 1` from the guide."""
    for flight in range(first, last):
        if differs_from(worker.state, flight, worker.own, guide):
            _step(worker, flight, guide)


@compiled
def _step(worker: Worker, flight: int, guide: int) -> float:
    state = worker.state
    begin(state)
    state.moves += 1
    remove(state, flight)
    place_as_stored(state, flight, worker.own, guide)
    return delta(state)


@compiled
def _list_differences(worker: Worker, guide: int) -> int:
    count = 0
    for flight in range(worker.state.tables.flights):
        if differs_from(worker.state, flight, worker.own, guide):
            worker.differing[count], count = flight, count + 1
    return count


@inlined
def _blocks(worker: Worker, one: int, two: int, guide: int) -> bool:
    """Whether flight `one`, as it stands, is in the way of `two` as the guide has it."""
    state, tables, own = worker.state, worker.state.tables, worker.own
    station, carousel = state.station[one], state.carousel[one]
    if station == own.station[guide, two]:
        mine, theirs = tables.first_trip[one + 1] - 1, tables.first_trip[two + 1] - 1
        my_interval = tables.ready[one, station], state.start[mine] + tables.minutes[mine]
        if overlap(my_interval, (tables.ready[two, station], own.start[guide, theirs] + tables.minutes[theirs])):
            return True
    return carousel == own.carousel[guide, two] and overlap(
        carousel_interval(tables, one, station, carousel, state.start[tables.first_trip[one]]),
        carousel_interval(tables, two, own.station[guide, two], carousel, own.start[guide, tables.first_trip[two]]),
    )
