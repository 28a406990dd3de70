"""`dispatcher solve`: plans a whole flights file."""

import json
import math
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated

import typer

import hggls
from adapters.airport_file import read_airport
from adapters.cli.options import (
    AirportFile,
    FlightsPath,
    Json,
    Seed,
    Weight,
    load_flights,
    notice,
    with_reading_options,
)
from adapters.cli.plan_tables import alternatives_table, assignments_table, cost_table
from adapters.cli.search_progress import interruption, show_progress, summary_of
from adapters.flights_file import ReadingOptions
from adapters.plan_file import check_plan_destination, write_plan
from dispatcher.errors import InputError
from dispatcher.planning import Alternatives, Objective, Plan, Snapshot, Window, find_alternatives, whole_file
from dispatcher.planning.advice.alternatives import ITERATIONS
from dispatcher.validation import quote

DEFAULT_SECONDS = 20
DEFAULT_STALL_SECONDS = 2
DEFAULT_MIP_SECONDS = 60
MAX_THREADS = 256
_SEARCHES_FOR_ALTERNATIVES = 10
"""About how many times over `find_alternatives` spends the iterations that it is given."""

Seconds = Annotated[
    float | None,
    typer.Option(
        metavar="S",
        help=f"Search time, without start-up. With neither this nor --iterations, the search ends after "
        f"{DEFAULT_STALL_SECONDS} s without a better plan, or after {DEFAULT_SECONDS} s.",
    ),
]
Iterations = Annotated[
    int | None,
    typer.Option(min=0, max=10**12, metavar="N", help="A fixed amount of work; repeatable with --threads 1."),
]
Threads = Annotated[int | None, typer.Option(min=1, max=MAX_THREADS, metavar="N", help="The default is all cores.")]
Method = Annotated[str, typer.Option(metavar="M", help=f"One of {', '.join(hggls.METHODS)}.")]
ObjectiveOption = Annotated[
    Objective,
    typer.Option(
        "--objective",
        help="thesis: squared waits against belts' load. service: time to bags against overload; its weight is 0.02 "
        "unless given.",
    ),
]
WithAlternatives = Annotated[bool, typer.Option("--alternatives", help="Also find plans for other weights.")]
Out = Annotated[Path | None, typer.Option(metavar="FILE", help="Save the plan as .csv, .xlsx or .json.")]


@with_reading_options
def command(
    flights_path: FlightsPath,
    airport_file: AirportFile,
    weight: Weight = None,
    seconds: Seconds = None,
    iterations: Iterations = None,
    seed: Seed = 0,
    threads: Threads = None,
    method: Method = "default",
    with_alternatives: WithAlternatives = False,
    as_json: Json = False,
    out: Out = None,
    objective: ObjectiveOption = "thesis",
    *,
    reading: ReadingOptions,
) -> None:
    """Plan all flights of a file. Ctrl-C ends the search early and keeps the best plan."""
    if seconds is not None and not 0 <= seconds < math.inf:
        raise InputError(f"--seconds must be a number of at least 0, not {seconds}")
    if method == "mip" and objective == "service":
        raise InputError("--method mip serves only --objective thesis; use another method")
    search = _Search(method, seconds and seconds / (2 if with_alternatives else 1), iterations, seed, threads)
    if out:
        check_plan_destination(out, inputs=(flights_path, airport_file))
    window = _read_window(flights_path, airport_file, weight, objective, reading)
    result = search.run(window.problem)
    snapshot = Snapshot(window, result.solution)
    _warn_about(snapshot.plan)
    if out:
        write_plan(out, snapshot.plan)
    alternatives = search.alternatives(snapshot, result) if with_alternatives else None
    print((_as_json if as_json else _as_text)(snapshot.plan, alternatives, result))


def _read_window(
    flights_path: Path, airport_file: Path, weight: float | None, objective: Objective, reading: ReadingOptions
) -> Window:
    airport = read_airport(airport_file)
    flights = load_flights(flights_path, airport, reading)
    try:
        window = whole_file(flights, airport, weight, objective)
    except InputError as error:
        raise InputError(f"{flights_path}: {error}") from None
    if left_out := len(flights) - len(window.arrivals):
        notice(f"{flights_path}: {left_out:,} of {len(flights):,} flights are cancelled, diverted or without bags")
    return window


