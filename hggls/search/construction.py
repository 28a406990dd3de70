"""GRASP's first phase: flights are placed in order of arrival, each on one of its cheapest routes."""

import math

from hggls.engine import solution_store
from hggls.engine.bounds import least_cost
from hggls.engine.costs import cost_alone
from hggls.engine.edits import begin
from hggls.engine.state import REMOVED
from hggls.moves.insertion import insert_among_cheapest
from hggls.native.jit import compiled, kernel
from hggls.search.worker import Worker, begin_round, must_stop


@compiled
def construct(worker: Worker, alpha: float, of_plan: bool) -> bool:
    """Build a plan from nothing. Returns False if the search is stopped on the way.

    `alpha` is a share of the whole plan so far if `of_plan`, as in the thesis, else of the flight's own cost.
    """
    state = worker.state
    solution_store.clear(state)
    for flight in range(state.tables.flights):
        if must_stop(worker):
            return False
        begin(state)
        insert_among_cheapest(state, worker.candidates, flight, alpha, state.cost if of_plan else 0.0)
    begin_round(worker)
    return True


@compiled
def complete(worker: Worker, given: int) -> None:
    """Load a plan that the caller gave, and put each flight that it lacks on its cheapest route."""
    state = worker.state
    solution_store.restore(state, worker.shared.given, given)
    for flight in range(state.tables.flights):
        if state.station[flight] == REMOVED:
            begin(state)
            insert_among_cheapest(state, worker.candidates, flight, 0.0, 0.0)
    begin_round(worker)


@compiled
def measure_scale(worker: Worker) -> None:
    """Set `Worker.scale`: the geometric mean of a flight's average cost and an estimate of its avoidable part."""
    state, cost, avoidable = worker.state, 0.0, worker.state.cost
    for flight in range(state.tables.flights):
        wait, load = cost_alone(state.tables, flight, state.station[flight], state.carousel[flight], state.start)
        cost += wait + load
        avoidable -= least_cost(state, flight)
    worker.scale = max(1e-6, math.sqrt(cost * max(0.1 * cost, 3 * avoidable)) / state.tables.flights)
    worker.candidates.slack = worker.settings.slack * worker.scale


@kernel
def first_plan(worker: Worker) -> None:
    complete(worker, 0)
    measure_scale(worker)
