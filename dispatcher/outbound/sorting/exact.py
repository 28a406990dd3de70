"""Finds the best plan, and proves it, with the flow model on HiGHS.

1. A relaxation, which ignores the cost of wide gaps, gives a bound. Its reduced costs give each choice of flight and
   group a floor: no plan with that choice costs less.
2. The whole model, over the few choices that the relaxation uses, gives a good plan.
3. If that is above the bound, the whole model is solved over every choice whose floor is below it.
"""

from typing import NamedTuple

import highspy
import numpy as np

from dispatcher.outbound.budget import Budget
from dispatcher.outbound.highs import new_highs, run
from dispatcher.outbound.sorting.costs import Costs, Found
from dispatcher.outbound.sorting.network import Groups, Network, arc_count, free_from
from dispatcher.outbound.sorting.problem import UNASSIGNED, Floats, Mask, Plan

MOST_ARCS = 600_000
"""Beyond this, more pairs count as free. The bound still holds, but may stay below the optimum."""
PRECISION = 1e-7
"""The search ends when the bound is within this share of the cost."""

_FEW_CHOICES, _MOST_FIRST_CHOICES = 8_000, 100_000
_COARSE_SHARE, _COARSE_MINUTES = 0.005, 45
"""The relaxation ignores a pair that costs less than this share of the dearest, or has so many minutes to spare."""
_TEMPTED = 0.5
"""A flight nearly stays outside if that has come down to this share of what it costs alone. This saves many rounds."""
_USED = 1e-6
_NOT_WORTH_THEIR_TIME = (
    "mip_heuristic_run_feasibility_jump",
    "mip_heuristic_run_root_reduced_cost",
    "mip_detect_symmetry",
)


class _Relaxed(NamedTuple):
    bound: float
    values: Floats
    floors: Floats
    """For each column, the least cost of a solution that uses it."""
    solved: bool

    @property
    def whole(self) -> bool:
        return self.solved and bool(np.abs(self.values - np.rint(self.values)).max() < _USED)


def solve_exactly(costs: Costs, first: Plan, budget: Budget, seed: int = 0) -> Found:
    """Never worse than `first`, however soon the budget ends."""
    search = _Search(costs, first, budget, seed)
    if search.is_open():
        used, floors = search.relax()
        if search.is_open():
            search.solve_over(used, floors, budget.share(0.7), steps=(1,))
        if search.is_open():
            # The optimum is usually far nearer to the bound than that plan is, and a small model finds it sooner.
            search.solve_over((floors <= search.upper + search.slack) | search.choices(), floors, budget, (0.25, 1))
    return Found(search.plan, min(search.lower, search.upper))


