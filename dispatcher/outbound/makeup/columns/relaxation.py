"""The time-indexed model, relaxed: like carousels pool their room, and each flight has a belt to itself.

Its columns, each a flight's stations and start on a type of carousel, are generated as they price out. At any prices
for the pooled room, the flights' cheapest columns less the worth of all room bound the load from below, and so the
total. The bound therefore holds even if time runs out. It leaves out the penalty and the storage.
"""

import numpy as np

from dispatcher.outbound.budget import Budget
from dispatcher.outbound.makeup.columns.programme import Programme
from dispatcher.outbound.makeup.options import Numbers
from dispatcher.outbound.makeup.search.state import Tables

MAX_COLUMNS = 3_000_000
_LEAVING_OUT = 50.0


def column_count(tables: Tables, types: list[list[int]]) -> int:
    """At most."""
    return 2 * len(types) * int(np.maximum(0, tables.longest.values - tables.shortest.values + 1).sum())


class Relaxation:
    """`types` lists the carousels that are alike. `worth` is what covering each flight costs at the latest prices."""

    def __init__(self, tables: Tables, types: list[list[int]]) -> None:
        self.tables, self.types = tables, types
        self.room = np.stack([tables.parking.values, tables.stations.values], axis=1).astype(np.float64)
        self._list_columns()
        self.open = np.zeros(tables.flight_count, dtype=bool)
        self.open[self.flight] = True
        self.added = np.zeros(len(self.flight), dtype=bool)
        self.limits = np.array([self.room[carousels].sum(axis=0) for carousels in types])
        self.prices = np.zeros_like(self.limits)
        self.worth = self._cheapest(self.cost)
        self._leaving_out = self.worth + _LEAVING_OUT
        self.programme = Programme(np.where(self.open, self._leaving_out, 0), self.limits.ravel())
        self._bounds = [(self._cheapest(self.load), 0.0)]

    def solve(self, budget: Budget, bounding: bool = False) -> None:
        """`bounding` keeps each set of prices for `bound`. It is only valid before the first `fix`."""
        duals, rents = None if self.added.any() else np.full(self.tables.flight_count, np.inf), self._rents()
        while not budget.spent:
            if duals is not None and not self._add_cheapest(self.cost + rents, duals):
                return
            if not (solution := self.programme.solve(budget)):
                return
            _, duals, prices = solution
            self.prices = prices.reshape(self.limits.shape)
            rents = self._rents()
            self.worth = np.minimum(self._cheapest(self.cost + rents), self._leaving_out)
            if bounding:
                self._bounds.append((self._cheapest(self.load + rents), float((self.prices * self.limits).sum())))

    def bound(self, placed: Numbers) -> float | None:
        """On the total of any plan that places these flights. None if no programme was solved."""
        if len(self._bounds) == 1:
            return None
        return max(float(cheapest[placed].sum()) - rent for cheapest, rent in self._bounds)

    def fix(self, type_: int, carousel: int, flights: Numbers) -> None:
        """Takes a carousel and its flights out of the model."""
        self.open[flights] = False
        self.limits[type_] -= self.room[carousel]
        self.programme.release(flights, self.limits.ravel())

    def _list_columns(self) -> None:
        """Of the options that differ in their release only, the cheapest stands for all."""
        tables, begin = self.tables, self.tables.begin.values
        firsts = [carousels[0] for carousels in self.types]
        least, most = tables.least.values[:, firsts], tables.most.values[:, firsts]
        flight, type_, more = np.nonzero(least[:, :, None] + np.arange(2) <= most[:, :, None])
        stations = least[flight, type_] + more
        row = tables.row.values[flight] + stations
        within = np.arange(begin.shape[1] - 1) <= tables.longest.values[flight, None]
        which, self.length = np.nonzero((np.diff(begin)[row] > 0) & within)
        self.flight, self.type, self.stations = flight[which], type_[which], stations[which]
        first, square_cost = begin[row[which], self.length], tables.square_cost.values[firsts][self.type]
        groups = np.unique(begin[begin < len(tables.squares)])
        self.load = np.minimum.reduceat(tables.squares.values, groups)[np.searchsorted(groups, first)] * square_cost
        self.cost = tables.squares.values[first] * square_cost + tables.fees.values[first]

    def _rents(self) -> Numbers:
        """What each column's room costs."""
        summed = np.pad(self.prices.cumsum(axis=2), ((0, 0), (0, 0), (1, 0)))
        close = self.tables.close.values[self.flight]
        parking, stations = (summed[self.type, :, close] - summed[self.type, :, close - self.length]).T
        rents: Numbers = parking * self.tables.containers.values[self.flight] + stations * self.stations
        return rents

    def _cheapest(self, costs: Numbers) -> Numbers:
        """For each flight; 0 for one without a column."""
        cheapest = np.full(self.tables.flight_count, np.inf)
        np.minimum.at(cheapest, self.flight, costs)
        return np.where(np.isinf(cheapest), 0, cheapest)

    def _add_cheapest(self, priced: Numbers, duals: Numbers) -> bool:
        """Adds each flight's cheapest column on each type, if it costs less than the flight's dual."""
        columns = np.flatnonzero((priced < duals[self.flight] - 1e-6) & ~self.added & self.open[self.flight])
        columns = columns[np.argsort(priced[columns], kind="stable")]
        columns = columns[np.unique(self.flight[columns] * len(self.types) + self.type[columns], return_index=True)[1]]
        if not len(columns):
            return False
        tables, rows, values = self.tables, [], []
        for flight, type_, stations, length in zip(
            *(each[columns] for each in (self.flight, self.type, self.stations, self.length)), strict=True
        ):
            parking = (
                tables.flight_count + 2 * type_ * tables.period_count + tables.close[flight] - np.arange(length, 0, -1)
            )
            rows.append(np.concatenate([[flight], parking, parking + tables.period_count]))
            values.append(np.repeat([1.0, tables.containers[flight], stations], [1, length, length]))
        self.programme.add(self.cost[columns], rows, values)
        self.added[columns] = True
        return True
