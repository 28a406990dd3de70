"""`dispatcher learn`: fits the airport file's durations to past bag times."""

import json
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Annotated, NamedTuple

import typer

from adapters.airport_file import read_airport
from adapters.airport_file.rewriting import rewrite_durations
from adapters.cli.options import AirportFile, FlightsPaths, Json, load_flights, notice, printable, with_reading_options
from adapters.cli.text_table import aligned
from adapters.flights_file import ReadingOptions
from adapters.text_file import check_destination
from dispatcher.airport import Airport
from dispatcher.airport.groups import Durations
from dispatcher.errors import InputError
from dispatcher.flight_numbers import number_key
from dispatcher.flights import Flight
from dispatcher.learning.fitting import LEAST_FLIGHTS, Fit, fit
from dispatcher.learning.history import MOST_FLIGHTS, History, history_of
from dispatcher.limits import MAX_MINUTES

Out = Annotated[Path, typer.Option(metavar="FILE", help="The airport file to write. It may be the one that is read.")]

_HOW_TO_READ = """\
These are mean absolute errors, with each flight held out of the fit that predicts it.
To forecast bag times, use `solve --weight 0`: at other weights a plan may hold bags back until their owners come."""


class Change(NamedTuple):
    key: str
    group: str | None
    before: float
    after: float
    flights: int


@with_reading_options
def command(
    paths: FlightsPaths, airport_file: AirportFile, out: Out, as_json: Json = False, *, reading: ReadingOptions
) -> None:
    """Fit the airport file's durations to flights with first-bag and last-bag times, and write it again."""
    check_destination("--out", out, inputs=paths)
    airport = read_airport(airport_file)
    flights = _flights(paths, airport, reading)
    history = history_of(flights, airport)
    for text in _assumptions(flights, history, airport):
        notice(text)
    result = fit(history, airport)
    rewrite_durations(airport_file, out, result.airport)
    changes = list(_changes(airport, result.airport, history))
    print(_as_json(history, changes, result) if as_json else _as_text(history, changes, result, out))


def _flights(paths: list[Path], airport: Airport, reading: ReadingOptions) -> list[Flight]:
    """A flight that several files list counts once, as the last of them with its bag times has it."""
    flights: dict[object, Flight] = {}
    for flight in (flight for path in paths for flight in load_flights(path, airport, reading)):
        key = number_key(flight.number), flight.scheduled
        if key not in flights or flight.first_bag or flight.last_bag:
            flights[key] = flight
    timed = [flight for flight in flights.values() if flight.first_bag or flight.last_bag]
    if not timed:
        raise InputError(
            f"{', '.join(map(str, paths))}: no flight has a first-bag or last-bag time; if there are columns of them, "
            "add --column first_bag=HEADER and --column last_bag=HEADER"
        )
    landed = sum(flight.on_block is not None for flight in timed)
    if landed < LEAST_FLIGHTS and any(flight.estimated and not flight.on_block for flight in timed):
        notice("few flights have an on-block time, so the others count from their estimate or touch-down")
        return [replace(flight, on_block=flight.on_block or flight.estimated) for flight in flights.values()]
    if landed < len(timed):
        notice(f"{len(timed) - landed:,} flights with bag times are left out, as they have no on-block time")
    return list(flights.values())


def _assumptions(flights: list[Flight], history: History, airport: Airport) -> Iterator[str]:
    timed = sum(bool(flight.on_block and (flight.first_bag or flight.last_bag)) for flight in flights)
    if timed > MOST_FLIGHTS:
        yield f"only the latest {MOST_FLIGHTS:,} flights count"
    elif timed > len(history):
        yield (
            f"{timed - len(history):,} flights are left out: they have no bags, or their bag times are out of order, "
            f"before on-block, or more than {MAX_MINUTES} minutes after it"
        )
    if 2 * history.counted.sum() < len(history):
        yield "most flights have no bag count, so the feeding rate is the one that fits the estimated counts"
    unknown = sum(flight.recorded_infeed not in airport.infeed_ids for flight in history.flights)
    if unknown and len({infeed.kind for infeed in airport.infeeds}) > 1:
        yield f"{unknown:,} flights name no known infeed, and are taken to have come by their belt's direct one"


def _changes(before: Airport, after: Airport, history: History) -> Iterator[Change]:
    for key, value in after.handling:
        if value != (old := getattr(before.handling, key)):
            yield Change(key, None, old, value, len(history))
    for index, entry in enumerate(after.durations):
        earlier = before.durations[index] if index < len(before.durations) else Durations()
        conditions = entry.group.model_dump(exclude_defaults=True).items()
        group = "; ".join(f"{key} {', '.join(each) if isinstance(each, tuple) else each}" for key, each in conditions)
        members = sum(entry.applies_to(flight, after.zone_of(flight.stand)) for flight in history.flights)
        for key in ("extra_unload_minutes", "feeding_factor"):
            if getattr(entry, key) != getattr(earlier, key):
                yield Change(key, group, getattr(earlier, key), getattr(entry, key), members)


def _as_json(history: History, changes: list[Change], result: Fit) -> str:
    errors = {"first_bag": result.first_bag, "last_bag": result.last_bag}
    summary = {
        "flights": len(history),
        "changes": [change._asdict() for change in changes],
        "held_out_error_minutes": {name: error and error._asdict() for name, error in errors.items()},
    }
    return json.dumps(summary, indent=2)


def _as_text(history: History, changes: list[Change], result: Fit, out: Path) -> str:
    count = f"{len(history):,} flight{'s' * (len(history) != 1)} with bag times"
    if len(history) < LEAST_FLIGHTS:
        return printable(f"Wrote {out} unchanged: {count}, and it takes {LEAST_FLIGHTS} to learn from.")
    rows = [
        [each.key, printable(each.group or "all"), f"{each.before:g}", f"{each.after:g}", f"{each.flights:,}"]
        for each in changes
    ]
    errors = [
        [name, f"{error.before:.2f}", f"{error.after:.2f}", f"{error.flights:,}"]
        for name, error in (("First bag", result.first_bag), ("Last bag", result.last_bag))
        if error
    ]
    lines = [printable(f"Wrote {out} unchanged: no other durations predict the {count} clearly better.")]
    if changes:
        lines = [printable(f"Wrote {out}, learnt from {count}."), ""]
        lines += aligned([["Changed", "For", "Before", "After", "Flights"], *rows], to_the_right={2, 3, 4})
    lines += ["", *aligned([["Error in minutes", "Before", "After", "Flights"], *errors], to_the_right={1, 2, 3})]
    return "\n".join([*lines, "", _HOW_TO_READ])
