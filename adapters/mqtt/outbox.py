"""The messages that wait to be published. It is filled whether or not there is a connection."""

import asyncio
from collections import deque
from collections.abc import Callable, Mapping
from contextlib import suppress
from itertools import islice
from typing import NamedTuple, NoReturn

import structlog

from adapters.mqtt.session import RefusedError, Session, TooLargeError

_MOST_QUEUED = 10_000
_MOST_REFUSED = 100
_AT_ONCE = 100
_RETRY_SECONDS = 1

log = structlog.get_logger()


class _Message(NamedTuple):
    topic: str
    payload: bytes


class Outbox:
    """Of a retained topic only the newest value is sent. Other messages are queued, and each is sent.

    What the broker refuses is tried again, and holds up nothing else.
    """

    def __init__(self) -> None:
        self.held: dict[str, bytes] = {}
        """What the broker retains of ours, as far as we know."""
        self.sending: set[str] = set()
        """The retained topics that are under way."""
        self.refusals: dict[str, str] = {}
        """The cause, for each topic that the broker refused in the last round."""
        self._groups: dict[str, Mapping[str, bytes]] = {}
        self._queue: deque[_Message] = deque(maxlen=_MOST_QUEUED)
        self._urgent: dict[str, bytes] = {}
        self._refused: list[_Message] = []
        self._filled = asyncio.Event()

    def retain(self, group: str, topics: Mapping[str, bytes]) -> None:
        """Replaces a group of retained topics. Those that have left the group are cleared."""
        self._groups[group] = topics
        self._filled.set()

    def hurry(self, topics: Mapping[str, bytes]) -> None:
        """These retained topics, with the values just given to `retain`, overtake the others that wait."""
        self._urgent |= topics

    def send(self, topic: str, payload: bytes) -> None:
        self._queue.append(_Message(topic, payload))
        self._filled.set()

    def confirmed(self, topic: str) -> bytes | None:
        """What the broker has last confirmed for a retained topic of ours."""
        return self.held.get(topic)

    def correct(self, topic: str, payload: bytes | None) -> None:
        """The broker was found to retain this instead, so the topic is sent again."""
        self._note(topic, payload)
        self._filled.set()

    async def deliver(
        self, session: Session, retained: dict[str, bytes], on_round: Callable[[], None] = lambda: None
    ) -> NoReturn:
        """Keeps a broker, which retains `retained` at first, up to date for as long as the connection lasts."""
        self.held = retained
        while True:
            self._filled.clear()
            queued = list(self._queue)
            wanted = {topic: payload for group in self._groups.values() for topic, payload in group.items()}
            # A refused withdrawal must not follow a later message on its topic.
            messages = [*(each for each in self._refused if each.topic not in wanted), *queued]
            refusals = await self._send_retained(session, wanted) | await self._send_once(session, messages)
            for message in queued:
                if self._queue and self._queue[0] is message:
                    self._queue.popleft()
            self.refusals = refusals
            on_round()
            with suppress(TimeoutError):
                async with asyncio.timeout(_RETRY_SECONDS if refusals else None):
                    await self._filled.wait()

    async def _send_retained(self, session: Session, wanted: dict[str, bytes]) -> dict[str, str]:
        changes = {topic: b"" for topic in self.held if topic not in wanted}
        changes |= {topic: payload for topic, payload in wanted.items() if self.held.get(topic) != payload}
        self._urgent = {topic: changes[topic] for topic in self._urgent if topic in changes}
        self.sending, refused = set(changes), dict[_Message, RefusedError]()
        while changes:
            urgent, self._urgent = self._urgent, {}
            following = (change for change in islice(changes.items(), _AT_ONCE) if change[0] not in urgent)
            batch = [_Message(*change) for change in (*urgent.items(), *following)]
            self.sending.update(urgent)
            refused |= await _publish(session, batch, retain=True)
            for change in batch:
                changes.pop(change.topic, None)
                if change not in refused:
                    self._note(*change)
        self.sending = set()
        return {change.topic: str(error) for change, error in refused.items()}

    async def _send_once(self, session: Session, messages: list[_Message]) -> dict[str, str]:
        refused = await _publish(session, messages, retain=False)
        for message, error in list(refused.items()):
            if isinstance(error, TooLargeError):
                log.warning("message dropped", topic=message.topic, cause=str(refused.pop(message)))
        self._refused = list(refused)[-_MOST_REFUSED:]
        return {message.topic: str(error) for message, error in refused.items()}

    def _note(self, topic: str, payload: bytes | None) -> None:
        if payload:
            self.held[topic] = payload
        else:
            self.held.pop(topic, None)


async def _publish(session: Session, messages: list[_Message], retain: bool) -> dict[_Message, RefusedError]:
    refused: dict[_Message, RefusedError] = {}

    async def publish(message: _Message) -> None:
        try:
            await session.publish(*message, retain=retain)
        except RefusedError as error:
            refused[message] = error

    for start in range(0, len(messages), _AT_ONCE):
        async with asyncio.TaskGroup() as sending:
            for message in messages[start : start + _AT_ONCE]:
                sending.create_task(publish(message))
    return refused
