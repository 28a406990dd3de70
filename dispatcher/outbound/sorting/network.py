"""The flow model: one commodity for each group of interchangeable stations.

A unit of flow is a station. It passes from a flight's close to a later flight's start, either by an arc that bears the
pair's cost, or, where that cost is negligible, through a line of waiting nodes at no cost. Flights that close together
share a node, as do those that start together with the same buffer. So each group's rows are those of a network, and
only the choice of a flight's group needs to be whole.
"""

from collections import defaultdict
from itertools import chain
from typing import Any, NamedTuple

import highspy
import numpy as np

from dispatcher.outbound.sorting.costs import Costs
from dispatcher.outbound.sorting.problem import UNASSIGNED, Floats, Ints, Mask, Plan


class Groups(NamedTuple):
    """Stations that cost every flight the same."""

    stations: list[Ints]
    place: Floats
    """As in Costs, by flight and group."""
    of_station: Ints
    """Ends with UNASSIGNED, so that a plan can index it."""

    @staticmethod
    def of(costs: Costs) -> "Groups":
        members = defaultdict(list)
        for station in range(costs.stations):
            members[costs.place[:, station].tobytes()].append(station)
        stations = [np.array(each) for each in members.values()]
        of_station = np.full(costs.stations + 1, UNASSIGNED)
        for group, each in enumerate(stations):
            of_station[each] = group
        return Groups(stations, costs.place[:, [*(each[0] for each in stations), UNASSIGNED]], of_station)


def free_from(costs: Costs, negligible: float) -> Ints:
    """For each flight, the latest close of an earlier flight with which the pair costs no more than `negligible`."""
    low, high = np.full(len(costs.start), costs.close.min() - 1), costs.start.copy()
    while len(open_ := np.flatnonzero(low < high)):
        middle = (low[open_] + high[open_] + 1) // 2
        cheap = costs.pair(middle, costs.start[open_], costs.buffer[open_]) <= negligible
        low[open_], high[open_] = np.where(cheap, middle, low[open_]), np.where(cheap, high[open_], middle - 1)
    return low


class _Commodity(NamedTuple):
    """One group's part of the network. Nodes are numbered within it."""

    flights: Ints
    close_node: Ints
    start_node: Ints
    tails: Ints
    heads: Ints
    first_arc: int


