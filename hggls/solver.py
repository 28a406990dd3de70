"""`solve` and the other entry points. numba is imported only when needed, since its import is slow."""

import time
from collections.abc import Callable, Sequence
from importlib import import_module
from typing import Any, NamedTuple

import numpy as np

from hggls.cores import usable_cores
from hggls.evaluation import check_routes, evaluate
from hggls.problem import Floats, Ints, Problem
from hggls.result import Improvement, Result
from hggls.solution import Solution
from hggls.stop import StoppingRule

_KERNELS = {
    "default": "default.run_default",
    "thesis": "thesis.run_thesis",
    "grasp": "thesis.run_grasp",
    "anneal": "annealing.run_annealing",
}
METHODS = (*_KERNELS, "mip")
"""The names that `solve` takes as `method`. docs/search.md describes each."""


class RouteChoices(NamedTuple):
    """The routes of one flight, by [station, carousel].

    Attributes:
        objective: What the whole solution would cost, as `route_options` gives it.
        deferral: The flight's cheapest deferral on that route, in minutes.
    """

    objective: Floats
    deferral: Ints


def solve(
    problem: Problem,
    stop: StoppingRule,
    *,
    seed: int = 0,
    threads: int | None = None,
    method: str = "default",
    initial: Solution | None = None,
    guides: Sequence[Solution] = (),
    on_improvement: Callable[[Improvement], None] | None = None,
) -> Result:
    """Search for the best solution of a problem.

    Args:
        problem: What to plan.
        stop: When to stop. The compiled methods always finish their first plan. Compiling is not search time.
        seed: With `MaxIterations` and one thread, the same seed gives the same solution.
        threads: How many search at once; by default, one for each usable core.
        method: One of `METHODS`.
        initial: A solution to start from. The result is never worse. "mip" ignores it.
        guides: Solutions that the default method first relinks with, such as those for other weights.
        on_improvement: Called on the caller's thread with each new best solution. Of several within a few
            milliseconds, it gets the last.

    Raises:
        ValueError: For an unknown method, fewer than one thread, a given solution of the wrong length, or a problem
            that "mip" does not support or finds no plan for.
    """
    _check_method(method)
    threads = usable_cores() if threads is None else threads
    if threads < 1:
        raise ValueError(f"threads must be at least 1, not {threads}")
    if problem.num_flights == 0:
        nothing = Solution((), (), ())
        return Result(nothing, evaluate(problem, nothing), 0.0)
    if method == "mip":
        return _solve_mip(problem, stop, seed, threads, on_improvement)

    from hggls.search.parallel import ParallelSearch
    from hggls.search.settings import Settings

    warm_up(method)
    search = ParallelSearch(problem, Settings(), seed, threads, initial, guides)
    return search.run(_kernels(method)[0], stop, on_improvement)


def route_options(problem: Problem, solution: Solution, flight: int) -> Floats:
    """What `solution` would cost if the flight with index `flight` took another route, and all others kept theirs.

    Returns the objective of `problem` by [station, carousel], with the flight's trips first or last where they tie,
    whichever is cheaper, and with its cheapest deferral. Each violation adds 1e6. A route that the flight may not take
    is infinite.
    """
    return route_choices(problem, solution, flight).objective


def route_choices(problem: Problem, solution: Solution, flight: int) -> RouteChoices:
    """As `route_options`, and with the deferral that goes with each cost."""
    from hggls.engine.conversion import store_solutions
    from hggls.engine.state import new_state
    from hggls.engine.tables import build_tables
    from hggls.search.route_costs import RouteCosts, cost_routes

    check_routes(problem, solution)
    if not 0 <= flight < problem.num_flights:
        raise ValueError(f"there is no flight {flight}")
    tables = build_tables(problem)
    shape, number = problem.transfer.shape, tables.number.values.argsort()[flight]
    costs = RouteCosts(flight=number, objective=np.full(shape, np.inf), deferral=np.zeros(shape))
    cost_routes(new_state(tables, 0), store_solutions(problem, tables, [solution]), costs)
    kept = problem.deferral.published[flight] if problem.deferral and problem.has_started[flight] else 0
    return RouteChoices(costs.objective.values, costs.deferral.values.astype(np.int64) + kept)


def is_compiled(method: str = "default") -> bool:
    """Whether `method`, one of `METHODS`, can start at once. If not, the first `solve` or `warm_up` compiles it."""
    from hggls.native.jit import is_ready

    return all(is_ready(kernel) for kernel in _kernels(method))


def warm_up(method: str = "default") -> None:
    """Compile `method`, one of `METHODS`, or load it from the cache, so that `solve` starts at once.

    The cache is $HGGLS_CACHE_DIR, or else `hggls` in the user's cache folder.
    """
    from hggls.native.jit import make_ready

    for kernel in _kernels(method):
        make_ready(kernel)
    if method in _KERNELS:
        import_module("hggls.search.parallel")  # or the first search could not stop until it is imported


def _kernels(method: str) -> list[Any]:
    """The method's own kernel, and those that every compiled method needs."""
    _check_method(method)
    if method == "mip":
        return []
    paths = [f"methods.{_KERNELS[method]}", "engine.bounds.fill_bounds", "search.construction.first_plan"]
    paths += ["search.worker.read_best", "search.route_costs.cost_routes"]
    return [getattr(import_module(f"hggls.{module}"), name) for module, name in (path.rsplit(".", 1) for path in paths)]


def _check_method(method: str) -> None:
    if method not in METHODS:
        raise ValueError(f"unknown method {method!r}; the methods are {', '.join(METHODS)}")


def _solve_mip(
    problem: Problem, stop: StoppingRule, seed: int, threads: int, report: Callable[[Improvement], None] | None
) -> Result:
    from hggls.mip import solve_mip

    if stop.max_seconds == np.inf and stop.max_iterations < np.inf:
        raise ValueError("the method mip counts no iterations; give it a limit in seconds")
    began = improved = time.perf_counter()

    def should_stop() -> bool:
        return stop.is_met(time.perf_counter() - began, time.perf_counter() - improved)

    def on_solution(solution: Solution) -> None:
        nonlocal improved
        improved = time.perf_counter()
        if report is not None:
            violations, objective = evaluate(problem, solution).cost.rank
            report(Improvement(solution, objective, violations, improved - began, 0))

    found = solve_mip(
        problem, stop.max_seconds, seed=seed, threads=threads, should_stop=should_stop, on_solution=on_solution
    )
    seconds = time.perf_counter() - began
    if found.solution is None:
        raise ValueError(f"HiGHS found no plan in {seconds:.0f} s; give it more time, or use another method")
    evaluation = evaluate(problem, found.solution)
    bound = None if found.lower_bound is None else float(found.lower_bound)
    return Result(found.solution, evaluation, seconds, lower_bound=bound, proven=bool(found.proven))
