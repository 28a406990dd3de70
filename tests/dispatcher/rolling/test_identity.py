import random
from datetime import date

import pytest

from dispatcher.errors import InputError
from dispatcher.rolling import Dispatcher, flights_of
from dispatcher.rolling.store import FlightStore
from tests.support.airports import example_airport
from tests.support.control_room import ControlRoom, at, event

AIRPORT = example_airport()
HOUR = 60
LEG = {"origin_date": date(2025, 12, 18), "origin": "LHR"}


def ids(*events):
    return [flight.id for flight in flights_of(events, AIRPORT)]


def only_flight(*events):
    (flight,) = flights_of(events, AIRPORT)
    return flight


def test_the_landing_heard_of_second_gets_a_suffix():
    evening, morning = event("schedule", "HX772", 13 * HOUR), event("schedule", "HX772", -5 * HOUR)
    flights = flights_of([evening, morning, evening], AIRPORT)
    assert [(each.id, each.scheduled) for each in flights] == [
        ("HX772_2025-12-19", at(13 * HOUR)),
        ("HX772_2025-12-19_2", at(-5 * HOUR)),
    ]


@pytest.mark.parametrize(("apart", "count"), [(6 * HOUR, 1), (6 * HOUR + 1, 2)])
def test_more_than_six_hours_make_two_flights(apart, count):
    assert len(ids(event("schedule", scheduled=0), event("schedule", scheduled=apart, sent=1))) == count


def test_a_flight_retimed_across_midnight_keeps_its_id_and_leaves_the_next_day_its_own():
    before, after = event("schedule", scheduled=15.5 * HOUR), event("schedule", scheduled=17 * HOUR, sent=5)
    assert only_flight(before, after, before).scheduled == at(17 * HOUR)
    assert ids(before, after, event("schedule", scheduled=39.5 * HOUR)) == ["CX1_2025-12-19", "CX1_2025-12-20"]


def test_a_flight_retimed_twice_is_still_one():
    steps = [event("schedule", scheduled=hours * HOUR, sent=hours) for hours in (0, 5, 10)]
    assert only_flight(*steps, *steps).scheduled == at(10 * HOUR)


def test_two_feeds_with_their_own_spelling_tell_of_one_flight():
    flight = only_flight(event("schedule", "QF029", bags=90), event("eta", "qf 29", 65, time=70, stand="N1"))
    assert (flight.id, flight.bags, flight.stand, flight.arrival) == ("QF029_2025-12-19", 90, "N1", at(70))


def test_an_update_without_a_schedule_finds_the_flight_of_another_feed():
    assert only_flight(event("schedule"), event("eta", scheduled=None, time=75, sent=1, **LEG)).arrival == at(75)


@pytest.mark.parametrize(
    ("fields", "fits"),
    [
        ({}, True),
        ({"origin_date": date(2025, 12, 19)}, True),
        ({"origin_date": date(2025, 12, 20)}, False),
        ({"origin": "NRT"}, False),
        ({"origin": "EGLL"}, True),
        ({"flight": "CX2"}, False),
        ({"estimated": at(60 - 24 * HOUR)}, False),
    ],
)
def test_an_update_without_a_schedule_must_fit_the_flight(fields, fits):
    update = event("schedule", scheduled=None, sent=1, stand="N1", **LEG | fields)
    assert (flights_of([event("schedule", origin="LHR"), update], AIRPORT)[0].stand == "N1") is fits


def test_news_without_any_time_waits_for_one():
    untimed = event("schedule", scheduled=None, stand="S3", **LEG)
    assert ids(untimed) == []
    assert only_flight(untimed, event("schedule", sent=1, **LEG)).stand == "S3"


def test_a_leg_first_known_by_its_estimate_takes_its_schedule_however_far_off():
    flight = only_flight(event("eta", scheduled=None, time=9 * HOUR, **LEG), event("schedule", sent=1, **LEG))
    assert (flight.scheduled, flight.arrival) == (at(60), at(9 * HOUR))


def test_an_actual_time_beats_a_newer_estimate_and_a_newer_cancellation():
    flight = only_flight(
        event("on_block", time=62, sent=62), event("eta", time=90, sent=63), event("cancelled", sent=64)
    )
    assert (flight.arrival, flight.status) == (at(62), "expected")


