"""From an event to the first published plan that shows it, and from that plan to its alternatives.

    python -m benchmarks.latency [--flights 50] [--events 60] [--postgresql]

The round trip of a message through the same broker, measured in the same run, is the floor.
"""

import argparse
import json
import random
import time
from datetime import timedelta

import numpy as np

from benchmarks.rig import TERMINAL, Rig, journals, rig
from dispatcher.flights import Flight
from dispatcher.traffic import generate_window


class Stopwatch:
    """Notes when each message arrives."""

    def __init__(self, bench: Rig) -> None:
        self.received: list[tuple[float, str, bytes]] = []
        bench.listener.client.on_message = lambda _client, _data, message: self.received.append(
            (time.perf_counter(), message.topic, message.payload)
        )

    def first(self, topic: str, matches, since: int) -> tuple[float, dict]:
        deadline = time.monotonic() + 60
        while time.monotonic() < deadline:
            latest, since = self.received[since:], max(since, len(self.received) - 1)
            for at, received_on, payload in latest:
                if received_on == topic and matches(body := json.loads(payload)):
                    return at, body
            time.sleep(0.01)
        raise TimeoutError(f"nothing on {topic}")


def eta(flight: Flight, minutes_late: int, sent_at) -> dict:
    times = {
        "scheduled": flight.scheduled,
        "time": flight.arrival + timedelta(minutes=minutes_late),
        "sent_at": sent_at,
    }
    return {"type": "eta", "flight": flight.number, "stand": flight.stand, "bags": flight.bags} | {
        name: moment.isoformat() for name, moment in times.items()
    }


def measure(bench: Rig, flights: list[Flight], events: int) -> tuple[dict[str, list[float]], int]:
    watch, topics, rng = Stopwatch(bench), bench.topics, random.Random(0)
    now = flights[0].arrival
    bench.listener.publish(topics.events, [eta(flight, 0, now) for flight in flights])
    watch.first(topics.plan, lambda plan: len(plan["assignments"]) == len(flights), 0)
    trips, plans, searching = [], [], 0
    for number in range(1, events + 1):
        time.sleep(rng.uniform(0, 0.6))
        searching += json.loads(bench.daemon.request("/api/status")[1])["searching"]
        flight, bags = rng.choice(flights[:-5]), 300 + number
        event = eta(flight, rng.randrange(6), now + timedelta(milliseconds=number)) | {"bags": bags}
        since, sent = len(watch.received), time.perf_counter()
        bench.listener.publish(topics.events, event)
        at, plan = watch.first(
            topics.plan, lambda plan, bags=bags: any(each["bags"] == bags for each in plan["assignments"]), since
        )
        trips.append(watch.first(topics.events, bool, since)[0] - sent)
        plans.append((sent, at, plan["revision"], since))
    followed = [
        watch.first(topics.alternatives, lambda found, revision=revision: found["revision"] >= revision, since)[0] - at
        for _, at, revision, since in plans
    ]
    planned = [at - sent for sent, at, *_ in plans]
    return {"broker round trip": trips, "event to plan": planned, "plan to alternatives": followed}, searching


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--flights", type=int, default=50)
    parser.add_argument("--events", type=int, default=60)
    parser.add_argument("--postgresql", action="store_true", help="after SQLite, the same on PostgreSQL")
    options = parser.parse_args()
    medians = []
    for journal, new_state in journals(options.postgresql):
        with rig(TERMINAL, state=new_state()) as bench:
            series, searching = measure(bench, generate_window(bench.airport, options.flights), options.events)
        print(f"{journal}, {options.flights} flights; a search was running at {searching} of {options.events} events.")
        for name, seconds in series.items():
            median, p95, worst = 1000 * np.percentile(seconds, [50, 95, 100])
            print(f"{name:<22} median {median:5.0f} ms   95th percentile {p95:5.0f} ms   worst {worst:5.0f} ms")
        medians.append(np.median(series["event to plan"]))
    if options.postgresql:
        print(f"From event to plan, PostgreSQL takes {medians[1] / medians[0]:.2f} times as long as SQLite.")


if __name__ == "__main__":
    main()
