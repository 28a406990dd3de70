"""A real Mosquitto, a real daemon with its default settings, and a client that listens to both."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from adapters.airport_file import read_airport
from adapters.mqtt.topics import Topics
from dispatcher.airport import Airport
from tests.support.daemon import FRUGAL, Daemon
from tests.support.mosquitto import Listener, Mosquitto
from tests.support.postgresql import PostgreSQL

ROOT = Path(__file__).parent.parent
HUB, TERMINAL = (ROOT / "config" / "airports" / f"{name}.toml" for name in ("hub", "terminal"))
HUB_DAY = ROOT.parent / "shared" / "data" / "days" / "hub" / "2025-12-19.csv"


class Rig(NamedTuple):
    airport: Airport
    topics: Topics
    broker: Mosquitto
    daemon: Daemon
    listener: Listener


@contextmanager
def rig(airport_file: Path, heard: str = "#", state: str | None = None, **environment: str) -> Iterator[Rig]:
    """The daemon runs on the feed's clock and is online. The listener hears the airport's topics under `heard`."""
    airport = read_airport(airport_file)
    topics, settings = Topics(airport.code), dict.fromkeys(FRUGAL, "") | environment
    with (
        TemporaryDirectory() as folder,
        Mosquitto(folder) as broker,
        Listener(broker.port, f"{topics.root}/{heard}") as listener,
        Daemon(folder, airport_file, broker.url, "--clock", "feed", env=settings, state=state) as daemon,
    ):
        with Listener(broker.port, topics.status) as watcher:
            wait_online(watcher, topics)
        yield Rig(airport, topics, broker, daemon, listener)


def journals(postgresql: bool) -> Iterator[tuple[str, Callable[[], str | None]]]:
    """SQLite, and if asked for a PostgreSQL that waits for the disk. Each comes with a maker of `state` for `rig`."""
    yield "SQLite", lambda: None
    if postgresql:
        with PostgreSQL(durable=True) as server:
            yield "PostgreSQL", server.new_database


def wait_online(listener: Listener, topics: Topics) -> None:
    listener.wait(topics.status, lambda status: status["state"] == "online", timeout=300)


def metric(daemon: Daemon, name: str) -> float:
    """The sum over all its labels."""
    lines = daemon.request("/metrics")[1].splitlines()
    return sum(float(line.rpartition(" ")[2]) for line in lines if line.startswith((f"{name} ", f"{name}{{")))
