import random
import re
from pathlib import Path

import pytest

from dispatcher.rolling import Dispatcher, Timing
from dispatcher.rolling.lifecycle import (
    COMMITTED,
    DROPPED,
    EXCLUDED,
    EXPECTED,
    FINISHED,
    IN_PLAN,
    PLANNED,
    TRANSITIONS,
    FlightLifecycle,
    State,
)
from tests.support.airports import example_airport
from tests.support.control_room import ControlRoom, at

ID = "CX1_2025-12-19"
DAY = 24 * 60


@pytest.fixture
def room():
    return ControlRoom()


def state(room, minute=None):
    return room.dispatcher.state(ID, room.now if minute is None else at(minute))


def any_event(draw, now):
    number = draw.randrange(1, 7)
    kind = draw.choice(["schedule", "schedule", "eta", "eta", "eta", "touchdown", "on_block", "cancelled"])
    extra = draw.choice([{}, {}, {"bags": 0}, {"bags": 90}, {"bags": 300}, {"status": "expected"}])
    time = 100 * number + draw.choice([0, 20, 250, 600]) if kind in ("eta", "touchdown", "on_block") else None
    return {"kind": kind, "flight": f"XX{number}", "scheduled": 100 * number, "time": time, "sent": now, **extra}


def test_random_events_and_clock_jumps_take_every_transition_and_the_plan_follows_the_states(monkeypatch):
    taken, next_state = set(), FlightLifecycle._next_state

    def watch(flight, now):
        if following := next_state(flight, now):
            taken.add((flight._state, following))
        return following

    monkeypatch.setattr(FlightLifecycle, "_next_state", watch)
    for seed in range(12):
        draw = random.Random(seed)
        room = ControlRoom(timing=Timing(commit_at=draw.choice(["on_block", "touchdown"])))
        for _ in range(60):
            room.minute += draw.choice([0, 1, 5, 5, 20, 20, 60, 130, -130, 700, -700])
            room.dispatcher.task(room.now)
            if draw.random() < 0.6:
                room.apply_event(**any_event(draw, room.minute))
            known = [id_ for n in range(1, 7) if room.dispatcher.flight(id_ := f"XX{n}_2025-12-19")]
            states = {id_: room.dispatcher.state(id_, room.now) for id_ in known}
            if draw.random() < 0.2:
                restored, _ = Dispatcher.restore(room.airport, *room.stored(), timing=room.dispatcher.timing)
                assert {id_: restored.state(id_, room.now) for id_ in known} == states
            if draw.random() < 0.7:
                shown = {each.id: each.state for each in room.plan().assignments}
                assert shown == {id_: each for id_, each in states.items() if each in IN_PLAN}

    forwards = {(source, row.target) for row in TRANSITIONS for source in row.sources}
    assert taken == forwards | {(row.target, row.back) for row in TRANSITIONS}


def test_the_docs_name_the_same_states():
    page = (Path(__file__).parents[3] / "docs" / "planning.md").read_text(encoding="utf-8")
    section = page.split("## The life of a flight")[1].split("\n## ")[0]
    assert re.findall(r"^\| `(\w+)` \|", section, re.MULTILINE) == list(State)


def test_a_flight_passes_through_the_states_at_the_stated_minutes(room):
    room.apply_event("schedule", scheduled=200, bags=1)
    assert [state(room, minute) for minute in (19, 20, 320, 321)] == [EXPECTED, PLANNED, PLANNED, DROPPED]
    room.land(minute=200)
    (outcome,) = room.dispatcher.snapshot.evaluation.flights
    end = outcome.shown_until + 1 - room.dispatcher.snapshot.window.now + 200 + Timing().margin_minutes
    assert [state(room, minute) for minute in (end - 1, end)] == [COMMITTED, FINISHED]


@pytest.mark.parametrize(
    ("news", "minute", "error"),
    [({"kind": "cancelled"}, 0, "needs no belt"), ({"kind": "schedule"}, 181, "was dropped as overdue")],
)
def test_a_flight_that_has_left_the_plan_cannot_be_pinned(room, news, minute, error):
    room.apply_event(**news)
    room.minute = minute
    assert room.order("pin", id=ID, carousel="1").error == f"{ID} {error}"


@pytest.mark.parametrize(("overdue_minutes", "flagged_from"), [(15, 75), (0, 61)])
def test_an_overdue_flight_is_flagged_with_the_time_it_was_due(overdue_minutes, flagged_from):
    room = ControlRoom(timing=Timing(overdue_minutes=overdue_minutes))
    room.apply_event("schedule")
    before, after = (room.dispatcher.task(at(minute)).window for minute in (flagged_from - 1, flagged_from))
    assert (before.entries[0].overdue_since, after.entries[0].overdue_since) == (None, after.now - flagged_from + 60)


@pytest.mark.parametrize("planned_meanwhile", [True, False])
def test_news_gives_a_dropped_flight_another_drop_minutes(room, planned_meanwhile):
    room.apply_event("schedule")
    room.plan()
    room.minute = 200
    if planned_meanwhile:
        room.plan()
    assert room.apply_event("schedule", sent=0) == "repeated"
    assert state(room) is DROPPED
    assert room.apply_event("schedule") == "applied"
    assert room.dispatcher.needs_plan(room.now)
    room.plan(210)
    assert room.apply_event("schedule") == "repeated"
    assert [state(room, minute) for minute in (320, 321)] == [PLANNED, DROPPED]


def test_an_old_event_that_tells_something_new_brings_a_dropped_flight_back(room):
    room.apply_event("schedule")
    room.plan()
    room.plan(200)
    room.apply_event("schedule", sent=0, bags=50)
    assert state(room) is PLANNED


