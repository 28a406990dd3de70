"""Reads back what the broker retains. A connection of its own keeps the answers clear of the session's backlog."""

import asyncio
from collections import Counter
from collections.abc import Awaitable, Callable, Sequence
from contextlib import suppress
from typing import NoReturn

import aiomqtt
import structlog

from adapters.mqtt.cancellation import cancellable
from adapters.mqtt.outbox import Outbox
from adapters.mqtt.session import RefusedError, Session
from adapters.mqtt.topics import Topics

_GRACE_SECONDS, _SECOND_LOOK_SECONDS = 0.05, 0.3
_SECOND_LOOK_TOPICS = 8
_FIRST_PAUSE_SECONDS, _LONGEST_PAUSE_SECONDS = 0.5, 8.0
_STRIKES = 2
_MISSING = "the broker accepts the message, but it cannot be read back; check the broker's access list"
_DIFFERENT = "the broker keeps another message there; check its access list, and look for a second publisher"

log = structlog.get_logger()


async def read_retained(
    client: aiomqtt.Client, filters: Sequence[str], meanwhile: Callable[[], Awaitable[object]] | None = None
) -> dict[str, bytes]:
    """The retained message of each topic. With `meanwhile`, also the messages that are published while it runs."""
    await _drain(client)
    await client.subscribe([(topic, 0) for topic in filters])
    # MQTT marks no end of the retained messages, but brokers send them before their next answer.
    await (meanwhile() if meanwhile else asyncio.sleep(_GRACE_SECONDS))
    await client.unsubscribe(list(filters))
    return {each.topic.value: bytes(each.payload) for each in await _drain(client) if each.retain or meanwhile}


async def _drain(client: aiomqtt.Client) -> list[aiomqtt.Message]:
    return [await anext(client.messages) for _ in range(len(client.messages))]


class Audit:
    """Has the outbox mend retained topics that are not what we sent, and names those that stay wrong.

    MQTT 3.1.1 acknowledges a message that the broker denies, so there this is the only way to learn of it.
    """

    def __init__(self, topics: Topics, outbox: Outbox, session: Session, *, has_reason_codes: bool) -> None:
        self.has_passed = has_reason_codes
        """Publishing is known to have worked on this connection, or the outbox would know that it has not."""
        self._topics = topics
        self._outbox = outbox
        self._session = session
        self._has_reason_codes = has_reason_codes
        self._summaries = {topics.plan, topics.alternatives, topics.status}
        """An account need not have the right to read these."""
        self._readable: set[str] = set()
        self._probe_came_back = False
        self._strikes = Counter[str]()
        self._pause = _FIRST_PAUSE_SECONDS

    @property
    def refusals(self) -> dict[str, str]:
        wrong = (topic for topic, strikes in self._strikes.items() if strikes >= _STRIKES)
        return {topic: _DIFFERENT if topic in self._readable else _MISSING for topic in wrong}

    async def run(self, connect: Callable[[], aiomqtt.Client], on_change: Callable[[], None]) -> NoReturn:
        while True:
            await cancellable(self._watch(connect(), on_change))
            await asyncio.sleep(self._next_pause())

    async def _watch(self, client: aiomqtt.Client, on_change: Callable[[], None]) -> None:
        try:
            async with client:
                while True:
                    await self._compare(client)
                    self.has_passed |= not self._strikes
                    on_change()
                    await asyncio.sleep(self._next_pause())
        except aiomqtt.MqttError as error:
            log.debug("retained topics not read back", cause=str(error))
            self._summaries &= self._readable  # some brokers hang up on a subscription that they deny

    def _next_pause(self) -> float:
        self._pause = _FIRST_PAUSE_SECONDS if self._strikes else min(2 * self._pause, _LONGEST_PAUSE_SECONDS)
        return self._pause

    async def _compare(self, client: aiomqtt.Client) -> None:
        outbox = self._outbox
        before = dict(outbox.held)
        found = await read_retained(client, [*self._topics.per_flight, *self._summaries])
        settled = {topic for topic in found if before.get(topic) == outbox.held.get(topic)} - outbox.sending
        # Until our own go out, the alternatives of the last run may stand.
        settled -= self._summaries - before.keys()
        different = {topic for topic in settled if found[topic] != before.get(topic)}
        self._readable = (self._readable & before.keys()) | found.keys()
        missing = await self._missing(client, [topic for topic in before if topic not in found], bool(found))
        for topic in different | missing:
            if outbox.held.get(topic) == before.get(topic) and topic not in outbox.sending:
                outbox.correct(topic, found.get(topic))
        self._readable -= set() if self._has_reason_codes else missing
        undecided = (found.keys() - settled) & self._strikes.keys()
        wrong = different if self._has_reason_codes else different | missing
        self._strikes = Counter({topic: self._strikes[topic] + (topic in wrong) for topic in wrong | undecided})

    async def _missing(self, client: aiomqtt.Client, absent: list[str], found_any: bool) -> set[str]:
        """Those of the `absent` topics that we should have been able to read."""
        if self._has_reason_codes:
            absent = [topic for topic in absent if topic in self._readable]
        elif not self._readable & self._summaries:
            per_flight = [topic for topic in absent if self._topics.is_per_flight(topic)]
            if found_any or (not per_flight and await self._probe(client)):
                absent = per_flight
        if not absent:
            return set()
        # A broker may send retained messages late, or drop some of a great many.
        sample = absent[:_SECOND_LOOK_TOPICS]
        late = await read_retained(client, sample, lambda: asyncio.sleep(_SECOND_LOOK_SECONDS))
        return set() if late.keys() == set(sample) else (set(absent) - late.keys()) & self._outbox.held.keys()

    async def _probe(self, client: aiomqtt.Client) -> bool:
        """With no flight planned, tells an account that may not read the plan from one that may not write at all."""
        topic = self._topics.assignment("-")

        async def clear() -> None:
            with suppress(RefusedError):
                await self._session.publish(topic, b"", retain=False)
            await asyncio.sleep(_GRACE_SECONDS)

        self._probe_came_back = self._probe_came_back or topic in await read_retained(client, [topic], clear)
        return self._probe_came_back
