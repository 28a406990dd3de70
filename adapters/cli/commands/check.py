"""`dispatcher check`: validates an airport file."""

from pathlib import Path
from typing import Annotated
from zoneinfo import ZoneInfo

import typer

from adapters.airport_file.summary import flight_warnings
from adapters.airport_file.whole import check_airport_file
from adapters.cli.options import load_flights, notice, printable, with_reading_options
from adapters.flights_file import ReadingOptions
from dispatcher.errors import InputError

DEFAULT_PATH = Path("airport.toml")


@with_reading_options
def command(
    path: Annotated[Path | None, typer.Argument(metavar="AIRPORT", help="By default airport.toml.")] = None,
    airport_file: Annotated[Path | None, typer.Option("--airport", help="The same as the argument.")] = None,
    flights: Annotated[Path | None, typer.Option(help="Also check that the airport covers these flights.")] = None,
    *,
    reading: ReadingOptions,
) -> None:
    """Validate an airport file, and name each mistake with its place."""
    if path and airport_file:
        raise InputError(f"two airport files are named, {path} and {airport_file}; a flights file goes with --flights")
    path = path or airport_file or DEFAULT_PATH
    airport, timezone, summary, warnings = check_airport_file(path)
    for warning in warnings:
        notice(warning)
    if flights and airport:
        for warning in flight_warnings(load_flights(flights, airport, reading), airport):
            notice(warning)
    elif flights:
        from adapters.flights_file.departures import read_departures  # the file describes outbound bags only

        for warning in read_departures(flights, ZoneInfo(timezone), reading)[1]:
            notice(warning)
    print(printable(f"{path} is valid. {summary}."))
