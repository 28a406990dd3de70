import random

import pytest

import hggls
from dispatcher.planning import ChangeCost, Tuning, draw_board
from dispatcher.rolling import Timing
from tests.support.airports import example_airport
from tests.support.control_room import ControlRoom, any_solution, at, busy_flights, route, routes

DAY = 24 * 60


@pytest.fixture
def room():
    return ControlRoom()


def warnings(room):
    return {warning.kind for warning in draw_board(room.dispatcher.snapshot).warnings}


def test_the_window_rolls_without_events(room):
    room.apply_event("schedule", scheduled=181)
    assert room.assignment() is None
    assert not room.dispatcher.needs_plan(room.now)
    assert room.dispatcher.needs_plan(at(1))
    assert room.assignment(minute=1).state == "planned"


def test_a_plan_that_says_nothing_new_is_not_published(room):
    room.apply_event("schedule")
    assert room.dispatcher.adopt(at(0)).revision == 1
    assert room.dispatcher.adopt(at(1)) is None


def test_only_news_of_the_window_outdates_a_search(room):
    room.apply_event("schedule")
    task = room.dispatcher.task(room.now)
    room.apply_event("schedule")
    room.apply_event("schedule", "CX2", scheduled=200)
    assert not room.dispatcher.outdates(task, at(10))
    assert room.dispatcher.outdates(task, at(20))
    room.apply_event("eta", time=65)
    assert room.dispatcher.outdates(task, room.now)


@pytest.mark.parametrize("news", [{"kind": "cancelled"}, {"kind": "diverted"}, {"kind": "schedule", "bags": 0}])
def test_a_flight_that_needs_no_belt_leaves(room, news):
    room.apply_event("schedule")
    assert room.assignment()
    room.apply_event(**news, sent=1)
    assert room.assignment() is None


def test_what_is_committed_is_what_was_last_published():
    room = ControlRoom(tuning=Tuning(changes=ChangeCost(carousel=0, infeed=0)))
    room.expect(busy_flights(12))
    task = room.dispatcher.task(room.now)
    poor = routes(room.plan(task=task, solution=any_solution(task.problem, random.Random(1))))
    task = room.dispatcher.task(room.now)
    better = hggls.solve(task.problem, hggls.MaxIterations(30), threads=1, initial=task.initial).solution
    found = task.window.placements(better)
    moved = next(id_ for id_ in poor if found[id_].carousel != poor[id_][0])
    flight = room.dispatcher.flight(moved)

    room.apply_event("on_block", flight.number, time=0)
    plan = room.plan(task=task, solution=better)

    assert routes(plan)[moved] == poor[moved]
    assert routes(plan) != poor


def test_a_stale_solution_that_is_worse_is_not_taken(room):
    room.expect(busy_flights(12))
    task = room.dispatcher.task(room.now)
    good = routes(room.plan())
    assert routes(room.plan(task=task, solution=any_solution(task.problem, random.Random(1)))) == good


def test_a_flight_first_heard_of_at_on_block_is_committed_without_a_search(room):
    assert room.land().state == "committed"


@pytest.mark.parametrize(("commit_at", "state"), [("on_block", "planned"), ("touchdown", "committed")])
def test_commitment_at_touchdown_is_a_setting(commit_at, state):
    room = ControlRoom(timing=Timing(commit_at=commit_at))
    room.apply_event("touchdown", time=0)
    assert room.assignment().state == state


def test_a_rule_that_applies_only_after_the_commitment_does_not_move_it():
    room = ControlRoom(example_airport(rules=[{"name": "Customs", "international": True, "carousels": ["7"]}]))
    before = room.land(stand="N1")
    assert before.carousel != "7"
    room.apply_event("schedule", international=True, sent=61)
    assert route(room.assignment(minute=61)) == route(before)


def test_a_landing_that_is_heard_late_takes_its_place_in_the_queue(room):
    first = room.land(bags=100)
    room.apply_event("schedule", "CX2", 55, bags=100)
    room.order("pin", id="CX2_2025-12-19", carousel=first.carousel, infeed=first.infeed)
    room.plan(75)
    room.apply_event("on_block", "CX2", 55, time=55)
    starts = [room.assignment(flight).trips[0].start - first.trips[0].start for flight in ("CX2", "CX1")]
    assert starts == [at(-5) - at(0), at(5) - at(0)]


