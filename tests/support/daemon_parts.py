"""The coordinator and the intake on a real journal and outbox, without a network and without a search."""

import asyncio
import json
import threading
from contextlib import asynccontextmanager, closing
from functools import cache
from unittest.mock import patch

from prometheus_client.parser import text_string_to_metric_families

from adapters.airport_file import read_airport
from adapters.daemon.clocks import FeedClock
from adapters.daemon.coordinator import Coordinator
from adapters.daemon.faults import Faults
from adapters.daemon.intake import Intake
from adapters.daemon.publisher import Publisher
from adapters.daemon.storage import FolderStorage
from adapters.journal.folder import Journal
from adapters.metrics import Metrics
from adapters.mqtt.acknowledgement import Delivery
from adapters.mqtt.outbox import Outbox
from adapters.mqtt.topics import Topics
from adapters.settings import Settings
from tests.support.terminal import AIRPORT, ROOT

TIMEOUT_SECONDS = 30


async def until(condition):
    async with asyncio.timeout(TIMEOUT_SECONDS):
        while not condition():
            await asyncio.sleep(0.001)


async def settle():
    """Lets every task run that waits for no thread and no timer."""
    for _ in range(30):
        await asyncio.sleep(0)


class RecordingClient:
    """Stands in for a session. A publication is confirmed only while `confirming` is set."""

    def __init__(self):
        self.sent, self.retained, self.confirming = [], {}, asyncio.Event()
        self.confirming.set()

    async def publish(self, topic, payload, *, retain):
        self.sent.append((topic, payload))
        await self.confirming.wait()
        if retain:
            self.retained[topic] = payload

    def json(self, name):
        return [json.loads(payload) for topic, payload in self.sent if topic == f"{ROOT}/{name}"]


@cache
def _configuration():
    return read_airport(AIRPORT), Settings()


class Parts:
    def __init__(self, folder, clock=None, airport=None):
        usual, settings = _configuration()
        airport = airport or usual
        topics, self.outbox, self.faults = Topics(airport.code), Outbox(), Faults()
        self.storage, self.metrics = FolderStorage(folder, self.faults), Metrics(airport.code, [])
        self.publisher = publisher = Publisher(topics, self.outbox)
        self.coordinator = Coordinator(
            airport, settings, clock or FeedClock(), self.storage, publisher, self.metrics, self.faults
        )
        self.intake = Intake(self.coordinator, topics, publisher, self.metrics)
        self.client, self.received, self.acknowledged = RecordingClient(), 0, []

    def receive(self, payload, topic="events", retained=False):
        number, self.received = self.received, self.received + 1
        data = payload if isinstance(payload, bytes) else json.dumps(payload).encode()
        self.intake.receive(Delivery(f"{ROOT}/{topic}", data, retained, lambda: self.acknowledged.append(number)))

    async def drain(self):
        await until(lambda: len(self.acknowledged) == self.received)
        await settle()

    async def send(self, *events):
        self.receive(events)
        await self.drain()

    async def plan(self, *events):
        await self.send(*events)
        await self.coordinator.adopt()
        await settle()

    async def command(self, request_id, kind, retained=False, **fields):
        """Returns the reply."""
        self.receive({"type": kind, "request_id": request_id, **fields}, "commands", retained)
        await self.drain()
        return self.client.json(f"replies/{request_id}")[-1]

    async def audit(self):
        """Oldest first."""
        return (await self.storage.use(lambda database: database.latest_commands(100)))[::-1]

    async def stored_events(self):
        return await self.storage.use(lambda database: list(database.events()))

    def metric(self, name, **labels):
        samples = (
            each for family in text_string_to_metric_families(self.metrics.render().decode()) for each in family.samples
        )
        return next(each.value for each in samples if (each.name, each.labels) == (f"dispatcher_{name}", labels))


@asynccontextmanager
async def running_parts(folder, clock=None, airport=None):
    parts = Parts(folder, clock, airport)
    with closing(parts.storage):
        await parts.coordinator.adopt()
        tasks = [asyncio.create_task(each) for each in (parts.intake.run(), parts.outbox.deliver(parts.client, {}))]
        await settle()
        try:
            yield parts
        finally:
            for task in tasks:
                if task.done():
                    task.result()
                task.cancel()


@asynccontextmanager
async def stalled_journal(start):
    """Calls `start`, and runs the block while the write that it causes hangs."""
    entered, released, write = threading.Event(), threading.Event(), Journal.write

    def stall(journal, transaction):
        entered.set()
        released.wait()
        write(journal, transaction)

    with patch.object(Journal, "write", stall):
        try:
            started = start()
            await until(entered.is_set)
            await settle()
            yield started
        finally:
            released.set()
