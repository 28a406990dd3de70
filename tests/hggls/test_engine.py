"""The compiled, incremental cost against the plain one."""

import numba
import pytest

from hggls import evaluate
from hggls.engine import solution_store
from hggls.engine.conversion import read_solution
from hggls.engine.edits import undo
from hggls.engine.rng import random_priority
from hggls.moves import defer, ejection, pairing, relocate, reorder, segment_swap, swap, takeover
from hggls.native.linking import ProgramCompiler
from hggls.native.random import randrange
from hggls.search.construction import first_plan
from hggls.search.parallel import ParallelSearch
from hggls.search.settings import Settings
from hggls.search.worker import ROUND_BEST
from tests.support.problems import random_problem, random_solution, under_way, with_service


@numba.njit(_nrt=False, pipeline_class=ProgramCompiler)
def make_random_moves(worker, count):
    """Every kind of move, both kept and taken back."""
    state, reinsertion = worker.state, worker.reinsertion
    for _ in range(count):
        flight, other = randrange(state, state.tables.flights), randrange(state, state.tables.flights)
        station, carousel = randrange(state, state.tables.stations), randrange(state, state.tables.carousels)
        kind, limit = randrange(state, 8), 1e12 if randrange(state, 3) else 0.0
        if kind == 0 and relocate.allowed(state, flight, station, carousel):
            if relocate.apply(state, flight, station, carousel, random_priority(state)) >= limit:
                undo(state)
        elif kind == 1:
            reorder.attempt_any(state, flight, limit)
        elif kind == 2 and other != flight:
            swap.attempt(state, worker.candidates, flight, other, limit)
        elif kind == 3:
            ejection.attempt(state, reinsertion, flight, limit)
        elif kind == 4:
            takeover.attempt(state, reinsertion, flight, limit)
        elif kind == 5:
            segment_swap.attempt(state, reinsertion, flight, limit)
        elif kind == 6:
            pairing.attempt(state, reinsertion, flight, limit)
        elif kind == 7:
            defer.attempt(state, reinsertion, flight, limit)
    solution_store.save(state, worker.own, ROUND_BEST)


@pytest.mark.parametrize("objective", ["thesis", "service"])
def test_the_incremental_cost_equals_the_plain_one_after_random_moves(objective):
    sizes = (12, 64, 150) if objective == "thesis" else (12, 30, 70)
    for seed in range(60):
        problem = random_problem(seed, flights=sizes[seed % 3], minutes=(30, 400, 500, 90)[seed % 4])
        if objective == "service":
            problem = with_service(problem, seed // 2)
        initial = random_solution(problem, seed)
        if seed % 5 < 2:
            problem = under_way(problem, initial, now=problem.on_block.min() + 12)
        worker = ParallelSearch(problem, Settings(), seed, 1, initial, ()).workers[0]
        first_plan(worker)
        state, seen = worker.state, set()
        for _ in range(6 if objective == "thesis" else 3):
            make_random_moves(worker, 60)
            solution = read_solution(problem, state.tables, worker.own, ROUND_BEST)
            plain = evaluate(problem, solution)
            assert [flight.starts for flight in plain.flights] == list(solution.starts), seed
            assert state.violations == plain.cost.violations, seed
            assert state.cost + state.tables.fixed_cost == pytest.approx(plain.cost.rank[1], 1e-9), seed
            seen.add(solution)
        assert len(seen) > 1, seed
