"""Runs a daemon on a throw-away state, and plays generated days into it."""

import asyncio
import signal
import sys
from collections.abc import Iterator
from datetime import UTC, datetime, time, timedelta
from itertools import chain, count
from pathlib import Path
from tempfile import TemporaryDirectory
from urllib.parse import quote

from adapters.airport_file import read_airport
from adapters.daemon.clocks import DemoClock
from adapters.daemon.process.assembly import Daemon
from adapters.daemon.process.startup import Opened, open_daemon
from adapters.demo.narration import Narrator
from adapters.logs import configure_logs
from adapters.mqtt.player import play, send_as_one
from adapters.mqtt.topics import Topics
from adapters.settings import BrokerSettings, LogSettings, Settings
from dispatcher.airport import Airport
from dispatcher.events import Event
from dispatcher.planning import Plan
from dispatcher.traffic import generate_day, invent_events

AIRPORT = Path(__file__).with_name("terminal.toml")
BUSY_HOUR = time(11, 45)
_STILL_ON_THE_BELT = timedelta(minutes=20)


async def run_demo(settings: Settings, speed: float, seed: int) -> None:
    airport = read_airport(settings.airport or AIRPORT)
    start = datetime.combine(datetime.now(airport.tz).date(), BUSY_HOUR, airport.tz)
    clock = DemoClock(start.astimezone(UTC), speed)
    with TemporaryDirectory(prefix="dispatcher-demo-") as state:
        settings = _demo_settings(settings, Path(state))
        configure_logs(settings.log, secrets=settings.http.secrets())
        async with open_daemon(airport, settings, lambda _: clock) as opened:
            print(f"A generated day at {airport.name} ({airport.code}), at {speed:g} times the speed. Ctrl-C ends it.")
            print(f"Broker: {opened.broker}\nConsole: {opened.console}")
            print(_screens(opened.console, airport), flush=True)
            async with asyncio.TaskGroup() as tasks:
                tasks.create_task(opened.daemon.run(opened.broker))
                await _until_ready(opened.daemon)
                _narrate(opened.daemon)
                await _play_days(opened, clock, _days(airport, start, seed))


def _screens(console: str, airport: Airport) -> str:
    pages = {"All screens": "", "Hall": "hall", "Belt": f"belt?id={quote(airport.carousel_ids[0])}"}
    return "\n".join(f"{name}: {console}screens/{page}" for name, page in (pages | {"Handlers": "handlers"}).items())


def _demo_settings(settings: Settings, state: Path) -> Settings:
    """Whatever the environment says, invented flights never reach a real broker or a real state folder."""
    broker = BrokerSettings(embedded_port=settings.broker.embedded_port)
    log = settings.log if "level" in settings.log.model_fields_set else LogSettings(level="error")
    return settings.model_copy(update={"state": state, "broker": broker, "log": log})


async def _until_ready(daemon: Daemon) -> None:
    announced = False
    while daemon.problems():
        if not announced and "compiling" in daemon.faults.active():
            print("Compiling the search. This happens once, and takes up to a minute.", file=sys.stderr, flush=True)
            announced = True
        await daemon.changes.wait(seconds=1)


def _narrate(daemon: Daemon) -> None:
    narrator, coordinator = Narrator(), daemon.coordinator

    def print_changes(plan: Plan) -> None:
        try:
            for line in narrator.lines(plan):
                print(f"{coordinator.clock.now().astimezone(coordinator.airport.tz):%H:%M}  {line}", flush=True)
        except BrokenPipeError:  # as under `dispatcher demo | head`
            signal.raise_signal(signal.SIGTERM)

    coordinator.on_plan.append(print_changes)


async def _play_days(opened: Opened, clock: DemoClock, days: Iterator[list[Event]]) -> None:
    topic = Topics(opened.daemon.coordinator.airport.code).events
    first_day, start = next(days), clock.now()
    await send_as_one([event for event in first_day if event.sent_at <= start], opened.broker, topic)
    clock.run()
    for events in chain([[event for event in first_day if event.sent_at > start]], days):
        await play(events, opened.broker, topic, lambda due: (due - clock.now()).total_seconds() / clock.speed)


def _days(airport: Airport, start: datetime, seed: int) -> Iterator[list[Event]]:
    """Each day's events, in order. Those about a day's first flights are sent the evening before."""
    waiting: list[Event] = []
    for day in (start.date() + timedelta(days=number) for number in count()):
        flights = [each for each in generate_day(airport, day, seed) if each.arrival > start - _STILL_ON_THE_BELT]
        waiting = sorted(
            [*waiting, *invent_events(flights, airport, seed, bag_times=True)], key=lambda event: event.sent_at
        )
        evening = datetime.combine(day, time(18), airport.tz)
        yield [event for event in waiting if event.sent_at < evening]
        waiting = [event for event in waiting if event.sent_at >= evening]
