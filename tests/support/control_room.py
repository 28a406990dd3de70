"""Drives a Dispatcher on a virtual clock. Times are minutes after 08:00 on 19 December 2025, airport time."""

import itertools
import random
from datetime import UTC, datetime, timedelta

import hggls
from dispatcher.commands import COMMAND
from dispatcher.events import Event
from dispatcher.flights import Flight
from dispatcher.planning import ChangeCost, PeakTerm, Robustness, Tuning
from dispatcher.rolling import Dispatcher
from tests.support.airports import example_airport

START = datetime(2025, 12, 19, tzinfo=UTC)
PLAIN = Tuning(
    weight=0.2,
    changes=ChangeCost(carousel=1, infeed=0.05, halving_minutes=20, least_share=0),
    robustness=Robustness(mode="none"),
    peaks=PeakTerm(mode="none"),
)


def at(minutes):
    return START + timedelta(minutes=minutes)


def event(kind, flight="CX1", scheduled=60, time=None, sent=0, **fields):
    times = {"scheduled": scheduled, "time": time, "sent_at": sent}
    return Event(type=kind, flight=flight, **{name: at(m) for name, m in times.items() if m is not None}, **fields)


def busy_flights(count=30, minutes=150, seed=0):
    draw = random.Random(seed)
    stands = example_airport().stand_names
    return [
        Flight(
            f"XX{n}_2025-12-19",
            f"XX{n}",
            at(20 + draw.randrange(minutes)),
            stand=draw.choice(stands),
            bags=draw.randrange(40, 260),
            international=draw.random() < 0.5,
        )
        for n in range(1, count + 1)
    ]


def route(assignment):
    return assignment.carousel, assignment.infeed


def routes(plan):
    return {assignment.id: route(assignment) for assignment in plan.assignments}


def any_solution(problem, draw):
    """What the worst of searches might return: valid, and nothing more."""
    picks = [draw.choice(list(zip(*problem.routes(n).nonzero(), strict=True))) for n in range(problem.num_flights)]
    return hggls.Solution([int(e) for e, _ in picks], [int(c) for _, c in picks], [()] * len(picks))


class ControlRoom:
    def __init__(self, airport=None, **settings):
        self.airport = airport or example_airport()
        self.dispatcher = Dispatcher(self.airport, **{"tuning": PLAIN} | settings)
        self.minute, self.plans = 0, []
        self._requests, self._header, self._rows = itertools.count(), None, {}

    @property
    def now(self):
        return at(self.minute)

    def apply_event(self, kind, flight="CX1", scheduled=60, time=None, sent=None, **fields):
        news = event(kind, flight, scheduled, time, self.minute if sent is None else sent, **fields)
        return self.dispatcher.apply(news, self.now)

    def expect(self, flights):
        for flight in flights:
            known = {"stand": flight.stand, "bags": flight.bags, "international": flight.international}
            self.apply_event("schedule", flight.number, (flight.scheduled - START) / timedelta(minutes=1), **known)

    def land(self, flight="CX1", minute=60, **fields):
        """Returns its assignment."""
        self.minute = minute
        self.apply_event("on_block", flight, fields.pop("scheduled", minute), minute, **fields)
        return self.assignment(flight)

    def order(self, kind, **fields):
        command = COMMAND.validate_python({"type": kind, "request_id": f"r{next(self._requests)}", **fields})
        return self.dispatcher.command(command, self.now)

    def plan(self, minute=None, task=None, solution=None):
        self.minute = self.minute if minute is None else minute
        if plan := self.dispatcher.adopt(self.now, task, solution):
            self.plans.append(plan)
        return self.dispatcher.plan

    def search(self, iterations=30):
        task = self.dispatcher.task(self.now)
        result = hggls.solve(task.problem, hggls.MaxIterations(iterations), threads=1, initial=task.initial)
        return self.plan(task=task, solution=result.solution)

    def assignment(self, flight="CX1", minute=None):
        return next((each for each in self.plan(minute).assignments if each.flight == flight), None)

    def stored(self):
        self._header, changed = self.dispatcher.take_changes()
        self._rows = {id_: text for id_, text in (self._rows | changed).items() if text is not None}
        return self._header, list(self._rows.values())

    def restart(self, airport=None):
        """Returns the notices."""
        self.airport, before = airport or self.airport, self.dispatcher
        self.dispatcher, notices = Dispatcher.restore(self.airport, *self.stored(), before.tuning, before.timing)
        return notices
