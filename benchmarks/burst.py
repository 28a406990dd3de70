"""A burst of events, one to a message, as fast as `mosquitto_pub` sends them.

    python -m benchmarks.burst [--events 10000] [--flights 90] [--postgresql]

Two kinds: ETAs for one window of the hub, and generated hub days from first to last.
"""

import argparse
import random
import subprocess
import time
from collections.abc import Iterator
from datetime import date, timedelta
from itertools import count, islice

from adapters.mqtt.player import event_json
from benchmarks.rig import HUB, Rig, journals, metric, rig
from dispatcher.airport import Airport
from dispatcher.events import Event
from dispatcher.traffic import generate_day, generate_window, invent_events
from tests.support.mosquitto import require_program, wait_until

LAST_FLIGHT = "ZZ1"


def one_window(airport: Airport, flights: int) -> Iterator[Event]:
    window, rng = generate_window(airport, flights), random.Random(0)
    for number in count():
        flight = window[number % flights]
        yield Event(
            type="eta",
            flight=flight.number,
            scheduled=flight.scheduled,
            time=flight.arrival + timedelta(minutes=rng.randint(-10, 10)),
            sent_at=window[0].arrival + timedelta(milliseconds=number),
            stand=flight.stand,
            bags=flight.bags,
        )


def whole_days(airport: Airport, events: int) -> list[Event]:
    days = (generate_day(airport, date(2030, 1, 1) + timedelta(days=day)) for day in count())
    return invent_events(islice((flight for day in days for flight in day), events // 5), airport)


def measure(bench: Rig, events: list[Event]) -> str:
    due = events[-1].sent_at + timedelta(hours=1)
    events = [*events[:-1], Event(type="schedule", flight=LAST_FLIGHT, scheduled=due, sent_at=events[-1].sent_at)]
    lines = "".join(f"{event_json(event)}\n" for event in events).encode()
    command = [require_program("mosquitto_pub"), "-h", "127.0.0.1", "-p", str(bench.broker.port), "-q", "1", "-l"]
    shown: list[float] = []
    bench.listener.client.on_message = lambda _client, _data, message: (
        f'"{LAST_FLIGHT}"'.encode() in message.payload and shown.append(time.perf_counter())
    )
    began = time.perf_counter()
    subprocess.run([*command, "-t", bench.topics.events], input=lines, check=True)
    sent = time.perf_counter() - began
    while metric(bench.daemon, "dispatcher_events_total") < len(events):
        if time.perf_counter() - began > 60:
            raise TimeoutError(f"the daemon has not taken all events in a minute:\n{bench.daemon.log()[-2000:]}")
        time.sleep(0.1)
    absorbed = time.perf_counter() - began
    planned = wait_until(lambda: shown)[0] - began
    absorbed = min(absorbed, planned)
    return (
        f"sent in {sent:.1f} s, absorbed in {absorbed:.1f} s ({len(events) / absorbed:,.0f} a second), "
        f"plan current {planned - absorbed:.1f} s later, {planned:.1f} s in all"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--events", type=int, default=10_000)
    parser.add_argument("--flights", type=int, default=90, help="in the one window")
    parser.add_argument("--postgresql", action="store_true", help="after SQLite, the same on PostgreSQL")
    options = parser.parse_args()
    kinds = ("one window", one_window, options.flights), ("whole days", whole_days, options.events)
    for journal, new_state in journals(options.postgresql):
        for name, source, size in kinds:
            with rig(HUB, heard="plan", state=new_state()) as bench:
                events = list(islice(source(bench.airport, size), options.events))
                print(f"{journal}, {name}: {measure(bench, events)}", flush=True)


if __name__ == "__main__":
    main()
