"""`dispatcher outbound generate`: prints an invented day of departures."""

from datetime import datetime
from typing import Annotated
from zoneinfo import ZoneInfo

import typer

from adapters.cli.options import Seed
from adapters.spreadsheet import Cell, csv_text
from dispatcher.airport.model import check_timezone
from dispatcher.airport.stands import expand
from dispatcher.errors import InputError
from dispatcher.limits import FIRST_YEAR, LAST_YEAR
from dispatcher.outbound.departure import Departure
from dispatcher.outbound.timetable import generate_departures

MAX_FLIGHTS = 5_000
_COLUMNS = ("flight", "destination", "scheduled", "off_block", "status", "stand", "bags", "haul", "aisle")


def command(
    flights: Annotated[int, typer.Option(min=0, max=MAX_FLIGHTS, metavar="N", help="How many departures.")] = 120,
    day: Annotated[datetime | None, typer.Option("--date", formats=["%Y-%m-%d"], help="By default 2030-01-15.")] = None,
    timezone: Annotated[str, typer.Option(metavar="ZONE", help="The airport's.")] = "UTC",
    stands: Annotated[str, typer.Option(metavar="NAMES", help="Names and ranges, with spaces between.")] = "1-24",
    aisles: Annotated[str, typer.Option(metavar="NAMES", help="Check-in aisles, with spaces between.")] = "A B C D",
    seed: Seed = 0,
) -> None:
    """Print an invented day of departures as CSV, to try the planners on."""
    try:
        zone = ZoneInfo(check_timezone(timezone))
    except ValueError as error:
        raise InputError(f"--timezone: {error}") from None
    try:
        names = [stand for entry in stands.split() for stand in expand(entry)]
    except ValueError as error:
        raise InputError(f"--stands: {error}") from None
    day = day or datetime(2030, 1, 15, tzinfo=zone)
    if not FIRST_YEAR <= day.year <= LAST_YEAR:
        raise InputError(f"--date must lie in the years {FIRST_YEAR} to {LAST_YEAR}, not in {day.year}")
    departures = generate_departures(day.date(), zone, flights, seed, stands=names, aisles=aisles.split())
    print(csv_text([_COLUMNS, *(_row(departure, zone) for departure in departures)]), end="")


def _row(departure: Departure, zone: ZoneInfo) -> list[Cell]:
    return [
        departure.number,
        departure.destination,
        departure.scheduled.astimezone(zone),
        departure.off_block.astimezone(zone) if departure.off_block else None,
        "cancelled" if departure.cancelled else "departed",
        departure.stand,
        departure.bags,
        departure.haul,
        " ".join(departure.aisles),
    ]
