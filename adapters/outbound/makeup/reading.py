"""A make-up plan from a file, for `--score` and `--from`."""

from collections.abc import Iterator
from datetime import datetime
from pathlib import Path
from typing import Annotated

from pydantic import Field

from adapters.outbound.plan_reading import Entry, GivenPlan, Time, read_plan, refuse
from dispatcher.airport.section import Name
from dispatcher.outbound.makeup.problem import Flight, Handling, Plan, Problem
from dispatcher.outbound.makeup.table import MAX_STATIONS
from dispatcher.outbound.periods import period_of, period_start
from dispatcher.validation import NUMERIC, quote, suggest


class Decision(Entry):
    carousel: Name
    stations: Annotated[int, Field(ge=1, le=MAX_STATIONS), NUMERIC]
    start: Time
    release: Time


def read_to_score(path: Path, problem: Problem) -> Plan:
    """Raises InputError unless each flight is listed once, with a handling within its bounds."""
    given = read_plan(path, Decision, "carousel", problem.zone)
    handlings, mistakes = _handlings(given, problem)
    plan = [handlings.get(flight.id) for flight in problem.flights]
    for flight, handling in zip(problem.flights, plan, strict=True):
        mistakes += [f"{quote(flight.id)}: {cause}" for cause in _out_of_bounds(problem, flight, handling)]
    refuse(path, [*given.listing_mistakes([flight.id for flight in problem.flights]), *mistakes])
    return plan


def read_earlier(path: Path, problem: Problem) -> dict[str, Handling]:
    """By flight id. The flights may have changed since, so the handlings are not held to their bounds."""
    given = read_plan(path, Decision, "carousel", problem.zone)
    handlings, mistakes = _handlings(given, problem)
    given.check_day([flight.id for flight in problem.flights])
    refuse(path, mistakes)
    return handlings


def _handlings(given: GivenPlan[Decision], problem: Problem) -> tuple[dict[str, Handling], list[str]]:
    minutes = problem.hall.period_minutes
    places = {carousel.id: index for index, carousel in enumerate(problem.hall.carousels)}
    handlings, mistakes = {}, []
    for each in given.assignments:
        causes = [
            f"its {name}, {moment.astimezone(problem.zone):%H:%M:%S}, does not begin a period of {minutes} minutes"
            for name, moment in (("start", each.start), ("release", each.release))
            if moment.timestamp() % (60 * minutes)
        ]
        if each.carousel not in places:
            causes.append(f"the airport has no make-up carousel {quote(each.carousel)}{suggest(each.carousel, places)}")
        if each.release.timestamp() < each.start.timestamp():
            causes.append("its release is before its start")
        mistakes += [f"{quote(each.id)}: {cause}" for cause in causes]
        if not causes:
            periods = period_of(each.start, minutes), period_of(each.release, minutes)
            handlings[each.id] = Handling(places[each.carousel], each.stations, *periods)
    return handlings, mistakes


def _out_of_bounds(problem: Problem, flight: Flight, handling: Handling | None) -> Iterator[str]:
    def at(period: int) -> datetime:
        return period_start(period, problem.hall.period_minutes, problem.zone)

    if handling is None:
        return
    carousel = problem.hall.carousels[handling.carousel]
    allowed = carousel.station_range(flight.containers)
    if not allowed:
        yield f"its {flight.containers} containers do not fit {quote(carousel.id)}, which parks {carousel.parking}"
    elif handling.stations not in allowed:
        yield f"on {quote(carousel.id)} its stations must be {' or '.join(map(str, allowed))}, not {handling.stations}"
    if not flight.earliest <= handling.start <= flight.latest:
        window = f"from {at(flight.earliest):%Y-%m-%d %H:%M} to {at(flight.latest):%H:%M}"
        yield f"it must start {window}, not at {at(handling.start):%Y-%m-%d %H:%M}"
    if handling.release >= flight.close:
        yield f"its release must be before its close, {at(flight.close):%Y-%m-%d %H:%M}"
