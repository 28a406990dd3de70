"""`dispatcher export`: the journal as a flights file."""

import sys
from datetime import date, datetime
from pathlib import Path
from typing import Annotated

import typer

from adapters.airport_file import read_airport
from adapters.cli.daemon_options import AirportSetting, SettingsFile, StateSetting
from adapters.cli.options import notice
from adapters.flights_file import flights_csv
from adapters.journal.history import read_history
from adapters.settings import Settings, load_settings
from adapters.text_file import write_bytes
from dispatcher.airport import Airport
from dispatcher.errors import InputError
from dispatcher.flights import Flight

_DAY = ["%Y-%m-%d"]


def command(
    state: StateSetting = None,
    airport_file: AirportSetting = None,
    first: Annotated[datetime | None, typer.Option("--from", formats=_DAY, help="The first scheduled day.")] = None,
    last: Annotated[datetime | None, typer.Option("--to", formats=_DAY, help="The last scheduled day.")] = None,
    out: Annotated[Path | None, typer.Option(metavar="FILE", help="Write here in place of standard output.")] = None,
    settings_file: SettingsFile = None,
) -> None:
    """Write the journal's flights as a CSV file for `replay`, with the belts that they were committed to."""
    settings = load_settings(settings_file, airport=airport_file, state=state)
    if settings.state is None and settings.airport is None:
        raise InputError("give --state, or --airport for that airport's default state folder")
    airport, flights = _read(settings)
    earliest, latest = first.date() if first else date.min, last.date() if last else date.max
    chosen = [flight for flight in flights if earliest <= flight.scheduled.astimezone(airport.tz).date() <= latest]
    data = flights_csv(chosen, airport.tz).encode()
    if out:
        write_bytes(out, data)
    else:
        sys.stdout.buffer.write(data)
    notice(f"exported {len(chosen):,} flights")


def _read(settings: Settings) -> tuple[Airport, list[Flight]]:
    if isinstance(settings.state, Path):
        return read_history(settings.state)
    code = read_airport(settings.airport).code if settings.airport else None
    return read_history(settings.database() or settings.state_folder(code or ""), code)
