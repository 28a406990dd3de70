from dataclasses import replace
from datetime import timedelta
from functools import cache
from random import Random

import pytest

from dispatcher.airport.groups import Durations
from dispatcher.learning.fitting import fit
from dispatcher.learning.history import history_of
from dispatcher.simulation import Route
from tests.support.bag_times import TERMINAL, handled, with_handling

SLOW = with_handling(TERMINAL, unload_minutes=15, bags_per_minute=8)
GROUPS = (
    Durations(sizes=["wide"], extra_unload_minutes=4),
    Durations(airlines=["XA"], feeding_factor=0.7),
    Durations(zones=["C"], extra_unload_minutes=-3),
)
GROUPED = TERMINAL.model_copy(update={"durations": GROUPS})


def day_of(hall, **options):
    return [flight for flight, _ in handled(hall, **options)]


@cache
def slow_day():
    return day_of(SLOW)


def learn(flights, airport=TERMINAL):
    return fit(history_of(flights, airport), airport)


def test_recovers_the_durations_and_changes_nothing_else():
    result = learn(slow_day())
    assert result.airport.model_dump() == SLOW.model_dump()
    assert result.first_bag.after < 2 < 8 < result.first_bag.before
    assert result.last_bag.after < 2.5 < 12 < result.last_bag.before


@pytest.mark.parametrize("hall", [TERMINAL, GROUPED])
def test_keeps_a_file_that_is_right(hall):
    assert learn(day_of(hall, seed=1), hall).airport.model_dump() == hall.model_dump()


def test_finds_the_groups_that_differ_and_no_others():
    learnt = learn(day_of(GROUPED)).airport
    assert (set(learnt.durations), learnt.handling) == (set(GROUPS), TERMINAL.handling)


def test_corrects_a_group_of_the_file_in_place():
    assert learn(day_of(TERMINAL), GROUPED).airport.durations == tuple(
        Durations(**each.group.model_dump()) for each in GROUPS
    )


def test_finds_the_size_of_a_trip():
    assert learn(day_of(with_handling(TERMINAL, bags_per_trip=80))).airport.handling.bags_per_trip == 80


def test_shrugs_off_outliers():
    random = Random(0)

    def spoilt(flight):
        error = timedelta(minutes=random.choice([-1440, -30, 45, 60, 200, 1440]))
        name = random.choice(["first_bag", "last_bag", "on_block"])
        return replace(flight, **{name: getattr(flight, name) + error}) if random.random() < 0.15 else flight

    assert learn(map(spoilt, slow_day())).airport.model_dump() == SLOW.model_dump()


def test_works_without_bag_counts_or_carousels():
    result = learn(replace(each, bags=None, passengers=None, recorded_carousel=None) for each in slow_day())
    assert result.airport.handling.unload_minutes in (15, 16)
    assert result.last_bag.after < result.last_bag.before / 2
    assert result.airport.bag_estimates == TERMINAL.bag_estimates


@pytest.mark.parametrize("missing", ["first_bag", "last_bag"])
def test_one_kind_of_bag_time_tells_nothing_of_the_rate(missing):
    hall = with_handling(TERMINAL, unload_minutes=12)
    learnt = learn(replace(each, **{missing: None}) for each in day_of(hall)).airport
    assert learnt.handling == hall.handling


def test_recorded_infeeds_and_deferrals_are_not_taken_for_slow_unloading():
    remote = [each for each in TERMINAL.infeeds if each.kind == "remote"][:3]

    def crowded(arrival, hall):
        infeed = Random(arrival.flight.id).choice(remote)
        return Route(infeed.id, next(iter(infeed.transfer_minutes)))

    queued = [replace(flight, recorded_infeed=route.infeed) for flight, route in handled(TERMINAL, policy=crowded)]
    deferred = [replace(flight, recorded_not_before=flight.first_bag) for flight in slow_day()]
    for flights in (queued, deferred):
        untold = [replace(each, recorded_infeed=None, recorded_not_before=None) for each in flights]
        assert learn(flights).airport.handling.unload_minutes == TERMINAL.handling.unload_minutes
        assert learn(untold).airport.handling.unload_minutes > TERMINAL.handling.unload_minutes + 2


@pytest.mark.parametrize("count", [0, 1, 19])
def test_too_few_flights_change_nothing(count):
    assert learn(slow_day()[:count]).airport is TERMINAL
