"""What each `on_…` method of the life cycle writes into a flight's record. `T` is minute 0 of the control room."""

from dataclasses import replace

import pytest

from dispatcher.minutes import to_minute
from dispatcher.planning.plan import Route
from dispatcher.planning.window_flight import Late, Pin, Placement, Publication
from dispatcher.rolling import Timing
from dispatcher.rolling.lifecycle import COMMITTED, DROPPED, FINISHED, PLANNED
from dispatcher.rolling.state import Header
from dispatcher.rolling.tracker import FlightTracker
from tests.support.airports import example_airport
from tests.support.control_room import START, ControlRoom, event

T = to_minute(START)
DAY = 24 * 60


def shown(carousel="2", infeed="D2", starts=(70, 90), landed=True):
    """A plan's word on a flight that is due at minute 60 and done at minute 100."""
    return Publication(Placement(carousel, infeed, tuple(T + each for each in starts)), T + 60, landed, 35, 40, "rule")


class Flights:
    """Life cycles without a planner, so that a test can set their history."""

    def __init__(self):
        self.header = Header(weight=0.2)
        self.tracker = FlightTracker(example_airport(), Timing(), [], self.header)

    def tell(self, kind, time=None, sent=60, number="CX1", **fields):
        self.tracker.apply_event(event(kind, number, 60, time, sent, **fields), T + sent)
        return self.tracker.lifecycle(f"{number}_2025-12-19")

    def make(self, number="CX1", landed=True, bags=100, **history):
        flight = self.tell("on_block" if landed else "schedule", 60 if landed else None, number=number, bags=bags)
        self.tracker.store.update(flight.record, **history)
        return flight


@pytest.fixture
def flights():
    return Flights()


@pytest.mark.parametrize(
    ("flight", "infeed", "since", "after"),
    [
        ({}, "D2", 91, shown()),
        ({}, "D2", 90, shown(starts=[70])),
        ({}, "D2", 70, shown(starts=[])),
        ({}, "R1", 70, shown()),
        ({"finished_at": T + 110}, "D2", 70, shown()),
        ({"landed": False}, "D2", 70, shown(landed=False)),
        ({"bags": 0}, "D2", 70, shown(landed=False)),
    ],
)
def test_an_undone_queue_takes_back_the_later_trips_at_that_infeed(flights, flight, infeed, since, after):
    flight = flights.make(published=shown(), **flight)
    flight.on_queue_undone(infeed, T + since)
    assert flight.record.published == after


@pytest.mark.parametrize(
    ("published", "earliest", "now", "after"),
    [
        (shown(), None, 69, T + 69),
        (shown(), T + 75, 69, T + 75),
        (shown(), None, 70, None),
        (shown(infeed="R1"), None, 69, None),
        (shown(landed=False), None, 69, None),
        (None, None, 69, None),
    ],
)
def test_a_freed_infeed_starts_only_its_own_queue_and_not_in_the_past(flights, published, earliest, now, after):
    flight = flights.make(published=published, earliest_start=earliest)
    flight.on_infeed_freed("D2", T + now)
    assert flight.record.earliest_start == after


@pytest.mark.parametrize(
    ("history", "now", "until"),
    [
        ({"published": shown()}, 80, 125),
        ({"published": shown()}, 130, 145),
        ({"published": shown(), "finished_at": T + 80, "dismissed": True}, 85, 100),
        ({}, 80, 95),
        ({"landed": False, "dismissed": True, "dropped": True}, 80, 95),
    ],
)
def test_keep_adds_a_quarter_of_an_hour_to_what_the_flight_had_left(flights, history, now, until):
    flight = flights.make(**history)
    flight.on_keep(None, T + now)
    record = flight.record
    assert (record.kept_until, record.finished_at, record.dismissed, record.dropped) == (T + until, None, False, False)


