"""One thread of a search, and what the threads share."""

import numpy as np

from hggls.engine import solution_store
from hggls.engine.solution_store import SolutionStore, new_store
from hggls.engine.state import EPSILON, State, new_state, objective
from hggls.engine.tables import Tables
from hggls.moves.insertion import Candidates, new_candidates
from hggls.moves.reinsertion import Reinsertion, new_reinsertion
from hggls.native.atomics import atomic_exchange, atomic_load
from hggls.native.jit import compiled, inlined, kernel
from hggls.native.structs import Floats, Ints, Longs, Struct
from hggls.search.settings import Settings

LOCK, STOP, IMPROVEMENTS = range(3)
"""Indices into `Shared.signals`."""
BEST, FIRST_ELITE = 0, 1
"""Slots of `Shared.plans`."""
ROUND_BEST, GUIDE, ORIGIN, OWN_SLOTS = range(4)
"""Slots of `Worker.own`."""


class Shared(Struct):
    signals: Longs
    plans: SolutionStore
    given: SolutionStore
    """The starting solution, then the guides."""
    progress: float
    """The share of the time limit that has passed."""
    elites: int
    constructed: int
    """How many plans have been constructed for this pool."""
    failures: int
    """Children in a row that did not beat the pool's best."""
    has_best: bool
    """Whether the best plan of all has been copied into this pool."""
    generation: int
    """How many pools came before this one."""
    distance: Floats
    """[station, station]: minutes' drive."""


class Worker(Struct):
    state: State
    candidates: Candidates
    reinsertion: Reinsertion
    settings: Settings
    shared: Shared
    own: SolutionStore
    max_moves: int
    scale: float
    """About what a move of one flight can gain or lose."""
    active: Ints
    """[flight]: which of its sub-neighbourhoods local search has yet to look at."""
    differing: Ints
    """The flights that relinking has yet to copy from the guide."""


def new_worker(tables: Tables, shared: Shared, settings: Settings, seed: int, number: int) -> Worker:
    stream = np.random.SeedSequence([seed % 2**64, number]).generate_state(1, np.uint64).view(np.int64)[0]
    candidates = new_candidates(tables)
    return Worker(
        state=new_state(tables, int(stream)),
        candidates=candidates,
        reinsertion=new_reinsertion(tables, candidates),
        settings=settings,
        shared=shared,
        own=new_store(tables, OWN_SLOTS),
        active=np.zeros(tables.flights),
        differing=np.zeros(tables.flights),
    )


@inlined
def must_stop(worker: Worker) -> bool:
    return worker.state.moves >= worker.max_moves or atomic_load(worker.shared.signals, STOP) != 0


@inlined
def lock(shared: Shared) -> None:
    while atomic_exchange(shared.signals, LOCK, 1) != 0:
        pass


@inlined
def unlock(shared: Shared) -> None:
    atomic_exchange(shared.signals, LOCK, 0)


@compiled
def keep_if_best(worker: Worker) -> None:
    """Keep the current plan if it is the best of this round, and publish it if it is the best of all."""
    state, shared = worker.state, worker.shared
    if objective(state) < worker.own.objective[ROUND_BEST] - EPSILON:
        solution_store.save(state, worker.own, ROUND_BEST)
        if objective(state) < shared.plans.objective[BEST] - EPSILON:
            lock(shared)
            if objective(state) < shared.plans.objective[BEST] - EPSILON:
                solution_store.save(state, shared.plans, BEST)
                shared.signals[IMPROVEMENTS] += 1
            unlock(shared)


@compiled
def begin_round(worker: Worker) -> None:
    """Forget the round's best plan, and make the current one that."""
    worker.own.objective[ROUND_BEST] = np.inf
    keep_if_best(worker)


@compiled
def copy_shared(worker: Worker, taken: int, slot: int) -> None:
    """Copy a shared plan to the worker's own store."""
    lock(worker.shared)
    solution_store.copy(worker.state.tables, worker.shared.plans, taken, worker.own, slot)
    unlock(worker.shared)


@kernel
def read_best(tables: Tables, shared: Shared, target: SolutionStore) -> None:
    lock(shared)
    solution_store.copy(tables, shared.plans, BEST, target, 0)
    unlock(shared)
