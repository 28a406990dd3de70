import csv
from dataclasses import replace
from datetime import date, timedelta
from random import Random
from zoneinfo import ZoneInfo

import numpy as np
import pytest

from adapters.flights_file.departures import read_departures
from adapters.outbound.airport_file import read_table
from dispatcher.outbound.budget import Budget
from dispatcher.outbound.sorting import days, evolve, exact
from dispatcher.outbound.sorting.costs import Costs
from dispatcher.outbound.sorting.evaluation import clashes, evaluate
from dispatcher.outbound.sorting.problem import Problem
from dispatcher.outbound.sorting.rule import RULES, USUAL, Rule, construct
from dispatcher.outbound.sorting.solving import solve
from dispatcher.outbound.sorting.table import MEASURES, OBJECTIVES, SortingTable
from dispatcher.outbound.timetable import generate_departures
from tests.support.sorting import all_plans, departure, random_problem, table


def least_total(problem):
    return min(evaluate(problem, plan).cost.total for plan in all_plans(problem))


def busy_day(flights=70, **keys):
    departures = generate_departures(date(2030, 1, 15), ZoneInfo("UTC"), flights, stands=["0", "1", "2", "3"])
    return Problem.of(departures, table(2, 2, 2, 2, **keys))


@pytest.mark.parametrize("seed", range(30))
def test_exact_equals_brute_force(seed, monkeypatch):
    if seed % 2:
        monkeypatch.setattr(exact, "_MOST_FIRST_CHOICES", 0)
    problem = random_problem(Random(seed), stations=2 + seed % 2)
    solution = solve(problem, Budget())
    assert not any(clashes(problem, solution.plan))
    assert solution.proven
    assert solution.objective == pytest.approx(least_total(problem), abs=1e-7)


def test_exact_matches_a_known_optimum_that_needs_branching(shared):
    site, known, _ = read_table(shared / "outbound/airports/sorting-hub-52.toml", SortingTable)
    departures, _ = read_departures(shared / "data/departures/hub/2025-12-19.csv", site.tz)
    rows = csv.reader((shared / "data/departures/sorting-optima.csv").read_text().splitlines())
    value = next(float(row[3]) for row in rows if row[:3] == ["hub/2025-12-19.csv", "52", "robust"])
    solution = solve(Problem.of(departures, known.model_copy(update={"weights": OBJECTIVES["robust"]})), Budget())
    assert solution.proven
    assert solution.objective == pytest.approx(value, rel=1e-6)


def test_a_search_cut_short_has_a_plan_and_a_true_bound_and_claims_no_proof():
    class Impatient(Budget):
        """Ends after so many looks at the clock."""

        @property
        def remaining(self):
            return 60.0 if next(looks, None) is not None else 0.0

    problem = busy_day(weights={"pcbg": 10})
    best, unproven = solve(problem, Budget()).objective, 0
    for patience in (0, 3, 8, 15, 25, 40, 100):
        looks = iter(range(patience))
        solution = solve(problem, Impatient())
        assert not any(clashes(problem, solution.plan))
        assert solution.lower_bound <= best + 1e-6 <= solution.objective + 2e-6
        assert not solution.proven or solution.objective == pytest.approx(best)
        unproven += not solution.proven
    assert unproven >= 3


def test_too_many_arcs_cost_the_proof_and_not_the_bound(monkeypatch):
    problem = busy_day(30, weights={"atrs": 5})
    best = solve(problem, Budget()).objective
    monkeypatch.setattr(exact, "MOST_ARCS", 30)
    solution = solve(problem, Budget())
    assert not solution.proven
    assert solution.lower_bound <= best <= solution.objective + 1e-9


@pytest.mark.parametrize("seed", range(4))
def test_days_solved_apart_cost_what_they_cost_together(seed, monkeypatch):
    """Flights leave all night, so some cuts are dear and have to be undone."""
    monkeypatch.setattr(days, "_FEWEST_FLIGHTS", 5)
    problem = random_problem(Random(seed), flights=110, minutes=3 * 1440, measures=["trs", "pcbg"])
    costs = Costs.of(problem)
    assert days._quiet_times(costs)
    together = exact.solve_exactly(costs, construct(problem, USUAL), Budget())
    solution = solve(problem, Budget())
    assert solution.proven
    assert solution.objective == pytest.approx(costs.total(together.plan))