def test_a_kept_flight_that_never_landed_is_dropped_when_its_time_is_up(flights):
    flight = flights.make(landed=False)
    flight.on_keep(T + 300, T + 200)
    assert [flight.state(T + minute) for minute in (299, 300)] == [PLANNED, DROPPED]
    assert [flight.in_window(T + minute).kept_until for minute in (299, 300)] == [T + 300, None]


@pytest.mark.parametrize(
    ("history", "finished_at", "dropped"),
    [({}, T + 80, False), ({"finished_at": T + 75}, T + 75, False), ({"landed": False}, None, True)],
)
def test_finish_ends_a_keep_and_drops_a_flight_that_never_landed(flights, history, finished_at, dropped):
    flight = flights.make(kept_until=T + 200, **history)
    flight.on_finish(T + 80)
    record = flight.record
    assert (record.finished_at, record.dropped, record.dismissed) == (finished_at, dropped, True)
    assert record.kept_until is None


def hand_over(flights, giver, taker):
    giver, taker = flights.make("CX1", **giver), flights.make("CX2", **taker)
    taker.on_hand_over(giver)
    return giver.record, taker.record


ON_2, ON_3 = {"published": shown("2")}, {"published": shown("3", "R1")}
AIRBORNE = {"landed": False}


@pytest.mark.parametrize(
    ("giver", "taker", "carousel", "moved_from"),
    [
        (ON_2 | AIRBORNE, AIRBORNE, "2", None),
        (ON_2 | AIRBORNE, ON_3 | AIRBORNE, "3", None),
        (ON_2 | AIRBORNE, ON_3, "3", None),
        (ON_2, ON_3 | AIRBORNE, "2", None),
        (ON_2, ON_3, "3", Route(carousel="2", infeed="D2")),
        (ON_2, ON_2, "2", None),
        (ON_2 | {"finished_at": T + 110}, ON_3, "3", None),
        ({}, ON_3 | AIRBORNE, "3", None),
    ],
)
def test_of_two_listings_the_committed_carousel_stays_and_a_second_one_is_announced(
    flights, giver, taker, carousel, moved_from
):
    given, own = hand_over(flights, giver, taker)
    assert (own.published.placement.carousel, own.moved_from) == (carousel, moved_from)
    assert (given.published, given.committed, given.finished_at) == (None, False, None)


@pytest.mark.parametrize(
    ("giver", "taker", "pins"),
    [
        (AIRBORNE | {"pin": Pin("2")}, AIRBORNE, (Pin("2"), None)),
        (AIRBORNE | {"pin": Pin("2")}, AIRBORNE | {"pin": Pin("3")}, (Pin("3"), None)),
        (ON_2 | AIRBORNE | {"pin": Pin("2")}, AIRBORNE | {"pin": Pin("3")}, (Pin("3"), None)),
        (AIRBORNE | {"pin": Pin("2")}, ON_3, (None, None)),
        (ON_2 | {"former_pin": Pin("2")}, AIRBORNE | {"pin": Pin("3")}, (None, Pin("3"))),
    ],
)
def test_a_pin_goes_to_the_other_listing_unless_that_has_its_own_or_is_committed(flights, giver, taker, pins):
    given, own = hand_over(flights, giver, taker)
    assert (own.pin, own.former_pin) == pins
    assert (given.pin, given.former_pin) == (Pin("2"), None)


@pytest.mark.parametrize(
    ("history", "now", "after"),
    [
        ({"finished_at": T + 161}, 60, COMMITTED),
        ({"finished_at": T + 161}, 109, COMMITTED),
        ({"finished_at": T + 161}, 59, FINISHED),
        ({"finished_at": T + 161}, 110, FINISHED),
        ({"finished_at": T + 160}, 80, FINISHED),
        ({"finished_at": T + 161, "dismissed": True}, 80, FINISHED),
    ],
)
def test_a_clock_set_back_into_its_handling_brings_back_a_flight_that_the_jump_finished(flights, history, now, after):
    flight = flights.make(published=shown(), **history)
    flight.on_clock_set_back(T + now)
    assert (flight.state(T + now), flight.record.finished_at is None) == (after, after is COMMITTED)


