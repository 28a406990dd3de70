"""Solves a plan of several days one day at a time, and still proves it.

A cut between two days drops only the cost of the pairs across it, so the days' bounds add up to a bound of the whole.
Where joining the days' plans costs something, the two days are solved again as one.
"""

from dataclasses import replace
from itertools import pairwise

import numpy as np

from dispatcher.outbound.budget import Budget
from dispatcher.outbound.sorting.costs import Costs, Found
from dispatcher.outbound.sorting.exact import PRECISION, solve_exactly
from dispatcher.outbound.sorting.network import Groups
from dispatcher.outbound.sorting.problem import UNASSIGNED, Ints, Plan, demand

_SHORTEST, _LONGEST = 12 * 60, 36 * 60
_FEWEST_FLIGHTS = 100
"""In a part; smaller ones gain nothing."""


def solve_by_days(costs: Costs, first: Plan, budget: Budget, seed: int = 0) -> Found:
    if not (cuts := _quiet_times(costs)):
        return solve_exactly(costs, first, budget, seed)
    groups, best = Groups.of(costs), Found(first, costs.least)
    proven: dict[tuple[int, int], Found] = {}
    for second_try in (False, *[True] * len(cuts)):
        parts = list(pairwise([int(costs.start.min()), *cuts, int(costs.start.max()) + 1]))
        plan, bound, dear = np.full(len(first), UNASSIGNED), 0.0, set()
        for index, part in enumerate(parts):
            flights = np.flatnonzero((part[0] <= costs.start) & (costs.start < part[1]))
            own = costs.only(flights)
            if not (found := proven.get(part)):
                share = budget.share(1 / sum(each not in proven for each in parts[index:]))
                found = solve_exactly(own, best.plan[flights], _titled(share, f"day {index + 1} of {len(parts)}"), seed)
                if not share.spent:
                    proven[part] = found
            later = plan.copy()
            later[flights] = found.plan
            joined = join(costs, groups, plan, later, part[0])
            earlier, so_far = np.flatnonzero(costs.start < part[0]), np.flatnonzero(costs.start < part[1])
            apart = costs.only(earlier).total(plan[earlier]) + own.total(found.plan)
            if not costs.only(so_far).total(joined[so_far]) <= apart + PRECISION * max(1, found.bound):
                dear.add(part[0])
            plan, bound = joined, bound + found.bound
        best = Found(min(best.plan, plan, key=costs.total), max(best.bound, bound))
        finished = all(part in proven for part in parts)
        if budget.spent or (finished and not dear):
            break
        if finished or second_try:
            cuts = [cut for cut in cuts if cut not in dear]
    return best


def join(costs: Costs, groups: Groups, early: Plan, late: Plan, cut: int) -> Plan:
    """`early` for the flights that start before `cut`, and `late` for the rest.

    In each group, the station that is needed first after the cut takes over from the one that is free first. A flight
    that still finds its station in use becomes unassigned.
    """
    before = costs.start < cut
    freed, needed = np.full(costs.stations + 1, -np.inf), np.full(costs.stations + 1, np.inf)
    np.maximum.at(freed, early[before], costs.close[before].astype(np.float64))
    np.minimum.at(needed, late[~before], costs.start[~before].astype(np.float64))
    renamed = np.full(costs.stations + 1, UNASSIGNED)
    for stations in groups.stations:
        renamed[_ordered(stations, needed[stations])] = _ordered(stations, freed[stations])
    late = renamed[late]
    return np.where(before, early, np.where(costs.start < freed[late], UNASSIGNED, late))


def _ordered(stations: Ints, keys: np.ndarray) -> Ints:
    return stations[np.argsort(keys, kind="stable")]


def _quiet_times(costs: Costs) -> list[int]:
    """About once a day, the minute at which the fewest flights are open or nearly so."""
    if len(costs.start) < 2 * _FEWEST_FLIGHTS:
        return []
    starts = np.sort(costs.start)
    origin, last = int(starts[0]) - 90, int(starts[-_FEWEST_FLIGHTS])
    busy = demand(costs.start - 90, costs.close + 90, origin)
    cuts, since = [], int(starts[0])
    while starts[-1] - since > _LONGEST and (taken := np.searchsorted(starts, since) + _FEWEST_FLIGHTS) < len(starts):
        if (low := max(since + _SHORTEST, int(starts[taken]))) >= last:
            break
        since = low + int(busy[low - origin : min(last, low + 1440) - origin].argmin())
        cuts.append(since)
    return cuts


def _titled(budget: Budget, title: str) -> Budget:
    return replace(budget, report=lambda words: budget.report(f"{title}, {words}"))
