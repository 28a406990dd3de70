"""Small sorting problems, and every plan of one."""

from datetime import UTC, datetime, timedelta

import numpy as np

from dispatcher.minutes import to_minute
from dispatcher.outbound.departure import Departure
from dispatcher.outbound.sorting.problem import Problem
from dispatcher.outbound.sorting.table import PAIR_MEASURES, SortingTable

MORNING = datetime(2030, 1, 15, 8, tzinfo=UTC)
ZERO = to_minute(MORNING)
ESTIMATORS = ("exponential", "linear", "inverse", "offset-inverse", "sublinear", "offset-sublinear")


def departure(name, minute, stand="0", **fields):
    return Departure(name, name, MORNING + timedelta(minutes=minute), stand=stand, **fields)


def table(*counts, **keys):
    """Side k has `counts[k]` stations, the position k and the stand k. Two sides make a pier."""
    sides = [
        {"pier": f"P{k // 2}", "position": k, "stands": [str(k)], "stations": [f"S{k}{n}" for n in range(count)]}
        for k, count in enumerate(counts)
    ]
    return SortingTable(sides=sides, **keys)


def random_problem(random, flights=5, stations=3, minutes=300, measures=PAIR_MEASURES):
    counts = np.bincount([random.randrange(3) for _ in range(stations)], minlength=3).tolist()
    keys = {
        "weights": {name: random.choice([0.05, 0.48, 10]) for name in random.sample(measures, random.randint(1, 2))},
        "estimator": random.choice(ESTIMATORS),
        "unassigned_weight": random.choice([2, 15, 90, 90]),
        "bags_per_load": random.choice([None, 100]),
        "buffer_minutes": random.choice([{}, {}, {"short": 0, "long": 50}]),
    }
    step = random.choice([1, 5, 15])
    departures = [
        departure(
            f"XX{number}",
            random.randrange(0, minutes, step),
            random.choice(["0", "1", "2", "2", "unknown", None]),
            bags=random.choice([None, 80, 250]),
            haul=random.choice(["short", "short", "long"]),
        )
        for number in range(flights)
    ]
    return Problem.of(departures, table(*counts, **keys))


def all_plans(problem):
    plans = [[]]
    for flight in range(len(problem.flights)):
        overlaps = (problem.start < problem.close[flight]) & (problem.close > problem.start[flight])
        plans = [
            [*plan, station]
            for plan in plans
            for station in range(-1, len(problem.positions))
            if station == -1 or not any(overlaps[other] and at == station for other, at in enumerate(plan))
        ]
    return [np.array(plan, dtype=np.int64) for plan in plans]