@pytest.mark.parametrize(("held_until", "after"), [(T + DAY, T + 90), (T + 85, T + 85), (None, None)])
def test_a_clock_set_back_shortens_a_hold_and_never_lengthens_one(flights, held_until, after):
    flight = flights.make(held_until=held_until)
    flight.on_clock_set_back(T + 80)
    assert flight.record.held_until == after


@pytest.mark.parametrize(
    ("history", "last_near"),
    [
        ({"published": replace(shown(), carousel_minutes=200)}, 500),
        ({"waiting": True}, 60 + 2 * DAY),
        ({"kept_until": T + 900}, 60 + 2 * DAY),
    ],
)
def test_a_landed_flight_is_planned_with_the_others_while_it_may_be_on_its_carousel(flights, history, last_near):
    flight = flights.make(**history)
    assert [flight.is_distant(T + minute) for minute in (last_near, last_near + 1)] == [False, True]
    assert [flight.is_distant(T + minute) for minute in (-360, -361)] == [False, True]


def test_a_flight_that_has_not_landed_is_never_too_old_to_be_planned_with_the_others(flights):
    assert not flights.make(landed=False).is_distant(T + 3 * DAY)


def test_a_flight_is_planned_apart_four_hours_after_its_last_bag(flights):
    flight = flights.tell("last_bag", 90, sent=90)
    assert [flight.is_distant(T + minute) for minute in (330, 331)] == [False, True]


LATE = Late("first_bag", T + 71, T + 145)
FORECAST = T + 71, T + 80


@pytest.mark.parametrize(
    ("news", "late", "predicted", "held_until"),
    [
        ({"kind": "schedule", "origin": "SIN"}, LATE, FORECAST, 70),
        ({"kind": "schedule", "bags": 200}, None, FORECAST, 70),
        ({"kind": "on_block", "time": 65}, None, None, 90),
    ],
)
def test_a_correction_after_the_landing_clears_only_what_rested_on_it(flights, news, late, predicted, held_until):
    flights.make(published=shown(), late=LATE, predicted=FORECAST)
    record = flights.tell(sent=80, **news).record
    assert (record.late, record.predicted, record.held_until) == (late, predicted, T + held_until)


def test_a_finished_flight_comes_back_and_is_held_only_if_more_is_to_come(flights):
    record = flights.make(published=shown(), finished_at=T + 80, dismissed=True).record
    flights.tell("on_block", 59, sent=85)
    assert (record.finished_at, record.dismissed, record.held_until) == (T + 80, True, T + 70)
    flights.tell("schedule", sent=86, bags=400)
    assert (record.finished_at, record.dismissed, record.held_until) == (None, False, T + 96)


def test_a_landed_flight_that_is_reinstated_is_held_as_if_just_heard_of(flights):
    flights.make(bags=0)
    assert flights.tell("schedule", sent=200, bags=100).record.held_until == T + 210


@pytest.mark.parametrize("news", [{"kind": "on_block", "time": 90}, {"kind": "eta", "time": 95}])
def test_news_undoes_the_finish_of_a_flight_that_had_not_landed(flights, news):
    flights.make(landed=False, published=shown(landed=False)).on_finish(T + 80)
    record = flights.tell(sent=90, **news).record
    assert (record.dismissed, record.dropped, record.revived_at) == (False, False, T + 90)


def test_a_withdrawn_landing_gives_the_pin_back_and_forgets_the_handling(flights):
    flights.make(landed=False, published=shown(landed=False), pin=Pin("3"))
    record = flights.tell("on_block", 60, sent=61).record
    assert (record.committed, record.pin, record.former_pin) == (True, None, Pin("3"))
    flights.tracker.store.update(record, moved_from=Route(carousel="1", infeed="R1"), late=LATE, waiting=True)
    flights.tell("schedule", sent=200, cleared=["on_block"])
    assert (record.committed, record.pin, record.former_pin, record.moved_from) == (False, Pin("3"), None, None)
    assert (record.late, record.waiting, record.held_until, record.revived_at) == (None, False, None, T + 200)


