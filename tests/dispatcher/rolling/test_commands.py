import random

import pytest
from pydantic import ValidationError

from dispatcher.commands import COMMAND
from dispatcher.minutes import to_minute
from dispatcher.planning import answer_weight, draw_board, find_alternatives
from dispatcher.rolling.executor import REMEMBERED_OFFERS, REMEMBERED_REQUESTS
from tests.support.airports import example_airport
from tests.support.control_room import ControlRoom, any_solution, at, busy_flights, route, routes

ID = "CX1_2025-12-19"
CUSTOMS = [{"name": "Customs", "international": True, "carousels": ["7"]}]


@pytest.fixture
def room():
    room = ControlRoom()
    room.apply_event("schedule", stand="N1", bags=200)
    room.plan()
    return room


def landed_on(room, carousel, infeed):
    assert room.order("pin", id=ID, carousel=carousel, infeed=infeed).ok
    room.plan()
    return room.land()


def warnings(room):
    return {warning.kind: warning.message for warning in draw_board(room.dispatcher.snapshot).warnings}


def test_a_pin_holds_against_a_search_that_began_before_it_until_it_is_lifted(room):
    task = room.dispatcher.task(room.now)
    assert room.order("pin", id=ID, carousel=6, infeed="R3").ok
    (pinned,) = room.plan(task=task, solution=task.initial).assignments
    assert (route(pinned), pinned.state, pinned.needs_announcement) == (("6", "R3"), "pinned", False)
    assert room.order("unpin", id=ID).ok
    assert room.assignment().state == "planned"


def test_a_flight_can_be_pinned_before_it_enters_the_window(room):
    room.apply_event("schedule", "CX2", scheduled=600)
    assert room.order("pin", id="CX2_2025-12-19", carousel="5").ok
    assert room.assignment("CX2", minute=500).carousel == "5"


def test_only_force_moves_a_committed_flight_and_that_needs_an_announcement(room):
    landed_on(room, "2", "D2")
    assert "set force" in room.order("pin", id=ID, carousel="5").error
    assert room.order("pin", id=ID, carousel="2").ok
    assert not room.assignment().needs_announcement

    assert room.order("pin", id=ID, carousel="5", force=True).ok
    moved = room.assignment()
    assert (moved.carousel, moved.state, route(moved.moved_from)) == ("5", "committed", ("2", "D2"))
    assert room.order("unpin", id=ID).ok
    assert room.assignment(minute=65) == moved
    assert warnings(room) == {"announcement": "Announce that CX1 has moved from belt 2 to 5"}

    assert room.order("announced", id=ID).ok
    assert not room.assignment().needs_announcement


@pytest.mark.parametrize(
    ("command", "error"),
    [
        ({"kind": "pin", "id": "CX2_2025-12-19", "carousel": "1"}, "there is no flight 'CX2_2025-12-19'"),
        ({"kind": "unpin", "id": "CX1"}, "there is no flight 'CX1'"),
        ({"kind": "pin", "id": ID, "carousel": "9"}, "there is no carousel '9'; the airport has 1, 2,"),
        ({"kind": "pin", "id": ID, "carousel": "1", "infeed": "X"}, "there is no infeed 'X'"),
        ({"kind": "pin", "id": ID, "carousel": "1", "infeed": "D2"}, "infeed D2 does not reach belt 1"),
        ({"kind": "open", "infeed": "1"}, "there is no infeed '1'"),
        ({"kind": "close", "carousel": "1", "from": at(90), "until": at(80)}, "until: must be later than from"),
        ({"kind": "close", "carousel": "1", "from": at(90), "until": at(90)}, "until: must be later than from"),
        ({"kind": "close", "carousel": "1", "until": at(0)}, "until: must be in the future"),
        ({"kind": "select", "revision": 9, "alternative": "w0.5"}, "there is no revision 9"),
        ({"kind": "select", "revision": 1, "alternative": "best"}, "has no alternative 'best'"),
        ({"kind": "select", "revision": 1, "alternative": "wnan"}, "has no alternative"),
    ],
)
def test_a_refusal_says_why_and_changes_nothing(room, command, error):
    assert error in room.order(**command).error
    assert not room.dispatcher.needs_plan(room.now)


