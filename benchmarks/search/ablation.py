"""What each part of the default method is worth: the same search without it."""

from argparse import Namespace
from statistics import mean, stdev

import hggls
from benchmarks.search.tables import gap, percent, table
from benchmarks.search.windows import Case, all_cases, generated_problem
from hggls.methods.default import run_default
from hggls.search.parallel import ParallelSearch
from hggls.search.settings import Settings

SECONDS = 0.5
LEAST_FLIGHTS = 60
"""Smaller windows are solved with or without most parts."""
HIGH_WEIGHT, HIGH_WINDOWS = 0.8, (("terminal", 60), ("hub", 90))
VARIANTS = {
    "all parts": {},
    "no LNS": {"initial_effort": 0, "effort": 0, "child_effort": 0},
    "no ejections": {"ejection_share": 0},
    "no takeovers": {"takeover_share": 0},
    "no segment swaps": {"segment_swap_share": 0},
    "takeovers only": {"ejection_share": 0, "segment_swap_share": 0},
    "no guided local search": {"local_search": False},
    "no pool: GRASP restarts only": {"recombination": False},
    "no crossover": {"crossover": False},
    "no group relinking": {"group_relinking": False},
    "no lower bounds": {"slack": 1e9},
}


def _total(case: Case, changes: dict[str, float], seed: int) -> float:
    search = ParallelSearch(case.problem, Settings(**changes), seed, threads=2, initial=None, guides=())
    return search.run(run_default, hggls.MaxSeconds(SECONDS), None).cost.total


def _gaps(cases: list[Case], seeds: int) -> dict[str, str]:
    """Each variant's mean gap to the best run. They take turns, so that a slow minute weighs on all alike."""
    totals = {name: [] for name in VARIANTS}
    for seed in range(seeds):
        for name, changes in VARIANTS.items():
            totals[name].append([_total(case, changes, seed) for case in cases])
    best = [min(by_case[index] for runs in totals.values() for by_case in runs) for index in range(len(cases))]
    gaps = {name: [mean(map(gap, by_case, best)) for by_case in runs] for name, runs in totals.items()}
    return {name: f"{percent(mean(each))} ± {stdev(each) / seeds**0.5:.3f}" for name, each in gaps.items()}


def report(options: Namespace) -> str:
    hggls.warm_up()
    large = [case for case in all_cases() if case.problem.num_flights >= LEAST_FLIGHTS]
    high = [Case(airport, generated_problem(airport, flights, HIGH_WEIGHT)) for airport, flights in HIGH_WINDOWS]
    columns = [_gaps(cases, options.seeds * 2) for cases in (large, high)]
    rows = [[name, *(column[name] for column in columns)] for name in VARIANTS]
    return table([f"search, {SECONDS} s", "the race's large windows", f"generated, λ={HIGH_WEIGHT}"], rows)
