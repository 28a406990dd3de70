"""The policy `recorded-best-infeeds`: the recorded carousels, with infeeds optimised over the whole day."""

from dataclasses import replace

import numpy as np

import hggls
from dispatcher.airport import Airport
from dispatcher.planning import Window, whole_file
from dispatcher.replay.days import Day
from dispatcher.replay.setup import Setup
from dispatcher.simulation import Route

ITERATIONS_PER_FLIGHT = 5


def best_infeeds(day: Day, airport: Airport, setup: Setup) -> dict[str, Route]:
    """Minimises `total` under the dispatcher's weight. It also chooses the carousels that the file does not give."""
    window = whole_file(day.handled, airport, setup.weight)
    allowed = window.problem.carousel_allowed.copy()
    for flight, entry in enumerate(window.entries):
        if (carousel := entry.profile.flight.recorded_carousel) in airport.carousel_ids:
            allowed[flight] = np.array(airport.carousel_ids) == carousel
    any_infeed = np.ones_like(window.problem.station_allowed)
    problem = replace(window.problem, carousel_allowed=allowed, station_allowed=any_infeed)
    stop = hggls.MaxIterations(ITERATIONS_PER_FLIGHT * problem.num_flights)
    return routes_of(window, hggls.solve(problem, stop, seed=setup.seed, threads=1).solution)


def routes_of(window: Window, solution: hggls.Solution) -> dict[str, Route]:
    return {
        flight: Route(placement.infeed, placement.carousel, tuple(60 * start for start in placement.starts))
        for flight, placement in window.placements(solution).items()
    }
