"""Drives the real dispatcher through a day on a virtual clock. It learns of the day only through the invented feed."""

from collections.abc import Iterable, Iterator
from datetime import datetime
from itertools import groupby
from typing import NamedTuple

import hggls
from dispatcher.airport import Airport
from dispatcher.events import Event
from dispatcher.flight_numbers import number_key
from dispatcher.flights import Flight
from dispatcher.minutes import from_minute
from dispatcher.planning import Assignment, Plan
from dispatcher.replay.changes import Changes
from dispatcher.replay.days import Day
from dispatcher.replay.setup import Setup
from dispatcher.rolling import Dispatcher
from dispatcher.simulation import Route
from dispatcher.traffic import invent_events


class Dispatched(NamedTuple):
    routes: dict[str, Route]
    """By flight id, as committed."""
    changes: Changes


def dispatch(day: Day, airport: Airport, setup: Setup) -> Dispatched:
    dispatcher = Dispatcher(airport, tuning=setup.tuning, timing=setup.timing)
    flights = {_identity(flight): flight for flight in day.handled}
    latest: dict[str, Assignment] = {}
    lead_minutes: dict[str, list[float]] = {flight.id: [] for flight in day.handled}
    events = invent_events(day.flights, airport, setup.seed, bag_error=setup.bag_error)
    for now, plan in _published_plans(dispatcher, events, setup):
        for assignment in plan.assignments:
            if (known := dispatcher.flight(assignment.id)) and (flight := flights.get(_identity(known))):
                if latest.get(flight.id, assignment).carousel != assignment.carousel:
                    lead_minutes[flight.id].append((flight.arrival - now).total_seconds() / 60)
                latest[flight.id] = assignment
    routes = {flight: _route(assignment) for flight, assignment in latest.items()}
    return Dispatched(routes, Changes(tuple(map(tuple, lead_minutes.values()))))


def _route(assignment: Assignment) -> Route:
    return Route(assignment.infeed, assignment.carousel, tuple(trip.start.timestamp() for trip in assignment.trips))


def _published_plans(dispatcher: Dispatcher, events: Iterable[Event], setup: Setup) -> Iterator[tuple[datetime, Plan]]:
    """One search at the end of each period that had events."""
    period = setup.replan_minutes
    for number, batch in groupby(events, key=lambda event: -int(-event.sent_at.timestamp() // (60 * period))):
        for event in batch:
            dispatcher.apply(event, event.sent_at)
        now = from_minute(number * period)
        task = dispatcher.task(now)
        solution = task.initial
        if task.has_choices:
            stop = hggls.MaxIterations(setup.iterations)
            solution = hggls.solve(task.problem, stop, seed=setup.seed + number, threads=1, initial=solution).solution
        if plan := dispatcher.adopt(now, task, solution):
            yield now, plan


def _identity(flight: Flight) -> tuple[str, datetime]:
    """Matches flights without their ids, which depend on the order in which flights of one number become known."""
    return number_key(flight.number), flight.scheduled
