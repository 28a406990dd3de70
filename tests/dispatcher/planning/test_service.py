"""The service objective and deferral in plans, scores, advice and the rolling plan."""

import random
from datetime import timedelta
from itertools import pairwise

import pytest

import hggls
from dispatcher.errors import InputError
from dispatcher.planning import GivenPlan, Snapshot, Tuning, explain, find_alternatives, score, whole_file
from tests.support.airports import example_airport
from tests.support.control_room import ControlRoom, any_solution, at, busy_flights, route

MINUTE = timedelta(minutes=1)
FLIGHTS = busy_flights(20, minutes=70)
HEAVY = {"stand": "C1", "bags": 120, "international": True}


def airport(border=20, **handling):
    usual = example_airport()
    return example_airport(
        handling=usual.handling.model_dump() | {"max_defer_minutes": 10} | handling,
        passengers=usual.passengers.model_dump() | {"border_minutes": border},
    )


def solved(airport, objective="service", weight=None):
    window = whole_file(FLIGHTS, airport, weight, objective)
    return Snapshot(window, hggls.solve(window.problem, hggls.MaxIterations(40), threads=1).solution)


def deferred(plan):
    return [each for each in plan.assignments if each.not_before]


@pytest.fixture(scope="module")
def slow_border():
    return solved(airport())


def room_with_landed_flight(border=20, **handling):
    room = ControlRoom(airport(border, **handling), tuning=Tuning())
    room.land("CX1", 60, **HEAVY)
    room.search(2)
    return room


def test_deferring_takes_the_overload_off_a_slow_border(slow_border):
    before, after = solved(airport(max_defer_minutes=0)), slow_border
    assert not deferred(before.plan)
    assert deferred(after.plan)
    assert after.cost.overloaded_belt_minutes < before.cost.overloaded_belt_minutes / 2
    assert all(each.trips[0].start >= each.not_before for each in deferred(after.plan))
    assert sum(after.cost.further.values()) == pytest.approx(after.evaluation.cost.further)


def test_the_thesis_never_defers_and_takes_longer_to_the_bags():
    thesis, service = (solved(airport(6), objective) for objective in ("thesis", "service"))
    assert (deferred(thesis.plan), thesis.cost.service, thesis.cost.further) == ([], None, {})
    assert service.cost.mean_minutes_to_bags < thesis.cost.mean_minutes_to_bags - 0.3
    assert service.cost.total == pytest.approx(0.02 * service.cost.load + 0.98 * service.cost.wait)


def test_targets_are_counted_and_sought():
    ignored = solved(airport(first_bag_target_minutes=14), "thesis").cost
    sought = solved(airport(first_bag_target_minutes=14)).cost
    unset = solved(airport())
    within = sum(each.first_bag - each.on_block <= 14 * MINUTE for each in unset.plan.assignments)
    assert (unset.cost.flights_with_targets, ignored.flights_with_targets, sought.flights_with_targets) == (0, 20, 20)
    assert sought.flights_within_targets > within


@pytest.mark.parametrize("objective", ["thesis", "service"])
def test_a_deferred_plan_scores_as_it_was_solved(slow_border, objective):
    given = GivenPlan.model_validate_json(slow_border.plan.model_dump_json())
    scored = score(given, FLIGHTS, airport(), objective=objective)
    assert (scored.plan.assignments, scored.cost.total) == (slow_border.plan.assignments, slow_border.cost.total)
    assert scored.cost.service == (slow_border.cost.service if objective == "service" else None)
    with pytest.raises(InputError, match=r"not_before defers it by \d+ min, but max_defer_minutes is 0"):
        score(given, FLIGHTS, airport(max_defer_minutes=0), objective=objective)


@pytest.mark.parametrize(("border", "most"), [(6, 0), (12, 0), (20, 10)])
def test_the_simple_rule_closes_most_of_the_gap_from_chance_to_the_search(border, most):
    best = solved(airport(border, max_defer_minutes=most))
    problem, least = best.window.problem, best.evaluation.cost.rank[1]
    ruled = Snapshot(best.window, best.window.solution())
    chance = hggls.evaluate(problem, any_solution(problem, random.Random(0))).cost.rank[1]
    assert ruled.cost.violations == 0
    assert ruled.evaluation.cost.rank[1] - least < (chance - least) / 3
    assert bool(deferred(ruled.plan)) == bool(most)


