"""The one way to make a check-in plan."""

from typing import Literal, NamedTuple

from dispatcher.outbound.budget import Budget
from dispatcher.outbound.checkin.arrays import Previous, build_hall, plan_of
from dispatcher.outbound.checkin.fixed import fixed_lines
from dispatcher.outbound.checkin.problem import Flight, Plan, Problem
from dispatcher.outbound.checkin.table import CheckinTable

Method = Literal["search", "recorded", "fixed"]


class Result(NamedTuple):
    plan: Plan
    bound: float | None = None
    """No plan that serves the same flights within the limits has a lower `total`. None for a rule or a replan."""


def solve(
    problem: Problem, budget: Budget, method: Method = "search", seed: int = 0, previous: Previous | None = None
) -> Result:
    """`recorded` is the search with each flight held to the aisles that it really used. `fixed` ignores `previous`."""
    if method == "fixed" or not problem.flights:
        return Result(fixed_lines(problem))
    from dispatcher.outbound.checkin.search import search

    problem = problem.as_recorded() if method == "recorded" else problem
    start = previous or Previous({}, now=problem.flights[0].opens)
    hall = build_hall(problem, start)
    assignment, bound = search(hall, budget, seed)
    return Result(plan_of(problem, start, hall, assignment), None if previous else max(0.0, bound))


def warm_up() -> None:
    """Compiles the search, or loads it, so that this takes none of a budget."""
    table = CheckinTable.model_validate({"profile": [(60, 100)], "aisles": [{"id": "A", "lines": 1}]})
    rivals = tuple(Flight(id_, id_, 0, 0, (5,), ((0,),)) for id_ in "ab")
    solve(Problem(table, rivals), Budget())
