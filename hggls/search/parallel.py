"""Runs one compiled search on several threads, while the calling thread checks the stopping rule and reports."""

import time
from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait

import numpy as np

from hggls.engine.bounds import fill_bounds
from hggls.engine.conversion import read_solution, store_solutions
from hggls.engine.solution_store import new_store
from hggls.engine.state import VIOLATION_COST
from hggls.engine.tables import build_tables
from hggls.evaluation import evaluate
from hggls.problem import Floats, Problem
from hggls.result import Improvement, Result
from hggls.search.construction import first_plan
from hggls.search.settings import Settings
from hggls.search.worker import FIRST_ELITE, IMPROVEMENTS, STOP, Shared, Worker, new_worker, read_best
from hggls.solution import Solution
from hggls.stop import MaxIterations, StoppingRule

MOVES_PER_ITERATION = 10_000
_POLL_SECONDS = 0.005
_UNLIMITED = 2**62
_BRIEF_ITERATIONS = 500
"""So much work on one thread is done on the caller's, where nothing can interrupt it."""


class ParallelSearch:
    def __init__(
        self,
        problem: Problem,
        settings: Settings,
        seed: int,
        threads: int,
        initial: Solution | None,
        guides: Sequence[Solution],
    ) -> None:
        self._began = time.perf_counter()
        self._problem = problem
        self._tables = tables = build_tables(problem)
        self._shared = Shared(
            signals=np.zeros(3),
            plans=new_store(tables, FIRST_ELITE + settings.largest_pool),
            given=store_solutions(problem, tables, [initial, *guides]),
            distance=_station_distances(problem),
        )
        self.workers = [new_worker(tables, self._shared, settings, seed, number) for number in range(threads)]
        self._best = new_store(tables, 1)
        self._seen, self._improved_at = 0, 0.0
        fill_bounds(self.workers[0].state)

    def run(
        self, method: Callable[[Worker], None], stop: StoppingRule, report: Callable[[Improvement], None] | None
    ) -> Result:
        def work(worker: Worker) -> None:
            first_plan(worker)
            if stop.max_iterations > 0:
                worker.max_moves = int(min(worker.state.moves + stop.max_iterations * MOVES_PER_ITERATION, _UNLIMITED))
                method(worker)

        is_brief = type(stop) is MaxIterations and stop.max_iterations <= _BRIEF_ITERATIONS
        if is_brief and len(self.workers) == 1 and report is None:
            work(self.workers[0])
        else:
            self._supervise(work, stop, report)
        self._notice_improvement(report)
        seconds, solution = self._seconds, self._best_solution()
        iterations = self._moves // (MOVES_PER_ITERATION * len(self.workers))
        return Result(solution, evaluate(self._problem, solution), seconds, self._moves, iterations)

    def _supervise(
        self, work: Callable[[Worker], None], stop: StoppingRule, report: Callable[[Improvement], None] | None
    ) -> None:
        with ThreadPoolExecutor(len(self.workers), thread_name_prefix="hggls") as threads:
            try:
                running = [threads.submit(work, worker) for worker in self.workers]
                while not self._is_over(stop, report):
                    done, pending = wait(running, _POLL_SECONDS, FIRST_EXCEPTION)
                    if not pending or any(each.exception() for each in done):
                        break
            finally:
                self._shared.signals[STOP] = 1
        for each in running:
            each.result()

    @property
    def _seconds(self) -> float:
        return time.perf_counter() - self._began

    @property
    def _moves(self) -> int:
        return sum(worker.state.moves for worker in self.workers)

    def _is_over(self, stop: StoppingRule, report: Callable[[Improvement], None] | None) -> bool:
        self._notice_improvement(report)
        seconds = self._seconds
        self._shared.progress = seconds / max(stop.max_seconds, 1e-9)
        return stop.is_met(seconds, seconds - self._improved_at)

    def _notice_improvement(self, report: Callable[[Improvement], None] | None) -> None:
        if self._shared.signals[IMPROVEMENTS] == self._seen:
            return
        self._seen, self._improved_at = self._shared.signals[IMPROVEMENTS], self._seconds
        if report is not None:
            before, solution = self._best.objective[0], self._best_solution()
            violations = self._best.violations[0]
            if self._best.objective[0] < before:
                objective = self._best.objective[0] - VIOLATION_COST * violations + self._tables.fixed_cost
                report(Improvement(solution, objective, violations, self._improved_at, self._moves))

    def _best_solution(self) -> Solution:
        read_best(self._tables, self._shared, self._best)
        return read_solution(self._problem, self._tables, self._best, 0)


def _station_distances(problem: Problem) -> Floats:
    """Minutes' drive between two stations, estimated as the largest difference between any flight's drives to them."""
    # np.unique would import numpy.ma, which delays the first search of a process.
    drives = np.array(list(set(map(tuple, problem.turnaround.tolist())))) / 2
    return np.array([np.abs(drives - drives[:, [station]]).max(axis=0) for station in range(problem.num_stations)])