def test_alternatives_trade_time_to_bags_for_emptier_belts(slow_border):
    offered = find_alternatives(slow_border, iterations=15).alternatives
    assert len(offered) >= 4
    for quicker, emptier in pairwise(each.cost for each in offered):
        assert quicker.mean_minutes_to_bags < emptier.mean_minutes_to_bags
        assert quicker.overloaded_belt_minutes >= emptier.overloaded_belt_minutes
    current = {each.id: each.not_before for each in slow_border.plan.assignments}
    for each in offered:
        changed = current | {move.id: move.to_not_before for move in each.moves}
        assert changed == {assignment.id: assignment.not_before for assignment in each.assignments}


def test_why_here_finds_no_better_belt_and_gives_each_its_deferral(slow_border):
    flight = min(deferred(slow_border.plan), key=lambda each: each.not_before - each.on_block)
    options = explain(slow_border, flight.id).options
    (current,) = (each for each in options if each.current)
    assert (current.not_before, current.minutes_to_bags_change, current.objective_change) == (flight.not_before, 0, 0)
    assert min(each.objective_change + each.further_change for each in options) == pytest.approx(0)
    assert len({each.not_before for each in options}) > 1
    for each in options:
        assert each.minutes_to_bags - each.minutes_to_bags_change == pytest.approx(current.minutes_to_bags)


def test_settings_of_the_first_release_keep_their_meaning():
    tuning = Tuning.model_validate({"changes": {"halving_minutes": 20}, "peaks": {"heavy_share": 0.3}})
    assert (tuning.changes.full_minutes, tuning.peaks.mode) == (0, "tiered")
    assert Tuning().changes.full_minutes > 0
    assert Tuning().peaks.mode == "none"


def test_a_committed_flights_deferral_is_open_until_its_trip_starts():
    room = room_with_landed_flight()
    told = room.assignment()
    assert told.state == "committed"
    assert told.not_before == told.trips[0].start
    while room.now < told.not_before:
        assert room.dispatcher.task(room.now).has_choices
        assert room.search(1).assignments == [told]
        room.minute += 1
    assert not room.dispatcher.task(room.now).has_choices
    room.restart()
    assert room.search(1).assignments == [told]


@pytest.mark.parametrize(("border", "most"), [(0, 10), (20, 0)])
def test_a_tug_that_need_not_wait_any_longer_is_released_in_the_next_minute(border, most):
    room = room_with_landed_flight()
    told = room.assignment()
    room.minute = (told.not_before - at(0)) // MINUTE - 4
    room.restart(airport(border, max_defer_minutes=most))
    (released,) = room.search(2).assignments
    assert (released.not_before, released.trips[0].start, route(released)) == (room.now + MINUTE,) * 2 + (route(told),)


def test_a_deferral_moves_with_the_eta_and_into_the_commitment():
    room = ControlRoom(airport(), tuning=Tuning())
    room.apply_event("schedule", **HEAVY)
    (planned,) = room.search(2).assignments
    room.apply_event("eta", time=67, sent=1)
    assert room.assignment().not_before == planned.not_before + 7 * MINUTE
    assert room.land("CX1", 64, scheduled=60).not_before == planned.not_before + 4 * MINUTE


def test_a_committed_flight_is_not_deferred_into_a_closure():
    room = room_with_landed_flight(border=0)
    before = room.assignment()
    assert before.not_before is None
    room.order("close", infeed=before.infeed, **{"from": before.trips[0].start + (12 + 3) * MINUTE})
    room.restart(airport(border=25))
    for _ in range(3):
        (after,) = room.search(2).assignments
        assert (route(after), after.not_before) == (route(before), before.trips[0].start + 3 * MINUTE)


@pytest.mark.parametrize("seed", range(2))
def test_through_a_busy_hour_no_time_is_changed_into_the_past_or_after_the_start(seed):
    room, draw, flights = ControlRoom(airport(), tuning=Tuning()), random.Random(seed), busy_flights(12, 25, seed)
    room.expect(flights)
    lands = {each.number: (each.scheduled - at(0)) // MINUTE + draw.randrange(-3, 4) for each in flights}
    before, changes = {}, 0
    for room.minute in range(15, 75):
        for flight in flights:
            if lands[flight.number] == room.minute:
                room.apply_event("on_block", flight.number, (flight.scheduled - at(0)) // MINUTE, room.minute)
        if room.minute % 10 == 0:
            room.plan()
            room.restart(airport(border=draw.choice([5, 15, 25])))
        for each in room.search(2).assignments:
            was = before.get(each.id, each)
            if each.not_before != was.not_before:
                changes += was.state == "committed"
                assert (each.not_before or each.trips[0].start) > room.now
                assert was.state != "committed" or was.trips[0].start > room.now
            before[each.id] = each
    assert changes
