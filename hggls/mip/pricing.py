"""A lower bound over all columns, from prices on the rows that tie flights together (Lagrangian relaxation).

It holds for any prices, so it rests neither on the columns that HiGHS was shown nor on its tolerances.
"""

from collections import defaultdict
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from hggls.mip.carousel_rows import Crowding
from hggls.mip.columns import Grid
from hggls.mip.rows import Row, terms
from hggls.problem import Floats


class Pricing(NamedTuple):
    """A plan free of violations costs at least `bound`, and at least `bound + regret[n]` if it uses column n."""

    bound: float
    regret: Floats


def price(grid: Grid, prices: Mapping[Row, float]) -> Pricing:
    problem, costs, bound = grid.problem, grid.columns.cost.copy(), 0.0
    for row, each in _capped_prices(prices, problem.weight).items():
        numbers, coefficients = terms(problem, row, grid.columns)
        costs[numbers] += each * coefficients
        bound -= each * row.limit(problem)
    cheapest = [_cheapest_through(block) for block in grid.blocks(costs)]
    regret = np.concatenate([(block - block.min()).ravel() for block in cheapest])
    return Pricing(bound + sum(float(block.min()) for block in cheapest), regret)


def undelayed_costs(grid: Grid) -> Floats:
    """For each column without a delay, what its flight costs on that route when no trip queues; else infinite."""
    costs = np.where(grid.columns.delay == 0, grid.columns.cost, np.inf)
    return np.concatenate([_cheapest_through(block).ravel() for block in grid.blocks(costs)])


def _capped_prices(prices: Mapping[Row, float], weight: float) -> dict[Row, float]:
    """Scales the prices of one minute's crowding cuts down to what that crowding costs, as the bound requires."""
    asked: defaultdict[tuple[int, int], float] = defaultdict(float)
    for row, each in prices.items():
        if isinstance(row, Crowding):
            asked[row.carousel, row.minute] += each
    return {
        row: each * min(1, weight / asked[row.carousel, row.minute]) if isinstance(row, Crowding) else each
        for row, each in prices.items()
    }


def _cheapest_through(costs: Floats) -> Floats:
    """[route, trip, delay]: the least that the flight costs with this column. A delay carries over to later trips."""
    earlier, later = np.zeros_like(costs), np.zeros_like(costs)
    for trip in range(1, costs.shape[1]):
        earlier[:, trip] = np.minimum.accumulate(earlier[:, trip - 1] + costs[:, trip - 1], axis=1)
        later[:, -trip - 1, ::-1] = np.minimum.accumulate((later[:, -trip] + costs[:, -trip])[:, ::-1], axis=1)
    return earlier + costs + later