def test_touchdown_moves_the_estimate_by_the_taxi_time_until_a_newer_one_comes():
    touchdown = event("touchdown", time=50, sent=50)
    assert only_flight(touchdown, event("eta", time=80, sent=40)).arrival == at(50 + AIRPORT.handling.taxi_minutes)
    assert only_flight(touchdown, event("eta", time=80, sent=55)).arrival == at(80)
    assert only_flight(touchdown, event("eta", time=45, sent=55)).arrival == at(50 + AIRPORT.handling.taxi_minutes)


def test_a_diverted_flight_that_lands_after_all_is_expected_again():
    assert only_flight(event("diverted", sent=30), event("touchdown", time=200, sent=200)).status == "expected"


def test_a_withdrawn_landing_leaves_a_cancelled_flight_cancelled():
    mistake = event("on_block", time=40, sent=40), event("schedule", sent=41, cleared=["on_block"])
    assert only_flight(event("cancelled", sent=30), *mistake).status == "cancelled"


@pytest.mark.parametrize("yesterday", [[], [event("schedule", scheduled=-15 * HOUR, sent=-20 * HOUR)]])
@pytest.mark.parametrize(("sent", "is_routine"), [(-HOUR, False), (5 * HOUR, True), (-2 * HOUR + 1, True)])
def test_a_later_schedule_is_a_retiming_unless_the_feeds_routine_says_otherwise(yesterday, sent, is_routine):
    events = event("schedule", scheduled=2 * HOUR, sent=-2 * HOUR), event("schedule", scheduled=9 * HOUR, sent=sent)
    assert len(ids(*yesterday, *events)) == len(yesterday) + (2 if yesterday or is_routine else 1)


def test_a_leg_that_was_stored_under_its_icao_number_is_found_again():
    room = ControlRoom()
    room.apply_event("schedule", "CPA300", **LEG)
    header, rows = room.stored()
    restored, _ = Dispatcher.restore(AIRPORT, header, [row.replace('["CX300 2025', '["CPA300 2025') for row in rows])
    restored.apply(event("schedule", "CPA300", scheduled=20 * HOUR, sent=1, **LEG), at(1))
    assert (restored.known_flights, restored.flight("CPA300_2025-12-19").scheduled) == (1, at(20 * HOUR))


def test_each_event_says_what_it_did():
    room = ControlRoom()
    effects = [room.apply_event("eta", time=time, sent=sent) for time, sent in [(70, 5), (70, 5), (65, 4), (72, 5)]]
    assert effects == ["applied", "repeated", "stale", "applied"]


def test_a_new_flight_past_the_limit_is_refused():
    store = FlightStore(AIRPORT, limit=1)
    store.apply_event(event("schedule"), None)
    with pytest.raises(InputError, match="at most 1 flights"):
        store.apply_event(event("schedule", "CX2"), None)


def test_one_number_with_ever_more_legs_is_refused():
    with pytest.raises(InputError, match="CX1: at most 48 flights or legs"):
        ids(*(event("schedule", **LEG | {"origin": f"A{number:02}"}) for number in range(49)))


@pytest.mark.parametrize("seed", range(20))
def test_order_and_repeats_do_not_matter(seed):
    draw, events = random.Random(seed), []
    for sent in range(40):
        kind = draw.choice(["schedule", "eta", "eta", "eta", "touchdown", "on_block", "cancelled", "diverted"])
        fields = {"bags": draw.randrange(300), "stand": draw.choice(["N1", "S2"]), "international": draw.random() < 0.5}
        named = dict(draw.sample(sorted(fields.items()), draw.randrange(3)))
        time = draw.randrange(40, 120) if kind in ("eta", "touchdown", "on_block") else None
        events.append(event(kind, f"CX{draw.randrange(1, 7)}", draw.randrange(0, 180), time, sent, **named))
    shuffled = draw.sample(events * 2, 2 * len(events))
    assert set(flights_of(shuffled, AIRPORT)) == set(flights_of(events, AIRPORT))