class Network:
    """The linear programme over the `allowed` choices of flight and group, whose columns come first.

    Pairs beyond `free` count as 0, so its optimum is never above that of the plans that keep to those choices.
    `outside` is each flight's cost of being in no group.
    """

    def __init__(self, costs: Costs, groups: Groups, allowed: Mask, outside: Floats, free: Ints) -> None:
        self._costs, self._groups, self._free = costs, groups, free
        count = len(costs.start)
        self._parts: list[tuple[Any, ...]] = []
        self._supply = [np.ones(count)]
        self._rows, self._columns = count, 0
        self._commodities: list[_Commodity] = []
        self._choices: list[Ints] = []
        self._waiting: list[Ints] = []
        self._last_rows: list[int] = []
        self._add(outside, 1, (np.arange(count), 1))
        for group in range(len(groups.stations)):
            self._add_group(group, np.flatnonzero(allowed[:, group]))
        self.cost, self.upper, lengths, self._index, self._value = map(np.concatenate, zip(*self._parts, strict=True))
        self._starts = np.cumsum(np.append(0, lengths))
        self.supply = np.concatenate(self._supply)
        self.upper[np.isinf(self.cost)] = 0
        self.cost[np.isinf(self.cost)] = 0
        self.choices = np.concatenate([np.arange(count), *self._choices])

    def load(self, solver: Any, whole: bool, kept: Mask | None = None) -> None:
        """Passes the model to HiGHS. Columns that are not `kept` are held at 0."""
        kinds = np.zeros(self._columns, dtype=np.int32)
        kinds[self.choices] = whole
        upper = self.upper if kept is None else self.upper * kept
        sizes = self._columns, self._rows, len(self._index)
        column_wise, minimise, offset = 1, 1, 0.0
        bounds = np.zeros(self._columns), upper, self.supply, self.supply
        matrix = self._starts.astype(np.int32), self._index.astype(np.int32), self._value
        solver.passModel(*sizes, column_wise, minimise, offset, self.cost, *bounds, *matrix, kinds)

    def load_basis(self, solver: Any) -> None:
        """Starts the dual simplex with each flight in its cheapest group, and every station passing by the line.

        That is dual feasible, so the only work left is where a group runs out of stations.
        """
        columns = self.by_choice(np.arange(1.0, self._columns + 1)).astype(np.int64) - 1
        price = np.where((columns >= 0) & (self.upper[columns] > 0), self.cost[columns], np.inf)
        cheapest = columns[np.arange(len(columns)), price.argmin(axis=1)]
        states = np.array([highspy.HighsBasisStatus.kLower, highspy.HighsBasisStatus.kBasic], dtype=object)
        basis = highspy.HighsBasis()
        basis.col_status = states[
            np.bincount(np.concatenate([cheapest, *self._waiting]), minlength=self._columns)
        ].tolist()
        basis.row_status = states[np.bincount(self._last_rows, minlength=self._rows)].tolist()
        basis.alien = False
        solver.setBasis(basis)

    def bound(self, duals: Floats) -> tuple[float, Floats]:
        """The Lagrangian bound, which holds for any duals however far the solver came, and the reduced costs."""
        reduced = self.cost - np.add.reduceat(duals[self._index] * self._value, self._starts[:-1])
        return float(duals @ self.supply + np.minimum(reduced, 0) @ self.upper), reduced

    def by_choice(self, values: Floats) -> Floats:
        """Values of the columns by flight and group, with no group last; 0 where not allowed."""
        table = np.zeros(self._groups.place.shape)
        table[:, UNASSIGNED] = values[: len(table)]
        for group, (commodity, columns) in enumerate(zip(self._commodities, self._choices, strict=True)):
            table[commodity.flights, group] = values[columns]
        return table

    def choices_of(self, chosen: Ints) -> Floats:
        """The values of the `choices` columns, given each flight's group."""
        groups = (chosen[commodity.flights] == group for group, commodity in enumerate(self._commodities))
        return np.concatenate([chosen == UNASSIGNED, *groups]).astype(np.float64)

    def _add_group(self, group: int, flights: Ints) -> None:
        costs, size = self._costs, len(self._groups.stations[group])
        closes, close_node = np.unique(costs.close[flights], return_inverse=True)
        keys = costs.start[flights] * (costs.buffer.max() + 1) + costs.buffer[flights]
        _, first, start_node = np.unique(keys, return_index=True, return_inverse=True)
        starters = flights[first]
        # A start node can take a waiting station that came from any of the first `reach` close nodes.
        reach = np.searchsorted(closes, self._free[starters], "right")
        counts = np.searchsorted(closes, costs.start[starters], "right") - reach
        heads = np.repeat(np.arange(len(starters)), counts)
        tails = np.arange(len(heads)) + np.repeat(reach - (np.cumsum(counts) - counts), counts)
        waits, wait_of_start = np.unique(reach, return_inverse=True)
        wait_of_close = np.searchsorted(waits, np.arange(len(closes)), "right")

        close_row = self._rows
        start_row, wait_row = close_row + len(closes), close_row + len(closes) + len(starters)
        self._rows = wait_row + len(waits) + 1
        supply = np.zeros(self._rows - close_row)
        supply[wait_row - close_row] += size
        supply[-1] -= size
        self._supply.append(supply)

        self._choices.append(self._columns + np.arange(len(flights)))
        ends = (start_row + start_node, 1), (close_row + close_node, -1)
        self._add(self._groups.place[flights, group], 1, (flights, 1), *ends)
        self._commodities.append(_Commodity(flights, close_node, start_node, tails, heads, self._columns))
        closing, starting = np.minimum(np.bincount(close_node), size), np.minimum(np.bincount(start_node), size)
        pair_costs = costs.pair(closes[tails], costs.start[starters[heads]], costs.buffer[starters[heads]])
        self._arcs(close_row + tails, start_row + heads, np.minimum(closing[tails], starting[heads]), pair_costs)
        first_waiting = self._columns
        self._arcs(close_row + np.arange(len(closes)), wait_row + wait_of_close, closing)
        self._arcs(wait_row + wait_of_start, start_row + np.arange(len(starters)), starting)
        self._arcs(wait_row + np.arange(len(waits)), wait_row + 1 + np.arange(len(waits)), size)
        self._waiting.append(np.arange(first_waiting, self._columns))
        self._last_rows.append(self._rows - 1)

    def _arcs(self, tails: Ints, heads: Ints, upper: Ints | int, cost: Floats | None = None) -> None:
        self._add(np.zeros(len(tails)) if cost is None else cost, upper, (tails, 1), (heads, -1))

    def _add(self, cost: Floats, upper: Ints | int, *entries: tuple[Ints, int]) -> None:
        """Columns that each have one coefficient in each of the entries' rows."""
        count = len(cost)
        rows = np.column_stack([rows for rows, _ in entries]).ravel()
        values = np.tile([float(value) for _, value in entries], count)
        self._parts.append((cost, np.ones(count) * upper, np.full(count, len(entries)), rows, values))
        self._columns += count

    def plan(self, values: Floats) -> Plan:
        """The plan of a solution in whole numbers. Of the waiting stations, a flight takes the one longest idle."""
        costs, flow = self._costs, np.rint(values).astype(np.int64)
        plan = np.full(len(costs.start), UNASSIGNED)
        for stations, commodity, columns in zip(self._groups.stations, self._commodities, self._choices, strict=True):
            chosen = flow[columns] > 0
            flights = commodity.flights[chosen]
            closing, starting = (
                _by_node(commodity.close_node[chosen], flights),
                _by_node(commodity.start_node[chosen], flights),
            )
            arcs = flow[commodity.first_arc : commodity.first_arc + len(commodity.tails)]
            used = np.repeat(np.arange(len(arcs)), arcs)
            follows = {starting[commodity.heads[arc]].pop(): closing[commodity.tails[arc]].pop() for arc in used}
            takers = sorted(chain(*starting.values()), key=lambda flight: self._free[flight])
            givers = sorted(chain(*closing.values()), key=lambda flight: costs.close[flight])
            plan[takers[: len(stations)]] = stations[: len(takers)]
            follows.update(zip(takers[len(stations) :], givers, strict=False))
            for flight in sorted(follows, key=lambda flight: costs.start[flight]):
                plan[flight] = plan[follows[flight]]
        return plan


def _by_node(nodes: Ints, flights: Ints) -> dict[int, list[int]]:
    members = defaultdict(list)
    for node, flight in zip(nodes.tolist(), flights.tolist(), strict=True):
        members[node].append(flight)
    return members


def arc_count(costs: Costs, allowed: Mask, free: Ints) -> int:
    """At least as many as the network has between flights."""
    count = 0
    for chosen in allowed.T:
        closes = np.unique(costs.close[chosen])
        count += (
            np.searchsorted(closes, costs.start[chosen], "right") - np.searchsorted(closes, free[chosen], "right")
        ).sum()
    return int(count)
