"""Measures the sorting planner on the shared week: `python -m benchmarks.sorting PART...`."""

import csv
import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from dataclasses import replace
from pathlib import Path

import numpy as np

from adapters.flights_file.departures import read_departures
from adapters.outbound.airport_file import read_table
from dispatcher.outbound.budget import Budget
from dispatcher.outbound.sorting import evolve
from dispatcher.outbound.sorting.costs import Costs
from dispatcher.outbound.sorting.delays import replay
from dispatcher.outbound.sorting.evaluation import evaluate
from dispatcher.outbound.sorting.exact import solve_exactly
from dispatcher.outbound.sorting.problem import Problem
from dispatcher.outbound.sorting.rule import USUAL, construct
from dispatcher.outbound.sorting.solving import beyond_flow, solve
from dispatcher.outbound.sorting.table import OBJECTIVES, SortingTable

SHARED = Path(__file__).parents[2] / "shared"
DEPARTURES = SHARED / "data" / "departures"
HUB_52 = SHARED / "outbound" / "airports" / "sorting-hub-52.toml"
BYTECODE = tempfile.TemporaryDirectory()
WEEK = [f"hub/2025-12-{day}.csv" for day in range(15, 22)]
WEIGHTS = {
    "trs": 0.48,
    "atrs": 0.008,
    "ars": 0.48,
    "bsars": 0.48,
    "sars": 0.48,
    "uesrs": 10,
    "pcbg": 10,
}
"""The papers' weights."""
PLAN_WEIGHTS = {"unfairness": 0.02, "idle_range": 0.1, "idle_spread": 0.1, "reassignability": -0.1}
"""Ours, since the papers give none. Each is used beside `plain`."""


def load(instance, stations, weights):
    airport = SHARED / "outbound" / "airports" / f"sorting-{instance.split('/')[0]}-{stations}.toml"
    site, table, _ = read_table(airport, SortingTable)
    return Problem.of(read_departures(DEPARTURES / instance, site.tz)[0], table.model_copy(update={"weights": weights}))


def known_optima():
    with (DEPARTURES / "sorting-optima.csv").open() as file:
        return list(csv.DictReader(file))


def sample():
    """Twelve rows: each airport with each objective once, and the days in turn."""
    rows = known_optima()
    kinds = sorted({(row["instance"].split("/")[0], row["stations"], row["objective"]) for row in rows})
    wanted = {(f"{name}/2025-12-{15 + index % 7}.csv", *rest) for index, (name, *rest) in enumerate(kinds)}
    return [row for row in rows if (row["instance"], row["stations"], row["objective"]) in wanted]


def run(row, method, seconds, seed=0):
    """The solution, its share above the known optimum, and the CPU seconds."""
    problem, began = load(row["instance"], row["stations"], OBJECTIVES[row["objective"]]), time.process_time()
    solution = solve(problem, Budget(seconds), method, seed=seed)
    return solution, solution.objective / float(row["value"]) - 1, time.process_time() - began


def optima():
    """All 84 rows with 10 s each. About a minute."""
    times, excess, proven = {}, [], 0
    for row in known_optima():
        solution, above, seconds = run(row, "exact", 10)
        times.setdefault((row["instance"].split("/")[0], row["stations"], row["objective"]), []).append(seconds)
        excess.append(above)
        proven += solution.proven
        if not solution.proven or abs(above) > 1e-6:
            print(f"{row['instance']} {row['stations']} {row['objective']}: {above:+.5%}, gap {solution.gap:.5%}")
    for kind, seconds in times.items():
        print(f"{' '.join(kind):22} median {statistics.median(seconds):.2f} s, worst {max(seconds):.2f} s")
    hub = statistics.median(each for kind, seconds in times.items() if kind[0] == "hub" for each in seconds)
    print(f"{proven} of {len(excess)} proven, {sum(abs(each) <= 1e-6 for each in excess)} matched to 1e-6")
    print(f"at most {max(excess):.5%} above; the median hub day takes {hub:.2f} s")


