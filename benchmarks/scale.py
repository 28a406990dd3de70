"""From an on-block event to its commitment on MQTT, and to the plan that holds it, in windows of several sizes.

    python -m benchmarks.scale [--flights 90 900 2000] [--landings 30]

The airport is the example hub, repeated once for every 90 flights. An ETA goes out before each landing, so the daemon
is searching or planning when it comes. The round trip of a message through the same broker is the floor.
"""

import argparse
import random
import re
import time
from datetime import timedelta
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import tomlkit

from benchmarks.latency import Stopwatch, eta
from benchmarks.rig import HUB, Rig, rig
from dispatcher.flights import Flight
from dispatcher.traffic import generate_window

FLIGHTS_PER_HUB = 90


def enlarged_hub(times: int) -> dict:
    """So many hubs side by side. Every flight may use every hall, and an infeed reaches only its own."""
    hub = tomlkit.parse(HUB.read_text(encoding="utf-8")).unwrap()

    def repeated(table: dict, halls=range(times)) -> dict:
        return {f"{name}.{hall}": value for hall in halls for name, value in table.items()}

    return hub | {
        "carousels": [each | {"id": f"{each['id']}.{hall}"} for hall in range(times) for each in hub["carousels"]],
        "infeeds": [
            each | {"id": f"{each['id']}.{hall}", "transfer_minutes": repeated(each["transfer_minutes"], [hall])}
            for hall in range(times)
            for each in hub["infeeds"]
        ],
        "zones": [
            zone | {key: repeated(zone[key]) for key in ("drive_minutes", "walk_minutes")} for zone in hub["zones"]
        ],
    }


def measure(bench: Rig, flights: list[Flight], landings: int) -> dict[str, list[float]]:
    watch, topics, rng = Stopwatch(bench), bench.topics, random.Random(0)
    bench.listener.publish(topics.events, [eta(flight, 0, flights[0].arrival) for flight in flights])
    watch.first(topics.plan, lambda plan: len(plan["assignments"]) == len(flights), 0)
    sent_at = []
    for number, flight in enumerate(flights[:landings], start=1):
        now = flight.arrival + timedelta(milliseconds=number)
        bench.listener.publish(topics.events, eta(rng.choice(flights[landings:]), rng.randrange(6), now))
        time.sleep(rng.uniform(0, 1))
        sent_at.append((flight, len(watch.received), time.perf_counter()))
        bench.listener.publish(topics.events, eta(flight, 0, now) | {"type": "on_block"})
        time.sleep(0.2)

    series: dict[str, list[float]] = {"broker round trip": [], "to commitment": [], "to the plan": []}
    for flight, since, sent in sent_at:

        def is_committed(entry: dict, number: str = flight.number) -> bool:
            return (entry["flight"], entry["state"]) == (number, "committed")

        in_plan = watch.first(topics.plan, lambda plan, test=is_committed: any(map(test, plan["assignments"])), since)
        series["broker round trip"].append(watch.first(topics.events, bool, since)[0] - sent)
        series["to commitment"].append(watch.first(topics.assignment(flight.id), is_committed, since)[0] - sent)
        series["to the plan"].append(in_plan[0] - sent)
    return series


def peak_megabytes(bench: Rig) -> int:
    status = Path(f"/proc/{bench.daemon.process.pid}/status").read_text()
    return int(re.search(r"VmHWM:\s*(\d+)", status)[1]) // 1024


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--flights", type=int, nargs="+", default=[90, 900, 2000])
    parser.add_argument("--landings", type=int, default=30)
    parser.add_argument("--hubs", type=int, help="so many hubs, whatever the number of flights")
    options = parser.parse_args()
    for count in options.flights:
        with TemporaryDirectory() as folder:
            airport = Path(folder) / "airport.toml"
            airport.write_text(tomlkit.dumps(enlarged_hub(options.hubs or min(21, -(-count // FLIGHTS_PER_HUB)))))
            with rig(airport) as bench:
                series = measure(bench, generate_window(bench.airport, count), options.landings)
                print(f"{count} flights, {len(bench.airport.carousels)} carousels, {peak_megabytes(bench)} MB at most")
        for name, seconds in series.items():
            median, p95, worst = 1000 * np.percentile(seconds, [50, 95, 100])
            print(f"  {name:<18} median {median:5.0f} ms   95th percentile {p95:5.0f} ms   worst {worst:5.0f} ms")


if __name__ == "__main__":
    main()
