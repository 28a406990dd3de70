"""The one entry point."""

from dataclasses import dataclass
from typing import Literal

from dispatcher.outbound.budget import Budget
from dispatcher.outbound.makeup.evaluation import Evaluation, evaluate
from dispatcher.outbound.makeup.greedy import greedy
from dispatcher.outbound.makeup.options import list_options
from dispatcher.outbound.makeup.problem import Plan, Problem

Method = Literal["search", "greedy", "columns"]

_MOST_THREADS = 16


@dataclass(frozen=True)
class Result:
    """No plan that places the same flights has a `total` below `bound`. Only column generation gives one."""

    plan: Plan
    evaluation: Evaluation
    bound: float | None = None
    moves: int = 0


def warm_up(method: Method) -> None:
    """Compiles and imports what the method needs, so that a budget made afterwards is all search."""
    if method != "greedy":
        from dispatcher.outbound.makeup.search import team

        team.warm_up()
    if method == "columns":
        import highspy  # noqa: F401


def solve(
    problem: Problem,
    budget: Budget,
    method: Method = "search",
    seed: int = 0,
    threads: int | None = None,
    moves: int | None = None,
) -> Result:
    """`moves` ends the search after so many on each thread; with no limit of time, a seed then repeats its plan.

    By default it grows with the square of the flights, so that a small problem does not use up its seconds.
    """
    if method == "greedy" or not problem.flights:
        plan = greedy(problem)
        return Result(plan, evaluate(problem, plan))

    from dispatcher.outbound.makeup.search.method import search
    from dispatcher.outbound.makeup.search.team import Team
    from hggls.cores import usable_cores

    options, bound = list_options(problem), None
    # On a busy machine the listing alone can use up a short budget, and a plan that is only packed is a poor one.
    budget = Budget(max(budget.remaining, budget.seconds / 2), budget.cancel, budget.report)
    moves = moves or 30_000 + 2_000 * (len(problem.flights) - len(problem.opened)) ** 2
    with Team(problem, options, budget, moves, threads or min(usable_cores(), _MOST_THREADS), seed) as team:
        if not team.can_go.any():
            draft = team.empty()
        elif method == "search":
            draft = search(team)
        else:
            from dispatcher.outbound.makeup.columns.method import generate_columns

            draft, bound = generate_columns(problem, team)
    plan = options.plan(problem, draft.carousel, draft.option)
    return Result(plan, evaluate(problem, plan), bound, team.moves * len(team.states))
