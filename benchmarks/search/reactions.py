"""How soon the search recovers from a change, stops when told, and starts."""

import os
import subprocess
import sys
import tempfile
import threading
import time
from argparse import Namespace
from dataclasses import replace
from statistics import mean

import numpy as np

import hggls
from benchmarks.search.tables import gap, percent, table
from benchmarks.search.windows import ROOT, all_cases, generated_problem


def delayed(problem: hggls.Problem, seed: int) -> hggls.Problem:
    """One flight comes 10 to 30 minutes sooner or later."""
    random = np.random.default_rng(seed)
    shift = np.zeros(problem.num_flights, dtype=int)
    shift[random.integers(problem.num_flights)] = random.integers(10, 31) * random.choice([-1, 1])
    moved = {name: getattr(problem, name) + shift[:, None] for name in ("ready", "first_passenger")}
    return replace(problem, on_block=problem.on_block + shift, **moved)


def warm_start(options: Namespace) -> str:
    rows = []
    for case in all_cases():
        if case.name in options.warm_windows:
            before = hggls.solve(case.problem, hggls.MaxSeconds(options.seconds / 4)).solution
            changed = delayed(case.problem, seed=len(rows))
            cold = hggls.solve(changed, hggls.MaxSeconds(options.seconds)).cost.total
            warm = [
                hggls.solve(changed, hggls.MaxSeconds(0.25), seed=seed, initial=before) for seed in range(options.seeds)
            ]
            unsearched = hggls.solve(changed, hggls.MaxIterations(0), initial=before).cost.total
            rows.append(
                [case.name, percent(gap(unsearched, cold)), percent(gap(mean(r.cost.total for r in warm), cold))]
            )
    return table(["window", "the old plan", f"after 250 ms, against {options.seconds:g} s from nothing"], rows)


def _seconds_to_stop(problem: hggls.Problem, after: float) -> float:
    event, told = threading.Event(), []
    threading.Timer(after, lambda: (told.append(time.perf_counter()), event.set())).start()
    hggls.solve(problem, hggls.Signal(event))
    return time.perf_counter() - told[0]


def _seconds_to_solve(cache: str) -> float:
    """From the start of the process to its end, with no time to search."""
    files = [ROOT / "config/flights/terminal-morning.csv", "--airport", ROOT / "config/airports/terminal.toml"]
    command = [sys.executable, "-m", "adapters.cli", "solve", *files, "--seconds", "0"]
    began = time.perf_counter()
    subprocess.run(command, env=os.environ | {"HGGLS_CACHE_DIR": cache}, check=True, capture_output=True)
    return time.perf_counter() - began


def start_and_stop(options: Namespace) -> str:
    hggls.warm_up()
    problem = generated_problem("hub", 90, 0.2)
    stop = max(_seconds_to_stop(problem, after) for after in np.linspace(0.01, 0.4, 20))
    with tempfile.TemporaryDirectory() as cache:
        cold, warm = _seconds_to_solve(cache), mean(_seconds_to_solve(cache) for _ in range(options.seeds))
    rows = [
        ["from the signal to the result, worst of 20", f"{stop * 1000:.0f} ms"],
        ["all of `solve --seconds 0`, cache warm", f"{warm:.2f} s"],
        ["the same, compiling", f"{cold:.0f} s"],
    ]
    return table(["what", "time"], rows)
