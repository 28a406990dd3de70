import itertools
import random
from dataclasses import replace
from datetime import UTC, datetime

import numpy as np
import pytest

from dispatcher.outbound.budget import Budget
from dispatcher.outbound.checkin.arrays import Previous, build_hall, empty_assignment
from dispatcher.outbound.checkin.columns import Master
from dispatcher.outbound.checkin.evaluation import evaluate, mistakes
from dispatcher.outbound.checkin.problem import Flight, Problem, build_problem
from dispatcher.outbound.checkin.solve import solve
from dispatcher.outbound.checkin.staffing import new_scratch
from dispatcher.outbound.checkin.table import CheckinTable
from dispatcher.outbound.departure import Departure


def hall(lines=(3, 2), **keys):
    aisles = [{"id": name, "lines": count} for name, count in zip("ABC", lines, strict=False)]
    rates = {"line_passengers": 4, "max_lines": 3, "line_cost": 3, "profile": [[200, 0], [40, 100]]}
    return CheckinTable.model_validate({"aisles": aisles, **rates, **keys})


def problem_of(table, *flights):
    """Each flight is its opening, the period from which it is staffed, its arrivals and its recorded aisles."""
    return Problem(
        table, tuple(Flight(f"F{n}", f"F{n}", *f[:3], table.all_blocks, f[3]) for n, f in enumerate(flights))
    )


CASE = problem_of(hall(), (0, 1, (6, 9, 1), (0,)), (1, 2, (8, 3, 1), (0,)), (1, 2, (7, 5, 0), (1,)))


def test_the_worked_case():
    given = evaluate(CASE, [{0: [2, 2, 1]}, {1: [2, 1, 1]}, {0: [1, 2, 1]}])
    assert (given.rank, given.waiting, given.line_periods, given.openings) == ((0, 0, 43), 4, 13, 6)
    assert evaluate(CASE, solve(CASE, Budget()).plan).rank == (0, 0, 43)
    assert evaluate(CASE, solve(CASE, Budget(), "recorded").plan).rank == (0, 0, 45)


def test_violations_and_unassigned_passengers_are_counted():
    cost = evaluate(CASE, [{1: [1, 1, 1]}, {1: [3, 1, 1]}, None])
    assert (cost.line_excess, cost.unserved, cost.unassigned_flights, cost.unassigned_passengers) == (2, 4, 1, 12)


def test_the_fixed_plan_keeps_the_fewest_lines_that_serve_everyone():
    assert solve(CASE, Budget(), "fixed").plan == [{0: [2, 2, 2]}, {1: [1, 1, 1]}, {0: [1, 1, 1]}]


def every_way(flight, table):
    periods = len(flight.arrivals)
    for block in flight.blocks:
        rows = (itertools.product(range(table.aisles[aisle].lines + 1), repeat=periods) for aisle in block)
        for lines in (dict(zip(block, each, strict=True)) for each in itertools.product(*rows)):
            if not any(mistakes(flight, lines, table)) and not evaluate(Problem(table, (flight,)), [lines]).unserved:
                yield lines
    yield None


@pytest.mark.parametrize("seed", range(6, 18))
def test_the_search_finds_the_optimum_of_a_small_case_and_its_bound_holds(seed):
    draw = random.Random(seed)
    keys = {
        "blocks": draw.choice([[], [["A", "B"]]]),
        "opening_cost": draw.choice([0, 2]),
        "min_lines": draw.randint(0, 1),
    }
    table = hall((2, 1), max_lines=draw.randint(2, 3), **keys)
    starts = sorted(draw.randint(0, 1) for _ in range(3))
    problem = problem_of(table, *((at, at + 1, (draw.randint(1, 8), draw.randint(0, 5)), ()) for at in starts))
    plans = itertools.product(*(list(every_way(flight, table)) for flight in problem.flights))
    best = min(evaluate(problem, plan).rank for plan in plans)

    plan, bound = solve(problem, Budget(), seed=seed)

    assert evaluate(problem, plan).rank == best
    assert bound <= best[2] + 1e-6
    assert not any(any(mistakes(f, lines, table)) for f, lines in zip(problem.flights, plan, strict=True) if lines)


def test_without_any_time_there_is_still_a_plan_within_the_limits():
    assert evaluate(CASE, solve(CASE, Budget(0)).plan).rank[0] == 0


def test_a_replan_keeps_what_has_opened_even_if_its_passengers_no_longer_fit():
    before = {"F0": {1: {0: 1, 1: 2, 2: 1}}, "F1": {1: {1: 1, 2: 1, 3: 1}}, "F2": {0: {1: 2, 2: 1, 3: 1}}}
    grown = replace(CASE, flights=(replace(CASE.flights[0], arrivals=(6, 9, 30)), *CASE.flights[1:]))
    plan = solve(grown, Budget(), previous=Previous(before, now=1)).plan
    assert (list(plan[0]), plan[0][1][0]) == ([1], 1)
    assert evaluate(grown, plan).unserved > 0


@pytest.mark.parametrize(("change_cost", "aisle"), [(50, 1), (0.5, 0)])
def test_a_replan_moves_a_flight_only_where_that_is_worth_the_change(change_cost, aisle):
    problem = problem_of(hall(change_cost=change_cost, line_cost=1), (0, 0, (12, 0), ()))
    assert list(solve(problem, Budget(), previous=Previous({"F0": {1: {0: 2, 1: 1}}}, now=0)).plan[0]) == [aisle]


def departure(number, **fields):
    return Departure(number, number, datetime(2030, 1, 15, 12, 5, tzinfo=UTC), **{"bags": 160, **fields})


def test_passengers_who_come_before_the_opening_count_in_its_first_period():
    others = [departure("XA2", cancelled=True), departure("XA3", counter_passengers=0), departure("XA4", bags=None)]
    (flight,) = build_problem([departure("XA1"), *others], hall()).flights
    assert (flight.arrivals, flight.staffed_from - flight.opens) == ((30, *[10] * 13), 6)


def test_an_airline_keeps_to_the_aisles_that_it_is_allowed_or_else_to_those_that_it_used():
    table = hall((1, 1, 1), blocks=[["A", "B"]], allowed={"xa": ["C"]})
    used = {"XA1": ("A",), "XB1": ("A",), "XB2": ("B",), "XD1": ()}
    problem = build_problem([departure(number, aisles=aisles) for number, aisles in used.items()], table)
    blocks = [set(flight.blocks) for flight in problem.with_usual_aisles().flights]
    assert blocks == [{(2,)}, {(0,), (1,), (0, 1)}, {(0,), (1,), (0, 1)}, set(table.all_blocks)]


def test_a_replan_gives_no_flight_lines_in_a_past_that_had_none_free():
    problem = problem_of(hall((1,)), (0, 0, (4, 4), ()), (1, 1, (1, 1, 1), ()))
    plan = solve(problem, Budget(0), previous=Previous({"F0": {0: {0: 1, 1: 1}}}, now=2)).plan
    assert plan == [{0: [1, 1]}, None]


def test_column_generation_ends_where_a_block_makes_openings_dearer_than_they_are_priced():
    table = hall((2, 2), blocks=[["A", "B"]], opening_cost=2)
    draw = random.Random(1)
    problem = problem_of(table, *((at, at, tuple(draw.randint(0, 9) for _ in range(4)), ()) for at in (0, 1, 2)))
    arrays = build_hall(problem, Previous({}, now=0))
    master = Master(arrays, new_scratch(arrays), empty_assignment(arrays), np.ones(3, dtype=np.bool_))
    master.generate(Budget(), rounds=100)
    assert len(master._relaxations) < 50
