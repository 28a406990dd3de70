"""Places flights without the compiled search: in order of arrival, each where a rough estimate is cheapest."""

from dataclasses import replace

import numpy as np

import hggls
from dispatcher.planning.service_rule import ServiceRule
from hggls.evaluation import WAIT_SCALE, deferrals_of
from hggls.problem import Floats, Ints

FULL_DISPLAY_COST = 1_000.0
LINGERING_SHARE = 0.2
"""Of a flight's bags, about so many lie on the belt at once even if none comes early."""


def place_by_rule(problem: hggls.Problem, partial: hggls.Solution) -> hggls.Solution:
    """Gives a route to each flight that is UNPLACED, and moves no other."""
    unplaced = [flight for flight, carousel in enumerate(partial.carousel) if carousel == hggls.UNPLACED]
    if not unplaced:
        return partial
    infeeds, carousels, deferrals = list(partial.station), list(partial.carousel), deferrals_of(problem, partial)
    rule = ServiceRule(problem, problem.service) if problem.service else _ThesisRule(problem)
    for flight, (infeed, carousel) in enumerate(zip(infeeds, carousels, strict=True)):
        if carousel != hggls.UNPLACED:
            rule.add(flight, infeed, carousel, deferrals[flight])
    for flight in sorted(unplaced, key=lambda each: problem.on_block[each]):
        infeeds[flight], carousels[flight], deferrals[flight] = rule.place(flight)
    return replace(partial, station=infeeds, carousel=carousels, deferrals=deferrals if problem.deferral else ())


class _ThesisRule:
    """What the flights placed so far occupy. Each counts as one unbroken period at its infeed and its carousel."""

    def __init__(self, problem: hggls.Problem) -> None:
        self._problem = problem
        self._minutes = np.array(
            [problem.handling_of(each).trip_minutes(bags) for each, bags in enumerate(problem.bags)]
        )
        self._infeed = np.zeros(problem.num_flights, dtype=np.int64)
        self._carousel = np.zeros(problem.num_flights, dtype=np.int64)
        self._placed = np.zeros(problem.num_flights, dtype=np.bool_)
        self._start = problem.ready.min(axis=1)
        self._end = self._start + self._minutes + (problem.num_trips - 1) * problem.turnaround.min(axis=1)
        self._shown_until = np.maximum(self._end, problem.first_passenger.max(axis=1) + self._minutes)
        self._free_from = _free_from(problem)

    def add(self, flight: int, infeed: int, carousel: int, deferral: int) -> None:
        """The estimate is too rough to heed a deferral."""
        self._infeed[flight], self._carousel[flight], self._placed[flight] = infeed, carousel, True

    def place(self, flight: int) -> tuple[int, int, int]:
        problem = self._problem
        infeed, carousel = divmod(int(self._estimate(flight).argmin()), problem.num_carousels)
        chosen = infeed, carousel, problem.deferral_options(flight, infeed)[0]
        self.add(flight, *chosen)
        return chosen

    def _estimate(self, flight: int) -> Floats:
        """[infeed, carousel]: roughly what the flight would add to the cost."""
        problem, handling = self._problem, self._problem.handling_of(flight)
        bags, minutes = int(problem.bags[flight]), self._minutes[flight]
        shown = self._placed & (problem.on_block <= self._shown_until[flight])
        others = np.flatnonzero(shown & (self._shown_until >= problem.on_block[flight]))
        shared = np.minimum(self._end[others], self._end[flight]) - np.maximum(self._start[others], self._start[flight])
        shared = np.maximum(0, shared)
        queue = np.bincount(self._infeed[others], shared, problem.num_stations)
        queue = np.maximum(queue, self._free_from - problem.ready[flight])
        crowd = np.bincount(
            self._carousel[others], problem.bags[others] * (shared + 1) / minutes, problem.num_carousels
        )
        full = np.bincount(self._carousel[others], minlength=problem.num_carousels) >= problem.display

        lag = (problem.ready[flight] + queue)[:, None] + problem.transfer - problem.first_passenger[flight]
        wait = handling.claimants(bags) * np.maximum(0, lag + minutes / 2) ** 2 / WAIT_SCALE
        own = np.minimum(bags, LINGERING_SHARE * bags + handling.bags_per_minute * np.maximum(0, -lag))
        load = minutes * own * (own + 2 * LINGERING_SHARE * crowd) / problem.capacity**2
        cost = problem.weight * load + (1 - problem.weight) * wait + FULL_DISPLAY_COST * full
        cost += problem.station_cost[flight][:, None] + problem.carousel_cost[flight]
        return np.where(problem.routes(flight), cost, np.inf)


def _free_from(problem: hggls.Problem) -> Ints:
    """[infeed]: when the last trip that has started there ends."""
    free = np.full(problem.num_stations, problem.ready.min())
    for flight, starts in problem.started.items():
        infeed, last = problem.station_allowed[flight].argmax(), len(starts) - 1
        handling = problem.handling_of(flight)
        end = starts[last] + handling.trip_minutes(handling.trip_bags(problem.bags[flight])[last])
        free[infeed] = max(free[infeed], end)
    return free