def test_a_trip_that_a_correction_puts_back_in_the_queue_cannot_be_deferred_any_more():
    room = ControlRoom(example_airport(handling=example_airport().handling.model_dump() | {"max_defer_minutes": 10}))
    first = room.land(bags=100)
    room.plan(int((first.trips[0].start - at(0)).total_seconds()) // 60)
    room.apply_event("schedule", "CX2", 30, bags=20)
    room.order("pin", id="CX2_2025-12-19", carousel=first.carousel, infeed=first.infeed)
    room.plan()
    room.apply_event("on_block", "CX2", 30, time=30)
    problem = room.dispatcher.task(room.now).problem
    assert (problem.started, problem.deferral.most[1]) == ({}, 0)


def test_times_planned_before_the_landing_are_not_history(room):
    room.apply_event("schedule", bags=100)
    room.plan()
    assert room.land(minute=100, scheduled=60).trips[0].start > at(100)


def test_a_finished_flight_leaves_and_no_repeat_brings_it_back(room):
    room.land(bags=100)
    for minute in (120, 300, DAY, 2 * DAY, 3 * DAY, 4 * DAY, 5 * DAY):
        assert room.assignment(minute=minute) is None
        room.apply_event("on_block", time=61)
        assert room.assignment() is None
    assert room.dispatcher.known_flights == 0


def test_an_overdue_flight_is_planned_as_arriving_now_then_flagged_then_dropped(room):
    room.apply_event("schedule", stand="N1", bags=100)
    assert room.assignment(minute=70).on_block == at(70)
    assert warnings(room) == set()
    assert room.assignment(minute=180).on_block == at(180)
    assert warnings(room) == {"overdue"}
    assert room.assignment(minute=181) is None


@pytest.mark.parametrize("news", [{"kind": "eta", "time": 29 * 60 + 30}, {"kind": "schedule"}])
def test_an_event_brings_a_dropped_flight_back_with_all_that_was_known(room, news):
    room.apply_event("schedule", bags=77)
    for minute in range(0, 29 * 60 + 1, 60):
        room.plan(minute)
    room.apply_event("schedule", bags=77, sent=0)
    assert room.assignment() is None
    room.apply_event(**news)
    assert (room.assignment().id, room.assignment().bags) == ("CX1_2025-12-19", 77)


def test_a_schedule_of_the_past_makes_no_phantoms(room):
    for minute in (0, 60):
        room.minute = minute
        room.apply_event("schedule", scheduled=-600)
        assert room.assignment() is None


@pytest.mark.parametrize("jump", [90, DAY, 400 * DAY])
def test_a_landing_is_shown_once_however_far_the_clock_jumps(room, jump):
    room.apply_event("schedule")
    published = room.assignment()
    room.minute = 60
    room.apply_event("on_block", time=60)
    room.apply_event("on_block", "CX2", time=60)
    room.minute += jump
    room.apply_event("schedule", "CX3", scheduled=room.minute + 30)

    states = {each.flight: each.state for each in room.plan().assignments}
    assert states == {"CX1": "committed", "CX2": "committed", "CX3": "planned"}
    assert routes(room.plans[-1])[published.id] == route(published)
    assert room.dispatcher.needs_plan(room.now)
    assert [each.flight for each in room.plan().assignments] == ["CX3"]


def test_a_clock_that_jumps_ahead_and_comes_back_loses_nothing(room):
    room.apply_event("schedule", "CX2", scheduled=120)
    committed = room.land()
    assert room.plan(365 * DAY).assignments == []
    assert room.assignment(minute=62) == committed
    assert room.assignment("CX2").state == "planned"


def test_a_clock_set_far_back_keeps_commitments_for_a_while_and_closures_in_force(room):
    committed = room.land()
    assert room.order("close", carousel="7").ok
    assert room.assignment(minute=-365 * DAY) == committed
    assert not room.order("pin", id=committed.id, carousel="7", force=True).ok
    assert room.assignment(minute=-364 * DAY) is None


def test_flights_beyond_the_limit_of_the_window_are_unassigned_but_never_a_committed_one(room, monkeypatch):
    monkeypatch.setattr("dispatcher.rolling.dispatcher.MAX_FLIGHTS_IN_WINDOW", 2)
    room.land("CX9")
    for number in (1, 2, 3):
        room.apply_event("on_block", f"CX{number}", time=50 + number)
    plan = room.plan()
    assert [each.flight for each in plan.assignments] == ["CX1", "CX9"]
    assert ["window is full" in each.reason for each in plan.unassigned] == [True, True]


def test_the_number_of_flights_known_stays_level_over_a_week(room):
    counts = []
    for hour in range(8 * 24):
        room.apply_event("schedule", f"ZZ{hour % 24 + 1}", scheduled=60 * hour + 100)
        room.land(f"CX{hour % 24 + 1}", 60 * hour)
        counts.append(len(room.stored()[1]))
    assert counts[-1] == counts[4 * 24 - 1] == room.dispatcher.known_flights < 2 * 3 * 24


def test_a_landing_reported_late_does_not_queue_behind_a_trip_that_has_started(room):
    busy = room.land(stand="N1", bags=120)
    room.plan(75)
    room.apply_event("on_block", "CX2", scheduled=40, time=40, stand="N1", bags=120)
    late = room.assignment("CX2")
    assert late.infeed != busy.infeed
    assert room.plan().cost.late_minutes == 0
