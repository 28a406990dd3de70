import random

import pytest

from tests.support.control_room import ControlRoom, any_solution, at, busy_flights


@pytest.mark.parametrize("seed", range(3))
def test_a_commitment_taken_ahead_of_the_plan_is_the_one_in_that_plan(seed):
    room, draw = ControlRoom(tuning=None), random.Random(seed)
    flights = sorted(busy_flights(25, minutes=40, seed=seed), key=lambda flight: flight.scheduled)
    room.expect(flights)
    task = room.dispatcher.task(room.now)
    room.plan(task=task, solution=any_solution(task.problem, draw))
    for flight in flights:
        scheduled = (flight.scheduled - at(0)).seconds // 60
        room.minute = max(room.minute, scheduled + draw.randrange(-3, 6))
        room.apply_event("on_block", flight.number, scheduled, room.minute)
        (taken,) = room.dispatcher.take_commitments(room.now)
        assert room.dispatcher.take_commitments(room.now) == []
        assert (taken.state, taken) == ("committed", room.assignment(flight.number))


def test_a_flight_that_has_to_leave_its_published_route_waits_for_the_plan():
    room = ControlRoom()
    room.apply_event("schedule")
    room.order("close", carousel=room.assignment().carousel)
    room.apply_event("on_block", time=0)
    assert room.dispatcher.take_commitments(room.now) == []
    assert room.assignment().state == "committed"


def test_a_draft_is_overtaken_by_news_of_the_window_or_a_new_minute():
    room = ControlRoom()
    room.apply_event("schedule")
    draft = room.dispatcher.draft(room.now)
    assert room.dispatcher.is_latest(draft.task, room.now)
    assert not room.dispatcher.is_latest(draft.task, at(1))
    room.apply_event("eta", time=70)
    assert not room.dispatcher.is_latest(draft.task, room.now)
