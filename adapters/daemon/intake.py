"""Takes messages from the broker to the coordinator, in order, and acknowledges each once it is stored."""

import asyncio
import time
from collections import deque
from collections.abc import Sequence
from typing import NoReturn

import structlog

from adapters.daemon.clocks import LONG_AGO
from adapters.daemon.commands import Commands
from adapters.daemon.coordinator import Coordinator
from adapters.daemon.notifier import Notifier
from adapters.daemon.publisher import Publisher
from adapters.daemon.threads import in_thread
from adapters.messages import CommandError, Parsed, parse_events
from adapters.metrics import Metrics
from adapters.mqtt.acknowledgement import Delivery
from adapters.mqtt.topics import Topics

_BATCH_BYTES = 100_000
"""About 500 events: enough to make a commit cheap, and little enough to keep the event loop free."""
_BURST_MESSAGES = 200

log = structlog.get_logger()


class Intake:
    def __init__(
        self, coordinator: Coordinator, commands: Commands, topics: Topics, publisher: Publisher, metrics: Metrics
    ) -> None:
        self.last_event_at = time.monotonic()
        self._coordinator = coordinator
        self._commands = commands
        self._topics = topics
        self._publisher = publisher
        self._metrics = metrics
        self._waiting: deque[tuple[float, Delivery]] = deque()
        self._arrived = asyncio.Event()
        self._caught_up = Notifier()

    def receive(self, delivery: Delivery) -> None:
        self._waiting.append((time.monotonic(), delivery))
        self._arrived.set()

    async def make_way(self, seconds: float) -> None:
        """During a burst, waits for its end but at most `seconds`. Work on it would be out of date at once."""
        if len(self._waiting) > _BURST_MESSAGES:
            await self._caught_up.wait(seconds)

    async def run(self) -> NoReturn:
        while True:
            await self._arrived.wait()
            received_at, first = self._waiting[0]
            if first.topic == self._topics.commands:
                batch = [self._waiting.popleft()[1]]
                await self._take_command(first)
            else:
                batch = self._next_events()
                await self._take_events(batch, received_at)
            for delivery in batch:
                delivery.acknowledge()
            if not self._waiting:
                self._arrived.clear()
                self._caught_up.notify()

    def _next_events(self) -> list[Delivery]:
        batch: list[Delivery] = []
        size = 0
        while self._waiting and self._waiting[0][1].topic != self._topics.commands and size < _BATCH_BYTES:
            batch.append(self._waiting.popleft()[1])
            size += len(batch[-1].payload)
        return batch

    async def _take_events(self, batch: Sequence[Delivery], received_at: float) -> None:
        refusals: list[tuple[Delivery, list[str]]] = []
        async with self._coordinator.taking_events(received_at) as take:
            for delivery in batch:
                parsed = await self._parse(delivery)
                reasons = [*parsed.rejected, *filter(None, map(take, parsed.events))]
                if reasons:
                    refusals.append((delivery, reasons))
                if parsed.events or parsed.skipped:
                    self.last_event_at = time.monotonic()
                if parsed.skipped:
                    self._metrics.count_event(None, "ignored", parsed.skipped.total())
        for delivery, reasons in refusals:
            self._metrics.count_event(None, "rejected", len(reasons))
            self._reject(delivery, reasons)

    async def _parse(self, delivery: Delivery) -> Parsed:
        # A retained event comes again with every connection. Without a sent_at, it must not pass for the latest word.
        now = LONG_AGO if delivery.retained else self._coordinator.clock.now()
        if len(delivery.payload) > _BATCH_BYTES:
            return await in_thread("parse", lambda: parse_events(delivery.payload, self._coordinator.airport, now))
        return parse_events(delivery.payload, self._coordinator.airport, now)

    async def _take_command(self, delivery: Delivery) -> None:
        if not delivery.payload:  # someone clears a retained command
            return
        try:
            await self._commands.execute(delivery.payload, "mqtt", old=delivery.retained)
        except CommandError as error:
            self._reject(delivery, [str(error)])

    def _reject(self, delivery: Delivery, reasons: list[str]) -> None:
        log.warning("message rejected", topic=delivery.topic, reason=reasons[0], reasons=len(reasons))
        self._publisher.rejection(delivery.topic, delivery.payload, reasons)
