"""From a signal to the leader until the standby has published, with default settings and a full window of the hub.

    python -m benchmarks.failover [--rounds 3] [--flights 90]

A flight lands just after each signal. The clock stops when its commitment is on the broker. It ends with status 1 if a
takeover misses its limit.
"""

import argparse
import sys
import time
from datetime import timedelta
from tempfile import TemporaryDirectory

from adapters.airport_file import read_airport
from adapters.mqtt.topics import Topics
from benchmarks.latency import eta
from benchmarks.pair import Pair, running_pair
from benchmarks.rig import HUB, wait_online
from dispatcher.flights import Flight
from dispatcher.traffic import generate_window
from tests.support.daemon import FRUGAL
from tests.support.mosquitto import Listener, Mosquitto, wait_until

LIMITS = {"SIGKILL": 3, "SIGSTOP": 10, "SIGTERM": 1}


def take_over(pair: Pair, listener: Listener, topics: Topics, signal: str, flight: Flight, landing: dict) -> float:
    pair.wait_for_standby()
    leader, _ = pair.roles()
    wait_until(lambda: leader.request("/readyz")[0] == 200)
    began = time.monotonic()
    {"SIGKILL": leader.process.kill, "SIGSTOP": leader.freeze, "SIGTERM": leader.process.terminate}[signal]()
    if signal != "SIGSTOP":  # so that the old leader cannot be the one to commit it
        listener.wait(topics.status, lambda status: status["state"] == "offline")
    listener.publish(topics.events, landing)
    listener.wait(topics.assignment(flight.id), lambda entry: entry["state"] == "committed")
    seconds = time.monotonic() - began
    wait_online(listener, topics)
    if signal == "SIGSTOP":
        leader.thaw()
    else:
        leader.process.wait()
        leader.start()
    return seconds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument("--flights", type=int, default=90)
    options = parser.parse_args()
    airport = read_airport(HUB)
    topics, flights = Topics(airport.code), generate_window(airport, options.flights)
    now, waiting, is_met = flights[0].arrival - timedelta(minutes=1), iter(flights), True
    with (
        TemporaryDirectory() as folder,
        Mosquitto(folder) as broker,
        Listener(broker.port) as listener,
        running_pair(folder, HUB, broker.url, **dict.fromkeys(FRUGAL, "")) as pair,
    ):
        wait_online(listener, topics)
        listener.publish(topics.events, [eta(flight, 0, now) for flight in flights])
        listener.wait(topics.assignment(flights[0].id))
        for signal, limit in LIMITS.items():
            seconds = []
            for flight in (next(waiting) for _ in range(options.rounds)):
                now += timedelta(seconds=1)
                landing = eta(flight, 0, now) | {"type": "on_block", "time": now.isoformat()}
                seconds.append(take_over(pair, listener, topics, signal, flight, landing))
            print(f"{signal}: {', '.join(f'{each:.2f}' for each in seconds)} s (limit {limit} s)", flush=True)
            is_met &= max(seconds) <= limit
    sys.exit(0 if is_met else 1)


if __name__ == "__main__":
    main()
