"""The figures of docs/replay.md: the week in ../shared under every policy, and what each default is worth.

    python -m benchmarks.week [--airports terminal hub] [--parts PART ...] [--days 16 17] [--processes N]

It prints Markdown. Each part runs on its own usual days unless --days names others.
"""

import argparse
from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path
from statistics import fmean
from typing import Any

import hggls
from adapters.airport_file import read_airport
from adapters.flights_file import read_flights
from adapters.report import wording
from adapters.report.page import html_report
from adapters.trial_runner import run_trials
from dispatcher.airport import Airport
from dispatcher.planning import Tuning, whole_file
from dispatcher.replay import (
    DISPATCHER,
    LEAST_LOADED,
    ONE_AT_A_TIME,
    Comparison,
    Day,
    Outcome,
    Setup,
    Trial,
    TrialResult,
    compare,
    find_headroom,
    plan_trials,
    split_days,
)
from dispatcher.replay.best_infeeds import routes_of
from dispatcher.simulation import draw_arrivals, measure, policies, simulate

SHARED = Path(__file__).parents[2] / "shared"
RESULTS = Path(__file__).parent / "results"
TUNING_DAYS = (15, 19)
"""The defaults were chosen on these days of the month."""
HELD_OUT = (16, 17, 18, 20, 21)
TWO_HELD_OUT = (17, 20)
"""For the costly parts: a weekday and the week's busiest day."""
DEFAULTS = Setup()
VARIANTS: dict[str, dict[str, Any]] = {
    "defaults": {},
    "`objective = thesis`": {"objective": "thesis"},
    "`service.load = 1`": {"service": {"load": 1}},
    "`robustness.mode = spread`": {"robustness": {"mode": "spread"}},
    "`robustness.mode = none`": {"robustness": {"mode": "none"}},
}


class Bench:
    """One airport's week. A trial that two tables need runs once."""

    def __init__(self, name: str, only_days: Sequence[int] | None, processes: int | None) -> None:
        self.airport = read_airport(SHARED / "airports" / f"{name}.toml")
        files = sorted((SHARED / "data" / "days" / name).glob("*.csv"))
        self._days = [
            day for path in files for day in split_days(read_flights(path, self.airport).flights, self.airport)
        ]
        self._only_days, self._processes = only_days, processes
        self._results: dict[str, TrialResult] = {}

    def days(self, usual: Sequence[int]) -> list[Day]:
        return [day for day in self._days if day.date.day in (self._only_days or usual)]

    def changed(self, **tables: dict[str, int]) -> Airport:
        fields = self.airport.model_dump()
        return Airport.model_validate(fields | {name: fields[name] | values for name, values in tables.items()})

    def run(self, trials: Sequence[Trial]) -> list[tuple[Trial, TrialResult]]:
        new = [trial for trial in trials if _key(trial) not in self._results]
        self._results |= {_key(trial): result for trial, result in run_trials(new, self._processes)}
        return [(trial, self._results[_key(trial)]) for trial in trials]

    def replay(
        self, days: Sequence[Day], *only: str, setup: Setup = DEFAULTS, airport: Airport | None = None
    ) -> Comparison:
        airport = airport or self.airport
        trials = [trial for trial in plan_trials(days, airport, setup) if not only or trial.policy in only]
        return compare(days, airport, setup, self.run(trials))


def week(bench: Bench) -> None:
    """Every policy, with the defaults. It writes the report to benchmarks/results."""
    comparison = bench.replay(bench.days(HELD_OUT))
    _print_comparison("The defaults", comparison)
    print(f"\nLMAP and UMAP by day: {[tuple(needed) for needed in comparison.carousels_needed]}")
    RESULTS.mkdir(exist_ok=True)
    (RESULTS / f"week-{bench.airport.name}.html").write_text(html_report(comparison), encoding="utf-8")


def search(bench: Bench) -> None:
    """The dispatcher against one-at-a-time, at 1 and at 1.5 times the traffic."""
    for factor in (1, 1.5):
        days = [day.with_traffic(factor, bench.airport, DEFAULTS.seed) for day in bench.days(TWO_HELD_OUT)]
        _print_comparison(f"{factor} times the traffic", bench.replay(days, DISPATCHER, ONE_AT_A_TIME, LEAST_LOADED))


def headroom(bench: Bench) -> None:
    """How much more traffic the hall takes."""
    comparison = bench.replay(bench.days(TWO_HELD_OUT), DISPATCHER, LEAST_LOADED)
    found = find_headroom(comparison, bench.run)
    rows = {f"dispatcher, {factor:g} times": outcome for factor, outcome in found.steps.items()}
    _print_table("More traffic", rows, comparison)
    print(f"\n{wording.room_for_growth(found)}")


def deferral(bench: Bench) -> None:
    """A border that is 10 minutes slower, and tugs that may wait for 10."""
    border = {"border_minutes": bench.airport.passengers.border_minutes + 10}
    airport = bench.changed(passengers=border, handling={"max_defer_minutes": 10})
    comparison = bench.replay(bench.days(TWO_HELD_OUT), DISPATCHER, ONE_AT_A_TIME, LEAST_LOADED, airport=airport)
    _print_comparison("A slow border, with deferral", comparison)


def haneda(bench: Bench) -> None:
    """The defaults with ETAs like Haneda's."""
    setup = replace(DEFAULTS, etas="haneda")
    comparison = bench.replay(bench.days(TWO_HELD_OUT), DISPATCHER, ONE_AT_A_TIME, LEAST_LOADED, setup=setup)
    _print_comparison("Haneda's ETAs", comparison)


