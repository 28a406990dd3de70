import time
from dataclasses import replace
from datetime import timedelta
from random import Random
from threading import Event

import pytest

from benchmarks.makeup import read_problem
from dispatcher.outbound.budget import Budget
from dispatcher.outbound.makeup.evaluation import evaluate, follow_bags
from dispatcher.outbound.makeup.options import CURVE_AT, CURVE_LEAD, CURVE_LENGTH, NONE, list_options
from dispatcher.outbound.makeup.problem import Handling
from dispatcher.outbound.makeup.replanning import starting_from
from dispatcher.outbound.makeup.search.method import search
from dispatcher.outbound.makeup.search.packing import lower_peaks, place_all
from dispatcher.outbound.makeup.search.team import Team
from dispatcher.outbound.makeup.simulation import simulate
from dispatcher.outbound.makeup.solver import solve
from tests.support.makeup import NOON, brute_force, departure, handlings, problem_of, small_problem

BUSY_HALL = {
    "windows": [[0, 20, 40]],
    "profile": [[70, 0], [40, 50], [20, 100]],
    "carousels": [{"id": f"M{n}", "parking": 6, "stations": 3, "capacity": 10 + n % 2} for n in range(10)],
    "storage": 1000,
}


def busy_departures():
    random = Random(1)
    return [departure(number, random.randrange(150), random.randint(10, 40)) for number in range(70)]


def searched(problem, **more):
    return solve(problem, Budget(), **{"threads": 2, "moves": 8_000} | more)


@pytest.mark.parametrize("seed", range(12))
def test_the_search_finds_the_optimum(seed):
    problem = small_problem(seed)
    cost = searched(problem, seed=seed).evaluation.cost
    assert (cost.violations, cost.unassigned_bags, cost.total) == pytest.approx((0, *brute_force(problem)), rel=1e-9)


@pytest.mark.parametrize("seed", range(4))
def test_each_handling_that_leaves_no_bag_is_an_option_or_no_better_than_one(seed):
    problem = small_problem(seed)
    options = list_options(problem)
    for index, flight in enumerate(problem.flights):
        for handling in handlings(problem, flight):
            in_storage, on_belt = follow_bags(problem.hall, flight, handling)
            option = options.find(index, flight.close, handling)
            if in_storage[-1] + on_belt[-1]:
                assert option == NONE
            elif option == NONE:
                sooner = follow_bags(problem.hall, flight, handling._replace(release=handling.release - 1))
                assert handling.release > handling.start and sooner[1] in (on_belt, [0] * len(on_belt))
            else:
                lead, length, at = options.table[option, [CURVE_LEAD, CURVE_LENGTH, CURVE_AT]]
                listed = [0] * (len(on_belt) - lead) + options.curves[at : at + length].tolist() + [0] * (lead - length)
                assert listed == on_belt


@pytest.mark.parametrize("storage", [1000, 150])
def test_threads_that_share_a_plan_cost_it_as_the_evaluation_does(storage):
    problem = problem_of(busy_departures(), margin=5, **BUSY_HALL | {"storage": storage})
    options = list_options(problem)
    with Team(problem, options, Budget(), moves=8_000, threads=2, seed=1) as team:
        draft = search(team)
    evaluation = evaluate(problem, options.plan(problem, draft.carousel, draft.option))
    assert evaluation.rank == pytest.approx((0, *draft.rank), rel=1e-9)
    assert evaluation.rank < solve(problem, Budget(), "greedy").evaluation.rank


def test_a_seed_repeats_its_plan():
    problem = problem_of(busy_departures(), **BUSY_HALL)
    assert searched(problem, seed=3, moves=2_000).plan == searched(problem, seed=3, moves=2_000).plan


@pytest.mark.parametrize("method", ["search", "columns"])
def test_a_search_that_is_cancelled_at_once_still_gives_a_plan(method):
    cancel = Event()
    cancel.set()
    result = solve(problem_of(busy_departures(), **BUSY_HALL), Budget(60, cancel), method)
    assert (result.evaluation.cost.violations, result.evaluation.cost.unassigned_flights, result.bound) == (0, 0, None)