@pytest.mark.parametrize(
    "fields",
    [
        {"type": "set_weight", "weight": 1.5},
        {"type": "set_weight", "weight": float("nan")},
        {"type": "set_weight", "weight": True},
        {"type": "set_weight", "weight": 0.5, "request_id": "a/#"},
        {"type": "close"},
        {"type": "close", "carousel": "1", "infeed": "R1"},
        {"type": "pin", "id": ID},
    ],
)
def test_a_malformed_command_is_invalid(fields):
    with pytest.raises(ValidationError):
        COMMAND.validate_python({"request_id": "1"} | fields)


def test_a_finished_flight_cannot_be_pinned(room):
    room.land()
    room.plan(200)
    assert room.order("pin", id=ID, carousel="1", force=True).error == f"{ID} is finished"


def test_a_repeated_command_is_answered_but_not_carried_out_again_even_after_a_restart(room):
    assert room.order("close", carousel="1", request_id="a").ok
    assert room.order("open", carousel="1").ok
    room.restart()
    room.plan()
    assert room.order("close", carousel="1", request_id="a").ok
    assert not room.dispatcher.needs_plan(room.now)
    assert "'a' has been used for another command" in room.order("close", carousel="2", request_id="a").error
    assert room.dispatcher.closures == ()


def test_closing_a_belt_moves_a_committed_flight_for_good_and_keeps_the_bags_that_have_come(room):
    before = landed_on(room, "2", "D2")
    room.plan(75)
    assert room.order("close", carousel="2").ok
    moved = room.assignment()
    assert (moved.carousel != "2", moved.state, moved.needs_announcement) == (True, "committed", True)
    assert (moved.trips[0].start, moved.trips[0].bags) == (before.trips[0].start, 40)
    assert room.order("open", carousel="2").ok
    assert route(room.assignment()) == route(moved)


def test_closing_an_infeed_keeps_the_belt_and_sends_no_tug_into_the_past(room):
    landed_on(room, "2", "R6")
    room.plan(73)
    assert room.order("close", infeed="R6").ok
    moved = room.assignment()
    assert (moved.carousel, moved.infeed != "R6", moved.needs_announcement) == ("2", True, True)
    assert moved.trips[0].start >= at(73)
    assert room.assignment(minute=74) == moved


def test_closing_an_infeed_leaves_a_flight_that_is_through_it(room):
    room.apply_event("schedule", bags=50)
    before = landed_on(room, "2", "R1")
    room.plan(77)
    assert room.order("close", infeed="R1").ok
    assert room.assignment() == before


@pytest.mark.parametrize(("start", "until", "moves"), [(70, 80, True), (150, 200, False), (10, 60, False)])
def test_a_closure_for_a_period_moves_only_the_flights_in_it(room, start, until, moves):
    carousel = room.assignment().carousel
    assert room.order("close", carousel=carousel, until=at(until), **{"from": at(start)}).ok
    assert (room.assignment().carousel != carousel) == moves
    room.plan(until)
    assert room.dispatcher.closures == ()


def test_no_queue_carries_a_flight_into_a_closure():
    room = ControlRoom()
    room.expect(busy_flights(12, minutes=5))
    for infeed in set(room.airport.infeed_ids) - {"R1"}:
        room.order("close", infeed=infeed)
    for carousel in "123456":
        room.order("close", carousel=carousel, **{"from": at(110)})
    late = [each for each in room.plan().assignments if each.last_bag >= at(110)]
    assert {each.carousel for each in late} == {"7"}


def test_a_closure_suspends_a_pin_and_its_end_does_not_move_the_commitment(room):
    assert room.order("pin", id=ID, carousel="5").ok
    assert room.order("close", carousel="5", until=at(70)).ok
    assert room.order("pin", id=ID, carousel="5").error.endswith("belt 5 is closed until 09:10")
    elsewhere = room.assignment()
    assert (elsewhere.carousel != "5", elsewhere.state) == (True, "planned")
    assert "pin_suspended" in warnings(room)
    assert route(room.land(minute=80, scheduled=60)) == route(elsewhere)


