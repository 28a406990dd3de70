"""The model, stated plainly. Every figure that a user sees comes from here."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from dispatcher.outbound.makeup.problem import (
    MARGIN_COST,
    MOVE_COST,
    RETIME_COST,
    RISK_COST,
    Flight,
    Handling,
    Plan,
    Problem,
)
from dispatcher.outbound.makeup.table import MakeupTable

STEPS = (*range(0, 101, 10), 200, 1000)
"""Percentage points above the target. A peak that exceeds k of them costs `PENALTIES[k]`."""
PENALTIES = (0, *(k**k for k in range(1, len(STEPS) + 1)))

Counts = NDArray[np.int64]


@dataclass(frozen=True)
class Cost:
    """A plan's figures. docs/makeup.md defines them."""

    total: float
    penalty: int
    load: float
    station_excess: int
    parking_excess: int
    storage_excess: int
    left_bags: int
    unassigned_flights: int
    unassigned_bags: int
    peak_utilization: float
    mean_peak_utilization: float
    full_periods: int
    peak_storage: int
    station_periods: int

    @property
    def violations(self) -> int:
        return self.station_excess + self.parking_excess + self.storage_excess + self.left_bags


@dataclass(frozen=True)
class Evaluation:
    """The arrays have a column for each of the problem's periods, and a row for each carousel.

    `slack` is, for each flight, the number of periods before its last since which none of its bags has had to wait.
    `objective` is what the methods minimise: the total, with the costs of a margin and of changes.
    """

    cost: Cost
    objective: float
    belt: Counts
    parking: Counts
    stations: Counts
    storage: Counts
    slack: list[int | None]
    left: list[int]

    @property
    def rank(self) -> tuple[int, int, float]:
        """The better plan has the smaller rank."""
        return self.cost.violations, self.cost.unassigned_bags, self.objective


def follow_bags(hall: MakeupTable, flight: Flight, handling: Handling) -> tuple[list[int], list[int]]:
    """The flight's bags in storage and on the belt, at the end of each period from its first to its close."""
    in_storage, on_belt = [], []
    stored = waiting = before = 0
    for period, arrived in enumerate(flight.arrived, flight.first_period):
        if period < handling.start:
            stored = arrived
        else:
            released = min(hall.release_bags, stored) if period >= handling.release else 0
            stored -= released
            waiting = max(0, waiting + arrived - before + released - handling.stations * hall.station_bags)
        before = arrived
        in_storage.append(stored)
        on_belt.append(waiting)
    return in_storage, on_belt


def evaluate(problem: Problem, plan: Plan) -> Evaluation:
    hall, origin = problem.hall, problem.periods.start
    belt, parking, stations = np.zeros((3, len(hall.carousels), len(problem.periods)), dtype=np.int64)
    storage = np.zeros(len(problem.periods), dtype=np.int64)
    slack: list[int | None] = [None] * len(plan)
    left = [0] * len(plan)
    for index, (flight, handling) in enumerate(zip(problem.flights, plan, strict=True)):
        if handling is None:
            continue
        in_storage, on_belt = follow_bags(hall, flight, handling)
        whole = slice(flight.first_period - origin, flight.close - origin)
        handled = slice(max(0, handling.start - origin), flight.close - origin)
        storage[whole] += in_storage
        belt[handling.carousel, whole] += on_belt
        parking[handling.carousel, handled] += flight.containers
        stations[handling.carousel, handled] += handling.stations
        waiting = np.flatnonzero(np.add(in_storage, on_belt))
        slack[index] = max(0, len(on_belt) - 2 - int(waiting[-1])) if len(waiting) else len(on_belt) + problem.margin
        left[index] = in_storage[-1] + on_belt[-1]

    utilization = belt / column(hall, "capacity")
    penalty, load = _penalty(problem, belt), float((utilization**2).sum())
    peaks = utilization.max(axis=1, initial=0)
    unassigned = [flight.bags for flight, handling in zip(problem.flights, plan, strict=True) if handling is None]
    cost = Cost(
        total=penalty + load,
        penalty=penalty,
        load=load,
        station_excess=_excess(stations, column(hall, "stations")),
        parking_excess=_excess(parking, column(hall, "parking")),
        storage_excess=_excess(storage, hall.storage),
        left_bags=sum(left),
        unassigned_flights=len(unassigned),
        unassigned_bags=sum(unassigned),
        peak_utilization=float(peaks.max()),
        mean_peak_utilization=float(peaks.mean()),
        full_periods=int((belt > column(hall, "capacity")).sum()),
        peak_storage=int(storage.max(initial=0)),
        station_periods=int(stations.sum()),
    )
    objective = cost.total + _margin_cost(problem, plan, slack) + _change_cost(problem, plan)
    return Evaluation(cost, objective, belt, parking, stations, storage, slack, left)


def bags_at_risk(hall: MakeupTable, flight: Flight, stations: Any, length: Any, release: Any) -> Any:
    """About how many bags are left if they come at random. `length` and `release` are periods before the close.

    The stored bags must leave the storage in time, and be loaded with all that come after the release. Both counts are
    binomial; a logistic curve stands in for their tails, which errs on the safe side. The arguments may be arrays.
    """

    def expected_excess(mean: Any, room: Any) -> Any:
        spread = np.sqrt(mean * (1 - mean / flight.bags)) / 1.7 + 1e-9
        return spread * np.logaddexp(0, (mean - room) / spread)

    stored, before_release = (
        np.take(flight.arrived, len(flight.arrived) - 1 - each, mode="clip") for each in (length, release)
    )
    return np.maximum(
        expected_excess(stored, release * hall.release_bags),
        expected_excess(stored + flight.bags - before_release, release * stations * hall.station_bags),
    )


def column(hall: MakeupTable, key: str) -> Counts:
    """One key of every carousel, shaped to compare with an evaluation's arrays."""
    return np.array([[getattr(carousel, key)] for carousel in hall.carousels], dtype=np.int64)


def _penalty(problem: Problem, belt: Counts) -> int:
    hall, intervals, penalty = problem.hall, np.array(problem.intervals), 0
    for interval in np.unique(intervals):
        for carousel, peak in zip(hall.carousels, belt[:, intervals == interval].max(axis=1).tolist(), strict=True):
            penalty += PENALTIES[sum(100 * peak > (hall.target_percent + step) * carousel.capacity for step in STEPS)]
    return penalty


def _excess(used: Counts, limit: Any) -> int:
    return int(np.maximum(0, used - limit).sum())


def _margin_cost(problem: Problem, plan: Plan, slack: list[int | None]) -> float:
    cost = 0.0
    for flight, handling, periods in zip(problem.flights, plan, slack, strict=True):
        if problem.margin and handling and periods is not None:
            leads = flight.close - handling.start, flight.close - handling.release
            cost += MARGIN_COST * max(0, problem.margin - periods)
            cost += RISK_COST * float(bags_at_risk(problem.hall, flight, handling.stations, *leads))
    return cost


def _change_cost(problem: Problem, plan: Plan) -> float:
    pairs = zip(problem.earlier or (), plan, strict=False)
    return sum(
        RETIME_COST if was.carousel == new.carousel else MOVE_COST for was, new in pairs if was and new and was != new
    )
