import itertools
from dataclasses import replace
from datetime import timedelta
from functools import cache
from random import Random

import pytest

from dispatcher.flights import Flight
from dispatcher.learning import Drift, DriftState
from dispatcher.minutes import from_minute, to_minute
from dispatcher.simulation import Route
from tests.support.bag_times import HUB, handled, with_handling

UNLOAD, RATE, BORDER = HUB.handling.unload_minutes, HUB.handling.bags_per_minute, HUB.passengers.border_minutes
SLOW = with_handling(HUB, unload_minutes=15, bags_per_minute=8)
NOON = 31_000_000
ZONE, INFEED = HUB.zones[0], HUB.infeeds[0]
CAROUSEL = next(iter(INFEED.transfer_minutes))
FIRST_BAG = UNLOAD + HUB.handling.hitch_minutes + ZONE.drive_minutes[INFEED.id] + INFEED.transfer_minutes[CAROUSEL]


@cache
def afternoon(slow):
    return handled(SLOW if slow else HUB)[150:290]


def follow(drift, flights, step=5):
    """Tells each time as it happens. Returns the values in use, by the minutes since the first on-block."""
    start, history = to_minute(flights[0][0].on_block), {}
    for now in range(start, to_minute(flights[-1][0].on_block), step):
        moment = from_minute(now)
        for flight, route in flights:
            if flight.on_block <= moment < flight.last_bag + timedelta(minutes=step):
                times = {name: None for name in ("first_bag", "last_bag") if getattr(flight, name) > moment}
                drift.observe(replace(flight, **times), infeed=route.infeed, carousel=route.carousel)
        drift.update(now)
        history[now - start] = values(drift)
    return history


def values(drift):
    return drift.airport.handling.unload_minutes, drift.airport.handling.bags_per_minute


def land(drift, number, first_bag, feeding=9.7, **known):
    """A flight of 100 bags, 40 minutes after the one before. Returns a time at which it is done."""
    on_block = NOON + 40 * number
    first = None if first_bag is None else from_minute(on_block + first_bag)
    last = first and first + timedelta(minutes=feeding)
    moment, stand = from_minute(on_block), HUB.stand_names[0]
    flight = Flight(f"F{number}", "XX1", moment, on_block=moment, stand=stand, bags=100, first_bag=first, last_bag=last)
    known = {name: on_block + value for name, value in known.items()}
    drift.observe(flight, infeed=INFEED.id, carousel=CAROUSEL, **known)
    return on_block + 100


def test_settles_on_a_slow_hall_within_about_an_hour_and_stays():
    history = follow(Drift(HUB, DriftState()), afternoon(slow=True))
    late = {value for minute, value in history.items() if minute >= 75}
    assert late <= {(14, 8), (15, 8), (16, 8)}
    assert len(set(history.values())) <= 4


def test_keeps_a_file_that_is_right():
    assert set(follow(Drift(HUB, DriftState()), afternoon(slow=False)).values()) == {(UNLOAD, RATE)}


def test_long_queues_are_not_taken_for_slow_handling():
    remote = [each for each in HUB.infeeds if each.kind == "remote"][:4]

    def crowded(arrival, hall):
        random = Random(arrival.flight.id)
        infeed = random.choice(remote)
        return Route(infeed.id, random.choice(list(infeed.transfer_minutes)))

    flights = handled(HUB, policy=crowded)[60:150]
    assert sum(each.first_bag - each.on_block > timedelta(minutes=30) for each, _ in flights) > len(flights) / 3
    assert set(follow(Drift(HUB, DriftState()), flights, step=10).values()) == {(UNLOAD, RATE)}


def test_deferrals_are_not_taken_for_slow_unloading():
    told, untold = Drift(HUB, DriftState()), Drift(HUB, DriftState())
    for number in range(12):
        now = land(told, number, FIRST_BAG + 8, not_before=FIRST_BAG + 8 - INFEED.transfer_minutes[CAROUSEL])
        land(untold, number, FIRST_BAG + 8)
    told.update(now), untold.update(now)
    assert (values(told), values(untold)) == ((UNLOAD, RATE), (UNLOAD + 8, RATE))


