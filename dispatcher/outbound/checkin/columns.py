"""Column generation: a linear programme mixes ways to staff each flight, and its duals price the aisles' lines."""

import numpy as np

from dispatcher.outbound.budget import Budget
from dispatcher.outbound.checkin.arrays import UNASSIGNED, Assignment, Bools, Floats, Hall, Ints, empty_assignment
from dispatcher.outbound.checkin.staffing import Scratch, staff_each, take_if_it_fits
from dispatcher.outbound.highs import new_highs, run

LEFT_OUT_SHARE = 1e-3
"""Of the cost of an unassigned flight. The whole would ruin the programme's numerics."""
MOST_ROUNDS = 1_000
DIVE_ROUNDS = 3
DIVE_SHARE = 0.15
"""Of the flights that are still mixed, so many are fixed in each step of a dive."""


class Master:
    """A row for each flight, and for each aisle and period. The first columns each leave one flight out."""

    def __init__(self, hall: Hall, scratch: Scratch, start: Assignment, wanted: Bools) -> None:
        self._hall, self._scratch, self._flights, self._open = hall, scratch, len(wanted), wanted.copy()
        self.prices = np.zeros(hall.capacity.shape)
        """[aisle, period]"""
        self.alone = self._staff(self.prices, hall.capacity)[1]
        """[flight]: its cost if it had the hall to itself."""
        self._relaxations = [(self.alone, 0.0)]
        self._columns: list[tuple[int, Assignment]] = []
        self._mix = np.zeros(0)
        self._solver = solver = new_highs(presolve="off", simplex_strategy=4)  # primal, as columns come in
        most = np.concatenate([wanted, hall.capacity.ravel()]).astype(np.float64)
        solver.addRows(len(most), np.concatenate([wanted, np.full(hall.capacity.size, -np.inf)]), most, 0, [], [], [])
        each, ones = np.arange(self._flights), np.ones(self._flights)
        costs = LEFT_OUT_SHARE * np.minimum(hall.unassigned_cost, hall.violation_cost)
        solver.addCols(self._flights, costs, 0 * ones, np.inf * ones, self._flights, each, each, ones)
        self._add(start.copy(), wanted)

    def bound(self, assigned: Bools) -> float:
        """No plan for these flights costs less: the best Lagrangian bound of all prices so far."""
        return max(float(values[assigned].sum()) - rent for values, rent in self._relaxations)

    def generate(self, budget: Budget, free: Ints | None = None, rounds: int = MOST_ROUNDS) -> None:
        """Adds columns until none gains. In a dive they must fit into the lines that are `free`."""
        hall = self._hall
        for _ in range(rounds):
            if budget.spent or not run(self._solver, budget):
                return
            solution = self._solver.getSolution()
            duals, self._mix = np.array(solution.row_dual), np.array(solution.col_value[self._flights :])
            prices: Floats = np.maximum(0, -duals[self._flights :]).reshape(hall.capacity.shape)
            priced, values = self._staff(prices, hall.capacity if free is None else free)
            if free is None:
                self.prices = prices
                self._relaxations.append((values, float((prices * hall.capacity).sum())))
            # `values` understates the openings in a block of aisles, and would let one column in again and again.
            costs = priced.cost + self._rents(priced, prices)
            if not self._add(priced, self._open & (costs < duals[: self._flights] - 1e-6)):
                return

    def dive(self, budget: Budget) -> Assignment:
        """Fixes the heaviest columns, a few at a time, until no flight is mixed. Some flights may be left out."""
        plan = empty_assignment(self._hall)
        while not budget.spent and (mixed := [each for each in self._heaviest() if self._mix[each] < 1 - 1e-6]):
            count = 1 + int(DIVE_SHARE * len({self._columns[column][0] for column in mixed}))
            for column in mixed[:count]:
                share = float(self._take(column, plan))
                self._solver.changeColBounds(self._flights + column, share, share)
                self._mix[column] = 0
            self.generate(budget, plan.free, DIVE_ROUNDS)
        for column in self._heaviest():
            self._take(column, plan)
        return plan

    def _staff(self, prices: Floats, free: Ints) -> tuple[Assignment, Floats]:
        priced, values = empty_assignment(self._hall), np.zeros(self._flights)
        staff_each(self._hall, prices, free, self._scratch, priced, values)
        return priced, values

    def _rents(self, plan: Assignment, prices: Floats) -> Floats:
        """[flight]: the price of its lines."""
        aisles = self._hall.block_aisles[plan.block][:, :, None]
        periods = np.minimum(self._hall.first[:, None, None] + np.arange(plan.lines.shape[2]), prices.shape[1] - 1)
        rents: Floats = (plan.lines * prices[aisles, periods]).sum(axis=(1, 2))
        return rents

    def _heaviest(self) -> list[int]:
        used = np.flatnonzero(self._mix > 1e-6)
        return list(used[np.argsort(-self._mix[used], kind="stable")])

    def _take(self, column: int, plan: Assignment) -> bool:
        """Puts the column into the plan if its flight is open and it fits."""
        flight, source = self._columns[column]
        if not (self._open[flight] and take_if_it_fits(self._hall, flight, source, plan)):
            return False
        self._open[flight] = False
        return True

    def _add(self, plan: Assignment, wanted: Bools) -> int:
        hall = self._hall
        flights = np.flatnonzero(wanted & (plan.block != UNASSIGNED) & (plan.cost < hall.violation_cost))
        column, place, period = plan.lines[flights].nonzero()
        flight, count = flights[column], len(flights)
        aisle = hall.block_aisles[plan.block[flight], place]
        rows = np.concatenate([flights, self._flights + aisle * hall.capacity.shape[1] + hall.first[flight] + period])
        entries = np.concatenate([np.ones(count), plan.lines[flight, place, period]])
        column = np.concatenate([np.arange(count), column])
        order = np.argsort(column, kind="stable")
        starts, limits = np.searchsorted(column[order], np.arange(count)), (np.zeros(count), np.full(count, np.inf))
        self._solver.addCols(count, plan.cost[flights], *limits, len(rows), starts, rows[order], entries[order])
        self._columns += [(each, plan) for each in flights.tolist()]
        return count
