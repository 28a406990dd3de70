"""Solves the model in rounds: linear ones that price all columns, then integer ones on the columns of least regret."""

import time
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from highspy import Highs

from hggls.evaluation import evaluate
from hggls.mip.columns import Grid
from hggls.mip.point import Point
from hggls.mip.pricing import price, undelayed_costs
from hggls.mip.programme import Programme
from hggls.mip.rows import Row, basic_rows, broken_rows
from hggls.problem import Floats, Ints, Problem
from hggls.solution import Solution

PROOF_GAP = 1e-5
"""A solution counts as optimal when the bound is within this share of its cost (or of 1, if it costs less)."""
COLUMNS_PER_FLIGHT = 40
SOLVES_PER_PRICING = 4
MAX_BREACH_COST = 1e4
FIRST_ROUND_SECONDS = 5.0
LINEAR_SHARE = 0.6
"""The most that the linear rounds take of the time."""


class MipResult(NamedTuple):
    """`lower_bound` is on `total` plus the route costs. It is None until a solution free of violations is known."""

    solution: Solution | None
    lower_bound: float | None
    proven: bool


def solve_mip(
    problem: Problem,
    seconds: float,
    *,
    seed: int = 0,
    threads: int = 1,
    should_stop: Callable[[], bool] = lambda: False,
    on_solution: Callable[[Solution], None] = lambda _: None,
) -> MipResult:
    """Solve until the optimum is proved, time is up or `should_stop`. `on_solution` gets each better solution.

    Raises ValueError for a problem that is too large or has started trips, conflicts or a peak cost,
    and on proving that no plan is free of violations.
    """
    deadline = time.monotonic() + seconds
    # HiGHS keeps its pool of threads between solves, and refuses to run with another number of them.
    Highs.resetGlobalScheduler(True)
    _check_supported(problem)
    return _Rounds(Grid(problem), deadline, seed, threads, should_stop, on_solution).run()


def _check_supported(problem: Problem) -> None:
    features = {
        "trips that have already started": any(len(starts) for starts in problem.started.values()),
        "the expected cost of delays (conflicts between flights)": len(problem.conflicts) > 0,
        "a cost on peaks": problem.peak is not None and problem.peak.cost > 0,
        "the service objective": problem.service is not None,
        "deferrals": problem.deferral is not None,
        "flights with a feeding rate of their own": (problem.bags_per_minute != problem.handling.bags_per_minute).any(),
    }
    for feature, present in features.items():
        if present:
            raise ValueError(f"method mip does not support {feature}; use another method")