def test_a_flight_that_was_never_in_a_plan_is_not_revived(room):
    room.apply_event("schedule")
    room.plan(200)
    room.apply_event("schedule")
    assert state(room) is DROPPED


def test_a_clock_that_comes_back_undoes_a_drop_so_that_later_news_does_not_extend_the_wait(room):
    room.apply_event("schedule")
    room.plan()
    room.plan(DAY)
    room.plan(170)
    assert room.apply_event("schedule") == "repeated"
    assert state(room, 181) is DROPPED


def test_a_dropped_flight_can_be_revived_after_a_restart(room):
    room.apply_event("schedule")
    room.plan()
    room.plan(200)
    room.restart()
    room.apply_event("schedule")
    assert state(room) is PLANNED


@pytest.mark.parametrize(("seen_done_at", "after"), [(140, FINISHED), (DAY, COMMITTED)])
def test_only_a_flight_that_a_jump_finished_comes_back_with_the_clock(room, seen_done_at, after):
    room.land(bags=100)
    room.plan(seen_done_at)
    room.restart()
    assert state(room, 60) is after


def test_a_finished_flight_stays_finished_whatever_its_bags(room):
    room.land(bags=100)
    room.plan(140)
    room.apply_event("schedule", bags=0)
    assert state(room) is FINISHED


def test_a_commitment_far_ahead_of_the_clock_is_listed_for_drop_minutes_and_returns_with_the_clock(room):
    room.land()
    room.plan(-360)
    assert room.dispatcher.plan.cost.total > 0
    room.plan(-DAY)
    assert room.dispatcher.plan.cost.total == 0
    room.plan(-DAY + 60)
    assert [state(room, minute) for minute in (-DAY + 120, -DAY + 121, -360)] == [COMMITTED, EXPECTED, COMMITTED]


def test_a_landing_long_past_is_listed_but_left_out_of_the_cost(room):
    room.apply_event("on_block", time=60, sent=60)
    assert [len(room.dispatcher.task(at(minute)).distant) for minute in (300, 420)] == [0, 1]


def test_a_pin_just_before_the_landing_is_followed(room):
    room.apply_event("schedule")
    other = "1" if room.assignment().carousel != "1" else "2"
    room.order("pin", id=ID, carousel=other)
    assert room.land().carousel == other


def test_a_cancelled_flight_that_is_reinstated_starts_without_its_old_route(room):
    room.apply_event("schedule")
    room.plan()
    room.apply_event("cancelled", sent=1)
    assert (room.assignment(), state(room)) == (None, EXCLUDED)
    room.apply_event("schedule", status="expected", sent=2)
    assert room.dispatcher.task(room.now).window.entries[0].published is None


def test_a_flight_without_a_belt_keeps_its_commitment_and_its_started_trip():
    room = ControlRoom(example_airport(rules=[{"name": "Customs", "international": True, "carousels": ["7"]}]))
    before = room.land(international=True, bags=240)
    room.plan(80)
    room.order("close", carousel="7")
    assert len(room.plan().unassigned) == len(room.plan(170).unassigned) == 1
    room.order("open", carousel="7")
    after = room.assignment()
    assert (after.infeed, after.first_bag, after.needs_announcement) == (before.infeed, before.first_bag, False)
    assert (after.trips[0].start, after.trips[1].start) == (before.trips[0].start, at(170))


def test_a_flight_is_forgotten_two_days_after_its_latest_time(room):
    room.land()
    known = []
    for hour in range(2, 53):
        room.plan(60 * hour)
        known.append(room.dispatcher.known_flights)
    assert known.index(0) + 2 == 51
    assert room.apply_event("on_block", time=60) == "stale"
    assert room.apply_event("eta", time=52 * 60) == "applied"


def test_a_landed_flight_whose_bags_are_withdrawn_is_excluded_and_not_finished(room):
    room.land(bags=100)
    assert state(room, 140) is FINISHED
    room.minute = 140
    room.apply_event("schedule", bags=0)
    assert state(room) is EXCLUDED


def test_only_news_of_the_plan_calls_for_a_new_one(room):
    room.plan()
    room.apply_event("schedule", scheduled=600)
    assert not room.dispatcher.needs_plan(room.now)
    for news in ({"kind": "eta", "time": 100}, {"kind": "cancelled"}):
        room.apply_event(**news, scheduled=600)
        assert room.dispatcher.needs_plan(room.now)
        room.plan()


def test_a_restart_forgets_no_flight_early_and_remembers_how_far_it_has_forgotten(room):
    room.land()
    room.plan(47 * 60)
    room.restart()
    room.plan(47 * 60)
    assert room.apply_event("schedule", "CX2", scheduled=-47 * 60 - 1) == "stale"
    assert room.apply_event("schedule", "CX2", scheduled=-47 * 60) == "applied"
    assert room.dispatcher.flight(ID)


def test_an_on_block_commits_a_flight_whose_touchdown_was_never_heard():
    assert ControlRoom(timing=Timing(commit_at="touchdown")).land().state == "committed"


def test_the_planner_is_told_which_flights_have_touched_down(room):
    room.apply_event("touchdown", time=0)
    room.apply_event("schedule", "CX2")
    assert [entry.touched_down for entry in room.dispatcher.task(room.now).window.entries] == [True, False]


def test_the_longest_queue_that_a_flight_has_met_is_remembered(room):
    for infeed in set(room.airport.infeed_ids) - {"R1"}:
        room.order("close", infeed=infeed)
    for number in range(1, 6):
        room.apply_event("schedule", f"CX{number}", bags=120)
    room.plan()
    assert max(entry.queue_minutes for entry in room.dispatcher.task(room.now).window.entries) > 20