def test_a_flight_without_a_belt_is_unassigned_with_the_reason_and_waits_for_one():
    room = ControlRoom(example_airport(rules=CUSTOMS))
    room.land(international=True, bags=100)
    room.land("CX2", bags=300)
    assert "“Customs” forbids belt 1" in room.order("pin", id=ID, carousel="1", force=True).error
    assert room.order("close", carousel="7").ok
    for minute in range(60, 101, 5):
        plan = room.plan(minute)
        assert [each.flight for each in plan.assignments] == ["CX2"]
    assert plan.unassigned[0].reason == "no belt is left (closed: belt 7; the rule “Customs” forbids other belts)"
    assert "unassigned" in warnings(room)

    assert room.order("open", carousel="7").ok
    assert (room.assignment().carousel, room.assignment().trips[0].start) == ("7", at(100))


def test_a_flight_that_never_gets_a_belt_is_given_up_on_after_a_day():
    room = ControlRoom(example_airport(rules=CUSTOMS))
    room.order("close", carousel="7")
    room.land(international=True)
    assert [len(room.plan(minute).unassigned) for minute in (600, 60 + 1439, 60 + 1440)] == [1, 1, 0]


@pytest.fixture
def offered():
    room = ControlRoom()
    room.expect(busy_flights(25))
    room.search()
    alternatives = find_alternatives(room.dispatcher.snapshot, iterations=20).alternatives
    room.dispatcher.offer(alternatives)
    return room, max(alternatives, key=lambda each: len(each.moves))


def test_select_makes_the_alternative_the_plan_and_no_earlier_search_undoes_it(offered):
    room, chosen = offered
    task = room.dispatcher.task(room.now)
    assert room.order("select", revision=chosen.revision, alternative=chosen.id).ok
    for _ in range(2):
        plan = room.plan(task=task, solution=any_solution(task.problem, random.Random(0)))
        assert (plan.assignments, plan.weight) == (chosen.assignments, chosen.weight)


def test_select_on_a_stale_revision_applies_to_the_flights_as_they_are_now(offered):
    room, chosen = offered
    landing, cancelled, *others = chosen.moves
    room.apply_event("on_block", landing.flight, time=0)
    room.apply_event("cancelled", cancelled.flight, sent=1)
    room.apply_event("schedule", "NEW1")
    room.plan()

    assert room.order("select", revision=chosen.revision, alternative=chosen.id).ok
    planned = routes(room.plan())

    assert planned[landing.id] == (landing.from_carousel, landing.from_infeed)
    assert cancelled.id not in planned
    assert "NEW1_2025-12-19" in planned
    assert others
    assert all(planned[move.id] == (move.to_carousel, move.to_infeed) for move in others)


def test_a_preview_can_be_selected(offered):
    room, _ = offered
    preview = answer_weight(room.dispatcher.snapshot, 0.63, iterations=10)
    room.dispatcher.offer([preview])
    assert room.order("select", revision=preview.revision, alternative=preview.id).ok
    assert room.plan().assignments == preview.assignments


def test_an_alternative_that_was_never_offered_is_refused(offered):
    room, chosen = offered
    assert "has no alternative" in room.order("select", revision=chosen.revision, alternative="w0.123").error


def test_an_alternative_forgotten_in_a_restart_still_sets_its_weight(offered):
    room, chosen = offered
    room.restart()
    assert room.order("select", revision=chosen.revision, alternative=chosen.id).ok
    assert room.plan().weight == chosen.weight


def test_an_alternative_pushed_out_by_later_ones_still_sets_its_weight(offered):
    room, chosen = offered
    room.dispatcher.offer(chosen.model_copy(update={"id": f"p{n / 1000}"}) for n in range(REMEMBERED_OFFERS))
    before = routes(room.plan())
    assert room.order("select", revision=chosen.revision, alternative=chosen.id).ok
    assert (room.plan().weight, routes(room.plan())) == (chosen.weight, before)
    assert room.order("select", revision=chosen.revision, alternative="p0.0").ok
    assert routes(room.plan()) == routes(chosen)


