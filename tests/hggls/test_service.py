"""The service objective and deferral: worked by hand, and the compiled search against the plain evaluation."""

from dataclasses import astuple, replace

import numpy as np
import pytest

from hggls import (
    NO_TARGET,
    Deferral,
    Handling,
    MaxIterations,
    Problem,
    Service,
    Solution,
    evaluate,
    route_choices,
    solve,
)
from tests.support.problems import all_solutions, random_problem, random_solution, under_way, with_service

PRICES = Service(standing=2, overload_from=0.5, overload=100, missed_target=0.3, missed_minute=0.05, load=0.2)


def one_belt(flights=1, **changes):
    """Each flight's 20 bags come in minutes 10 and 11, and its 20 passengers in minutes 13 and 14."""
    given = {
        "handling": Handling(20, 10, 30, 10, (1.0,)),
        "transfer": [[0]],
        "capacity": [20],
        "display": [6],
        "on_block": [0] * flights,
        "bags": [20] * flights,
        "ready": [[10]] * flights,
        "turnaround": [[4]] * flights,
        "first_passenger": [[13]] * flights,
        "weight": 0.02,
        "service": PRICES,
    }
    return Problem(**given | changes)


def deferred(*minutes):
    return Solution([0] * len(minutes), [0] * len(minutes), [()] * len(minutes), minutes)


def test_bags_that_come_early_overload_the_belt():
    cost = evaluate(one_belt(), deferred(0)).cost  # the belt is 50%, 100%, 100% and 50% full
    assert (cost.mean_minutes_to_bags, cost.overloaded_minutes) == (13.5, 2)
    assert cost.service[1:] == pytest.approx((20 * 13.5 / 1000, 0.2 * 2.5 + 100 * 0.5))
    assert cost.rank == (0, pytest.approx(0.98 * 0.27 + 0.02 * 50.5))
    assert cost.total == evaluate(one_belt(service=None), deferred(0)).cost.total == pytest.approx(0.02 * 2.5)


def test_a_deferral_trades_overload_for_standing_and_missed_targets():
    problem = one_belt(deferral=Deferral(most=[5], minute_cost=0.1), first_bag_target=[15], last_bag_target=[14])
    evaluation = evaluate(problem, deferred(5))  # bags in minutes 15 and 16
    cost, (flight,) = evaluation.cost, evaluation.flights
    assert (flight.not_before, flight.starts, flight.minutes_to_bags, flight.within_targets) == (15, (15,), 15.5, False)
    assert cost.service[1:] == pytest.approx((20 * (13.5 + 2 * 2) / 1000 + 0.3 + 2 * 0.05, 0))
    assert (cost.further, cost.flights_with_targets, cost.flights_within_targets) == (0.5, 1, 0)
    assert evaluate(problem, deferred(3)).cost.flights_within_targets == 1


def test_a_waiting_tug_does_not_hold_its_station_and_is_not_late():
    problem = one_belt(2, ready=[[10], [12]], deferral=Deferral(most=[40, 0]))
    assert [flight.starts for flight in evaluate(problem, deferred(3, 0)).flights] == [(14,), (12,)]
    assert evaluate(problem, deferred(40, 0)).cost.late_minutes == 0


def test_a_flight_is_fed_at_its_own_rate():
    flights = evaluate(one_belt(2, bags_per_minute=[3, 20], last_bag_target=[NO_TARGET, 17]), deferred(0, 0)).flights
    assert [(each.first_bag, each.last_bag, each.within_targets) for each in flights] == [
        (10, 16, None),
        (17, 17, True),
    ]


@pytest.mark.parametrize(("capacity", "minutes"), [(20, 2), (40, 0)])
def test_the_search_defers_just_as_long_as_it_gains(capacity, minutes):
    problem = one_belt(capacity=[capacity], deferral=Deferral(most=[10], minute_cost=0.02))
    assert solve(problem, MaxIterations(1), threads=1).solution.deferrals == (minutes,)


@pytest.mark.parametrize(("weight", "carousel"), [(1, 1), (0, 2)])
def test_at_either_end_of_the_weight_the_other_side_breaks_ties(weight, carousel):
    belts = {"transfer": [[0, 0, 0]], "capacity": [20, 20, 40], "display": [6] * 3}
    problem = one_belt(**belts, first_passenger=[[4, 9, 5]] if weight else [[20] * 3], weight=weight)
    assert solve(problem, MaxIterations(1), threads=1).solution.carousel == (carousel,)


