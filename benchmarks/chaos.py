"""A day through Mosquitto, while the daemon is killed and the broker restarted at random.

    python -m benchmarks.chaos [--kills 50] [--broker-restarts 10] [--seed 0]

It ends with status 1 if an event that the broker accepted is not in the journal, or if a commitment changed.
"""

import argparse
import random
import sys
import time
from contextlib import closing, suppress
from datetime import date
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from adapters.airport_file import read_airport
from adapters.flights_file import read_flights
from adapters.journal.database import Database
from adapters.journal.folder import JOURNAL
from adapters.mqtt.player import event_json
from adapters.mqtt.topics import Topics
from benchmarks.commitments import Commitments, check_commitments
from benchmarks.rig import HUB, HUB_DAY, wait_online
from dispatcher.events import Event
from dispatcher.flights import Flight
from dispatcher.traffic import generate_day, invent_events
from tests.support.daemon import Daemon
from tests.support.mosquitto import Listener, Mosquitto, wait_until

KILLED_WHILE_STARTING = 0.2
TIMEOUT_SECONDS = 120


class Outcome(NamedTuple):
    accepted: int
    lost: int
    commitments: Commitments
    restart_seconds: list[float]
    """From the launch of a daemon to its first plan on the broker."""


class FaultInjector:
    def __init__(self, daemon: Daemon, broker: Mosquitto, listener: Listener, topics: Topics, seed: int) -> None:
        self.restart_seconds: list[float] = []
        self._daemon, self._broker, self._listener, self._topics = daemon, broker, listener, topics
        self._random = random.Random(seed)

    def play(self, events: list[Event], fault: str) -> None:
        """The fault strikes somewhere among the events. Those after a kill wait at the broker."""
        strike = self._random.randrange(len(events))
        self._send(events[:strike], pause=0.015)
        time.sleep(self._random.expovariate(50))
        if fault == "broker":
            self._broker.restart()
            self._send(events[strike:], pause=0)
        else:
            self._daemon.kill()
            self._send(events[strike:], pause=0)
            self._restart_daemon()

    def _send(self, events: list[Event], pause: float) -> None:
        for event in events:
            self._listener.publish(self._topics.events, event_json(event))
            time.sleep(pause * self._random.expovariate(1))

    def _restart_daemon(self) -> None:
        if self.restart_seconds and self._random.random() < KILLED_WHILE_STARTING:
            self._daemon.launch()
            time.sleep(self._random.uniform(0.5, 1) * min(self.restart_seconds))
            self._daemon.kill()
        began, topic = time.monotonic(), self._topics.plan
        self._daemon.start()
        self._listener.latest.pop(topic, None)
        self._listener.wait(topic, timeout=TIMEOUT_SECONDS)
        self.restart_seconds.append(time.monotonic() - began)
        if self._random.random() < 0.5:
            wait_online(self._listener, self._topics)


def run(
    folder: Path, airport_file: Path, flights: list[Flight], kills: int, broker_restarts: int, seed: int
) -> Outcome:
    airport = read_airport(airport_file)
    topics, events = Topics(airport.code), invent_events(flights, airport, seed)
    landed = {flight.id for flight in flights if flight.status == "expected" and airport.bags_of(flight).bags}
    faults = ["kill"] * kills + ["broker"] * broker_restarts
    random.Random(seed).shuffle(faults)
    with (
        Mosquitto(folder) as broker,
        Listener(broker.port, f"{topics.root}/#", session="recorder") as listener,
        Daemon(folder, airport_file, broker.url, "--clock", "feed") as daemon,
    ):
        wait_online(listener, topics)
        injector = FaultInjector(daemon, broker, listener, topics, seed)
        for number, fault in enumerate(faults):
            injector.play(
                events[number * len(events) // len(faults) : (number + 1) * len(events) // len(faults)], fault
            )
        with suppress(TimeoutError):
            wait_until(lambda: not _lost(events, daemon.state), TIMEOUT_SECONDS)
            wait_until(lambda: not check_commitments(listener.messages, landed).missing, TIMEOUT_SECONDS)
        commitments = check_commitments(listener.messages, landed)
        return Outcome(len(events), _lost(events, daemon.state), commitments, injector.restart_seconds)


def generated_day(airport_file: Path, flights: int | None = None) -> list[Flight]:
    return generate_day(read_airport(airport_file), date(2030, 1, 15), flights=flights)


def _lost(events: list[Event], state: Path) -> int:
    with closing(Database.for_reading(state / JOURNAL)) as journal:
        stored = {Event.model_validate_json(each.json) for each in journal.events()}
    return sum(event not in stored for event in events)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--kills", type=int, default=50)
    parser.add_argument("--broker-restarts", type=int, default=10)
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    is_real = HUB_DAY.exists()
    flights = read_flights(HUB_DAY, read_airport(HUB)).flights if is_real else generated_day(HUB)
    print(f"A {'real' if is_real else 'generated'} hub day of {len(flights)} flights.", flush=True)
    with TemporaryDirectory() as folder:
        outcome = run(Path(folder), HUB, flights, options.kills, options.broker_restarts, options.seed)
    print(f"At least {options.kills} kills of the daemon and {options.broker_restarts} restarts of the broker.")
    print(f"{outcome.accepted} events accepted, {outcome.lost} lost.\n{outcome.commitments}.")
    if seconds := sorted(outcome.restart_seconds):
        print(f"From launch to a published plan: median {seconds[len(seconds) // 2]:.1f} s, worst {seconds[-1]:.1f} s.")
    sys.exit(0 if outcome.lost == 0 and outcome.commitments.is_clean else 1)


if __name__ == "__main__":
    main()
