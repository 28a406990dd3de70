"""What the screens are told, from the boards of the real core."""

import pytest

from adapters.web.access import Access
from adapters.web.screens.handlers import jobs_by_infeed
from adapters.web.screens.passengers import public_flights
from adapters.web.screens.screen import Screen
from adapters.web.service import Alert, Status
from dispatcher.errors import InputError
from dispatcher.events import Event
from dispatcher.planning import Tuning, draw_board
from tests.support.bag_times import TERMINAL, with_handling
from tests.support.control_room import ControlRoom, at

FLIGHT = {"stand": "N1", "bags": 100}


def board(room, minute):
    room.plan(minute)
    return draw_board(room.dispatcher.snapshot)


def public(room, minute):
    flights = public_flights(board(room, minute), at(minute), room.dispatcher.flight)
    return {each.flight: (each.carousel is not None, each.progress) for each in flights}


def jobs(room, minute):
    return [job for each in jobs_by_infeed(room.airport, board(room, minute), at(minute)) for job in each.jobs]


def test_do_not_display_hides_a_flight_from_passengers_at_every_stage_but_not_from_handlers():
    room = ControlRoom()
    room.apply_event("schedule", "CX1", 60, do_not_display=True, **FLIGHT)
    assert public(room, 55) == {}
    room.land("CX1", 60)
    assert (public(room, 61), [job.flight for job in jobs(room, 61)]) == ({}, ["CX1"])
    assert room.order("finish", id="CX1_2025-12-19").ok
    assert board(room, 62).finished and public(room, 62) == {}


def test_a_flight_without_a_belt_is_listed_as_such():
    room = ControlRoom()
    for carousel in room.airport.carousel_ids:
        room.order("close", carousel=carousel)
    room.land("CX1", 60, **FLIGHT)
    room.land("CX2", 60, do_not_display=True, **FLIGHT)
    assert public(room, 61) == {"CX1": (False, "expected")}


def test_without_bag_times_a_flight_is_not_called_delivered_while_it_keeps_its_belt():
    room = ControlRoom()
    room.land("CX1", 60, **FLIGHT)
    seen = [public(room, minute).get("CX1", (True, None))[1] for minute in range(61, 110)]
    assert list(dict.fromkeys(seen)) == ["waiting", "on_belt", "delivered", None]
    assert seen.index("delivered") > seen.index("on_belt") + 10 + 9


def test_where_first_bags_are_reported_a_missing_one_is_not_claimed():
    room = ControlRoom()
    for number in range(1, 9):
        room.land(f"XX{number}", 30 * number, **FLIGHT)
        for kind, minutes in (("first_bag", 11), ("last_bag", 20)):
            room.minute = 30 * number + minutes
            room.apply_event(kind, f"XX{number}", 30 * number, room.minute)
    room.land("CX1", 300, **FLIGHT)
    seen = [public(room, minute)["CX1"][1] for minute in range(301, 330)]
    assert list(dict.fromkeys(seen)) == ["waiting", "due", "delayed"]
    assert [(job.late, job.feeding) for job in jobs(room, 330)] == [(True, False)]


def test_handlers_are_told_to_wait_until_the_time_has_come():
    room = ControlRoom(with_handling(TERMINAL, max_defer_minutes=10), tuning=Tuning())
    room.dispatcher.apply(Event(type="border", minutes=25, sent_at=at(0)), at(0))
    room.apply_event("schedule", "CX1", 10, stand="N1", bags=120, international=True)
    room.search()
    not_before = room.land("CX1", 10).not_before
    assert not_before and [job.not_before for job in jobs(room, 11)] == [not_before]
    assert [(job.not_before, job.feeding) for job in jobs(room, (not_before - at(0)).seconds // 60)] == [(None, True)]


@pytest.mark.parametrize(
    ("changes", "stale"),
    [
        ({}, False),
        ({"ready": False, "alerts": [Alert(kind="compiling", message="")]}, False),
        ({"role": "standby"}, True),
        ({"broker_connected": False}, True),
        ({"alerts": [Alert(kind="feed", message="")]}, True),
        ({"now": at(10)}, True),
    ],
)
def test_a_screen_is_stale_when_the_plan_may_have_missed_news(changes, stale):
    status = Status(**{"now": at(1), "ready": True, "broker_connected": True} | changes)
    assert Screen.of(TERMINAL, status, board(ControlRoom(), 0)).stale is stale


@pytest.mark.parametrize(
    ("tokens", "cause"),
    [((None, "a"), "needs http.token too"), (("a", "a"), "must all differ"), (("a", "b", "b"), "must all differ")],
)
def test_a_screens_token_that_would_allow_more_is_refused(tokens, cause):
    with pytest.raises(InputError, match=cause):
        Access("127.0.0.1", *tokens)
