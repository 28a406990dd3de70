"""Converts between a `Solution`, in the problem's indices and minutes, and a slot of a `SolutionStore`."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from hggls.engine.solution_store import SolutionStore, new_store
from hggls.engine.tables import NEVER, Tables
from hggls.problem import UNREACHABLE, Problem
from hggls.solution import Solution


def store_solutions(problem: Problem, tables: Tables, solutions: Sequence[Solution | None]) -> SolutionStore:
    """One slot for each solution. Flights on a route that they may not take are left out."""
    store = new_store(tables, len(solutions))
    first_trip, origin = tables.first_trip.values.tolist(), tables.origin
    for slot, solution in enumerate(solutions):
        if solution is None:
            continue
        if not len(solution.station) == len(solution.carousel) == len(solution.starts) == problem.num_flights:
            raise ValueError(f"a given solution does not have one entry for each of the {problem.num_flights} flights")
        if len(solution.deferrals) not in (0, problem.num_flights):
            raise ValueError(
                f"a given solution does not have one deferral for each of the {problem.num_flights} flights"
            )
        if len(solution.deferrals) and tables.defers:
            minutes = np.clip(solution.deferrals, -1, NEVER) * ~problem.has_started
            store.deferral.values[slot] = minutes[tables.number.values]
        priorities = [NEVER] * tables.trips
        for flight, number in enumerate(tables.number.values.tolist()):
            station, carousel = solution.station[number], solution.carousel[number]
            if _may_take(problem, number, station, carousel):
                store.station[slot, flight], store.carousel[slot, flight] = station, carousel
            trips = range(first_trip[flight], first_trip[flight + 1])
            for trip, start in zip(trips, solution.starts[number], strict=False):
                priorities[trip] = max(-NEVER, min(start - origin, NEVER))
        store.start.values[slot] = _without_ties(priorities, tables)
    return store


def read_solution(problem: Problem, tables: Tables, store: SolutionStore, slot: int) -> Solution:
    flights = tables.number.values.argsort()
    starts = (store.start.values[slot].astype(int) + tables.origin).tolist()
    by_flight = [tuple(starts[first:last]) for first, last in pairwise(tables.first_trip.values.tolist())]
    deferrals = []
    if problem.deferral is not None:
        deferrals = np.where(
            problem.has_started, problem.deferral.published, store.deferral.values[slot, flights]
        ).tolist()
    return Solution(
        station=tuple(store.station.values[slot, flights].tolist()),
        carousel=tuple(store.carousel.values[slot, flights].tolist()),
        starts=tuple(by_flight[flight] for flight in flights.tolist()),
        deferrals=tuple(deferrals),
    )


def _without_ties(priorities: list[int], tables: Tables) -> list[int]:
    """Equal priorities go by the flight's index in the problem, as in the plain evaluator."""
    ranks: list[int] = np.lexsort((tables.number.values[tables.flight_of.values], priorities)).argsort().tolist()
    return ranks


def _may_take(problem: Problem, flight: int, station: int, carousel: int) -> bool:
    return (
        0 <= station < problem.num_stations
        and 0 <= carousel < problem.num_carousels
        and problem.transfer[station, carousel] != UNREACHABLE
        and problem.station_allowed[flight, station]
        and problem.carousel_allowed[flight, carousel]
    )
