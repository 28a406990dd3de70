"""What each part of the default method is worth: the same search without it."""

from argparse import Namespace
from statistics import mean, stdev

import hggls
from benchmarks.search.tables import gap, percent, table
from benchmarks.search.windows import window_problem
from hggls.methods.default import run_default
from hggls.search.parallel import ParallelSearch
from hggls.search.settings import Settings

ITERATIONS = 400
WINDOWS = "terminal-60", "hub-90"
"""Smaller windows are solved with or without most parts."""
THESIS_WEIGHT = 0.5
VARIANTS = {
    "all parts": {},
    "no LNS": {"initial_effort": 0, "effort": 0, "child_effort": 0},
    "no ejections": {"ejection_share": 0},
    "no takeovers": {"takeover_share": 0},
    "no segment swaps": {"segment_swap_share": 0},
    "takeovers only": {"ejection_share": 0, "segment_swap_share": 0, "pairing_share": 0},
    "no pairings": {"pairing_share": 0},
    "no guided local search": {"local_search": False},
    "no pool: GRASP restarts only": {"recombination": False},
    "no crossover": {"crossover": False},
    "no group relinking": {"group_relinking": False},
    "no lower bounds": {"slack": 1e9},
}


def _cost(problem: hggls.Problem, changes: dict[str, float], seed: int) -> float:
    search = ParallelSearch(problem, Settings(**changes), seed, threads=1, initial=None, guides=())
    return search.run(run_default, hggls.MaxIterations(ITERATIONS), None).cost.rank[1]


def _gaps(problems: list[hggls.Problem], seeds: int) -> dict[str, str]:
    """Each variant's mean gap to the best run, and its standard error."""
    costs = {
        name: [[_cost(problem, changes, seed) for problem in problems] for seed in range(seeds)]
        for name, changes in VARIANTS.items()
    }
    best = [min(run[index] for runs in costs.values() for run in runs) for index in range(len(problems))]
    gaps = {name: [mean(map(gap, run, best)) for run in runs] for name, runs in costs.items()}
    return {name: f"{percent(mean(each))} ± {stdev(each) / seeds**0.5:.3f}" for name, each in gaps.items()}


def report(options: Namespace) -> str:
    hggls.warm_up()
    thesis = _gaps([window_problem(window, "thesis", THESIS_WEIGHT) for window in WINDOWS], options.seeds)
    service = _gaps([window_problem(window, "service") for window in WINDOWS], options.seeds)
    rows = [[name, thesis[name], service[name]] for name in VARIANTS]
    return table([f"search, {ITERATIONS} iterations", f"thesis, λ={THESIS_WEIGHT}", "service"], rows)
