import random
from dataclasses import replace
from datetime import UTC, datetime

import pytest

import hggls
from dispatcher.planning import PeakTerm, Robustness, Snapshot, whole_file
from tests.support.airports import example_airport
from tests.support.control_room import PLAIN, ControlRoom, any_solution, busy_flights

FLIGHTS = busy_flights()


def by_rule(airport, flights=FLIGHTS):
    window = whole_file(flights, airport)
    return Snapshot(window, window.solution())


def tuned(**terms):
    return ControlRoom(tuning=PLAIN.model_copy(update=terms))


def test_a_hard_rule_is_kept_and_a_flight_left_without_a_belt_does_not_stop_the_others():
    rules = [
        {"name": "Customs", "international": True, "carousels": ["6", "7"]},
        {"name": "Far stands", "zones": ["P"], "carousels": ["1"]},
    ]
    plan = by_rule(example_airport(rules=rules)).plan
    abroad = {flight.id for flight in FLIGHTS if flight.international}
    stranded = {flight.id for flight in FLIGHTS if flight.international and flight.stand.startswith("P")}
    assert {each.id for each in plan.unassigned} == stranded != set()
    assert all("Customs" in each.reason and "Far stands" in each.reason for each in plan.unassigned)
    assert len(plan.assignments) == len(FLIGHTS) - len(stranded)
    assert {each.carousel for each in plan.assignments if each.id in abroad} == {"6", "7"}


def test_further_terms_stand_beside_the_total():
    plain = by_rule(example_airport())
    passengers = plain.window.arrays.airport.passengers.model_dump() | {"walk_cost": 0.001}
    airport = example_airport(passengers=passengers, rules=[{"name": "Near", "carousels": ["1"], "cost": 2}])
    costed = Snapshot(whole_file(FLIGHTS, airport), plain.solution)
    assert (plain.cost.further, costed.cost.total) == ({}, plain.cost.total)
    assert costed.cost.further["preferences"] == 2 * sum(each.carousel != "1" for each in plain.plan.assignments)
    assert costed.cost.further["walking"] > 0
    assert sum(costed.cost.further.values()) == pytest.approx(costed.evaluation.cost.further)


@pytest.mark.parametrize("seed", range(3))
def test_the_simple_rule_is_free_of_violations_and_far_better_than_chance(seed):
    snapshot = by_rule(example_airport(), busy_flights(50, seed=seed))
    problem = snapshot.window.problem
    assert snapshot.cost.violations == 0
    assert snapshot.cost.total < 0.6 * hggls.evaluate(problem, any_solution(problem, random.Random(seed))).cost.total


def test_a_change_costs_more_as_the_flight_nears_and_staying_costs_nothing():
    room = tuned()
    room.apply_event("schedule", scheduled=170)
    room.search(0)
    problems = [room.dispatcher.task(room.now).problem for room.minute in (0, 100, 165)]
    costs = [problem.carousel_cost[0] for problem in problems]
    assert 0 < costs[0].max() < costs[1].max() < costs[2].max()
    assert {cost[int(room.plan().assignments[0].carousel) - 1] for cost in costs} == {0}


def conflict_of_two(robustness, gap, ahead, kind="eta"):
    room = tuned(robustness=robustness)
    taxi = room.airport.handling.taxi_minutes if kind == "touchdown" else 0
    for number, minute in (("CX1", ahead), ("CX2", ahead + gap)):
        room.apply_event(kind, number, time=minute - taxi, bags=100)
    return room.dispatcher.task(room.now).problem.conflict_columns[2].sum()


def test_spread_charges_less_as_the_gap_grows_and_the_times_firm_up():
    spread = Robustness(mode="spread", infeed=1, spread_far=12, spread_near=3, spread_taxiing=1.5)
    assert conflict_of_two(spread, 5, 120) > conflict_of_two(spread, 15, 120) > conflict_of_two(spread, 60, 120) == 0
    assert (
        conflict_of_two(spread, 15, 120) > conflict_of_two(spread, 15, 6) > conflict_of_two(spread, 15, 6, "touchdown")
    )
    assert conflict_of_two(spread, 5, 0, "on_block") == 0


def test_a_buffer_charges_all_or_nothing():
    buffer = Robustness(mode="buffer", infeed=1, buffer_minutes=5)
    assert conflict_of_two(buffer, 0, 60) == conflict_of_two(buffer, 14, 60) > conflict_of_two(buffer, 15, 60) == 0
    assert conflict_of_two(Robustness(mode="none"), 0, 60) == 0


def test_the_peak_term_charges_only_for_a_fill_above_its_threshold():
    def charged(fill):
        room = tuned(peaks=PeakTerm(mode="fixed", fill=fill, cost=5))
        room.land(bags=200, international=True)
        return room.plan().cost.further["peaks"]

    assert charged(0.01) > charged(0.05) > charged(3) == 0


def test_the_hour_that_autumn_repeats_keeps_its_offsets():
    flights = [replace(FLIGHTS[n], scheduled=datetime(2025, 10, 26, n, 10, tzinfo=UTC)) for n in (0, 1)]
    first, second = by_rule(example_airport(timezone="Europe/Berlin"), flights).plan.assignments
    assert (first.on_block.isoformat()[11:], second.on_block.isoformat()[11:]) == ("02:10:00+02:00", "02:10:00+01:00")
    assert first.on_block < second.on_block
