"""Places unassigned flights by chains of moves: each flight takes the station of one that then looks for another.

This gives a replan a good plan at once, where a crowded hall keeps the flow model from finishing in time.
"""

import heapq

import numpy as np

from dispatcher.outbound.budget import Budget
from dispatcher.outbound.sorting.costs import Costs
from dispatcher.outbound.sorting.problem import UNASSIGNED, Plan

Chain = tuple[tuple[int, int], ...]
"""Flights, and the stations that they move to."""


def place_by_chains(costs: Costs, plan: Plan, budget: Budget) -> Plan:
    """Takes first the flights that cost most to leave out."""
    left_out = np.flatnonzero(plan == UNASSIGNED)
    for flight in left_out[np.argsort(-costs.place[left_out, UNASSIGNED], kind="stable")].tolist():
        if not budget.spent and (chain := _cheapest_chain(costs, plan, flight)):
            changed = plan.copy()
            changed[[moved for moved, _ in chain]] = [station for _, station in chain]
            plan = min(plan, changed, key=costs.total)
    return plan


def _cheapest_chain(costs: Costs, plan: Plan, first: int) -> Chain:
    """Dijkstra's search over ousted flights, by the cost of places. A chain changes no station twice."""
    best: Chain = ()
    least = costs.place[first, UNASSIGNED]
    queue: list[tuple[float, int, Chain]] = [(0.0, first, ())]
    reached = {first: 0.0}
    while queue and queue[0][0] < least:
        spent, flight, chain = heapq.heappop(queue)
        if spent > reached[flight]:
            continue
        near = np.flatnonzero((costs.start < costs.close[flight]) & (costs.close > costs.start[flight]) & (plan >= 0))
        in_the_way = np.bincount(plan[near], minlength=costs.stations)
        price = spent + costs.place[flight]
        price[[station for _, station in chain]] = np.inf
        endings = np.where(np.append(in_the_way, 0) == 0, price, np.inf)  # the last is to go without a station
        if endings.min() < least:
            least, station = endings.min(), int(endings.argmin())
            best = (*chain, (flight, UNASSIGNED if station == costs.stations else station))
        ousted = near[(in_the_way[plan[near]] == 1) & (price[plan[near]] < least)]
        prices = np.maximum(spent, price[plan[ousted]] - costs.place[ousted, plan[ousted]])
        for other, cost in zip(ousted.tolist(), prices.tolist(), strict=True):
            if cost < reached.get(other, np.inf):
                reached[other] = cost
                heapq.heappush(queue, (cost, other, (*chain, (flight, int(plan[other])))))
    return best