def methods(only=None):
    """The three methods on the sample, with 10 s each. Over two minutes; `methods=hub` and `=terminal` are halves."""
    rows, results = [row for row in sample() if row["instance"].startswith(only or "")], []
    evolve.warm_up(load(WEEK[0], 52, {}))
    for row in rows:
        results.append({method: run(row, method, 10)[1:] for method in ("rule", "evolve", "exact")})
        figures = "  ".join(
            f"{name} {above:+7.2%} in {seconds:4.1f} s" for name, (above, seconds) in results[-1].items()
        )
        print(f"{row['instance']:24} {row['stations']} {row['objective']:6}  {figures}", flush=True)
    for method in results[0]:
        above, seconds = zip(*(each[method] for each in results), strict=True)
        print(f"{method:6} mean {np.mean(above):.2%}, worst {max(above):.2%}, {np.mean(seconds):.1f} s")


def operators(millions="2", only=""):
    """The search without each of its parts, for so many million mutations: the sample, and a day with `unfairness`."""
    rows, share = [row for row in sample() if row["instance"].startswith(only)], evolve.INSERT_SHARE
    days = [load(row["instance"], row["stations"], OBJECTIVES[row["objective"]]) for row in rows]
    fair = load(WEEK[0], 52, OBJECTIVES["plain"] | {"unfairness": PLAN_WEIGHTS["unfairness"]})

    def total(day, seed):
        plan = evolve.evolve(day, Costs.of(day), construct(day, USUAL), Budget(), seed, int(float(millions) * 1e6))
        return evaluate(day, plan).cost.total

    for without in ("nothing", "insert", "population"):
        evolve.INSERT_SHARE = 0.0 if without == "insert" else share
        evolve.POPULATION = 1 if without == "population" else 4
        above = [
            total(day, seed) / float(row["value"]) - 1 for day, row in zip(days, rows, strict=True) for seed in (0, 1)
        ]
        print(
            f"without {without:11} mean {np.mean(above):.2%}, worst {max(above):.2%};",
            f"with unfairness {np.mean([total(fair, seed) for seed in (0, 1)]):.1f}",
            flush=True,
        )


def _conflicts(problem, plan):
    return len(replay(problem, plan, problem.delays).conflicts)


def _compare(objectives, seconds):
    days = [load(day, 52, {}) for day in WEEK]
    plans = [construct(day, USUAL) for day in days]
    usual = sum(map(_conflicts, days, plans))
    for name, weights in {str(USUAL): None, **objectives}.items():
        if weights:
            days = [load(day, 52, weights) for day in WEEK]
            plans = [solve(day, Budget(seconds), "evolve" if beyond_flow(day.table) else "exact").plan for day in days]
        counts = list(map(_conflicts, days, plans))
        distance = np.mean(
            [day.distance[plan >= 0, plan[plan >= 0]].sum() for day, plan in zip(days, plans, strict=True)]
        )
        print(
            f"{name:16} {np.mean(counts):5.1f} conflicts a day ({sum(counts) / usual - 1:+.0%}),",
            f"distance {distance:.0f}, {sum((plan < 0).sum() for plan in plans)} unassigned in all: {counts}",
            flush=True,
        )


def conflicts():
    """Real conflicts at hub-52 under the two named objectives."""
    _compare(OBJECTIVES, 10)


def measures():
    """The same under every measure, with 2 s a day. A minute and a half."""
    evolve.warm_up(load(WEEK[0], 52, {}))
    others = {name: OBJECTIVES["plain"] | {name: weight} for name, weight in PLAN_WEIGHTS.items()}
    _compare({name: {name: weight} for name, weight in WEIGHTS.items()} | others, 2)


