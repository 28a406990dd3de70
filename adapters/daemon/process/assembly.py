"""The daemon's parts, put together and set running."""

import asyncio
import time
from datetime import timedelta
from typing import NoReturn

import structlog

from adapters.daemon.carousel_messages import CarouselMessages
from adapters.daemon.clocks import Clock
from adapters.daemon.coordinator import Coordinator
from adapters.daemon.faults import Faults
from adapters.daemon.intake import Intake
from adapters.daemon.notifier import Notifier
from adapters.daemon.publisher import Publisher
from adapters.daemon.searching.adviser import Adviser
from adapters.daemon.searching.planner import Planner
from adapters.daemon.searching.searches import Searches
from adapters.daemon.storage import Storage
from adapters.metrics import Metrics
from adapters.mqtt.endpoint import Endpoint
from adapters.mqtt.link import Link
from adapters.mqtt.outbox import Outbox
from adapters.mqtt.topics import Topics
from adapters.settings import Settings
from dispatcher.airport import Airport

_PRUNE_EVERY = timedelta(minutes=10)

log = structlog.get_logger()


class Daemon:
    def __init__(self, airport: Airport, settings: Settings, clock: Clock, storage: Storage, faults: Faults) -> None:
        self.faults = faults
        self.storage = storage
        self.changes = Notifier()
        """Notified when the plan, the alternatives or the health have changed."""
        self.connected = False
        self.metrics = metrics = Metrics(airport.code, airport.carousel_ids)
        self._settings = settings
        self._topics, self._outbox = Topics(airport.code), Outbox()
        self._publisher = publisher = Publisher(self._topics, self._outbox)
        self.coordinator = coordinator = Coordinator(airport, settings, clock, storage, publisher, metrics, faults)
        self.searches = Searches(settings.search, faults, metrics, on_end=coordinator.wakeup.notify)
        self._intake = Intake(coordinator, self._topics, publisher, metrics)
        self.adviser = Adviser(coordinator, self._intake, self.searches, publisher, on_change=self.changes.notify)
        self._planner = Planner(coordinator, self._intake, self.searches, settings.search, faults)
        faults.on_change = self.changes.notify
        coordinator.on_plan.append(lambda _: self.changes.notify())
        if settings.publish_aidx:
            coordinator.on_plan.append(CarouselMessages(coordinator, publisher).publish)

    async def run(self, broker: Endpoint) -> None:
        """Runs until cancelled. The coordinator must have a plan, for any retained assignment outside it is cleared."""
        client_id = self._settings.broker.client_id or f"dispatcher-{self.coordinator.airport.code}"
        link = Link(broker, self._topics, client_id, self._outbox, self._intake.receive, self._on_connection)
        async with asyncio.TaskGroup() as tasks:
            tasks.create_task(link.run())
            tasks.create_task(self._intake.run())
            tasks.create_task(self._prepare_searches())
            tasks.create_task(self._planner.run())
            tasks.create_task(self.adviser.run())
            tasks.create_task(self._publish_status())
            tasks.create_task(self._clean_up())

    def problems(self) -> list[str]:
        """Why the daemon is not ready: it cannot receive events, store them, or search."""
        faults = self.faults.active()
        problems = [faults["storage"]] if "storage" in faults else []
        if not self.connected:
            problems.append(faults.get("broker", "Connecting to the broker."))
        if not self.searches.prepared:
            problems.append(faults.get("compiling", "Loading the search."))
        return problems

    async def _prepare_searches(self) -> None:
        await self.searches.prepare()
        self.changes.notify()

    def _on_connection(self, trouble: str | None) -> None:
        self.connected = trouble is None
        if trouble:
            self.faults.report("broker", trouble)
        else:
            log.info("subscribed", topics=self._topics.root)
            self.faults.clear("broker")
        self.changes.notify()

    async def _publish_status(self) -> NoReturn:
        online = None
        while True:
            limit = self._settings.silent_feed_minutes
            if time.monotonic() - self._intake.last_event_at > 60 * limit:
                self.faults.report("feed", f"The feed has been silent for more than {limit:g} minutes.")
            else:
                self.faults.clear("feed")
            if online != (online := not self.problems()):
                self._publisher.status(online)
                log.info("online" if online else "offline")
            await self.changes.wait(seconds=1)

    async def _clean_up(self) -> NoReturn:
        pruned_at = None
        while True:
            await self.coordinator.clear_confirmed()
            now = self.coordinator.clock.now()
            # A clock that has jumped ahead must not prune the history.
            if (pruned_at is None or now - pruned_at >= _PRUNE_EVERY) and "clock" not in self.faults.active():
                await self.storage.prune(now - timedelta(days=self._settings.history_days))
                pruned_at = now
            await asyncio.sleep(0.5)
