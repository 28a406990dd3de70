"""Random days with repeats, jumps, restarts, commands and searches that come back late with any valid answer."""

import random
from collections import defaultdict
from datetime import timedelta
from itertools import pairwise

import pytest

from adapters.airport_file import read_airport
from adapters.flights_file import read_flights
from dispatcher.minutes import from_minute
from dispatcher.planning import draw_board
from dispatcher.rolling import Dispatcher
from dispatcher.traffic import invent_events
from tests.support.airports import example_airport
from tests.support.control_room import ControlRoom, any_solution, at, route

MINUTE = timedelta(minutes=1)
RULES = [{"name": "Customs", "international": True, "carousels": ["5", "6", "7"]}]


def invent_feed(draw):
    """(minute received, event), and the numbers of the flights that land."""
    feed, landing = [], set()
    for number in (f"XX{n}" for n in range(1, 21)):
        scheduled = draw.randrange(30, 300)
        actual = scheduled + draw.choice([-10, 0, 5, 20, 200])
        facts = {
            "bags": draw.randrange(1, 300),
            "stand": f"N{draw.randrange(1, 9)}",
            "international": draw.random() < 0.4,
        }
        news = [{"kind": "schedule", "sent": scheduled - 200}, {"kind": "eta", "sent": actual - 40, "time": actual + 5}]
        news = [each for each in news if draw.random() < 0.8]
        if draw.random() < 0.9:
            news += [{"kind": "touchdown", "sent": actual - 7, "time": actual - 7}]
            news += [{"kind": "on_block", "sent": actual, "time": actual}]
            landing.add(number)
        for each in news * 2:
            delay = draw.choice([0, 0, 0, 3, 15, 150])
            feed.append((each["sent"] + delay, {"flight": number, "scheduled": scheduled, **facts, **each}))
    return sorted(feed, key=lambda pair: pair[0]), landing


def give_any_command(room, draw):
    kind, name = draw.choice([("carousel", room.airport.carousel_ids), ("infeed", room.airport.infeed_ids)])
    target, start = {kind: draw.choice(name)}, room.minute + draw.choice([0, 20, 60])
    flight = {"id": f"XX{draw.randrange(1, 21)}_2025-12-19"}
    command = draw.choice(
        [
            {"kind": "close", **target, "from": at(start), "until": at(start + draw.randrange(5, 90))},
            {"kind": "open", **target},
            {"kind": "pin", **flight, "carousel": draw.choice("1234567"), "force": draw.random() < 0.5},
            {"kind": "unpin", **flight},
            {"kind": "set_weight", "weight": draw.random()},
        ]
    )
    return command if room.order(**command).ok else {}


class Auditor:
    """Checks each plan against the one before."""

    def __init__(self, room):
        self.room, self.last, self.commands, self.closures = room, {}, [], ()
        self.committed, self.gone = set(), set()

    def check(self, plan):
        current = {each.id: each for each in plan.assignments}
        waiting = {id_ for id_, each in self.last.items() if each.state != "committed"}
        self.requeued = {self.last[id_].infeed for id_ in waiting if self.room.dispatcher.flight(id_).on_block}
        self.requeued |= {each.infeed for each in plan.assignments if each.id not in self.last}
        for assignment in plan.assignments:
            assert assignment.id not in self.gone
            self._check_commitment(self.last.get(assignment.id), assignment)
            self._check_closures(assignment)
            assert not self.room.dispatcher.flight(assignment.id).international or assignment.carousel in "567"
        self.committed |= {each.id for each in plan.assignments if each.state == "committed"}
        self.gone |= self.committed - current.keys() - {each.id for each in plan.unassigned}
        self.last, self.commands = current, []

    def _check_commitment(self, before, after):
        if before is None or after.state != "committed":
            assert before is None or before.state != "committed"
            return
        if route(before) != route(after):
            assert after.needs_announcement
            closed = {each.name for each in self.closures}
            assert closed & set(route(before)) or any(each.get("id") == after.id for each in self.commands)
        if before.state == "committed" and route(before) == route(after) and after.infeed not in self.requeued:
            started = [trip for trip in before.trips if trip.start <= self.room.now]
            assert after.trips[: len(started)] == started

    def _check_closures(self, assignment):
        for closure in self.room.dispatcher.closures:
            if closure.name == assignment.carousel and assignment.state != "committed":
                begins_later = closure.start is not None and from_minute(closure.start) > assignment.last_bag
                assert begins_later or from_minute(closure.until) <= assignment.first_bag


def play(seed, with_commands):
    draw, room = random.Random(seed), ControlRoom(example_airport(rules=RULES), tuning=None)
    (feed, landing), auditor, tasks = invent_feed(draw), Auditor(room), []
    for room.minute, news in feed:
        room.apply_event(**news)
        if with_commands and draw.random() < 0.3:
            auditor.commands.append(give_any_command(room, draw))
        if draw.random() < 0.05:
            room.restart()
            tasks.clear()
        if draw.random() < 0.3:
            tasks = [*tasks[-2:], room.dispatcher.task(room.now)]
        if draw.random() < (0.05 if seed % 4 == 0 else 0.5):
            task, auditor.closures = draw.choice([None, *tasks]), room.dispatcher.closures
            auditor.check(room.plan(task=task, solution=task and any_solution(task.problem, draw)))
            assert draw_board(room.dispatcher.snapshot).revision == room.dispatcher.revision
    auditor.closures = room.dispatcher.closures
    auditor.check(room.plan())
    return room, auditor, landing


@pytest.mark.parametrize("seed", range(8))
def test_every_landing_is_committed_once_never_moves_and_has_its_infeed_to_itself(seed):
    room, auditor, landing = play(seed, with_commands=False)
    assert auditor.committed == {f"{number}_2025-12-19" for number in landing}
    assert [plan.revision for plan in room.plans] == list(range(1, len(room.plans) + 1))
    assert not any(each.needs_announcement for plan in room.plans for each in plan.assignments)
    assert room.plan(room.minute + 600).assignments == []

    for plan in room.plans if seed % 4 else ():
        spells = defaultdict(list)
        for assignment in plan.assignments:
            spells[assignment.infeed] += [(t.start, t.start + -(-t.bags // 10) * MINUTE) for t in assignment.trips]
        for ordered in map(sorted, spells.values()):
            assert all(end <= start for (_, end), (start, _) in pairwise(ordered))


@pytest.mark.parametrize("seed", range(8))
def test_only_a_person_or_a_closure_moves_a_commitment(seed):
    room, auditor, landing = play(seed, with_commands=True)
    unassigned = {each.id for plan in room.plans for each in plan.unassigned}
    assert auditor.committed >= {f"{number}_2025-12-19" for number in landing} - unassigned


@pytest.mark.parametrize("events_per_plan", [100, 100_000])
def test_a_real_day_commits_each_flight_that_lands_to_one_route(shared, events_per_plan):
    airport = read_airport(shared / "airports" / "hub.toml")
    flights = read_flights(shared / "data" / "days" / "hub" / "2025-12-20.csv", airport).flights
    events, dispatcher, committed = invent_events(flights, airport), Dispatcher(airport), set()
    for count, event in enumerate(events, start=1):
        dispatcher.apply(event, event.sent_at)
        if (count % events_per_plan == 0 or count == len(events)) and (plan := dispatcher.adopt(event.sent_at)):
            committed |= {(each.id, route(each)) for each in plan.assignments if each.state == "committed"}
    assert sorted(id_ for id_, _ in committed) == sorted(each.id for each in flights if each.status == "expected")
