"""How near a tenth of a second gets to a long search, under the `service` objective."""

from argparse import Namespace
from statistics import mean

import hggls
from benchmarks.search.reactions import delayed
from benchmarks.search.tables import gap, percent, table
from benchmarks.search.windows import window_problem

WINDOWS = ("terminal-20", "terminal-30", "terminal-40", "terminal-50", "terminal-60", "hub-90")
SECONDS = 0.1
SLOWER_MINUTES = 10


def _gaps(problem: hggls.Problem, initial: hggls.Solution | None, best: hggls.Cost, seeds: int) -> str:
    costs = [
        hggls.solve(problem, hggls.MaxSeconds(SECONDS), seed=1 + seed, initial=initial).cost for seed in range(seeds)
    ]
    assert {cost.violations for cost in costs} == {best.violations}
    gaps = [gap(cost.rank[1], best.rank[1]) for cost in costs]
    return f"{percent(mean(gaps))}, {percent(max(gaps))}"


def report(options: Namespace) -> str:
    hggls.warm_up()
    rows = []
    for number, window in enumerate(options.service_windows):
        problem = window_problem(window, "service", slower=SLOWER_MINUTES * options.slow_border)
        best = hggls.solve(problem, hggls.MaxSeconds(options.seconds)).cost
        old_plan = hggls.solve(delayed(problem, seed=number), hggls.MaxSeconds(10 * SECONDS)).solution
        gaps = [_gaps(problem, initial, best, 2 * options.seeds) for initial in (None, old_plan)]
        rows.append([window, f"{best.rank[1]:.3f}", f"{best.mean_minutes_to_bags:.2f}", *gaps])
    starts = [f"{SECONDS} s from {start}: mean, worst" for start in ("nothing", "the plan before one flight's delay")]
    return table(["window", f"{options.seconds:g} s", "minutes to bags", *starts], rows)
