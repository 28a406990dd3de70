"""`dispatcher feed`: plays a flights file as live events."""

import asyncio
import sys
import time
from collections.abc import Callable
from datetime import datetime
from pathlib import Path
from typing import Annotated

import typer
from rich.console import Console
from rich.progress import MofNCompleteColumn, Progress

from adapters.airport_file import read_airport
from adapters.cli.daemon_options import AirportSetting, BrokerUrl, FeedSpeed, SettingsFile
from adapters.cli.options import FlightsPath, Seed, load_flights, notice, with_reading_options
from adapters.flights_file import ReadingOptions
from adapters.flights_file.reading import holds_messages
from adapters.messages.files import read_messages, skip_notices
from adapters.mqtt.endpoint import Endpoint
from adapters.mqtt.player import play
from adapters.mqtt.topics import Topics
from adapters.settings import load_settings
from dispatcher.airport import Airport
from dispatcher.events import Event
from dispatcher.traffic import invent_events


@with_reading_options
def command(
    flights_path: FlightsPath,
    airport_file: AirportSetting = None,
    broker: BrokerUrl = None,
    speed: FeedSpeed = 60,
    seed: Seed = 0,
    settings_file: SettingsFile = None,
    bag_times: Annotated[
        bool, typer.Option("--bag-times", help="Also send first and last bags: the file's own, else invented ones.")
    ] = False,
    *,
    reading: ReadingOptions,
) -> None:
    """Play a flights file as live events, with the file's own times, to a daemon that runs with --clock feed."""
    settings = load_settings(settings_file, airport=airport_file, broker__url=broker)
    airport, endpoint = read_airport(settings.airport_file()), Endpoint.from_settings(settings.broker)
    events, topic = _read_events(flights_path, airport, reading, seed, bag_times), Topics(airport.code).events
    columns = (*Progress.get_default_columns(), MofNCompleteColumn())
    with Progress(*columns, console=Console(stderr=True), disable=not sys.stderr.isatty(), transient=True) as progress:
        bar = progress.add_task("", total=len(events))

        def show(sent: list[Event]) -> None:
            progress.update(
                bar, advance=len(sent), description=f"{sent[-1].sent_at.astimezone(airport.tz):%d %b %H:%M}"
            )

        if events:
            asyncio.run(play(events, endpoint, topic, _pace(events[0].sent_at, speed), show))
    print(f"Sent {len(events):,} events to {topic} at {endpoint}.")


def _read_events(path: Path, airport: Airport, reading: ReadingOptions, seed: int, bag_times: bool) -> list[Event]:
    if not holds_messages(path):
        return invent_events(load_flights(path, airport, reading), airport, seed, bag_times=bag_times)
    parsed = read_messages(path, airport)
    for text in skip_notices(parsed, airport):
        notice(text)
    return parsed.events


def _pace(first: datetime, speed: float) -> Callable[[datetime], float]:
    began = time.monotonic()
    return lambda due: (due - first).total_seconds() / speed - (time.monotonic() - began) if speed else 0
