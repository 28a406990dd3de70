"""The parts that take events in and plans out, put together from the journal and set running."""

import asyncio
import time
from collections.abc import Coroutine
from datetime import timedelta
from typing import TYPE_CHECKING, Any, NoReturn, TypeVar

import structlog

from adapters.daemon.carousel_messages import CarouselMessages
from adapters.daemon.coordinator import Coordinator
from adapters.daemon.faults import Kind
from adapters.daemon.intake import Intake
from adapters.daemon.publisher import Publisher
from adapters.daemon.searching.adviser import Adviser
from adapters.daemon.searching.planner import Planner
from adapters.daemon.storage import Storage
from adapters.mqtt.endpoint import Endpoint
from adapters.mqtt.link import Lead, Link, LinkState
from adapters.mqtt.outbox import Outbox
from adapters.mqtt.topics import Topics

if TYPE_CHECKING:
    from adapters.daemon.process.assembly import Daemon

_PRUNE_EVERY = timedelta(minutes=10)

Result = TypeVar("Result")

log = structlog.get_logger()


class TermEndedError(Exception):
    """The daemon lost the lead before the work was done. A change may have been stored, or not."""


class Term:
    """One spell as the writer of the journal. On a state folder it lasts as long as the process."""

    def __init__(self, daemon: "Daemon", storage: Storage, lead: Lead) -> None:
        airport, settings, faults, metrics = daemon.airport, daemon.settings, daemon.faults, daemon.metrics
        self.storage = storage
        self.link = LinkState()
        self._daemon = daemon
        self._lead = lead
        self._ended = asyncio.get_running_loop().create_future()
        self._topics, self._outbox = Topics(airport.code), Outbox()
        self._publisher = publisher = Publisher(self._topics, self._outbox)
        self.coordinator = coordinator = Coordinator(
            airport, settings, daemon.clock, storage, publisher, metrics, faults
        )
        self._intake = Intake(coordinator, self._topics, publisher, metrics)
        self.adviser = Adviser(coordinator, self._intake, daemon.searches, publisher, on_change=daemon.changes.notify)
        self._planner = Planner(coordinator, self._intake, daemon.searches, settings.search, faults)
        coordinator.on_plan.append(lambda _: daemon.changes.notify())
        if settings.publish_aidx:
            coordinator.on_plan.append(CarouselMessages(coordinator, publisher).publish)

    async def run(self, broker: Endpoint) -> None:
        """Runs until cancelled. The coordinator must have a plan, for any retained assignment outside it is cleared."""
        client_id, receive = self._daemon.client_id, self._intake.receive
        link = Link(broker, self._topics, client_id, self._outbox, receive, self._on_link, self._lead)
        async with asyncio.TaskGroup() as tasks:
            tasks.create_task(link.run())
            tasks.create_task(self._intake.run())
            tasks.create_task(self._planner.run())
            tasks.create_task(self._advise())
            tasks.create_task(self._publish_status())
            tasks.create_task(self._clean_up())

    def end(self) -> None:
        """Call this once `run` has been cancelled, if the process goes on. The last plan can still be read."""
        self._ended.set_result(None)
        self.link = LinkState()
        kinds: list[Kind] = ["broker", "clash", "publishing", "feed", "search"]
        for kind in kinds:
            self._daemon.faults.clear(kind)

    async def finish(self, work: Coroutine[Any, Any, Result]) -> Result:
        """Carries on with `work` even if the caller is cancelled. Raises TermEndedError if the term ends first."""
        task = asyncio.create_task(work)

        def abandon(_: object) -> None:
            task.cancel()

        self._ended.add_done_callback(abandon)
        task.add_done_callback(lambda _: self._ended.remove_done_callback(abandon))
        await asyncio.wait([task])
        if task.cancelled():
            raise TermEndedError
        return task.result()

    def _on_link(self, link: LinkState) -> None:
        if link.connected and not self.link.connected:
            log.info("subscribed", topics=self._topics.root)
        self.link, faults = link, self._daemon.faults
        faults.set("broker", link.trouble)
        faults.set("clash", link.clash)
        faults.set("publishing", self._describe(link.refusals))
        self._daemon.changes.notify()

    def _describe(self, refusals: tuple[tuple[str, str], ...]) -> str | None:
        """Names no flight, since /readyz needs no token."""
        topics_by_cause: dict[str, dict[str, None]] = {}
        for topic, cause in {self._topics.family(topic): cause for topic, cause in refusals}.items():
            topics_by_cause.setdefault(cause, {})[topic] = None
        findings = (f"Cannot publish {', '.join(topics)}: {cause}." for cause, topics in topics_by_cause.items())
        return " ".join(findings) or None

    def _is_online(self) -> bool:
        """Displays can rely on their topics while only the alternatives, replies or rejections are refused."""
        vouched_for = (
            topic == self._topics.plan or self._topics.is_per_flight(topic) for topic, _ in self.link.refusals
        )
        others = set(self._daemon.problems()) - {self._daemon.faults.active().get("publishing")}
        return not others and not any(vouched_for)

    async def _advise(self) -> None:
        """The alternatives hold the interpreter lock, which would slow the first connection of a takeover."""
        while self.link == LinkState():
            await self._daemon.changes.wait()
        await self.adviser.run()

    async def _publish_status(self) -> NoReturn:
        online, daemon = None, self._daemon
        while True:
            limit = daemon.settings.silent_feed_minutes
            is_silent = time.monotonic() - self._intake.last_event_at > 60 * limit
            daemon.faults.set(
                "feed", f"The feed has been silent for more than {limit:g} minutes." if is_silent else None
            )
            if online != (online := self._is_online()):
                self._publisher.status(online)
                log.info("online" if online else "offline")
            await daemon.changes.wait(seconds=1)

    async def _clean_up(self) -> NoReturn:
        pruned_at, daemon = None, self._daemon
        while True:
            await self.coordinator.clear_confirmed()
            now = daemon.clock.now()
            # A clock that has jumped ahead must not prune the history.
            if (pruned_at is None or now - pruned_at >= _PRUNE_EVERY) and "clock" not in daemon.faults.active():
                await self.storage.prune(now - timedelta(days=daemon.settings.history_days))
                pruned_at = now
            await asyncio.sleep(0.5)
