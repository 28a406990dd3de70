"""The default method: HGGLS, with large neighbourhood search (LNS) in each round and a pool of elite plans."""

from hggls.engine import solution_store
from hggls.engine.state import EPSILON, objective
from hggls.native.jit import compiled, kernel
from hggls.native.random import randrange, uniform
from hggls.search.construction import complete, construct, measure_scale
from hggls.search.guided import guided_search
from hggls.search.lns import run_lns
from hggls.search.local import PAIR, SINGLE
from hggls.search.pool import NO_PARENT, add_to_pool, select_parents
from hggls.search.relinking import copy_segment, relink_both_ways, relink_groups
from hggls.search.worker import BEST, GUIDE, ORIGIN, ROUND_BEST, Worker, begin_round, copy_shared, must_stop

_MARGIN = 0.2
"""A child is improved over its segment, widened by this share on either side."""


@kernel
def run_default(worker: Worker) -> None:
    for given in range(1, len(worker.shared.given.objective)):
        _relink_with_guide(worker, given)
    _local_search(worker)
    if len(worker.state.tables.movable) == 0:
        return
    _initial_lns(worker)
    while not must_stop(worker):
        record, parent = worker.shared.plans.objective[BEST], select_parents(worker)
        if parent != NO_PARENT:
            _recombine(worker)
        elif not _construct(worker):
            return
        if objective(worker.state) < record - EPSILON:
            _local_search(worker)
        add_to_pool(worker, parent)
        _relink_with_best(worker)


@compiled
def _relink_with_guide(worker: Worker, given: int) -> None:
    complete(worker, given)
    solution_store.save(worker.state, worker.own, GUIDE)
    copy_shared(worker, BEST, ORIGIN)
    solution_store.restore(worker.state, worker.own, ORIGIN)
    relink_groups(worker, GUIDE)
    relink_both_ways(worker)
    solution_store.restore(worker.state, worker.own, ROUND_BEST)


@compiled
def _initial_lns(worker: Worker) -> None:
    """Ever longer LNS runs on the best plan, so that a search that is stopped early has finished at least one."""
    settings, effort = worker.settings, 4.0
    worker.shared.constructed = 1
    while effort <= settings.initial_effort and not must_stop(worker):
        measure_scale(worker)
        run_lns(worker, effort, settings.warm, 0, len(worker.state.tables.movable))
        _relink_with_best(worker)
        effort *= 3
    add_to_pool(worker, NO_PARENT)


@compiled
def _construct(worker: Worker) -> bool:
    """Construct a plan and improve it by LNS. Returns False if the search is stopped before the plan is complete."""
    state, settings = worker.state, worker.settings
    if not construct(worker, settings.alpha, False):
        return False
    run_lns(worker, settings.effort, settings.hot, 0, len(state.tables.movable))
    return True


@compiled
def _recombine(worker: Worker) -> None:
    """Make a child: copy a run of consecutive flights from the second parent into the first, and improve it there."""
    state, settings, movable = worker.state, worker.settings, worker.state.tables.movable
    length = 1 + int(min(settings.segment_length, len(movable) / 2) * (0.5 + uniform(state)))
    first = randrange(state, len(movable) + length - 1) + 1 - length
    first, last, margin = max(0, first), min(len(movable), first + length), int(_MARGIN * length)
    solution_store.restore(state, worker.own, ORIGIN)
    if settings.crossover:
        copy_segment(worker, GUIDE, movable[first], movable[last - 1] + 1)
    begin_round(worker)
    run_lns(worker, settings.child_effort, settings.warm, max(0, first - margin), min(len(movable), last + margin))
    if settings.group_relinking:
        relink_groups(worker, ORIGIN)


@compiled
def _local_search(worker: Worker) -> None:
    if worker.settings.local_search:
        guided_search(worker, SINGLE | PAIR, False)


@compiled
def _relink_with_best(worker: Worker) -> None:
    if worker.settings.group_relinking:
        copy_shared(worker, BEST, GUIDE)
        relink_groups(worker, GUIDE)