def actual(bench: Bench) -> None:
    """The hub's hall on other durations than its file's: with learning, without, and with the true file."""
    if bench.airport.name != "hub":
        return
    days, deferring = bench.days(TWO_HELD_OUT[:1]), {"max_defer_minutes": 10}
    given = bench.changed(handling=deferring)
    halls = {
        "Slow handling": bench.changed(handling=deferring | {"unload_minutes": 15, "bags_per_minute": 8}),
        "A slow border": bench.changed(handling=deferring, passengers={"border_minutes": 14}),
        "The file is right": given,
    }
    for title, hall in halls.items():
        learning = replace(DEFAULTS, actual=hall, seeds=1)
        deaf = replace(learning, timing=DEFAULTS.timing.model_copy(update={"learning": False}))
        variants = {
            "learning": (given, learning),
            "learning off": (given, deaf),
            "true file, learning off": (hall, deaf),
        }
        bench.run([Trial(day, file, DISPATCHER, setup) for file, setup in variants.values() for day in days])
        rows = {
            name: bench.replay(days, DISPATCHER, setup=setup, airport=file).policies[DISPATCHER]
            for name, (file, setup) in variants.items()
        }
        _print_table(title, rows, bench.replay(days, LEAST_LOADED, setup=learning, airport=given))


def defaults(bench: Bench) -> None:
    """One setting changed at a time."""
    days = bench.days(TUNING_DAYS)
    rows = {
        name: bench.replay(days, DISPATCHER, setup=Setup(Tuning(**changes))).policies[DISPATCHER]
        for name, changes in VARIANTS.items()
    }
    _print_table("One setting changed at a time", rows, bench.replay(days, LEAST_LOADED))


def model(bench: Bench) -> None:
    """The simulator against the planner's model."""
    waits = zip(*(_waits(day, bench.airport) for day in bench.days(TWO_HELD_OUT)), strict=True)
    form = "\nMean wait: model {:.2f}, simulated {:.2f} without randomness or full belts, {:.2f} with both"
    print(form.format(*map(fmean, waits)))


def _waits(day: Day, airport: Airport) -> tuple[float, float, float]:
    """Of one plan for the whole day, made with its true times and counts."""
    window = whole_file(day.handled, airport, DEFAULTS.weight, DEFAULTS.tuning.objective)
    result = hggls.solve(window.problem, hggls.MaxIterations(2 * len(day.handled)), threads=1)
    policy = policies.following(routes_of(window, result.solution))
    endless = [{**carousel.model_dump(), "capacity": 10_000} for carousel in airport.carousels]
    roomy = Airport.model_validate({**airport.model_dump(), "carousels": endless})
    calm = simulate(draw_arrivals(day.handled, roomy, 0, randomness=False), roomy, policy)
    real = simulate(draw_arrivals(day.handled, airport, 0), airport, policy)
    return result.cost.mean_wait_minutes, measure(calm).mean_wait_minutes, measure(real).mean_wait_minutes


def _key(trial: Trial) -> str:
    return repr((trial.day.date, float(trial.day.traffic), trial.airport, trial.policy, trial.setup))


def _print_comparison(title: str, comparison: Comparison) -> None:
    _print_table(title, {name: each for name, each in comparison.policies.items() if name != LEAST_LOADED}, comparison)


def _print_table(title: str, rows: dict[str, Outcome], comparison: Comparison) -> None:
    """The rows, and below them the comparison's least-loaded, against which they are measured."""
    rival, dates = comparison.policies[LEAST_LOADED], ", ".join(str(day.date.day) for day in comparison.days)
    print(f"\n{title}, on {dates} December. The floor is {comparison.floor_minutes_to_bags:.2f}.\n")
    _print_row(("", "To bags", "Overloaded", "Full", "Wait", "Late changes", "All changes"))
    _print_row(["---"] * 7)
    for name, outcome in (rows | {LEAST_LOADED: rival}).items():
        ours, theirs = outcome.figures, rival.figures
        cells = (
            name,
            f"{ours.mean_minutes_to_bags:.2f} ({ours.mean_minutes_to_bags - theirs.mean_minutes_to_bags:+.2f})",
            _against(ours.overloaded_belt_minutes, theirs.overloaded_belt_minutes),
            _against(ours.full_belt_minutes, theirs.full_belt_minutes),
            f"{ours.mean_wait_minutes:.2f}",
            f"{outcome.changes.share_changed_late:.1%}",
            f"{outcome.changes.per_flight:.1f}",
        )
        _print_row(cells)


def _against(ours: float, theirs: float) -> str:
    return f"{ours:.1f} ({ours / theirs - 1:+.0%})" if theirs else f"{ours:.1f}"


def _print_row(cells: Iterable[str]) -> None:
    print(f"| {' | '.join(cells)} |", flush=True)


def main() -> None:
    parts = {part.__name__: part for part in (week, search, headroom, deferral, haneda, actual, defaults, model)}
    listing = "\n".join(f"{name:10}{part.__doc__}" for name, part in parts.items())
    parser = argparse.ArgumentParser(
        description=__doc__, epilog=listing, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--airports", nargs="+", choices=("terminal", "hub"), default=("terminal", "hub"))
    parser.add_argument("--parts", nargs="+", choices=parts, default=list(parts))
    parser.add_argument("--days", nargs="+", type=int, choices=range(15, 22))
    parser.add_argument("--processes", type=int)
    options = parser.parse_args()
    hggls.warm_up()
    for name in options.airports:
        print(f"\n## {name}")
        bench = Bench(name, options.days, options.processes)
        for part in options.parts:
            parts[part](bench)


if __name__ == "__main__":
    main()
