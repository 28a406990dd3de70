"""A real daemon on a real Mosquitto, with its feed clock standing in a generated busy morning."""

import uuid
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from pathlib import Path

import httpx

from adapters.airport_file import read_airport
from dispatcher.airport import Airport
from dispatcher.traffic import generate_window
from tests.support.daemon import Daemon
from tests.support.mosquitto import Listener, Mosquitto, wait_until

AIRPORTS = Path(__file__).parents[2] / "config" / "airports"
ONE_SEARCH = {"DISPATCHER_SEARCH__BUDGET_SECONDS": "0"}
"""A change gets one short search, and the plan then holds still."""


@dataclass
class WebRoom:
    airport: Airport
    daemon: Daemon
    mqtt: Listener
    http: httpx.Client
    now: datetime = datetime(2026, 6, 12, 2, tzinfo=UTC)

    def topic(self, name):
        return f"baggage/{self.airport.code}/{name}"

    def fill(self, flights, seed=1):
        arrivals = generate_window(self.airport, flights, seed)
        self.now = min(flight.arrival for flight in arrivals) - timedelta(minutes=1)
        self.mqtt.publish(self.topic("events"), [self._eta(flight) for flight in arrivals])
        self.mqtt.wait(self.topic("alternatives"), self._is_a_choice, timeout=180)

    def expect(self, number, minutes=100, **fields):
        """Names a flight that is due in so many minutes, and returns its assignment."""
        return self.expect_all([number], minutes, **fields)[0]

    def expect_all(self, numbers, minutes=100, **fields):
        due = self.now + timedelta(minutes=minutes)
        event = {"type": "schedule", "scheduled": due.isoformat(), "sent_at": self.now.isoformat()}
        event |= {"stand": "N1", "bags": 80} | fields
        self.mqtt.publish(self.topic("events"), [event | {"flight": number} for number in numbers])
        return [self.assignment(f"{number}_{due.astimezone(self.airport.tz):%Y-%m-%d}") for number in numbers]

    def pin(self, flight, belt, **fields):
        self.command("pin", id=flight["id"], carousel=belt, **fields).raise_for_status()
        return self.assignment(flight["id"], state="pinned", carousel=belt)

    def tell(self, kind, flight, minutes=0, **fields):
        """Moves the feed's clock on by so many minutes, and sends an event of that moment about an assignment."""
        self.now += timedelta(minutes=minutes)
        now = self.now.isoformat()
        event = {"type": kind, "flight": flight["flight"], "scheduled": flight["on_block"], "sent_at": now}
        self.mqtt.publish(self.topic("events"), event | ({} if kind == "schedule" else {"time": now}) | fields)

    def land(self, flight):
        self.tell("on_block", flight)
        return self.assignment(flight["id"], state="committed")

    def assignment(self, flight_id, **wanted):
        """The flight's retained assignment, once it has these values."""
        return self.mqtt.wait(self.topic(f"assignments/{flight_id}"), lambda entry: wanted.items() <= entry.items())

    def plan(self, condition=lambda _: True):
        return self.mqtt.wait(self.topic("plan"), condition)

    def command(self, kind, **fields):
        return self.http.post("/api/commands", json={"type": kind, "request_id": uuid.uuid4().hex, **fields})

    def other_belt(self, flight):
        return next(belt for belt in self.airport.carousel_ids if belt != flight["carousel"])

    def _is_a_choice(self, offer):
        return offer["revision"] == self.plan()["revision"] and any(each["moves"] for each in offer["alternatives"])

    def _eta(self, flight):
        times = {"scheduled": flight.scheduled, "time": flight.arrival, "sent_at": self.now}
        facts = {name: getattr(flight, name) for name in ("stand", "bags", "origin", "aircraft", "international")}
        return {"type": "eta", "flight": flight.number, **facts} | {name: at.isoformat() for name, at in times.items()}


@contextmanager
def web_room(folder, airport="terminal", env=None):
    path = AIRPORTS / f"{airport}.toml"
    with (
        Mosquitto(folder) as broker,
        Listener(broker.port) as mqtt,
        Daemon(folder, path, broker.url, "--clock", "feed", env=ONE_SEARCH | (env or {})) as daemon,
        httpx.Client(base_url=daemon.url, trust_env=False, timeout=60) as http,
    ):
        wait_until(lambda: http.get("/readyz").is_success, timeout=180, what="the daemon to be ready")
        yield WebRoom(read_airport(path), daemon, mqtt, http)
