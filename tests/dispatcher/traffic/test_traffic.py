from collections import Counter, defaultdict
from dataclasses import replace
from datetime import UTC, date, datetime, timedelta
from statistics import fmean, pstdev

import pytest

from dispatcher.errors import InputError
from dispatcher.traffic import generate_day, generate_window, invent_events, scale_traffic
from tests.support.replay import DAY, NOON, arrival, terminal

MINUTE = timedelta(minutes=1)


def stories(flights, **options):
    by_number = defaultdict(list)
    for event in invent_events(flights, terminal(), **options):
        by_number[event.flight].append(event)
    return [(flight, by_number[flight.number]) for flight in flights]


def test_a_seed_fixes_the_day():
    assert generate_day(terminal(), DAY, 1) == generate_day(terminal(), DAY, 1) != generate_day(terminal(), DAY, 2)


def test_a_day_is_sized_to_the_airport_or_as_asked():
    assert len(generate_day(terminal(), DAY)) == 210
    assert len({flight.id for flight in generate_day(terminal(), DAY, flights=5000)}) == 5000
    assert generate_day(terminal(), DAY, flights=0) == []


def test_a_day_has_banks_and_a_quiet_night():
    flights = generate_day(terminal(), date(2030, 7, 1), flights=2000)
    local = [flight.scheduled.astimezone(terminal().tz) for flight in flights]
    hours = Counter(moment.hour for moment in local)
    assert {moment.date() for moment in local} == {date(2030, 7, 1)}
    assert hours[6] > 10 * hours[3] < hours[18]
    assert all(terminal().knows_stand(flight.stand) for flight in flights)


def test_a_window_has_its_flights_within_three_hours():
    flights = generate_window(terminal(), 90, seed=3)
    assert len(flights) == 90
    assert {flight.status for flight in flights} == {"expected"}
    assert 150 * MINUTE < flights[-1].on_block - flights[0].on_block < 180 * MINUTE


@pytest.mark.parametrize("seed", range(3))
def test_each_story_runs_from_schedule_to_its_end_and_tells_actual_times_when_they_happen(seed):
    flights = generate_day(terminal(), DAY, seed, flights=400)
    sent = [event.sent_at for event in invent_events(flights, terminal(), seed)]
    assert sent == sorted(sent)
    for flight, events in stories(flights, seed=seed):
        kinds = [event.type for event in events]
        if flight.status == "cancelled":
            assert kinds == ["schedule", "cancelled"]
            continue
        assert kinds == ["schedule", *["eta"] * (len(kinds) - 3), "touchdown", "on_block"]
        assert events[-1].sent_at == events[-1].time == flight.on_block
        assert all(event.on_block is None for event in events[:-1])
        assert all(event.bags == flight.bags for event in events)


def test_estimates_close_in_on_the_truth():
    errors = defaultdict(list)
    for flight, events in stories(generate_day(terminal(), DAY, flights=400)):
        for event in events:
            if event.type == "eta":
                errors[(event.time - event.sent_at) // MINUTE].append((event.time - flight.on_block) / MINUTE)
    assert pstdev(errors[180]) > 1.5 * pstdev(errors[60]) > 2.5 * pstdev(errors[18]) > 2.5
    assert abs(fmean(errors[60])) < 1


def test_a_long_delay_is_admitted_in_steps_before_the_flight_is_overdue():
    (flight,) = generate_window(terminal(), 1)
    late = replace(flight, on_block=flight.scheduled + timedelta(hours=28))
    ((_, events),) = stories([late])
    estimate = late.scheduled
    for event in events[1:-2]:
        assert event.sent_at < estimate
        estimate = event.time
    assert events[1].time < late.on_block - timedelta(hours=4)


def test_a_flight_without_an_actual_time_lands_as_scheduled():
    (flight,) = generate_window(terminal(), 1)
    ((_, events),) = stories([replace(flight, on_block=None, bags=None)], bag_error=0.1)
    assert (events[-1].on_block, events[-1].bags) == (flight.scheduled, None)


def test_announced_bag_counts_are_off_by_the_given_share():
    told = stories(generate_window(terminal(), 300), bag_error=0.1)
    assert 0.08 < pstdev(events[-1].bags / flight.bags for flight, events in told) < 0.12


def test_a_flight_whose_events_would_break_a_limit_is_refused_by_name():
    early = datetime(2000, 1, 1, 1, tzinfo=UTC)
    with pytest.raises(InputError, match="XA1 lies too near a limit"):
        invent_events([arrival("XA1", scheduled=early, on_block=early)], terminal())


def test_the_haneda_feed_is_late_scattered_and_now_and_then_far_off():
    errors = defaultdict(list)
    for flight, events in stories(generate_day(terminal(), DAY, flights=2500), etas="haneda"):
        for event in (event for event in events if event.type == "eta"):
            errors[(event.time - event.sent_at) // MINUTE].append((flight.on_block - event.time) / MINUTE)
    last_hour = errors[60] + errors[30] + errors[18]
    assert fmean(last_hour) == pytest.approx(7, abs=0.5)
    assert [pstdev(errors[lead]) for lead in (18, 60, 180)] == pytest.approx([6, 9, 13], abs=0.7)
    assert 0.005 < fmean(abs(error) >= 30 for error in last_hour) < 0.017


def test_bag_times_are_told_as_they_happen_and_change_no_other_event():
    own = arrival("XA1", first_bag=NOON + 20 * MINUTE, last_bag=NOON + 41 * MINUTE)
    flights = [own, arrival("XA2"), arrival("XA3", bags=0), arrival("XA4", status="cancelled")]
    told = [
        [(event.type, (event.sent_at - NOON) / MINUTE) for event in events if event.first_bag or event.last_bag]
        for _, events in stories(flights, bag_times=True)
    ]
    assert told[0] == [("first_bag", 20), ("last_bag", 41)]
    assert told[1] == [("first_bag", pytest.approx(12, abs=3)), ("last_bag", pytest.approx(23, abs=5))]
    assert told[2:] == [[], []]
    others = [event for event in invent_events(flights, terminal(), bag_times=True) if "bag" not in event.type]
    assert others == invent_events(flights, terminal())


def test_more_traffic_adds_copies_under_new_numbers_and_keeps_those_of_less():
    flights = [*generate_window(terminal(), 39), arrival("XA10000")]
    less, more, most = (scale_traffic(flights, factor, terminal().tz) for factor in (0.5, 1.5, 2.5))
    assert [len({flight.number for flight in each}) for each in (less, more, most)] == [20, 60, 100]
    assert set(less) < set(flights) < set(more) < set(most)
    for copy in more[40:]:
        assert any(
            (copy.number[:2], copy.stand, copy.bags) == (flight.number[:2], flight.stand, flight.bags)
            and abs(copy.on_block - flight.on_block) <= 30 * MINUTE
            for flight in flights
        )


@pytest.mark.parametrize("number", ["XA1", "CPA1", "N123AB"])
def test_a_day_that_is_scaled_twice_has_no_number_twice(number):
    once = scale_traffic([arrival(number)], 2, terminal().tz)
    assert len({flight.number for flight in scale_traffic(once, 2, terminal().tz)}) == 4