def test_wrong_times_move_nothing():
    drift = Drift(HUB, DriftState())
    for number, error in enumerate([0, 90, 0, -60, 0, 25, 0, 0, 700, 0, 0, 20]):
        assert not drift.update(land(drift, number, FIRST_BAG + error, feeding=-5 if error == 25 else 9.7))


@pytest.mark.parametrize("corrected", [FIRST_BAG, None])
def test_times_that_are_corrected_or_withdrawn_stop_counting(corrected):
    drift = Drift(HUB, DriftState())
    now = max(land(drift, number, FIRST_BAG + 6, feeding=14) for number in range(12))
    assert drift.update(now) and values(drift) == (UNLOAD + 6, 7)
    for number in range(12):
        land(drift, number, corrected)
    assert drift.update(now + 1) and values(drift) == (UNLOAD, RATE)


def test_values_are_bounded_and_go_stale():
    drift = Drift(HUB, DriftState())
    now = max(land(drift, number, FIRST_BAG + 28, feeding=24) for number in range(12))
    drift.update(now)
    assert values(drift) == (UNLOAD + 20, RATE // 2)
    drift.update(now + 12 * 60)
    assert values(drift) == (UNLOAD, RATE)


@pytest.mark.parametrize("bias", [0, 7])
def test_follows_lateness_against_noisy_etas_without_flicker(bias):
    drift, random, history = Drift(HUB, DriftState()), Random(1), []
    for number in range(200):
        now = NOON + 2 * number
        moment = from_minute(now)
        drift.observe(Flight(f"F{number}", "XX1", moment, on_block=moment), eta=now - random.gauss(bias, 6))
        drift.update(now)
        history.append(drift.late_minutes)
    assert abs(sum(history[40:]) / 160 - bias) < 1.5
    assert sum(one != other for one, other in itertools.pairwise(history)) <= 3


def test_the_border_follows_the_newest_reading_and_goes_stale():
    drift = Drift(HUB, DriftState())

    def border(now):
        drift.update(now)
        return drift.airport.passengers.border_minutes, drift.report().border_source

    assert drift.hear_border(22, NOON, NOON) == "applied"
    assert drift.hear_border(22, NOON, NOON) == "repeated"
    assert drift.hear_border(9, NOON - 5, NOON) == "stale"
    assert border(NOON) == (22, "feed")
    drift.hear_border(24, NOON + 5, NOON + 5)
    assert border(NOON + 5) == (22, "feed")
    drift.set_border(40, NOON + 20)
    drift.hear_border(12, NOON + 10, NOON + 10)
    assert border(NOON + 19) == (40, "person")
    assert border(NOON + 20) == (12, "feed")
    drift.set_border(14, NOON + 30)
    assert (border(NOON + 29), border(NOON + 30)) == ((14, "person"), (12, "feed"))
    assert border(NOON + 70) == (BORDER, "file")


def test_a_reading_from_the_future_does_not_shut_out_the_next():
    drift = Drift(HUB, DriftState())
    drift.hear_border(50, NOON + 600, NOON)
    assert drift.hear_border(12, NOON, NOON) == "applied"


def test_switched_off_it_measures_the_error_and_heeds_only_a_person():
    drift = Drift(HUB, DriftState(extra_unload_minutes=5, bags_per_minute=7), enabled=False)
    now = max(land(drift, number, FIRST_BAG + 6) for number in range(12))
    drift.hear_border(30, now, now)
    drift.update(now)
    assert drift.airport == HUB
    drift.set_border(18, now + 10)
    assert drift.update(now) and drift.airport.passengers.border_minutes == 18

    moment = from_minute(now)
    flight = Flight("F", "XX1", moment, on_block=moment, first_bag=from_minute(now + 20))
    drift.observe(flight, infeed=INFEED.id, carousel=CAROUSEL, predicted=(now + 17, now + 30))
    drift.update(now + 21)
    assert (drift.report().first_bag_error_minutes, drift.report().last_bag_error_minutes) == (3, None)