def test_only_the_published_deferral_may_end_in_the_past():
    problem = one_belt(deferral=Deferral(most=[5], published=[1], earliest=14))
    assert problem.deferral_options(0, 0) == [1, 4, 5]
    assert evaluate(problem, Solution([0], [0], [()])).flights[0].not_before == 11
    with pytest.raises(ValueError, match="flight 0 may not be deferred by 2 minutes"):
        evaluate(problem, deferred(2))
    assert solve(problem, MaxIterations(0), threads=1, initial=deferred(2)).solution.deferrals == (1,)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Service(standing=-1), "at least 0"),
        (lambda: Deferral(most=[-1]), "most must not be negative"),
        (lambda: Deferral(most=[1], published=[1, 2]), "published has shape"),
        (lambda: one_belt(deferral=Deferral(most=[1, 1])), "one entry for each"),
        (lambda: one_belt(deferral=Deferral(most=[10**7])), "spread over more than"),
        (lambda: one_belt(bags_per_minute=[0]), "must be positive"),
        (lambda: solve(one_belt(), MaxIterations(0), initial=replace(deferred(0), deferrals=[0, 0])), "one deferral"),
    ],
)
def test_bad_input_is_refused(make, message):
    with pytest.raises(ValueError, match=message):
        make()


@pytest.mark.parametrize("seed", [*range(20), 48, 108, 138, 210])
def test_it_finds_the_optimum_that_brute_force_finds(seed):
    problem = with_service(random_problem(seed, flights=3 + seed % 2, stations=2, carousels=2, minutes=5), seed, most=2)
    violations, cost = min(evaluate(problem, solution).cost.rank for solution in all_solutions(problem))
    assert solve(problem, MaxIterations(20), seed=seed, threads=1).cost.rank == (violations, pytest.approx(cost))


@pytest.mark.parametrize("method", ["default", "thesis", "grasp", "anneal"])
def test_each_method_reports_the_plain_cost(method):
    for seed in range(6):
        problem, reported = with_service(random_problem(seed), seed), []
        initial = random_solution(problem, seed)
        result = solve(
            problem, MaxIterations(2), threads=1, method=method, initial=initial, on_improvement=reported.append
        )
        assert (reported[-1].violations, pytest.approx(reported[-1].objective)) == result.cost.rank
        assert result.cost.rank < evaluate(problem, initial).cost.rank


def cost_with(problem, solution, flight, route, minutes):
    """The flight moved, with its trips first or last where they tie."""
    ranks = []
    for tie in (-1, 1 << 40):
        parts = [list(part) for part in astuple(solution)]
        for part, value in zip(parts, (*route, [tie] * 9, minutes), strict=True):
            part[flight] = value
        ranks.append(evaluate(problem, Solution(*parts)).cost.rank)
    return 1e6 * min(ranks)[0] + min(ranks)[1]


@pytest.mark.parametrize("seed", [0, 1, 2, 4])
def test_each_route_comes_with_the_deferral_that_gives_its_cost(seed):
    whole = with_service(random_problem(seed, flights=6), seed)
    solution = random_solution(whole, seed)
    solution = replace(solution, starts=[flight.starts for flight in evaluate(whole, solution).flights])
    problem = under_way(whole, solution, now=whole.on_block.min() + 15)
    for flight in range(problem.num_flights):
        choices = route_choices(problem, solution, flight)
        route = np.unravel_index(choices.objective.argmin(), problem.transfer.shape)
        options = problem.deferral_options(flight, route[0])
        costs = {minutes: cost_with(problem, solution, flight, route, minutes) for minutes in options}
        assert [min(costs.values()), costs[choices.deferral[route]]] == pytest.approx(
            [choices.objective[route]] * 2, abs=1e-6
        )


def test_with_no_minute_to_defer_the_plan_is_that_without_deferral():
    problem = with_service(random_problem(3), 3)
    plain, idle = (
        solve(replace(problem, deferral=deferral), MaxIterations(5), threads=1)
        for deferral in (None, Deferral(most=[0] * problem.num_flights, minute_cost=1))
    )
    assert (idle.solution.starts, idle.cost) == (plain.solution.starts, plain.cost)