@pytest.mark.parametrize("method", ["exact", "rule", "evolve"])
@pytest.mark.parametrize(("flights", "counts"), [(0, [1]), (3, [0, 0]), (3, [])])
def test_no_flights_or_no_stations(method, flights, counts):
    problem = Problem.of([departure(f"XX{n}", n) for n in range(flights)], table(*counts))
    assert solve(problem, Budget(0.01), method).objective == 90 * flights


def test_every_rule_is_free_of_clashes_and_they_differ():
    problem = busy_day()
    plans = [construct(problem, rule) for rule in RULES]
    assert not any(any(clashes(problem, plan)) for plan in plans)
    assert len({plan.tobytes() for plan in plans}) > len(RULES) / 2
    assert solve(problem, Budget(), "rule").objective == min(evaluate(problem, plan).cost.total for plan in plans)


@pytest.mark.parametrize(
    ("rule", "stations"),
    [
        ("OST-C-FIFO", [0, 1, 2]),
        ("OST-C-LIFO", [0, 0, 1]),
        ("OST-C-Closest", [2, 2, 1]),
        ("OST-B-LIFO", [2, 2, 0]),
    ],
)
def test_choices_of_station(rule, stations):
    flights = [departure("XX1", 0, "2"), departure("XX2", 100, "2"), departure("XX3", 130, "2")]
    assert construct(Problem.of(flights, table(1, 1, 1)), Rule(*rule.split("-"))).tolist() == stations


def test_set_a_serves_every_flight_on_its_own_pier_first():
    problem = Problem.of(
        [departure("XX1", 0, "0"), departure("XX2", 10, "0"), departure("XX3", 20, "2")], table(1, 0, 1)
    )
    assert construct(problem, Rule("OST", "A", "LIFO")).tolist() == [0, -1, 1]
    assert construct(problem, Rule("OST", "B", "LIFO")).tolist() == [0, 1, -1]


def test_the_lookahead_spares_the_station_that_a_long_flight_needs():
    flights = [departure("XX1", 0), departure("XX2", 80), departure("XX3", 81, haul="long")]
    problem = Problem.of(flights, table(2))
    assert construct(problem, Rule("ODT", "C", "FIFO")).tolist() == [0, 1, -1]
    assert construct(problem, Rule("ODTLI", "C", "FIFO")).tolist() == [0, 0, 1]


@pytest.mark.parametrize("measure", MEASURES)
def test_mutations_keep_count_of_the_total_and_find_the_least(measure):
    random = Random(measure)
    small, large = random_problem(random, measures=[measure] * 2), random_problem(random, 40, 6, 900, [measure] * 2)
    if measure == "reassignability":
        large = replace(large, table=large.table.model_copy(update={"weights": {measure: -1.0}}))
    for problem in (large, small):
        search = evolve._Search(problem, Costs.of(problem), seed=1)
        last, best = search.mutated(construct(problem, USUAL), 8000, temperature=15.0)
        for cost, plan in (last, best, search.crossed([last, best])):
            assert not any(clashes(problem, plan))
            assert cost == pytest.approx(evaluate(problem, plan).cost.total, abs=1e-6)
    assert best.cost == pytest.approx(least_total(small), abs=1e-6)


def test_evolve_beats_the_rule_that_it_starts_from():
    problem = busy_day()
    costs, first = Costs.of(problem), construct(problem, USUAL)
    assert costs.total(evolve.evolve(problem, costs, first, Budget(), work=20_000)) < costs.total(first)


def test_flights_too_far_apart_are_refused():
    late = replace(departure("XX2", 0), estimated=departure("XX2", 0).scheduled + timedelta(days=500))
    with pytest.raises(ValueError, match="XX1 and XX2 are more than the limit of 400 days apart"):
        Problem.of([departure("XX1", 0), late], table(1))


def test_no_pair_measure_is_negative_or_grows_with_the_gap():
    for seed in range(40):
        costs = Costs.of(random_problem(Random(seed)))
        by_gap = costs.pair(costs.start[0] - np.arange(2000), costs.start[0], costs.buffer[0])
        assert by_gap.min() >= 0
        assert np.diff(by_gap).max() <= 1e-12
