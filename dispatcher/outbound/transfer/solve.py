"""The one way to make a transfer plan."""

from dataclasses import replace
from typing import Literal, NamedTuple

from dispatcher.outbound.budget import Budget
from dispatcher.outbound.transfer.evaluation import missed
from dispatcher.outbound.transfer.first_come import first_come
from dispatcher.outbound.transfer.problem import Connection, Job, Plan, Previous, Problem
from dispatcher.outbound.transfer.slots import build_slots
from dispatcher.outbound.transfer.table import TransferTable

Method = Literal["search", "first-come"]

SEARCH_SHARE = 0.8
"""Of the time. The bound gets the rest."""


class Result(NamedTuple):
    plan: Plan
    bound: int | None
    """No plan without overlaps misses fewer bags, given what has started. None for the rule."""


def solve(
    problem: Problem, budget: Budget, method: Method = "search", seed: int = 0, previous: Previous | None = None
) -> Result:
    """The search never misses more bags than `first-come`."""
    started = previous.started(problem) if previous else {}
    fixed = [problem.span(job, started[job.id]) for job in problem.jobs if job.id in started]
    rest = replace(
        problem, jobs=tuple(job for job in problem.jobs if job.id not in started), inbound=(*problem.inbound, *fixed)
    )
    plan, bound = _solve_open(rest, budget, method, seed, previous) if rest.jobs else Result([], 0)
    if bound is not None:
        bound += sum(sum(missed(problem, job, started[job.id])) for job in problem.jobs if job.id in started)
    slots = started | dict(zip((job.id for job in rest.jobs), plan, strict=True))
    return Result([slots[job.id] for job in problem.jobs], bound)


def _solve_open(problem: Problem, budget: Budget, method: Method, seed: int, previous: Previous | None) -> Result:
    slots = build_slots(problem, previous)
    if method == "first-come":
        return Result(first_come(slots), None)
    from dispatcher.outbound.transfer.bound import lower_bound
    from dispatcher.outbound.transfer.search import search

    starts = [first_come(slots)]
    if previous:
        starts.append(slots.in_order_of([previous.slots.get(job.id) for job in problem.jobs]))
    plan = search(slots, starts, budget.share(SEARCH_SHARE), seed)
    misses = sum(sum(missed(problem, job, slot)) for job, slot in zip(problem.jobs, plan, strict=True))
    return Result(plan, lower_bound(slots, misses, budget))


def warm_up() -> None:
    """Compiles the search, or loads it, so that this takes none of a budget."""
    station = {"id": "T", "bags_per_minute": 1, "sort_minutes": 0, "drive_minutes": {"Z": 0}}
    table = TransferTable.model_validate({"unload_minutes": 0, "hitch_minutes": 0, "stations": [station]})
    solve(Problem(table, (Job("a", "a", 0, (0,), (Connection(9, "b", 1),)),)), Budget())
