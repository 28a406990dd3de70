"""The figures of docs/replay.md: the week in ../shared under every policy, and what each default is worth.

    python -m benchmarks.week [--airports terminal hub] [--parts week robustness defaults model] [--processes N]

It prints Markdown, and writes each airport's report to benchmarks/results. All of it takes about 25 core-minutes.
"""

import argparse
from collections.abc import Sequence
from pathlib import Path
from statistics import fmean
from typing import Any

import hggls
from adapters.airport_file import read_airport
from adapters.flights_file import read_flights
from adapters.report import html_report
from adapters.trial_runner import run_trials
from dispatcher.airport import Airport
from dispatcher.planning import Tuning, whole_file
from dispatcher.replay import (
    DISPATCHER,
    LEAST_LOADED,
    RECORDED,
    Comparison,
    Day,
    Outcome,
    Setup,
    Trial,
    TrialResult,
    compare,
    plan_trials,
    split_days,
)
from dispatcher.replay.best_infeeds import routes_of
from dispatcher.simulation import draw_arrivals, measure, policies, simulate

SHARED = Path(__file__).parents[2] / "shared"
RESULTS = Path(__file__).parent / "results"
PARTS = ("week", "robustness", "defaults", "model")
TUNING_DAYS = (15, 19)
"""The defaults were chosen on these days of the month. The other five are held out."""
VARIANTS: dict[str, dict[str, Any]] = {
    "defaults": {},
    "peaks `fixed`": {"peaks": {"mode": "fixed"}},
    "peaks `none`": {"peaks": {"mode": "none"}},
    "λ = 0.2": {"weight": 0.2},
}


class Bench:
    """One airport's week. A trial that two tables need runs once."""

    def __init__(self, name: str, processes: int | None) -> None:
        self.airport = read_airport(SHARED / "airports" / f"{name}.toml")
        files = sorted((SHARED / "data" / "days" / name).glob("*.csv"))
        self.days = [
            day for path in files for day in split_days(read_flights(path, self.airport).flights, self.airport)
        ]
        self.tuning_days = [day for day in self.days if day.date.day in TUNING_DAYS]
        self._processes = processes
        self._results: dict[tuple[object, ...], TrialResult] = {}

    def replay(self, days: Sequence[Day], setup: Setup, *weights: float, only: str | None = None) -> Comparison:
        trials = [each for each in plan_trials(days, self.airport, setup, weights) if only in (None, each.policy)]
        new = [trial for trial in trials if _key(trial) not in self._results]
        self._results |= {_key(trial): result for trial, result in run_trials(new, self._processes)}
        return compare(days, self.airport, setup, [(trial, self._results[_key(trial)]) for trial in trials])


def week(bench: Bench) -> None:
    comparison = bench.replay(bench.days, Setup(), 0.0)
    RESULTS.mkdir(exist_ok=True)
    (RESULTS / f"week-{bench.airport.name}.html").write_text(html_report(comparison), encoding="utf-8")
    held_out = bench.replay([day for day in bench.days if day not in bench.tuning_days], Setup(), 0.0)
    for title, each in (("The week", comparison), ("The five held-out days", held_out)):
        rules = {name: outcome for name, outcome in each.policies.items() if name != DISPATCHER}
        rows = {f"dispatcher, λ = {weight:g}": outcome for weight, outcome in each.curve.items()} | rules
        for rival in (name for name in (LEAST_LOADED, RECORDED) if name in rules):
            _print_table(f"{title}, against {rival}", rows, rules[rival])
    print(f"\nLMAP and UMAP by day: {[tuple(needed) for needed in comparison.carousels_needed]}")
    for name in (DISPATCHER, LEAST_LOADED):
        figures = comparison.policies[name].figures
        print(
            f"{name}: peak by belt {figures.peak_by_carousel.round(2)}, flights {figures.flights.mean(axis=0).round()}"
        )
        print(f"{name}: share of the time in use above 80% full {figures.fill_shares[-1]:.1%}")


def robustness(bench: Bench) -> None:
    modes = {mode: {"robustness": {"mode": mode}} for mode in ("none", "buffer", "spread")}
    _compare_variants("Planning for delays, on the week", bench, bench.days, modes)


def defaults(bench: Bench) -> None:
    _compare_variants("One setting changed at a time, on the tuning days", bench, bench.tuning_days, VARIANTS)


def _compare_variants(title: str, bench: Bench, days: Sequence[Day], variants: dict[str, dict[str, Any]]) -> None:
    rows = {
        name: bench.replay(days, Setup(Tuning(**changes)), only=DISPATCHER).policies[DISPATCHER]
        for name, changes in variants.items()
    }
    rival = bench.replay(days, Setup(), only=LEAST_LOADED).policies[LEAST_LOADED]
    _print_table(f"{title}, against least-loaded", rows, rival)


def model(bench: Bench) -> None:
    waits = (fmean(column) for column in zip(*(_waits(day, bench.airport) for day in bench.days), strict=True))
    print(
        "\nMean wait: model {:.2f}, simulated {:.2f} without randomness or full belts, {:.2f} with both".format(*waits)
    )


def _waits(day: Day, airport: Airport) -> tuple[float, float, float]:
    """Of one plan for the whole day, made with its true times and counts."""
    window = whole_file(day.handled, airport, Setup().weight)
    result = hggls.solve(window.problem, hggls.MaxIterations(2 * len(day.handled)), threads=1)
    policy = policies.following(routes_of(window, result.solution))
    endless = [{**carousel.model_dump(), "capacity": 10_000} for carousel in airport.carousels]
    roomy = Airport.model_validate({**airport.model_dump(), "carousels": endless})
    calm = simulate(draw_arrivals(day.handled, roomy, 0, randomness=False), roomy, policy)
    real = simulate(draw_arrivals(day.handled, airport, 0), airport, policy)
    return result.cost.mean_wait_minutes, measure(calm).mean_wait_minutes, measure(real).mean_wait_minutes


def _key(trial: Trial) -> tuple[object, ...]:
    return trial.day.date, trial.policy, trial.setup


def _print_table(title: str, rows: dict[str, Outcome], rival: Outcome) -> None:
    print(f"\n{title}\n\n| | Wait | | 95% wait | Peak | | Full | Late changes | All changes |\n{'| --- ' * 9}|")
    for name, outcome in rows.items():
        ours, theirs = outcome.figures, rival.figures
        cells = (
            name,
            f"{ours.mean_wait_minutes:.2f} ± {outcome.wait_margin:.2f}",
            f"{ours.mean_wait_minutes / theirs.mean_wait_minutes - 1:+.1%}",
            f"{ours.p95_wait_minutes:.1f}",
            f"{ours.mean_peak_utilization:.3f} ± {outcome.peak_margin:.3f}",
            f"{ours.mean_peak_utilization / theirs.mean_peak_utilization - 1:+.1%}",
            f"{ours.full_belt_minutes:.1f}",
            f"{outcome.changes.share_changed_late:.1%}",
            f"{outcome.changes.per_flight:.1f}",
        )
        print(f"| {' | '.join(cells)} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--airports", nargs="+", choices=("terminal", "hub"), default=("terminal", "hub"))
    parser.add_argument("--parts", nargs="+", choices=PARTS, default=PARTS)
    parser.add_argument("--processes", type=int)
    options = parser.parse_args()
    hggls.warm_up()
    for name in options.airports:
        print(f"\n## {name}")
        bench = Bench(name, options.processes)
        for part in (week, robustness, defaults, model):
            if part.__name__ in options.parts:
                part(bench)


if __name__ == "__main__":
    main()
