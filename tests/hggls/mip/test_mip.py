from dataclasses import replace

import numpy as np
import pytest

from hggls import (
    UNREACHABLE,
    Conflict,
    Deferral,
    Handling,
    MaxSeconds,
    Peak,
    Problem,
    Service,
    Solution,
    evaluate,
    solve,
)
from hggls.mip import solve_mip
from hggls.mip.columns import Grid
from hggls.mip.point import Point
from hggls.mip.pricing import price
from hggls.mip.rows import basic_rows, broken_rows, terms
from tests.support.problems import all_solutions


def tiny_problem(seed, flights=3):
    """Crowded enough that queues, ties, full belts, full displays and late trips all occur."""
    random = np.random.default_rng(seed)
    on_block = random.integers(0, 6, flights)
    allowed = np.ones((flights, 2), dtype=bool)
    allowed[0, random.integers(2)] = seed % 3 > 0
    return Problem(
        handling=Handling(20, 10, int(random.integers(1, 6)), float(random.uniform(2, 6)), (0.7, 0.2, 0.1)),
        transfer=[[0, UNREACHABLE], random.integers(0, 4, 2)],
        capacity=random.integers(10, 45, 2),
        display=random.integers(2, 4, 2),
        on_block=on_block,
        bags=random.integers(1, 55, flights),
        ready=on_block[:, None] + random.integers(1, 4, (flights, 2)),
        turnaround=random.integers(0, 4, (flights, 2)),
        first_passenger=on_block[:, None] + random.integers(0, 8, (flights, 2)),
        weight=float(random.choice([0, 0.01, 0.2, 0.9, 1])),
        carousel_allowed=allowed,
        station_allowed=allowed[::-1] | [False, True],
        carousel_cost=random.uniform(-0.1, 0.3, (flights, 2)) * (seed % 2),
        station_cost=random.uniform(0, 0.3, (flights, 2)) * (seed % 2),
    )


def plans_without_violations(problem):
    """Brute force: each such plan, with its cost."""
    for solution in all_solutions(problem):
        violations, cost = evaluate(problem, solution).cost.rank
        if not violations:
            yield solution, cost


def whole_point(grid, solution):
    numbers = grid.numbers_of(solution)
    assert len(numbers) == grid.problem.num_trips.sum()
    return Point(grid.columns[numbers], np.ones(len(numbers)), {})


@pytest.mark.parametrize("seed", range(30))
def test_it_proves_the_optimum_that_brute_force_finds(seed):
    problem = tiny_problem(seed, flights=3 + seed % 2)
    optimum = min((cost for _, cost in plans_without_violations(problem)), default=None)
    if optimum is None:
        with pytest.raises(ValueError, match="no plan is free of violations"):
            solve_mip(problem, 120)
        return
    result = solve_mip(problem, 120, seed=seed)
    assert result.proven
    assert result.lower_bound <= optimum + 1e-7
    assert evaluate(problem, result.solution).cost.rank == (0, pytest.approx(optimum, rel=1e-5, abs=1e-5))


@pytest.mark.parametrize("seed", range(8))
def test_columns_and_exact_cuts_add_up_to_the_cost_of_every_plan(seed):
    problem = tiny_problem(seed)
    grid = Grid(problem)
    for solution, cost in plans_without_violations(problem):
        point = whole_point(grid, solution)
        cuts = broken_rows(problem, point, integer=True)
        crowding = sum(terms(problem, cut, point.used)[1].sum() - cut.limit(problem) for cut in cuts)
        assert point.used.cost.sum() + problem.weight * crowding == pytest.approx(cost, abs=1e-5)
        assert all(hasattr(cut, "level") for cut in cuts), "a true plan breaks no rule"


@pytest.mark.parametrize("seed", range(8))
def test_no_prices_lift_the_bound_or_a_regret_above_a_plan(seed):
    problem, random = tiny_problem(seed), np.random.default_rng(seed)
    grid = Grid(problem)
    plans = [(whole_point(grid, solution), cost) for solution, cost in plans_without_violations(problem)]
    cuts = [cut for point, _ in plans for cut in broken_rows(problem, point, integer=True)]
    for rows in cuts, list(basic_rows(problem, grid.columns)):
        pricing = price(grid, {row: random.uniform(0.01, 2) for row in rows if random.random() < 0.2})
        for point, cost in plans:
            assert pricing.bound + pricing.regret[point.used.number].max() <= cost + 1e-9


def test_it_reports_each_better_solution_and_returns_the_last():
    problem, heard = tiny_problem(3, flights=4), []
    result = solve_mip(problem, 120, threads=2, on_solution=heard.append)
    ranks = [evaluate(problem, solution).cost.rank for solution in heard]
    assert ranks == sorted(set(ranks), reverse=True)
    assert heard[-1] == result.solution


def test_it_stops_when_asked_and_claims_no_more_than_it_knows():
    problem, heard = tiny_problem(13, flights=4), []
    assert solve_mip(problem, 120, should_stop=lambda: True) == (None, None, False)
    result = solve_mip(problem, 120, should_stop=lambda: bool(heard), on_solution=heard.append)
    assert [result.solution] == heard
    assert not result.proven


def test_no_flights_cost_nothing():
    names = "on_block", "bags", "ready", "turnaround", "first_passenger"
    masks = "carousel_allowed", "station_allowed", "carousel_cost", "station_cost"
    empty = replace(tiny_problem(1), **{name: [] for name in names + masks})
    assert solve(empty, MaxSeconds(1), method="mip").solution == Solution((), (), ())


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"conflicts": [Conflict(0, 1, 1, 1)]}, "conflicts"),
        ({"peak": Peak(1, np.ones(2))}, "peaks"),
        ({"service": Service()}, "service objective"),
        ({"deferral": Deferral(most=[1] * 3)}, "deferrals"),
        ({"bags_per_minute": [97] * 3}, "feeding rate"),
        ({"started": {0: [1]}, "station_allowed": [[False, True]] * 3}, "already started"),
        ({"bags": [30_000] * 3}, "plan fewer flights"),
    ],
)
def test_it_refuses_what_it_does_not_model(change, message):
    with pytest.raises(ValueError, match=message):
        solve_mip(replace(tiny_problem(1), **change), 1)
