"""What the methods minimise: a cost for each flight's place, and one for each pair."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from dispatcher.outbound.sorting.pair_measures import PairMeasures
from dispatcher.outbound.sorting.problem import Floats, Ints, Plan, Problem, pairs


class Found(NamedTuple):
    plan: Plan
    bound: float
    """No plan costs less."""


@dataclass(frozen=True, eq=False)
class Costs:
    """A first plan's costs add up to its total, less the measures of the whole plan. A replan adds its own."""

    start: Ints
    close: Ints
    buffer: Ints
    place: Floats
    """By flight and station; infinite where forbidden. The last column, which UNASSIGNED indexes, is for no station."""
    pair: Callable[[Ints, Ints, Ints], Floats]
    """Of the earlier flight's close, and the later one's start and buffer."""

    @staticmethod
    def of(problem: Problem) -> "Costs":
        table = problem.table
        unassigned = np.full(len(problem.flights), float(table.unassigned_weight))
        place = np.column_stack([table.distance_weight * problem.distance, unassigned])
        return Costs(problem.start, problem.close, problem.buffer, place, PairMeasures(problem).weighted)

    @property
    def stations(self) -> int:
        return int(self.place.shape[1]) - 1

    @property
    def least(self) -> float:
        """The plainest bound: each flight in its cheapest place."""
        return float(self.place.min(axis=1).sum())

    def only(self, flights: Ints) -> "Costs":
        times = {name: getattr(self, name)[flights] for name in ("start", "close", "buffer", "place")}
        return replace(self, **times)

    def between(self, earlier: Ints, later: Ints) -> Floats:
        return self.pair(self.close[earlier], self.start[later], self.buffer[later])

    def total(self, plan: Plan) -> float:
        """Infinite if two flights clash."""
        earlier, later = pairs(plan, self.start)
        if (self.close[earlier] > self.start[later]).any():
            return np.inf
        return float(self.place[np.arange(len(plan)), plan].sum() + self.between(earlier, later).sum())