def test_the_bound_is_below_the_optimum_and_prices_the_room():
    flights = [departure(number, 0, 16) for number in range(3)] + [departure(3, 15, 20)]
    problem = problem_of(flights, carousels=[{"id": "M1", "parking": 6, "stations": 5, "capacity": 20}])
    result = searched(problem, method="columns")
    unassigned, optimum = brute_force(problem)
    alone = sum(brute_force(replace(problem, flights=(flight,)))[1] for flight in problem.flights)
    assert result.evaluation.cost.violations == result.evaluation.cost.unassigned_bags == unassigned == 0
    assert alone < result.bound <= optimum <= result.evaluation.cost.total + 1e-9


def test_a_margin_leaves_fewer_bags_when_they_come_at_random():
    tight, slack = (problem_of(busy_departures()[:40], margin, **BUSY_HALL) for margin in (0, 5))
    plans = [searched(problem).plan for problem in (tight, slack)]
    without, with_margin = simulate(tight, plans)
    assert min(evaluate(slack, plans[1]).slack) == 1
    assert with_margin.left_bags < without.left_bags / 3


def test_random_arrivals_match_the_evaluation_when_all_bags_come_in_one_period():
    problem = problem_of([departure(1, 0, 30), departure(2, 5, 20)], profile=[[40, 0], [35, 100]])
    plan = [Handling(0, 1, flight.earliest, flight.earliest + 1) for flight in problem.flights]
    cost, [random] = evaluate(problem, plan).cost, simulate(problem, [plan])
    assert cost.left_bags == random.left_bags == random.most_left_bags == 20
    assert (random.peak_utilization, random.peak_storage) == pytest.approx((cost.peak_utilization, cost.peak_storage))


def test_a_margin_is_given_up_to_place_a_flight():
    evaluation = searched(problem_of([departure(1, 0, 36)], margin=15)).evaluation
    assert evaluation.cost.unassigned_flights == 0 and evaluation.slack[0] < 3


def test_planning_again_keeps_what_has_opened_and_moves_little_else():
    departures = busy_departures()
    problem = problem_of(departures, **BUSY_HALL)
    earlier = dict(zip((flight.id for flight in problem.flights), searched(problem).plan, strict=True))
    changed = problem_of([*departures[1:], departure(99, 120, 30), departure(98, 45, 30)], **BUSY_HALL)
    again = starting_from(changed, earlier, NOON + timedelta(minutes=30))
    result = searched(again)
    new = dict(zip((flight.id for flight in again.flights), result.plan, strict=True))
    assert new.pop("XX99") and new.pop("XX98") is None and result.evaluation.cost.violations == 0
    moved = [id_ for id_, handling in new.items() if handling != earlier[id_]]
    assert len(again.opened) > 20 and len(moved) < 10
    assert all(min(earlier[id_].start, new[id_].start) >= again.now for id_ in moved)


def test_an_opened_flight_with_more_bags_releases_them_sooner():
    problem = problem_of([departure(1, 0, 22)], station_bags=8)
    [flight] = problem.flights
    was = Handling(0, 1, flight.earliest, flight.close - 1)
    again = starting_from(problem, {flight.id: was}, NOON - timedelta(minutes=30))
    assert evaluate(problem, [was]).cost.left_bags > 0
    result = searched(again)
    assert result.plan == [was._replace(release=flight.close - 2)] and result.evaluation.cost.left_bags == 0


def test_a_day_that_needs_254_of_260_parking_positions_is_packed(shared):
    problem = read_problem("hub/2025-12-20.csv")
    cost = searched(problem, threads=1, moves=50_000).evaluation.cost
    assert cost.unassigned_flights == cost.violations == 0


def test_a_flight_that_needs_many_stations_is_planned_beside_a_carousel_that_is_too_small_for_it():
    sizes = {"M1": (1, 1), "M2": (4, 12)}
    carousels = [{"id": id_, "parking": p, "stations": s, "capacity": 10} for id_, (p, s) in sizes.items()]
    [handling] = searched(problem_of([departure(1, 0, 35)], carousels=carousels)).plan
    assert (handling.carousel, handling.stations) == (1, 12)


def test_the_peaks_are_lowered_even_if_placing_took_half_of_a_short_search():
    problem = problem_of(busy_departures(), **BUSY_HALL)
    with Team(problem, list_options(problem), Budget(), moves=6_000, threads=1, seed=1) as team:
        placed = place_all(team, team.empty())
        team.moves = 3_000
        assert lower_peaks(team, placed).top_level < placed.top_level


def test_a_budget_that_the_listing_used_up_still_has_a_search():
    late = Budget(600, started=time.monotonic() - 600)
    assert solve(problem_of(busy_departures(), **BUSY_HALL), late, threads=1, moves=2_000).moves >= 2_000
