"""A linear programme on HiGHS that grows by columns, and covers each flight once."""

from collections.abc import Sequence

import highspy
import numpy as np

from dispatcher.outbound.budget import Budget
from dispatcher.outbound.makeup.options import Numbers

_LONGEST_CALL = 0.5
"""Seconds. HiGHS then goes on from its basis, so that Ctrl-C is seen."""


class Programme:
    """A row for each flight, and then one for each of `limits`. The first columns each leave one flight out."""

    def __init__(self, leaving_out: Numbers, limits: Numbers) -> None:
        self.flights = len(leaving_out)
        self.highs = highspy.Highs()
        self.highs.setOptionValue("output_flag", False)
        self.highs.setOptionValue("presolve", "off")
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
        while not budget.spent:
            self.highs.setOptionValue("time_limit", self.highs.getRunTime() + min(_LONGEST_CALL, budget.remaining))
            self.highs.run()
            status = self.highs.getModelStatus()
            if status == highspy.HighsModelStatus.kOptimal:
                solution = self.highs.getSolution()
                duals = np.array(solution.row_dual)
                return (
                    np.array(solution.col_value)[self.flights :],
                    duals[: self.flights],
                    np.maximum(0, -duals[self.flights :]),
                )
            if status != highspy.HighsModelStatus.kTimeLimit:
                break
        return None
