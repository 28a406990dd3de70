"""`dispatcher outbound checkin`: aisles and lines for each departure."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Annotated, Any

import typer

from adapters.cli.commands.outbound.options import DeparturesPath, PlannerOptions, planner_command
from adapters.cli.commands.outbound.progress import compiling, searching
from adapters.cli.options import notice, printable
from adapters.cli.text_table import aligned, clock
from adapters.flights_file.findings import listing
from adapters.outbound.checkin.plan import COLUMNS, changes, document, read_previous, read_to_score
from adapters.outbound.checkin.report import MODELLED, comparison, report
from dispatcher.errors import InputError
from dispatcher.outbound.budget import Budget
from dispatcher.outbound.checkin.arrays import Previous
from dispatcher.outbound.checkin.evaluation import evaluate, mistakes
from dispatcher.outbound.checkin.problem import Plan, Problem, build_problem, passengers_of
from dispatcher.outbound.checkin.solve import Method, Result, solve, warm_up
from dispatcher.outbound.checkin.table import CheckinTable
from dispatcher.outbound.departure import Departure

SECONDS = 6.0
"""For each 500 flights."""
RECORDED_SHARE = 0.25
"""Of the time, for the plan to compare with."""


@planner_command
def command(
    path: DeparturesPath,
    method: Annotated[
        Method, typer.Option(help="search; recorded keeps the file's aisles; fixed keeps one number of lines.")
    ] = "search",
    *,
    options: PlannerOptions,
) -> None:
    """Give each departure its check-in aisles, and the lines to open in each period."""
    site, table = options.airport(CheckinTable)
    departures = options.departures(path, site)
    _check_departures(path, departures, table, method)
    try:
        problem, extras = build_problem(departures, table), dict[str, Any]()
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    if options.score:
        plan = read_to_score(options.score, problem, site.tz)
    else:
        if options.previous and method == "fixed":
            raise InputError("--from cannot keep what has opened under --method fixed; leave --method out")
        previous = read_previous(options.previous, problem, options.now(site), site.tz) if options.previous else None
        problem = problem.with_usual_aisles()
        plan, extras = _make_plan(problem, method, previous, options)
    result = document(problem, plan, site.tz) | extras
    options.deliver(result, COLUMNS, lambda: _text(problem, result), lambda: report(problem, plan, result, site))


def _check_departures(path: Path, departures: Sequence[Departure], table: CheckinTable, method: Method) -> None:
    flying = [each for each in departures if not each.cancelled]
    uncounted = [each.id for each in flying if passengers_of(each) is None]
    if uncounted and len(uncounted) == len(flying):
        raise InputError(f"{path}: check-in needs a column counter_passengers or bags; name it with --column")
    if uncounted:
        notice(f"{path}: not planned, for want of counter_passengers or bags: {listing(uncounted)}")
    named = dict.fromkeys(name for each in flying for name in each.aisles)
    if unknown := [name for name in named if name not in table.aisle_index]:
        notice(f"{path}: passed over the aisles that the airport file lacks: {listing(unknown)}")
    if method == "recorded" and flying and len(unknown) == len(named):
        raise InputError(f"{path}: --method recorded needs a column aisle that names the airport file's aisles")


def _make_plan(
    problem: Problem, method: Method, previous: Previous | None, options: PlannerOptions
) -> tuple[Plan, dict[str, Any]]:
    if method == "fixed":
        return solve(problem, Budget(), method).plan, {"method": method}
    with compiling():
        warm_up()
    rivals: dict[str, Result] = {} if previous else {"fixed": solve(problem, Budget(), "fixed")}
    seconds = SECONDS * max(1, round(len(problem.flights) / 500)) if options.seconds is None else options.seconds
    with searching(f"planning {len(problem.flights):,} flights", seconds) as budget:
        if method == "search" and not previous and any(flight.recorded for flight in problem.flights):
            rivals["recorded"] = solve(problem, budget.share(RECORDED_SHARE), "recorded", options.seed)
        plan, bound = solve(problem, budget, method, options.seed, previous)
    costs = {name: evaluate(problem, rival.plan) for name, rival in rivals.items()}
    cost = evaluate(problem, plan)
    if "recorded" in costs and costs["recorded"].rank < cost.rank and _is_allowed(problem, rivals["recorded"].plan):
        is_comparable = [not each for each in plan] == [not each for each in rivals["recorded"].plan]
        plan, cost, bound = rivals["recorded"].plan, costs["recorded"], bound if is_comparable else None
    extras: dict[str, Any] = {"method": method, "baselines": {name: each._asdict() for name, each in costs.items()}}
    if bound is not None:
        extras |= {"bound": min(bound, cost.total), "gap": max(0.0, cost.total / bound - 1) if bound else None}
    return plan, extras | ({"changes": changes(problem, plan, previous)} if previous else {})


def _is_allowed(problem: Problem, plan: Plan) -> bool:
    pairs = zip(problem.flights, plan, strict=True)
    return not any(any(mistakes(flight, lines, problem.table)) for flight, lines in pairs if lines)


def _text(problem: Problem, result: Mapping[str, Any]) -> str:
    rows = [["Flight", "Passengers", "From", "Close", "Longest queue", "Lines in each period"]]
    for each in result["assignments"]:
        times = (
            clock(each[key], result["assignments"][len(result["assignments"]) // 2]["close"].date())
            for key in ("from", "close")
        )
        counts = "; ".join(f"{aisle}: {' '.join(map(str, row))}" for aisle, row in each["lines"].items())
        rows.append([each["flight"], str(each["passengers"]), *times, str(each["longest_queue"]), counts])
    notes = [f"{each['id']} is unassigned: {each['reason']}" for each in result["unassigned"]]
    for change in result.get("changes", ()):
        before, after = (" ".join(change[key]) or "no aisle" for key in ("from_aisles", "to_aisles"))
        notes.append(f"{change['id']} moves from {before} to {after}")
    if result.get("gap") is not None:
        notes.append(f"No plan for these flights costs less than {result['bound']:,.0f}: a gap of {result['gap']:.2%}.")
    figures = aligned(comparison(problem, result), set(range(1, 7)))
    return "\n".join([*aligned(rows, {1, 4}), "", *figures, "", *map(printable, notes), MODELLED])
