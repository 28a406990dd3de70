"""The thesis's methods: HGGLS as its algorithm 2 has it, and GRASP's construction alone."""

from hggls.engine.state import EPSILON, objective
from hggls.native.jit import kernel
from hggls.search.construction import construct
from hggls.search.guided import guided_search
from hggls.search.local import PAIR, SINGLE
from hggls.search.relinking import relink_both_ways
from hggls.search.worker import BEST, GUIDE, Worker, copy_shared


@kernel
def run_grasp(worker: Worker) -> None:
    while construct(worker, worker.settings.thesis_alpha, True):
        pass


@kernel
def run_thesis(worker: Worker) -> None:
    while True:
        guided_search(worker, SINGLE, True)
        guided_search(worker, PAIR, True)
        copy_shared(worker, BEST, GUIDE)
        if objective(worker.state) > worker.own.objective[GUIDE] + EPSILON:
            relink_both_ways(worker)
        if not construct(worker, worker.settings.thesis_alpha, True):
            return