class _Search:
    def __init__(self, costs: Costs, first: Plan, budget: Budget, seed: int) -> None:
        self._costs, self._groups, self._budget, self._seed = costs, Groups.of(costs), budget, seed
        self.plan, self.upper = first, costs.total(first)
        self.lower = costs.least

    @property
    def slack(self) -> float:
        return PRECISION * max(1, self.lower)

    def is_open(self) -> bool:
        return self.upper - self.lower > self.slack and not self._budget.spent

    def choices(self) -> Mask:
        """Those of the best plan."""
        return np.asarray(self._groups.of_station[self.plan, None] == np.arange(len(self._groups.stations)))

    def relax(self) -> tuple[Mask, Floats]:
        """The choices that the relaxation uses, and the floor of each choice.

        A flight that lacks some groups at first may stay outside, at the cost of the cheapest that it lacks. If it
        does, or nearly does, it gets all groups and the relaxation is solved again.
        """
        costs, place, unassigned = self._costs, self._groups.place[:, :-1], self._groups.place[:, UNASSIGNED]
        dearest = costs.pair(costs.start, costs.start, costs.buffer).max()
        free = np.maximum(free_from(costs, _COARSE_SHARE * dearest), costs.start - costs.buffer - _COARSE_MINUTES)
        sensible = np.isfinite(place) & (place <= unassigned[:, None])
        allowed = self._first_choices(sensible)
        budget, used, cheapest = self._budget.share(0.85), None, self._groups.place.min(axis=1)
        while True:
            outside = np.minimum(unassigned, np.where(allowed, np.inf, place).min(axis=1))
            network = Network(costs, self._groups, allowed, outside, free)
            relaxed = self._relaxed(network, budget)
            self._improve(lower=relaxed.bound)
            if used is not None and not relaxed.solved:
                break  # the last round's answer is the better one
            values, known = network.by_choice(relaxed.values), network.by_choice(relaxed.floors)
            # A plan with a choice that was left out costs no less than that plan with the flight outside.
            beyond = known[:, UNASSIGNED, None] + place - np.where(np.isfinite(outside), outside, 0)[:, None]
            floors = np.where(sensible, np.where(allowed, known[:, :-1], beyond), np.inf)
            lacking = (values[:, UNASSIGNED] > _USED) & (outside < unassigned)
            used = (values[:, :-1] > _USED) | (lacking[:, None] & sensible)
            if not lacking.any() or not relaxed.solved:
                break
            tempted = known[:, UNASSIGNED] <= relaxed.bound + _USED + _TEMPTED * (outside - cheapest)
            allowed |= sensible & tempted[:, None]
        return used if relaxed.solved and not lacking.any() else used | self.choices(), floors

    def _first_choices(self, sensible: Mask) -> Mask:
        """All, if they are not too many. But where few flights need leave their cheapest, as in a replan, only that."""
        ranks = self._groups.place[:, :-1].argsort(axis=1).argsort(axis=1)
        settled = sensible.sum() > _FEW_CHOICES and (self.choices() & (ranks > 0)).sum() < 0.15 * len(ranks)
        return sensible & (ranks < (1 if settled else max(1, _MOST_FIRST_CHOICES // len(ranks))))

    def solve_over(self, allowed: Mask, floors: Floats, budget: Budget, steps: tuple[float, ...]) -> None:
        """Solves the whole model over these choices. Each step admits the columns within that share of the gap."""
        costs, negligible = self._costs, self.slack / 100
        while arc_count(costs, allowed, free := free_from(costs, negligible)) > MOST_ARCS:
            negligible *= 2
        network = Network(costs, self._groups, allowed, self._groups.place[:, UNASSIGNED], free)
        elsewhere = float(floors[~allowed].min(initial=np.inf))
        relaxed = self._relaxed(network, budget)
        self._improve(lower=min(relaxed.bound, elsewhere))
        for step in steps:
            if relaxed.solved and not relaxed.whole and self.is_open():
                kept = relaxed.floors <= relaxed.bound + step * (self.upper - relaxed.bound) + self.slack
                self._improve(
                    lower=min(self._branch(network, kept, budget), relaxed.floors[~kept].min(initial=elsewhere))
                )

    def _relaxed(self, network: Network, budget: Budget) -> _Relaxed:
        """Solves the linear programme, and takes its solution as a plan if it is in whole numbers."""
        solver = new_highs(self._seed)
        network.load(solver, whole=False)
        network.load_basis(solver)
        solved = run(solver, budget)
        solution = solver.getSolution()
        values = np.nan_to_num(solution.col_value) if solution.value_valid else np.zeros(len(network.cost))
        duals = np.nan_to_num(solution.row_dual) if solution.dual_valid else np.zeros(len(network.supply))
        bound, reduced = network.bound(duals)
        relaxed = _Relaxed(bound, values, bound + np.maximum(reduced, 0), solved)
        if relaxed.whole:
            self._improve(plan=network.plan(values))
        return relaxed

    def _branch(self, network: Network, kept: Mask, budget: Budget) -> float:
        """Solves the integer programme over the columns that are kept, and returns its bound."""
        solver = new_highs(self._seed, mip_rel_gap=0.0, mip_abs_gap=self.slack / 2)
        for option in _NOT_WORTH_THEIR_TIME:
            solver.setOptionValue(option, False)  # older releases lack some
        network.load(solver, whole=True, kept=kept)
        start = network.choices_of(self._groups.of_station[self.plan])
        if start @ kept[network.choices] == len(self.plan):
            solver.setSolution(len(start), network.choices.astype(np.int32), start)
        solved = run(solver, budget)
        info, status = solver.getInfo(), highspy.HighsModelStatus
        if info.primal_solution_status != highspy.SolutionStatus.kSolutionStatusFeasible:
            return np.inf if solver.getModelStatus() == status.kInfeasible else -np.inf
        self._improve(plan=network.plan(np.array(solver.getSolution().col_value)))
        # Stopped before its first node, HiGHS may still hold the bound of the programme that completes `start`.
        return float(info.mip_dual_bound) if solved or info.mip_node_count > 0 else -np.inf

    def _improve(self, plan: Plan | None = None, lower: float = -np.inf) -> None:
        if plan is not None and (total := self._costs.total(plan)) < self.upper:
            self.plan, self.upper = plan, total
        self.lower = max(self.lower, lower)
        if lower > -np.inf:
            self._budget.report(f"cost {self.upper:,.2f}, bound {min(self.lower, self.upper):,.2f}")