@dataclass(frozen=True)
class _Search:
    method: str
    seconds: float | None
    iterations: int | None
    seed: int
    threads: int | None

    def __post_init__(self) -> None:
        if self.method not in hggls.METHODS:
            raise InputError(f"--method must be one of {', '.join(hggls.METHODS)}, not {quote(self.method)}")
        if self.method == "mip" and self.iterations is not None and self.seconds is None:
            raise InputError("--method mip counts no iterations; give it --seconds")

    def run(self, problem: hggls.Problem) -> hggls.Result:
        if problem.num_flights:
            _compile(self.method)
        with interruption() as interrupted, show_progress(f"planning {problem.num_flights:,} flights") as report:
            stop = hggls.FirstOf(*self._limits(), hggls.Signal(interrupted))
            try:
                result = hggls.solve(
                    problem, stop, seed=self.seed, threads=self.threads, method=self.method, on_improvement=report
                )
            except ValueError as refusal:
                if self.method == "mip":  # the problem is beyond HiGHS
                    raise InputError(str(refusal)) from None
                raise
        print(summary_of(result), file=sys.stderr)
        return result

    def alternatives(self, snapshot: Snapshot, result: hggls.Result) -> Alternatives:
        """Searches about as long as for the plan; with less work the plan would dominate every alternative."""
        if snapshot.window.entries:
            _compile("default")
        iterations = max(ITERATIONS, result.iterations // _SEARCHES_FOR_ALTERNATIVES)
        with interruption() as interrupted, show_progress("finding alternatives"):
            return find_alternatives(
                snapshot, iterations=iterations, seed=self.seed, threads=self.threads, cancel=interrupted
            )

    def _limits(self) -> list[hggls.StoppingRule]:
        limits: list[hggls.StoppingRule] = []
        if self.seconds is not None:
            limits.append(hggls.MaxSeconds(self.seconds))
        if self.iterations is not None:
            limits.append(hggls.MaxIterations(self.iterations))
        if self.method == "mip":
            return limits or [hggls.MaxSeconds(DEFAULT_MIP_SECONDS)]
        return limits or [hggls.MaxSeconds(DEFAULT_SECONDS), hggls.Stalled(DEFAULT_STALL_SECONDS)]


def _compile(method: str) -> None:
    if not hggls.is_compiled(method):
        print("compiling the search with numba, which takes up to a minute and is done once", file=sys.stderr)
    hggls.warm_up(method)


def _warn_about(plan: Plan) -> None:
    if plan.unassigned:
        notice(f"no belt is open to {len(plan.unassigned):,} of the flights; the plan says why")
    if plan.cost.violations:
        notice(
            f"no plan free of violations was found; the least bad has a display excess of "
            f"{plan.cost.display_excess:,} and {plan.cost.late_minutes:,} late minutes"
        )


def _as_json(plan: Plan, alternatives: Alternatives | None, result: hggls.Result) -> str:
    bound = {} if result.lower_bound is None else {"lower_bound": result.lower_bound, "proven": result.proven}
    return json.dumps((alternatives or plan).model_dump(mode="json") | bound, indent=2)


def _as_text(plan: Plan, alternatives: Alternatives | None, result: hggls.Result) -> str:
    parts = [assignments_table(plan).rstrip(), cost_table(plan), _bound(result)]
    return "\n\n".join(filter(None, [*parts, alternatives_table(alternatives) if alternatives else None]))


def _bound(result: hggls.Result) -> str | None:
    if result.lower_bound is None:
        return None
    objective = result.cost.rank[1]
    gap = (objective - result.lower_bound) / objective if objective else 0
    verdict = "the plan is optimal" if result.proven else f"the best plan costs at most {gap:.2%} less"
    return f"Lower bound {result.lower_bound:.4f}: {verdict}."