class _Rounds:
    def __init__(
        self,
        grid: Grid,
        deadline: float,
        seed: int,
        threads: int,
        should_stop: Callable[[], bool],
        on_solution: Callable[[Solution], None],
    ) -> None:
        self._grid, self._problem, self._deadline = grid, grid.problem, deadline
        self._seed, self._threads, self._should_stop, self._on_solution = seed, threads, should_stop, on_solution
        self._rows: dict[Row, None] = {}
        self._pricing = price(grid, {})
        self._bound = self._pricing.bound
        self._undelayed = self._fractional = self._best_columns(undelayed_costs(grid))
        self._best: Solution | None = None
        self._rank = (np.inf, np.inf)

    def run(self) -> MipResult:
        self._linear_rounds(time.monotonic() + LINEAR_SHARE * self._seconds_left())
        self._integer_rounds()
        if self._cost() == np.inf:
            return MipResult(self._best, None, proven=False)
        return MipResult(self._best, min(self._bound, self._cost()), self._is_proven())

    def _linear_rounds(self, deadline: float) -> None:
        """Increases the price of breaking a row until that no longer raises the linear optimum."""
        numbers, previous = self._undelayed, -np.inf
        breach_cost = max(abs(self._bound) / self._problem.num_flights, self._tolerance())
        while not self._is_over() and time.monotonic() < deadline:
            outcome = self._linear_round(numbers, breach_cost)
            if outcome is None:
                return
            value, prices, new_rows = outcome
            pricing = price(self._grid, prices)
            if pricing.bound > self._pricing.bound:
                self._pricing, self._bound = pricing, pricing.bound
            known, numbers = len(numbers), np.union1d(numbers, self._best_columns(pricing.regret))
            if not new_rows and (value <= self._bound + self._tolerance() or len(numbers) == known):
                if value <= previous + self._tolerance() or breach_cost > MAX_BREACH_COST:
                    return
                previous, breach_cost = value, 4 * breach_cost

    def _linear_round(self, numbers: Ints, breach_cost: float) -> tuple[float, dict[Row, float], bool] | None:
        """The optimum within these columns, its prices, and whether it still breaks rows. None if time ran out."""
        programme = self._programme(numbers, breach_cost)
        for _ in range(SOLVES_PER_PRICING):
            point = programme.solve_linear(self._seconds_left())
            if point is not None:
                self._keep_if_best(point)
            if point is None or self._is_over():
                return None
            self._fractional = point.used.number
            value, prices = programme.objective(), programme.prices()
            if not programme.add(self._record_broken_rows(point, integer=False)):
                return value, prices, False
        return value, prices, True

    def _integer_rounds(self) -> None:
        """A plan either keeps to the chosen columns, or pays the regret of one left out. Both cases are bounded."""
        regret, size = self._pricing.regret, COLUMNS_PER_FLIGHT * self._problem.num_flights // 2
        ranked, seconds = np.sort(regret), FIRST_ROUND_SECONDS
        while not self._is_over():
            threshold = min(ranked[min(size, len(ranked) - 1)], self._cost() - self._pricing.bound) + 1e-9
            chosen = (regret <= threshold) & np.isfinite(regret)
            chosen[self._fractional] = chosen[self._undelayed] = True
            elsewhere = self._pricing.bound + regret[~chosen].min(initial=np.inf)
            within, finished, new_rows = self._integer_round(np.flatnonzero(chosen), seconds)
            self._bound = max(self._bound, min(within, elsewhere))
            if self._bound == np.inf:
                raise ValueError("no plan is free of violations, and method mip plans no others; use another method")
            if not finished:
                seconds *= 2
            elif within > elsewhere or not new_rows:
                size *= 2

    def _integer_round(self, numbers: Ints, seconds: float) -> tuple[float, bool, bool]:
        """The bound within these columns, whether HiGHS finished, and whether its solutions broke new rows."""
        start = self._grid.numbers_of(self._best) if self._best and self._cost() < np.inf else None
        programme = self._programme(numbers if start is None else np.union1d(numbers, start), None)
        points: list[Point] = []

        def found(point: Point) -> None:
            points.append(point)
            self._keep_if_best(point)

        gap = max(self._tolerance() / 4, min(self._cost() - self._bound, abs(self._bound)) / 20)
        bound, finished = programme.solve_integer(min(seconds, self._seconds_left()), gap, start, found, self._is_over)
        known = len(self._rows)
        for point in points:
            if not self._is_over():
                self._record_broken_rows(point, integer=True)
        return bound, finished, len(self._rows) > known

    def _programme(self, numbers: Ints, breach_cost: float | None) -> Programme:
        programme = Programme(self._grid, numbers, breach_cost=breach_cost, seed=self._seed, threads=self._threads)
        if breach_cost is None:
            programme.add(basic_rows(self._problem, self._grid.columns[numbers]))
        programme.add(self._rows)
        return programme

    def _best_columns(self, regrets: Floats) -> Ints:
        """Each flight's columns of least regret. With a column come the other trips of its cheapest chain."""
        chosen = []
        for block in self._grid.blocks(regrets):
            regret = block.ravel()
            place = min(COLUMNS_PER_FLIGHT, len(regret) - 1)
            chosen.append(np.isfinite(regret) & (regret <= np.partition(regret, place)[place] + 1e-9))
        return np.flatnonzero(np.concatenate(chosen))

    def _record_broken_rows(self, point: Point, *, integer: bool) -> list[Row]:
        rows = broken_rows(self._problem, point, integer=integer)
        self._rows.update(dict.fromkeys(rows))
        return rows

    def _keep_if_best(self, point: Point) -> None:
        solution = point.rounded(self._problem)
        evaluation = evaluate(self._problem, solution)
        if evaluation.cost.rank < self._rank:
            self._best = replace(solution, starts=tuple(flight.starts for flight in evaluation.flights))
            self._rank = evaluation.cost.rank
            self._on_solution(self._best)

    def _cost(self) -> float:
        """Of the best solution that is free of violations."""
        violations, cost = self._rank
        return np.inf if violations else cost

    def _tolerance(self) -> float:
        return PROOF_GAP * max(1, abs(self._bound))

    def _is_proven(self) -> bool:
        return self._cost() - self._bound <= self._tolerance()

    def _seconds_left(self) -> float:
        return max(0, self._deadline - time.monotonic())

    def _is_over(self) -> bool:
        return self._is_proven() or self._seconds_left() == 0 or self._should_stop()