def test_the_feeds_habits_count_each_bag_time_when_it_is_heard_withdrawn_or_never_comes(flights):
    heard, id_ = flights.header.habits.heard, "CX1_2025-12-19"
    flights.tell("first_bag", 71, sent=71)
    flights.tell("schedule", sent=72, bags=50)
    assert heard == {"first_bag": {id_: True}}
    flights.tell("schedule", sent=73, cleared=["first_bag"])
    assert heard == {"first_bag": {}}
    flights.tell("on_block", 60, sent=74)
    flight = flights.tell("last_bag", 90, sent=90)
    flights.tracker.store.update(flight.record, published=shown())
    flight.on_left_out(T + 100)
    assert heard == {"first_bag": {id_: False}, "last_bag": {id_: True}}
    flights.tell("schedule", sent=101, origin="SIN")
    assert heard == {"first_bag": {id_: False}, "last_bag": {id_: True}}


def test_the_days_lateness_moves_an_eta_until_the_flight_has_touched_down(flights):
    flights.tracker._around.late_minutes = 7
    flight = flights.tell("schedule", sent=58)
    assert flight.in_window(T + 58).on_block == T + 60
    flights.tell("eta", 70, sent=59)
    assert flight.in_window(T + 59).on_block == T + 77
    flights.tell("touchdown", 60)
    assert flight.in_window(T + 60).on_block == flight.due


@pytest.mark.parametrize(("now", "fed_trips", "earliest_start"), [(65, None, None), (75, 1, T + 80)])
def test_a_flight_that_loses_its_carousel_waits_with_the_bags_that_have_not_come(
    flights, now, fed_trips, earliest_start
):
    flight = flights.make(published=shown(starts=[70]), pin_is_new=True, late=Late("last_bag", T + 99, T + 145))
    flight.on_unassigned(T + now)
    record = flight.record
    assert (record.published, record.waiting, record.pin_is_new, record.late) == (shown(starts=[]), True, False, None)
    assert (record.fed and len(record.fed.trips), record.earliest_start) == (fed_trips, earliest_start)


def test_a_flight_whose_bags_have_all_come_does_not_wait_for_another_carousel(flights):
    flight = flights.make(published=shown(starts=[70]))
    flight.on_unassigned(T + 95)
    assert (flight.record.published, flight.record.waiting) == (shown(starts=[70]), False)


def test_an_unassigned_flight_that_is_not_committed_loses_its_route_and_does_not_wait(flights):
    flight = flights.make(landed=False, published=shown(landed=False))
    flight.on_unassigned(T + 50)
    assert (flight.record.published, flight.record.waiting) == (None, False)


def record_in(room):
    return room.dispatcher._tracker.store.records["CX1_2025-12-19"]


def test_the_prediction_is_that_of_the_first_plan_on_the_stand_and_a_redirection_holds_the_tug_back():
    room = ControlRoom()
    room.apply_event("schedule", bags=100)
    room.plan()
    record = record_in(room)
    assert record.predicted is None
    first = room.land()
    predicted = to_minute(first.first_bag), to_minute(first.last_bag)
    assert (record.predicted, record.held_back_until) == (predicted, None)
    room.minute = 62
    room.order("close", infeed=first.infeed)
    room.plan()
    room.plan(63)
    assert (record.predicted, record.held_back_until) == (predicted, T + 62)


@pytest.mark.parametrize("bag", ["first_bag", "last_bag"])
def test_a_bag_time_that_was_heard_before_the_first_plan_is_no_prediction(bag):
    room = ControlRoom()
    room.minute = 80
    room.apply_event(bag, time=80)
    assert room.assignment().state == "committed"
    assert record_in(room).predicted is None