def test_a_new_weight_releases_the_flights_that_a_selection_held(offered):
    def sources():
        return {entry.published.source for entry in room.dispatcher.task(room.now).window.entries}

    room, chosen = offered
    room.order("select", revision=chosen.revision, alternative=chosen.id)
    room.plan()
    assert sources() == {"person"}
    room.order("set_weight", weight=0.3)
    assert sources() == {"search"}


def test_only_the_latest_request_ids_are_remembered(room):
    for n in range(REMEMBERED_REQUESTS + 1):
        room.order("set_weight", weight=0.5, request_id=f"w{n}")
    assert not room.order("set_weight", weight=0.6, request_id="w1").ok
    assert room.order("set_weight", weight=0.6, request_id="w0").ok


def test_closures_are_limited(room, monkeypatch):
    monkeypatch.setattr("dispatcher.rolling.executor.MAX_CLOSURES", 2)
    errors = [room.order("close", carousel=carousel).error for carousel in "1213"]
    assert errors == [None, None, None, "at most 2 closures can stand at once"]


def test_a_committed_flight_that_is_through_its_infeed_can_be_pinned_there_though_it_has_closed(room):
    room.apply_event("schedule", bags=50)
    landed_on(room, "2", "R1")
    room.plan(77)
    room.order("close", infeed="R1")
    assert room.order("pin", id=ID, carousel="2", infeed="R1").ok


def test_a_forced_pin_is_spent_once_followed_so_a_flight_never_moves_back_to_it(room):
    landed_on(room, "2", "D2")
    room.order("pin", id=ID, carousel="5", force=True)
    room.plan()
    room.order("close", carousel="5")
    moved = room.assignment()
    room.order("open", carousel="5")
    assert route(room.assignment()) == route(moved)


def test_a_tug_that_was_redirected_is_not_sent_into_the_past_by_a_later_plan(room):
    room.apply_event("schedule", bags=50)
    landed_on(room, "2", "R6")
    room.plan(73)
    room.order("close", infeed="R6")
    room.plan()
    (entry,) = room.dispatcher.task(room.now).window.entries
    assert entry.earliest_start == to_minute(at(73))


def test_a_flight_that_was_unassigned_before_its_landing_starts_afresh():
    room = ControlRoom(example_airport(rules=CUSTOMS))
    room.apply_event("schedule", international=True)
    room.plan()
    room.order("close", carousel="7")
    room.plan()
    (entry,) = room.dispatcher.task(room.now).window.arrivals
    assert (entry.published, entry.earliest_start) == (None, None)


@pytest.mark.parametrize("command", [{"kind": "keep", "id": ID}, {"kind": "set_border", "minutes": 20}])
def test_keep_and_set_border_last_a_day_at_most(room, command):
    room.land()
    refusal = room.order(**command, until=at(60 + 24 * 60 + 1)).error
    assert refusal == "until: must be within 24 hours, and it is now 2025-12-19T09:00:00+08:00"
    assert room.order(**command, until=at(60 + 24 * 60)).ok


@pytest.mark.parametrize("kind", ["keep", "finish"])
def test_keep_and_finish_need_a_flight_that_is_past_its_time_and_has_bags(room, kind):
    room.minute = 60
    assert room.order(kind, id=ID).error == f"{ID} has not landed; it is due at 09:00"
    room.minute = 61
    assert room.order(kind, id=ID).ok
    room.apply_event("cancelled")
    assert room.order(kind, id=ID).error == f"{ID} needs no belt"


@pytest.mark.parametrize("unpin", [False, True])
def test_a_forced_pin_outlives_a_withdrawn_landing_unless_it_was_lifted(room, unpin):
    landed_on(room, "2", "D2")
    room.order("pin", id=ID, carousel="5", force=True)
    room.plan()
    if unpin:
        room.order("unpin", id=ID)
    room.apply_event("schedule", sent=61, cleared=["on_block"])
    assert room.assignment().state == ("planned" if unpin else "pinned")


def test_a_border_wait_without_an_end_holds_for_an_hour(room):
    def in_use(minute):
        room.plan(minute)
        return draw_board(room.dispatcher.snapshot).model_dump()["learnt"]["border_minutes"]["value"]

    assert room.order("set_border", minutes=20).ok
    assert [in_use(59), in_use(60)] == [20, room.airport.passengers.border_minutes]
