"""A day through Mosquitto, with bag times, while daemons are killed and servers restarted at random.

    python -m benchmarks.chaos [--kills 50] [--broker-restarts 10] [--seed 0]
    python -m benchmarks.chaos --standby [--kills 30] [--freezes 70] [--database-restarts 10] [--takeover-seconds 1.5]

It ends with status 1 if an event that the broker accepted is not in the journal, if a commitment changed, or if the
retained topics did not come to agree with the plan. They are compared after every tenth fault and at the end.
"""

import argparse
import json
import random
import sys
import time
from collections.abc import Callable, Mapping
from contextlib import ExitStack
from datetime import date
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from adapters.airport_file import read_airport
from adapters.flights_file import read_flights
from adapters.journal.address import DatabaseAddress
from adapters.journal.history import read_journal
from adapters.mqtt.player import event_json
from adapters.mqtt.topics import Topics
from benchmarks.commitments import Commitments, check_commitments
from benchmarks.pair import TIMEOUT_SECONDS, Pair, leads, running_pair
from benchmarks.rig import HUB, HUB_DAY, wait_online
from dispatcher.events import Event
from dispatcher.flights import Flight
from dispatcher.traffic import generate_day, invent_events
from tests.support.daemon import Daemon
from tests.support.mosquitto import Listener, Mosquitto, retained, wait_until

KILLED_WHILE_STARTING = 0.2
THAWED_BEFORE_THE_TAKEOVER = 0.25
COMPARE_EVERY = 10
SETTLE_SECONDS = 30


class Outcome(NamedTuple):
    accepted: int
    lost: int
    commitments: Commitments
    comparisons: list[set[str]]
    """For each comparison with the plan, the retained topics that stayed untrue."""
    recovery_seconds: list[float]
    """For each kill: from the new launch to a published plan, or from the kill until the standby leads."""

    @property
    def is_clean(self) -> bool:
        return not self.lost and self.commitments.is_clean and not any(self.comparisons)


class OneDaemon:
    """Each fault is a method, which calls `meanwhile` while the fault lasts."""

    def __init__(self, daemon: Daemon, listener: Listener, topics: Topics, rng: random.Random) -> None:
        self.journal, self.recovery_seconds = daemon.state, []
        self._daemon, self._listener, self._topics, self._random = daemon, listener, topics, rng

    def leader(self) -> Daemon:
        return self._daemon

    def kill(self, meanwhile: Callable[[], None]) -> None:
        self._daemon.kill()
        meanwhile()
        if self.recovery_seconds and self._random.random() < KILLED_WHILE_STARTING:
            self._daemon.launch()
            time.sleep(self._random.uniform(0.5, 1) * min(self.recovery_seconds))
            self._daemon.kill()
        began, topic = time.monotonic(), self._topics.plan
        self._listener.latest.pop(topic, None)
        self._daemon.start()
        self._listener.wait(topic, timeout=TIMEOUT_SECONDS)
        self.recovery_seconds.append(time.monotonic() - began)
        if self._random.random() < 0.5:
            wait_online(self._listener, self._topics)


class TwoDaemons:
    """Kills and freezes strike the leader."""

    def __init__(self, pair: Pair, takeover_seconds: float, rng: random.Random) -> None:
        self.journal, self.recovery_seconds = DatabaseAddress.parse(pair.url), []
        self._pair, self._takeover_seconds, self._random = pair, takeover_seconds, rng

    def leader(self) -> Daemon:
        self._leader, self._standby = self._pair.roles()
        return self._leader

    def kill(self, meanwhile: Callable[[], None]) -> None:
        began = time.monotonic()
        self._leader.kill()
        meanwhile()
        wait_until(lambda: leads(self._standby), TIMEOUT_SECONDS, "the standby to lead")
        self.recovery_seconds.append(time.monotonic() - began)
        self._leader.start()

    def freeze(self, meanwhile: Callable[[], None]) -> None:
        """It wakes around the end of its lease, or while the other one is taking over."""
        self._leader.freeze()
        meanwhile()
        if self._random.random() < THAWED_BEFORE_THE_TAKEOVER:
            time.sleep(self._random.uniform(0.5, 1) * self._takeover_seconds)
        else:
            wait_until(lambda: leads(self._standby), TIMEOUT_SECONDS, "the standby to lead")
            time.sleep(self._random.expovariate(10))
        self._leader.thaw()

    def database(self, meanwhile: Callable[[], None]) -> None:
        self._pair.database.stop(crash=self._random.random() < 0.5)
        meanwhile()
        self._pair.database.start()


