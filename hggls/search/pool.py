"""The pool of elite plans from which all threads take parents. A stalled pool is replaced by a larger one."""

import numpy as np

from hggls.engine import solution_store
from hggls.engine.state import EPSILON, objective
from hggls.native.jit import compiled, inlined
from hggls.native.random import randrange
from hggls.search.worker import BEST, FIRST_ELITE, GUIDE, ORIGIN, Worker, lock, unlock

NO_PARENT = -1
_DUPLICATE_SHARE = 0.05
"""Plans that differ in no more than this share of the flights are near duplicates: the pool keeps the better."""


@compiled
def select_parents(worker: Worker) -> int:
    """Copy two elites to the worker's ORIGIN and GUIDE, and return the first one's slot.

    Returns NO_PARENT while the pool still needs newly constructed plans.
    """
    state, shared, parent = worker.state, worker.shared, NO_PARENT
    lock(shared)
    if shared.constructed < _capacity(worker) or shared.elites < 2 or not worker.settings.recombination:
        shared.constructed += 1
    else:
        first = randrange(state, shared.elites)
        second = (first + 1 + randrange(state, shared.elites - 1)) % shared.elites
        parent = FIRST_ELITE + first
        solution_store.copy(state.tables, shared.plans, parent, worker.own, ORIGIN)
        solution_store.copy(state.tables, shared.plans, FIRST_ELITE + second, worker.own, GUIDE)
    unlock(shared)
    return parent


@compiled
def add_to_pool(worker: Worker, parent: int) -> None:
    """Add the current plan to the pool.

    To keep the pool varied, it can replace only its near duplicate, or else its parent, or else the worst member.
    """
    state, shared, plans = worker.state, worker.shared, worker.shared.plans
    lock(shared)
    best, worst = _best_and_worst(worker)
    leads = shared.elites == 0 or objective(state) < plans.objective[best] - EPSILON
    shared.failures = 0 if leads or parent == NO_PARENT else shared.failures + 1
    slot = _near_duplicate(worker)
    if slot < 0 and shared.elites < _capacity(worker):
        slot = FIRST_ELITE + shared.elites
        plans.objective[slot] = np.inf
        shared.elites += 1
    elif slot < 0:
        slot = parent if parent != NO_PARENT else worst
    if objective(state) < plans.objective[slot]:
        solution_store.save(state, plans, slot)
    if shared.failures > _patience(worker):
        _handle_stall(worker)
    unlock(shared)


@inlined
def _capacity(worker: Worker) -> int:
    return min(worker.settings.pool_size << min(worker.shared.generation, 8), worker.settings.largest_pool)


@inlined
def _patience(worker: Worker) -> float:
    segments = max(2.0, len(worker.state.tables.movable) / worker.settings.segment_length)
    return worker.settings.patience * _capacity(worker) * segments / 2


@compiled
def _handle_stall(worker: Worker) -> None:
    """At the first stall, the best plan of all replaces the worst member. At the second, a larger pool is begun.

    The best plan is kept out until then so that the pool does not converge on it. A pool that has already matched it
    is replaced at its first stall.
    """
    shared, plans = worker.shared, worker.shared.plans
    best, worst = _best_and_worst(worker)
    shared.failures = 0
    if shared.has_best or plans.objective[best] < plans.objective[BEST] + EPSILON:
        shared.elites, shared.constructed, shared.has_best = 0, 0, False
        shared.generation += 1
    else:
        solution_store.copy(worker.state.tables, plans, BEST, plans, worst)
        shared.has_best = True


@inlined
def _best_and_worst(worker: Worker) -> tuple[int, int]:
    objectives, best, worst = worker.shared.plans.objective, FIRST_ELITE, FIRST_ELITE
    for slot in range(FIRST_ELITE, FIRST_ELITE + worker.shared.elites):
        best = slot if objectives[slot] < objectives[best] else best
        worst = slot if objectives[slot] > objectives[worst] else worst
    return best, worst


@inlined
def _near_duplicate(worker: Worker) -> int:
    state, plans = worker.state, worker.shared.plans
    duplicate, least = -1, int(_DUPLICATE_SHARE * len(state.tables.movable))
    for slot in range(FIRST_ELITE, FIRST_ELITE + worker.shared.elites):
        differences = 0
        for flight in range(state.tables.flights):
            route = plans.station[slot, flight], plans.carousel[slot, flight]
            differences += int(route != (state.station[flight], state.carousel[flight]))
        if differences <= least:
            duplicate, least = slot, differences
    return duplicate
