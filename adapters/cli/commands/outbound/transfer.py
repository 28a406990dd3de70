"""`dispatcher outbound transfer`: a station and a start for each arrival's transfer bags."""

import json
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any

import typer

from adapters.airport_file.reading import read_with
from adapters.cli.commands.outbound.options import PlannerOptions, planner_command
from adapters.cli.commands.outbound.progress import compiling, searching
from adapters.cli.options import notice, printable
from adapters.cli.text_table import aligned, clock
from adapters.flights_file import read_flights
from adapters.flights_file.findings import listing
from adapters.outbound.transfer.inputs import (
    TransferAirport,
    parse_transfer_airport,
    read_connections,
    read_inbound_trips,
)
from adapters.outbound.transfer.plan import COLUMNS, changes, close_commands, document, read_previous, read_to_score
from adapters.outbound.transfer.report import MISSES, MODELLED, misses, report
from adapters.text_file import check_destination, check_distinct, write_bytes
from dispatcher.outbound.budget import Budget
from dispatcher.outbound.transfer.evaluation import evaluate
from dispatcher.outbound.transfer.problem import Problem, build_problem
from dispatcher.outbound.transfer.solve import Method, solve, warm_up

SECONDS = 2.0
"""For each 500 arrivals."""


@planner_command
def command(
    path: Annotated[Path, typer.Argument(metavar="CONNECTIONS", help="A table of arrival, departure and bags.")],
    arrivals: Annotated[Path, typer.Option(metavar="FILE", help="The arriving flights.")],
    departures: Annotated[Path, typer.Option(metavar="FILE", help="The departing flights.")],
    method: Annotated[Method, typer.Option(help="The search, or the rule that it is compared with.")] = "search",
    inbound: Annotated[
        Path | None, typer.Option(metavar="PLAN.json", help="An inbound plan, whose committed trips are fixed.")
    ] = None,
    commands: Annotated[
        str | None, typer.Option(metavar="FILE", help="Save the daemon's close commands, one JSON object a line.")
    ] = None,
    *,
    options: PlannerOptions,
) -> None:
    """Give each arrival's transfer bags a station and a start, so that the fewest miss their flights."""
    if commands:
        others = path, arrivals, departures, inbound, options.airport_file, options.score, options.previous
        check_destination("--commands", Path(commands), [each for each in (*others, options.out) if each])
        check_distinct({"--out": options.out, "--report": options.report, "--commands": Path(commands)})
    airport, notices = read_with(parse_transfer_airport, options.airport_file)
    for text in notices:
        notice(text)
    problem, zone = _read_problem(path, arrivals, departures, inbound, airport, options), airport.site.tz
    previous = None
    if options.previous:
        previous = read_previous(options.previous, problem, options.now(airport.site), zone)
    rule, extras = solve(problem, Budget(), "first-come", previous=previous).plan, dict[str, Any]()
    if options.score:
        plan = read_to_score(options.score, problem, zone)
    elif method == "first-come":
        plan, extras = rule, {"method": method}
    else:
        with compiling():
            warm_up()
        seconds = SECONDS * max(1, round(len(problem.jobs) / 500)) if options.seconds is None else options.seconds
        with searching(f"planning {len(problem.jobs):,} arrivals", seconds) as budget:
            plan, bound = solve(problem, budget, method, options.seed, previous)
        missed = evaluate(problem, plan).missed_bags
        extras = {"method": method, "bound": bound, "gap": (missed - (bound or 0)) / max(1, missed)}
    result = document(problem, plan, zone) | extras | {"baselines": {"first-come": evaluate(problem, rule)._asdict()}}
    result["commands"] = list(close_commands(problem, plan, zone, previous.now if previous else 0))
    if previous:
        result["changes"] = changes(problem, plan, previous)
    if commands:
        write_bytes(Path(commands), "".join(f"{json.dumps(each)}\n" for each in result["commands"]).encode())
    options.deliver(result, COLUMNS, lambda: _text(result), lambda: report(problem, plan, result, airport.site))


def _read_problem(
    path: Path,
    arrivals: Path,
    departures: Path,
    inbound: Path | None,
    airport: TransferAirport,
    options: PlannerOptions,
) -> Problem:
    flights, notices = read_flights(arrivals, airport.arrivals, options.reading)
    leaving = options.departures(departures, airport.site)
    # --column names the headers of the two flights files.
    rows, more = read_connections(path, flights, leaving, airport.arrivals, replace(options.reading, columns={}))
    problem = build_problem(rows, airport.table, read_inbound_trips(inbound, flights, airport) if inbound else ())
    planned, zones = {job.id for job in problem.jobs}, airport.arrivals.zones
    lost = [each.id for each in flights if each.id in planned and not airport.arrivals.knows_stand(each.stand)]
    if lost and len(zones) > 1:
        more.append(f"{arrivals}: no known stand, so zone {airport.arrivals.fallback_zone.id}: {listing(lost)}")
    for text in notices + more:
        notice(text)
    return problem


def _text(result: Mapping[str, Any]) -> str:
    rows, cost = [["Flight", "Bags", "Station", "Start", "End", "Missed"]], result["cost"]
    for each in result["assignments"]:
        times = (
            clock(each[key], result["assignments"][len(result["assignments"]) // 2]["start"].date())
            for key in ("start", "end")
        )
        missed = sum(miss["bags"] for miss in each["missed"])
        rows.append([each["flight"], str(each["bags"]), each["station"], *times, str(missed or "")])
    lines = aligned(rows, {1, 5})
    for kind, (title, lead) in MISSES.items():
        if found := misses(result, kind):
            lines += ["", f"{title}. {lead}", *aligned([["Arrival", "Departure", "Bags"], *found], {2})]
    notes = [f"{each['id']} is unassigned: {each['reason']}" for each in result["unassigned"]]
    for change in result.get("changes", ()):
        before, after = (change[key] or "no station" for key in ("from_station", "to_station"))
        notes.append(f"{change['id']} moves from {before} to {after}")
    if cost["overlap_minutes"]:
        notes.append(f"Jobs overlap at a station for {cost['overlap_minutes']:,} minutes.")
    rule = result["baselines"]["first-come"]["missed_bags"]
    notes.append(
        f"Missed bags: {cost['missed_bags']:,} ({cost['unavoidable_bags']:,} unavoidable; first-come {rule:,})."
    )
    if "bound" in result:
        notes.append(f"No plan misses fewer than {result['bound']:,}: a gap of {result['gap']:.1%}.")
    return "\n".join([*lines, "", *map(printable, notes), MODELLED])
