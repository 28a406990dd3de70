"""Small random make-up problems, and their optimum by trying every plan."""

from datetime import UTC, datetime, timedelta
from functools import reduce
from itertools import product
from random import Random

import numpy as np

from dispatcher.outbound.departure import Departure
from dispatcher.outbound.makeup.evaluation import PENALTIES, STEPS, column, evaluate
from dispatcher.outbound.makeup.problem import Handling, build_problem
from dispatcher.outbound.makeup.table import MakeupTable

NOON = datetime(2030, 1, 15, 12, tzinfo=UTC)
HALL = {
    "period_minutes": 5,
    "close_minutes": 10,
    "target_percent": 50,
    "bags_per_container": 10,
    "station_bags": 5,
    "release_bags": 9,
    "storage": 100,
    "windows": [[0, 15, 20]],
    "profile": [[45, 0], [25, 60], [15, 100]],
    "intervals": ["03:00", "11:50"],
    "carousels": [{"id": "M1", "parking": 4, "stations": 3, "capacity": 10}],
}


def departure(number, minutes, bags, **more):
    return Departure(f"XX{number}", f"XX{number}", NOON + timedelta(minutes=minutes), bags=bags, **more)


def problem_of(departures, margin=0, **changes):
    return build_problem(departures, MakeupTable(**HALL | changes), UTC, margin)


def small_problem(seed, flights=4):
    """Parking, stations and storage are often too few for all of the flights."""
    random = Random(seed)
    carousels = [
        {
            "id": name,
            "parking": random.randint(3, 6),
            "stations": random.randint(2, 4),
            "capacity": random.randint(4, 12),
        }
        for name in ("M1", "M2")
    ]
    departures = [departure(number, random.randrange(25), random.randint(5, 32)) for number in range(flights)]
    return problem_of(departures, carousels=carousels, storage=random.choice([20, 35, 100]))


def handlings(problem, flight):
    for index, carousel in enumerate(problem.hall.carousels):
        for stations, start in product(carousel.station_range(flight.containers), problem.starts(flight)):
            yield from (Handling(index, stations, start, release) for release in range(start, flight.close))


def brute_force(problem):
    """The least (unassigned bags, total) of all plans without a violation."""
    hall, count, choices = problem.hall, len(problem.flights), []
    for index, flight in enumerate(problem.flights):
        alone = (
            evaluate(problem, [None] * index + [each] + [None] * (count - index - 1))
            for each in (None, *handlings(problem, flight))
        )
        choices.append([each for each in alone if not each.cost.violations])

    def summed(figure):
        parts = (np.array([figure(each) for each in own], dtype=np.int16) for own in choices)
        return reduce(lambda plans, part: (plans[:, None] + part).reshape(-1, *part.shape[1:]), parts)

    fits = (summed(lambda each: each.parking) <= column(hall, "parking")).all(axis=(1, 2))
    fits &= (summed(lambda each: each.stations) <= column(hall, "stations")).all(axis=(1, 2))
    fits &= (summed(lambda each: each.storage) <= hall.storage).all(axis=1)
    bags = sum(flight.bags for flight in problem.flights)
    left_out = bags - summed(lambda each: bags - each.cost.unassigned_bags)
    fewest = left_out[fits].min()
    belt, capacity = summed(lambda each: each.belt)[fits & (left_out == fewest)].astype(int), column(hall, "capacity")
    totals = ((belt / capacity) ** 2).sum(axis=(1, 2))
    for interval in set(problem.intervals):
        peaks = belt[:, :, np.equal(problem.intervals, interval)].max(axis=2, keepdims=True)
        totals += np.take(
            PENALTIES, (100 * peaks > (hall.target_percent + np.array(STEPS)) * capacity).sum(axis=2)
        ).sum(axis=1)
    return int(fewest), float(totals.min())
