"""`dispatcher check`: validates an airport file, and shows how a flights file is read."""

import re
from collections import Counter
from pathlib import Path
from typing import Annotated
from zoneinfo import ZoneInfo

import typer

from adapters.airport_file import parse_airport
from adapters.airport_file.summary import flight_warnings
from adapters.airport_file.template import Outline, write_template
from adapters.airport_file.whole import check_airport_file
from adapters.cli.options import notice, notice_all, printable, with_reading_options
from adapters.cli.reading_report import report_flights, report_table
from adapters.flights_file import ReadingOptions, assumptions, read_flights
from adapters.flights_file.assumptions import without_any_load
from adapters.flights_file.columns.ways import ARRIVALS, DEPARTURES
from adapters.flights_file.options import Site
from adapters.flights_file.reading import holds_messages, site_of
from adapters.text_file import read_text
from dispatcher.airport import Airport
from dispatcher.errors import InputError
from dispatcher.limits import MAX_FILE_BYTES

DEFAULT_PATH = Path("airport.toml")
_ARRIVES_AT = re.compile(r"ArrivalAirport\b[^<>]{0,200}>\s*([A-Z]{3})\s*<")
_MESSAGES_LOOKED_AT = 100


@with_reading_options
def command(
    path: Annotated[Path | None, typer.Argument(metavar="AIRPORT", help="By default airport.toml.")] = None,
    airport_file: Annotated[Path | None, typer.Option("--airport", help="The same as the argument.")] = None,
    flights: Annotated[
        Path | None, typer.Option(help="Show how this file is read, and check the airport against it.")
    ] = None,
    *,
    reading: ReadingOptions,
) -> None:
    """Validate an airport file, and name each mistake with its place. With --flights, show how that file is read."""
    if path and airport_file:
        raise InputError(f"two airport files are named, {path} and {airport_file}; a flights file goes with --flights")
    if flights and not (path or airport_file or DEFAULT_PATH.exists()):
        _check_without_airport(flights, reading)
        return
    path = path or airport_file or DEFAULT_PATH
    airport, timezone, summary, warnings = check_airport_file(path)
    for warning in warnings:
        notice(warning)
    if flights and airport:
        _check_arrivals(flights, airport, reading)
    elif flights:  # the file describes outbound bags only
        notice_all(flights, report_table(flights, DEPARTURES, Site(ZoneInfo(timezone)), reading).notices, ())
    print(printable(f"{path} is valid. {summary}."))


def _check_arrivals(path: Path, airport: Airport, reading: ReadingOptions) -> None:
    if holds_messages(path):
        flights, notices = read_flights(path, airport, reading)
        report_flights(flights, Counter(), ARRIVALS, airport.tz)
    else:
        flights, notices = report_table(path, ARRIVALS, site_of(airport), reading)
    notice_all(path, [*notices, *flight_warnings(flights, airport)], assumptions(flights, airport))


def _check_without_airport(path: Path, reading: ReadingOptions) -> None:
    if holds_messages(path):
        airport = _stand_in_airport(path)
        flights, notices = read_flights(path, airport, reading)
        report_flights(flights, Counter(), ARRIVALS)
    else:
        flights, notices = report_table(path, ARRIVALS, Site(), reading)
    notice_all(path, notices, without_any_load(flights))
    print(printable(f"{path} can be read. There is no {DEFAULT_PATH} yet; `dispatcher init` writes one."))


def _stand_in_airport(messages: Path) -> Airport:
    """The one at which most of the messages' legs arrive."""
    files = sorted(messages.glob("*.xml"))[:_MESSAGES_LOOKED_AT] if messages.is_dir() else [messages]
    codes = Counter(code for file in files for code in _ARRIVES_AT.findall(read_text(file, MAX_FILE_BYTES)))
    code = max(codes, key=codes.__getitem__, default="XXX")
    outline = Outline(name=code, code=code, timezone="UTC", carousels=["1"], direct_infeeds=True, remote_infeeds=0)
    return parse_airport(write_template(outline), "a stand-in airport")
