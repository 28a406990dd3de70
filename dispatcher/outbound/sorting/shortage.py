"""Why flights are unassigned, and what would place them."""

from typing import NamedTuple

import numpy as np

from dispatcher.outbound.sorting.evaluation import is_free
from dispatcher.outbound.sorting.problem import UNASSIGNED, Plan, Problem, sequences


class Obstacle(NamedTuple):
    """What stands between an unassigned flight and a station."""

    flight: int
    busiest_minute: int
    """Of its service."""
    needed: int
    """How many flights need a station in that minute."""
    free_station: int | None
    """The nearest that is free for all of its service."""


def obstacles(problem: Problem, plan: Plan) -> list[Obstacle]:
    """In order of start."""
    left_out = np.flatnonzero(plan == UNASSIGNED)
    left_out = left_out[np.argsort(problem.start[left_out], kind="stable")]
    distance = problem.distance[left_out]
    for station, flights in enumerate(sequences(plan, problem.start, len(problem.positions))):
        distance[~is_free(flights, problem.start, problem.close, left_out), station] = np.inf
    found = []
    for flight, distances in zip(left_out.tolist(), distance, strict=True):
        start = int(problem.start[flight])
        demand = problem.lower_demand[start - problem.origin : problem.close[flight] - problem.origin]
        free = int(distances.argmin()) if np.isfinite(distances).any() else None
        found.append(Obstacle(flight, start + int(demand.argmax()), int(demand.max()), free))
    return found


def stations_lacking(problem: Problem) -> tuple[int, int]:
    """How many more would place every flight, and how many more would also keep every buffer whole."""
    stations = len(problem.positions)
    return max(0, problem.lmap - stations), max(0, problem.umap - stations)
