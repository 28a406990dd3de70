"""A linear programme on HiGHS that grows by columns, and covers each flight once."""

from collections.abc import Sequence

import numpy as np

from dispatcher.outbound.budget import Budget
from dispatcher.outbound.highs import new_highs, run
from dispatcher.outbound.makeup.options import Numbers


class Programme:
    """A row for each flight, and then one for each of `limits`. The first columns each leave one flight out."""

    def __init__(self, leaving_out: Numbers, limits: Numbers) -> None:
        self.flights = len(leaving_out)
        self.highs = new_highs(presolve="off")
        lower = np.r_[np.ones(self.flights), np.full(len(limits), -np.inf)]
        self.highs.addRows(len(lower), lower, np.r_[np.full(self.flights, np.inf), limits], 0, [], [], [])
        self.add(leaving_out, np.arange(self.flights)[:, None], np.ones((self.flights, 1)))

    def add(self, costs: Numbers, rows: Sequence[Numbers] | Numbers, values: Sequence[Numbers] | Numbers) -> None:
        starts, count = np.cumsum([0, *map(len, rows)]), len(costs)
        bounds = np.zeros(count), np.full(count, np.inf)
        self.highs.addCols(count, costs, *bounds, starts[-1], starts[:-1], np.concatenate(rows), np.concatenate(values))

    def release(self, flights: Numbers, limits: Numbers) -> None:
        """These flights need no more cover, and the limits are new."""
        rows = np.r_[flights, self.flights + np.arange(len(limits))]
        self.highs.changeRowsBounds(
            len(rows), rows, np.full(len(rows), -np.inf), np.r_[np.full(len(flights), np.inf), limits]
        )

    def solve(self, budget: Budget) -> tuple[Numbers, Numbers, Numbers] | None:
        """The added columns' values, the flights' duals and the limits' prices; None if time ran out."""
        if budget.spent or not run(self.highs, budget):
            return None
        solution = self.highs.getSolution()
        values, duals = np.array(solution.col_value), np.array(solution.row_dual)
        return values[self.flights :], duals[: self.flights], np.maximum(0, -duals[self.flights :])
