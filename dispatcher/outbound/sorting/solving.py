"""The front door: `solve`."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from dispatcher.errors import InputError
from dispatcher.outbound.budget import Budget
from dispatcher.outbound.sorting.chains import place_by_chains
from dispatcher.outbound.sorting.costs import Costs
from dispatcher.outbound.sorting.evaluation import evaluate
from dispatcher.outbound.sorting.problem import Plan, Problem
from dispatcher.outbound.sorting.replanning import Replan
from dispatcher.outbound.sorting.rule import RULES, USUAL, Rule, construct
from dispatcher.outbound.sorting.table import PLAN_MEASURES, SortingTable

Method = Literal["exact", "rule", "evolve"]
PROOF = 1e-6
"""A plan is proven if no other costs less by more than this share."""


@dataclass(frozen=True)
class Solution:
    plan: Plan
    method: Method
    objective: float
    """The total, and in a replan the cost of its changes too."""
    lower_bound: float | None = None
    rule: Rule | None = None

    @property
    def gap(self) -> float | None:
        """How much less, at most, the best plan costs, as a share."""
        if self.lower_bound is None:
            return None
        return (self.objective - self.lower_bound) / self.objective if self.objective > 0 else 0.0

    @property
    def proven(self) -> bool:
        return self.lower_bound is not None and self.objective - self.lower_bound <= PROOF * max(1, self.objective)


def beyond_flow(table: SortingTable) -> list[str]:
    """The weighted measures that only `evolve` can search by."""
    return [name for name in PLAN_MEASURES if table.weights.get(name)]


def solve(
    problem: Problem,
    budget: Budget,
    method: Method = "exact",
    *,
    seed: int = 0,
    rule: Rule | None = None,
    replan: Replan | None = None,
) -> Solution:
    """There is a plan however small the budget.

    Without a `rule`, the method `rule` takes the best that it has time for.
    With a `replan`, `problem` must be its `problem`.
    """
    if method == "exact" and (names := beyond_flow(problem.table)):
        raise InputError(f"a flow cannot express {' or '.join(names)}; use --method evolve, or leave --method out")
    costs = replan.costs if replan else Costs.of(problem)

    def objective(plan: Plan) -> float:
        return evaluate(problem, plan).cost.total + (replan.change_cost(plan) if replan else 0)

    def by_rule(rule: Rule, begun: Plan | None = replan.begun if replan else None) -> Plan:
        return construct(problem, rule, begun, np.isfinite(costs.place[:, :-1]))

    first = by_rule(rule or USUAL)
    if method == "rule":
        best = Solution(first, method, objective(first), rule=rule or USUAL)
        for other in () if rule else RULES:
            if not budget.spent and (value := objective(plan := by_rule(other))) < best.objective:
                best = Solution(plan, method, value, rule=other)
        return best
    if replan:
        first = place_by_chains(costs, first, budget.share(0.5))
    if method == "evolve":
        from dispatcher.outbound.sorting.evolve import evolve  # numba is slow to import

        plan = evolve(problem, costs, first, budget, seed)
        return Solution(plan, method, objective(plan))

    from dispatcher.outbound.sorting.days import solve_by_days

    plan, bound = solve_by_days(costs, first, budget, seed)
    # A search that was cut short may have left out a flight for which there is room.
    plan = min(plan, by_rule(USUAL, plan), key=costs.total)
    value = objective(plan)
    return Solution(plan, method, value, min(bound, value))
