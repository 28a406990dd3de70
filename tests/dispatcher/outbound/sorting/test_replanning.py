from dataclasses import replace
from random import Random

import numpy as np
import pytest

from dispatcher.outbound.budget import Budget
from dispatcher.outbound.sorting.chains import place_by_chains
from dispatcher.outbound.sorting.evaluation import clashes, evaluate
from dispatcher.outbound.sorting.problem import Problem
from dispatcher.outbound.sorting.replanning import Change, Placement, Replan
from dispatcher.outbound.sorting.solving import solve
from tests.support.sorting import ZERO, all_plans, departure, random_problem, table


def placements(problem, plan):
    stations, opens = problem.table.stations, evaluate(problem, plan).opens
    return {
        flight.id: Placement(stations[station], int(minute)) if station >= 0 else None
        for flight, station, minute in zip(problem.flights, plan, opens, strict=True)
    }


def replanned(flights, before, now, counts=(1, 1), method="exact"):
    """`before` has each flight's station and opening."""
    previous = {name: each and Placement(each[0], ZERO + each[1]) for name, each in before.items()}
    replan = Replan(Problem.of(flights, table(*counts)), previous, ZERO + now)
    plan = solve(replan.problem, Budget(0.05 if method == "evolve" else 60), method, replan=replan).plan
    assert not any(clashes(replan.problem, plan))
    opens = replan.openings(plan, evaluate(replan.problem, plan).opens) - ZERO
    return list(replan.changes(plan)), opens.tolist()


BEFORE = {"XX1": ("S00", -75), "XX2": ("S00", 15)}


def test_nothing_moves_for_a_small_gain():
    assert replanned([departure("XX1", 0, "1"), departure("XX2", 90, "1")], BEFORE, now=-200)[0] == []


@pytest.mark.parametrize("method", ["exact", "rule", "evolve"])
def test_a_delayed_flight_that_has_opened_stays_and_the_next_moves(method):
    changes, opens = replanned([departure("XX1", 45), departure("XX2", 90)], BEFORE, now=-30, method=method)
    assert changes == [Change("XX2", "moved", "S00", "S10")]
    assert opens == [-75, 15]


def test_a_long_delay_holds_the_station_for_the_bags_that_lie_there():
    changes, _ = replanned([departure("XX1", 300), departure("XX2", 90)], BEFORE, now=-30)
    assert changes == [Change("XX2", "moved", "S00", "S10")]


def test_of_two_that_have_opened_the_later_gives_way_only_if_it_must():
    assert replanned([departure("XX1", 25), departure("XX2", 90)], BEFORE, now=20) == ([], [-75, 25])
    changes, opens = replanned([departure("XX1", 45), departure("XX2", 90)], BEFORE, now=20)
    assert (changes, opens) == ([Change("XX2", "moved", "S00", "S10", had_opened=True)], [-75, 20])


def test_an_overlap_in_the_past_moves_nothing():
    assert replanned([departure("XX1", 45), departure("XX2", 90)], BEFORE, now=50)[0] == []


def test_cancelled_new_and_waiting_flights_and_a_station_that_is_gone():
    flights = [departure("XX1", 0, cancelled=True), departure("XX2", 90), departure("XX3", 10), departure("XX4", 300)]
    changes, _ = replanned(flights, {"XX1": ("S00", -75), "XX2": ("gone", 15), "XX3": None}, now=-100, counts=(1,))
    assert changes == [
        Change("XX3", "assigned", None, "S00"),
        Change("XX2", "moved", "gone", "S00"),
        Change("XX4", "added", None, "S00"),
        Change("XX1", "removed", "S00", None),
    ]


def test_a_flight_that_has_closed_gets_no_station():
    assert replanned([departure("XX1", 0)], {"XX1": None}, now=0)[0] == []


def test_a_chain_of_moves_makes_room():
    flights = [departure("XX1", 0), departure("XX2", 100), departure("XX3", 50)]
    replan = Replan(Problem.of(flights, table(2)), {"XX1": Placement("S00"), "XX2": Placement("S01")}, ZERO - 500)
    assert replan.begun.tolist() == [0, 1, -1]
    assert place_by_chains(replan.costs, replan.begun, Budget()).tolist() in ([0, 0, 1], [1, 1, 0])


@pytest.mark.parametrize("seed", range(15))
def test_a_replan_equals_brute_force_and_keeps_what_has_opened(seed):
    random = Random(seed)
    problem = random_problem(random)
    first, now = solve(problem, Budget()).plan, ZERO + random.randrange(-150, 150)
    previous = placements(problem, first)
    unchanged = Replan(problem, previous, now)
    assert solve(unchanged.problem, Budget(), replan=unchanged).plan.tolist() == first.tolist()

    delays = np.array([random.choice([0, 0, -20, 25, 70, 200]) for _ in first])
    replan = Replan(replace(problem, close=problem.close + delays), previous, now)
    solution = solve(replan.problem, Budget(), replan=replan)
    allowed = [plan for plan in all_plans(replan.problem) if replan.change_cost(plan) < np.inf]
    least = min(evaluate(replan.problem, plan).cost.total + replan.change_cost(plan) for plan in allowed)
    assert solution.proven
    assert solution.objective == pytest.approx(least, abs=1e-6)
    assert (solution.plan == first)[replan.kept].all()
