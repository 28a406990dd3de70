"""What becomes of a plan when bags do not come exactly by the profile.

Each bag comes in a period drawn from the profile, independently of all others. A flight's total is as planned. Real
bags come in groups and totals differ from the forecast, so a real day varies more than this.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from dispatcher.outbound.makeup.options import Numbers, bag_curves
from dispatcher.outbound.makeup.problem import Plan, Problem
from dispatcher.outbound.periods import ArrivalCurve

_RUNS, _FEWEST_RUNS = 100, 5
_MOST_DRAWS = 20_000_000


@dataclass(frozen=True)
class RandomArrivals:
    """Means over the runs, as in `Cost`, but for `most_left_bags` and `highest_peak_utilization`: the worst run's."""

    runs: int
    left_bags: float
    most_left_bags: int
    peak_utilization: float
    highest_peak_utilization: float
    mean_peak_utilization: float
    full_periods: float
    peak_storage: float


def simulate(problem: Problem, plans: Sequence[Plan], seed: int = 0) -> list[RandomArrivals]:
    """All of the plans meet the same bags. A problem of over a week gets fewer runs."""
    hall, history = problem.hall, len(problem.flights[0].arrived) if problem.flights else 0
    shares = ArrivalCurve(hall.profile, hall.period_minutes, hall.close_minutes).shares
    chances = np.diff([0] * (max(0, history - len(shares)) + 1) + [part / whole for part, whole in shares])
    runs = min(_RUNS, max(_FEWEST_RUNS, _MOST_DRAWS // max(1, history * len(problem.flights))))
    random = np.random.default_rng(seed % 2**64)
    draws = [
        random.multinomial(flight.bags, chances, runs).cumsum(axis=1, dtype=np.int16) for flight in problem.flights
    ]
    return [_follow(problem, plan, draws, runs) for plan in plans]


def _follow(problem: Problem, plan: Plan, draws: list[Numbers], runs: int) -> RandomArrivals:
    hall, origin = problem.hall, problem.periods.start
    left, full = np.zeros((2, runs), dtype=np.int64)
    storage, peaks = np.zeros((runs, len(problem.periods)), dtype=np.int32), np.zeros((runs, len(hall.carousels)))
    for place, carousel in enumerate(hall.carousels):
        belt = np.zeros_like(storage)
        for flight, handling, arrived in zip(problem.flights, plan, draws, strict=True):
            if handling is None or handling.carousel != place:
                continue
            length = min(flight.close - handling.start, len(flight.arrived) - 1)
            in_storage, on_belt = bag_curves(
                hall, arrived, arrived[:, [-1 - length]], handling.stations, length, flight.close - handling.release
            )
            whole = slice(flight.first_period - origin, flight.close - origin)
            storage[:, whole] += in_storage
            belt[:, whole] += on_belt
            left += in_storage[:, -1] + on_belt[:, -1]
        peaks[:, place] = belt.max(axis=1, initial=0) / carousel.capacity
        full += (belt > carousel.capacity).sum(axis=1)
    return RandomArrivals(
        runs,
        left_bags=float(left.mean()),
        most_left_bags=int(left.max()),
        peak_utilization=float(peaks.max(axis=1).mean()),
        highest_peak_utilization=float(peaks.max()),
        mean_peak_utilization=float(peaks.mean()),
        full_periods=float(full.mean()),
        peak_storage=float(storage.max(axis=1, initial=0).mean()),
    )