def delays():
    """A gap costed by the delays of the days before, against the half-normal, at hub-52 from the second day on."""
    days = [load(day, 52, OBJECTIVES["robust"]) for day in WEEK]
    totals = {"half-normal": [], "own delays": []}
    for index, day in enumerate(days[1:], start=1):
        shares = np.bincount(np.minimum(np.concatenate([each.delays for each in days[:index]]), 600), minlength=601)
        differences = np.correlate(shares, shares, "full")[600:] / shares.sum() ** 2
        chance = np.append(differences[::-1].cumsum()[::-1][1:], 0)  # that the first is later by more than the gap
        own = replace(Costs.of(day), pair=lambda close, start, _, by=10 * chance: by[np.minimum(start - close, 600)])
        for name, costs in zip(totals, (Costs.of(day), own), strict=True):
            plan = solve_exactly(costs, construct(day, USUAL), Budget(10)).plan
            totals[name].append((_conflicts(day, plan), day.distance[plan >= 0, plan[plan >= 0]].sum()))
    for name, figures in totals.items():
        counts, distances = zip(*figures, strict=True)
        print(f"{name:12} {np.mean(counts):.1f} conflicts a day, distance {np.mean(distances):.0f}: {counts}")


def _command(*words):
    """The whole command's plan, its seconds and its peak memory in MB."""
    # With compiled bytecode, as when installed.
    environment = os.environ | {"PYTHONDONTWRITEBYTECODE": "", "PYTHONPYCACHEPREFIX": BYTECODE.name}
    began = time.monotonic()
    words = [sys.executable, "-m", "adapters.cli", "outbound", "sorting", *words, "--airport", HUB_52, "--json"]
    with subprocess.Popen(words, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, env=environment) as process:
        plan = json.load(process.stdout)
        usage = os.wait4(process.pid, 0)[2]
    return plan, time.monotonic() - began, usage.ru_maxrss / 1024


def replan():
    """The whole command, with the real delays of the coming three hours as estimates."""
    day = DEPARTURES / WEEK[4]
    with tempfile.TemporaryDirectory() as folder, day.open() as file:
        rows, before, estimates = list(csv.DictReader(file)), Path(folder, "plan.json"), Path(folder, "day.csv")
        _command(day, "--out", before)
        for hour in (0, 6, 7, 9, 12, 18):
            now, coming = f"2025-12-19T{hour:02}:00", f"2025-12-19T{hour + 3:02}:00"
            with estimates.open("w") as out:
                writer = csv.DictWriter(out, [*rows[0], "estimated"])
                writer.writeheader()
                late = (max(row["off_block"], row["scheduled"]) if row["scheduled"] < coming else "" for row in rows)
                writer.writerows(row | {"estimated": each} for row, each in zip(rows, late, strict=True))
            plan, seconds, _ = _command(estimates, "--from", before, "--now", now)
            print(
                f"{now}: {seconds:.2f} s, {len(plan['changes'])} changes,",
                f"{len(plan['unassigned'])} unassigned, gap {plan['gap']:.1%}",
            )


def week():
    """The whole command on seven days in one file, against each of them alone."""
    lines = [(DEPARTURES / day).read_text().splitlines() for day in WEEK]
    with tempfile.TemporaryDirectory() as folder:
        whole = Path(folder, "week.csv")
        whole.write_text("\n".join([lines[0][0], *(line for day in lines for line in day[1:])]))
        _command(DEPARTURES / WEEK[0])
        for objective in OBJECTIVES:
            day = np.mean([_command(DEPARTURES / day, "--objective", objective)[1] for day in WEEK])
            plan, seconds, memory = _command(whole, "--objective", objective)
            print(
                f"{objective}: {seconds:.1f} s, {seconds / day:.1f} times a day's {day:.1f} s;",
                f"{memory:.0f} MB; proven: {plan['proven']}",
            )


PARTS = {part.__name__: part for part in (optima, methods, operators, conflicts, measures, delays, replan, week)}

if __name__ == "__main__":
    if not sys.argv[1:] or any(word.split("=")[0] not in PARTS for word in sys.argv[1:]):
        sys.exit("\n".join(f"{name:10} {part.__doc__}" for name, part in PARTS.items()))
    for name, *arguments in (word.split("=") for word in sys.argv[1:]):
        PARTS[name](*arguments)
