"""Drives the real dispatcher through a day on a virtual clock. It learns of the day only through events."""

from bisect import bisect_right
from collections import defaultdict, deque
from datetime import UTC, datetime
from functools import partial
from heapq import merge
from math import ceil, inf
from operator import attrgetter, itemgetter
from typing import NamedTuple

import hggls
from dispatcher.airport import Airport
from dispatcher.events import Event
from dispatcher.flight_numbers import number_key
from dispatcher.flights import Flight
from dispatcher.planning import Assignment, Plan
from dispatcher.replay.changes import Changes
from dispatcher.replay.days import Day
from dispatcher.replay.hall_reports import HallReports
from dispatcher.replay.setup import Setup
from dispatcher.rolling import Dispatcher
from dispatcher.simulation import Arrival, Hall, Route, policies
from dispatcher.traffic import invent_events

ITERATIONS_FOR_ONE_FLIGHT = 2
"""Enough to try each route of one flight many times over."""


class Dispatched(NamedTuple):
    routes: dict[str, Route]
    """By flight id, as committed."""
    changes: Changes


def dispatch(day: Day, airport: Airport, setup: Setup, *, plans_ahead: bool = True) -> Dispatched:
    """The day's decisions when the hall reports nothing, so that they hold for any number of simulations."""
    shift = Shift(day, airport, setup, plans_ahead=plans_ahead)
    for flight in sorted(day.handled, key=attrgetter("arrival")):
        shift.land(flight)
    shift.run_until(inf)
    return Dispatched({each.id: route for each in day.handled if (route := shift.route_of(each))}, shift.changes())


class Shift:
    """The dispatcher's core over one day. Moments are seconds since the epoch, and never go back.

    It searches at the end of each period that had events, and when a flight lands that the plan does not hold.
    Unless it `plans_ahead`, it hears of a flight only at on-block, and searches only then.
    """

    def __init__(self, day: Day, airport: Airport, setup: Setup, *, plans_ahead: bool = True) -> None:
        self._core = Dispatcher(airport, tuning=setup.tuning, timing=setup.timing)
        self._setup, self._plans_ahead = setup, plans_ahead
        self._flights = {_identity(flight.number, flight.scheduled): flight for flight in day.handled}
        self._landings: dict[str, Event] = {}
        self._feed: deque[Event] = deque()
        for event in invent_events(day.flights, airport, setup.seed, bag_error=setup.bag_error, etas=setup.etas):
            if event.type == "on_block" and (flight := self._flights.get(_identity(event.flight, event.scheduled))):
                self._landings[flight.id] = event
            elif plans_ahead:
                self._feed.append(event)
        self._reports: HallReports | None = None
        self._search_at: float | None = None
        self._in_plan: set[str] = set()
        self._latest: dict[str, Assignment] = {}
        self._not_before: dict[str, list[tuple[float, float | None]]] = defaultdict(list)
        """By flight id: each value, with the moment at which it was published."""
        self._lead_minutes: dict[str, list[float]] = {flight.id: [] for flight in day.handled}

    def changes(self) -> Changes:
        return Changes(tuple(map(tuple, self._lead_minutes.values())))

    def policy(self, arrival: Arrival, hall: Hall) -> Route:
        """Runs in step with one simulated hall, and hears what that reports."""
        self._reports = self._reports or HallReports(hall)
        self.land(arrival.flight)
        return self.route_of(arrival.flight) or policies.least_loaded(arrival, hall)

    def land(self, flight: Flight) -> None:
        moment = flight.arrival.timestamp()
        self.run_until(moment, searches_then=False)
        if landing := self._landings.get(flight.id):
            self._apply(landing)
        if flight.id not in self._in_plan:
            self._search(moment)

    def route_of(self, flight: Flight) -> Route | None:
        if (assignment := self._latest.get(flight.id)) is None:
            return None
        starts = tuple(trip.start.timestamp() for trip in assignment.trips)
        return Route(assignment.infeed, assignment.carousel, starts, partial(self._standing_not_before, flight.id))

    def run_until(self, moment: float, *, searches_then: bool = True) -> None:
        """Applies the events that are sent by then, and runs the searches that fall due between them."""
        told = []
        while self._feed and self._feed[0].sent_at.timestamp() <= moment:
            told.append(self._feed.popleft())
        for event in merge(told, self._reports.until(moment) if self._reports else (), key=attrgetter("sent_at")):
            if self._search_at is not None and self._search_at < event.sent_at.timestamp():
                self._search(self._search_at)
            self._apply(event)
        if self._search_at is not None and (self._search_at < moment or (searches_then and self._search_at == moment)):
            self._search(self._search_at)

    def _standing_not_before(self, flight_id: str, moment: float) -> float | None:
        self.run_until(moment)
        values = self._not_before[flight_id]
        published = bisect_right(values, moment, key=itemgetter(0))
        return values[published - 1][1] if published else None

    def _apply(self, event: Event) -> None:
        self._core.apply(event, event.sent_at)
        if self._plans_ahead:
            period = 60 * self._setup.replan_minutes
            self._search_at = period * ceil(event.sent_at.timestamp() / period)

    def _search(self, moment: float) -> None:
        setup, now, self._search_at = self._setup, datetime.fromtimestamp(moment, UTC), None
        task = self._core.task(now)
        solution = task.initial
        if task.has_choices:
            stop = hggls.MaxIterations(setup.iterations if self._plans_ahead else ITERATIONS_FOR_ONE_FLIGHT)
            seed = setup.seed + int(moment // (60 * setup.replan_minutes))
            solution = hggls.solve(task.problem, stop, seed=seed, threads=1, initial=solution).solution
        if plan := self._core.adopt(now, task, solution):
            self._record(plan, moment)

    def _record(self, plan: Plan, moment: float) -> None:
        self._in_plan = set()
        for assignment in plan.assignments:
            known = self._core.flight(assignment.id)
            if not known or not (flight := self._flights.get(_identity(known.number, known.scheduled))):
                continue
            before = self._latest.get(flight.id)
            if before and before.carousel != assignment.carousel:
                self._lead_minutes[flight.id].append((flight.arrival.timestamp() - moment) / 60)
            if (before and before.not_before) != (time := assignment.not_before):
                self._not_before[flight.id].append((moment, time.timestamp() if time else None))
            self._latest[flight.id] = assignment
            self._in_plan.add(flight.id)


def _identity(number: str, scheduled: datetime | None) -> tuple[str, datetime | None]:
    """Matches flights without their ids, which depend on the order in which flights of one number become known."""
    return number_key(number), scheduled
