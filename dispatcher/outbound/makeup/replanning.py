"""Planning again on the day: what has opened stays, and other changes have a cost."""

from collections.abc import Mapping
from dataclasses import replace
from datetime import datetime

from dispatcher.outbound.makeup.evaluation import follow_bags
from dispatcher.outbound.makeup.problem import Flight, Handling, Problem
from dispatcher.outbound.periods import period_of


def starting_from(problem: Problem, earlier: Mapping[str, Handling], now: datetime) -> Problem:
    """The problem with the plan in force, by flight id. A handling that starts at or before `now` has opened."""
    first_free = period_of(now, problem.hall.period_minutes) + 1
    kept = [_kept(problem, flight, earlier.get(flight.id), first_free) for flight in problem.flights]
    return replace(problem, earlier=kept, now=first_free)


def _kept(problem: Problem, flight: Flight, was: Handling | None, first_free: int) -> Handling | None:
    """An opened flight's release is brought forward if it is still to come and would now leave bags."""
    if was is None or was.start >= first_free:
        return was
    if was.start >= flight.close:
        return None
    release = max(was.start, min(was.release, flight.close - 1))
    choices = [was._replace(release=period) for period in range(release, min(release, first_free) - 1, -1)]
    return min(choices, key=lambda each: sum(curve[-1] for curve in follow_bags(problem.hall, flight, each)))