def run(
    folder: Path,
    airport_file: Path,
    flights: list[Flight],
    faults: Mapping[str, int],
    seed: int,
    takeover_seconds: float | None = None,
) -> Outcome:
    """`faults` counts kill and broker. With `takeover_seconds` there are two daemons, and also freeze and database."""
    airport, rng = read_airport(airport_file), random.Random(seed)
    topics, events = Topics(airport.code), invent_events(flights, airport, seed, bag_times=True)
    landed = {flight.id for flight in flights if flight.status == "expected" and airport.bags_of(flight).bags}
    order, comparisons = rng.sample(list(faults), sum(faults.values()), counts=faults.values()), []
    with ExitStack() as stack:
        broker = stack.enter_context(Mosquitto(folder))
        listener = stack.enter_context(Listener(broker.port, f"{topics.root}/#", session="recorder"))
        if takeover_seconds:
            setting = {"DISPATCHER_POSTGRESQL__TAKEOVER_SECONDS": str(takeover_seconds)}
            pair = stack.enter_context(running_pair(folder, airport_file, broker.url, **setting))
            daemons = TwoDaemons(pair, takeover_seconds, rng)
        else:
            daemon = stack.enter_context(Daemon(folder, airport_file, broker.url, "--clock", "feed"))
            daemons = OneDaemon(daemon, listener, topics, rng)

        def send(part: list[Event], pause: float = 0) -> None:
            for event in part:
                listener.publish(topics.events, event_json(event))
                time.sleep(pause * rng.expovariate(1))

        def untrue() -> set[str]:
            return _untrue_topics(daemons.leader(), broker, topics)

        wait_online(listener, topics)
        for number, fault in enumerate(order, start=1):
            part = events[(number - 1) * len(events) // len(order) : number * len(events) // len(order)]
            strike = rng.randrange(len(part))
            daemons.leader()
            send(part[:strike], pause=0.015)
            time.sleep(rng.expovariate(50))
            if fault == "broker":
                broker.restart()
                send(part[strike:])
            else:
                getattr(daemons, fault)(lambda rest=part[strike:]: send(rest))
            if number % COMPARE_EVERY == 0 and number < len(order):
                comparisons.append(_once_settled(untrue))
                print(f"{number} of {len(order)} faults", file=sys.stderr, flush=True)
        lost = _once_settled(lambda: _lost(events, daemons.journal))
        _once_settled(lambda: check_commitments(listener.messages, landed).missing)
        comparisons.append(_once_settled(untrue))
        commitments = check_commitments(listener.messages, landed)
        return Outcome(len(events), lost, commitments, comparisons, daemons.recovery_seconds)


def generated_day(airport_file: Path, flights: int | None = None) -> list[Flight]:
    return generate_day(read_airport(airport_file), date(2030, 1, 15), flights=flights)


def _once_settled(find_faults):
    """What `find_faults` still finds after a while."""
    deadline = time.monotonic() + SETTLE_SECONDS
    while (faults := find_faults()) and time.monotonic() < deadline:
        time.sleep(0.2)
    return faults


def _untrue_topics(leader: Daemon, broker: Mosquitto, topics: Topics) -> set[str]:
    held = {topic: json.loads(payload) for topic, payload in retained(broker.port).items() if payload}
    held.pop(topics.alternatives, None)
    plan = json.loads(leader.request("/api/plan")[1])
    true = {topics.assignment(entry["id"]): entry for entry in plan.get("assignments", ())}
    true |= {topics.plan: plan, topics.status: {"state": "online"}}
    return {topic for topic in held.keys() | true.keys() if held.get(topic) != true.get(topic)}


def _lost(events: list[Event], place: Path | DatabaseAddress) -> int:
    with read_journal(place) as journal:
        stored = {Event.model_validate_json(each.json) for each in journal.events()}
    return sum(event not in stored for event in events)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--standby", action="store_true", help="two daemons on PostgreSQL")
    parser.add_argument("--kills", type=int, help="50, or 30 with --standby")
    parser.add_argument("--freezes", type=int, default=70)
    parser.add_argument("--broker-restarts", type=int, default=10)
    parser.add_argument("--database-restarts", type=int, default=10)
    parser.add_argument("--takeover-seconds", type=float, default=1.5, help="each freeze lasts about this long")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--keep", type=Path, metavar="DIR", help="a new folder for the logs, which are then kept")
    options = parser.parse_args()
    is_real = HUB_DAY.exists()
    flights = read_flights(HUB_DAY, read_airport(HUB)).flights if is_real else generated_day(HUB)
    print(f"A {'real' if is_real else 'generated'} hub day of {len(flights)} flights.", flush=True)
    faults = {
        "kill": (30 if options.standby else 50) if options.kills is None else options.kills,
        "broker": options.broker_restarts,
    }
    if options.standby:
        faults |= {"freeze": options.freezes, "database": options.database_restarts}
    with TemporaryDirectory() as folder:
        takeover_seconds = options.takeover_seconds if options.standby else None
        outcome = run(options.keep or Path(folder), HUB, flights, faults, options.seed, takeover_seconds)
    print(f"Faults: {', '.join(f'{count} {fault}' for fault, count in faults.items())}.")
    print(f"{outcome.accepted} events accepted, {outcome.lost} lost.\n{outcome.commitments}.")
    untrue = sorted(set().union(*outcome.comparisons))
    print(f"{len(untrue)} untrue retained topics in {len(outcome.comparisons)} comparisons. {' '.join(untrue[:5])}")
    if seconds := sorted(outcome.recovery_seconds):
        span = "a kill until the standby leads" if options.standby else "launch to a published plan"
        print(f"From {span}: median {seconds[len(seconds) // 2]:.1f} s, worst {seconds[-1]:.1f} s.")
    sys.exit(0 if outcome.is_clean else 1)


if __name__ == "__main__":
    main()
