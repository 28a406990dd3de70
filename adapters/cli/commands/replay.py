"""`dispatcher replay`: simulates days under the dispatcher and under rules of thumb."""

import json
from functools import partial
from pathlib import Path
from typing import Annotated, Any

import typer

import hggls
from adapters.airport_file import read_airport
from adapters.cli.options import AirportFile, FlightsPaths, Json, Seed, load_flights, notice, with_reading_options
from adapters.flights_file import ReadingOptions
from adapters.report.decisions import decisions_csv
from adapters.report.page import html_report
from adapters.report.summary import json_summary, print_summary
from adapters.settings import load_settings
from adapters.text_file import check_destination, check_distinct, write_bytes
from adapters.trial_runner import run_trials
from dispatcher.airport import Airport
from dispatcher.errors import InputError
from dispatcher.flights import Flight
from dispatcher.planning.plan import Objective
from dispatcher.replay import Day, Setup, compare, find_headroom, plan_trials, split_days
from dispatcher.replay.actual import with_durations_of
from dispatcher.traffic import Etas

CURVE_WEIGHTS = (0.0, 0.02, 0.08, 0.2, 0.5)
LEAST_TRAFFIC, MOST_TRAFFIC = 0.1, 5
WEIGHT_HELP = f"From 0 (bags soonest) to 1 (empty belts). The default is the daemon's, {Setup().weight}."


def _flag(name: str, explanation: str, **limits: Any) -> Any:
    return typer.Option(name, help=explanation, metavar="N" if limits else None, rich_help_panel="Method", **limits)


@with_reading_options
def command(
    paths: FlightsPaths,
    airport_file: AirportFile,
    weight: Annotated[float | None, typer.Option("--weight", metavar="λ", min=0, max=1, help=WEIGHT_HELP)] = None,
    as_json: Json = False,
    report: Annotated[Path | None, typer.Option("--report", metavar="FILE.html", help="Write a report.")] = None,
    curve: Annotated[
        bool | None, typer.Option("--curve/--no-curve", help="Also try other weights. The default with --report.")
    ] = None,
    headroom: Annotated[
        bool | None,
        typer.Option("--headroom/--no-headroom", help="Find how much more traffic fits. The default with --report."),
    ] = None,
    decisions: Annotated[
        Path | None,
        typer.Option("--decisions", metavar="FILE.csv", help="Write what each policy did, on the first seed."),
    ] = None,
    traffic: Annotated[float, typer.Option("--traffic", metavar="FACTOR", help="So many times the flights.")] = 1.0,
    actual: Annotated[
        Path | None, typer.Option("--actual", metavar="FILE", help="Run the hall on this airport file's durations.")
    ] = None,
    objective: Annotated[
        Objective | None, typer.Option("--objective", help="What the dispatcher minimises. The default is service.")
    ] = None,
    settings: Annotated[
        Path | None, typer.Option("--settings", metavar="FILE", help="The daemon's settings, for planning and timing.")
    ] = None,
    seed: Seed = 0,
    seeds: Annotated[int, _flag("--seeds", "How often to simulate each day.", min=1, max=1000)] = Setup.seeds,
    replan_minutes: Annotated[
        int, _flag("--replan-minutes", "The time between two searches.", min=1, max=15)
    ] = Setup.replan_minutes,
    iterations: Annotated[int, _flag("--iterations", "The length of a search.", min=1, max=10**6)] = Setup.iterations,
    bag_error: Annotated[
        int, _flag("--bag-error", "How far the feed's bag counts are off, in percent.", min=0, max=50)
    ] = round(100 * Setup.bag_error),
    etas: Annotated[Etas, _flag("--etas", "haneda: ETAs as late and as scattered as real ones there.")] = Setup.etas,
    randomness: Annotated[bool, _flag("--randomness/--no-randomness", "Whether durations in the hall vary.")] = True,
    learning: Annotated[
        bool | None, _flag("--learning/--no-learning", "Whether the dispatcher follows the drift of the day.")
    ] = None,
    processes: Annotated[int | None, _flag("--processes", "The default is one for each core.", min=1, max=61)] = None,
    *,
    reading: ReadingOptions,
) -> None:
    """Simulate days under the dispatcher and under rules of thumb, and compare time to bags and overload."""
    if not LEAST_TRAFFIC <= traffic <= MOST_TRAFFIC:
        raise InputError(f"--traffic must be between {LEAST_TRAFFIC} and {MOST_TRAFFIC}, not {traffic:g}")
    airport = read_airport(airport_file)
    daemon = load_settings(settings, planning__weight=weight, planning__objective=objective, timing__learning=learning)
    setup = Setup(
        tuning=daemon.planning,
        timing=daemon.timing,
        seed=seed,
        seeds=seeds,
        replan_minutes=replan_minutes,
        iterations=iterations,
        bag_error=bag_error / 100,
        randomness=randomness,
        etas=etas,
        actual=_read_actual(actual, airport) if actual else None,
    )
    inputs = [*paths, airport_file, *filter(None, (actual, settings))]
    for flag, destination in (("--report", report), ("--decisions", decisions)):
        if destination:
            check_destination(flag, destination, inputs)
    check_distinct({"--report": report, "--decisions": decisions})
    days = [day.with_traffic(traffic, airport, seed) for path in paths for day in _read_days(path, airport, reading)]
    if not hggls.is_compiled():
        notice("compiling the search, which takes up to a minute and happens once")
        hggls.warm_up()
    weights = CURVE_WEIGHTS if curve or (report and curve is None) else ()
    run = partial(run_trials, processes=processes)
    comparison = compare(days, airport, setup, run(plan_trials(days, airport, setup, weights)))
    room = find_headroom(comparison, run) if headroom or (report and headroom is None) else None
    if as_json:
        print(json.dumps(json_summary(comparison, room), indent=2))
    else:
        print_summary(comparison, room)
    if decisions:
        write_bytes(decisions, decisions_csv(comparison).encode())
        notice(f"wrote {decisions}")
    if report:
        write_bytes(report, html_report(comparison, room).encode())
        notice(f"wrote {report}")


def _read_actual(path: Path, given: Airport) -> Airport:
    actual = read_airport(path)
    try:
        return with_durations_of(actual, given)
    except InputError as error:
        raise InputError(f"--actual {path}: {error}") from None


def _read_days(path: Path, airport: Airport, reading: ReadingOptions) -> list[Day]:
    flights = load_flights(path, airport, reading)
    days = split_days(flights, airport)
    if not days:
        raise InputError(
            f"{path}: has no flight that lands with bags and may use a belt, so there is nothing to replay"
        )
    forbidden = [flight for flight in flights if flight.status == "expected" and not airport.has_carousel_for(flight)]
    handled = [flight for day in days for flight in day.handled]
    unrecorded = [flight for flight in handled if flight.recorded_carousel not in airport.carousel_ids]
    _note_flights(path, "left out, as the rules allow no belt", forbidden)
    _note_flights(
        path, "no on-block time, so landing as estimated or scheduled", [f for f in handled if not f.on_block]
    )
    if any(flight.recorded_carousel for flight in flights):
        _note_flights(path, "no recorded belt that the airport file knows", unrecorded)
    return days


def _note_flights(path: Path, what: str, flights: list[Flight]) -> None:
    if flights:
        more = f" and {len(flights) - 3:,} more" if len(flights) > 3 else ""
        notice(f"{path}: {what}: {', '.join(flight.number for flight in flights[:3])}{more}")
