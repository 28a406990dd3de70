"""Takes messages from the broker to the coordinator, in order, and acknowledges each once it is stored."""

import asyncio
import time
from collections import deque
from collections.abc import Sequence
from functools import partial
from typing import NoReturn

import structlog

from adapters.daemon.clocks import LONG_AGO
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
    def __init__(self, coordinator: Coordinator, topics: Topics, publisher: Publisher, metrics: Metrics) -> None:
        self.last_event_at = time.monotonic()
        self._coordinator = coordinator
        self._topics = topics
        self._publisher = publisher
        self._metrics = metrics
        self._waiting: deque[tuple[float, Delivery]] = deque()
        self._arrived = asyncio.Event()
        self._caught_up = Notifier()

    def receive(self, delivery: Delivery) -> None:
        self._waiting.append((time.monotonic(), delivery))
        self._arrived.set()

    async def wait_for_backlog(self, seconds: float) -> None:
        """Waits at most `seconds` for a long backlog to clear. A plan made meanwhile would be out of date at once."""
        if len(self._waiting) > _BURST_MESSAGES:
            await self._caught_up.wait(seconds)

    async def run(self) -> NoReturn:
        while True:
            await self._arrived.wait()
            received_at, first = self._waiting[0]
            if first.topic == self._topics.commands:
                batch = [self._waiting.popleft()[1]]
                await self._execute_command(first)
            else:
                batch = self._next_events()
                await self._apply_events(batch, received_at)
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

    async def _apply_events(self, batch: Sequence[Delivery], received_at: float) -> None:
        messages = (await self._parse(delivery) for delivery in batch)
        for delivery, reasons in zip(batch, await self._coordinator.apply_events(messages, received_at), strict=True):
            if reasons:
                self._metrics.count_event(None, "rejected", len(reasons))
                self._reject(delivery, reasons)

    async def _parse(self, delivery: Delivery) -> Parsed:
        # A retained event comes again with every connection. Without a sent_at, it must not override newer events.
        now = LONG_AGO if delivery.retained else self._coordinator.clock.now()
        parse = partial(parse_events, delivery.payload, self._coordinator.airport, now)
        parsed = await in_thread("parse", parse) if len(delivery.payload) > _BATCH_BYTES else parse()
        if parsed.events or parsed.skipped:
            self.last_event_at = time.monotonic()
        if parsed.skipped:
            self._metrics.count_event(None, "ignored", parsed.skipped.total())
        self._metrics.count_future_stamp(sum(map(self._coordinator.clock.is_ahead, parsed.events)))
        return parsed

    async def _execute_command(self, delivery: Delivery) -> None:
        if not delivery.payload:  # someone clears a retained command
            return
        try:
            await self._coordinator.execute(delivery.payload, "mqtt", retained=delivery.retained)
        except CommandError as error:
            self._reject(delivery, [str(error)])

    def _reject(self, delivery: Delivery, reasons: list[str]) -> None:
        log.warning("message rejected", topic=delivery.topic, reason=reasons[0], reasons=len(reasons))
        self._publisher.rejection(delivery.topic, delivery.payload, reasons)
