import itertools
import random
from dataclasses import replace

import pytest

from dispatcher.outbound.budget import Budget
from dispatcher.outbound.transfer.evaluation import evaluate, missed
from dispatcher.outbound.transfer.problem import Connection, Job, Previous, Problem, Slot, Span
from dispatcher.outbound.transfer.slots import build_slots
from dispatcher.outbound.transfer.solve import solve
from dispatcher.outbound.transfer.table import TransferTable


def table_of(max_wait, rates=(10, 5), **keys):
    stations = [
        {"id": f"T{n}", "bags_per_minute": rate, "sort_minutes": 2 + 2 * n, "drive_minutes": {"Z": 0}}
        for n, rate in enumerate(rates, start=1)
    ]
    return TransferTable(unload_minutes=0, hitch_minutes=0, max_wait_minutes=max_wait, stations=stations, **keys)


def job(name, on_block, ready, *connections):
    return Job(
        name, name, on_block, ready, tuple(Connection(close, f"D{close}", n) for close, n in sorted(connections))
    )


CASE = Problem(
    table_of(10),
    (
        job("X", 0, (10, 11), (20, 10), (60, 50)),
        job("Y", 1, (11, 13), (18, 25), (40, 5)),
        job("Z", 2, (12, 12), (15, 4), (21, 16)),
    ),
)


def test_the_worked_case():
    plan, bound = solve(CASE, Budget())
    assert (plan, bound) == ([Slot(1, 11), Slot(0, 11), Slot(0, 14)], 4)
    assert evaluate(CASE, plan) == (0, 4, 0, 2240, 4)
    assert evaluate(CASE, solve(CASE, Budget(), "first-come").plan).missed_bags == 39


def test_overlaps_and_unassigned_jobs_are_counted():
    cost = evaluate(replace(CASE, inbound=(Span(0, 15, 17),)), [Slot(0, 10), Slot(0, 11), None])
    assert (cost.overlap_minutes, cost.missed_bags, cost.unassigned_flights) == (4, 20, 1)


def random_problem(seed):
    draw, jobs = random.Random(seed), []
    for number, at in enumerate(sorted(draw.randrange(6) for _ in range(4))):
        connections = [(at + draw.randrange(5, 18), draw.randint(1, 6)) for _ in range(2)]
        jobs.append(job(f"J{number}", at, (at + draw.randrange(3), at + draw.randrange(3)), *connections))
    return Problem(table_of(2, rates=(3, 2)), tuple(jobs), draw.choice([(), (Span(0, 4, 6),)]))


def slots_of(problem, each):
    waits = range(problem.table.max_wait_minutes + 1)
    return [Slot(station, ready + wait) for station, ready in enumerate(each.ready) for wait in waits]


@pytest.mark.parametrize("seed", range(6))
def test_the_search_finds_the_optimum_of_a_small_case_and_its_bound_holds(seed):
    problem = random_problem(seed)
    plans = itertools.product(*([None, *slots_of(problem, each)] for each in problem.jobs))
    best = min(evaluate(problem, plan).rank for plan in plans)
    plan, bound = solve(problem, Budget(), seed=seed)
    assert evaluate(problem, plan).rank == best
    assert evaluate(problem, plan).unavoidable_bags <= bound <= best[1]


@pytest.mark.parametrize("seed", range(5))
def test_the_tables_equal_the_plain_model(seed):
    problem = random_problem(seed)
    slots = build_slots(problem, None)
    for index, each in enumerate(problem.jobs):
        alone = [evaluate(Problem(problem.table, (each,)), [slot]) for slot in slots_of(problem, each)]
        assert slots.missed[index].ravel().tolist() == [cost.missed_bags for cost in alone]
        assert slots.bag_minutes[index].ravel().tolist() == [cost.bag_minutes for cost in alone]


def test_without_any_time_the_plan_is_first_comes():
    assert solve(CASE, Budget(0)).plan == solve(CASE, Budget(), "first-come").plan


def test_a_replan_keeps_what_has_started_and_starts_nothing_in_the_past():
    plan, bound = solve(CASE, Budget(), previous=Previous({"X": Slot(0, 10), "Y": Slot(0, 16)}, now=14))
    assert plan[0] == Slot(0, 10)
    assert all(slot.start >= 14 for slot in plan[1:])
    assert evaluate(CASE, plan).overlap_minutes == 0
    assert 4 < bound <= sum(sum(missed(CASE, each, slot)) for each, slot in zip(CASE.jobs, plan, strict=True))


@pytest.mark.parametrize(("change_cost", "station"), [(200, 1), (10, 0)])
def test_a_replan_changes_a_station_only_where_that_is_worth_it(change_cost, station):
    problem = Problem(table_of(10, change_cost=change_cost), (job("X", 0, (10, 10), (99, 10)),))
    assert solve(problem, Budget(), previous=Previous({"X": Slot(1, 10)}, now=0)).plan == [Slot(station, 10)]


@pytest.mark.parametrize(("ready", "starts"), [(12, [12, 11]), (60, [60, 11])])
def test_a_job_whose_aircraft_is_late_did_not_start_when_it_was_planned_to(ready, starts):
    jobs = job("X", ready, (ready,), (99, 10)), job("Y", 11, (11,), (99, 10))
    previous = Previous({"X": Slot(0, 10), "Y": Slot(0, 11)}, now=15)
    plan = solve(Problem(table_of(10, rates=(10,)), jobs), Budget(0), previous=previous).plan
    assert [slot.start for slot in plan] == starts
