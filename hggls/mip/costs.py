"""The cost of a flight that has its carousel to itself, shared out exactly among its trips.

A trip starts only after the flight's earlier bags are all delivered, so what it adds to the wait and to the load
depends on its own start alone.
"""

import numpy as np
from numpy.typing import ArrayLike

from hggls.evaluation import WAIT_SCALE, load_of, share_complete
from hggls.problem import Floats, Handling, Ints, Problem


def bags_on_carousel(
    handling: Handling, bags: ArrayLike, trip: ArrayLike, since_first_bag: Ints, since_first_passenger: Ints
) -> tuple[Floats, Floats]:
    """A flight's bags on the carousel in some minute: those of the trips before this one, and those with this one."""
    bags, before = np.asarray(bags), np.asarray(trip) * handling.bags_per_trip
    own = np.clip(
        (since_first_bag + 1) * handling.bags_per_minute, 0, np.minimum(handling.bags_per_trip, bags - before)
    )
    present = (since_first_passenger + 1) * handling.passengers_per_minute / (bags * handling.claimants(1))
    absent = np.clip(1 - present, 0, 1)
    return before * absent, (before + own) * absent


def own_costs(problem: Problem, flight: int, trip: Ints, station: Ints, carousel: Ints, start: Ints) -> Floats:
    """The cost of each of a flight's columns. The first trip carries the cost of the route."""
    offset = start + problem.transfer[station, carousel] - problem.first_passenger[flight, carousel]
    offsets, place = np.unique(offset, return_inverse=True)
    bags, trips = int(problem.bags[flight]), range(problem.num_trips[flight])
    load = np.array([_added_load(problem, bags, each, offsets) for each in trips])
    wait = np.array([_added_wait(problem.handling, bags, each, offsets) for each in trips])
    route = problem.station_cost[flight, station] + problem.carousel_cost[flight, carousel]
    total: Floats = problem.weight * load[trip, carousel, place] + (1 - problem.weight) * wait[trip, place]
    return total + np.where(trip == 0, route, 0)


def _added_load(problem: Problem, bags: int, trip: int, offsets: Ints) -> Floats:
    """[carousel, offset], for a trip that reaches the carousel so long after the first passenger."""
    minutes = np.arange(min(0, offsets[0]), problem.handling.arrival_minutes(bags))[None, :]
    before, after = bags_on_carousel(problem.handling, bags, trip, minutes - offsets[:, None], minutes)
    capacity = problem.capacity[:, None, None]
    added: Floats = (load_of(after / capacity) - load_of(before / capacity)).sum(axis=2)
    return added


def _added_wait(handling: Handling, bags: int, trip: int, offsets: Ints) -> Floats:
    before, own = trip * handling.bags_per_trip, handling.trip_bags(bags)[trip]
    delivered = [*range(before, before + own, handling.bags_per_minute), before + own]
    completed = np.diff([share_complete(handling, bags, count) for count in delivered])
    passenger_minutes = np.arange(handling.arrival_minutes(bags))
    present = np.minimum(handling.claimants(bags), (passenger_minutes + 1) * handling.passengers_per_minute)
    waits = np.maximum(0, offsets[:, None, None] + np.arange(len(completed))[:, None] - passenger_minutes)
    added: Floats = waits**2 @ np.diff(present, prepend=0) @ completed / WAIT_SCALE
    return added
